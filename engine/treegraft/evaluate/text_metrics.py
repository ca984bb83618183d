"""The further string metrics that the papers on DOT and PaCo-MT report.

All see the same text as our BLEU: lower-cased and tokenised as suits the target language.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from math import exp, log, log2
from typing import Final

from rapidfuzz.distance import Levenshtein

from treegraft.evaluate.tokenisation import tokenisation_for

METRICS: Final = ("nist", "ter", "wer", "cer", "per", "word_precision", "word_recall", "word_f")

_NIST_ORDER: Final = 5
# An output two thirds as long as the references loses half its score.
_NIST_BETA: Final = log(0.5) / log(2 / 3) ** 2

type _Units = Sequence[str]
"""The words of a sentence, or its characters."""
type _Segment = tuple[_Units, Sequence[_Units]]
"""An output and its references."""


def text_metrics(outputs: Sequence[str], references: Sequence[Sequence[str]]) -> dict[str, float]:
    """Corpus scores by the names in `METRICS`. `references[i]` holds those of sentence i.

    NIST has its own scale. The others are percentages, and an error rate may pass 100.
    """
    from sacrebleu.metrics.ter import TER

    if len(outputs) != len(references):
        raise ValueError(f"{len(outputs)} outputs for {len(references)} sentences")
    if any(isinstance(given, str) or not given for given in references):
        raise ValueError("each sentence needs a list of one or more references")
    tokenise = tokenisation_for(each for given in references for each in given).tokenised
    texts = [
        (tokenise(output), [tokenise(reference) for reference in given])
        for output, given in zip(outputs, references, strict=True)
    ]
    words = [(output.split(), [each.split() for each in given]) for output, given in texts]
    # Sentence by sentence, because their numbers of references may differ.
    ter = TER()
    edits = [ter.sentence_score(output, given) for output, given in texts]
    scores = (
        _nist(words),
        _percent(sum(each.num_edits for each in edits), sum(each.ref_length for each in edits)),
        _error_rate(words, Levenshtein.distance),
        _error_rate(texts, Levenshtein.distance),
        _error_rate(words, _unordered_errors),
        *_word_accuracy(words),
    )
    return dict(zip(METRICS, scores, strict=True))


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 100.0 * bool(part)


def _error_rate(segments: Sequence[_Segment], distance: Callable[[_Units, _Units], int]) -> float:
    """Each output is held against its nearest reference; of two as near, the longer."""
    errors = length = 0
    for output, references in segments:
        nearest = min(references, key=lambda each: (distance(output, each), -len(each)))
        errors += distance(output, nearest)
        length += len(nearest)
    return _percent(errors, length)


def _shared(output: _Units, reference: _Units) -> int:
    return (Counter(output) & Counter(reference)).total()


def _unordered_errors(output: _Units, reference: _Units) -> int:
    return max(len(output), len(reference)) - _shared(output, reference)


def _word_accuracy(segments: Sequence[_Segment]) -> tuple[float, float, float]:
    """Precision, recall and F over bags of words, each against the reference with the best F."""
    shared = found = wanted = 0
    for output, references in segments:
        best = max(references, key=lambda r: _percent(_shared(output, r), len(output) + len(r)))
        shared += _shared(output, best)
        found += len(output)
        wanted += len(best)
    return _percent(shared, found), _percent(shared, wanted), _percent(2 * shared, found + wanted)


def _ngrams(words: _Units) -> Counter[tuple[str, ...]]:
    return Counter(
        tuple(words[start : start + order])
        for order in range(1, _NIST_ORDER + 1)
        for start in range(len(words) - order + 1)
    )


def _nist(segments: Sequence[_Segment]) -> float:
    """Doddington's score. An n-gram counts as often as the reference that has it most often."""
    seen: Counter[tuple[str, ...]] = Counter()
    matched: Counter[tuple[str, ...]] = Counter()
    tried: Counter[int] = Counter()
    wanted = 0.0
    for output, references in segments:
        allowed: Counter[tuple[str, ...]] = Counter()
        for reference in references:
            ngrams = _ngrams(reference)
            seen.update(ngrams)
            seen[()] += len(reference)
            allowed |= ngrams
        found = _ngrams(output)
        matched.update(found & allowed)
        tried.update(map(len, found.elements()))
        wanted += sum(map(len, references)) / len(references)
    if not matched:
        return 0.0
    information = sum(
        count * log2(seen[ngram[:-1]] / seen[ngram]) / tried[len(ngram)]
        for ngram, count in matched.items()
    )
    return information * exp(_NIST_BETA * log(min(tried[1] / wanted, 1)) ** 2)
