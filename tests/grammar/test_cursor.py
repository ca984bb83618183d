from itertools import pairwise

import pytest
from hypothesis import given, settings

from grammar.strategies import damaged_files, junk, rules
from treegraft_grammar.cursor import (
    Kind,
    Side,
    context_at,
    rename_variable,
    symbol_at,
    variable_spans,
)
from treegraft_grammar.edits import apply_fixes
from treegraft_grammar.parser import parse_rule
from treegraft_grammar.printer import print_rule
from treegraft_grammar.spelling import split_lines
from treegraft_grammar.symbols import symbols
from treegraft_grammar.tokens import tokens

WHOLE = "@KO:\na\n@EN:\nb\n"
SOURCE = "@KO:\npo [Case=$c] ( $R $X s2 $Y [lexeme=chaek] )\n@EN:\n"
ARC = "< root : ver, obj : x1 > -> "


def position(marked):
    rows = split_lines(marked[: marked.index("‸")])
    return marked.replace("‸", ""), len(rows) - 1, len(rows[-1])


def at(marked):
    return context_at(*position(marked))


def written(text, span):
    return split_lines(text)[span.line][span.column : span.end_column]


@pytest.mark.parametrize(
    ("marked", "kind", "side", "prefix"),
    [
        ("@KO:\n‸", Kind.LEXEME, Side.SOURCE, ""),
        ("@KO: 보‸다", Kind.LEXEME, Side.SOURCE, "보"),
        ("@KO:\n{New Yo‸", Kind.LEXEME, Side.SOURCE, "New Yo"),
        ("@KO:\n{New ‸York}", Kind.LEXEME, Side.SOURCE, "New "),
        ("@KO:\npo [‸", Kind.ATTRIBUTE, Side.SOURCE, ""),
        ("@KO:\npo [a=b Ca‸]\n@EN:\nb", Kind.ATTRIBUTE, Side.SOURCE, "Ca"),
        ("@KO:\npo [Case=‸]", Kind.VALUE, Side.SOURCE, ""),
        ("@KO:\n$X [lexeme=fl‸", Kind.LEXEME, Side.SOURCE, "fl"),
        ("@KO:\npo (‸)", Kind.RELATION, Side.SOURCE, ""),
        ("@KO:\npo ( obj $X\n  obl:t‸", Kind.RELATION, Side.SOURCE, "obl:t"),
        ("@KO:\npo ( obj ‸ )", Kind.LEXEME, Side.SOURCE, ""),
        (SOURCE + "‸", Kind.LEXEME, Side.TARGET, ""),
        (SOURCE + "look ( ii $‸", Kind.VARIABLE, Side.TARGET, ""),
        (SOURCE + "look ( ii $X‸ )", Kind.VARIABLE, Side.TARGET, "X"),
        ("@‸", Kind.LANGUAGE, Side.SOURCE, ""),
        ("@KO:\npo\n@E‸", Kind.LANGUAGE, Side.TARGET, "E"),
        ("@KO:\npo\n@‸", Kind.LANGUAGE, Side.TARGET, ""),
        (WHOLE + "@‸", Kind.TAG, None, ""),
        (WHOLE + "@WE‸", Kind.TAG, None, "WE"),
        (WHOLE + "@WE‸IGHT: 1", Kind.TAG, None, "WE"),
        (WHOLE + "@STATUS: pi‸", Kind.TAG_VALUE, None, "pi"),
        (WHOLE + "@STATUS:‸", Kind.TAG_VALUE, None, ""),
        ("< ‸", Kind.KEYWORD, Side.SOURCE, ""),
        ("< root : v‸", Kind.LEXEME, Side.SOURCE, "v"),
        ("< root : ver, ‸", Kind.RELATION, Side.SOURCE, ""),
        ("< root : ver, ob‸j : x1 >", Kind.RELATION, Side.SOURCE, "ob"),
        ("< root : ver [Mood=I‸", Kind.VALUE, Side.SOURCE, "I"),
        (ARC + "< root : ‸", Kind.LEXEME, Side.TARGET, ""),
        (ARC + "< root : see, obj : Tr(‸", Kind.VARIABLE, Side.TARGET, ""),
        (ARC + "< root : see, obj : Tr(‸) >", Kind.VARIABLE, Side.TARGET, ""),
        (ARC + "< root : see, obj : Tr(x‸1) >", Kind.VARIABLE, Side.TARGET, "x"),
        (ARC + "< root : see >\n@FR‸", Kind.TAG, None, "FR"),
    ],
)
def test_what_may_be_typed(marked, kind, side, prefix):
    for above in ("", WHOLE + "\n"):
        for below in ("", "\n\n" + WHOLE):
            context = at(above + marked + below)
            assert (context.kind, context.side, context.prefix) == (kind, side, prefix)


@pytest.mark.parametrize(
    "marked",
    ["‸", "# a ‸", "@KO:\npo ( # ‸", "@KO:\npo ‸", "@KO:\npo [a ‸", WHOLE + "‸", ARC + "‸"],
)
def test_where_no_name_can_be_typed(marked):
    assert at(marked) is None


def test_a_value_knows_its_attribute_its_word_and_its_range():
    marked = WHOLE + "\r\n@KO:\r\n𝔘 ( obj po [class=verb Case=A‸bl] )"
    context = at(marked)
    assert (context.attribute, context.lexeme, context.stands_for) == ("Case", "po", "value")
    text = position(marked)[0]
    assert (written(text, context.span), written(text, context.word_span)) == ("A", "Abl")
    assert at(WHOLE + "@match: ‸").tag == "MATCH"


def test_the_target_knows_the_sources_words_and_variables():
    context = at(SOURCE + "look ( i $Y ii $X‸")
    assert context.source_lexemes == ("po", "chaek")
    assert context.variables == (
        ("c", "value", "$c", False),
        ("R", "relation", "$R", False),
        ("X", "node", "$X", False),
        ("Y", "node", "$Y", True),
    )
    assert [each.written for each in at(ARC + "< root : ‸").variables] == ["Tr(x1)"]
    assert at("@KO: a [aid=$1] ( r b‸ s $X )").source_lexemes == ("a",)
    assert at("@KO: a [aid=$1] ( r b‸ s $X )").variables == ()


@pytest.mark.parametrize(
    ("marked", "found"),
    [
        (SOURCE.replace("po", "p‸o") + "b", (Kind.LEXEME, "po", Side.SOURCE, None)),
        (SOURCE.replace("chaek", "‸chaek") + "b", (Kind.LEXEME, "chaek", Side.SOURCE, "lexeme")),
        (SOURCE + "b [Num‸=pl]", (Kind.ATTRIBUTE, "Num", Side.TARGET, None)),
        (SOURCE + "b [Num=‸{p l}]", (Kind.VALUE, "p l", Side.TARGET, "Num")),
        (SOURCE + "b ( i‸i $X )", (Kind.RELATION, "ii", Side.TARGET, None)),
        (ARC + "< root : T‸r(x1) >", (Kind.VARIABLE, "x1", Side.TARGET, None)),
        (SOURCE + "b [aid=$‸1]", None),
        (SOURCE + "b ( ii $X ‸)", None),
    ],
)
def test_the_symbol_under_the_cursor(marked, found):
    text, line, column = position(marked)
    symbol = symbol_at(parse_rule(text), line, column)
    assert (symbol and (symbol.kind, symbol.text, symbol.side, symbol.attribute)) == found


def test_renaming_writes_each_use_in_its_own_form():
    text = ARC + "< root : see [x1=x1], obj : Tr(x1) >"
    rule = parse_rule(text)
    assert [written(text, span) for span in variable_spans(rule, "x1")] == ["x1", "Tr(x1)"]
    assert apply_fixes(text, rename_variable(rule, "x1", "$Seen")) == (
        "< root : ver, obj : $Seen > -> < root : see [x1=x1], obj : Tr($Seen) >"
    )
    text = SOURCE + "b [Case=$c]"
    assert apply_fixes(text, rename_variable(parse_rule(text), "c", "k")) == text.replace(
        "$c", "$k"
    )


@pytest.mark.parametrize("name", ["Y", "$R", "", "a b"])
def test_a_taken_or_unwritable_name_is_refused(name):
    with pytest.raises(ValueError, match="variable"):
        rename_variable(parse_rule(SOURCE + "b"), "X", name)


def test_tokens_of_both_notations_and_of_an_unfinished_rule():
    text = "# top\n@KO: {#} [a=_] ( r # c\n@EN: $X\n@WEIGHT: 1 \n\n< root : a [n=v] > → <\n"
    assert [(written(text, each.span), each.kind) for each in tokens(text)] == [
        ("# top", "comment"),
        *[("@KO:", "language"), ("{#}", "lexeme"), ("a", "attribute"), ("_", "keyword")],
        *[("r", "relation"), ("# c", "comment"), ("@EN:", "language"), ("$X", "variable")],
        *[("@WEIGHT:", "tag"), ("1", "tag value"), ("root", "keyword"), ("a", "lexeme")],
        *[("n", "attribute"), ("v", "value"), ("→", "keyword")],
    ]
    for lines in (range(1), range(2, 4), range(3, 9)):
        assert tokens(text, lines) == [each for each in tokens(text) if each.line in lines]


@settings(max_examples=50)
@given(rules())
def test_the_parser_the_highlighter_and_the_cursor_agree(rule):
    text = print_rule(rule)
    kinds = {token.span: (token.kind, token.side) for token in tokens(text)}
    for symbol in symbols(parse_rule(text)):
        assert kinds[symbol.span] == (symbol.kind, symbol.side)
        context = context_at(text, *symbol.span[2:])
        assert (context.kind, context.prefix, context.span) == (
            symbol.kind,
            symbol.text,
            symbol.span,
        )


@settings(max_examples=80)
@given(junk | damaged_files())
def test_any_text_and_any_position_will_do(text):
    found = tokens(text)
    assert all(one.span[2:] <= other.span[:2] for one, other in pairwise(found))
    for line, row in enumerate([*split_lines(text), ""]):
        for column in range(0, len(row) + 2, 1 + len(row) // 10):
            if context := context_at(text, line, column):
                assert context.span.line == line
                assert context.span.column <= context.span.end_column <= len(row)
                assert context.span.end_column <= context.word_span.end_column <= len(row)
