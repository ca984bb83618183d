"""Time and peak memory by stage, beside Thot phrase-based SMT. It prints Markdown tables.

    python benchmarks/speed.py [--thot PYTHON] [--sizes 42740 300000] [--rounds 3] [--keep FOLDER]

PYTHON is that of a virtual environment with `sil-machine[thot]`. The treebanks are in
TREEGRAFT_DATA, else in ../shared/data. Every figure is of a whole process with its workers.
The runs on ATIS take turns for several rounds, and the median of each is given. With
`--rounds 0`, ATIS is only induced once, for the larger corpora to be compared with.
"""

import argparse
import compileall
import os
import platform
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from speed_meter import Measured, measure

from treebanks import ATIS
from treegraft import Project
from treegraft.induce.judgements import Reason
from treegraft.project.pins import Pins
from treegraft.transfer.effects import effects_of
from treegraft.workers import cores
from treegraft_grammar.model import Rule

HERE = Path(__file__).resolve().parent
TRAIN, DEV = (ATIS / "tr-train.conllu", ATIS / "en-train.conllu"), ATIS / "tr-dev.conllu"
TREEGRAFT = sys.executable, "-m", "treegraft_cli"
COLD, ONE_JOB = "`induce` from cold", "`induce --jobs 1` from cold"
TRANSLATE = "`translate` of dev"
THOT_TRAINS, THOT_TRANSLATES = "Peer: Thot, training", "Peer: Thot, translating dev"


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


def changes(home: Path) -> dict[str, tuple[Callable, Rule]]:
    """Rules are chosen by how many pairs they match, not by their cost."""
    with closing(Project.open(home).ledger()) as ledger:
        judged = sorted(ledger, key=lambda each: each.counts.c1)
    accepted, harmful, entries = (
        [each for each in judged if each.reason is reason]
        for reason in (Reason.GAIN, Reason.HARMFUL, Reason.DICTIONARY)
    )
    moves = [each for each in accepted if effects_of(each.rule()).reshapes]
    others = [each for each in accepted if each not in moves]
    chosen = {
        "a ban of the median rule": (Pins.ban, accepted[len(accepted) // 2]),
        "a pin of the median harmful candidate": (Pins.pin, harmful[len(harmful) // 2]),
        "a ban of the widest dictionary entry": (Pins.ban, entries[-1]),
        "a ban of the widest rule for features": (Pins.ban, others[-1]),
        "a ban of the median rule that reshapes": (Pins.ban, moves[len(moves) // 2]),
        "a ban of the widest rule that reshapes": (Pins.ban, moves[-1]),
    }
    return {
        f"`induce` after {name} ({each.counts.c1:,} pairs)": (change, each.rule(("TR", "EN")))
        for name, (change, each) in chosen.items()
    }


def one_round(work: Path, thot_translates: Sequence[object]) -> dict[str, Measured]:
    work.mkdir()
    home, translate = work / "atis", [*TREEGRAFT, "translate", DEV]
    runs = {ONE_JOB: cold(work / "one-job", TRAIN, "--jobs", 1), COLD: cold(home, TRAIN)}
    if len({(f / "induced.xfer").read_bytes() for f in (home, work / "one-job")}) > 1:
        raise SystemExit("the rules depend on the number of jobs")
    for number, (name, (change, rule)) in enumerate(changes(home).items()):
        folder = shutil.copytree(home, work / f"again-{number}")
        change(Pins(folder / "rules.xfer"), rule)
        runs[name] = measure([*TREEGRAFT, "induce"], folder)
    runs[f"{TRANSLATE}, first time"] = measure(translate, home)
    runs[TRANSLATE] = measure(translate, home)
    if thot_translates:  # Straight after ours, since the machine's speed drifts.
        runs[THOT_TRANSLATES] = measure(thot_translates, work)
    runs[f"{TRANSLATE}, one job"] = measure([*translate, "--jobs", 1], home)
    runs["`treegraft --help`"] = measure([*TREEGRAFT, "--help"], home)
    return runs


def atis(work: Path, thot: Path | None, rounds: int) -> Measured:
    peer = [thot.absolute(), HERE / "speed_thot.py"] if thot else []
    training = peer and measure([*peer, "train", work / "thot", *TRAIN], work)
    translating = peer and [*peer, "translate", work / "thot", DEV]
    every = [one_round(work / f"round-{number}", translating) for number in range(rounds)]
    timed = {
        name: sorted((runs[name] for runs in every), key=lambda run: run.seconds)
        for name in every[0]
    }
    runs = {name: each[rounds // 2] for name, each in timed.items()}
    repeats = [name for name in runs if "after" in name]
    ratios = {name: f"{runs[name].seconds / runs[COLD].seconds:.2f} of cold" for name in repeats}
    ratios[ONE_JOB] = f"{runs[ONE_JOB].seconds / runs[COLD].seconds:.2f} times {cores()} jobs'"
    ranges = {name: f"{all_[0].seconds:.1f}–{all_[-1].seconds:.1f}" for name, all_ in timed.items()}
    if training:
        runs[THOT_TRAINS] = training
        for name, ours in (THOT_TRAINS, COLD), (THOT_TRANSLATES, TRANSLATE):
            ratios[name] = f"{runs[name].seconds / runs[ours].seconds:.1f} times Treegraft's"
    table(
        ["ATIS", "Seconds", "CPU seconds", "Peak MB", "Load", "Range, seconds", "Ratio"],
        ([n, *figures(run), ranges.get(n, ""), ratios.get(n, "")] for n, run in runs.items()),
    )
    by_stage({"Cold": runs[COLD], "Cold, one job": runs[ONE_JOB], "After a ban": runs[repeats[0]]})
    return runs[COLD]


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
    heading = ["Pairs", "Candidates", "Rules", "Seconds", "CPU seconds", "Peak MB", "Load"]
    table([*heading, "Times the time", "Times the memory"], rows)
    by_stage({f"{size:,} pairs": run for size, run in runs.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--thot", type=Path, metavar="PYTHON")
    parser.add_argument("--sizes", type=int, nargs="*", default=[42_740, 300_000])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder to work in")
    options = parser.parse_args()
    # As pip does when it installs. A checkout may have no bytecode, and be told to write none.
    for package in "treegraft", "treegraft_grammar", "treegraft_cli":
        compileall.compile_dir(Path(find_spec(package).origin).parent, quiet=1)
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    machine = f"{cores()} cores of {model[1] if model else platform.machine()}, {memory:.0f} GB"
    print(f"{machine}, Python {platform.python_version()}\n")
    with tempfile.TemporaryDirectory() as temporary:
        work = (options.keep or Path(temporary)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        if options.rounds:
            first = atis(work, options.thot, options.rounds)
        else:
            first = cold(work / "atis", TRAIN)
        if options.sizes:
            scale(work, first, options.sizes)


if __name__ == "__main__":
    main()
