"""The lexemes, attributes, values and relations of one side of a corpus, by frequency."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from heapq import nsmallest
from typing import Final, NamedTuple
from unicodedata import combining, normalize

from rapidfuzz import process
from rapidfuzz.distance import OSA

from treegraft.corpus import Treebank
from treegraft.deepen import hangs_by_adposition
from treegraft_grammar.model import FORM, LEXEME, PHRASE_CASE

_LAST_CHARACTER: Final = "\U0010ffff"


class ItemCount(NamedTuple):
    """A lexeme, attribute, value or relation with its frequency."""

    text: str
    frequency: int


def _folded(text: str) -> str:
    """Without case or accents. Hangul becomes letters, so half a syllable is a prefix."""
    letters = normalize("NFKD", text.casefold()).replace("ı", "i")
    return "".join(letter for letter in letters if not combining(letter))


def ranked(texts: Iterable[str] | Mapping[str, int]) -> tuple[ItemCount, ...]:
    """The commonest first; equally common ones by their spelling."""
    counts = sorted(Counter(texts).items(), key=lambda item: (-item[1], item[0]))
    return tuple(map(ItemCount._make, counts))


class FrequencyList:
    """Words with their frequencies. Iteration gives the commonest first."""

    def __init__(self, frequencies: Mapping[str, int]):
        self._frequencies = frequencies
        self._ranked = ranked(frequencies)
        self._keys = [_folded(item.text) for item in self._ranked]
        self._alphabetical = sorted(range(len(self._keys)), key=self._keys.__getitem__)
        self.total = sum(frequencies.values())

    def __contains__(self, text: object) -> bool:
        return text in self._frequencies

    def __iter__(self) -> Iterator[ItemCount]:
        return iter(self._ranked)

    def __len__(self) -> int:
        return len(self._ranked)

    def frequency(self, text: str) -> int:
        return self._frequencies.get(text, 0)

    def complete(self, prefix: str = "", limit: int = 50) -> list[ItemCount]:
        """The commonest words that begin so, whatever their case and accents."""
        if not (key := _folded(prefix)):
            return list(self._ranked[:limit])
        start, end = (
            bisect_left(self._alphabetical, bound, key=self._keys.__getitem__)
            for bound in (key, key + _LAST_CHARACTER)
        )
        return [self._ranked[rank] for rank in nsmallest(limit, self._alphabetical[start:end])]

    def suggestions(self, text: str, limit: int = 3) -> list[str]:
        """What the text may be a misspelling of: the closest first, then the commonest."""
        key = _folded(text)
        close = process.extract(
            key, self._keys, scorer=OSA.distance, score_cutoff=min(3, len(key) // 3), limit=None
        )
        ranks = [rank for _, rank in sorted((distance, rank) for _, distance, rank in close)]
        found = [self._ranked[rank].text for rank in ranks]
        if len(key) > 2:
            # `Plural` for `Plur`, and `Num` for `Number`.
            found += [item.text for item in self.complete(text, limit)]
            found += [
                item.text
                for item, other in zip(self._ranked, self._keys, strict=True)
                if 2 * len(other) >= len(key) and len(other) > 2 and key.startswith(other)
            ]
        return [meant for meant in dict.fromkeys(found) if meant != text][:limit]


_EMPTY: Final = FrequencyList({})


class Vocabulary:
    """Frequency lists of a treebank's lexemes, relations, attributes and their values."""

    def __init__(self, treebank: Treebank):
        self._nodes = treebank.nodes
        tables: dict[str | None, dict[str, int]] = {}
        for (name, value), nodes in treebank.postings.items():
            tables.setdefault(name, {})[value] = len(nodes)
        self.relations = FrequencyList(tables.pop(None, {}))
        self._values = {name or "": FrequencyList(table) for name, table in tables.items()}
        self.lexemes = self.values(LEXEME)
        self.attributes = FrequencyList(
            {name: values.total for name, values in self._values.items() if name != PHRASE_CASE}
        )
        """`lexeme` is one of them, as it is in a pattern."""

    @cached_property
    def _written_forms(self) -> FrequencyList:
        return FrequencyList(Counter(form for node in self._nodes if (form := node.written_form)))

    @cached_property
    def adpositions(self) -> frozenset[str]:
        """The relations that are words, as in the shape `arcs`."""
        return frozenset(node.relation for node in self._nodes if hangs_by_adposition(node))

    def is_written_form(self, attribute: str) -> bool:
        """True of `form`, unless the corpus has an attribute of that name."""
        return attribute == FORM and FORM not in self._values

    def values(self, attribute: str) -> FrequencyList:
        """Empty for an attribute that the corpus lacks."""
        if self.is_written_form(attribute):
            return self._written_forms
        return self._values.get(attribute, _EMPTY)
