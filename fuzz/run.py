"""Fuzz one reader with atheris, which is not a dependency: `pip install atheris`.

    python fuzz/run.py rules -max_total_time=600

Further arguments go to libFuzzer. The inputs that it finds are kept in fuzz/corpus/TARGET, and one
that fails in fuzz/corpus/TARGET-crash-*: give that file as an argument to run it alone.
"""

import sys
from contextlib import suppress
from pathlib import Path
from unicodedata import normalize

import atheris

with atheris.instrument_imports(include=["treegraft", "treegraft_grammar"]):
    from targets import TARGETS

    from treegraft.errors import InputError


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"{__doc__}\nTargets: {', '.join(TARGETS)}")
    program, name, *options = sys.argv
    corpus = Path(__file__).parent / "corpus" / name
    corpus.mkdir(parents=True, exist_ok=True)
    (corpus / "seed").write_text(TARGETS[name].seed, encoding="utf-8")

    def test(data: bytes) -> None:
        # As `read_text` would hand it over.
        text = normalize("NFC", data.decode("utf-8", "ignore").replace("\r", "").replace("\0", ""))
        with suppress(InputError):
            TARGETS[name].check(text)

    inputs = [] if any(option[0] != "-" for option in options) else [str(corpus)]
    defaults = ["-timeout=20", "-max_len=600", f"-artifact_prefix={corpus}-"]
    atheris.Setup([program, *defaults, *options, *inputs], test)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
