import pytest
from hypothesis import given
from hypothesis import strategies as st

from grammar.strategies import AWKWARD
from treegraft_grammar.checks import check_files
from treegraft_grammar.cursor import Kind, context_at, rename_variable, symbol_at
from treegraft_grammar.edits import apply_fixes
from treegraft_grammar.formatter import convert_text, format_text
from treegraft_grammar.identity import identity
from treegraft_grammar.model import Arc, Attribute, MatchMode, Notation, Pattern, Rule
from treegraft_grammar.parser import parse_rule, parse_rules
from treegraft_grammar.printer import print_pattern, print_rule
from treegraft_grammar.tokens import tokens

FIRST = "NP:[NP:[NNP^1] PP:[IN^2 NP^3]] <=> np:[noun^1 pp:[prep^2 np^3]]"
SECOND = "NP^1 => np^1"
AS_PRINTED = (
    "NP:[NP:[NNP^1:[Approval] PP:[IN^2:[of] NP^3]] <=> "
    "np:[noun^1:[Goedkeuring] pp:[prep^2:[van] np]]"
)
THIRD = AS_PRINTED.replace("[Approval]", "[Approval]]").replace("np]]", "np^3]]")
EXTENDED = "PP:[hd|NOUN^1(Case=Abl Number[psor]=$n)] <=> PP:[case|ADP:[from] obl:of|NOUN^1(N=$n)]"


@pytest.mark.parametrize("text", [FIRST, SECOND, THIRD, EXTENDED, "PRT:[mı] <=> PRT:[]"])
def test_a_rule_prints_as_it_was_written_and_survives_the_other_notations(text):
    rule = parse_rule(text)
    assert (rule.notation, rule.match) == (Notation.BRACKET, MatchMode.EXACT)
    assert print_rule(rule) == text
    for other in Notation.DSYNTS, Notation.ARC:
        there, refused = convert_text(text, other)
        back, refused_again = convert_text(there, Notation.BRACKET)
        assert refused == refused_again == []
        assert identity(parse_rule(back)) == identity(parse_rule(there)) == identity(rule)


def test_labels_are_classes_leaves_variables_and_words_literals():
    rule = parse_rule("PP:[IN^2:[of] NP^3] <=> pp:[lid:[de] obj1|np^3 prep^2:[van]]")
    assert print_pattern(rule.source) == (
        "PP [class=PP] ( $_1 of [class=IN aid=2] $_2 $3 [class=NP] )"
    )
    assert print_pattern(rule.target) == (
        "pp [class=pp] ( dep de [class=lid] obj1 $3 [class=np] $_1 van [class=prep aid=2] )"
    )


def test_the_figures_third_rule_is_a_syntax_error_that_harms_no_other():
    parsed = parse_rules(f"{FIRST}\n{AS_PRINTED}\n{SECOND}\n@A: a\n@B: b\n")
    assert [entry.line for entry in parsed.entries] == [0, 2, 3]
    [error] = parsed.diagnostics
    assert (error.code, error.span.line, error.span.column) == ("syntax", 1, 3)
    assert error.message == "Expected `]` to close this `[`."


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("NP:[A^1 B^2] <=> np:[a^1 b]", "unbound-variable", "`b` needs a link"),
        ("NP:[A^1] <=> np:[a^2]", "unbound-variable", "Did you mean `^1`?"),
        ("NP:[A^1 B^1] <=> np:[a^1]", "repeated-variable", "`^1` stands for one node"),
        ("NP:[A^1 B^2] <=> np:[a^1]", "dropped-variable", "does not place `^2`"),
        ("NP:[A^1]", "syntax", "Expected `<=>` and the target"),
        ("NP:[A^1] <=>", "syntax", "Expected a label"),
        ("NP:[A^1]] <=> a^1", "syntax", "the end of the pattern"),
        ("NP:[A^1(Case)] <=> a^1", "syntax", "`=` and a value"),
        ("NP:[A^1] <=> np:a^1", "syntax", "`[` after `:`"),
        ("su|NP^1 => np^1", "syntax", "root of a pattern has no relation"),
        ("A:[" * 70 + "a" + "]" * 70 + " <=> b:[b]", "too-large", "nested more than 64"),
    ],
)
def test_a_fault_gets_one_message(text, code, message):
    [found] = parse_rules(text).diagnostics
    assert found.code == code
    assert message in found.message


def test_a_rule_may_take_several_lines_among_other_notations():
    spread = (
        "NP:[\n  NP:[NNP^1]  # the head\n  PP:[IN^2\n      NP^3]]\n<=>\nnp:[noun^1\n"
        "  pp:[prep^2 np^3]]\n@WEIGHT: 0.5\n"
    )
    text = f"@A: a\n@B: b\n{spread}< root : c > -> < root : d >\nNP^1\n  => np^1\n{FIRST}\n"
    parsed = parse_rules(text)
    assert parsed.diagnostics == ()
    assert [identity(entry.rule) for entry in parsed.entries[1::3]] == [
        identity(parse_rule(FIRST))
    ] * 2
    assert len(parsed.entries) == 5
    formatted = format_text(text)
    assert f"{FIRST}  # the head\n@WEIGHT: 0.5\n" in formatted
    assert format_text(formatted) == formatted


def test_a_weaker_rule_is_shadowed_only_by_one_with_its_label_and_never_if_induced():
    text = "N:[a] <=> n:[x]\nN:[a] <=> n:[y] @WEIGHT: 0.5\nN:[a] <=> v:[z] @WEIGHT: 0.5\n"
    files = {"file": parse_rules(text)}
    assert [(each.code, each.span.line) for each in check_files(files)["file"]] == [("shadowed", 1)]
    assert check_files(files, induced=["file"])["file"] == []


def test_order_counts_only_in_an_ordered_rule():
    one, other = "S:[A^1 B^2] <=> s:[a^1 b^2]", "S:[B^5 A^7] => s:[a^7 b^5]"
    assert identity(parse_rule(one)) == identity(parse_rule(other))
    ordered = [identity(parse_rule(f"{text}\n@MATCH: ordered")) for text in (one, other)]
    assert ordered[0] != ordered[1]


@pytest.mark.parametrize("word", [*AWKWARD, "a^1", "a|b", "-LRB-", "PRP$", "10:30", ":", "=>", ","])
def test_every_awkward_word_reads_back_in_every_position(word):
    label = Attribute("class", word)
    leaf = Pattern(word, (label, Attribute("z", word)))
    pattern = Pattern(word, (label,), (Arc(word, leaf), Arc(word, Pattern("w", (label,)))))
    rule = Rule(pattern, leaf, notation=Notation.BRACKET)
    parsed = parse_rules(f"{print_rule(rule)}\n{print_rule(rule)}")
    assert [entry.rule for entry in parsed.entries] == [rule, rule]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("po", "needs a `class`"),
        ("po [class=V] ( obj x [class=N] )", "Only a phrase"),
        ("V [class=V] ( obj _ )", "absent"),
    ],
)
def test_a_rule_with_no_form_in_brackets_stays_with_the_reason(source, reason):
    text = f"@A:\n{source}\n@B:\nlook [class=V]\n"
    new, [error] = convert_text(text, Notation.BRACKET)
    assert (new, error.code) == (text, "no-such-form")
    assert reason in error.message


def test_each_name_is_highlighted_for_what_it_is():
    text = "NP:[su|N^1(Case=Abl) D:[the]] => N^1"
    assert [(text[t.column : t.end_column], t.kind) for t in tokens(text)][:9] == [
        ("NP", Kind.VALUE),
        ("su", Kind.RELATION),
        ("N", Kind.VALUE),
        ("^1", Kind.VARIABLE),
        ("Case", Kind.ATTRIBUTE),
        ("Abl", Kind.VALUE),
        ("D", Kind.VALUE),
        ("the", Kind.LEXEME),
        ("=>", Kind.KEYWORD),
    ]


@pytest.mark.parametrize(
    ("marked", "kind", "prefix", "attribute"),
    [
        ("NP:[D^1 N‸", Kind.VALUE, "N", "class"),
        ("NP:[D^1 ‸]", Kind.VALUE, "", "class"),
        ("NP:[D:[th‸] N^1]", Kind.LEXEME, "th", None),
        ("NP:[nm‸od|N^1]", Kind.RELATION, "nm", None),
        ("NP:[N^1(Ca‸", Kind.ATTRIBUTE, "Ca", None),
        ("NP:[N^1(Case=A‸", Kind.VALUE, "A", "Case"),
        ("NP:[N^1] <=> np:[n^‸", Kind.VARIABLE, "", None),
    ],
)
def test_the_cursor_knows_what_may_be_typed(marked, kind, prefix, attribute):
    found = context_at(marked.replace("‸", ""), 0, marked.index("‸"))
    assert (found.kind, found.prefix, found.attribute) == (kind, prefix, attribute)
    if kind is Kind.VARIABLE:
        assert [(each.written, each.stands_for) for each in found.variables] == [("^1", "node")]


def test_a_link_can_be_hovered_and_renamed():
    rule = parse_rule(FIRST)
    assert symbol_at(rule, 0, FIRST.index("^3") + 1).text == "3"
    assert apply_fixes(FIRST, rename_variable(rule, "3", "7")) == FIRST.replace("^3", "^7")


@given(st.lists(st.sampled_from([*"[]():^|=$ \n{}_", "NP", "^1", "<=>", ":["]), max_size=20))
def test_no_text_makes_the_parser_or_the_editor_fail(pieces):
    text = "NP:[" + "".join(pieces)
    parsed = parse_rules(text)
    assert parsed.entries or parsed.diagnostics
    assert tokens(text)
    for column in range(len(text.split("\n")[0]) + 1):
        context_at(text, 0, column)
    assert format_text(format_text(text)) == format_text(text)
