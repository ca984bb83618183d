"""Choosing a short corpus example for each rule.

The choice rests on each match alone, so it stands when other pairs come and go.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from operator import itemgetter
from typing import Final, NamedTuple

import numpy as np

from treegraft.arrays import Numbers
from treegraft.corpus import AlignedCorpus
from treegraft.folded import ENDING
from treegraft.induce.candidates import Candidate
from treegraft.induce.contrastive.contents import Illustration
from treegraft.induce.counts import target_finder
from treegraft.transfer.bundles import Bundles, completed_target
from treegraft.transfer.matcher import Matcher
from treegraft.transfer.strength import strength
from treegraft.trees import Links, Pair, Tree
from treegraft_grammar.model import Pattern, Rule

_COMPARED: Final = 8
"""Of the matches that bear a rule out, so many are compared, and the clearest is kept."""
_LONGEST_GAP: Final = 2
"""Up to so many tokens between a rule's words are quoted too."""
_MOST_TOKENS: Final = 12
_MOST_CHARACTERS: Final = 80


class _Example(NamedTuple):
    """A match of both patterns: the node at each of their places."""

    pair: Pair
    links: Links
    source: Sequence[int]
    target: Sequence[int]


class Illustrator:
    """Finds examples for accepted rules, where no stronger one takes their decisions."""

    def __init__(self, corpus: AlignedCorpus, accepted: Mapping[int, Candidate], bundles: Bundles):
        self._corpus, self._accepted, self._bundles = corpus, accepted, bundles
        self._lengths = np.diff(corpus.source.offsets)
        self._winners: dict[Hashable, Numbers] = {}
        """For each thing decided, the rank of the strongest rule at each source word."""
        matching = [rank for rank, candidate in accepted.items() if len(candidate.rows)]
        self._usual = {
            (entry.source.pattern.head, entry.target.pattern.head)
            for entry in map(accepted.__getitem__, matching)
            if entry.effects.only_translates and entry.counts.c12 > 1
        }
        """Words and their translations. A link that one pair alone shows may be wrong."""
        for rank in sorted(matching, key=self._strength):
            sites, rows = accepted[rank].sites, accepted[rank].rows
            for place, decided in _decisions(accepted[rank]):
                if decided not in self._winners:
                    self._winners[decided] = np.zeros(len(corpus.source.nodes), dtype=np.int32)
                self._winners[decided][sites.nodes[place].take(rows)] = rank

    def _strength(self, rank: int) -> int:
        rule = self._accepted[rank]
        return strength(False, bool(rule.effects.consumed), rule.weight, rule.specificity, rank)

    def of(self, rank: int, rule: Rule) -> Illustration | None:
        """None if nothing in the corpus bears the rule out."""
        candidate = self._accepted[rank]
        if not candidate.counts.agreeing:
            return None
        sites, rows = candidate.sites, candidate.rows
        nodes = sites.nodes.take(rows, 1)
        lost = np.zeros(len(rows), dtype=np.int32)
        for place, decided in _decisions(candidate):
            lost += self._winners[decided].take(nodes[place]) != rank
        # Words that stand close make a short phrase, and a short pair is aligned best.
        order = np.lexsort((self._lengths.take(sites.trees.take(rows)), np.ptp(nodes, 0), lost))
        found = []
        for at, occurrence in islice(self._borne_out(rule, candidate, rows[order]), _COMPARED):
            found.append(((lost[order[at]], *self._faults(candidate, occurrence)), occurrence))
            if not any(found[-1][0]):
                break
        best = min(found, key=itemgetter(0), default=None)
        return self._quoted(rule, candidate, best[1]) if best else None

    def first(self, rank: int, rule: Rule) -> Illustration | None:
        """The first match that bears it out. This is quicker, for the many chopped rules."""
        candidate = self._accepted[rank]
        found = self._borne_out(rule, candidate, candidate.examples[:1])
        return next((self._quoted(rule, candidate, each) for _, each in found), None)

    def _borne_out(
        self, rule: Rule, candidate: Candidate, rows: Iterable[int]
    ) -> Iterator[tuple[int, _Example]]:
        """Each with its place among the rows."""
        corpus, sites = self._corpus, candidate.sites
        if any(value is None for _, _, value in candidate.effects.settings):
            rule = replace(rule, target=completed_target(rule, self._bundles))
        matcher, aligned = Matcher(rule.source, rule.match, rule.when), target_finder(rule, corpus)
        for at, row in enumerate(rows):
            number = int(sites.trees[row])
            nodes = tuple((sites.nodes[:, row] - sites.firsts[row]).tolist())
            pair = corpus.pairs[number]
            for match in matcher.at(pair.source.nodes[nodes[0]]):
                if match.nodes == nodes and (target := aligned(number, match)):
                    yield at, _Example(pair, corpus.links[number], nodes, target.nodes)
                    break

    def _faults(self, candidate: Candidate, example: _Example) -> tuple[int, ...]:
        """What makes an example unclear, the gravest first."""
        pair, links, source, target = example
        unusual = alike = 0
        for place, index in enumerate(source):
            if place not in candidate.effects.consumed:
                ours = pair.source.nodes[index].lexeme
                theirs = pair.target.nodes[links[index]].lexeme if index in links else None
                unusual += (ours, theirs) not in self._usual
                alike += ours == theirs
        words = {*target, *(links[index] for index in source if index in links)}
        gap = max(words) - min(words) + 1 - len(words)
        return unusual, alike == len(source), gap

    def _quoted(self, rule: Rule, candidate: Candidate, example: _Example) -> Illustration:
        """A word comes with the function words that the rule tests or decides."""
        pair, links, source, target = example
        ours, theirs = _named(rule.source, source), _named(rule.target, target)
        for place, name, _ in candidate.effects.settings:
            ours[source[place]].add(name)
        for index in filter(links.__contains__, source):
            theirs[links[index]] = ours[index] = ours[index] | theirs.get(links[index], set())
        return Illustration(_phrase(pair.source, ours), _phrase(pair.target, theirs), _cut(pair.id))


def _named(pattern: Pattern, nodes: Sequence[int]) -> dict[int, set[str]]:
    return {
        index: {ENDING, *(attribute.name for attribute in node.attributes)}
        for index, node in zip(nodes, pattern.walk(), strict=True)
    }


def _decisions(candidate: Candidate) -> Iterator[tuple[int, Hashable]]:
    """What a rule claims, each with the source place of the word."""
    for place, name, _ in candidate.effects.settings:
        yield place, name
    for graft in candidate.effects.grafts:
        if graft.insertion:
            yield graft.insertion[0], (graft.insertion[1],)
        yield from ((place, part) for part, place in graft.moved if part is not part.NEW)


def _phrase(tree: Tree, named: Mapping[int, Iterable[str]]) -> str:
    """The words of some nodes, and those folded into some of their attributes, in order."""
    if tree.sentence is None:
        tokens = [(node.form, True) for node in tree.nodes]
        wanted = sorted(named)
    else:
        positions: set[int] = set()
        for index, names in named.items():
            node = tree.nodes[index]
            folded = (word for name in names for word in node.folded.get(name, ()))
            positions.update(word.position for word in (node.word, *folded) if word)
        written = list(tree.sentence.written())
        tokens = [(token.form, token.space_after) for token, _ in written]
        wanted = [at for at, (_, words) in enumerate(written) if not positions.isdisjoint(words)]
    pieces = []
    for at, following in zip_longest(wanted[:_MOST_TOKENS], wanted[1:_MOST_TOKENS]):
        is_near = following is not None and following - at <= _LONGEST_GAP + 1
        for form, space_after in tokens[at : following if is_near else at + 1]:
            pieces.append(f"{form} " if space_after else form)
        if not is_near and at != wanted[-1]:
            pieces.append(" … ")
    return _cut("".join(pieces))


def _cut(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…"
