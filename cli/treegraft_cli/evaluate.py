import json as json_format
from dataclasses import replace
from typing import Final

from treegraft import Project
from treegraft.entry.evaluation import Scores
from treegraft.entry.projects import hired
from treegraft.entry.translation import Normalisation
from treegraft_cli.options import Jobs, ProjectFolder, Scheduler
from treegraft_cli.terminal import progress, say

_LABELS: Final = {
    "tree_f": "Tree F",
    "mean_tree_f": "Mean tree F",
    "bleu": "BLEU",
    "chrf": "chrF",
    "untranslated": "Untranslated words",
    "edge_ratio": "Edges over minimum",
    "over_edge_limit": "Over the edge limit",
    **{name: name.upper() for name in ("nist", "ter", "wer", "cer", "per")},
    "word_f": "Word F",
}
_OF_THE_CHART: Final = ("minimum_edges", "edge_ratio", "over_edge_limit")


def evaluate(
    *,
    baseline: bool = False,
    folds: int | None = None,
    normalisation: Normalisation | None = None,
    json: bool = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    project: ProjectFolder = None,
) -> None:
    """Score the rules on the test set.

    Example: `treegraft evaluate --baseline --json`

    Parameters
    ----------
    baseline
        Translate word for word, by the dictionary without its entries for folded words.
    folds
        Split the training corpus into this many parts, and test each with rules from the rest.
    normalisation
        Search with this normalisation instead of the project's, to compare the edges.
    json
        Print one JSON object.
    """
    with progress(quiet=folds is None) as watch, hired(jobs, scheduler, watch) as workers:
        opened = Project.open(project or ".", watch, workers)
        if normalisation:
            search = replace(opened.settings.translate, normalisation=normalisation)
            opened = Project(
                opened.folder, replace(opened.settings, translate=search), watch, workers
            )
        scores = opened.evaluate(baseline=baseline, folds=folds)
    if json:
        say(json_format.dumps(scores.to_json() | scores.signatures, indent=2))
    else:
        print_scores(scores)


def print_scores(scores: Scores) -> None:
    for name, value in scores.to_json().items():
        if name in _OF_THE_CHART and not scores.is_best_first:
            continue
        figure = (
            "-" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:.2f}"
        )
        say(f"{_LABELS.get(name, name.replace('_', ' ').capitalize()):<22}{figure:>10}")
    for name, signature in scores.signatures.items():
        say(f"{_LABELS[name.removesuffix('_signature')]} signature: {signature}")
