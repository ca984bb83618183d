from dataclasses import replace

import pytest
from hypothesis import given, settings

from grammar.strategies import commented_files, damaged_files, rules, words
from treegraft_grammar.edits import (
    append_rule,
    append_rule_fix,
    apply_fixes,
    remove_rule,
    with_tag,
    without_tag,
)
from treegraft_grammar.model import RuleTest, Status
from treegraft_grammar.parser import parse_rule, parse_rules

A, B, C = (f"@KO: {word}\n@EN: x\n" for word in "abc")
NEW = "@KO:\nn\n@EN:\nm\n"


def entry(text, at=0):
    return parse_rules(text).entries[at]


def rules_of(text):
    return [each.rule for each in parse_rules(text).entries]


@pytest.mark.parametrize(
    ("text", "gap"), [("", ""), (A, "\n"), (A.strip(), "\n\n"), (A + "\n", ""), ("# mine", "\n\n")]
)
def test_a_rule_is_appended_after_one_blank_line(text, gap):
    assert append_rule(text, parse_rule(NEW)) == text + gap + NEW
    assert apply_fixes(text, [append_rule_fix(text, parse_rule(NEW))]) == text + gap + NEW


def test_every_line_of_a_comment_is_a_comment_and_line_ends_stay():
    new = append_rule(A.replace("\n", "\r\n"), parse_rule(NEW), "why\r@KO: no")
    assert new == f"{A}\n# why\n# @KO: no\n{NEW}".replace("\n", "\r\n")


@settings(max_examples=50)
@given(damaged_files(), rules())
def test_an_appended_rule_loads_even_after_a_broken_one(text, rule):
    assert rules_of(append_rule(text, rule, "pinned")) == [*rules_of(text), rule]


@pytest.mark.parametrize(("at", "left"), [(0, f"{B}\n{C}"), (1, f"{A}\n{C}"), (2, f"{A}\n{B}")])
def test_removing_a_rule_leaves_no_hole(at, left):
    text = f"{A}\n{B}\n{C}"
    assert remove_rule(text, entry(text, at)) == left


def test_a_rule_is_not_appended_where_it_would_be_lost():
    disorder = "@EN: y\n@KO: a\n@EN: b"
    with pytest.raises(ValueError, match="would not load"):
        append_rule(disorder, parse_rule(NEW))


def test_removing_a_rule_keeps_the_comments():
    text = f"# above\n@KO: {{#}} # beside\n@EN: x\n# below\n\n{B}"
    assert remove_rule(text, entry(text)) == f"# above\n# beside\n# below\n\n{B}"


def test_a_tag_is_set_in_its_place_or_added_at_the_end():
    text = f"@KO: a\n@EN: x\n@weight:  0,5  # guessed\n\n{B}"
    assert with_tag(text, entry(text), "WEIGHT", 0.25) == text.replace("0,5", "0.25")
    pinned = with_tag(text, entry(text), "@status", Status.PINNED)
    assert pinned == text.replace("guessed", "guessed\n@STATUS: pinned")
    assert without_tag(pinned, entry(pinned), "STATUS") == text
    assert without_tag(text, entry(text), "WEIGHT") == text.replace("@weight:  0,5  ", "")
    assert without_tag(text, entry(text), "NAME") == text


def test_tests_add_up_but_do_not_repeat():
    text = A
    for test in (RuleTest("s1", 'a "b"'), 's2 "c"', RuleTest("s2", "c")):
        text = with_tag(text, entry(text), "TEST", test)
    assert text == A + '@TEST: s1 "a \\"b\\""\n@TEST: s2 "c"\n'
    assert without_tag(text, entry(text), "TEST") == A


def test_a_tag_is_removed_from_a_rule_on_one_line():
    text = "@KO: a @EN: x @WEIGHT: 1 @NAME: n"
    assert without_tag(text, entry(text), "WEIGHT") == "@KO: a @EN: x @NAME: n"


@pytest.mark.parametrize(
    ("tag", "value"),
    [("WEIGHT", 2), ("COLOUR", "red"), ("STATUS", "pinned\n@NAME: x"), ("WEIGHT", "1 # c")],
)
def test_a_tag_that_would_break_the_rule_is_refused(tag, value):
    with pytest.raises(ValueError, match="Expected"):
        with_tag(A, entry(A), tag, value)


@pytest.mark.parametrize("now", [B, "", "\n" + A, A + "@WEIGHT: 1\n" + B, "# gone\n\n"])
def test_an_entry_of_an_older_text_is_refused(now):
    with pytest.raises(ValueError, match="has changed"):
        remove_rule(now, entry(A))


@settings(max_examples=60)
@given(commented_files(), words)
def test_an_edit_changes_one_rule_and_no_comment(text, name):
    before = rules_of(text)
    for at, found in enumerate(parse_rules(text).entries):
        rule = found.rule
        for new, changed in [
            (remove_rule(text, found), []),
            (with_tag(text, found, "NAME", name), [replace(rule, name=name)]),
            (with_tag(text, found, "-2xLOG_LIKELIHOOD", 1.5), [replace(rule, log_likelihood=1.5)]),
            (without_tag(text, found, "TEST"), [replace(rule, tests=())]),
        ]:
            assert rules_of(new) == [*before[:at], *changed, *before[at + 1 :]]
            assert new.count("# c") == text.count("# c")
