import json as json_format
from collections import Counter
from textwrap import indent
from typing import Annotated, Final

from cyclopts import Parameter, validators

from treegraft import Project
from treegraft.display import counted
from treegraft.entry.advice import Error, ErrorKind, WorkList
from treegraft.entry.projects import within_limits
from treegraft_cli.options import ProjectFolder
from treegraft_cli.terminal import progress, say, tell

_LISTED: Final = 15
_NAMED: Final = 4


def errors(
    *,
    folds: int | None = None,
    limit: Annotated[int | None, Parameter(validator=validators.Number(gte=1))] = None,
    kind: ErrorKind | None = None,
    json: bool = False,
    project: ProjectFolder = None,
) -> None:
    """List what is wrong most often, with its cause and a rule that helps.

    Example: `treegraft errors --kind unknown`

    Parameters
    ----------
    folds
        Look in this many parts of the training set, each translated by rules from the rest.
    limit
        List this many errors. By default 15, or all of them with --kind or --json.
    kind
        List only the errors of this kind.
    json
        Print a JSON list.
    """
    with progress(quiet=json) as watch:

        def found(opened: Project) -> tuple[WorkList, list[Error]]:
            work = opened.work_list(folds)
            return work, work.listed(limit or (None if json or kind else _LISTED), kind, watch)

        work, listed = within_limits(Project.open(project or ".", watch), found)
    if json:
        say(json_format.dumps([e.to_json() for e in listed], indent=2, ensure_ascii=False))
    else:
        for error in listed:
            _print(error)
        _print_totals(work, len(listed))
    if work.caution:
        tell(work.caution)


def _print(error: Error) -> None:
    ids = [sentence.id for sentence in error.sentences]
    more = f" and {len(ids) - _NAMED:,} more" if len(ids) > _NAMED else ""
    say(f"{error.count:>5,}× {error.kind.label}: {error.summary}")
    if error.reason:
        say(f"       Cause: {error.reason}")
    say(f"       In {', '.join(ids[:_NAMED])}{more}")
    if error.written:
        say(f"       This rule helps ({error.effect}, of those tried):")
        say(indent(error.written, " " * 9), end="")
    say()


def _print_totals(work: WorkList, listed: int) -> None:
    totals = Counter[ErrorKind]()
    for error in work.errors:
        totals[error.kind] += error.count
    found = f"{counted(len(work.errors), 'error')} in {counted(work.size, 'sentence')}"
    made = f", made {totals.total():,} times in all" if totals.total() > len(work.errors) else ""
    say(f"{found}{made}; {listed:,} listed." if work.errors else f"{found}.")
    for kind, count in totals.most_common():
        say(f"{count:>5,}× {kind.label} (--kind {kind.value})")
