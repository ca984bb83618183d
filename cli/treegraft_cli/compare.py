import json as json_format
from typing import Final

from treegraft import Project
from treegraft.display import counted
from treegraft.entry.advice import RuleComparison
from treegraft_cli.options import ProjectFolder
from treegraft_cli.terminal import progress, say
from treegraft_cli.verdicts import print_changes, print_counts, row, tree_scores

_SIGNIFICANT: Final = 0.05


def compare(
    against: str | None = None,
    /,
    *,
    training: bool = False,
    json: bool = False,
    project: ProjectFolder = None,
) -> None:
    """Show what the present rules change in the test set, and whether that could be chance.

    Example: `treegraft compare HEAD`

    Parameters
    ----------
    against
        A git revision, or the folder of another project. By default, the induced rules alone.
    training
        List the training sentences that change too.
    json
        Print one JSON object: the changed sentences, BLEU before and after, and p.
    """
    with progress(quiet=True) as watch:
        found = Project.open(project or ".", watch).compare(against, training=training)
    if json:
        say(json_format.dumps(found.to_json(), indent=2, ensure_ascii=False))
    else:
        _print(found)


def _print(found: RuleComparison) -> None:
    scored = counted(found.sentences, f"{'test' if found.is_held_out else 'training'} sentence")
    say(f"From {found.against} to the present rules, on {scored}")
    print_changes(found.verdict.changes)
    # Last, because a long list would push them off the screen.
    say()
    print_counts(found.verdict)
    for name, scores in ("BLEU", found.bleu), ("chrF", found.chrf):
        if scores:
            chance = "significant" if scores.p < _SIGNIFICANT else "may be chance"
            told = "" if scores.before == scores.after else f", p = {scores.p:.3f} ({chance})"
            row(name, f"{scores.before:.2f} → {scores.after:.2f}{told}")
    if found.is_tree_f_comparable:
        row("Tree F", tree_scores(*found.tree_f))
    else:
        row("Tree F", "not comparable between methods or shapes of tree")
