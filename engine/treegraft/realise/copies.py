"""The spelling of a word that no rule translated."""

from unicodedata import combining

from treegraft.deepen.korean import segments
from treegraft.names import CASE, UNMARKED
from treegraft.realise.notation import DIVIDERS
from treegraft.realise.sounds import lower
from treegraft.trees import Node


def copied_form(source: Node) -> str:
    """A name or a number as the source sentence spells it; any other word as its lexeme."""
    if source.word is None:
        return source.lexeme
    form = segments(source.word)[0]
    lexeme = _without_notation(source.lexeme, form)
    if not _is_name_or_number(source):
        return lexeme
    stem, rest = form[: len(lexeme)], form[len(lexeme) :]
    # The ending of `Atlanta'dan` or `Moskvassa` belongs to the source language.
    has_ending = rest[:1] in ("'", "’") or source.word.features.get(CASE, UNMARKED) != UNMARKED
    if not has_ending:
        return form
    return stem if stem.casefold() == lexeme.casefold() else lexeme


def copied_plural(source: Node) -> str:
    """A plural noun as the source spells it, unless that shows a case of the source's too."""
    features = source.word.features if source.word else {}
    is_plain = features.get("Number") == "Plur" and features.get(CASE, UNMARKED) == UNMARKED
    if not (source.word and source.word_class == "NOUN" and is_plain):
        return source.lexeme
    form = segments(source.word)[0]
    return lower(form) if source.lexeme.islower() else form


def _without_notation(lexeme: str, form: str) -> str:
    """Without the marks that the written word does not have."""
    return "".join(c for c in lexeme if c.isalnum() or c in form or not _is_mark(c)) or lexeme


def _is_mark(character: str) -> bool:
    return character in DIVIDERS.replace("-", "") or bool(combining(character))


def _is_name_or_number(node: Node) -> bool:
    if node.word_class in ("PROPN", "X", "SYM") or any(map(str.isdigit, node.form)):
        return True
    return node.form[:1].isupper() and node.word is not None and node.word.position > 1
