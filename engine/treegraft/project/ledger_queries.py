"""Filtering and sorting the ledger, on whole columns at once."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import chain
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.errors import InputError
from treegraft.folded import FOLDED_RELATIONS
from treegraft.induce.contrastive.contents import Section
from treegraft.induce.judgements import PRUNED, Reason, Verdict
from treegraft.project.ledger import Ledger
from treegraft.project.ledger_index import Order
from treegraft_grammar.model import LEXEME

type Ranks = NDArray[np.int64]

_PART: Final = re.compile(r'(?:"[^"]*"?|[^\s"])+')
_GAIN: Final = re.compile(r"gain(>=|<=|>|<|=|:)([-+]?[0-9]{1,9})?(.*)")


@dataclass(frozen=True, slots=True)
class Query:
    """A candidate must meet every condition."""

    verdict: Verdict | None = None
    reason: Reason | None = None
    kind: str | None = None
    lexemes: tuple[str, ...] = ()
    """On either side, as a word or as a folded function word."""
    terms: tuple[str, ...] = ()
    """`Case=Abl`, or any lexeme, relation, attribute or value."""
    least_gain: int | None = None
    most_gain: int | None = None
    """A rule that was never tried has no gain, and so meets neither limit."""
    pruned: bool = False
    """For any of the reasons for pruning."""
    section: Section | None = None
    """Of `induced.xfer`, so only an accepted rule has one."""

    @classmethod
    def parse(cls, text: str) -> Query:
        """From `verdict:rejected reason:"no gain" kind:word lexeme:flight gain>=2 Case=Abl`."""
        query = cls()
        for written in _PART.findall(text):
            part = written.replace('"', "")
            key, colon, value = part.partition(":") if written[0] != '"' else ("", "", "")
            if gain := _GAIN.fullmatch(written):
                if not gain[2] or gain[3]:
                    raise InputError("compare the gain with a whole number, as in gain>=2")
                query = query._with_gain(gain[1], int(gain[2]))
            elif colon and key == "verdict":
                query = replace(query, verdict=_one_of(Verdict, key, value))
            elif colon and key == "reason" and value.lower() == PRUNED:
                query = replace(query, pruned=True)
            elif colon and key == "reason":
                query = replace(query, reason=_one_of(Reason, key, value))
            elif colon and key == "section":
                query = replace(query, section=_one_of(Section, key, value))
            elif colon and key == "kind":
                query = replace(query, kind=value)
            elif colon and key == LEXEME:
                query = replace(query, lexemes=(*query.lexemes, value))
            elif written in tuple(Verdict):
                query = replace(query, verdict=Verdict(written))
            elif part:
                query = replace(query, terms=(*query.terms, part))
        return query

    def _with_gain(self, sign: str, number: int) -> Query:
        least = {">": number + 1, "<": self.least_gain, "<=": self.least_gain}.get(sign, number)
        most = {"<": number - 1, ">": self.most_gain, ">=": self.most_gain}.get(sign, number)
        return replace(self, least_gain=least, most_gain=most)

    def __str__(self) -> str:
        named = [("verdict", self.verdict), ("reason", self.reason), ("kind", self.kind)]
        named += [("reason", PRUNED)] if self.pruned else []
        named += [("section", self.section and self.section.lower())]
        named += [(LEXEME, lexeme) for lexeme in self.lexemes]
        parts = [f"{key}:{_quoted(value)}" for key, value in named if value is not None]
        limits = (">=", self.least_gain), ("<=", self.most_gain)
        parts += [f"gain{sign}{number}" for sign, number in limits if number is not None]
        parts += [f'"{t}"' if t in tuple(Verdict) or ":" in t else _quoted(t) for t in self.terms]
        return " ".join(parts)


def _quoted(text: str) -> str:
    return f'"{text}"' if " " in text else text


def _one_of[Choice: StrEnum](choices: type[Choice], key: str, value: str) -> Choice:
    found = [choice for choice in choices if choice.lower().startswith(value.lower())]
    if len(found) != 1:
        raise InputError(f"a {key} is one of: {', '.join(choices).lower()}")
    return found[0]


class LedgerTable:
    """Each column is read when first needed. Safe from any thread."""

    def __init__(self, ledger: Ledger):
        self.ledger = ledger
        self.kinds = ledger.kinds()
        self._columns: dict[str, NDArray[np.int32]] = {}
        # A row of each code says what the code means, so a new reason spoils no old ledger.
        column = self._column("reason")
        codes = np.flatnonzero(np.bincount(column)).tolist()
        samples = list(ledger.rows(int((column == code).argmax()) + 1 for code in codes))
        self._reasons = {row.reason: code for row, code in zip(samples, codes, strict=True)}
        self.reasons = [reason for reason in Reason if reason in self._reasons]
        self._accepted = self._having(*(r for r in Reason if r.verdict is Verdict.ACCEPTED))
        self._pruned = self._having(*(reason for reason in Reason if reason.is_pruning))
        self._tried = self._having(*(row.reason for row in samples if row.was_tried))
        self.gaining: Ranks = np.flatnonzero(self._having(Reason.GAIN) | self._pruned) + 1
        """The ranks that were accepted at their turn for their gain, if only to be pruned."""

    def __len__(self) -> int:
        return len(self._accepted)

    @cached_property
    def sections(self) -> dict[Section, list[int]]:
        """The ranks in each section of `induced.xfer`, in its order. Empty if it has none."""
        return self.ledger.sections()

    def section_of(self, rank: int) -> Section | None:
        return self._section_by_rank.get(rank)

    @cached_property
    def _section_by_rank(self) -> dict[int, Section]:
        return {rank: section for section, ranks in self.sections.items() for rank in ranks}

    def _column(self, name: str) -> NDArray[np.int32]:
        if name not in self._columns:
            self._columns[name] = np.frombuffer(self.ledger.column(name), dtype="<i4")
        return self._columns[name]

    def _having(self, *reasons: Reason) -> NDArray[np.bool]:
        codes = [code for reason, code in self._reasons.items() if reason in reasons]
        return np.isin(self._column("reason"), codes)

    def _holding(self, *postings: bytes) -> NDArray[np.bool]:
        patterns = self._times_in(*postings) > 0
        return patterns[self._column("source")] | patterns[self._column("target")]

    def select(self, query: Query, order: Order = Order.RANK, reverse: bool = False) -> Ranks:
        """Texts and ranks ascend, and figures descend. Ties keep the order of rank."""
        rows = np.flatnonzero(self._mask(query))
        if order is Order.RANK or (order is Order.SECTION and not self.sections):
            return rows[:: -1 if reverse else 1] + 1
        keys = self._keys(order)[rows].astype(np.int64)
        # One sort of plain numbers is several times quicker than a stable sort of indexes.
        return (np.sort((-keys if reverse else keys) << 32 | rows) & 0xFFFFFFFF) + 1

    def _keys(self, order: Order) -> NDArray[np.int32]:
        if order is Order.SECTION:
            ranks = np.fromiter(chain.from_iterable(self.sections.values()), np.int64)
            positions = np.full(len(self), len(ranks), dtype=np.int32)
            positions[ranks - 1] = np.arange(len(ranks))
            return positions
        if order is Order.FREQUENCY:  # The ledger has it in the rows only.
            return -np.array(self.ledger.frequencies(), dtype=np.int32)
        column = self._column(order)
        if order in (Order.SOURCE, Order.TARGET):
            alphabet = self._column("alphabet")
            places = np.empty_like(alphabet)
            places[alphabet] = np.arange(len(alphabet))
            return places[column]
        if order is Order.KIND:
            kinds = sorted(self.kinds)
            return np.array([kinds.index(kind) for kind in self.kinds], dtype=np.int32)[column]
        return column if order is Order.REASON else -column

    def _mask(self, query: Query) -> NDArray[np.bool]:
        mask, postings = np.ones(len(self), dtype=bool), self.ledger.patterns_with
        if query.verdict:
            mask &= self._accepted == (query.verdict is Verdict.ACCEPTED)
        if query.reason:
            mask &= self._having(query.reason)
        if query.pruned:
            mask &= self._pruned
        if query.kind is not None:
            if query.kind not in self.kinds:
                is_reason = query.kind in self.reasons
                advice = f". Did you mean reason:{_quoted(query.kind)}?" if is_reason else ""
                raise InputError(f"a kind is one of: {', '.join(sorted(self.kinds))}{advice}")
            mask &= self._column("kind") == self.kinds.index(query.kind)
        if query.section:
            mask &= np.isin(np.arange(1, len(self) + 1), self.sections.get(query.section, []))
        if query.least_gain is not None:
            mask &= self._tried & (self._column("gain") >= np.int64(query.least_gain))
        if query.most_gain is not None:
            mask &= self._tried & (self._column("gain") <= np.int64(query.most_gain))
        for lexeme in query.lexemes:
            mask &= self._holding(*(postings(name, lexeme) for name in (LEXEME, *FOLDED_RELATIONS)))
        for term in query.terms:
            name, _, value = term.partition("=")
            if name and value:
                mask &= self._holding(postings(name, value))
            else:
                mask &= self._holding(postings(name=name or term), postings(value=term))
        return mask

    def is_accepted(self, ranks: Ranks) -> NDArray[np.bool]:
        return self._accepted[ranks - 1]

    def naming_only(self, features: Iterable[tuple[str, str]]) -> Ranks:
        """The candidates that give no attribute, and no lexeme, a value other than these."""
        postings = self.ledger.patterns_with
        held = [postings(*each) for each in {(n.casefold(), v.casefold()) for n, v in features}]
        # A relation has no value.
        found = self._times_in(*held, *(postings(value=value) for value in ("", "_", "$")))
        fits = found >= self._sizes
        return np.flatnonzero(fits[self._column("source")] & fits[self._column("target")]) + 1

    @cached_property
    def _sizes(self) -> NDArray[np.int64]:
        """How many terms each pattern has."""
        return self._times_in(self.ledger.patterns_with())

    def _times_in(self, *postings: bytes) -> NDArray[np.int64]:
        patterns = np.frombuffer(b"".join(postings), dtype="<i4")
        return np.bincount(patterns, minlength=len(self._column("alphabet")))
