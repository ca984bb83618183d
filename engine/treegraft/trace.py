"""Events as plain data, for the JSON Lines of a trace file."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from math import isfinite
from pathlib import Path
from typing import Any

from treegraft.events import Event
from treegraft.transfer.chart import Edge, EdgeCreated
from treegraft.transfer.rulebook import Application, Fallback, FiledRule
from treegraft.transfer.strength import probability_of
from treegraft.trees import Node
from treegraft_grammar.model import Rule
from treegraft_grammar.printer import print_rule


def traced(event: Event) -> dict[str, Any]:
    """Nodes are given by their index. An edge is spelled out once, and then known by its number."""
    if isinstance(event, EdgeCreated):
        return {"event": event.event, **_edge(event.edge)}
    return {"event": event.event, **_plain(event)}


def _edge(edge: Edge) -> dict[str, Any]:
    rule = edge.application.rule
    return {
        "number": edge.number,
        "node": edge.node,
        **_application(edge.application),
        "text": _plain(rule.rule) if rule else None,
        "open_arcs": list(edge.open_arcs),
        "parts": _plain(edge.parts),
        "score": _plain(edge.score),
        "normalised_score": _plain(edge.normalised_score),
    }


def _application(application: Application) -> dict[str, Any]:
    fallback = application.fallback
    return {
        "rule": _plain(application.rule),
        "nodes": list(application.nodes),
        "probability": probability_of(application.strength) if application.rule else None,
        "fallback": None if fallback is Fallback.NONE else fallback.name.lower(),
    }


def _plain(value: Any) -> Any:
    match value:
        case float():
            # JSON has no infinity, and -0.0 reads badly.
            return round(value, 4) + 0.0 if isfinite(value) else None
        case Edge():
            return value.number
        case Application():
            return _application(value)
        case FiledRule():
            return value.address
        case Rule():
            return print_rule(value, tags=False, one_line=True)
        case Node():
            return value.index
        case Path():
            return str(value)
        case Mapping():
            return {str(key): _plain(item) for key, item in value.items()}
        case tuple() if hasattr(value, "_asdict"):
            return _plain(value._asdict())
        case tuple() | list():
            return [_plain(item) for item in value]
        case set() | frozenset():
            return sorted(_plain(item) for item in value)
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return value
