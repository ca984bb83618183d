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
    entries = "a dictionary entry" if summary.dictionary_entries == 1 else "dictionary entries"
    say(
        f"Wrote {near(project.induced_path)}: {counted(summary.rules, 'rule')}, "
        f"{summary.dictionary_entries:,} of them {entries}, "
        f"from {counted(summary.pairs, 'pair')}."
    )
    rejected, rare = summary.candidates - summary.rules, summary.too_rare
    say(
        f"Of {counted(summary.candidates, 'candidate')}, {rejected:,} {_were(rejected)} rejected. "
        f"At least {rare:,} more {_were(rare)} too rare to try."
    )
    say(f"Error points in training {_change(summary.baseline_errors, summary.errors)}.")


def _were(count: int) -> str:
    return "was" if count == 1 else "were"


def _change(before: int, after: int) -> str:
    if before == after:
        return f"stayed at {after:,}"
    return f"{'fell' if after < before else 'rose'} from {before:,} to {after:,}"
