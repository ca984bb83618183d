"""The shape of one training sentence's translation: its words and their governors.

Rules that delete, insert or move words, or translate several at once, must be applied sentence by
sentence. This module does that, counts the errors in the shape, and lists the cells of the feature
table that follow from it. No other rule bears on a shape, so its results can be remembered.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Final, NamedTuple

from treegraft.induce.filter.feature_table import UNHELD, FeatureTable, Layer
from treegraft.induce.filter.promotions import disturbed, promotions
from treegraft.induce.objective import MISSING, UNMATCHED, Reference
from treegraft.transfer.arrangement import TOP, Arrangement, Attempt, source_joints
from treegraft.transfer.decisions import Choice, Outcome, resolve
from treegraft.transfer.derivations import Option, best_cover, cost_of, open_arcs, rank_of
from treegraft.transfer.effects import COPY, RELATION, Effects, Value
from treegraft.transfer.rulebook import Application, Fallback, precedence
from treegraft.transfer.target import relation_of
from treegraft.trees import Links, Pair
from treegraft_grammar.model import CLASS, Variable

type Cells = dict[int, int]
"""By `cell`, what a shape puts on the table. A cell that it leaves out holds zero."""

NODE_BITS: Final = 32
LAYER_BITS: Final = 4


def cell(layer: Layer, name: int, node: int) -> int:
    """One number for a layer, the code of a feature's name, and a node."""
    return (name << LAYER_BITS | layer) << NODE_BITS | node


class _Claim(NamedTuple):
    """A rule's setting, and the two cells that it fills if its word is the first."""

    place: int
    value: Value | None
    code: int | None
    """None where it depends on the match."""
    claimant: int
    claimed: int


class CellNumbers:
    """The cells that rules fill, worked out once for all the shapes of a table."""

    def __init__(self, table: FeatureTable):
        self.table = table
        self.translators = table.cells(Layer.TRANSLATOR)
        self.taken, self.deleted = cell(Layer.TAKEN, 0, 0), cell(Layer.DELETED, 0, 0)
        self.wanted, self.mover, self.moved, self.renamer = (
            cell(layer, table.code(RELATION), 0)
            for layer in (Layer.WANTED, Layer.MOVER, Layer.MOVED, Layer.CLAIMANT)
        )
        self._claims: dict[Effects, list[_Claim]] = {}

    def claims(self, effects: Effects) -> list[_Claim]:
        if effects not in self._claims:
            self._claims[effects] = [self._claim(*setting) for setting in effects.settings]
        return self._claims[effects]

    def _claim(self, place: int, name: str, value: Value | None) -> _Claim:
        code = self.table.code
        cells = cell(Layer.CLAIMANT, code(name), 0), cell(Layer.CLAIMED, code(name), 0)
        if isinstance(value, Variable) or (name == RELATION and not value):
            return _Claim(place, value, None, *cells)
        return _Claim(place, value, code(value), *cells)


class _Arranged:
    """The sentence under one cover and one set of refining matches."""

    __slots__ = ("arrangement", "cells", "disturbed", "errors", "partners", "renamers")

    def __init__(self, arrangement: Arrangement, partners: Mapping[int, int], errors: int):
        self.arrangement, self.partners, self.errors = arrangement, partners, errors
        self.cells: Cells = {}
        self.renamers: dict[int, Application] = {}
        """By word, the match that claims its relation."""
        self.disturbed: set[int] | None = None


class Revision(NamedTuple):
    """What one more rule would do to a shape."""

    gain: int
    """In the errors that the shape counts. The table adds its own."""
    cells: Cells
    shape: _Arranged | None = None
    """The new one, if it had to be worked out."""


_NONE: Final = Revision(0, {})


class TargetShape:
    """One pair's translation, under the rules that the feature table cannot apply."""

    __slots__ = (
        *("_numbers", "_cover", "_first", "_joints", "_links", "_options", "_pair"),
        *("_in_phrases", "_reference", "_refining", "_shape"),
    )

    def __init__(self, pair: Pair, links: Links, numbers: CellNumbers, first: int):
        """`first` is the table's number of the first source node."""
        self._pair, self._links, self._numbers = pair, links, numbers
        self._first = first
        self._joints: list[int] = []
        self._options: list[Option] = []
        self._in_phrases: frozenset[int] = frozenset()
        """The words that some option consumes together with others."""
        self._refining: list[Application] = []
        self._reference: Reference | None = None
        # None stands for what must be worked out again.
        self._cover: list[Application] | None = []
        self._shape: _Arranged | None = None

    @property
    def was_translated(self) -> bool:
        return self._reference is not None

    def add(self, applications: Sequence[Application], revision: Revision | None = None) -> None:
        """Take in matches, with their revision if it is at hand."""
        for application in applications:
            if application.effects.consumed:
                self._options.append(self._option(application))
                self._cover = None
                if len(application.effects.consumed) > 1:
                    self._in_phrases = self._in_phrases.union(application.consumed)
            else:
                self._refining.append(application)
        if revision is not _NONE:
            self._shape = revision.shape if revision else None

    def remove(self, strength: int, revision: Revision | None) -> None:
        """Give up the matches of the rule that has this strength."""
        self._options = [each for each in self._options if each.application.strength != strength]
        self._refining = [each for each in self._refining if each.strength != strength]
        self._cover, self._shape = None, revision.shape if revision else None

    def without(self, strength: int) -> Revision:
        """Without the matches of the rule that has this strength."""
        refining = [each for each in self._refining if each.strength != strength]
        if len(refining) == len(self._refining):
            if all(each.strength != strength for each in self._covering()):
                return _NONE
            options = [each for each in self._options if each.application.strength != strength]
            return self._covered_by(self._best_cover(options, {}))
        now = self._now()
        own = (each for each in now.arrangement.attempts if each.application.strength == strength)
        if all(map(_changed_nothing, own)):
            return _NONE
        return _step(now, self._shaped(self._covering() + refining))

    def retranslate(self, revision: Revision | None) -> None:
        """After a new plain translation for a word that the cover has taken."""
        self._cover = None
        self.add((), revision)

    def baseline(self) -> Revision:
        """The step from no sentence at all."""
        shape = self._now()
        return Revision(-shape.errors, shape.cells, shape)

    def revised(self, applications: Sequence[Application]) -> Revision:
        """With the matches of one more rule."""
        effects = applications[0].effects
        if len(effects.consumed) == 1 and self._in_phrases.isdisjoint(
            [application.anchor for application in applications]
        ):
            return self._covered_by(self._word_by_word(self._covering(), applications, {}))
        if effects.consumed:
            added = [self._option(application) for application in applications]
            return self._covered_by(self._best_cover(self._options + added, {}))
        now = self._now()
        if not effects.settings and len(effects.grafts) == 1:
            graft, arrangement = effects.grafts[0], now.arrangement
            applications = [each for each in applications if not arrangement.bars(each, graft)]
            if not applications:
                return _NONE
            if revision := self._promoted(now, applications):
                return revision
        return _step(now, self._shaped([*self._covering(), *self._refining, *applications]))

    def retranslated(self, strengths: Mapping[int, int]) -> Revision:
        """With plain translations of these strengths for some words."""
        return self._covered_by(self._best_cover(self._options, strengths))

    def classes(self) -> Iterator[tuple[int, int, str | None]]:
        """The word, strength and value of each class that the cover gives, plain ones aside."""
        for node, choices in resolve(self._covering()).items() if self._options else ():
            if choice := choices.get(CLASS):
                yield node, choice[0].strength, choice[1]

    def doing_the_work_of(self, application: Application) -> Iterator[Application]:
        """The matches in force that delete, insert or move what this one does."""
        shape = self._shape
        arrangement = shape.arrangement if shape else self._arranged(_ranked(self._in_force()))
        for place in application.effects.deleted:
            if application.nodes[place] in arrangement.deleted:
                yield arrangement.deleted[application.nodes[place]]
        if application.effects.grafts:
            wanted = {step for g in application.effects.grafts for step in application.steps(g)}
            for other, graft, outcome, _ in arrangement.attempts:
                if outcome is Outcome.WON and wanted.intersection(other.steps(graft)):
                    yield other

    # The cover, less its plain translations

    def _option(self, application: Application) -> Option:
        words = len(application.effects.consumed)
        cost = _cost(application.strength, application.fallback, words)
        return Option(cost, open_arcs(self._pair.source, application), application)

    def _covering(self) -> list[Application]:
        if self._cover is None:
            self._cover = self._best_cover(self._options, {})
        return self._cover

    def _best_cover(self, options: list[Option], given: Mapping[int, int]) -> list[Application]:
        """Only the words that a match consumes together with others need a search."""
        in_phrases: set[int] = set()
        for _, _, application in options:
            if len(application.effects.consumed) > 1:
                in_phrases.update(application.consumed)
        lone = [each for _, _, each in options if each.anchor not in in_phrases]
        cover = self._word_by_word([], lone, given)
        if in_phrases:
            source, translators = self._pair.source, self._numbers.translators
            rivals = [each for each in options if each.application.anchor in in_phrases]
            for node in in_phrases:
                strength = given.get(node, translators.item(self._first + node))
                children = [child.index for child in source.nodes[node].children]
                rivals.append(_plain_option(node, strength, *children))
            cover += [each for each in best_cover(source, rivals) if each.effects is not COPY]
        return cover

    def _word_by_word(
        self, cover: list[Application], rivals: Sequence[Application], given: Mapping[int, int]
    ) -> list[Application]:
        """The cover with these matches of one word each, where no longer match competes."""
        translators, first = self._numbers.translators, self._first
        best = {application.anchor: application for application in cover}
        for rival in rivals:
            node = rival.anchor
            if node in best:
                held = standing(best[node])
            else:
                held = _plain_standing(given.get(node, translators.item(first + node)))
            if standing(rival) < held:
                best[node] = rival
        return list(best.values())

    def _covered_by(self, cover: list[Application]) -> Revision:
        if set(cover) == set(self._covering()):
            return _NONE
        return _step(self._now(), self._shaped(cover + self._refining))

    # The shape

    def _in_force(self) -> list[Application]:
        return self._covering() + self._refining

    def _now(self) -> _Arranged:
        if self._shape is None:
            self._shape = self._shaped(self._in_force())
        return self._shape

    def _arranged(self, ranked: list[Application]) -> Arrangement:
        self._joints = self._joints or source_joints(self._pair.source)
        return Arrangement(self._joints, ranked)

    def _shaped(self, applications: list[Application]) -> _Arranged:
        if self._reference is None:
            self._reference = Reference(self._pair.target, self._links)
        reference, ranked = self._reference, _ranked(applications)
        arrangement = self._arranged(ranked)
        placements = arrangement.placements()
        partners = reference.partners(arrangement, placements)
        errors = reference.unlabelled_errors(arrangement, placements, partners)
        shape = _Arranged(arrangement, partners, errors)
        self._claim(shape, ranked)
        size, cells, codes = arrangement.size, shape.cells, self._numbers.table.codes
        wanted, right, targets = self._numbers.wanted - size, 0, reference.tree.nodes
        for placement in placements:
            word, governor, label = placement
            if word in partners:
                relation = targets[partners[word]].relation
                if size <= label < 2 * size and governor != TOP:
                    # Any rule may rename this arc, so the table charges for it if it is wrong.
                    right += 1
                    cells[wanted + label] = codes[relation]
                    if label in arrangement.relations:
                        self._name(cells, shape, label - size, arrangement.relations[label])
                else:
                    right += relation == relation_of(self._pair.source, arrangement, {}, placement)
        shape.errors -= MISSING * right
        return shape

    def _claim(self, shape: _Arranged, ranked: list[Application]) -> None:
        """As `resolve` decides: the strongest match comes first, and keeps its cells."""
        cells, numbers = shape.cells, self._numbers
        for node in shape.arrangement.deleted:
            cells[numbers.deleted + node] = 1
        for application in ranked:
            effects, nodes = application.effects, application.nodes
            for place in effects.consumed:
                cells[numbers.taken + nodes[place]] = 1
            if not effects.settings:
                continue
            for place, value, code, claimant, claimed in numbers.claims(effects):
                node = nodes[place]
                if claimant + node in cells:
                    continue
                if claimant == numbers.renamer:
                    shape.renamers[node] = application
                if code is None:
                    said = application.resolve(value or "")
                    if not said and claimant == numbers.renamer:
                        said = self._pair.source.nodes[node].relation
                    code = numbers.table.code(said)
                cells[claimant + node], cells[claimed + node] = application.strength, code

    def _name(self, cells: Cells, shape: _Arranged, node: int, choice: Choice | None) -> None:
        """Fill the cells for the relation that a move gives a word's arc."""
        numbers, renamer = self._numbers, shape.renamers.get(node)
        strength, value = UNHELD, None
        if choice and (not renamer or precedence(choice[0]) < precedence(renamer)):
            strength = choice[0].strength
            value = choice[1] or self._pair.source.nodes[node].relation
        cells[numbers.mover + node] = strength
        cells[numbers.moved + node] = numbers.table.code(value)

    def _promoted(self, now: _Arranged, applications: Sequence[Application]) -> Revision | None:
        """Half of all that shapes are asked, answered without a new arrangement."""
        if now.disturbed is None:
            now.disturbed = disturbed(self._pair.source, now.arrangement)
        found = promotions(self._pair.source, now.arrangement, now.disturbed, applications)
        if found is None:
            return None
        assert self._reference
        partners, gain = now.partners, 0
        cells: Cells = {}
        for node, (before, after, choice) in found.items():
            if node in partners:
                wanted = self._reference.governors[partners[node]]
                gain += wanted == partners.get(after, UNMATCHED)
                gain -= wanted == partners.get(before, UNMATCHED)
                self._name(cells, now, node, choice)
        return tuple.__new__(Revision, (MISSING * gain, cells, None))


def standing(application: Application) -> tuple[int, int]:
    """Of the matches that consume the same one word, the least wins."""
    return _cost(application.strength, application.fallback), rank_of(application)


@lru_cache(maxsize=1 << 16)
def _cost(strength: int, fallback: Fallback, words: int = 1) -> int:
    effects = replace(COPY, consumed=tuple(range(words))) if words > 1 else COPY
    return cost_of(Application(effects, range(words), strength, fallback=fallback)).total()


def _plain(node: int, strength: int) -> Application:
    """For a strength as the table holds it."""
    fallback = Fallback.NONE if strength > UNHELD else Fallback.LOOSENED
    fallback = Fallback.UNTRANSLATED if strength == UNHELD else fallback
    return Application(COPY, (node,), abs(strength), fallback=fallback)


@lru_cache(maxsize=1 << 16)
def _plain_standing(strength: int) -> tuple[int, int]:
    return standing(_plain(0, strength))


@lru_cache(maxsize=1 << 16)
def _plain_option(node: int, strength: int, *children: int) -> Option:
    """It stands in for the table's translation of a word, and costs the same."""
    return Option(_plain_standing(strength)[0], children, _plain(node, strength))


def _changed_nothing(attempt: Attempt) -> bool:
    """Whether it is a move that lost, of a rule whose settings are the table's."""
    application, graft, outcome, _ = attempt
    return outcome is not Outcome.WON and not (graft.insertion or application.effects.settings)


def _ranked(applications: list[Application]) -> list[Application]:
    return sorted(applications, key=precedence)


def _step(old: _Arranged, new: _Arranged) -> Revision:
    before, after = old.cells, new.cells
    cells = {at: value for at, value in after.items() if before.get(at) != value}
    for at in before:
        if at not in after:
            cells[at] = 0
    return Revision(old.errors - new.errors, cells, new)
