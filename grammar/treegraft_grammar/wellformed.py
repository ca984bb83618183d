"""What a rule must satisfy beyond its syntax, judged from the rule alone."""

from dataclasses import dataclass, field
from typing import Final, NamedTuple

from treegraft_grammar.document import Diagnostic, Fix, Related, Severity
from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.model import (
    ABSENT,
    AID,
    CLASS,
    LEXEME,
    PHRASE_CASE,
    TRANSLATION_CLASS,
    Attribute,
    Notation,
    Pattern,
    Span,
    Variable,
)
from treegraft_grammar.spelling import shown

MAX_RULE_NODES: Final = 500
"""On each side."""


class Use(NamedTuple):
    kind: str
    """What a variable stands for: `node`, `relation` or `value`."""
    span: Span


@dataclass(slots=True)
class Survey:
    """A sound pattern, with what the other side of its rule must agree with."""

    pattern: Pattern
    variables: dict[str, Use] = field(default_factory=dict)
    """The first use of each."""
    aligned: dict[str, Pattern] = field(default_factory=dict)
    """The node that has each `aid`."""
    top_literals: list[Pattern] = field(default_factory=list)
    """The literals that have no literal governor."""
    translation_class: Span | None = None
    """Where it first names `Tr.class`."""


def survey(pattern: Pattern, notation: Notation, *, target: bool) -> Survey:
    """Check one side on its own. Raises ParseError at the first fault."""
    found = Survey(pattern)
    places = pattern.places()
    if len(places) > MAX_RULE_NODES:
        message = f"This pattern has more than {MAX_RULE_NODES} nodes, which is the limit."
        raise refusal(message, pattern.span, "too-large")
    for node, governor, _ in places:
        if isinstance(node.head, Variable):
            _note(found, node.head, Use("node", node.span), notation)
        elif governor is None or not places[governor].node.is_literal:
            found.top_literals.append(node)
        if node.attributes:
            _check_attributes(node, target)
        for attribute in node.attributes:
            if attribute.name == TRANSLATION_CLASS and found.translation_class is None:
                found.translation_class = attribute.name_span
            if attribute.name == AID:
                _note_aid(found, node, attribute)
            elif isinstance(attribute.value, Variable):
                _note(found, attribute.value, Use("value", attribute.value_span), notation)
        for arc in node.arcs:
            if isinstance(arc.relation, Variable):
                _note(found, arc.relation, Use("relation", arc.span), notation)
    return found


def check_sides(source: Survey, target: Survey, notation: Notation) -> None:
    """Check the two sides of a rule against each other. Raises ParseError at the first fault."""
    if len(source.top_literals) > 1:
        first, second = source.top_literals[:2]
        raise refusal(
            f"The words of a source pattern must be connected, but a variable stands between "
            f"{shown(str(first.head))} and {shown(str(second.head))}. To test a word without "
            "consuming it, write a variable with `[lexeme=…]`.",
            second.span,
            "disconnected-literals",
            related=Related("The other word.", first.span),
        )
    _check_translation_class(source, target)
    for name, use in target.variables.items():
        bound = source.variables.get(name)
        if bound is None:
            raise _unbound(name, use, source, target, notation)
        if bound.kind != use.kind:
            raise _two_kinds(name, bound, use, notation)
    for aid, node in target.aligned.items():
        partner = source.aligned.get(aid)
        if partner and partner.head != node.head and not (partner.is_literal and node.is_literal):
            raise refusal(
                f"The aid {shown(aid)} links a variable to another node, but a variable's "
                "counterpart is always its own translation.",
                node.span,
                "bad-link",
                related=Related("The source node.", partner.span),
            )


def dropped_variables(source: Survey, target: Survey, notation: Notation) -> list[Diagnostic]:
    """For `exact` rules. A variable root is left out: it is the context above the rule."""
    return [
        Diagnostic(
            "dropped-variable",
            Severity.WARNING,
            f"The target does not place {_written(name, use, notation)}, so its node is only "
            "context and stays where it is.",
            use.span,
        )
        for name, use in source.variables.items()
        if use.kind == "node" and name not in target.variables and use.span != source.pattern.span
    ]


def _check_translation_class(source: Survey, target: Survey) -> None:
    if (span := target.translation_class) is not None:
        raise refusal(
            f"`{TRANSLATION_CLASS}` is a test, so it belongs in the source. To give the "
            "translation a class, write `class`.",
            span,
            "misplaced-translation-class",
            fix=Fix("Change to class", span, CLASS),
        )
    if source.translation_class is not None and source.top_literals:
        word = source.top_literals[0]
        raise refusal(
            f"Only a refining rule can test `{TRANSLATION_CLASS}`. This rule consumes "
            f"{shown(str(word.head))}, and such rules are chosen before any word has a "
            "translation. To test a word without consuming it, write a variable with "
            "`[lexeme=…]`.",
            source.translation_class,
            "misplaced-translation-class",
            related=Related("The word that it consumes.", word.span),
        )


def _note(found: Survey, variable: Variable, use: Use, notation: Notation) -> None:
    first = found.variables.setdefault(variable.name, use)
    if first.kind != use.kind:
        raise _two_kinds(variable.name, first, use, notation)
    if first is not use and use.kind == "node":
        raise refusal(
            f"{_written(variable.name, use, notation)} stands for one node, so it can appear "
            "only once on each side.",
            use.span,
            "repeated-variable",
            related=Related("Its first use.", first.span),
        )


def _note_aid(found: Survey, node: Pattern, attribute: Attribute) -> None:
    if (aid := node.aid) is not None and (first := found.aligned.setdefault(aid, node)) is not node:
        raise refusal(
            f"The aid {shown(aid)} is on two nodes of one side, but it links one node to one node.",
            attribute.value_span,
            "bad-link",
            related=Related("The other node.", first.span),
        )


def _check_attributes(node: Pattern, target: bool) -> None:
    seen: dict[str, list[Attribute]] = {}
    if isinstance(node.head, str):
        seen[LEXEME] = [Attribute(LEXEME, node.head, node.span, node.span)]
    for attribute in node.attributes:
        if target and attribute.name == PHRASE_CASE:
            raise refusal(
                f"`{PHRASE_CASE}` is a test, so it belongs in the source. To give the translation "
                "a case, write `Case`: a name shows it on the word that the target inflects.",
                attribute.name_span,
                "misplaced-phrase-case",
                fix=Fix("Change to Case", attribute.name_span, "Case"),
            )
        earlier = seen.setdefault(attribute.name, [])
        for other in earlier:
            values = (attribute.value, other.value)
            # In the source, `[Case=$c Case=Abl]` both tests the value and binds it.
            binds = ABSENT not in values and any(isinstance(value, Variable) for value in values)
            if values[0] != values[1] and (target or attribute.name == AID or not binds):
                raise refusal(
                    f"This node is given two different values of {shown(attribute.name)}.",
                    attribute.value_span,
                    "contradictory-attributes",
                    related=Related("The other value.", other.value_span),
                )
        if attribute not in earlier:
            earlier.append(attribute)


def _unbound(name: str, use: Use, source: Survey, target: Survey, notation: Notation) -> ParseError:
    message = f"{_written(name, use, notation)} is not in the source pattern."
    spare = [
        other
        for other, bound in source.variables.items()
        if bound.kind == use.kind and other not in target.variables and not other.startswith("_")
    ]
    fix = None
    if len(spare) == 1:
        meant = _written(spare[0], use, notation).strip("`")
        message += f" Did you mean `{meant}`?"
        fix = Fix(f"Change to {meant}", use.span, meant if meant[0] in "$^" else f"Tr({meant})")
    return refusal(message, use.span, "unbound-variable", fix=fix)


def _two_kinds(name: str, first: Use, second: Use, notation: Notation) -> ParseError:
    return refusal(
        f"{_written(name, second, notation)} already stands for a {first.kind}, so it cannot "
        f"stand for a {second.kind}.",
        second.span,
        "variable-kind",
        related=Related(f"Here it is a {first.kind}.", first.span),
    )


def _written(name: str, use: Use, notation: Notation) -> str:
    if notation is Notation.BRACKET and use.kind == "node":
        return "this node" if name.startswith("_n") else f"`^{name}`"
    bare = notation is Notation.ARC and use.kind == "node" and name[0] == "x" and name[1:].isdigit()
    return f"`{name}`" if bare else f"`${name}`"
