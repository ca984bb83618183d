"""The drafts and the board of the filter, with as few drafts as an earlier run's record allows.

A sentence sleeps while the record holds for it: it has no draft, and its part of the board is
replayed. It wakes when a rule that has come, gone or changed its weight reaches it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

import numpy as np

from treegraft.corpus import AlignedCorpus
from treegraft.induce.board import Board, Change
from treegraft.induce.candidates import Candidate, Numbers
from treegraft.induce.drafts import Draft
from treegraft.induce.objective import Reference
from treegraft.induce.record import Past, Record
from treegraft.transfer.rulebook import FiledRule, Rulebook

_POSTED_AT_ONCE: Final = 2_000


class TrainingSet:
    def __init__(self, corpus: AlignedCorpus, baseline: Rulebook, past: Past | None):
        self._corpus = corpus
        self._past = past
        self._rulebook = baseline
        self._unfiled: list[FiledRule] = []
        self.tree_of = np.array(corpus.source.tree_of, dtype=np.int64)
        self.board = Board(corpus, past.record.values if past else ())
        self.drafts: dict[int, Draft] = {}
        self.is_awake = np.zeros(len(corpus), dtype=bool)
        errors = past.record.errors.copy() if past else np.zeros(len(corpus), dtype=np.int64)
        self.record = Record(errors, values=self.board.values)
        for number in sorted(set(past.reached(corpus.source))) if past else range(len(corpus)):
            errors[number] = self._drafted(number).errors
            if len(self.drafts) % _POSTED_AT_ONCE == 0:
                self.record.opening += self.board.commit()
        self.record.opening += self.board.commit() + self.replay(
            past.record.opening if past else ()
        )

    @property
    def all_awake(self) -> bool:
        return len(self.drafts) == len(self._corpus)

    def _drafted(self, number: int) -> Draft:
        while self._unfiled:
            self._rulebook.add(self._unfiled.pop())
        pair, links = self._corpus.pairs[number], self._corpus.links[number]
        applications = self._rulebook.applications(pair.source)
        draft = Draft(pair.source, Reference(pair.target, links), applications)
        self.drafts[number], self.is_awake[number] = draft, True
        self.board.post(number, draft)
        return draft

    def draft(self, number: int) -> Draft:
        if number not in self.drafts:
            self._drafted(number)
            self.board.discard()  # The board has all this already.
        return self.drafts[number]

    def wake(self, numbers: Numbers) -> None:
        if not self.all_awake:
            for number in numbers[~self.is_awake[numbers]].tolist():
                self.draft(number)

    def awake(self, candidate: Candidate, rows: Numbers) -> Numbers:
        """Those of a candidate's rows whose sentences have a draft."""
        return rows if self.all_awake else rows[self.is_awake[candidate.sites.trees[rows]]]

    def add(self, candidate: Candidate, order: int) -> None:
        """An accepted rule, which sentences that wake later will need."""
        if not self.all_awake:
            self._unfiled.append(FiledRule(candidate.rule(), False, order))

    def replay(self, changes: Sequence[Change]) -> list[Change]:
        """Make the earlier run's changes to the board, in the sentences that still sleep."""
        replayed = []
        for change in changes:
            asleep = ~self.is_awake[self.tree_of[change.nodes]]
            if self._past and asleep.any():
                replayed.append(self.board.replay(self._past.renumbered(change, asleep)))
        return replayed
