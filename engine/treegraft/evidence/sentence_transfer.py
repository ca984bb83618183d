"""The transfer of one sentence, kept so that rules can be added or removed without starting again.

Every claim is kept, the losers too, because a rule can be taken away. An edit gives a new object
that shares with the old one whatever the edit did not touch.

The errors are counted by `Reference`. The claims are ranked by transfer's `precedence`, and
`test_agreement.py` holds the winners to those of `Target` on random rules and edits.
"""

from bisect import insort
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, filterfalse
from operator import attrgetter
from typing import Final

from treegraft.collector import take_apart
from treegraft.evidence.claims import FeatureClaims, by_word, claimed, claims_of
from treegraft.evidence.class_changes import ClassTests
from treegraft.evidence.covers import Cover, DecodedCover, Decoder, cover_of
from treegraft.evidence.sentence_matches import ByRule, SentenceMatches, by_rule
from treegraft.evidence.surface import UNSETTLED, Surface, judged
from treegraft.induce.objective import Reference
from treegraft.methods.tree_kinds import losers_sway_search
from treegraft.transfer.arrangement import Arrangement, source_joints
from treegraft.transfer.decisions import Choice, Outcome
from treegraft.transfer.effects import RELATION
from treegraft.transfer.order import WordOrder
from treegraft.transfer.rulebook import Application, FiledRule, Rulebook, precedence
from treegraft.transfer.target import Target, relation_of
from treegraft.transfer.translation_class import (
    after_cover,
    translation_classes,
    with_translation_classes,
)
from treegraft.trees import Tree
from treegraft_grammar.model import LEXEME

_COVERS: Final = attrgetter("effects.consumed")


def _features(
    source: Tree, claims: Sequence[FeatureClaims], arrangement: Arrangement, node: int
) -> dict[str, str]:
    if node in arrangement.deleted:
        return {}
    features = {LEXEME: source.nodes[node].lexeme}
    for name, winner in claims[node].winners.items():
        if name != RELATION and (value := claimed(winner, node, name)) is not None:
            features[name] = value
    return features


def _words(application: Application) -> bool:
    return application.effects.orders or application.effects.gives_form


def _orders_folded_word(application: Application) -> bool:
    return any(first.folded or second.folded for first, second, _ in application.effects.order)


class SentenceTransfer:
    """A sentence's matches, cover, ranked claims and errors under a set of rules. Immutable.

    Without a reference, there are no errors. The rules that test `Tr.class` are matched again as
    the cover changes.
    """

    __slots__ = (
        "__weakref__",
        "_class_tests",
        "_classes",
        "_copies_unread",
        "_cover",
        "_deciding",
        "_errors_without",
        "_joints",
        "_order",
        "_reshaping",
        "_shape_errors",
        "_surface",
        "_word_errors",
        "_wording",
        "arrangement",
        "claims",
        "matches",
        "placements",
        "reference",
        "relations",
        "source",
    )

    def __init__(
        self,
        cover: Cover,
        matches: Iterable[Application],
        reference: Reference | None,
        class_tests: ClassTests,
        copies_unread: bool,
    ):
        """The matches are those of all rules, under this cover."""
        self.source, self._cover, self.matches = cover.source, cover, SentenceMatches.among(matches)
        self.reference, self._class_tests = reference, class_tests
        self._copies_unread, self._joints = copies_unread, source_joints(self.source)
        self._classes: list[str | None] | None = None
        self._errors_without: dict[FiledRule, tuple[int, int]] = {}
        self._deciding: Collection[FiledRule | None] | None = None
        self._order: WordOrder | None = None
        self._surface: Surface | None = None
        acting = sorted(self.cover, key=precedence)
        acting += [a for a in self.matches.all() if not a.effects.consumed]
        # The matches of one rule are in their order already, and this key is much the quicker.
        acting.sort(key=attrgetter("strength"), reverse=True)
        self.claims = claims_of(len(self.source), acting)
        self._reshaping: list[Application] = []
        self._wording: list[Application] = []
        """The matches that state an order or give a written form, the strongest first."""
        for application in acting:
            effects = application.effects
            if effects.grafts or effects.deleted:
                self._reshaping.append(application)
            if effects.gives_form or effects.order or effects.sequences:
                self._wording.append(application)
        self._arrange()
        self._label()
        self._word_errors = [self._errors_of(node) for node in range(len(self.source))]

    @classmethod
    def of(
        cls,
        source: Tree,
        rulebook: Rulebook,
        reference: Reference | None = None,
        decoder: Decoder | None = None,
        copies_unread: bool = False,
    ) -> SentenceTransfer:
        """Without a decoder, the cover is the best one."""
        found = rulebook.applications(source)
        cover = cover_of(source, found.covering, decoder)
        late = after_cover(source, rulebook, cover.chosen)
        matches = [each for each in chain(found.covering, found.refining, late) if each.rule]
        class_tests = ClassTests(rulebook.after_cover.rules if rulebook.after_cover else ())
        return cls(cover, matches, reference, class_tests, copies_unread)

    @property
    def cover(self) -> list[Application]:
        return self._cover.chosen

    @property
    def errors(self) -> int:
        """The filter's objective: wrong and missing features."""
        return self._shape_errors + sum(self._word_errors)

    @property
    def order(self) -> WordOrder:
        if self._order is not None:
            return self._order
        if self._copies_unread and any(map(_orders_folded_word, self._wording)):
            self._order = self._target().order  # Only the whole target knows what is copied.
        else:
            # A bound method would make a cycle, and keep every outdated transfer in memory.
            features = partial(_features, self.source, self.claims, self.arrangement)
            self._order = WordOrder(self.arrangement, self.placements, self._wording, features)
        return self._order

    @property
    def surface(self) -> Surface:
        if not self._wording or not self.reference:
            return UNSETTLED
        if self._surface is None:
            self._surface = judged(self.reference, self.arrangement, self.placements, self.order)
        return self._surface

    def errors_beside(self, other: SentenceTransfer) -> tuple[int, int]:
        """Its errors and the other's, with those of order and form where either settles any."""
        ours, theirs = self.surface, other.surface
        if ours is theirs is UNSETTLED:
            return self.errors, other.errors
        return self.errors + ours.errors(theirs), other.errors + theirs.errors(ours)

    @property
    def classes(self) -> list[str | None]:
        """The `Tr.class` of each source word."""
        if self._classes is None:
            self._classes = translation_classes(self.source, self.cover)
        return self._classes

    def matches_after_cover(self, rules: Rulebook | None) -> list[Application]:
        if not rules:
            return []
        described = with_translation_classes(self.source, self.classes)
        found = rules.applications(described).refining
        take_apart([described])
        return found

    def _arrange(self) -> None:
        self.arrangement = Arrangement(self._joints, self._reshaping)
        self.placements = self.arrangement.placements()

    def _label(self) -> None:
        self.relations = {
            node: (winner, claimed(winner, node, RELATION))
            for node, claims in enumerate(self.claims)
            if (winner := claims.winners.get(RELATION))
        }
        self._shape_errors = self._errors_in_shape(self.relations)

    def _errors_in_shape(self, relations: Mapping[int, Choice]) -> int:
        if self.reference is None:
            return 0
        labels = partial(relation_of, self.source, self.arrangement, relations)
        return self.reference.shape_errors(self.arrangement, self.placements, labels)

    def features(self, node: int) -> dict[str, str]:
        """The lexeme and attributes of a source word's translation. Empty if it is deleted."""
        return _features(self.source, self.claims, self.arrangement, node)

    def _errors_of(self, node: int) -> int:
        if self.reference is None:
            return 0
        by_hand = self.claims[node].by_hand()
        return self.reference.word_errors(node, self.features(node), by_hand, self.source)

    def reweighed(
        self,
        removed: Collection[FiledRule],
        added: Iterable[FiledRule] = (),
        class_tests: ClassTests | None = None,
    ) -> SentenceTransfer:
        """As `edited`, for any rules: those whose frequencies are shares are matched again."""
        sharing = [
            r for r in self.matches.rules() if r.rule.frequency is not None and r not in removed
        ]
        rulebook = Rulebook(chain(sharing, added))
        found = rulebook.applications(self.source)
        late = self.matches_after_cover(rulebook.after_cover)
        matches = by_rule(chain(found.covering, found.refining, late))
        return self.edited({**dict.fromkeys([*removed, *sharing], ()), **matches}, class_tests)

    def edited(self, changes: ByRule, class_tests: ClassTests | None = None) -> SentenceTransfer:
        """With these matches for these rules, in place of any that they had.

        If the edit changes which rules test `Tr.class`, give all that now do.
        """
        gone: list[Application] = []
        come: list[Application] = []
        for rule, applications in changes.items():
            gone += self.matches.of(rule)
            come += applications
        new = self._copy()
        if class_tests is not None:
            new._class_tests = class_tests
        if gone or come:
            new._exchange(changes, gone, come)
        if new.cover is not self.cover and new._class_tests.rules and new.classes != self.classes:
            new._match_after_cover(self.classes)
        # If one rule is all that is new, this is the sentence without it, and its effect is known.
        if come and not gone and len(changes) == 1:
            new._errors_without = dict.fromkeys(changes, self.errors_beside(new))
        return new

    def _copy(self) -> SentenceTransfer:
        """For an edit to work on. It forgets what it would be without each rule."""
        new = object.__new__(SentenceTransfer)  # Many times as quick as `copy`.
        new.source, new.reference, new._joints = self.source, self.reference, self._joints
        new._copies_unread, new._class_tests = self._copies_unread, self._class_tests
        new.matches, new._cover, new._classes = self.matches, self._cover, self._classes
        new.claims, new._reshaping, new._wording = self.claims, self._reshaping, self._wording
        new.arrangement, new.placements = self.arrangement, self.placements
        new.relations, new._order, new._surface = self.relations, self._order, self._surface
        new._shape_errors, new._word_errors = self._shape_errors, self._word_errors
        new._deciding, new._errors_without = self._deciding, {}
        return new

    # These work on a copy that nothing else has seen. They replace what it shares with others.

    def _match_after_cover(self, classes_before: Sequence[str | None]) -> None:
        described = with_translation_classes(self.source, self.classes)
        affected = self._class_tests.affected(self.matches, classes_before, described)
        come = Rulebook(affected, is_after_cover=True).applications(described).refining
        take_apart([described])
        gone = [application for rule in affected for application in self.matches.of(rule)]
        self._exchange({**dict.fromkeys(affected, ()), **by_rule(come)}, gone, come)

    def _exchange(
        self, changes: ByRule, leaving: list[Application], entering: list[Application]
    ) -> None:
        """The changes take the first of these matches away, and bring the second."""
        self.matches = self.matches.exchanged(changes)
        self._deciding = self._order = self._surface = None
        if any(map(_COVERS, leaving + entering)):
            leaving, entering = self._exchange_cover(leaving, entering)
        if self._wording or any(map(_words, entering)):
            wording = [found for found in self._wording if found not in leaving]
            self._wording = sorted([*wording, *filter(_words, entering)], key=precedence)
        changed, relabelled = self._exchange_claims(leaving, entering)
        deleted = self.arrangement.deleted
        rearranged = self._exchange_grafts(leaving, entering)
        if rearranged:
            changed.update(deleted.keys() ^ self.arrangement.deleted.keys())
        if rearranged or relabelled:
            self._label()
        if changed:
            self._word_errors = self._word_errors.copy()
            for node in changed:
                self._word_errors[node] = self._errors_of(node)

    def _exchange_cover(
        self, gone: list[Application], come: list[Application]
    ) -> tuple[list[Application], list[Application]]:
        """The matches that cease to act, and those that begin to."""
        before = self.cover
        self._cover = self._cover.exchanged([*filter(_COVERS, gone)], [*filter(_COVERS, come)])
        leaving, entering = [*filterfalse(_COVERS, gone)], [*filterfalse(_COVERS, come)]
        if self.cover != before:
            self._classes = None
            leaving += [application for application in before if application not in self.cover]
            entering += [application for application in self.cover if application not in before]
        return leaving, entering

    def _exchange_claims(
        self, leaving: list[Application], entering: list[Application]
    ) -> tuple[set[int], bool]:
        """The words on which a feature has a new winner, and whether a relation has one."""
        gone, come = by_word(leaving), by_word(entering)
        self.claims = claims = list(self.claims)
        changed, relabelled = set(), False
        for node in gone | come:
            before = claims[node].winners
            claims[node] = claims[node].exchanged(gone.get(node, ()), come.get(node, ()))
            if (after := claims[node].winners) is not before:
                changed.add(node)
                relabelled |= before.get(RELATION) is not after.get(RELATION)
        return changed, relabelled

    def _exchange_grafts(self, leaving: list[Application], entering: list[Application]) -> bool:
        """False if the tree is sure to have the same shape."""
        leaving = [application for application in leaving if application.effects.reshapes]
        entering = [application for application in entering if application.effects.reshapes]
        if not leaving and not entering:
            return False
        self._reshaping = [found for found in self._reshaping if found not in leaving]
        for application in entering:
            insort(self._reshaping, application, key=precedence)
        if not entering and not any(map(self._shapes, leaving)):
            return False
        old, placements = self.arrangement, self.placements
        self._arrange()
        new = self.arrangement
        before = old.deleted, old.new_words, old.relations, placements
        return before != (new.deleted, new.new_words, new.relations, self.placements)

    def _shapes(self, application: Application) -> bool:
        """An insertion that gave way to a move of the same word has lost, yet bars weaker ones."""
        arrangement = self.arrangement
        return (
            bool(application.effects.deleted)
            or application in arrangement.holders.values()
            or any(a[0] is application and a[2] is Outcome.WON for a in arrangement.attempts)
        )

    def rivals(self, chosen: Application) -> Sequence[Application]:
        """The matches that consume the same words as one of the cover."""
        return self._cover.rivals(chosen)

    def is_in_cover(self, application: Application) -> bool:
        """A decoder may take a match in part, and leave some of its words to other rules."""
        rule, nodes = application.rule, application.nodes
        return any(each.rule is rule and each.nodes == nodes for each in self.cover)

    @property
    def deciding(self) -> Collection[FiledRule | None]:
        """The rules that win something here. To take any other away changes nothing."""
        if self._deciding is None:
            winners = [winner for word in self.claims for winner in word.winners.values()]
            winners += self.cover
            winners += self.arrangement.holders.values()
            winners += [
                a for a, _, outcome, _ in self.arrangement.attempts if outcome is Outcome.WON
            ]
            if self._wording:
                winners += [c.application for c in self.order.claims if c.outcome is Outcome.WON]
            if isinstance(self._cover, DecodedCover) and losers_sway_search(self.source):
                winners += self._cover.covering
            # A set of so few would take several times the memory.
            self._deciding = tuple({application.rule for application in winners})
        return self._deciding

    def is_decided_by(self, rule: FiledRule) -> bool:
        """Whether it wins something here, or takes a share of the frequency."""
        if rule.rule.frequency is not None:
            return bool(self.matches.of(rule))
        if self._deciding is not None or self._wording or not rule.effects.only_sets:
            return rule in self.deciding
        # Most rules only set features, and `deciding` is slow for the sake of one.
        return any(
            self.claims[application.nodes[place]].winners[name] is application
            for application in self.matches.of(rule)
            for place, name, _ in application.effects.settings
        )

    def errors_without_and_with(self, rule: FiledRule) -> tuple[int, int]:
        if rule not in self._errors_without:
            if not self.is_decided_by(rule):
                return (errors := self.errors), errors
            if rule.rule.frequency is not None:
                found = self.reweighed([rule]).errors_beside(self)
            elif rule.effects.only_sets and not self._wording:
                found = self._errors_without_claims(rule), self.errors
            else:
                found = self.edited({rule: ()}).errors_beside(self)
            self._errors_without[rule] = found
        return self._errors_without[rule]

    def _errors_without_claims(self, rule: FiledRule) -> int:
        """Most rules only set features. Without one, each of those goes to the next claim."""
        words: dict[int, dict[str, str]] = {}
        relations, leaving = self.relations, self.matches.of(rule)
        for node in by_word(leaving):
            claims = self.claims[node]
            for name, heir in claims.heirs(leaving).items():
                value = claimed(heir, node, name) if heir else None
                is_same = value == claimed(claims.winners[name], node, name)
                if is_same and name != RELATION and not rule.hand_written:
                    continue
                if name == RELATION:
                    relations = {at: choice for at, choice in relations.items() if at != node}
                    relations |= {node: (heir, value)} if heir else {}
                elif node not in self.arrangement.deleted:
                    features = words[node] = words.get(node) or self.features(node)
                    features.pop(name, None)
                    if value is not None or name == LEXEME:
                        features[name] = self.source.nodes[node].lexeme if value is None else value
        errors = self.errors
        if self.reference:
            for node, features in words.items():
                by_hand = self.claims[node].by_hand(leaving)
                without = self.reference.word_errors(node, features, by_hand, self.source)
                errors += without - self._word_errors[node]
            if relations is not self.relations:
                errors += self._errors_in_shape(relations) - self._shape_errors
        return errors

    def tree_key(self) -> Hashable:
        """Equal for two transfers of a sentence whose target trees and orders are the same."""
        arrangement, size = self.arrangement, len(self.source)
        words: dict[int, Hashable] = {}
        for word, _, _ in self.placements:
            if word < size:
                translated = LEXEME in self.claims[word].winners
                words[word] = word, translated, frozenset(self.features(word).items())
            else:
                application, new = arrangement.new_words[word - 2 * size]
                words[word] = frozenset((n, application.resolve(v)) for n, v in new.features)
        if self._copies_unread:
            target = self._target()
            for (word, _, _), node in zip(target.placements, target.tree.nodes, strict=False):
                if node.copied:
                    features = frozenset(node.attributes.items())
                    words[word] = node.origin, node.lexeme, node.untranslated, features, node.copied
        arcs = [
            (
                words[p.word],
                words.get(p.governor),
                relation_of(self.source, arrangement, self.relations, p),
            )
            for p in self.placements
        ]
        order = [
            (words[first.word], first.folded, words[second.word], second.folded, directly)
            for claims in self.order.winners.values()
            for _, first, second, directly, _, _ in claims
        ]
        return frozenset((arc, arcs.count(arc)) for arc in arcs), frozenset(order)

    def _target(self) -> Target:
        found = self.matches.all()
        refining = (application for application in found if not application.effects.consumed)
        return Target(self.source, self.cover, refining, self._copies_unread)

    def tree(self) -> Tree:
        return self._target().tree
