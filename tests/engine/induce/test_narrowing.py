"""A candidate that gains on the whole, but harms many pairs, gives way to a narrower rule."""

from dataclasses import replace

import pytest

from judging import judge, transferred
from shorthand import corpus, rule, tree
from treegraft.induce.candidates import Candidate
from treegraft.induce.judgements import Reason
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.rulebook import FiledRule
from treegraft_grammar.model import Status

BROAD = "$X [A=1] => $X [P=1]"
NARROWER = ["$X [A=1 B=1] => $X [P=1]", "$X [C=1] => $X [P=1]"]


def judged(pairs, texts, *mine, **thresholds):
    ordered = [Candidate.of(rule(text), pairs) for text in texts]
    return judge(pairs, ordered, mine, Thresholds(**thresholds))


def words(wrong):
    return corpus(
        *[("a [aid=1 A=1 B=1]", "a [aid=1 P=1]")] * 20,
        *[("a [aid=1 A=1 C=1]", "a [aid=1 P=1]")] * 20,
        *[("a [aid=1 A=1]", "a [aid=1]")] * wrong,
    )


def reasons(induction):
    return [each.reason for each in induction.judgements]


def test_a_broad_candidate_gives_way_to_later_ones_that_say_where_it_is_right():
    induction = judged(words(20), [BROAD, *NARROWER])
    assert reasons(induction) == [Reason.TOO_BROAD, Reason.GAIN, Reason.GAIN]
    assert induction.errors == 0
    said = "too broad: improves 40 pairs and harms 20, and narrower candidates would gain more"
    assert induction.judgements[0].explanation == said


@pytest.mark.parametrize(
    ("wrong", "texts", "thresholds"),
    [
        pytest.param(5, [BROAD, *NARROWER], {}, id="its harm may be chance"),
        pytest.param(20, [BROAD, NARROWER[0]], {}, id="they do only half its work"),
        pytest.param(20, [BROAD, *NARROWER], {"reweigh": False}, id="as in the paper"),
    ],
)
def test_a_broad_candidate_is_accepted_where_none_does_clearly_better(wrong, texts, thresholds):
    assert reasons(judged(words(wrong), texts, **thresholds))[0] is Reason.GAIN


def test_a_broad_candidate_does_not_give_way_to_a_banned_one():
    ban = FiledRule(replace(rule(NARROWER[1]), status=Status.BANNED))
    assert reasons(judged(words(20), [BROAD, *NARROWER], ban))[0] is Reason.GAIN


INSERTION = "$X [A=1] => $X ( acl new )"
DELETION = "$X ( $R do ) => $X"


def clauses(wrong=20):
    """A word is inserted only where there is no relative clause."""
    return corpus(
        *[("a [aid=1 A=1]", "a [aid=1] ( acl new )")] * 40,
        *[("a [aid=1 A=1] ( relcl b [aid=2] )", "a [aid=1] ( relcl b [aid=2] )")] * wrong,
    )


def light_verbs():
    """`do` is dropped only where it has no compound."""
    with_compound = "a [aid=1] ( acl do [aid=2] ( compound b [aid=3] ) )"
    return corpus(
        *[("a [aid=1] ( acl do )", "a [aid=1]")] * 80, *[(with_compound, with_compound)] * 20
    )


CASES = [
    pytest.param(clauses, INSERTION, "$X [A=1] ( relcl _ )", id="refining"),
    pytest.param(light_verbs, DELETION, "$X ( $R do ( compound _ ) )", id="covering"),
]


@pytest.mark.parametrize(("pairs", "text", "source"), CASES)
def test_a_rule_that_reshapes_asks_for_no_child_beside_which_it_is_wrong(pairs, text, source):
    induction = judged(pairs(), [text])
    (judgement,) = induction.judgements
    assert (judgement.source, judgement.reason, judgement.harmed) == (source, Reason.GAIN, 0)
    assert judgement.counts.agreeing == judgement.counts.matches
    assert induction.errors == 0


def test_a_narrowed_insertion_leaves_the_other_words_alone():
    induction = judged(clauses(), [INSERTION])
    found = (transferred(tree(text), induction) for text in ("a [A=1]", "a [A=1] ( relcl b )"))
    assert [[node.lexeme for node in each.root.children] for each in found] == [["new"], ["b"]]


def test_a_few_harmed_pairs_do_not_narrow_a_rule():
    assert judged(clauses(wrong=4), [INSERTION]).judgements[0].source == "$X [A=1]"


@pytest.mark.parametrize("has_weight", [True, False])
@pytest.mark.parametrize("status", [Status.BANNED, Status.PINNED])
@pytest.mark.parametrize(("pairs", "text", "source"), CASES)
def test_a_narrowed_rule_is_banned_or_pinned_as_it_was_written(
    pairs, text, source, status, has_weight
):
    written = judged(pairs(), [text]).rules[1]
    mine = FiledRule(replace(written, status=status, weight=written.weight if has_weight else None))
    induction = judged(pairs(), [text], mine)
    (judgement,) = induction.judgements
    assert (judgement.source, judgement.reason) == (source, Reason[status.name])
    is_pinned = status is Status.PINNED
    assert (induction.errors == 0) == is_pinned
    assert [*induction.rules.values()] == [written] * is_pinned
