"""What the algorithms report as they run.

An algorithm takes `watch`, and builds its events only when that is not None. The stepper, the
trace file and the progress bars are all watchers. A watcher that raises stops the run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Final, TypeAlias

GENERATING: Final = "generating candidates"
"""The one stage of learning rules that keeps every worker busy."""


@dataclass(frozen=True, slots=True)
class Event:
    event: ClassVar[str]
    """The event's name in a trace file."""


Watch: TypeAlias = Callable[[Event], None] | None


@dataclass(frozen=True, slots=True)
class Progress(Event):
    event = "progress"
    stage: str
    done: int
    total: int


@dataclass(frozen=True, slots=True)
class Notice(Event):
    """Something that the user should know, and that does not stop the run."""

    event = "notice"
    message: str
