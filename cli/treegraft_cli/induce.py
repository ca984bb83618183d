from treegraft import Project
from treegraft.display import counted
from treegraft.entry.ledger import Summary
from treegraft.entry.projects import hired, sparing_collections
from treegraft_cli.options import Jobs, ProjectFolder, Scheduler
from treegraft_cli.terminal import near, progress, say


def induce(
    *,
    strict: bool = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    project: ProjectFolder = None,
) -> None:
    """Learn the rules, and write induced.xfer and the ledger.

    Example: `treegraft induce`

    Parameters
    ----------
    strict
        Stop at a bad sentence, instead of skipping its pair.
    """
    with progress() as watch, hired(jobs, scheduler, watch) as workers:
        opened = Project.open(project or ".", watch, workers)
        with sparing_collections(opened.method.leaves_cycles):
            summary = opened.induce(strict=strict)
    report(opened, summary)


def report(project: Project, summary: Summary) -> None:
    say(
        f"Wrote {near(project.induced_path)}: {counted(summary.rules, 'rule')}, "
        f"{summary.dictionary_entries:,} of them dictionary entries, "
        f"from {counted(summary.pairs, 'pair')}."
    )
    say(
        f"Of {counted(summary.candidates, 'candidate')}, {summary.candidates - summary.rules:,} "
        f"were rejected. At least {summary.too_rare:,} more were too rare to try."
    )
    say(f"Error points in training {_change(summary.baseline_errors, summary.errors)}.")


def _change(before: int, after: int) -> str:
    if before == after:
        return f"stayed at {after:,}"
    return f"{'fell' if after < before else 'rose'} from {before:,} to {after:,}"
