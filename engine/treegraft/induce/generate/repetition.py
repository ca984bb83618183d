"""Keeping a folded word from being translated twice.

Beside `time [det=what] ⇒ kaçta`, the entry `$X [det=what] ⇒ $X ( amod hangi )` says "what" again.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.folded import FUNCTION_WORDS
from treegraft.induce.candidates import Candidate
from treegraft.induce.generate.losses import Word
from treegraft.induce.generate.subtrees import without_child
from treegraft.transfer.bundles import Bundles
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import ABSENT, Attribute, Rule

_SELDOM: Final = 0.2
"""If more of a rule's matches have the entry's word, the rule does not say it in another way."""


class _Insertion(NamedTuple):
    """The dependent that an entry makes of a folded word."""

    relation: str
    lexeme: str


def without_repetition(
    covering: Sequence[Candidate],
    entries: Iterable[Candidate],
    corpus: AlignedCorpus,
    bundles: Bundles,
    negative: Container[Word],
) -> list[Candidate]:
    """One that asks for a folded word forbids what its entry inserts, if the corpus lacks that."""
    insertions, found = _insertions(entries, negative), []
    for candidate in covering:
        effects, places = candidate.effects, candidate.source.pattern.places()
        repeated = {
            (at, insertions[word].relation)
            for at in set(effects.consumed) - set(effects.deleted)
            for word in filter(insertions.__contains__, places[at].node.attributes)
            if _is_seldom_said(insertions[word].lexeme, candidate, corpus)
        }
        if forbidden := repeated - {graft.insertion for graft in effects.grafts}:
            rule = _forbidding(candidate, sorted(forbidden))
            candidate = Candidate.of(rule, corpus, candidate.constraint, bundles)
        found.append(candidate)
    return found


def _insertions(
    entries: Iterable[Candidate], negative: Container[Word]
) -> dict[Attribute, _Insertion]:
    """By folded word. A negative one is left out, as it had better be said twice than lost."""
    return {
        word: _Insertion(str(graft.insertion[1]), str(graft.words[0].lexeme))
        for entry in entries
        for graft in entry.effects.grafts
        if graft.insertion and graft.words and not entry.effects.consumed
        for word in entry.source.pattern.attributes
        if word.name in FUNCTION_WORDS and word.value is not ABSENT
        if (word.name, word.value) not in negative
    }


def _is_seldom_said(lexeme: str, candidate: Candidate, corpus: AlignedCorpus) -> bool:
    targets = [corpus.pairs[n].target for n in candidate.sites.trees.take(candidate.rows).tolist()]
    said = sum(any(node.lexeme == lexeme for node in tree.nodes) for tree in targets)
    return said <= _SELDOM * len(targets)


def _forbidding(candidate: Candidate, insertions: Sequence[tuple[int, str]]) -> Rule:
    """Each insertion is a source place and a relation."""
    rule = Rule(candidate.source.pattern, candidate.target.pattern, candidate.match)
    links, target = counterparts(rule), rule.target
    for at, relation in insertions:
        target = without_child(target, links[at], relation)
    return replace(rule, target=target)
