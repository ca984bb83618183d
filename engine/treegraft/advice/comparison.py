"""Two sets of rules side by side: their scores, and whether the difference could be chance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.verdict import TextVerdict
from treegraft.evaluate.tokenisation import Tokenisation
from treegraft.evaluate.tree_accuracy import mean, total, tree_accuracy
from treegraft.events import Watch, watched


class PairedScores(NamedTuple):
    """A metric before and after, with the p-value of the paired bootstrap (Koehn 2004)."""

    before: float
    after: float
    p: float


class TreeF(NamedTuple):
    """Tree F over all features, and as the mean over pairs."""

    pooled: float
    mean: float


@dataclass(frozen=True, slots=True)
class RuleComparison:
    """The present rules against others."""

    against: str
    """What the others are, in words."""
    verdict: TextVerdict
    is_held_out: bool
    """Whether the scores are of the test set. With none, they are of the training set."""
    sentences: int
    """How many were scored."""
    bleu: PairedScores | None
    chrf: PairedScores | None
    """Both are None where there is no reference text."""
    tree_f: tuple[TreeF, TreeF]
    """Before and after."""
    is_tree_f_comparable: bool = True
    """False between methods or shapes of tree: each figure is then of other trees."""

    def to_json(self) -> dict[str, object]:
        """`before`, `after` and `p` are BLEU's. Beside a test set, a training sentence says so."""
        changed = [
            {"id": change.id, "before": change.before, "after": change.after}
            | ({"set": "training"} if self.is_held_out and not change.sentence.is_test else {})
            for change in self.verdict.changes
        ]
        figures = [round(each, 4) for each in self.bleu] if self.bleu else [None] * 3
        return {"changed": changed, **dict(zip(PairedScores._fields, figures, strict=True))}


def tree_f(outputs: Outputs, sentences: Sequence[CorpusSentence], watch: Watch = None) -> TreeF:
    accuracies = [
        tree_accuracy(outputs.tree(sentence), sentence.pair.target)
        for sentence in watched(sentences, "scoring the trees", watch)
    ]
    return TreeF(total(accuracies).f, mean(accuracies).f)


def paired_bootstrap(
    before: Sequence[str],
    after: Sequence[str],
    references: Sequence[Sequence[str]],
    tokenisation: Tokenisation,
) -> tuple[PairedScores, PairedScores]:
    """BLEU and chrF, by sacrebleu's 1,000 resamples. `references[i]` holds those of sentence i."""
    from sacrebleu.significance import PairedTest, Result

    systems: list[tuple[str, Sequence[str]]] = [
        (name, list(map(tokenisation.lower, texts)))
        for name, texts in (("before", before), ("after", after))
    ]
    streams = [list(map(tokenisation.lower, each)) for each in zip(*references, strict=True)]
    metrics = {"bleu": tokenisation.bleu(), "chrf": tokenisation.chrf()}
    _, columns = PairedTest(systems, metrics, streams, test_type="bs")()
    # With no difference, no resample can exceed it, and sacrebleu gives its smallest p.
    bleu, chrf = (
        PairedScores(old.score, new.score, 1.0 if old.score == new.score else new.p_value or 1.0)
        for old, new in columns.values()
        if isinstance(old, Result) and isinstance(new, Result)
    )
    return bleu, chrf
