"""Attributes, values and relations that a rule names and the corpus lacks."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

from treegraft.evidence.vocabulary import FrequencyList, Vocabulary
from treegraft.folded import ADP, FOLDED_RELATIONS, FOR_THE_REALISER
from treegraft.names import CASE
from treegraft.realise.lexicon import may_be_adposition
from treegraft_grammar.constraints import RELATION, Side
from treegraft_grammar.document import Declaration, Diagnostic, Fix, Severity
from treegraft_grammar.fields import either
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import (
    ABSENT,
    AID,
    CLASS,
    LEXEME,
    NOWHERE,
    PHRASE_CASE,
    TRANSLATION_CLASS,
    Arc,
    Attribute,
    Notation,
    Pattern,
    Precedence,
    Rule,
    Span,
)
from treegraft_grammar.printer import print_pattern, quote
from treegraft_grammar.spelling import enclose, shown


def unknown_names(rule: Rule, source: Vocabulary, target: Vocabulary) -> Iterator[Diagnostic]:
    """Spans are inside the rule. Lexemes and forms are left alone: no corpus has them all."""
    repeated = _arcs(rule.source) & _arcs(rule.target)
    for side, pattern, statements, vocabulary in (
        (Side.SOURCE, rule.source, rule.when, source),
        (Side.TARGET, rule.target, rule.order, target),
    ):
        # An arc that the target only repeats is left to other rules, and need not be the target's.
        exempt = repeated if side is Side.TARGET and not rule.keep else set()
        is_said = partial(_is_said, rule, source, target) if side is Side.TARGET else None
        yield from _in_pattern(pattern, side, vocabulary, target, rule.notation, exempt, is_said)
        if statements:
            yield from _in_terms(statements, side, vocabulary)


def _is_said(rule: Rule, source: Vocabulary, target: Vocabulary, arc: Arc) -> bool:
    """Whether the realiser will say the label of this arc, which the target corpus lacks."""
    label, child = arc.relation, arc.child
    if not (isinstance(label, str) and isinstance(child, Pattern) and may_be_adposition(label)):
        return False
    if any(each.name == ADP and each.value is not ABSENT for each in child.attributes):
        return False
    ours, theirs = rule.source.places(), rule.target.places()
    before = [ours[a].relation for a, b in counterparts(rule).items() if theirs[b].node is child]
    if label in before:
        return False
    return bool(target.adpositions) or not source.adpositions.isdisjoint(before)


def _arcs(pattern: Pattern) -> set[tuple[object, ...]]:
    return {_arc_key(node, arc) for node in pattern.walk() for arc in node.arcs}


def _arc_key(governor: Pattern, arc: Arc) -> tuple[object, ...]:
    """Any literal stands for any other, as it may be its translation."""
    ends = (end.head if isinstance(end, Pattern) else end for end in (governor, arc.child))
    return arc.relation, *(None if isinstance(end, str) else end for end in ends)


def unknown_features(declaration: Declaration, target: Vocabulary) -> Iterator[Diagnostic]:
    """Those of a bundle. Spans are in the file."""
    for name, span in declaration.places():
        if name != RELATION and name not in target.attributes:
            message = f"No word of the target corpus has the attribute {shown(name)}."
            yield _unknown("attribute", message, name, span, target.attributes, _name)


def folded_attributes(vocabulary: Vocabulary) -> FrequencyList:
    """Those that a term may name after its dot."""
    return FrequencyList({a: n for a, n in vocabulary.attributes if a in FOLDED_RELATIONS})


def _in_terms(
    statements: Iterable[Precedence], side: Side, vocabulary: Vocabulary
) -> Iterator[Diagnostic]:
    known = folded_attributes(vocabulary)
    terms = {term.span: term for each in statements for term in (each.first, each.second)}
    for term in terms.values():
        if term.folded and term.folded not in known:
            message = f"The {side} corpus folds no word into {shown(term.folded)}."
            yield _unknown("attribute", message, term.folded, term.folded_span, known, _name)


def _in_pattern(
    pattern: Pattern,
    side: Side,
    vocabulary: Vocabulary,
    target: Vocabulary,
    notation: Notation,
    exempt: set[tuple[object, ...]],
    is_said: Callable[[Arc], bool] | None,
) -> Iterator[Diagnostic]:
    for node in pattern.walk():
        # The empty word is not said, so its label need not be the target's.
        is_unsaid = side is Side.TARGET and node.head == ""
        for attribute in () if is_unsaid else node.attributes:
            name, value = attribute.name, attribute.value
            if name in (AID, LEXEME) or (side is Side.TARGET and name in FOR_THE_REALISER):
                continue
            if vocabulary.is_written_form(name) and (
                vocabulary is target or vocabulary.values(name)
            ):
                continue
            name = CASE if name == PHRASE_CASE else name
            if name == TRANSLATION_CLASS:
                # A word that no rule translates keeps its own class.
                values, own = target.values(CLASS), vocabulary.values(CLASS)
                if isinstance(value, str) and value not in values and value not in own:
                    message = f"In the target corpus, `{CLASS}` is never {shown(value)}."
                    yield _unknown("value", message, value, attribute.value_span, values, _value)
            elif name not in vocabulary.attributes:
                message = f"No word of the {side} corpus has the attribute {shown(name)}."
                yield _unknown(
                    "attribute", message, name, attribute.name_span, vocabulary.attributes, _name
                )
            elif isinstance(value, str) and value not in (values := vocabulary.values(name)):
                message = f"In the {side} corpus, {shown(name)} is never {shown(value)}."
                yield _unknown("value", message, value, attribute.value_span, values, _value)
        for arc in node.arcs:
            if notation is Notation.BRACKET and arc.span == NOWHERE:
                continue  # The relation is implied, not written.
            if _arc_key(node, arc) in exempt:
                continue
            if isinstance(arc.relation, str) and arc.relation not in vocabulary.relations:
                message = f"The {side} corpus has no relation {shown(arc.relation)}."
                if is_said and is_said(arc):
                    message += " It will be said as a preposition."
                write = quote if notation is Notation.DSYNTS else written_word
                yield _unknown(
                    "relation", message, arc.relation, arc.span, vocabulary.relations, write
                )


def _unknown(
    kind: str,
    message: str,
    text: str,
    span: Span,
    known: FrequencyList,
    write: Callable[[str], str],
) -> Diagnostic:
    advice, meant = _advice(text, known, write)
    fixes = tuple(Fix(f"Change to {each}", span, each) for each in meant)
    return Diagnostic(f"unknown-{kind}", Severity.WARNING, message + advice, span, fixes=fixes)


# One name that the corpus lacks may stand in thousands of rules.
@lru_cache(maxsize=256)
def _advice(text: str, known: FrequencyList, write: Callable[[str], str]) -> tuple[str, list[str]]:
    """The end of the message, and the names that may have been meant."""
    if meant := [write(each) for each in known.suggestions(text)]:
        return f" Did you mean {either(meant)}?", meant
    if common := [write(item.text) for item in known.complete("", 5)]:
        rest = "" if len(common) == len(known) else f" and {len(known) - len(common):,} more"
        return f" It has {', '.join(f'`{each}`' for each in common)}{rest}.", []
    return "", []


def written_attribute(attribute: Attribute) -> str:
    return print_pattern(Pattern("x", (attribute,))).removeprefix("x [").removesuffix("]")


def _name(name: str) -> str:
    return written_attribute(Attribute(name, "x")).removesuffix("=x")


def _value(value: str) -> str:
    return written_attribute(Attribute("x", value)).removeprefix("x=")


def written_word(text: str) -> str:
    """A lexeme or a relation as every notation reads it."""
    doubtful = not all(text.split(":")) or (text[:1] == "x" and text[1:].isdigit())
    return enclose(text) if doubtful else quote(text)
