"""Time and memory of one command, stage by stage, with all its workers. Linux only."""

import os
import re
import subprocess
import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

_PROGRESS = re.compile(r"([a-z ]+)(?: \(round 2\))?: (\d+)%")
_RENAMED = {"linking nodes": "aligning words"}
_NEXT = {
    "aligning words": "the dictionary",
    "filtering": "pruning and writing",
    "learning the realiser": "pruning and writing",
}
"""What goes on after a stage, until another reports."""


@dataclass
class Measured:
    seconds: float = 0
    cpu_seconds: float = 0
    load: float = 0
    """The machine's load average at the end."""
    stage_seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    stage_megabytes: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    megabytes: float = 0
    printed: str = ""


def _megabytes(pid: int) -> float:
    """Of a process and its descendants. A page that they share is counted once."""
    total = 0.0
    with suppress(OSError, TypeError):
        total += int(re.search(r"Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1])
        total /= 1024
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                if path.read_text().rpartition(")")[2].split()[1] == str(pid):
                    total += _megabytes(int(path.parent.name))
    return total


def measure(command: Sequence[object], folder: Path) -> Measured:
    result, stage, ended = Measured(), "starting", threading.Event()
    log, errors = folder / "printed.txt", []

    def sample() -> None:
        pause = 0.1
        while not ended.wait(pause):
            began, during = time.thread_time(), stage
            found = _megabytes(process.pid)
            result.stage_megabytes[during] = max(result.stage_megabytes[during], found)
            pause = max(0.1, 25 * (time.thread_time() - began))  # At most 4% of a core.

    with log.open("w") as output:
        start = since = time.perf_counter()
        arguments = list(map(str, command))
        process = subprocess.Popen(arguments, cwd=folder, stdout=output, stderr=-1, text=True)
        sampler = threading.Thread(target=sample, daemon=True)
        sampler.start()
        for line in process.stderr:
            errors.append(line)
            if step := _PROGRESS.fullmatch(line.strip()):
                now, name = time.perf_counter(), _RENAMED.get(step[1], step[1])
                result.stage_seconds[stage] += now - since
                if name == "learning the realiser" and "filtering" not in result.stage_seconds:
                    stage = "the dictionary" if step[2] == "100" else name
                else:
                    stage = _NEXT.get(name, name) if step[2] == "100" else name
                since = now
        _, status, usage = os.wait4(process.pid, 0)
        now, process.returncode = time.perf_counter(), os.waitstatus_to_exitcode(status)
    ended.set()
    sampler.join()
    if process.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed:\n{''.join(errors[-20:])}")
    result.stage_seconds[stage] += now - since
    result.seconds, result.cpu_seconds = now - start, usage.ru_utime + usage.ru_stime
    result.megabytes = max([usage.ru_maxrss / 1024, *result.stage_megabytes.values()])
    result.load, result.printed = os.getloadavg()[0], log.read_text(encoding="utf-8")
    return result
