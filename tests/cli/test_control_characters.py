"""A corpus or a rule file must not be able to drive the terminal."""

import re

from commands import INIT, append, done, read, treegraft, write

RAW = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e]")
HOSTILE = "a\x1b[2J\x07\x9b\u202e\u2028b"


def test_no_command_prints_them(corpus):
    for path in corpus.glob("*.conllu"):
        write(path, re.sub("gato|cat|train-", lambda found: found[0] + HOSTILE, read(path)))
    write("bad.conllu", f"1\t{HOSTILE}\t_\t_\t_\t_\t7\t_\t_\t_\n")
    done(INIT, "--links", "train.align")
    done("induce")
    append("rules.xfer", f"# {HOSTILE}\n@ES: {{{HOSTILE}}}\n@EN: b\n")
    line = next(n for n, row in enumerate(read("induced.xfer").split("\n"), 1) if "gato" in row)
    showing = [
        *(f"translate es-test.conllu --format {name}" for name in ("text", "tree", "conllu")),
        *(f"audit --format {name}" for name in ("table", "csv", "json", "html")),
        "translate bad.conllu",
        f"explain induced.xfer:{line}",
        "convert rules.xfer --to arc",
        "check",
        "check --json",
    ]
    for command in showing:
        ran = treegraft(command)
        assert "[2J" in ran.out + ran.err, command
        assert not RAW.search(ran.out + ran.err), command
    assert len(done("translate es-test.conllu").splitlines()) == 4
