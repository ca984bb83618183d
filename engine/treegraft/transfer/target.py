"""Building the target tree from a cover and the refining rules that match."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from treegraft.deepen import hangs_by_adposition
from treegraft.events import Event
from treegraft.folded import ADP
from treegraft.transfer.arrangement import TOP, Arrangement, Attempt, Placement, source_joints
from treegraft.transfer.decisions import (
    KEPT,
    Choice,
    Claim,
    Decision,
    Kind,
    Outcome,
    resolve,
    settings_of,
)
from treegraft.transfer.effects import RELATION, Part
from treegraft.transfer.folded_words import Fate, FoldedWord, copied_label, folded_words
from treegraft.transfer.order import WordOrder
from treegraft.transfer.rulebook import Application, precedence, untranslated
from treegraft.transfer.strength import is_hand_written
from treegraft.trees import GOVERNOR, ROOT, Node, Tree
from treegraft_grammar.model import AID, CLASS, LEXEME


@dataclass(frozen=True, slots=True)
class Unread(Event):
    """Attributes of a source word that no applied rule looked at, so they left no trace."""

    event = "unread"
    node: int
    attributes: dict[str, str]


class Target:
    """The target tree, and how each part of it was decided."""

    def __init__(
        self,
        source: Tree,
        cover: Iterable[Application],
        refining: Iterable[Application] = (),
        copies_unread: bool = False,
    ):
        self.source = source
        self.cover = list(cover)
        self._applications = sorted([*self.cover, *refining], key=precedence)
        self._has_hand_written = any(is_hand_written(a.strength) for a in self._applications[:1])
        self.arrangement = Arrangement(
            source_joints(source), (found for found in self._applications if found.effects.reshapes)
        )
        resolved, size = resolve(self._applications), len(source)
        self._choices = [resolved.get(node, {}) for node in range(size)]
        self._relations = {n: c[RELATION] for n, c in resolved.items() if RELATION in c}
        for node, choices in enumerate(self._choices):
            if choice := relation_choice(self.arrangement, self._relations, size + node):
                choices[RELATION] = choice
        self.placements = sorted(self.arrangement.placements(), key=self._position)
        """One for each node of the tree."""
        self.folded_words: list[FoldedWord] = []
        """Empty under rules that were not learned to read them."""
        if copies_unread:
            self.folded_words += folded_words(source, self.cover, self._reached(), self.arrangement)
        self.order = WordOrder(
            self.arrangement, self.placements, self._applications, self.decided, self.folded_words
        )
        self.placements = self.order.rearranged(self.placements)
        self.tree = self._tree()
        self._copy_unread()
        if copies_unread:
            self._copy_labels()

    def _reached(self) -> list[dict[str, Choice]]:
        """The choices, less those that lapsed with their word or with their arc."""
        shown, deleted = self._shown_arcs(), self.arrangement.deleted
        return [
            {}
            if node in deleted
            else {name: each for name, each in choices.items() if name != RELATION or node in shown}
            for node, choices in enumerate(self._choices)
        ]

    def _shown_arcs(self) -> set[int]:
        size = len(self.source)
        return {label - size for _, governor, label in self.placements if governor != TOP}

    def _copy_unread(self) -> None:
        """A folded word whose host is deleted goes to the word that takes the host's children."""
        readers = {word.reader for word in self.folded_words}
        for word in self.folded_words:
            if word.fate is Fate.COPIED:
                heir, name = self.arrangement.word_at(word.node), word.attribute
                placed = zip(self.placements, self.tree.nodes, strict=False)
                host = next((node for at, node in placed if at.word == heir), self.tree.root)
                # It replaces a guess, but never what may be another word's translation.
                giver = self._choices[word.node].get(name, (None, None))[0]
                is_guess = giver and giver not in readers and not giver.effects.deleted
                is_guess = is_guess and name not in host.by_hand
                is_first = host.origin == word.node and name not in dict(host.copied)
                kept = "" if is_guess and is_first else host.attributes.get(name, "")
                host.attributes[name] = f"{word.value} {kept}".strip()
                host.copied += tuple((name, each) for each in word.value.split())

    def _copy_labels(self) -> None:
        """An adposition that labels an arc stays there, so it needs only to be marked."""
        size = len(self.source)
        for (_, governor, label), node in zip(self.placements, self.tree.nodes, strict=False):
            # A new word's arc comes after those of the source.
            if governor == TOP or label >= 2 * size:
                continue
            if hangs_by_adposition(word := self.source.nodes[label - size]):
                choice = relation_choice(self.arrangement, self._relations, label)
                if copied := copied_label(word, choice, self._applications):
                    self.folded_words.append(copied)
                    node.copied += tuple((ADP, each) for each in word.relation.split())

    def decided(self, word: int) -> dict[str, str]:
        """The lexeme and the attributes that rules gave a source word. No copy is among them."""
        chosen = self._choices[word].items()
        return {
            name: value for name, (_, value) in chosen if value is not None and name != RELATION
        }

    def _settings(self) -> Iterator[tuple[Application, int, str, str | None]]:
        for application in self._applications:
            for setting in settings_of(application):
                yield application, *setting
        size = len(self.source)
        for joint, (application, relation) in self.arrangement.relations.items():
            if size <= joint < 2 * size:
                yield application, joint - size, RELATION, relation

    def _position(self, placement: Placement) -> tuple[int, int]:
        """Source order, with a new word beside the one that caused it."""
        word, size = placement.word, len(self.source)
        if word < size:
            return word, 1
        application = self.arrangement.new_words[word - 2 * size][0]
        return application.anchor, 0

    def _tree(self) -> Tree:
        nodes = [self._node(placement) for placement in self.placements]
        index = {placement.word: at for at, placement in enumerate(self.placements)}
        self.order.write_into(nodes, index)
        for word in self.arrangement.kept() & index.keys():
            nodes[index[word]].by_hand |= {GOVERNOR}
        governors = [index.get(placement.governor) for placement in self.placements]
        if not nodes:
            # Rules that delete each other's context must still leave a tree.
            root = self.source.root
            nodes, governors = [Node(root.lexeme, origin=root.index, untranslated=True)], [None]
        tree = Tree.join(nodes, governors)
        tree.sent_id = self.source.sent_id
        return tree

    def _node(self, placement: Placement) -> Node:
        word, size = placement.word, len(self.source)
        if word < size:
            features = self.decided(word)
            node = Node(self.source.nodes[word].lexeme, origin=word, source=self.source.nodes[word])
            if self._has_hand_written:
                node.by_hand = self._by_hand(word)
        else:
            application, new = self.arrangement.new_words[word - 2 * size]
            features = {name: application.resolve(value) for name, value in new.features}
            node = Node("")
            if is_hand_written(application.strength):
                node.by_hand = frozenset((*features, GOVERNOR))
        node.untranslated = LEXEME not in features
        node.lexeme = features.pop(LEXEME, node.lexeme)
        node.attributes = dict(sorted(features.items(), key=lambda f: (f[0] != CLASS, f[0])))
        node.relation = relation_of(self.source, self.arrangement, self._relations, placement)
        return node

    def _by_hand(self, word: int) -> frozenset[str]:
        deciders = [(name, choice[0]) for name, choice in self._choices[word].items()]
        holders = self.arrangement.holders
        deciders += [
            (RELATION, holders[j]) for j in (word, len(self.source) + word) if j in holders
        ]
        return frozenset(
            GOVERNOR if name == RELATION else name
            for name, application in deciders
            if is_hand_written(application.strength)
        )

    def decisions(self) -> list[Decision]:
        """Every decision with its winner and its losers, word by word."""
        claims: dict[tuple[int, Kind, str | None], list[Claim]] = {}
        shown = self._shown_arcs()
        for application, node, name, value in self._settings():
            winner = self._choices[node][name][0]
            if node not in shown if name == RELATION else node in self.arrangement.deleted:
                claim = Claim(application, value, Outcome.LAPSED)
            elif winner is application:
                claim = Claim(application, value, Outcome.WON)
            else:
                claim = Claim(application, value, Outcome.OUTSCORED, winner)
            kind = {LEXEME: Kind.LEXEME, RELATION: Kind.RELATION}.get(name, Kind.ATTRIBUTE)
            key = node, kind, name if kind is Kind.ATTRIBUTE else None
            claims.setdefault(key, []).append(claim)
        for attempt in self.arrangement.attempts:
            for key, value in self._reshaping(attempt):
                claim = Claim(attempt.application, value, attempt.outcome, attempt.beaten_by)
                claims.setdefault(key, []).append(claim)
        kinds = list(Kind)
        decisions = [
            Decision(kind, node, name, tuple(sorted(found, key=lambda c: precedence(c[0]))))
            for (node, kind, name), found in claims.items()
        ]
        decisions += self.order.decisions(self.source.nodes)
        return sorted(decisions, key=lambda each: (each.node, kinds.index(each.kind), each.name))

    def _reshaping(
        self, attempt: Attempt
    ) -> Iterator[tuple[tuple[int, Kind, str | None], str | None]]:
        application, graft = attempt.application, attempt.graft
        new = [application.resolve(word.lexeme) for word in graft.words]
        if graft.insertion:
            place, relation = graft.insertion
            key = application.nodes[place], Kind.INSERTION, application.resolve(relation)
            yield key, " ".join(new) or None
            return
        if graft.kept_under is not None:
            governor = self._name(application.nodes[graft.kept_under])
            word = application.nodes[graft.moved[0].place]
            yield (word, Kind.GOVERNOR, None), f"{KEPT} under {governor}"
        for joint, (part, place), _ in graft.attachments:
            if joint.part is not Part.NEW:
                name = new[place] if part is Part.NEW else self._name(application.nodes[place])
                value = f"in place of {name}" if part is Part.ARC else f"under {name}"
                yield (application.nodes[joint.place], Kind.GOVERNOR, None), value

    def _name(self, node: int) -> str:
        choice = self._choices[node].get(LEXEME)
        return (choice and choice[1]) or self.source.nodes[node].lexeme

    def makers(self, target_node: int) -> list[Application]:
        """The rules that made a node of the tree, the one that chose its lexeme first."""
        if not self.placements:
            return list(self.cover)
        word, _, label = self.placements[target_node]
        arrangement, size = self.arrangement, len(self.source)
        if word >= size:
            inserter = arrangement.new_words[word - 2 * size][0]
            return list(dict.fromkeys([inserter, *self.order.deciders(word)]))
        found = [application for application in self.cover if word in application.consumed]
        found += [choice[0] for name, choice in self._choices[word].items() if name != RELATION]
        if size <= label < 2 * size and RELATION in self._choices[label - size]:
            found.append(self._choices[label - size][RELATION][0])
        found += [arrangement.holders[j] for j in (word, size + word) if j in arrangement.holders]
        return list(dict.fromkeys([*found, *self.order.deciders(word)]))

    def used(self) -> set[Application]:
        """The cover, and the refining matches that won a decision."""
        claims = (claim for decision in self.decisions() for claim in decision.claims)
        return {*self.cover, *(c.application for c in claims if c.outcome is Outcome.WON)}

    def unread(self) -> list[Unread]:
        read = {(word.node, word.attribute) for word in self.folded_words}
        for application in self.used():
            if application.rule:
                patterns = application.rule.rule.source.walk()
                for node, pattern in zip(application.nodes, patterns, strict=True):
                    read.update((node, attribute.name) for attribute in pattern.attributes)
        found = []
        for word in self.source.nodes:
            left = {
                name: value
                for name, value in word.attributes.items()
                if (word.index, name) not in read and name != AID
            }
            if left:
                found.append(Unread(word.index, left))
        return found


def relation_choice(
    arrangement: Arrangement, renamed: Mapping[int, Choice], label: int
) -> Choice | None:
    """The stronger of the relation that came with a move and that of a plain renaming."""
    moved, plain = arrangement.relations.get(label), renamed.get(label - arrangement.size)
    if moved and plain:
        return moved if precedence(moved[0]) < precedence(plain[0]) else plain
    return moved or plain


def relation_of(
    source: Tree, arrangement: Arrangement, renamed: Mapping[int, Choice], placement: Placement
) -> str:
    if placement.governor == TOP:
        return ROOT
    choice = relation_choice(arrangement, renamed, placement.label)
    return (choice and choice[1]) or source.nodes[placement.label - arrangement.size].relation


def partial_target(source: Tree, cover: Iterable[Application]) -> Tree:
    """The target as far as some covering rules take it. The other words are left untranslated."""
    cover = list(cover)
    covered = {node for application in cover for node in application.consumed}
    copies = [untranslated(node) for node in range(len(source)) if node not in covered]
    return Target(source, cover + copies).tree
