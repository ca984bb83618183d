import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammar.strategies import AWKWARD, GENERAL, rules
from treegraft_grammar.identity import identity
from treegraft_grammar.model import Arc, Attribute, Notation, Pattern, Rule, RuleTest
from treegraft_grammar.parser import parse_pattern, parse_rule, parse_rules
from treegraft_grammar.printer import language_heading, print_pattern, print_rule

FIGURE_2 = """\
@KOREAN:
po [class=vbma] ( s1 $X [ppca=reul] )
@ENGLISH:
look [class=verb] ( attr at [class=preposition] ( ii $X ) )
@-2xLOG_LIKELIHOOD: 12.77"""


@given(rules())
def test_a_printed_rule_parses_back(rule):
    for notation in GENERAL:
        for one_line in (False, True):
            again = parse_rule(print_rule(rule, notation, one_line=one_line))
            assert again == rule
            assert identity(again) == identity(rule)


@settings(max_examples=40)
@given(st.lists(rules(), max_size=4), st.sampled_from(["\n", "\n\n"]))
def test_a_file_of_mixed_notations_parses_back(written, gap):
    parsed = parse_rules(gap.join(map(print_rule, written)))
    assert [entry.rule for entry in parsed.entries] == written


@pytest.mark.parametrize("notation", GENERAL)
def test_every_awkward_word_reads_back_in_every_position(notation):
    for word in AWKWARD:
        node = Pattern(word, (Attribute(word, word), Attribute("z", word)))
        pattern = Pattern(word, (), (Arc(word, node), Arc(word, Pattern(word))))
        rule = Rule(pattern, node, name=word, tests=(RuleTest(word, word),))
        assert parse_rule(print_rule(rule, notation)) == rule
        assert parse_pattern(print_pattern(pattern)) == pattern


def test_the_papers_figure_prints_without_needless_braces():
    braced = FIGURE_2.replace("po ", "{po} ").replace("reul", "{reul}")
    assert print_rule(parse_rule(braced)) == FIGURE_2


def test_the_arc_notation_renames_variables_and_says_how_the_rule_matches():
    assert print_rule(parse_rule(FIGURE_2), Notation.ARC, tags=False) == (
        "< root : po [class=vbma], s1 : x1 [ppca=reul] >\n"
        "  -> < root : look [class=verb], attr : < root : at [class=preposition], ii : Tr(x1) >>\n"
        "@MATCH: open"
    )


@pytest.mark.parametrize("language", ["test", "name", "pt-BR", "한국어", "", "a b", "ß"])
def test_any_language_name_makes_a_heading(language):
    assert parse_rule(f"{language_heading(language)}\na\n@EN:\nb").source == Pattern("a")


def test_a_chain_of_2000_words_needs_no_recursion():
    text = "a ( r " * 1999 + "a" + " )" * 1999
    assert print_pattern(parse_pattern(text)) == text
