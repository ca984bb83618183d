"""A training sentence under the rules accepted so far, and what one more rule would change."""

from __future__ import annotations

from bisect import bisect, insort
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from treegraft.induce.objective import Reference
from treegraft.transfer.arrangement import Arrangement, source_joints
from treegraft.transfer.decisions import Choice, Outcome, offer, settings_of
from treegraft.transfer.derivations import Option, best_cover, option, rank_of
from treegraft.transfer.effects import RELATION, Effects
from treegraft.transfer.rulebook import Application, Applications, precedence
from treegraft.transfer.target import relation_of
from treegraft.trees import Tree
from treegraft_grammar.model import LEXEME

_Overlay = dict[int, dict[str, Choice]]


class _Options(NamedTuple):
    """The covering matches that can still win: of those of one word, only the best."""

    words: dict[int, Option]
    longer: list[Option]

    def with_(self, source: Tree, applications: Iterable[Application]) -> _Options:
        words, longer = dict(self.words), list(self.longer)
        for application in applications:
            new = option(source, application)
            if len(application.effects.consumed) > 1:
                longer.append(new)
            elif (held := words.get(application.anchor)) is None or _rank(new) < _rank(held):
                words[application.anchor] = new
        return _Options(words, longer)

    def cover(self, source: Tree) -> list[Application]:
        if self.longer:
            return best_cover(source, [*self.words.values(), *self.longer])
        return [found.application for found in self.words.values()]


def _rank(found: Option) -> tuple[int, int]:
    return found.cost, rank_of(found.application)


class Draft:
    """Keeps the winners of the refining rules, so that a trial redoes only what it touches."""

    cover: list[Application]
    arrangement: Arrangement
    _covered: _Overlay

    def __init__(self, source: Tree, reference: Reference, applications: Applications):
        self.source = source
        self.reference = reference
        self._joints = source_joints(source)
        self._options = _Options({}, []).with_(source, applications.covering)
        self._refined: list[dict[str, Choice]] = [{} for _ in source.nodes]
        self._reshaping: list[Application] = []
        self._recalled: dict[Hashable, int] = {}
        self._refine(applications.refining)
        self._word_errors = [0] * len(source)
        self._cover_with(self._options.cover(source), range(len(source)))

    @property
    def errors(self) -> int:
        return self._shape_errors + sum(self._word_errors)

    def best_for_word(self, node: int) -> Application:
        """The strongest rule that consumes this word alone."""
        return self._options.words[node].application

    def accept(self, applications: Sequence[Application]) -> set[int]:
        """Add a rule's matches, and give the words whose features may have changed."""
        effects = applications[0].effects
        if effects.consumed:
            swaps = self._swaps(applications)
            self._options = self._options.with_(self.source, applications)
            if swaps is not None:
                self.cover = [swaps.get(held.anchor, held) for held in self.cover]
                overlay = _overlay(swaps.values())
                for node in swaps:
                    self._covered[node] = overlay.get(node, {})
                    self._word_errors[node] = self._errors_of(node, self._covered, self.arrangement)
                return set(swaps)
            cover = self._options.cover(self.source)
            touched = _touched(set(cover).symmetric_difference(self.cover))
        elif not effects.settings:
            self._reshaping += applications
            self._rearrange()
            return set()
        else:
            cover, touched = self.cover, {node for node, _ in self._refine(applications)}
        self._cover_with(cover, touched)
        return touched

    def accept_losers(self, applications: Sequence[Application]) -> None:
        """Add matches that only reshape, and lose for now."""
        self._reshaping += applications
        self._in_force += applications
        insort(self._ladder, applications[0].strength)
        self._recalled.clear()

    def accept_setting(self, node: int, name: str, choice: Choice, gain: int) -> None:
        """Add a refining rule's one setting, whose gain the board has worked out."""
        if not offer(self._refined[node], name, choice):
            return
        if name != RELATION:
            self._word_errors[node] -= gain
            return
        self._shape_errors -= gain
        self.relations[node] = self._choice(node, RELATION, self._covered) or choice
        insort(self._ladder, choice[0].strength)
        self._recalled.clear()

    def _refine(self, applications: Iterable[Application]) -> list[tuple[int, str]]:
        won = []
        for application in applications:
            if application.effects.reshapes:
                self._reshaping.append(application)
            for node, name, value in settings_of(application):
                if offer(self._refined[node], name, (application, value)):
                    won.append((node, name))
        return won

    def _cover_with(self, cover: list[Application], touched: Iterable[int]) -> None:
        self.cover = cover
        self._covered = _overlay(cover)
        self.relations = self._relations(self._covered)
        bound = [found for found in cover if not _only_translates(found.effects)]
        self._bound = frozenset(_touched(bound + [o.application for o in self._options.longer]))
        self._rearrange()
        for node in touched:
            self._word_errors[node] = self._errors_of(node, self._covered, self.arrangement)

    def _rearrange(self) -> None:
        self._in_force = [a for a in self.cover if a.effects.reshapes] + self._reshaping
        self.arrangement, self._shape_errors = self._arranged(self._in_force, self.relations)
        strengths = [application.strength for application in self._in_force]
        self._ladder = sorted(strengths + [c[0].strength for c in self.relations.values()])
        self._recalled.clear()

    def _relations(self, overlay: _Overlay) -> dict[int, Choice]:
        found = {node: own[RELATION] for node, own in enumerate(self._refined) if RELATION in own}
        for node, choices in overlay.items():
            if RELATION in choices:
                found[node] = self._choice(node, RELATION, overlay) or choices[RELATION]
        return found

    def _arranged(
        self, reshaping: list[Application], relations: dict[int, Choice]
    ) -> tuple[Arrangement, int]:
        arrangement = Arrangement(self._joints, sorted(reshaping, key=precedence))
        placements = arrangement.placements()
        labels = partial(relation_of, self.source, arrangement, relations)
        return arrangement, self.reference.shape_errors(arrangement, placements, labels)

    def _choice(self, node: int, name: str, overlay: _Overlay) -> Choice | None:
        ours, theirs = self._refined[node].get(name), overlay.get(node, {}).get(name)
        if ours and theirs:
            return ours if precedence(ours[0]) < precedence(theirs[0]) else theirs
        return ours or theirs

    def choices(self, node: int, overlay: _Overlay | None = None) -> dict[str, Choice]:
        choices = dict(self._refined[node])
        for name, choice in (self._covered if overlay is None else overlay).get(node, {}).items():
            offer(choices, name, choice)
        return choices

    def _errors_of(self, node: int, overlay: _Overlay, arrangement: Arrangement) -> int:
        features = {}
        if node not in arrangement.deleted:
            features[LEXEME] = self.source.nodes[node].lexeme
            for name, (_, value) in self.choices(node, overlay).items():
                if value is not None and name != RELATION:
                    features[name] = value
        return self.reference.word_errors(node, features)

    def gain(self, applications: Sequence[Application]) -> int:
        """How many fewer errors there would be with one more rule, given its matches."""
        effects = applications[0].effects
        if effects.consumed:
            return self._covering_gain(applications)
        if effects.settings:
            overlay = _overlay([*self.cover, *applications])
            return self._gain(overlay, [*self._in_force, *applications], applications)
        # Many candidates make the same move here. Only its place among the others can differ.
        key = effects, bisect(self._ladder, applications[0].strength), *map(_site, applications)
        if key not in self._recalled:
            errors = self._arranged([*self._in_force, *applications], self.relations)[1]
            self._recalled[key] = self._shape_errors - errors
        return self._recalled[key]

    def _swaps(self, applications: Sequence[Application]) -> dict[int, Application] | None:
        """By word, the matches that win, if all they do is to replace its plain translation."""
        if not _only_translates(applications[0].effects):
            return None
        swaps: dict[int, Application] = {}
        for found in applications:
            if (node := found.anchor) in self._bound:
                return None
            held = self.best_for_word(node)
            if held.fallback or held.strength < found.strength:
                swaps.setdefault(node, found)
        return swaps

    def _covering_gain(self, applications: Sequence[Application]) -> int:
        if (swaps := self._swaps(applications)) is not None:
            overlay = _overlay(swaps.values())
            return sum(
                self._word_errors[node] - self._errors_of(node, overlay, self.arrangement)
                for node in swaps
            )
        cover = self._options.with_(self.source, applications).cover(self.source)
        changed = set(cover).symmetric_difference(self.cover)
        if not changed:
            return 0
        reshaping = [a for a in cover if a.effects.reshapes] + self._reshaping
        return self._gain(_overlay(cover), reshaping, changed)

    def _gain(
        self, overlay: _Overlay, reshaping: list[Application], changed: Collection[Application]
    ) -> int:
        reshaped = any(
            found.effects.reshapes or any(name == RELATION for _, name, _ in found.effects.settings)
            for found in changed
        )
        arrangement, gain = self.arrangement, 0
        if reshaped:
            arrangement, errors = self._arranged(reshaping, self._relations(overlay))
            gain = self._shape_errors - errors
        return gain + sum(
            self._word_errors[node] - self._errors_of(node, overlay, arrangement)
            for node in _touched(changed)
        )

    def doing_the_work_of(self, application: Application) -> Iterator[Application]:
        """The applications in force that have some of the same effects."""
        for node, name, value in settings_of(application):
            choice = self._choice(node, name, self._covered)
            if choice and choice[1] == value:
                yield choice[0]
        arrangement = self.arrangement
        for place in application.effects.deleted:
            if application.nodes[place] in arrangement.deleted:
                yield arrangement.deleted[application.nodes[place]]
        if application.effects.grafts:
            wanted = {step for g in application.effects.grafts for step in application.steps(g)}
            for other, graft, outcome, _ in arrangement.attempts:
                if outcome is Outcome.WON and wanted.intersection(other.steps(graft)):
                    yield other


@lru_cache(maxsize=1 << 12)
def _only_translates(effects: Effects) -> bool:
    """Whether a covering rule takes one word, and decides nothing but that word's features."""
    return (
        len(effects.consumed) == 1
        and not effects.reshapes
        and all(at == effects.anchor and name != RELATION for at, name, _ in effects.settings)
    )


def _touched(applications: Iterable[Application]) -> set[int]:
    touched: set[int] = set()
    for application in applications:
        touched.update(application.consumed)
        touched.update(application.nodes[place] for place, _, _ in application.effects.settings)
    return touched


def _site(application: Application) -> Sequence[int]:
    return application.nodes


def _overlay(applications: Iterable[Application]) -> _Overlay:
    overlay: _Overlay = {}
    for application in applications:
        for node, name, value in settings_of(application):
            offer(overlay.setdefault(node, {}), name, (application, value))
    return overlay
