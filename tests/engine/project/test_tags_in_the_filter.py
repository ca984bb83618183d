"""The filter counts a user's rule that tests `Tr.class` as transfer applies it, tags and all."""

import pytest

from shorthand import corpus, filed
from treegraft.induce.candidates import Candidate
from treegraft.induce.induction import induce

SOURCE = "gato [class=NOUN aid=1] ( amod viejo [class=ADJ aid=2] )"
PAIR = SOURCE, "cat [class=NOUN aid=1] ( amod old [class=ADJ aid=2] )"
TESTING = "$N ( amod $A [Tr.class=ADJ] ) => $N ( %s $A )"
RENAMING = "$N ( amod $A ) => $N ( compound $A ) @WEIGHT: 0.5"


class Kept(dict):
    def read(self, name, key):
        return self.get((name, key))

    def write(self, name, key, *parts):
        self[name, key] = b"".join(parts)


def errors(*rules, store=None):
    return induce(corpus(*[PAIR] * 4), user_rules=filed(*rules), store=store).errors


@pytest.mark.parametrize(("when", "applies"), [("$N << $A", True), ("$A << $N", False)])
def test_its_condition_on_order_holds(when, applies):
    assert (errors(f"{TESTING % 'compound'} @WHEN: {when}") > errors()) == applies


def test_its_condition_on_order_makes_it_the_more_specific():
    wrong = "$N ( $R $A [Tr.class=ADJ] ) => $N ( compound $A )"
    right = "$N ( $R $A [Tr.class=ADJ] ) => $N ( amod $A )"
    assert errors(wrong, f"{right} @WHEN: $N << $A") == errors() < errors(wrong, right)


@pytest.mark.parametrize("weaker", [RENAMING, "$N ( amod $A ) => $A ( nsubj $N ) @WEIGHT: 0.5"])
def test_its_kept_arc_holds(weaker):
    plain = TESTING % "amod"
    assert errors(f"{plain} @KEEP: $A", weaker) == errors() < errors(plain, weaker)


def test_an_earlier_run_without_the_tag_is_not_taken_for_this_one():
    inserting, store = TESTING % "det the amod", Kept()
    assert errors(inserting, RENAMING, store=store) > errors(inserting)
    assert errors(f"{inserting} @KEEP: $A", RENAMING, store=store) == errors(inserting)


def test_a_candidate_gives_back_the_tags():
    (written,) = filed(f"{TESTING % 'amod'} @WHEN: $N < $A @ORDER: $A < $N @KEEP: $A")
    assert Candidate.of(written.rule, corpus(PAIR)).rule().content == written.rule.content
