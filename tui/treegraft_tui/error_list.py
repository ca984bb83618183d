"""The work list as the workbench keeps it: found in the background, its rules filled in later."""

from collections.abc import Callable, Hashable

from treegraft import InputError
from treegraft.entry.advice import Error, Mistake, Outputs, WorkList
from treegraft.entry.formats import Sentence
from treegraft_tui.session import Session


def _facts(error: Error) -> Hashable:
    """While these stay the same, so does the rule that mends it."""
    places = ((each.sentence.id, each.positions, each.mended) for each in error.mistakes)
    return error.kind, error.summary, error.cause.action, *places


class ErrorList:
    """The errors of the test set, which follow every edit, or those of folds, made on request."""

    def __init__(self, session: Session, changed: Callable[[], None]):
        self._session, self._changed = session, changed
        self.work_list: WorkList | None = None
        self.failure: str | None = None
        self._asked_of: Outputs | None = None
        self._mended: dict[Hashable, Error] = {}
        self._seeking: Error | None = None

    @property
    def is_of_folds(self) -> bool:
        return self.work_list is not None and self.work_list.caution is None

    @property
    def is_stale(self) -> bool:
        return bool(self.work_list and self.work_list.adviser.outputs is not self._session.outputs)

    def follow(self) -> None:
        session, outputs = self._session, self._session.outputs
        if outputs is None:
            self.work_list = self.failure = self._asked_of = None
            self._mended = {}
        elif self.is_of_folds or session.jobs.is_running("folds"):
            return
        elif outputs is not self._asked_of and outputs.test:
            self.find()

    def find(self, folds: int | None = None) -> None:
        session = self._session
        self._asked_of = None if folds else session.outputs
        name = "folds" if folds else "errors"
        for each in "errors", "folds", "remedy":
            session.jobs.cancel(each)

        def found(work_list: WorkList) -> None:
            session.jobs.cancel("remedy")
            session.jobs.cancel(name)  # Or it would count as running until this returns.
            self.work_list, self.failure = work_list, None
            self._changed()

        def failed(error: InputError) -> None:
            self.work_list, self.failure = None, str(error)
            self._changed()

        session.jobs.start(
            name,
            lambda: session.project.work_list(folds, session.adviser(), session.jobs.watch),
            found,
            failed=failed,
            status="finding the errors…",
        )

    def mended(self, error: Error) -> Error | None:
        """With its rules, if any help. None until they have been looked for."""
        if self.work_list and not self.work_list.has_rules:
            return error
        return self._mended.get(_facts(error))

    def seek(self, error: Error) -> None:
        """Look for this one's rule, instead of any other's."""
        jobs, work_list = self._session.jobs, self.work_list
        if not work_list or (error is self._seeking and jobs.is_running("remedy")):
            return

        def found(mended: Error) -> None:
            self._mended[_facts(error)] = mended
            self._changed()

        self._seeking = error
        jobs.start(
            "remedy",
            lambda: work_list.mended(error, jobs.watch),
            found,
            failed=lambda _: found(error),
        )

    def output(self, mistake: Mistake) -> Sentence:
        """That in which the mistake was found."""
        assert self.work_list
        outputs = self.work_list.sample.outputs[mistake.sentence]
        return outputs.translation(mistake.sentence).realisation.sentence
