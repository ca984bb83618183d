"""The order of the target's words, as far as rules decide it: settled strongest first.

Each two words of one head are one decision. The realiser orders whatever is left open.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from treegraft.folded import FOLDED_RELATIONS
from treegraft.transfer.arrangement import TOP, Arrangement, Placement
from treegraft.transfer.decisions import Claim, Decision, Kind, Outcome
from treegraft.transfer.effects import NewWord, OrderTerm
from treegraft.transfer.folded_words import Fate, FoldedWord
from treegraft.transfer.rulebook import Application
from treegraft.trees import Node, Precedes
from treegraft_grammar.model import LEXEME
from treegraft_grammar.partial_order import PartialOrder


class Constituent(NamedTuple):
    """What is put in order: a head, a dependent with its phrase, or a folded word."""

    word: int
    """As the arrangement numbers them. Of a folded word, its host."""
    folded: str | None = None


class OrderClaim(NamedTuple):
    """A rule's claim that one constituent comes before another, and how it fared."""

    application: Application
    first: Constituent
    second: Constituent
    directly: bool
    outcome: Outcome = Outcome.LAPSED
    beaten_by: Application | None = None

    @property
    def pair(self) -> frozenset[Constituent]:
        return frozenset((self.first, self.second))

    def implies(self, other: OrderClaim) -> bool:
        same = (self.first, self.second) == (other.first, other.second)
        return same and self.directly >= other.directly


class WordOrder:
    """All the claims on order in one sentence."""

    def __init__(
        self,
        arrangement: Arrangement,
        placements: Iterable[Placement],
        applications: Iterable[Application],
        features: Callable[[int], Mapping[str, str]],
        folded_words: Iterable[FoldedWord] = (),
    ):
        """The applications come strongest first. `features` gives those of a source word."""
        self._arrangement, self._source_features = arrangement, features
        self.claims: list[OrderClaim] = []
        """The strongest first."""
        self.winners: dict[int, list[OrderClaim]] = {}
        """By the word whose constituents they order."""
        self._by_application: dict[Application, list[OrderClaim]] = {}
        self._orders: dict[int, PartialOrder[Constituent]] = {}
        self._holders: dict[frozenset[Constituent], list[OrderClaim]] = {}
        self._followed: dict[tuple[int, Constituent], OrderClaim] = {}
        self._preceded: dict[tuple[int, Constituent], OrderClaim] = {}
        """The winners that gave a constituent its direct neighbour, by its head and itself."""
        self._governors: dict[int, int] = {}
        self._labelled: dict[int, int] = {}
        self._listed: set[int] = set()
        """The words that an `ordered` rule lists."""
        self._unplanted: list[str] = []
        """The lexemes of new words that lost their place. They are numbered down from TOP."""
        ordering = [found for found in applications if found.effects.orders]
        for word, governor, label in placements if ordering else ():
            self._governors[word], self._labelled[label] = governor, word
        self._copied: dict[Constituent, str] = {}
        for each in folded_words if ordering else ():
            if each.fate is Fate.COPIED:
                self._copied[Constituent(arrangement.word_at(each.node), each.attribute)] = (
                    each.value
                )
        for application in ordering:
            for claim in self._stated(application):
                self._settle(claim)
        for claim in self.claims:
            self._by_application.setdefault(claim.application, []).append(claim)

    def _stated(self, application: Application) -> Iterator[OrderClaim]:
        for sequence in application.effects.sequences:
            siblings: dict[int, list[Constituent]] = {}
            for word in sequence:
                found = self._constituent(application, OrderTerm(word))
                if found.word in self._governors:
                    siblings.setdefault(self._governors[found.word], []).append(found)
            for group in siblings.values():
                self._listed.update(each.word for each in group)
                for first, second in pairwise(group):
                    yield OrderClaim(application, first, second, False)
        for one, other, directly in application.effects.order:
            first, second = (self._constituent(application, term) for term in (one, other))
            yield OrderClaim(application, first, second, directly)

    def _constituent(self, application: Application, term: OrderTerm) -> Constituent:
        arrangement = self._arrangement
        if isinstance(term.word, NewWord):
            word = arrangement.joint_of(application, term.word)
            if word is None:
                self._unplanted.append(application.resolve(term.word.lexeme))
                word = TOP - len(self._unplanted)
            return Constituent(word, term.folded)
        node = application.nodes[term.word]
        if term.is_head:
            # The dependents of a deleted word have gone to another.
            heir = arrangement.word_at(node)
            return Constituent(node if heir == TOP else heir, term.folded)
        # A word that took over another's arc takes its place in the order too.
        arc = node if term.word == application.effects.replaced else arrangement.size + node
        return Constituent(self._labelled.get(arc, node))

    def _head(self, claim: OrderClaim) -> int | None:
        """None unless both are in the target, as siblings or as a head and its dependent."""
        heads = []
        for word, folded in claim.first, claim.second:
            if word not in self._governors:
                return None
            if folded and not (folded in FOLDED_RELATIONS and self._folded(word, folded)):
                return None
            heads.append({word} if folded else {word, self._governors[word]})
        shared = heads[0] & heads[1]
        return None if claim.first == claim.second or not shared else shared.pop()

    def _folded(self, word: int, attribute: str) -> str | None:
        """What the target has there. A copy stands before what a rule gave, or in its place."""
        return self._copied.get(Constituent(word, attribute)) or self.features(word).get(attribute)

    def _settle(self, claim: OrderClaim) -> None:
        head = self._head(claim)
        if head is None:
            self.claims.append(claim)
            return
        held = self._holders.setdefault(claim.pair, [])
        if any(each.application is claim.application and each.implies(claim) for each in held):
            return
        order = self._orders.setdefault(head, PartialOrder())
        rival = next((c for c in held if c.first != claim.first or c.implies(claim)), None)
        if rival is None and claim.directly:
            rival = self._followed.get((head, claim.first)) or self._preceded.get(
                (head, claim.second)
            )
        if rival:
            claim = claim._replace(outcome=Outcome.OUTSCORED, beaten_by=rival.application)
        elif order.add(claim.first, claim.second, claim.directly):
            claim = claim._replace(outcome=Outcome.WON)
            held.append(claim)
            if claim.directly:
                self._followed[head, claim.first] = self._preceded[head, claim.second] = claim
            self.winners.setdefault(head, []).append(claim)
        else:
            is_cycle = order.precedes(claim.second, claim.first)
            outcome = Outcome.CYCLE if is_cycle else Outcome.OUTSCORED
            claim = claim._replace(outcome=outcome, beaten_by=self._obstacle(head, claim))
        self.claims.append(claim)

    def _obstacle(self, head: int, claim: OrderClaim) -> Application:
        """The winner that, with those stronger than itself, leaves no room for the claim."""
        order = PartialOrder[Constituent]()
        for winner in self.winners[head]:
            order.add(winner.first, winner.second, winner.directly)
            if not order.allows(claim.first, claim.second, claim.directly):
                break
        return winner.application

    def features(self, word: int) -> Mapping[str, str]:
        """The lexeme and the attributes that rules gave a word, old or new."""
        size = self._arrangement.size
        if word < TOP:
            return {LEXEME: self._unplanted[TOP - 1 - word]}
        if word < size:
            return self._source_features(word)
        application, new = self._arrangement.new_words[word - 2 * size]
        return {name: application.resolve(value) for name, value in new.features}

    def rearranged(self, placements: Sequence[Placement]) -> list[Placement]:
        """The siblings that are put in order trade places."""
        rows = list(placements)
        at = {placement.word: position for position, placement in enumerate(placements)}
        for head, claims in self.winners.items():
            named = {each for claim in claims for each in claim.pair if each.word != head}
            siblings = sorted(named, key=lambda each: at[each.word])
            for old, new in zip(siblings, self._orders[head].arranged(siblings), strict=True):
                rows[at[old.word]] = placements[at[new.word]]
        return rows

    def write_into(self, nodes: Sequence[Node], index: Mapping[int, int]) -> None:
        """Tell the realiser. `index` gives the node of each word."""
        for head, claims in self.winners.items():
            nodes[index[head]].order = tuple(
                Precedes(first.folded or index[first.word], then.folded or index[then.word], near)
                for _, first, then, near, _, _ in claims
            )
        for word in self._listed:
            nodes[index[word]].rank = index[word]

    def of(self, application: Application) -> list[OrderClaim]:
        return self._by_application.get(application, [])

    def deciders(self, word: int) -> list[Application]:
        """The matches that won a decision on the order of this word, or of one folded into it."""
        return [
            claim.application
            for claim in self.claims
            if claim.outcome is Outcome.WON and word in (claim.first.word, claim.second.word)
        ]

    def node_of(self, claim: OrderClaim) -> int:
        """The source node that a claim is filed under: a dependent rather than its head."""
        words = [claim.first.word, claim.second.word]
        if self._governors.get(words[1]) == words[0]:
            words.reverse()
        old = (word for word in words if 0 <= word < self._arrangement.size)
        return next(old, claim.application.anchor)

    def decisions(self, source: Sequence[Node]) -> list[Decision]:
        """One for each two constituents."""

        def name(constituent: Constituent) -> str:
            word, folded = constituent
            features = self.features(word)
            lexeme = features[LEXEME] if LEXEME in features else source[word].lexeme
            if folded:
                return self._folded(word, folded) or f"the {folded} of {lexeme}"
            return lexeme

        def claimed(claim: OrderClaim) -> Claim:
            value = f"{name(claim.first)} {'directly ' * claim.directly}before {name(claim.second)}"
            return Claim(claim.application, value, claim.outcome, claim.beaten_by)

        rivals: dict[frozenset[Constituent], list[OrderClaim]] = {}
        for claim in self.claims:
            rivals.setdefault(claim.pair, []).append(claim)
        return [
            Decision(
                Kind.ORDER,
                self.node_of(claims[0]),
                f"{name(claims[0].first)} and {name(claims[0].second)}",
                tuple(map(claimed, claims)),
            )
            for claims in rivals.values()
        ]
