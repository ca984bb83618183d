"""The tags that may follow a rule, and how their values are read and written."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from typing import Any, Final

from treegraft_grammar.document import Fix, Related
from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.fields import Field, closest, either, unknown_tag
from treegraft_grammar.model import MatchMode, Notation, Rule, RuleTest, Status
from treegraft_grammar.spelling import BRACED, STRING, disclose, enclose, quote, shown, unquote

NAME: Final = "NAME"
MATCH: Final = "MATCH"
WHEN: Final = "WHEN"
ORDER: Final = "ORDER"
KEEP: Final = "KEEP"
STATUS: Final = "STATUS"
WEIGHT: Final = "WEIGHT"
FREQUENCY: Final = "FREQUENCY"
LOG_LIKELIHOOD: Final = "-2xLOG_LIKELIHOOD"
TEST: Final = "TEST"
TERM_TAGS: Final = (WHEN, ORDER, KEEP)
"""These name nodes of the patterns, so `terms` reads and writes them."""
TAGS: Final = (NAME, MATCH, *TERM_TAGS, STATUS, WEIGHT, FREQUENCY, LOG_LIKELIHOOD, TEST)
TOGETHER: Final = "TOGETHER"
"""Not a tag of a rule, but a declaration for the whole file."""

DEFAULT_MATCH: Final = {
    Notation.DSYNTS: MatchMode.OPEN,
    Notation.ARC: MatchMode.EXACT,
    Notation.BRACKET: MatchMode.EXACT,
}

_NUMBER: Final = re.compile(r"[-−+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]+)?")
_COUNT: Final = re.compile(r"[0-9]{1,18}")
_ENCLOSED: Final = re.compile(rf"{BRACED}|{STRING}")
_TEST: Final = re.compile(rf'({BRACED}|[^\s{{"“]++)\s*({STRING})')


def read_tags(tags: Iterable[Field]) -> dict[str, Any]:
    """The arguments of `Rule` that these tags set. None of them is among the `TERM_TAGS`."""
    values: dict[str, Any] = {}
    seen: dict[str, Field] = {}
    for tag in tags:
        if tag.name == TOGETHER:
            message = f"`@{TOGETHER}` is no part of a rule, so it needs a line of its own."
            raise refusal(message, tag.heading)
        if tag.name not in _READERS:
            if not tag.name:
                tag.require_colon()
            raise unknown_tag(tag, TAGS)
        tag.require_colon()
        key, read = _READERS[tag.name]
        if tag.name == TEST:
            values[key] = (*values.get(key, ()), read(tag))
        elif (first := seen.setdefault(tag.name, tag)) is tag:
            values[key] = read(tag)
        else:
            message = f"Expected one `@{tag.name}` in a rule, but this is the second."
            raise refusal(message, tag.span, related=Related("The first.", first.span))
    return values


def written_tags(
    rule: Rule, notation: Notation, terms: Iterable[tuple[str, str]]
) -> Iterator[tuple[str, str]]:
    """Each tag that the rule needs in this notation, with its value as it is written.

    `terms` are its `TERM_TAGS`, written already.
    """
    if rule.name is not None:
        yield NAME, written_name(rule.name)
    if rule.match != DEFAULT_MATCH[notation]:
        yield MATCH, str(rule.match)
    yield from terms
    if rule.status is not None:
        yield STATUS, str(rule.status)
    if rule.weight is not None:
        yield WEIGHT, repr(float(rule.weight))
    if rule.frequency is not None:
        yield FREQUENCY, str(rule.frequency)
    if rule.log_likelihood is not None:
        yield LOG_LIKELIHOOD, repr(float(rule.log_likelihood))
    for test in rule.tests:
        yield TEST, written_test(test)


def written_name(name: str) -> str:
    return name if all(quote(word) == word for word in name.split(" ")) else enclose(name)


def written_test(test: RuleTest) -> str:
    return quote(test.sentence) + " " + enclose(test.words, '""')


def read_name(tag: Field) -> str:
    text = _plain_spaces(tag)
    if _ENCLOSED.fullmatch(text):
        return disclose(text)
    if not text or "\n" in text or text.startswith("{"):
        raise expected("a name on one line", tag)
    return unquote(text)


def expected(what: str, tag: Field, fix: Fix | None = None) -> ParseError:
    text = tag.text.strip()
    message = f"Expected {what} after `@{tag.name}:`"
    message += f", but found {shown(text)}." if text else "."
    if fix:
        message += f" Did you mean `{fix.text}`?"
    return refusal(message, tag.text_span, fix=fix)


def _plain_spaces(tag: Field) -> str:
    """Pasted text brings non-breaking spaces. One that is meant is written as an escape."""
    return re.sub(r"[^\S\n]", " ", tag.text.strip())


def _number(tag: Field, what: str = "a number") -> float:
    text = tag.text.strip()
    if _NUMBER.fullmatch(text):
        number = float(text.replace(",", ".").replace("−", "-"))
        if math.isfinite(number):
            return number
    raise expected(what, tag)


def _weight(tag: Field) -> float:
    what = "a number from 0 to 1"
    weight = _number(tag, what)
    if not 0 <= weight <= 1:
        raise expected(what, tag)
    return weight


def _frequency(tag: Field) -> int:
    if not _COUNT.fullmatch(tag.text.strip()):
        raise expected("a whole number", tag)
    return int(tag.text.strip())


def _choice[Choice: StrEnum](tag: Field, choices: type[Choice]) -> Choice:
    text = tag.text.strip().lower()
    names = tuple(choice.value for choice in choices)
    if text in names:
        return choices(text)
    meant = closest(text, names)
    fix = Fix(f"Change to {meant}", tag.text_span, meant) if meant else None
    raise expected(either(names), tag, fix)


def _test(tag: Field) -> RuleTest:
    found = _TEST.fullmatch(_plain_spaces(tag))
    if not found:
        raise expected('a sentence id and "words of its translation"', tag)
    return RuleTest(unquote(found[1]), disclose(found[2]), tag.span)


_READERS: Final[dict[str, tuple[str, Callable[[Field], object]]]] = {
    NAME: ("name", read_name),
    MATCH: ("match", lambda tag: _choice(tag, MatchMode)),
    STATUS: ("status", lambda tag: _choice(tag, Status)),
    WEIGHT: ("weight", _weight),
    FREQUENCY: ("frequency", _frequency),
    LOG_LIKELIHOOD: ("log_likelihood", _number),
    TEST: ("tests", _test),
}
