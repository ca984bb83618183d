"""What the filter lowers: the wrong and the missing features of a transferred tree.

A node's features are its lexeme, its attributes, its relation and its governor. Nodes are compared
through the fixed training alignment, so that a rule changes the count only where it acts.

The paper counts every error alike. Then a preposition is left out wherever the best guess is right
less than half the time, and the output comes out a tenth too short. Here a guess costs no more
than a gap, and a feature too many costs a little less.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache
from typing import Final

from treegraft.folded import ADP, AGREEMENT, FOR_THE_REALISER, FUNCTION_WORDS, is_personal_pronoun
from treegraft.realise.agreement import AGREEING, CONCORD
from treegraft.transfer.arrangement import TOP, Arrangement, Placement
from treegraft.transfer.target import Target
from treegraft.trees import Links, Node, Tree
from treegraft_grammar.model import CLASS, LEXEME

MISSING: Final = 3
"""The cost of a feature of the reference that the output lacks, or has with another value."""
EXTRA: Final = 2
"""The cost of a feature that the reference does not have."""
INSERTED: Final = 1
"""The same, in a word that a rule inserted, which a translator may as well say as leave out.

At the full price few such words are learned, and the output is short. A pronoun does cost that,
since one too many is mostly a second subject.
"""
UNMATCHED: Final = -2
_ARC: Final = 2
"""The features of an arc: the relation and the governor."""


_PREDICATES: Final = ("VERB", "AUX", "ADJ")
_WITH_PERSON: Final = ("VERB", "AUX", "PRON", "DET", None)
_GENDER: Final = "Gender"
_POSSESSOR: Final = ("Person[psor]", "Number[psor]", "Gender[psor]")
_NOUNS: Final = ("NOUN", "PROPN")

_MISSING: Final = dict.fromkeys(FUNCTION_WORDS, 6)
_EXTRA: Final = dict.fromkeys(FUNCTION_WORDS, 3) | dict.fromkeys(FOR_THE_REALISER, 0)
"""A function word is seen in the text, so it costs more than a label or a feature."""
CALQUE: Final = 1
"""More for an adposition too many where the source word has one.

Such output is mostly too long. Where the source has cases instead, it is mostly too short.
"""


def missing_cost(name: str) -> int:
    return _MISSING.get(name, MISSING)


def extra_cost(name: str) -> int:
    return _EXTRA.get(name, EXTRA)


def left_to_realiser(node: Node) -> tuple[str, ...]:
    """The features of a reference's word that are no errors, whatever the rules make them.

    The realiser finds them by agreement, or they say nothing of such a word. Rules that guess
    them would be accidents: "*political* is in the genitive".

    Gender is one of them: a word has its own, or that of a noun. So is a possessor in the third
    person, which a noun shows for the sake of its modifier: "akşam uçuşu", "evening flight".
    """
    names = _by_agreement(node)
    if _GENDER not in names and not is_personal_pronoun(node):
        names += (_GENDER,)
    return names + _POSSESSOR if node.attributes.get(_POSSESSOR[0]) == "3" else names


def _by_agreement(node: Node) -> tuple[str, ...]:
    word_class = node.word_class
    if node.relation.startswith(("amod", "det")):
        return CONCORD
    if word_class in _PREDICATES and any(child.is_subject for child in node.children):
        return AGREEING
    if word_class in _WITH_PERSON:
        return ()
    return ("Person",) if word_class in _NOUNS or "Number" in node.attributes else AGREEMENT


def _all_missing(features: Mapping[str, str]) -> int:
    return sum([_MISSING.get(name, MISSING) for name in features])


def _features(node: Node) -> dict[str, str]:
    return _shared(node.lexeme, *node.attributes.items())


@lru_cache(maxsize=1 << 16)
def _shared(lexeme: str, *attributes: tuple[str, str]) -> dict[str, str]:
    """Most words of a large corpus are like many others."""
    return {LEXEME: lexeme, **dict(attributes)}


def _differing(ours: Mapping[str, str], theirs: Mapping[str, str], free: Sequence[str] = ()) -> int:
    errors = _all_missing(theirs) - sum([missing_cost(name) for name in free if name in theirs])
    for name, value in ours.items():
        if name in free:
            continue
        wanted = theirs.get(name)
        if wanted is None:
            errors += extra_cost(name)
        elif wanted == value:
            errors -= missing_cost(name)
    return errors


def _needless(arrangement: Arrangement, joint: int) -> int:
    """The errors of a new word that the reference lacks."""
    features = arrangement.new_words[joint - 2 * arrangement.size][1].features
    price = EXTRA if (CLASS, "PRON") in features else INSERTED
    return price * (_ARC + len(features))


class Reference:
    """The target tree of a training pair, as seen from the source."""

    __slots__ = ("_for_filter", "_missing", "_partners", "_unlinked", "governors", "links", "tree")

    def __init__(self, tree: Tree, links: Links, *, for_filter: bool = False):
        """The filter counts nothing that is `left_to_realiser`: no candidate could mend it."""
        self._for_filter = for_filter
        self.tree = tree
        self.links = links
        self._partners = {TOP: TOP, **links}
        self.governors = [node.governor.index if node.governor else TOP for node in tree.nodes]
        linked = set(links.values())
        self._unlinked = [node for node in tree.nodes if node.index not in linked]
        unlinked = sum(_all_missing(_features(node)) for node in self._unlinked)
        self._missing = MISSING * _ARC * len(tree) + unlinked

    def word_errors(
        self,
        node: int,
        features: Mapping[str, str],
        by_hand: Collection[str] = (),
        source: Tree | None = None,
    ) -> int:
        """The errors in the lexeme and attributes of a source node's translation, if it has any.

        The realiser obeys the features that were decided `by_hand`, so a wrong one always counts.
        Without the `source`, no adposition is taken for a calque.
        """
        partner = self.links.get(node)
        is_calque = ADP in features and source is not None and ADP in source.nodes[node].attributes
        calque = CALQUE * is_calque
        if partner is None:
            return sum(map(extra_cost, features)) + calque
        word = self.tree.nodes[partner]
        wanted, free = _features(word), left_to_realiser(word)
        if by_hand and not self._for_filter:
            imposed = {name for name in by_hand if name in features}
            free = tuple([name for name in free if name not in imposed])
        return _differing(features, wanted, free) + calque * (ADP not in wanted)

    def partners(self, arrangement: Arrangement, placements: list[Placement]) -> Mapping[int, int]:
        """The reference's node for each word. A new word takes an unlinked one: that with its
        lexeme, under its governor if possible; else that with its governor and relation."""
        if not arrangement.new_words:
            return self._partners
        partners, free = dict(self._partners), list(self._unlinked)
        first = 2 * arrangement.size
        for word, governor, _ in placements:
            if word < first:
                continue
            application, new = arrangement.new_words[word - first]
            lexeme = application.resolve(new.lexeme)
            relation = arrangement.relations.get(word, (None, None))[1]
            above = partners.get(governor, UNMATCHED)
            best, best_fit = None, 0
            for node in free:
                placed = self.governors[node.index] == above
                fit = 2 + placed if node.lexeme == lexeme else placed and node.relation == relation
                if fit > best_fit:
                    best, best_fit = node, fit
            if best is not None:
                free.remove(best)
                partners[word] = best.index
        return partners

    def shape_errors(
        self,
        arrangement: Arrangement,
        placements: list[Placement],
        relation_of: Callable[[Placement], str],
    ) -> int:
        """All other errors: in arcs, in new words, and for the words that nothing stands for."""
        partners = self.partners(arrangement, placements)
        right = sum(
            self.tree.nodes[partners[placement.word]].relation == relation_of(placement)
            for placement in placements
            if placement.word in partners
        )
        return self.unlabelled_errors(arrangement, placements, partners) - MISSING * right

    def unlabelled_errors(
        self, arrangement: Arrangement, placements: list[Placement], partners: Mapping[int, int]
    ) -> int:
        """The `shape_errors` if every relation were wrong."""
        errors, governors, first = self._missing, self.governors, 2 * arrangement.size
        for word, governor, _ in placements:
            partner = partners.get(word)
            if partner is None:
                errors += EXTRA * _ARC if word < first else _needless(arrangement, word)
                continue
            if governors[partner] == partners.get(governor, UNMATCHED):
                errors -= MISSING
            if word >= first:
                application, new = arrangement.new_words[word - first]
                features = {name: application.resolve(value) for name, value in new.features}
                wanted = _features(self.tree.nodes[partner])
                errors += _differing(features, wanted) - _all_missing(wanted)
        return errors

    def errors(self, target: Target) -> int:
        """The whole count for a finished translation, less the folded words that it copied."""
        words = {
            node.origin: {LEXEME: node.lexeme} | target.decided(node.origin)
            for node in target.tree.nodes
            if node.origin is not None
        }
        relations = {
            p: n.relation for p, n in zip(target.placements, target.tree.nodes, strict=False)
        }
        if not target.placements:
            words = {}
        by_hand = {node.origin: node.by_hand for node in target.tree.nodes}
        return self.shape_errors(
            target.arrangement, target.arrangement.placements(), relations.__getitem__
        ) + sum(
            self.word_errors(node, words.get(node, {}), by_hand.get(node, ()), target.source)
            for node in range(len(target.source))
        )
