"""What may be typed at the cursor: words of the right side's corpus, the commonest first."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Final, NamedTuple

from treegraft.display import visible
from treegraft.entry.evidence import (
    Concordance,
    FrequencyList,
    ItemCount,
    folded_attributes,
    times,
    written_attribute,
)
from treegraft_grammar.constraints import RELATION
from treegraft_grammar.cursor import Context, Kind, Side, context_at
from treegraft_grammar.model import (
    CLASS,
    FORM,
    LEXEME,
    PHRASE_CASE,
    TRANSLATION_CLASS,
    Attribute,
    MatchMode,
    Notation,
    Span,
    Status,
)
from treegraft_grammar.printer import language_heading, print_word
from treegraft_grammar.spelling import quote
from treegraft_grammar.tags import (
    FREQUENCY,
    KEEP,
    LOG_LIKELIHOOD,
    MATCH,
    NAME,
    ORDER,
    STATUS,
    TEST,
    TOGETHER,
    WEIGHT,
    WHEN,
)
from treegraft_server.reparsing import neighbourhood
from treegraft_server.workspace import View

_MOST: Final = 60
_TAGS: Final = {
    NAME: "a name for the rule",
    MATCH: "what else a matching tree may have",
    WHEN: "the order that the source must have: $N << $A",
    ORDER: "the order of the output: $A << $N, or < for directly before",
    KEEP: "hold the arc above a word against weaker rules",
    WEIGHT: "its probability, from 0 to 1",
    FREQUENCY: "how often it was seen",
    STATUS: "pin or ban it",
    TEST: 'a sentence id and "words of its translation"',
    LOG_LIKELIHOOD: "how strongly the two patterns go together",
}
_CHOICES: Final[dict[str, dict[str, str]]] = {
    MATCH: {
        MatchMode.OPEN: "unnamed children are allowed",
        MatchMode.EXACT: "no unnamed children under a literal",
        MatchMode.ORDERED: "no unnamed children, and their order is kept",
    },
    STATUS: {
        Status.PINNED: "survives every induction",
        Status.BANNED: "never applies, and is never induced",
    },
}


class Suggestion(NamedTuple):
    """One entry of a completion list."""

    text: str
    """As it must be written."""
    kind: Kind
    detail: str


class Completion(NamedTuple):
    """The suggestions at the cursor, and the text that they would replace."""

    suggestions: list[Suggestion]
    """The best first."""
    span: Span
    """What a suggestion replaces."""
    typed: str


def complete(view: View, line: int, column: int) -> Completion | None:
    document = view.document
    if not document.holds_rules:
        return None
    top, end = neighbourhood(document.rules, line, line)
    context = context_at("".join(document.rows[top:end]), line - top, column)
    if context is None:
        return None
    distinct: dict[str, Suggestion] = {}
    for suggestion in _suggestions(view, context):
        distinct.setdefault(suggestion.text, suggestion)
    typed = document.line(line)[context.span.column : context.span.end_column]
    return Completion(list(distinct.values()), context.word_span.below(top), typed)


def _suggestions(view: View, context: Context) -> Iterable[Suggestion]:
    kind, corpus = context.kind, view.concordance
    if kind is Kind.TAG:
        return chain(_tags(context), _declarations(context))
    if kind is Kind.LANGUAGE:
        return chain(_languages(view, context), _declarations(context))
    if kind is Kind.TAG_VALUE:
        return _tag_values(view, context)
    if kind is Kind.KEYWORD:
        return [Suggestion("root", kind, "the head of a structure")]
    if context.tag and corpus and context.side:
        return _features(corpus, context, context.side)
    if kind is Kind.VARIABLE or corpus is None or context.side is None:
        return _variables(context)
    return chain(
        _translations(corpus, context),
        _variables(context),
        _words(corpus, context, context.side),
        _built_in_attributes(corpus, context, context.side),
        _absence(context),
    )


def _starts(text: str, context: Context) -> bool:
    return text.casefold().startswith(context.prefix.casefold())


def _tags(context: Context) -> Iterator[Suggestion]:
    for tag, meaning in _TAGS.items():
        if _starts(tag, context) or _starts(tag.removeprefix("-2x"), context):
            yield Suggestion(f"@{tag}:", Kind.TAG, meaning)


def _declarations(context: Context) -> Iterator[Suggestion]:
    """Only once it is begun: it is seldom wanted."""
    if context.prefix and _starts(TOGETHER, context) and context.side is not Side.TARGET:
        yield Suggestion(f"@{TOGETHER}:", Kind.TAG, "features that induced rules settle as one")


def _languages(view: View, context: Context) -> Iterator[Suggestion]:
    """Those that the rules already use, then the project's."""
    at = int(context.side is Side.TARGET)
    names = [
        entry.rule.languages[at]
        for document in (view.document, *view.rule_set.documents)
        for entry in document.rules.entries[:_MOST]
        if entry.rule.notation is Notation.DSYNTS
    ]
    if view.session and view.session.project:
        names.append(view.session.project.settings.languages[at])
    for name in names or [("SOURCE", "TARGET")[at]]:
        if _starts(name, context):
            yield Suggestion(language_heading(name), Kind.LANGUAGE, f"the {context.side} language")


def _tag_values(view: View, context: Context) -> Iterator[Suggestion]:
    for choice, meaning in _CHOICES.get(context.tag or "", {}).items():
        if _starts(choice, context):
            yield Suggestion(str(choice), Kind.TAG_VALUE, meaning)
    for term in context.terms:
        if _starts(term, context) or _starts(term.lstrip("$^{"), context):
            yield Suggestion(term, Kind.TAG_VALUE, f"a node of the {context.side} pattern")
    if context.tag == TEST and (corpus := view.concordance):
        pairs = (pair for pair in corpus.corpus.pairs if _starts(pair.id, context))
        for pair in islice(pairs, _MOST):
            yield Suggestion(quote(pair.id), Kind.TAG_VALUE, visible(pair.source.text or ""))


def _features(corpus: Concordance, context: Context, side: Side) -> Iterator[Suggestion]:
    """In a bundle, or after the dot of a term."""
    vocabulary, in_bundle = corpus.vocabulary(side), context.tag == TOGETHER
    if in_bundle and _starts(RELATION, context):
        yield Suggestion(RELATION, Kind.ATTRIBUTE, "the relation of the arc above a word")
    known = vocabulary.attributes if in_bundle else folded_attributes(vocabulary)
    for text, frequency in known.complete(context.prefix, _MOST):
        if text != LEXEME:
            detail = f"{times(frequency)} in the {side}"
            yield Suggestion(_written(text, context), Kind.ATTRIBUTE, detail)


def _variables(context: Context) -> Iterator[Suggestion]:
    """A node can be placed only once, and bound only once."""
    is_target = context.side is Side.TARGET
    for name, stands_for, written, placed in context.variables:
        is_free = stands_for != "node" or (is_target and not placed)
        fits = _starts(name if context.kind is Kind.VARIABLE else written, context)
        if stands_for == context.stands_for and is_free and fits:
            yield Suggestion(written, Kind.VARIABLE, f"a {stands_for} of the source pattern")


def _translations(corpus: Concordance, context: Context) -> Iterator[Suggestion]:
    if context.kind is not Kind.LEXEME or context.side is not Side.TARGET:
        return
    totals = Counter[str]()
    sources: dict[str, str] = {}
    for lexeme in context.source_lexemes:
        for text, frequency in corpus.translations(Side.SOURCE, lexeme):
            totals[text] += frequency
            sources.setdefault(text, lexeme)
    for text, frequency in FrequencyList(totals).complete(context.prefix, _MOST):
        detail = f"translates {visible(sources[text])} {times(frequency)}"
        yield Suggestion(_written(text, context), Kind.LEXEME, detail)


def _words(corpus: Concordance, context: Context, side: Side) -> Iterator[Suggestion]:
    attribute = context.attribute or ""
    if attribute == TRANSLATION_CLASS:
        side, attribute = Side.TARGET, CLASS
    vocabulary = corpus.vocabulary(side)
    known = {
        Kind.LEXEME: vocabulary.lexemes,
        Kind.ATTRIBUTE: vocabulary.attributes,
        Kind.VALUE: vocabulary.values(attribute),
        Kind.RELATION: vocabulary.relations,
    }[context.kind]
    counts: list[ItemCount] = known.complete(context.prefix, _MOST)
    if context.kind is Kind.ATTRIBUTE and context.lexeme is not None:
        counts = [item for item in counts if item.text != LEXEME]
    for text, frequency in counts:
        yield Suggestion(_written(text, context), context.kind, f"{times(frequency)} in the {side}")


def _built_in_attributes(corpus: Concordance, context: Context, side: Side) -> Iterator[Suggestion]:
    if context.kind is not Kind.ATTRIBUTE:
        return
    vocabulary = corpus.vocabulary(side)
    if _starts(FORM, context) and vocabulary.is_written_form(FORM) and vocabulary.values(FORM):
        yield Suggestion(FORM, Kind.ATTRIBUTE, "the written form")
    if side is Side.SOURCE and _starts(PHRASE_CASE, context) and vocabulary.values(PHRASE_CASE):
        yield Suggestion(PHRASE_CASE, Kind.ATTRIBUTE, "the case of the word, or of its whole name")
    is_on_variable = side is Side.SOURCE and context.lexeme is None
    if is_on_variable and _starts(TRANSLATION_CLASS, context):
        detail = "in a refining rule, the class of the word's translation"
        yield Suggestion(TRANSLATION_CLASS, Kind.ATTRIBUTE, detail)


def _absence(context: Context) -> Iterator[Suggestion]:
    if context.kind is Kind.VALUE and _starts("_", context):
        yield Suggestion("_", Kind.KEYWORD, "absent")


def _written(text: str, context: Context) -> str:
    if context.kind is Kind.ATTRIBUTE:
        return written_attribute(Attribute(text, "x")).removesuffix("=x")
    if context.attribute is not None:
        return written_attribute(Attribute("x", text)).removeprefix("x=")
    return print_word(text, context.notation)
