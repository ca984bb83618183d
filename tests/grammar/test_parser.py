from itertools import product
from unicodedata import normalize

import pytest
from hypothesis import given, settings

from grammar.strategies import damaged_files, junk
from treegraft_grammar.document import Severity
from treegraft_grammar.edits import apply_fixes
from treegraft_grammar.model import ABSENT, MatchMode, RuleTest, Status, Variable
from treegraft_grammar.parser import ParseError, parse_rule, parse_rules
from treegraft_grammar.spelling import split_lines

DSYNTS = "@KOREAN:\npo ( s1 $X )\n@ENGLISH:\nlook ( ii $X )\n@WEIGHT: 0.5"
ARC = "< root : ver, obj : x1 >\n  -> < root : see, obj : Tr(x1) >\n@FREQUENCY: 3"


def pair(source, target="b", tags=""):
    return f"@KOREAN:\n{source}\n@ENGLISH:\n{target}\n{tags}".rstrip()


def marked(text, span):
    assert span.line == span.end_line
    return split_lines(text)[span.line][span.column : span.end_column]


BROKEN = [
    (pair("a ( obj b"), "Expected `)`"),
    (pair("a [class=verb"), "Expected `]`"),
    (pair("a [class]"), "Expected `=`"),
    (pair("a [class=]"), "Expected a value for the attribute `class`"),
    (pair("a ( obj )"), "Expected a word or a variable after `obj`"),
    (pair("{a"), "Expected `}`"),
    (pair("a b"), "Expected the end of the pattern"),
    (pair("a", "b )"), "Expected the end of the pattern"),
    (pair("a", "b ( obj"), "Expected a word or a variable"),
    (pair("", "b"), "Expected a word or a variable"),
    (pair("a", ""), "Expected a word or a variable"),
    (pair("a", tags="@WEIGHT: 2"), "Expected a number from 0 to 1"),
    (pair("a", tags="@WEIGHT: nan"), "Expected a number from 0 to 1"),
    (pair("a", tags="@WEIGHT 1"), "Expected `:`"),
    (pair("a", tags="@FREQUENCY: 1.5"), "Expected a whole number"),
    (pair("a", tags="@MATCH: loose"), "Expected `open`, `exact` or `ordered`"),
    (pair("a", tags="@TEST: s1 words"), "Expected a sentence id"),
    (pair("a", tags="@NAME: a\n@NAME: b"), "Expected one `@NAME`"),
    (pair("a", tags="@COLOUR: red"), "Expected `@NAME`"),
    (pair("a", tags="STATUS: banned"), "Expected the end of the pattern"),
    ("@ENGLISH:\nb", "Expected a second language"),
    ("@KOREAN:\na", "Expected a second language"),
    ("@KOREAN\na\n@ENGLISH:\nb", "Expected `:`"),
    ("KOREAN:\na\n@ENGLISH:\nb", "Expected a rule"),
    ("< root : a >", "Expected `->`"),
    ("< root : a > ->", "Expected a pattern"),
    ("< root : a -> < root : b >", "Expected `>`"),
    ("< root : a > -> < root : b", "Expected `>`"),
    ("< head : a > -> < root : b >", "Expected `root`"),
    ("< root : a, obj x1 > -> < root : b >", "Expected `:` after `obj`"),
]


@pytest.mark.parametrize(("broken", "expected"), BROKEN)
def test_one_broken_rule_costs_one_error_that_says_what_was_expected(broken, expected):
    for before in (DSYNTS, ARC, ""):
        for after in (DSYNTS, ARC):
            parsed = parse_rules(f"{before}\n\n{broken}\n\n{after}\n")
            sound = [parse_rule(text) for text in (before, after) if text]
            assert [entry.rule for entry in parsed.entries] == sound
            [error] = parsed.diagnostics
            assert error.severity is Severity.ERROR
            assert expected in error.message
            assert 0 <= error.span.line - before.count("\n") - 2 <= broken.count("\n")


@pytest.mark.parametrize("rule", [DSYNTS, ARC])
def test_no_lost_character_harms_the_rules_around(rule):
    for at in range(len(rule)):
        parsed = parse_rules(f"{DSYNTS}\n\n{rule[:at]}{rule[at + 1 :]}\n\n{DSYNTS}\n\n{ARC}")
        found = [entry.rule for entry in parsed.entries]
        assert [found[0], *found[-2:]] == [*map(parse_rule, (DSYNTS, DSYNTS, ARC))], rule[:at]
        assert len(parsed.diagnostics) == 4 - len(found), rule[:at]


@pytest.mark.parametrize("rule", [DSYNTS, ARC])
def test_a_rule_being_typed_does_not_harm_the_next(rule):
    for at in range(len(rule)):
        for after in (DSYNTS, ARC):
            parsed = parse_rules(f"{DSYNTS}\n\n{rule[:at]}\n\n{after}")
            assert parsed.entries[0].rule == parse_rule(DSYNTS), rule[:at]
            assert parsed.entries[-1].rule == parse_rule(after), rule[:at]
            assert len(parsed.diagnostics) <= 1, rule[:at]


@pytest.mark.parametrize(
    ("text", "code", "where"),
    [
        (pair("a ( r $X )", "b ( r $Y )"), "unbound-variable", "$Y"),
        (pair("a", "b [n=$n]"), "unbound-variable", "$n"),
        (pair("a ( r $X )", "b ( $R $X )"), "unbound-variable", "$R"),
        ("< root : a > -> < root : b, r : Tr(x2) >", "unbound-variable", "Tr(x2)"),
        (pair("a ( r $X s $X )"), "repeated-variable", "$X"),
        (pair("a ( r $X )", "b ( r $X s $X )"), "repeated-variable", "$X"),
        (pair("a ( r $X )", "b [n=$X]"), "variable-kind", "$X"),
        (pair("a ( r $X ( s c ) )"), "disconnected-literals", "c"),
        (pair("a [aid=1] ( r c [aid=1] )"), "bad-link", "1"),
        (pair("a [n=sg n=pl]"), "contradictory-attributes", "pl"),
        ("< root : a, obj : x1 > -> < root : b >", "dropped-variable", "x1"),
        (pair("a ( r $X )", "b", "@MATCH: exact"), "dropped-variable", "$X"),
        (pair("a", "b", "@WEIGTH: 1"), "unknown-tag", "@WEIGTH:"),
        (pair("a ( r " * 70 + "a" + " )" * 70), "too-large", "("),
        (pair("a ( " + "r c " * 600 + ")"), "too-large", "a"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_have_a_code_and_an_exact_range(text, code, where):
    text = f"# 𝔘\n\n{text}"
    parsed = parse_rules(text)
    [found] = parsed.diagnostics
    assert (found.code, marked(text, found.span)) == (code, where)
    assert bool(parsed.entries) == (found.severity is Severity.WARNING)
    assert bool(parsed.entries) == (code == "dropped-variable")


def test_an_open_rule_may_keep_a_variable_as_context():
    assert parse_rules(pair("a ( r $X )")).diagnostics == ()


def test_value_and_relation_variables_may_repeat():
    rule = parse_rule(pair("$X [n=$n] ( $R $Y [n=$n] $R $Z )", "$X [n=$n]"))
    assert [arc.relation for arc in rule.source.arcs] == [Variable("R")] * 2


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("@WEIGHT", "@WEIGTH"),
        ("@WEIGHT:", "@WEIGHT"),
        ("@FREQUENCY", "@FREQENCY"),
        ("@-2xLOG_LIKELIHOOD", "@LOG_LIKELIHOOD"),
        ("pinned", "pined"),
        ("ii $X", "ii $Y"),
        ("Tr(x1)", "Tr(x2)"),
    ],
)
def test_the_suggested_fix_mends_a_slip(right, wrong):
    text = f"{DSYNTS}\n@STATUS: pinned\n@-2xLOG_LIKELIHOOD: 3\n\n{ARC}\n\n{DSYNTS}"
    slipped = text.replace(right, wrong, 1)
    [error] = parse_rules(slipped).diagnostics
    assert apply_fixes(slipped, error.fixes) == text


@pytest.mark.parametrize(
    ("clean", "pasted"),
    [
        ("->", "→"),
        ("->", "⟶"),
        ("->", "–>"),
        (" ", "\xa0"),
        (" ", "\u202f"),
        (" ", "\t"),
        ("@WEIGHT", "@weight"),
        ("@FREQUENCY", "@Frequency"),
        ("@KOREAN", "@Korean"),
        ("@-2xLOG_LIKELIHOOD", "@−2×log_likelihood"),
        ("12.77", "12,77"),
        ("0.5", "0,5"),
        ("pinned", "Pinned"),
        ('"at it"', "“at it”"),
        ("Tr(x1)", "tr ( x1 )"),
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  \n\n"),
        ("\n", " "),
        ("@KOREAN", "\ufeff@KOREAN"),
        ("보다", normalize("NFD", "보다")),
    ],
)
def test_a_pasted_rule_reads_as_a_clean_one(clean, pasted):
    tags = '\n@-2xLOG_LIKELIHOOD: 12.77\n@STATUS: pinned\n@TEST: s1 "at it"'
    originals = [
        text for text in (DSYNTS.replace("po", "보다") + tags, ARC + tags) if clean in text
    ]
    assert originals
    for text in originals:
        assert parse_rule(text.replace(clean, pasted)) == parse_rule(text)


@pytest.mark.parametrize("before", [ARC, DSYNTS])
def test_new_languages_are_not_taken_for_unknown_tags(before):
    parsed = parse_rules(f"{before}\n@BASQUE:\na\n\n@WELSH:\nb")
    assert (len(parsed.entries), parsed.diagnostics) == (2, ())


def test_blank_lines_in_sound_rules_may_fall_anywhere():
    rows = pair("a").split("\n") * 2
    for gaps in product(["\n", "\n\n"], repeat=len(rows)):
        parsed = parse_rules("".join(map(str.__add__, rows, gaps, strict=False)))
        assert (len(parsed.entries), parsed.diagnostics) == (2, ()), gaps


def test_a_stray_target_at_the_top_does_not_turn_the_whole_file_round():
    parsed = parse_rules("@ENGLISH: x\n" + "\n\n".join([DSYNTS] * 4))
    assert [entry.rule for entry in parsed.entries[-3:]] == [parse_rule(DSYNTS)] * 3


def test_tags_reach_the_model():
    rule = parse_rule(
        ARC + '\n@NAME: to see # why\n@STATUS: banned\n@TEST: a "b # c"\n@TEST: {d e} "f"'
    )
    assert (rule.name, rule.status, rule.frequency) == ("to see", Status.BANNED, 3)
    assert rule.tests == (RuleTest("a", "b # c"), RuleTest("d e", "f"))
    assert (rule.match, parse_rule(DSYNTS).match) == (MatchMode.EXACT, MatchMode.OPEN)


def test_a_bare_underscore_is_absence_and_a_braced_one_a_word():
    source = parse_rule(pair("{_} [a=_ b={_} c=Int,Rel d=e,f=g] ( obj _ obl:tmod {_} )")).source
    assert [each.value for each in source.attributes] == [ABSENT, "_", "Int,Rel", "e", "g"]
    assert source.arcs[0].child is ABSENT
    assert (source.arcs[1].relation, source.arcs[1].child.head) == ("obl:tmod", "_")


def test_an_unchanged_rule_is_the_same_object_wherever_it_moves():
    before, after = parse_rules(ARC), parse_rules(f"{DSYNTS}\n\n{ARC}")
    assert after.entries[1].rule is before.entries[0].rule
    assert after.entry_at(8) is after.entries[1]
    assert after.entry_at(5) is None


@pytest.mark.parametrize("text", ["", "# only this", f"{ARC}\n\n{ARC}", "a"])
def test_parse_rule_wants_exactly_one(text):
    with pytest.raises(ParseError, match="Expected"):
        parse_rule(text)


@settings(max_examples=200)
@given(junk | damaged_files())
def test_parsing_never_raises_and_points_inside_the_text(text):
    lines = split_lines(text)
    parsed = parse_rules(text)
    for span in [each.span for each in (*parsed.entries, *parsed.diagnostics)]:
        assert span[:2] <= span[2:]
        assert span.end_column <= len(lines[span.end_line])
    for diagnostic in parsed.diagnostics:
        assert not set(diagnostic.message) & set("\x00\x1b\n\r\u202e\ud800")
