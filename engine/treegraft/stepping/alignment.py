"""How one pair came by its links."""

from dataclasses import dataclass

from treegraft.align.aligners import LinkCosts, explain_links
from treegraft.align.method import Cost
from treegraft.events import Event
from treegraft.project import methods
from treegraft.project.project import Project


@dataclass(frozen=True, slots=True)
class LinkMade(Event):
    """One of the links that induction goes on with."""

    event = "link"
    source: int
    target: int
    costs: tuple[Cost, ...]


def link_costs(project: Project) -> LinkCosts:
    listed = [(entry.source, entry.target) for entry in project.dictionary]
    return explain_links(project.pairs, project.links, methods.aligner_of(project.settings), listed)


def links_made(costs: LinkCosts, number: int) -> list[LinkMade]:
    """`number` is the pair's place in `Project.pairs`."""
    found = costs[number]
    return [LinkMade(s, t, tuple(found.get(s, ()))) for s, t in sorted(costs.links[number].items())]


def aligner_steps(project: Project, costs: LinkCosts, number: int) -> list[Event]:
    return []
