"""Time and peak memory by stage, beside Thot phrase-based SMT. It prints Markdown tables.

    python benchmarks/speed.py [--thot PYTHON] [--sizes 42740 100000] [--keep FOLDER]

PYTHON is that of a virtual environment with `sil-machine[thot]`. The treebanks are in
TREEGRAFT_DATA, else in ../shared/data. Every figure is of a whole process with its workers.
"""

import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from statistics import median

from speed_meter import Measured, measure

from treegraft import Project
from treegraft.induce.judgements import Reason
from treegraft.project.pins import Pins
from treegraft.workers import cores

HERE = Path(__file__).resolve().parent
ATIS = (
    Path(os.environ.get("TREEGRAFT_DATA", HERE.parents[1] / "shared" / "data")).resolve() / "atis"
)
TRAIN, DEV = (ATIS / "tr-train.conllu", ATIS / "en-train.conllu"), ATIS / "tr-dev.conllu"
TREEGRAFT = sys.executable, "-m", "treegraft_cli"
PROJECTED = 300_000


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in heading, ["---"] * len(heading), *rows:
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def figures(run: Measured) -> list[str]:
    return [
        f"{run.seconds:.2f}",
        f"{run.cpu_seconds:.1f}",
        f"{run.megabytes:,.0f}",
        f"{run.load:.1f}",
    ]


def by_stage(runs: dict[str, Measured]) -> None:
    def cell(run: Measured, stage: str) -> str:
        peak = run.stage_megabytes.get(stage)
        return f"{run.stage_seconds.get(stage, 0):.1f} s" + (f", {peak:,.0f} MB" if peak else "")

    stages = dict.fromkeys(stage for run in runs.values() for stage in run.stage_seconds)
    table(["Stage", *runs], ([s, *(cell(run, s) for run in runs.values())] for s in stages))


def cold(folder: Path, sides: Sequence[Path], *options: object) -> Measured:
    folder.mkdir(exist_ok=True)
    measure([*TREEGRAFT, "init", *sides], folder)
    return measure([*TREEGRAFT, "induce", *options], folder)


def again(home: Path) -> dict[str, Measured]:
    """Each change is made to a fresh copy. Rules are chosen by their place, not by their cost."""
    with closing(Project.open(home).ledger()) as ledger:
        judged = sorted(ledger, key=lambda each: each.counts.c1)
    accepted, harmful, entries = (
        [each for each in judged if each.reason is reason]
        for reason in (Reason.GAIN, Reason.HARMFUL, Reason.DICTIONARY)
    )
    changes = {
        "a ban of the median rule": (Pins.ban, accepted[len(accepted) // 2]),
        "a ban of the median dictionary entry": (Pins.ban, entries[len(entries) // 2]),
        "a pin of the median harmful candidate": (Pins.pin, harmful[len(harmful) // 2]),
        "a ban of the rule that gains most": (Pins.ban, max(accepted, key=lambda j: j.gain)),
    }
    runs = {}
    for number, (name, (change, judgement)) in enumerate(changes.items()):
        folder = shutil.copytree(home, home.with_name(f"again-{number}"))
        change(Pins(folder / "rules.xfer"), judgement.rule(("TR", "EN")))
        label = f"`induce` after {name} ({judgement.counts.c1:,} pairs)"
        runs[label] = measure([*TREEGRAFT, "induce"], folder)
    return runs


def middle(command: Sequence[object], folder: Path, times: int) -> Measured:
    runs = [measure(command, folder) for _ in range(times)]
    return min(runs, key=lambda run: abs(run.seconds - median(each.seconds for each in runs)))


def atis(work: Path, thot: Path | None) -> Measured:
    home = work / "atis"
    single, first = cold(work / "one-job", TRAIN, "--jobs", 1), cold(home, TRAIN)
    if len({(f / "induced.xfer").read_bytes() for f in (home, work / "one-job")}) > 1:
        raise SystemExit("the rules depend on the number of jobs")
    repeats, translate = again(home), [*TREEGRAFT, "translate", DEV]
    unparsed, translated = measure(translate, home), middle(translate, home, 3)
    rows = [("`induce` from cold", first, ""), ("`induce --jobs 1` from cold", single, "")]
    rows += [(n, run, f"{run.seconds / first.seconds:.2f} of cold") for n, run in repeats.items()]
    rows += [("`translate` of dev, first time", unparsed, ""), ("`translate`", translated, "")]
    rows += [("`treegraft --help`", middle([*TREEGRAFT, "--help"], home, 5), "")]
    if thot:
        peer = thot.absolute(), HERE / "speed_thot.py"
        for name, command, ours in (
            ("Thot, training", ["train", work / "thot", *TRAIN], first),
            ("Thot, translating dev", ["translate", work / "thot", DEV], translated),
        ):
            run = measure([*peer, *command], work)
            rows.append((name, run, f"{run.seconds / ours.seconds:.1f} times Treegraft's"))
    heading = ["ATIS", "Seconds", "CPU seconds", "Peak MB", "Load", "Ratio"]
    table(heading, ([name, *figures(run), ratio] for name, run, ratio in rows))
    by_stage({"Cold": first, "Cold, one job": single, "After a ban": next(iter(repeats.values()))})
    return first


def number_before(word: str, run: Measured) -> int:
    return int(re.search(rf"([\d,]+) {word}", run.printed)[1].replace(",", ""))


def scale(work: Path, first: Measured, sizes: Sequence[int]) -> None:
    runs = {number_before("pairs", first): first}
    for size in sorted(sizes):
        folder = work / str(size)
        measure([sys.executable, HERE / "grow.py", *TRAIN, size, folder], work)
        runs[size] = cold(folder, [folder / side.name for side in TRAIN])
        print(f"{size:,} pairs: {', '.join(figures(runs[size]))}", file=sys.stderr, flush=True)
    rows = [
        [
            f"{size:,}",
            *(f"{number_before(word, run):,}" for word in ("candidates", "rules")),
            *figures(run),
            f"{run.seconds / first.seconds:.1f}",
            f"{run.megabytes / first.megabytes:.1f}",
        ]
        for size, run in runs.items()
    ]
    # In proportion to the largest size. A fitted curve would bend down where the stages start to
    # take turns, and promise too little memory.
    size, largest = list(runs.items())[-1]
    seconds, megabytes = (each * PROJECTED / size for each in (largest.seconds, largest.megabytes))
    rows.append([f"{PROJECTED:,}, projected", "", "", f"{seconds:.0f}", "", f"{megabytes:,.0f}"])
    rows[-1] += [""] * 3
    heading = ["Pairs", "Candidates", "Rules", "Seconds", "CPU seconds", "Peak MB", "Load"]
    table([*heading, "Times the time", "Times the memory"], rows)
    by_stage({f"{size:,} pairs": run for size, run in runs.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--thot", type=Path, metavar="PYTHON")
    parser.add_argument("--sizes", type=int, nargs="*", default=[42_740, 100_000])
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder to work in")
    options = parser.parse_args()
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    machine = f"{cores()} cores of {model[1] if model else platform.machine()}, {memory:.0f} GB"
    print(f"{machine}, Python {platform.python_version()}\n")
    with tempfile.TemporaryDirectory() as temporary:
        work = (options.keep or Path(temporary)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        first = atis(work, options.thot)
        if options.sizes:
            scale(work, first, options.sizes)


if __name__ == "__main__":
    main()
