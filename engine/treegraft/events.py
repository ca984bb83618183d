"""What the algorithms report as they run.

An algorithm takes `watch`, and builds its events only when that is not None. The stepper, the
trace file and the progress bars are all watchers. A watcher that raises stops the run.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from time import monotonic
from typing import ClassVar, Final

GENERATING: Final = "generating candidates"
"""The one stage of learning rules that keeps every worker busy."""
AGAIN: Final = " (round 2)"
"""Ends the name of a stage that induction goes through a second time, for refining rules."""
LONG_STRIDE: Final = 2048
"""For `watched`, when the items take a microsecond or two each."""
_STRIDE: Final = 32
_SECONDS: Final = 0.005


@dataclass(frozen=True, slots=True)
class Event:
    """Something that an algorithm reports to its watcher."""

    event: ClassVar[str]
    """The event's name in a trace file."""


type Watch = Callable[[Event], None] | None


@dataclass(frozen=True, slots=True)
class Progress(Event):
    """How far a stage has come."""

    event = "progress"
    stage: str
    done: int
    total: int


@dataclass(frozen=True, slots=True)
class Notice(Event):
    """Something that the user should know, and that does not stop the run."""

    event = "notice"
    message: str


def watched[Item](
    items: Collection[Item], stage: str, watch: Watch, stride: int = _STRIDE
) -> Iterator[Item]:
    """The items, with a Progress event now and then, at which the watcher may cancel."""
    due = 0.0
    for done, item in enumerate(items):
        if watch and (done % stride == 0 or monotonic() > due):
            watch(Progress(stage, done, len(items)))
            due = monotonic() + _SECONDS
        yield item
    if watch:
        watch(Progress(stage, len(items), len(items)))
