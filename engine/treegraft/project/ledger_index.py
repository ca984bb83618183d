"""What the ledger keeps beside its rows, so that a million can be searched and sorted at once.

The figures are stored a second time as whole columns, and each pattern is listed under its terms.
Patterns are read here as the printer writes them: parsing them all would take minutes.
"""

import re
import sys
from array import array
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import Final
from zlib import crc32

from treegraft.induce.judgements import Judgement, Reason
from treegraft_grammar.model import AID, LEXEME
from treegraft_grammar.spelling import BRACED, disclose

COLUMNS: Final = (
    *("reason", "kind", "source", "target", "gain"),
    *("improved", "harmed", "specificity", "support", "llr", "weight"),
)
"""Each is an array of 32-bit integers, by rank. Fractions are scaled, and texts numbered."""

_REASON_CODES: Final = {reason: code for code, reason in enumerate(Reason)}
_WORD: Final = rf"{BRACED}|[^\s\[\]()=]+"
_TOKENS: Final = re.compile(rf"({_WORD})(?:(\[\w+\])?=({_WORD}))?").findall


class Order(StrEnum):
    """What the ledger can be sorted by."""

    RANK = "rank"
    SECTION = "section"
    """As in `induced.xfer`, then the candidates that are not there. With no sections, by rank."""
    GAIN = "gain"
    LLR = "llr"
    WEIGHT = "weight"
    SUPPORT = "support"
    FREQUENCY = "frequency"
    IMPROVED = "improved"
    HARMED = "harmed"
    SPECIFICITY = "specificity"
    REASON = "reason"
    KIND = "kind"
    SOURCE = "source"
    TARGET = "target"


def outline(source: str, target: str) -> int:
    """A number that rules of one identity share, and few others."""
    return _outline(_terms(source)) ^ _outline(_terms(target)) >> 1


def _outline(terms: set[str]) -> int:
    return crc32(" ".join(sorted(terms)).encode(errors="replace"))


def _terms(pattern: str) -> set[str]:
    """Its relations, its `name=value` and its `lexeme=word`. Variables leave no trace."""
    terms = set()
    is_head = True
    for word, layer, value in _TOKENS(pattern):
        if not value:
            if word[0] != "$" and word != "_":
                terms.add(f"{LEXEME}={_plain(word)}" if is_head else _plain(word))
            is_head = not is_head
        elif word != AID:
            terms.add(f"{_plain(word + layer)}={'$' if value[0] == '$' else _plain(value)}")
    return terms


def _plain(word: str) -> str:
    return (disclose(word) if word[0] == "{" else word).casefold()


class Indexer:
    """Builds the ledger's columns and postings as the judgements are written."""

    def __init__(self) -> None:
        self._figures = array("i")
        self._patterns: dict[str, int] = {}
        self._outlines: list[int] = []
        self._postings: dict[str, array[int]] = defaultdict(lambda: array("i"))
        self.kinds: dict[str, int] = {}

    def add(self, j: Judgement) -> int:
        """Take the next judgement, and give its outline."""
        source, target = self._number(j.source), self._number(j.target)
        kind = self.kinds.setdefault(j.kind, len(self.kinds))
        sign = -1 if not j.was_tried and j.counts.is_below_chance else 1
        self._figures.extend((
            _REASON_CODES[j.reason], kind, source, target, j.gain,
            j.improved, j.harmed, j.specificity, j.counts.c12,
            sign * round(j.log_likelihood * 100), round(j.weight * 10_000),
        ))  # fmt: skip
        return self._outlines[source] ^ self._outlines[target] >> 1

    def _number(self, pattern: str) -> int:
        number = self._patterns.get(pattern)
        if number is None:
            number = self._patterns[pattern] = len(self._patterns)
            terms = _terms(pattern)
            self._outlines.append(_outline(terms))
            for term in terms:
                self._postings[term].append(number)
        return number

    def columns(self) -> Iterator[tuple[str, bytes]]:
        """The columns, and `alphabet`: the patterns' numbers in the order of their texts."""
        for place, name in enumerate(COLUMNS):
            yield name, _packed(self._figures[place :: len(COLUMNS)])
        yield (
            "alphabet",
            _packed(array("i", map(self._patterns.__getitem__, sorted(self._patterns)))),
        )

    def postings(self) -> Iterator[tuple[str, str, bytes]]:
        """Each term's name and value, with the numbers of the patterns that hold it."""
        for term, patterns in sorted(self._postings.items()):
            name, _, value = term.partition("=")
            yield name, value, _packed(patterns)


def _packed(numbers: array[int]) -> bytes:
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers.tobytes()
