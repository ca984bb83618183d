"""Results to standard output; progress, warnings and errors to standard error."""

from __future__ import annotations

import os.path
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from treegraft import InputError
from treegraft.display import visible
from treegraft.events import Event, Notice, Progress

if TYPE_CHECKING:
    from rich.progress import TaskID


def say(text: str = "", end: str = "\n") -> None:
    sys.stdout.write(visible(text) + end)


def tell(text: str) -> None:
    print(visible(text), file=sys.stderr, flush=True)


def complain(error: InputError | str) -> None:
    tell(f"error: {_with_near_paths(str(error))}")


def _with_near_paths(message: str) -> str:
    try:
        here = os.path.join(Path.cwd(), "")  # noqa: PTH118 (it adds the separator)
    except OSError:  # The folder has been deleted.
        return message
    return re.sub(rf"(?<![^\s(]){re.escape(here)}(?=\S)", "", message)


def near(path: Path) -> Path:
    """The path from the current folder, where it lies inside it."""
    here = Path.cwd()
    return path.relative_to(here) if path != here and path.is_relative_to(here) else path


@contextmanager
def progress(*, quiet: bool = False) -> Iterator[Callable[[Event], None]]:
    """A watcher that shows warnings, and bars on a terminal or a few lines in a log.

    `quiet` leaves the progress out of a log.
    """
    if sys.stderr.isatty():
        with _bars() as show:
            yield _watcher(show)
    else:
        yield _watcher((lambda _: None) if quiet else _lines())


def _watcher(show: Callable[[Progress], None]) -> Callable[[Event], None]:
    def watch(event: Event) -> None:
        if isinstance(event, Progress):
            show(event)
        elif isinstance(event, Notice):
            tell(f"warning: {_with_near_paths(event.message)}")

    return watch


def _lines() -> Callable[[Progress], None]:
    quarters: dict[str, int] = {}

    def show(step: Progress) -> None:
        quarter = 4 * step.done // max(step.total, 1)
        if quarters.get(step.stage) != quarter:
            quarters[step.stage] = quarter
            tell(f"{step.stage}: {25 * quarter}%")

    return show


@contextmanager
def _bars() -> Iterator[Callable[[Progress], None]]:
    from rich import progress as bars
    from rich.console import Console

    shown = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    tasks: dict[str, TaskID] = {}

    def show(step: Progress) -> None:
        if step.stage not in tasks:
            shown.start()
            tasks[step.stage] = shown.add_task(step.stage)
        shown.update(tasks[step.stage], completed=step.done, total=step.total)

    try:
        yield show
    finally:
        if tasks:
            shown.stop()
