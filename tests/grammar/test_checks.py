import random

import pytest

from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.status import filed, in_force
from treegraft.transfer.transfer import transfer
from treegraft.trees import Node, Tree
from treegraft_grammar import checks
from treegraft_grammar.checks import check_files
from treegraft_grammar.document import Severity
from treegraft_grammar.model import Span
from treegraft_grammar.parser import parse_rules

ROUNDS = 150
PIN, BAN = " @STATUS: pinned", " @STATUS: banned"


def file_of(rules):
    """One rule a line."""
    parsed = parse_rules(
        "\n".join(text if text[0] == "<" else "@A: " + text.replace("=>", "@B:") for text in rules)
    )
    assert len(parsed.entries) == len(rules), parsed.diagnostics
    return parsed


def check(own, induced=()):
    return check_files({"own": file_of(own), "induced": file_of(induced)}, ["induced"])


def findings(own, induced=()):
    return [
        (name, each.span.line, each.code)
        for name, found in check(own, induced).items()
        for each in found
    ]


def test_a_duplicate_across_notations_points_to_the_first():
    arc = "< root : a, r : x1 > -> < root : b, s : Tr(x1) >"
    [found] = check(["a ( r $X ) => b ( s $X )", "c => d", arc])["own"]
    assert (found.code, found.severity) == ("duplicate", Severity.WARNING)
    assert found.span == Span(2, 0, 2, len(arc))
    assert [(each.span.line, each.file) for each in found.related] == [(0, None)]
    assert "line 1. That one matches as `open` and this one as `exact`" in found.message


def test_in_an_induced_file_findings_are_hints_that_name_the_other_file():
    found = check(["c => d", "a => b"], ["a => b", "a [n=pl] => e"])
    assert found["own"] == []
    assert [each.code for each in found["induced"]] == ["duplicate", "shadowed"]
    for each in found["induced"]:
        assert each.severity is Severity.HINT
        assert "line 2 of own" in each.message
        assert (each.related[0].file, each.related[0].span.line) == ("own", 1)


@pytest.mark.parametrize(
    ("own", "induced", "expected"),
    [
        (["a => b" + PIN], ["a => b @WEIGHT: 0.5"], []),
        (["a => b" + BAN], ["a => b"], []),
        (["a => b" + BAN, "a => c"], [], []),
        (["a => b" + BAN], ["a => b", "a => c"], []),
        (["a => b" + BAN, "a => b"], [], [("own", 1, "shadowed")]),
        (["a => b" + BAN] * 2, [], [("own", 1, "duplicate")]),
        (["a => b @WEIGHT: 0.1", "a => b"], [], [("own", 1, "duplicate")]),
        # A pin has an induced rule's strength, and its twin's weight.
        (["a => b" + PIN], ["a [n=pl] => c"], []),
        (["a => b" + PIN], ["a => b @WEIGHT: 0.5", "a [n=pl] => c @WEIGHT: 0.6"], []),
        (
            ["a => b" + PIN],
            ["a => b @WEIGHT: 0.5", "a => c @WEIGHT: 0.6"],
            [("own", 0, "shadowed")],
        ),
    ],
)
def test_pins_and_bans(own, induced, expected):
    assert findings(own, induced) == expected


@pytest.mark.parametrize(
    ("strong", "weak", "reason"),
    [
        ("a => b", "a => c", "comes first"),
        ("a => b [n=sg]", "a => c", "is more specific"),
        ("a => b", "a [n=pl] ( r $X ) => c @WEIGHT: 0.5", "greater probability"),
        ("a => b", "$G ( r a ) => c @WEIGHT: 0.5", "greater probability"),
        ("a => b @FREQUENCY: 3", "a [n=pl] => c @FREQUENCY: 2", "more frequent"),
        ("a => b", "< root : a > -> < root : c >", "comes first"),
        ("a ( r c s d ) => e", "a ( s d r c ) => f", "comes first"),
        ("$X => $X [m=1 n=2]", "$G ( r $X ) => $G ( r $X [n=3] ) @WEIGHT: 0.9", "probability"),
        ("$X [n=$n] => $X [n=$n]", "$X [n=pl] => $X [n=sg]", "comes first"),
        ("$X ( $R $Y ) => $X ( s $Y )", "$X ( r $Y ) => $X ( t $Y ) @WEIGHT: 0.9", "probability"),
        ("$X => $X ( det _ )", "$X => $X ( det the ) @WEIGHT: 0.9", "probability"),
        ("$X ( r _ ) => $X [n=1]", "$X ( r _ s $Y ) => $X [n=2] @WEIGHT: 0.9", "probability"),
    ],
)
def test_a_rule_that_always_loses_is_shadowed(strong, weak, reason):
    [found] = check([strong, weak])["own"]
    assert (found.code, found.span.line, found.related[0].span.line) == ("shadowed", 1, 0)
    assert reason in found.message


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a => b", "a [n=pl] => c"),
        ("a => b", "a ( r c ) => d @WEIGHT: 0.1"),
        ("a [n=pl] => b", "a => c @WEIGHT: 0.1"),
        ("a [n=$n] => b", "a [n=_] => c @WEIGHT: 0.1"),
        ("a [m=$v n=$v] => b", "a [m=1 n=2] => c @WEIGHT: 0.1"),
        ("a => b @MATCH: exact", "a => c"),
        ("a => b @WEIGHT: 0.9", "a => c @FREQUENCY: 1"),
        ("a ( r _ ) => b", "a ( r $X r _ ) => c @WEIGHT: 0.1"),
        ("a ( r c s d ) => e @MATCH: ordered", "a ( s d r c ) => f @MATCH: ordered"),
        ("$X => $X [m=1]", "$X => $X [m=2 n=2] @WEIGHT: 0.1 @FREQUENCY: 1 @NAME: n"),
        ("a => b [n=1]", "$X [lexeme=a] => $X [n=2] @WEIGHT: 0.1"),
        ("$X ( r $Y ) => $X [n=1]", "$X ( r $Y ) => $X ( r $Y [n=2] ) @WEIGHT: 0.1"),
        ("$X ( r $Y ) => $Y ( s $X )", "$X ( r $Y ) => $Y ( t $X ) @WEIGHT: 0.1"),
        ("$X => $X [n=1] @FREQUENCY: 9", "$G ( r $X ) => $X [n=2] @FREQUENCY: 1"),
    ],
)
def test_a_rule_that_can_still_win_is_not(first, second):
    assert ("own", 1, "shadowed") not in findings([first, second])


def test_a_loosened_rule_gains_nothing_from_being_hand_written():
    own = ["a => b @MATCH: exact @WEIGHT: 0.1"]
    assert findings(own, ["a => c @MATCH: exact @WEIGHT: 0.9"]) == []


def test_findings_follow_edits():
    rules = ["a => b", "a => c", "d => e"]
    assert findings(rules) == [("own", 1, "shadowed")]
    assert findings(rules[::-1]) == [("own", 2, "shadowed")]
    assert findings(rules[1:]) == []
    assert findings([], rules) == [("induced", 1, "shadowed")]


def test_after_any_edit_the_findings_are_those_of_a_fresh_check():
    choose = random.Random(2).choice
    rules = [random_rule(choose) for _ in range(60)]
    for _ in range(60):
        at = choose(range(len(rules)))
        new = [choose([random_rule(choose), choose(rules)]) for _ in range(choose([0, 1, 2]))]
        rules[at : at + choose([0, 1, 2])] = new
        after_edit = check(rules[:10], rules[10:])
        checks._HELD.clear()
        assert after_edit == check(rules[:10], rules[10:])


def test_twelve_alike_siblings_do_not_hang():
    arcs = " ".join(f"r $X{n}" for n in range(12))
    assert findings([f"a ( {arcs} s _ ) => b", f"a ( {arcs} t _ ) => c"]) == []


def random_rule(choose):
    def conditions():
        return choose(["", "", "", "[n=1]", "[n=2]", "[n=_]", "[n=$n]", "[lexeme=$l]"])

    word = choose(["a", "$X"])
    relation = choose(["r", "r", "s", "$R"])
    shape = choose(["{0}", "{0}", "{0} ( {2} {1} )", "{1} ( {2} {0} )", "{0} ( {2} {1} r _ )"])
    shape = choose([shape, shape, shape, "{0} ( {2} _ )", "{0} ( {2} {1} s $Z )"])
    other = choose(["$Y", "$Y", "b"]) if word == "a" else "$Y"
    source = shape.format(f"{word} {conditions()}", f"{other} {conditions()}", relation)
    targets = ["$X [m=1]", "$X [m=_ k=1]", "$X ( d the )", "$X ( d _ )", "$X [m=2] ( d an )"]
    if word == "a":
        targets = ["c", "d", "e [m=1]"]
    elif "{1}" in shape:
        targets += ["$X ( t $Y )", "$Y ( u $X )", "$Y [m=3]", "$X ( r $Y [m=1] )", "p ( q $Y )"]
    tags = choose(["", "@WEIGHT: 0.5", "@WEIGHT: 0.2", "@FREQUENCY: 1", "@FREQUENCY: 5"])
    tags += choose(["", "", "", " @MATCH: exact", " @MATCH: exact", " @MATCH: ordered"])
    return f"{source} => {choose(targets)} {tags}{choose([''] * 10 + [PIN, BAN])}"


def random_tree(choose):
    size = choose([1, 2, 3, 4, 5])
    nodes = [Node(choose("aab")) for _ in range(size)]
    for node in nodes:
        node.attributes = dict(choose([{}, {"n": "1"}, {"n": "2"}]))
        node.relation = choose("rrs")
    return Tree.join(nodes, [choose(range(at)) if at else None for at in range(size)])


def test_the_engine_never_uses_a_shadowed_rule():
    choose = random.Random(1).choice
    trees = [random_tree(choose) for _ in range(25)]
    shadowed = 0
    for _ in range(ROUNDS):
        own, induced = ([random_rule(choose) for _ in range(5)] for _ in range(2))
        losers = {
            (name, line + 1) for name, line, code in findings(own, induced) if code == "shadowed"
        }
        shadowed += len(losers)
        written = filed(file_of(own), "own", True) + filed(file_of(induced), "induced", False)
        rulebook = Rulebook(in_force(written))
        for tree in trees if losers else ():
            used = transfer(tree, rulebook).target.used()
            winners = {(each.rule.path, each.rule.line) for each in used if each.rule}
            assert not winners & losers, (own, induced)
    assert shadowed > ROUNDS / 2
