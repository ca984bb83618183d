"""How quickly the workbench answers with a ledger of a million candidates.

    python benchmarks/workbench.py [--candidates N] [--keep FOLDER]

The demo project is induced, and its ledger is made up to size with invented rejected candidates.
Then `treegraft tui` runs in a pseudo-terminal of 200×50. A key's time runs from writing it to the
last byte of the answer, the panes that fill in later included. Processor time is given too, since
on a busy machine the clock mostly measures the other programs. It needs Linux.
"""

import argparse
import fcntl
import os
import pty
import random
import re
import select
import struct
import subprocess
import sys
import tempfile
import termios
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from statistics import mean, median
from time import perf_counter

from treegraft import Project
from treegraft.induce.judgements import Reason
from treegraft.project.ledger import new_ledger

COMMAND = [sys.executable, "-m", "treegraft_cli"]
QUIET = 0.4
DOWN, RIGHT, PAGE_DOWN, HOME, END = "\x1b[B", "\x1b[C", "\x1b[6~", "\x1b[H", "\x1b[F"
CODES = re.compile(rb"\x1b\[[0-9;?<>=]*[ -/]*[@-~]")


def enlarge(folder: Path, size: int) -> None:
    subprocess.run([*COMMAND, "demo", str(folder), "--no-tui"], check=True, capture_output=True)
    project = Project.open(folder)
    ledger, chance = project.ledger(), random.Random(1)
    real = list(ledger)
    rejected = [each for each in real if each.reason in (Reason.HARMFUL, Reason.NO_GAIN)]
    every = size // len(real)

    def judgements():
        for rank in range(1, size + 1):
            at, offset = divmod(rank - 1, every)
            own = real[min(at, len(real) - 1)]
            if not offset and at < len(real):
                yield replace(own, rank=rank, done_by=())
                continue
            word, other = chance.randrange(50_000), chance.randrange(6)
            yield replace(
                chance.choice(rejected),
                rank=rank,
                source=f"$X [class=NOUN lexeme=w{word}] ( obl $C [Case=c{other}] )",
                target=f"$X [adp=p{chance.randrange(500)}]",
                log_likelihood=own.log_likelihood,
                errors=own.errors,
                done_by=(),
            )

    with new_ledger(project.ledger_path, replace(ledger.summary, candidates=size), judgements()):
        ledger.close()


class Terminal:
    def __init__(self, folder: Path):
        self.ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 200, 0, 0))
        unwanted = "COLUMNS", "LINES", "PYTHONDONTWRITEBYTECODE"
        environment = {name: value for name, value in os.environ.items() if name not in unwanted}
        environment["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        self.process = subprocess.Popen(
            [*COMMAND, "tui", "--project", str(folder)],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=environment | {"TERM": "xterm-256color", "COLORTERM": "truecolor"},
        )
        os.close(theirs)

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()
        os.close(self.ours)

    def _status(self, name: str) -> str:
        return Path(f"/proc/{self.process.pid}/{name}").read_text()

    def processor_time(self) -> float:
        ticks = self._status("stat").rpartition(")")[2].split()[11:13]
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def peak_megabytes(self) -> float:
        return int(re.search(r"VmHWM:\s*(\d+)", self._status("status"))[1]) / 1024

    def _read(self, seconds: float) -> bytes:
        return (
            os.read(self.ours, 1 << 16) if select.select([self.ours], [], [], seconds)[0] else b""
        )

    def wait_for(self, text: str) -> None:
        seen = b""
        while text.encode() not in CODES.sub(b"", seen):
            if not (more := self._read(120)):
                sys.exit(f"The workbench never showed “{text}”.")
            seen += more

    def rest(self, seconds: float = QUIET) -> float:
        """Until nothing is drawn and nothing computed. Gives the time of the last byte."""
        last, used = perf_counter(), -1.0
        while self.processor_time() - used > 0.1 * seconds:
            used = self.processor_time()
            while self._read(seconds):
                last = perf_counter()
        return last

    def send(self, keys: str) -> None:
        os.write(self.ours, keys.encode())

    def timed(self, keys: list[str]) -> list[tuple[float, float]]:
        found = []
        for key in keys:
            used, start = self.processor_time(), perf_counter()
            self.send(key)
            if not self._read(10):
                sys.exit(f"The workbench did not answer the key {key!r}.")
            found.append((self.rest() - start, self.processor_time() - used))
        return found


def measure(folder: Path, size: int) -> tuple[dict[str, tuple[int, list]], float]:
    # Once untimed, so that the code is compiled, as it is when installed.
    with closing(Terminal(folder)) as terminal:
        terminal.wait_for("1 Corpus")
        terminal.rest(1)
    start = perf_counter()
    with closing(Terminal(folder)) as terminal:
        terminal.wait_for("1 Corpus")
        first = perf_counter() - start, terminal.processor_time()
        terminal.send("5")
        terminal.wait_for(f"{size:,} of {size:,}")
        audit = perf_counter() - start, terminal.processor_time()
        terminal.rest(1)
        results = {"First screen": (2000, [first]), "Start to the audit's rows": (2000, [audit])}

        def add(name: str, target: int, keys: list[str], *before: str) -> None:
            for key in before:
                terminal.send(key)
                terminal.rest(1)
            results[name] = target, terminal.timed(keys)

        add("Audit: scroll a row", 50, [DOWN] * 10, PAGE_DOWN)
        add("Audit: scroll a page, or to an end", 50, [PAGE_DOWN] * 8 + [END, HOME])
        add("Audit: sort by each column", 500, ["s", "S"] * 10 + ["s"])
        add("Audit: filter by verdict or reason, sorted", 500, [*"vvvrrrrr"], "s")
        typed = ["lexeme:w7", "class=NOUN", "gain<0", "rejected obl"]
        pasted = [f"\x15\x1b[200~{text}\x1b[201~" for text in typed]
        add("Audit: filter by lexeme, attribute or gain, sorted", 500, pasted, "/")
        add("Filtering: step", 50, [RIGHT] * 10, "\r", "3")
        add("Filtering: run to the next accepted", 50, ["a"] * 10)
        add("Translation: step", 50, [RIGHT] * 30, "4")
        return results, terminal.peak_megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--candidates", type=int, default=1_000_000)
    parser.add_argument("--keep", type=Path, help="make the project here, or use the one made")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch) / "project"
        if not folder.exists():
            enlarge(folder, arguments.candidates)
        results, megabytes = measure(folder, len(Project.open(folder).ledger()))
    print("| Action | Median | Slowest | Processor, mean | Target | Median within it |")
    print("|---|--:|--:|--:|--:|---|")
    for name, (target, times) in results.items():
        clock, processor = ([1000 * each for each in side] for side in zip(*times, strict=True))
        figures = median(clock), max(clock), mean(processor), target
        cells = " | ".join(f"{figure:,.0f} ms" for figure in figures)
        print(f"| {name} | {cells} | {'yes' if median(clock) <= target else 'no'} |")
    within = "yes" if megabytes < 1024 else "no"
    print(f"| Peak memory | {megabytes:,.0f} MB | | | 1,024 MB | {within} |")


if __name__ == "__main__":
    main()
