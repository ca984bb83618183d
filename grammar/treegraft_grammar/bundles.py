"""`@TOGETHER`, which declares a bundle: features that an induced rule settles as one decision."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Final

from treegraft_grammar.document import Declaration, Diagnostic, Related
from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.fields import Field, fields
from treegraft_grammar.model import AID, LEXEME, PHRASE_CASE, TRANSLATION_CLASS, Rule, Span, Status
from treegraft_grammar.spelling import (
    ATTRIBUTE,
    BRACED,
    shown,
    unquote,
    without_comments,
    written_attribute_name,
)
from treegraft_grammar.tags import TOGETHER, expected

type Bundles = tuple[tuple[str, ...], ...]
"""As a file spells them: the relation is `relation`."""

OVERLAPPING_BUNDLES: Final = "overlapping-bundles"

_OPENING: Final = re.compile(rf"\s*+@(?i:{TOGETHER})(?![\w−–×-])")
_WORD: Final = re.compile(rf"({BRACED}|{ATTRIBUTE})|\$\w+|[^\s,]")


def is_declaration(block: str) -> bool:
    """Whether one of `blocks` is a `@TOGETHER`, sound or broken, and so not a rule."""
    return _OPENING.match(block) is not None


def print_bundle(features: Iterable[str]) -> str:
    """`@TOGETHER: relation adp mark`, without a final line break."""
    return f"@{TOGETHER}: {' '.join(map(written_attribute_name, features))}"


def feature_words(tag: Field) -> list[tuple[str, Span]]:
    """The features that a declaration names, however broken it is."""
    found = _WORD.finditer(tag.text)
    return [(unquote(word[1]), tag.locate(*word.span())) for word in found if word[1]]


@lru_cache(maxsize=256)
def parse_declaration(block: str) -> Declaration | Diagnostic:
    """One of `blocks` that `is_declaration`: its bundle, or its error."""
    try:
        return _declaration(block)
    except ParseError as error:
        return error.diagnostic


def overlap(declaration: Declaration, earlier: Sequence[Declaration]) -> Diagnostic | None:
    """The error for a bundle that shares a feature with one above it."""
    for feature, span in declaration.places():
        for other in earlier:
            if (first := dict(other.places()).get(feature)) is not None:
                message = (
                    f"{shown(feature)} is already in the bundle on line {other.line + 1}, and a "
                    "feature can be in only one."
                )
                related = Related("The other bundle.", first)
                return refusal(message, span, OVERLAPPING_BUNDLES, related=related).diagnostic
    return None


def _declaration(block: str) -> Declaration:
    _, tag, *others = fields(without_comments(block))
    tag.require_colon()
    if others:
        message = f"`@{TOGETHER}` is no part of a rule, so it takes no tags and has its own line."
        raise refusal(message, others[0].heading)
    for word in _WORD.finditer(tag.text):
        if not word[1] or word[1] == "_":
            message = f"Expected `relation` or an attribute, but found {shown(word[0])}."
            raise refusal(message, tag.locate(*word.span()))
    spans: dict[str, Span] = {}
    for feature, span in feature_words(tag):
        if feature in (AID, LEXEME, PHRASE_CASE, TRANSLATION_CLASS):
            message = f"A bundle holds `relation` and attributes of the target, not `{feature}`."
            raise refusal(message, span)
        if spans.setdefault(feature, span) is not span:
            message = f"{shown(feature)} is in this bundle twice."
            raise refusal(message, span, related=Related("The first.", spans[feature]))
    if len(spans) < 2:
        raise expected("two features or more, such as `relation adp`,", tag)
    return Declaration(tuple(spans), 0, tuple(spans.values()))


def followed(rule: Rule, induced: bool, own: Bundles, of_induced_rules: Bundles) -> Bundles:
    """Those that bear on a rule. A pinned one has its own file's, or else the induced rules'."""
    if rule.status is Status.PINNED:
        return own or of_induced_rules
    return own if induced else ()
