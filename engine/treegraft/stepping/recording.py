"""One translation, event by event. The last position, after every event, is the output."""

from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

from treegraft.events import Event
from treegraft.realise.events import FormChosen, Joined, LabelGuessed, OrderChosen
from treegraft.transfer.chart import Edge, EdgeCreated, EdgeTaken
from treegraft.transfer.decisions import Decision
from treegraft.transfer.folded_words import FoldedWord
from treegraft.transfer.rulebook import Application
from treegraft.transfer.target import Target, Unread, partial_target
from treegraft.translator import Translator
from treegraft.trees import Tree
from treegraft_grammar.model import Content, Rule


class Stage(StrEnum):
    """The part of a translation that an event belongs to."""

    SEARCH = "Search"
    DECISIONS = "Decisions"
    ORDERING = "Ordering"
    INFLECTION = "Inflection"
    OUTPUT = "Output"


Breakpoint = str | Content
"""A lexeme of either language, or a rule's content, which outlasts an edit of its file."""


def breakpoint_on(rule: Rule) -> Breakpoint:
    return rule.content


class Focus(NamedTuple):
    """What one step is about."""

    applications: list[Application]
    source: set[int]
    target: set[int]
    """Nodes of the finished target tree."""


class Recording:
    """The events of one translation, and the state of the search at each."""

    def __init__(self, translator: Translator, source: Tree):
        self.translator = translator
        self.source = source
        self.events: list[Event] = []
        self.translation = translator.translate(source, self.events.append)
        self.stages: list[Stage] = []
        self._created: dict[Edge, int] = {}
        self._taken: dict[Edge, tuple[int, Edge | None]] = {}
        stage = Stage.SEARCH
        for position, event in enumerate(self.events):
            stage = _stage(event) or stage
            self.stages.append(stage)
            if isinstance(event, EdgeCreated):
                self._created[event.edge] = position
            elif isinstance(event, EdgeTaken):
                self._taken[event.edge] = position, event.beaten_by
        self.stages.append(Stage.OUTPUT)
        self._by_priority = sorted(self._created, key=lambda edge: (edge.priority, edge.number))

    @property
    def end(self) -> int:
        return len(self.events)

    @property
    def has_chart(self) -> bool:
        """Other decoders tell of their search in events of their own."""
        return bool(self._created)

    def event(self, position: int) -> Event | None:
        return self.events[position] if position < self.end else None

    def positions(self, stage: Stage) -> list[int]:
        return [position for position, its in enumerate(self.stages) if its is stage]

    def edges_made(self, position: int) -> int:
        return sum(made <= position for made in self._created.values())

    def agenda(self, position: int) -> list[Edge]:
        """After this step, the next to be taken first."""
        never = self.end + 1, None
        return [
            edge
            for edge in self._by_priority
            if self._created[edge] <= position < self._taken.get(edge, never)[0]
        ]

    def chart(self, position: int) -> list[tuple[Edge, Edge | None]]:
        """The edges taken so far, each with the better edge for which it was set aside."""
        return [(edge, rival) for edge, (at, rival) in self._taken.items() if at <= position]

    def target(self, position: int) -> Tree:
        """As far as this step's edge takes it, or the decisions up to this one."""
        event, transfer = self.event(position), self.translation.transfer
        if isinstance(event, EdgeCreated | EdgeTaken):
            return partial_target(self.source, event.edge.applications())
        if self.stages[position] not in (Stage.SEARCH, Stage.DECISIONS) or not self.has_chart:
            return transfer.tree
        if isinstance(event, FoldedWord | Unread):
            return transfer.tree
        decisions = (e for e in self.events[: position + 1] if isinstance(e, Decision))
        winners = dict.fromkeys(claim.application for d in decisions if (claim := d.winner))
        refining = [application for application in winners if not application.consumed]
        return Target(self.source, transfer.target.cover, refining).tree

    def focus(self, position: int) -> Focus:
        match event := self.event(position):
            case EdgeCreated() | EdgeTaken():
                return Focus([event.edge.application], set(event.edge.application.consumed), set())
            case Decision():
                return Focus([claim.application for claim in event.claims], {event.node}, set())
            case FoldedWord():
                return Focus([event.reader] if event.reader else [], {event.node}, set())
            case Unread():
                return Focus([], {event.node}, set())
            case LabelGuessed() | OrderChosen() | FormChosen():
                origin = self.translation.tree.nodes[event.node].origin
                return Focus([], set() if origin is None else {origin}, {event.node})
        return Focus([], set(), set())

    def stops(self, position: int, breakpoints: Collection[Breakpoint]) -> bool:
        applications, source, target = self.focus(position)
        found: list[Breakpoint] = [breakpoint_on(a.rule.rule) for a in applications if a.rule]
        found += [self.source.nodes[node].lexeme for node in source]
        found += [
            node.lexeme
            for node in self.translation.tree.nodes
            if node.index in target or node.origin in source
        ]
        if isinstance(event := self.event(position), FormChosen):
            found.append(event.lexeme)
        elif isinstance(event, FoldedWord):
            found += event.value.split()
        return any(each in breakpoints for each in found)

    def run(self, position: int, breakpoints: Collection[Breakpoint], back: bool = False) -> int:
        """The next position that a breakpoint stops at; else the end, or the start."""
        ahead = range(position - 1, -1, -1) if back else range(position + 1, self.end)
        stops = (at for at in ahead if self.stops(at, breakpoints)) if breakpoints else iter(())
        return next(stops, 0 if back else self.end)


def _stage(event: Event) -> Stage | None:
    match event:
        case Decision() | FoldedWord() | Unread():
            return Stage.DECISIONS
        case LabelGuessed() | OrderChosen():
            return Stage.ORDERING
        case FormChosen() | Joined():
            return Stage.INFLECTION
    return None
