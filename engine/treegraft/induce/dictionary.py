"""The baseline transfer dictionary (Lavoie et al. 2001, section 3.2)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Final

from treegraft.corpus import AlignedCorpus
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.candidates import Candidate
from treegraft.induce.counts import confidence
from treegraft.transfer.status import Twins
from treegraft_grammar.model import CLASS, LEXEME, Attribute, Pattern, Rule

DICTIONARY: Final = "dictionary"

_LISTED: Final = 1.5
"""How many links an entry of the user's dictionary is worth. One link may be chance."""


def baseline_dictionary(
    corpus: AlignedCorpus, listed: Iterable[DictionaryEntry], banned: Twins
) -> Iterator[Candidate]:
    """For each source lexeme its commonest translation, and the user's best entry for each class.

    A banned entry comes too, for the ledger, and the next best takes its place.
    """
    seen = set()
    for rules in (*_linked(corpus), *_listed(corpus, listed)):
        for rule, bonus in rules:
            if rule not in seen:
                seen.add(rule)
                candidate = Candidate.of(rule, corpus, DICTIONARY)
                counts = candidate.counts
                candidate.weight = confidence(counts.agreeing + bonus, counts.matches)
                yield candidate
            if not banned.of(rule):
                break


def _word(lexeme: str, word_class: str | None) -> Pattern:
    return Pattern(lexeme, (Attribute(CLASS, word_class),) if word_class else ())


def _linked(corpus: AlignedCorpus) -> Iterator[list[tuple[Rule, float]]]:
    translations: dict[str, dict[str, Counter[str | None]]] = {}
    for node, counterpart in zip(corpus.source.nodes, corpus.counterparts, strict=True):
        if counterpart >= 0:
            other = corpus.target.nodes[counterpart]
            classes = translations.setdefault(node.lexeme, {}).setdefault(other.lexeme, Counter())
            classes[other.word_class] += 1
    for source, targets in translations.items():
        ranked = sorted(targets.items(), key=lambda item: -item[1].total())
        yield [
            (Rule(Pattern(source), _word(target, classes.most_common(1)[0][0])), 0)
            for target, classes in ranked
        ]


def _listed(
    corpus: AlignedCorpus, listed: Iterable[DictionaryEntry]
) -> Iterator[list[tuple[Rule, float]]]:
    """A word's entries, the one that the target treebank uses most first."""
    entries: dict[tuple[str, str | None], list[str]] = {}
    for source, target, word_class in listed:
        entries.setdefault((source, word_class), []).append(target)
    postings = corpus.target.postings
    for (source, word_class), targets in entries.items():
        targets.sort(key=lambda target: -len(postings.get((LEXEME, target), ())))
        yield [
            (Rule(_word(source, word_class), _word(target, word_class)), _LISTED)
            for target in targets
        ]
