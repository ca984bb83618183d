"""The scores of a test set: tree accuracy, BLEU and chrF, and the work of the search."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from treegraft.evaluate.meyers_scores import dice
from treegraft.evaluate.text_metrics import text_metrics
from treegraft.evaluate.tokenisation import Tokenisation, tokenisation_for
from treegraft.evaluate.tree_accuracy import mean, total, tree_accuracy
from treegraft.translator import Translation
from treegraft.trees import Tree


class TranslationAndReference(NamedTuple):
    """A test sentence's translation, with what it is scored against."""

    translation: Translation
    reference: Tree
    texts: Sequence[str]
    """The reference's own text first. Empty where the treebank has none."""


@dataclass(frozen=True, slots=True)
class Scores:
    """A test set's scores. Accuracies run from 0 to 100; BLEU and chrF need reference texts."""

    sentences: int
    tree_precision: float
    tree_recall: float
    tree_f: float
    """These three count every feature of the test set alike."""
    mean_tree_precision: float = field(default=0.0, kw_only=True)
    mean_tree_recall: float = field(default=0.0, kw_only=True)
    mean_tree_f: float = field(default=0.0, kw_only=True)
    """These count every pair alike, as Lavoie et al. do."""
    bleu: float | None
    chrf: float | None
    untranslated: int
    """Source words that no rule translated, copied folded words among them."""
    edges: int
    minimum_edges: int
    """These two count every sentence. A search that is cut short may stay below its minimum."""
    edge_ratio: float | None
    """Of the sentences within the edge limit (Meyers et al. 2000, section 6). None if none is."""
    over_edge_limit: int
    """Sentences whose search was cut short."""
    further: dict[str, float] = field(default_factory=dict)
    """The other papers' measures, by their JSON keys."""
    signatures: dict[str, str] = field(default_factory=dict)
    """sacrebleu's, by their JSON keys: `bleu_signature` and `chrf_signature`."""

    is_best_first: bool = field(default=True, kw_only=True)
    """A beam or a sample does not stop at the best derivation, so its edges measure nothing."""

    def to_json(self) -> dict[str, float | None]:
        """The figures, without the signatures."""
        others = "further", "signatures", "is_best_first"
        own = {name: getattr(self, name) for name in self.__slots__ if name not in others}
        return {
            name: round(value, 4) if isinstance(value, float) else value
            for name, value in (own | self.further).items()
        }


def reference_text(tree: Tree) -> str | None:
    return tree.text or (tree.sentence.spelled() if tree.sentence else None)


def score(tested: Sequence[TranslationAndReference]) -> Scores:
    accuracies = [tree_accuracy(each.translation.tree, each.reference) for each in tested]
    accuracy, means = total(accuracies), mean(accuracies)
    derivations = [each.translation.transfer.derivation for each in tested]
    edges = sum(derivation.edges for derivation in derivations)
    minimum = sum(derivation.minimum_edges for derivation in derivations)
    finished = [derivation for derivation in derivations if not derivation.over_edge_limit]
    least = sum(derivation.minimum_edges for derivation in finished)
    outputs = [each.translation.text for each in tested if each.texts]
    references = [each.texts for each in tested if each.texts]
    tokenisation = tokenisation_for(text for texts in references for text in texts)
    sacrebleu = _bleu_and_chrf(outputs, references, tokenisation) if outputs else {}
    further = _further(outputs, references, tokenisation) if outputs else {}
    if any(each.translation.is_covered is not None for each in tested):
        further["coverage"] = coverage([each.translation for each in tested])
    return Scores(
        sentences=len(tested),
        tree_precision=accuracy.precision,
        tree_recall=accuracy.recall,
        tree_f=accuracy.f,
        mean_tree_precision=means.precision,
        mean_tree_recall=means.recall,
        mean_tree_f=means.f,
        bleu=sacrebleu["bleu"].score if outputs else None,
        chrf=sacrebleu["chrf"].score if outputs else None,
        untranslated=sum(
            n.untranslated + len(n.copied) for each in tested for n in each.translation.tree.nodes
        ),
        edges=edges,
        minimum_edges=minimum,
        edge_ratio=sum(derivation.edges for derivation in finished) / least if least else None,
        is_best_first=all(derivation.is_best_first for derivation in derivations),
        over_edge_limit=sum(derivation.over_edge_limit for derivation in derivations),
        further=further,
        signatures={f"{name}_signature": each.signature for name, each in sacrebleu.items()},
    )


def coverage(translations: Sequence[Translation]) -> float:
    """The percentage of sentences that were translated with no fallback."""
    return 100 * sum(bool(each.is_covered) for each in translations) / len(translations)


def _further(
    outputs: Sequence[str], references: Sequence[Sequence[str]], tokenisation: Tokenisation
) -> dict[str, float]:
    seen = tokenisation.tokenised if tokenisation.splits_characters else tokenisation.lower
    overlap = dice(list(map(seen, outputs)), [seen(texts[0]) for texts in references])
    meyers = {"dice": float(overlap), "error_ratio": float(1 - overlap)}
    return meyers | text_metrics(outputs, references)


class _SignedScore(NamedTuple):
    score: float
    signature: str


def _bleu_and_chrf(
    outputs: Sequence[str], references: Sequence[Sequence[str]], tokenisation: Tokenisation
) -> dict[str, _SignedScore]:
    lowered = list(map(tokenisation.lower, outputs))
    streams = [list(map(tokenisation.lower, each)) for each in zip(*references, strict=True)]
    return {
        name: _SignedScore(
            metric.corpus_score(lowered, streams).score, tokenisation.signature(metric)
        )
        for name, metric in (("bleu", tokenisation.bleu()), ("chrf", tokenisation.chrf()))
    }
