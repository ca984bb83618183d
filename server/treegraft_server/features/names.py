"""The hover of a lexeme, an attribute, a value, a relation or a variable, as paragraphs."""

from collections.abc import Iterable, Iterator
from typing import Final

from treegraft.display import counted
from treegraft.entry.evidence import Concordance, FrequencyList, ItemCount, times
from treegraft_grammar.cursor import Kind, Side, Symbol
from treegraft_grammar.model import CLASS, PHRASE_CASE, TRANSLATION_CLASS, Rule
from treegraft_server.markup import Plain

_SHOWN: Final = 10


def about_name(symbol: Symbol, rule: Rule, corpus: Concordance, markup: Plain) -> Iterator[str]:
    side, text = symbol.side, symbol.text
    attribute = text if symbol.kind is Kind.ATTRIBUTE else symbol.attribute
    if attribute == TRANSLATION_CLASS:
        side, attribute = Side.TARGET, CLASS
    vocabulary = corpus.vocabulary(side)

    def title(what: str, frequency: int, where: str = "") -> str:
        seen = f"{times(frequency)}{where} of" if frequency and where else f"{times(frequency)} in"
        return f"{markup.strong(what)} {markup.word(text)}: " + (
            f"{seen} the {side} corpus" if frequency else f"not in the {side} corpus"
        )

    def listing(heading: str, counts: Iterable[ItemCount]) -> Iterator[str]:
        if counts := list(counts):
            shown = [f"{markup.word(word)} {count:,}" for word, count in counts[:_SHOWN]]
            more = f" and {len(counts) - _SHOWN:,} more" if len(counts) > _SHOWN else ""
            yield f"{heading}: {', '.join(shown)}{more}"

    def alternatives(known: FrequencyList) -> Iterator[str]:
        if text not in known:
            meant = known.suggestions(text)
            yield from listing("Close to it", [ItemCount(m, known.frequency(m)) for m in meant])

    if symbol.kind is Kind.VARIABLE:
        bound = corpus.bindings(rule, text)
        name = f"{markup.strong('Variable')} {markup.word(text)}"
        if bound is None or not bound.matches:
            yield f"{name} binds nothing: the rule never matches."
            return
        yield f"{name} stands for a {bound.kind}, in {counted(bound.matches, 'match', 'matches')}"
        yield from listing("Most often", bound.values)
        yield from listing("Classes", bound.classes)
    elif symbol.kind is Kind.LEXEME:
        lexeme = corpus.lexeme(side, text)
        yield title("Lexeme", lexeme.frequency, f" in {counted(lexeme.pairs, 'pair')}")
        yield from listing("Translations", lexeme.translations)
        if lexeme.unlinked:
            yield f"Linked to no word: {times(lexeme.unlinked)}"
        yield from listing("Classes", lexeme.classes)
        yield from alternatives(vocabulary.lexemes)
    elif symbol.kind is Kind.RELATION:
        relation = corpus.relation(side, text)
        yield title("Relation", relation.frequency)
        yield from listing("Governors", relation.governors)
        yield from listing("Dependents", relation.dependents)
        yield from listing("On the other side", relation.translations)
        yield from alternatives(vocabulary.relations)
        yield from listing("All relations", vocabulary.relations)
    elif symbol.kind is Kind.ATTRIBUTE and attribute and attribute != text:
        yield f"{markup.strong('Test')} {markup.word(text)}: the class of the word's translation"
        yield from listing("Classes of the target corpus", vocabulary.values(attribute))
    elif symbol.kind is Kind.ATTRIBUTE and text == PHRASE_CASE:
        what = "the case of the word, or of the last word of the name that it opens"
        yield f"{markup.strong('Test')} {markup.word(text)}: {what}"
        yield from listing("Values", vocabulary.values(text))
    elif symbol.kind is Kind.ATTRIBUTE and vocabulary.is_written_form(text):
        does = "tests the" if side is Side.SOURCE else "gives the word its"
        yield f"{markup.strong('Attribute')} {markup.word(text)} {does} written form"
    elif symbol.kind is Kind.ATTRIBUTE:
        yield title("Attribute", vocabulary.attributes.frequency(text))
        yield from listing("Values", vocabulary.values(text))
        yield from alternatives(vocabulary.attributes)
    elif attribute is not None and vocabulary.is_written_form(attribute):
        forms = vocabulary.values(attribute)
        yield title("Form", forms.frequency(text))
        yield from alternatives(forms)
    elif attribute is not None:
        values = vocabulary.values(attribute)
        yield title("Value", values.frequency(text))
        yield from listing(f"Values of {markup.word(attribute)}", values)
