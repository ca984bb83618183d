"""A rule's counts and its log likelihood ratio (Lavoie et al. 2001, section 4.3.1, Figure 7)."""

from collections.abc import Callable, Iterable, Iterator
from math import log
from typing import Final, NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.transfer.matcher import Match, Matcher, ancestor
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import Rule

SMOOTHING: Final = 3
"""Unseen disagreements added to a rule's matches, so that a rare rule is not trusted fully."""
WEIGHT_STEP: Final = 0.0001
"""The least difference between two weights as a rule file has them."""


class Counts(NamedTuple):
    """C1, C2 and C12 count a pair once, however often the patterns occur in it."""

    c1: int
    """Pairs whose source holds the source pattern."""
    c2: int
    """Pairs whose target holds the target pattern."""
    c12: int
    """Pairs that hold both, aligned as the rule says."""
    n: int
    matches: int
    """Matches of the source pattern."""
    agreeing: int
    """Those of them that the aligned target bears out."""

    def table(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The 2×2 table: rows with and without the source pattern, columns the target's.

        A pair that holds both patterns unaligned is counted in C1 and in C2, but not in C12. So
        C2 − C12 can exceed N − C1, where the paper's formula has no value. It is capped there.
        """
        without = self.n - self.c1
        elsewhere = min(self.c2 - self.c12, without)
        return (self.c12, self.c1 - self.c12), (elsewhere, without - elsewhere)

    @property
    def log_likelihood(self) -> float:
        """-2 log λ."""
        (a, b), (c, d) = self.table()
        log_lambda = _log_l(a + c, self.n) - _log_l(a, a + b) - _log_l(c, c + d)
        return max(0.0, -2 * log_lambda)

    @property
    def is_below_chance(self) -> bool:
        """Whether the patterns avoid each other. -2 log λ is great then too."""
        (a, b), (c, d) = self.table()
        return a * d < b * c

    @property
    def confidence(self) -> float:
        """The weight of an induced rule. Per pair it would flatter rules that match often."""
        return confidence(self.agreeing, self.matches)


def confidence(agreeing: float, matches: int) -> float:
    return round(agreeing / (matches + SMOOTHING), 4)


def _log_l(k: int, n: int) -> float:
    """log L(k, n, x) at x = k / n."""
    return k * log(k / n) + (n - k) * log(1 - k / n) if 0 < k < n else 0.0


class Occurrence(NamedTuple):
    """A match of a rule's source pattern in a training pair."""

    pair: int
    source: Match
    target: Match | None
    """The match of the target pattern that is aligned with it, if there is one."""


def occurrences(
    rule: Rule, corpus: AlignedCorpus, roots: Iterable[int] | None = None
) -> Iterator[Occurrence]:
    """Every match of the source pattern, or those at these nodes of the corpus."""
    matcher, source = Matcher(rule.source, rule.match, rule.when), corpus.source
    if matches := list(source.find_at(matcher, source.roots(matcher) if roots is None else roots)):
        aligned = target_finder(rule, corpus)
        for pair, match in matches:
            yield Occurrence(pair, match, aligned(pair, match))


def target_finder(rule: Rule, corpus: AlignedCorpus) -> Callable[[int, Match], Match | None]:
    """From a pair's number and a match of the source pattern, to the aligned target match.

    A target match is aligned with it when the rule's linked nodes are linked in the corpus, and
    the words that the rule deletes or inserts are linked to nothing.
    """
    links = counterparts(rule)
    source_places, target_places = rule.source.places(), rule.target.places()
    deleted = [p for p, at in enumerate(source_places) if at.node.is_literal and p not in links]
    inserted = [place for place in range(len(target_places)) if place not in links.values()]
    target_matcher = Matcher(rule.target, rule.match, rule.order)
    handle = next(iter(links), None)

    def aligned(pair: int, match: Match) -> Match | None:
        found, tree = corpus.links[pair], corpus.pairs[pair].target
        if any(match.nodes[place] in found for place in deleted):
            return None
        if any(match.nodes[place] not in found for place in links):
            return None
        if handle is None:
            rivals = target_matcher.within(tree)
        else:
            linked = tree.nodes[found[match.nodes[handle]]]
            root = ancestor(linked, target_matcher.depth(links[handle]))
            rivals = target_matcher.at(root) if root else []
        for rival in rivals:
            if (
                all(found[match.nodes[s]] == rival.nodes[t] for s, t in links.items())
                and not any(rival.nodes[place] in found.values() for place in inserted)
                and all(match.values.get(name) == value for name, value in rival.values.items())
            ):
                return rival
        return None

    return aligned


def count(
    rule: Rule, corpus: AlignedCorpus, found: list[Occurrence] | None = None, c2: int | None = None
) -> Counts:
    """Pass the rule's occurrences and its C2 where they are at hand."""
    found = list(occurrences(rule, corpus)) if found is None else found
    agreeing = [occurrence.pair for occurrence in found if occurrence.target]
    return Counts(
        c1=len({occurrence.pair for occurrence in found}),
        c2=len(corpus.target.trees_with(Matcher(rule.target, rule.match, rule.order)))
        if c2 is None
        else c2,
        c12=len(set(agreeing)),
        n=len(corpus),
        matches=len(found),
        agreeing=len(agreeing),
    )
