"""Keeping a folded word from being translated twice.

Beside `time [det=what] ⇒ kaçta`, the entry `$X [det=what] ⇒ $X ( amod hangi )` says "what" again.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Final

from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Candidate
from treegraft.transfer.bundles import Bundles
from treegraft.transfer.effects import Graft
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import ABSENT, Arc, Pattern, Rule

_SELDOM: Final = 0.2
"""If more of a rule's matches have the entry's word, the rule does not say it in another way."""


def without_repetition(
    covering: Sequence[Candidate],
    entries: Iterable[Candidate],
    corpus: AlignedCorpus,
    bundles: Bundles,
) -> list[Candidate]:
    """One that asks for a folded word forbids what its entry inserts, if the corpus lacks that."""
    inserted = {
        word: graft
        for entry in entries
        for graft in entry.effects.grafts
        if graft.insertion and graft.words and not entry.effects.consumed
        for word in entry.source.pattern.attributes
    }
    found = []
    for candidate in covering:
        effects, places = candidate.effects, candidate.source.pattern.places()
        repeated = [
            (at, str(graft.insertion[1]))
            for at in effects.consumed
            for word in places[at].node.attributes
            if at not in effects.deleted
            and (graft := inserted.get(word))
            and graft.insertion
            and _is_seldom_said(graft, candidate, corpus)
        ]
        if forbidden := set(repeated) - {graft.insertion for graft in effects.grafts}:
            rule = _forbidding(candidate, sorted(forbidden))
            candidate = Candidate.of(rule, corpus, candidate.constraint, bundles)
        found.append(candidate)
    return found


def _is_seldom_said(insertion: Graft, candidate: Candidate, corpus: AlignedCorpus) -> bool:
    lexeme = insertion.words[0].lexeme
    targets = [corpus.pairs[n].target for n in candidate.sites.trees.take(candidate.rows).tolist()]
    said = sum(any(node.lexeme == lexeme for node in tree.nodes) for tree in targets)
    return said <= _SELDOM * len(targets)


def _forbidding(candidate: Candidate, insertions: Sequence[tuple[int, str]]) -> Rule:
    """Each insertion is a source place and a relation."""
    rule = Rule(candidate.source.pattern, candidate.target.pattern, candidate.match)
    links, places = counterparts(rule), iter(range(len(rule.target.places())))

    def forbidding(node: Pattern) -> Pattern:
        place = next(places)
        arcs = [a if a.child is ABSENT else Arc(a.relation, forbidding(a.child)) for a in node.arcs]
        arcs += [Arc(relation, ABSENT) for at, relation in insertions if links[at] == place]
        return replace(node, arcs=tuple(arcs))

    return replace(rule, target=forbidding(rule.target))
