from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammar.strategies import GENERAL, commented_files, damaged_files, junk, rules
from treegraft_grammar.edits import apply_fixes
from treegraft_grammar.formatter import convert_rule, convert_text, format_text
from treegraft_grammar.identity import identity
from treegraft_grammar.model import Notation
from treegraft_grammar.parser import parse_rules
from treegraft_grammar.printer import print_rule
from treegraft_grammar.spelling import comment_column, split_lines

UNTIDY = """\

  # Verbs


@korean:   # the source
{po}[class=vbma](s1 $X   # what is seen
   # and nothing else
   s2 _)
# in English
@english: look(ii $X)
@frequency: 3 # counted
@name: look
# Spanish
<root:ver,obj:$Thing> → <root:see,obj:Tr($Thing)>"""

TIDY = """\
# Verbs

@KOREAN:  # the source
# what is seen
# and nothing else
po [class=vbma] ( s1 $X s2 _ )
# in English
@ENGLISH:
look ( ii $X )
@NAME: look
@FREQUENCY: 3  # counted

# Spanish
< root : ver, obj : $Thing >
  -> < root : see, obj : Tr($Thing) >
"""


def rules_of(text):
    return [entry.rule for entry in parse_rules(text).entries]


def comments(text):
    rows = split_lines(text)
    return sorted(row[at:].rstrip() for row in rows if (at := comment_column(row)) is not None)


def test_comments_stay_with_what_they_describe():
    assert format_text(UNTIDY) == TIDY


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_line_ends_and_the_byte_order_mark_stay(ending):
    assert format_text("\ufeff" + UNTIDY.replace("\n", ending)) == "\ufeff" + TIDY.replace(
        "\n", ending
    )


def test_a_broken_rule_stays_as_it_was_typed():
    broken = "@A:   a  ( r  # unfinished\n  @B: b "
    assert format_text(f"{broken}\n\n\n@A: c @B: d") == f"{broken}\n\n@A:\nc\n@B:\nd\n"


@pytest.mark.parametrize(("text", "tidy"), [("", ""), ("\n \n", ""), (" # a\n\n", "# a\n")])
def test_a_file_without_rules(text, tidy):
    assert format_text(text) == tidy


@settings(max_examples=30)
@given(st.lists(rules(), min_size=1, max_size=3))
def test_a_printed_file_is_already_formatted(written):
    text = "# Induced.\n\n" + "\n\n".join(map(print_rule, written)) + "\n"
    assert format_text(text) == text


@settings(max_examples=200)
@given(commented_files() | damaged_files() | junk)
def test_formatting_is_idempotent_and_loses_nothing(text):
    once = format_text(text)
    assert format_text(once) == once
    assert rules_of(once) == rules_of(text)
    assert comments(once) == comments(text)
    assert len(parse_rules(once).diagnostics) == len(parse_rules(text).diagnostics)


@settings(max_examples=50)
@given(commented_files(), st.sampled_from(GENERAL))
def test_converting_keeps_rules_and_comments(text, notation):
    new, refused = convert_text(text, notation)
    assert refused == []
    for old, converted in zip(rules_of(text), rules_of(new), strict=True):
        assert identity(converted) == identity(old)
        assert replace(converted, source=old.source, target=old.target) == old
    assert all(rule.notation is notation for rule in rules_of(new))
    assert comments(new) == comments(text)
    assert format_text(new) == new


def test_converting_reports_what_it_had_to_leave():
    new, [error] = convert_text("@A: a ( r\n@B: b\n\n@A: c @B: d\n", Notation.ARC)
    assert new == "@A: a ( r\n@B: b\n\n< root : c >\n  -> < root : d >\n@MATCH: open\n"
    assert (error.code, error.span.line) == ("syntax", 0)


def test_a_rule_too_deep_for_a_notation_stays_with_the_reason(monkeypatch):
    # The arc-value notation brackets even a lone word, so with no depth allowed it has no form.
    text = "@A:\nshallow\n@B:\nb\n"
    monkeypatch.setattr("treegraft_grammar.parser.MAX_RULE_DEPTH", 0)
    new, [error] = convert_text(text, Notation.ARC)
    assert (new, error.code) == (text, "no-such-form")
    assert "no form in the arc notation. This is nested" in error.message


def test_converting_one_rule_touches_no_other_and_borrows_the_languages():
    entry = parse_rules(UNTIDY).entries[1]
    new = apply_fixes(UNTIDY, [convert_rule(UNTIDY, entry, Notation.DSYNTS)])
    expected = print_rule(replace(entry.rule, languages=("KOREAN", "ENGLISH")), Notation.DSYNTS)
    assert new == UNTIDY[: UNTIDY.index("<root")] + expected
    assert expected.endswith("@MATCH: exact")
