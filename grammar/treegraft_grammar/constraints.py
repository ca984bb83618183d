"""The model of a constraints file (Lavoie et al. 2001, sections 4.2.1 and 4.2.2).

A feature is `lexeme`, `relation` or the name of an attribute; `*` stands for all of them.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Final

from treegraft_grammar.document import Diagnostic
from treegraft_grammar.model import NOWHERE, Pattern, Span, Variable

RELATION: Final = "relation"
EVERY_FEATURE: Final = "*"


class Side(StrEnum):
    SOURCE = "source"
    TARGET = "target"


class Demand(StrEnum):
    ALWAYS = "always"
    """Independent: a node that has one of these features names it."""
    NEVER = "never"
    """Independent: no node names these features."""
    ONLY = "only"
    """Independent: a node names no other features."""
    ABSENT = "absent"
    """Independent: these attributes may also be named as absent."""
    TOGETHER = "together"
    """Concurrent: two aligned nodes both name the feature, or neither does."""
    AT_MOST = "at most"
    """How many features are named, beyond those that must be. Concurrent: on both sides in all."""
    AT_LEAST = "at least"


@dataclass(frozen=True, slots=True)
class AttributeConstraint:
    """`@INDEPENDENT: only lexeme class on $G` or `@CONCURRENT: together lexeme`."""

    concurrent: bool
    demand: Demand
    features: tuple[str, ...] = ()
    count: int = 0
    scope: Side | tuple[Variable, ...] | None = None
    """What follows `on`: a side or some nodes. Without it, each side alike. Independent only."""
    span: Span = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class AlignmentConstraint:
    """Two patterns that select pairs of subtrees.

    Nodes with the same `aid` are aligned. A node without one is aligned to nothing, unless
    `@CONTEXT` names it: then it is any source word, which a rule may test but leaves alone.
    """

    source: Pattern
    target: Pattern
    name: str | None = None
    context: tuple[Variable, ...] = ()
    attribute_constraints: tuple[AttributeConstraint, ...] = ()
    """Those written after the patterns, which hold for this constraint alone."""
    span: Span = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class ConstraintFile:
    alignment_constraints: tuple[AlignmentConstraint, ...] = ()
    attribute_constraints: tuple[AttributeConstraint, ...] = ()
    """Those that stand on their own, which hold for every alignment constraint."""
    diagnostics: tuple[Diagnostic, ...] = ()
