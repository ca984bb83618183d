"""Counting rules of one word on each side, which nearly all dictionary entries are."""

import numpy as np

from treegraft.arrays import Numbers, count_runs
from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Candidate, Side, Sites, spread
from treegraft.induce.counts import Counts
from treegraft.transfer.bundles import Bundles, bundled_effects, completed_target
from treegraft.transfer.matcher import Matcher
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import MatchMode, Pattern, Rule, Variable


class WordCounts:
    """Gives what `Candidate.of` does, with no object for each match."""

    def __init__(self, corpus: AlignedCorpus, constraint: str, bundles: Bundles):
        self._corpus, self._constraint, self._bundles = corpus, constraint, bundles
        self._counterparts = np.array(corpus.counterparts, dtype=np.int32)
        self._tree_of = np.array(corpus.source.tree_of, dtype=np.int32)
        self._offsets = np.array(corpus.source.offsets, dtype=np.int32)
        self._targets: dict[Pattern, tuple[Numbers, int]] = {}

    def candidate(self, rule: Rule) -> Candidate:
        corpus, bundles = self._corpus, self._bundles
        words = corpus.source.words(Matcher(rule.source)) if _is_of_one_word(rule) else []
        if not words:
            return Candidate.of(rule, corpus, self._constraint, bundles)
        effects = bundled_effects(rule, bundles)
        is_whole = all(value is not None for _, _, value in effects.settings)
        targets, c2 = self._target(rule.target if is_whole else completed_target(rule, bundles))
        nodes = np.array([words], dtype=np.int32)
        trees, linked = self._tree_of.take(nodes[0]), self._counterparts.take(nodes[0])
        agreeing = np.flatnonzero(targets.take(targets.searchsorted(linked)) == linked)
        c1, c12 = count_runs(trees), count_runs(trees.take(agreeing))
        counts = Counts(c1, c2, c12, len(corpus), len(words), len(agreeing))
        return Candidate(
            Side.of(rule.source, c1),
            Side.of(rule.target, c2),
            effects,
            Sites(trees, nodes, self._offsets.take(trees), {}),
            np.arange(len(words)),
            spread(agreeing),
            counts,
            counts.confidence if rule.weight is None else rule.weight,
            self._constraint,
        )

    def _target(self, pattern: Pattern) -> tuple[Numbers, int]:
        """The words that it fits, then a number above them all; and its C2."""
        if pattern not in self._targets:
            target = self._corpus.target
            words = target.words(Matcher(pattern))
            pairs = len({target.tree_of[word] for word in words})
            self._targets[pattern] = np.array([*words, len(target.nodes)], dtype=np.int32), pairs
        return self._targets[pattern]


def _is_of_one_word(rule: Rule) -> bool:
    if rule.source.arcs or rule.target.arcs or rule.match is not MatchMode.OPEN:
        return False
    attributes = (*rule.source.attributes, *rule.target.attributes)
    has_variable = any(isinstance(each.value, Variable) for each in attributes)
    return not (has_variable or rule.when or rule.order or rule.keep) and bool(counterparts(rule))
