"""Our own edits of the user's files: one at a time, each told and each undoable."""

from collections.abc import Callable
from typing import NamedTuple

from treegraft_tui.screens.base import Application
from treegraft_tui.text import Part, hint


class Done(NamedTuple):
    """What an edit did, for the user to read. Without `about`, no file was changed."""

    title: str
    about: Part = ""


class _Undoable(NamedTuple):
    name: str
    about: Part
    undo: Callable[[], object]


class Edits:
    """The queue of edits, and their history."""

    def __init__(self, workbench: Application):
        self.workbench, self.session = workbench, workbench.session
        self.jobs = workbench.session.jobs
        self._history: list[_Undoable] = []

    def make(self, work: Callable[[], Done]) -> None:
        def done(outcome: Done) -> None:
            title, about = outcome
            if not about:
                self.workbench.tell(hint(title, ""))
                return
            self.workbench.tell(about, title)
            self.session.reload(title.partition(" · ")[0])

        self.jobs.start("edit", work, done, queue=True)

    def note(self, name: str, about: Part, undo: Callable[[], object]) -> None:
        self._history.append(_Undoable(name, about, undo))

    def undo(self) -> None:
        def work() -> Done:
            if not self._history:
                return Done("There is nothing to undo.")
            name, about, undo = self._history.pop()
            undo()
            return Done(f"Undid the {name}", about)

        self.make(work)
