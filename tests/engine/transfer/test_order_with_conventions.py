"""`@ORDER`, `@WHEN`, `@KEEP` and `[form=…]` beside bundles, `Tr.class` and copied folded words."""

import pytest

from shorthand import rule, starred, tree
from treebanks import english, learned, sentence
from treegraft.deepen import deepen
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.transfer.bundles import Conventions
from treegraft.transfer.decisions import Kind, Outcome
from treegraft.transfer.folded_words import Fate
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.transfer.transfer import transfer

CONVENTIONS = Conventions((("relation", "adp"), ("aux", "Tense")), copies_unread=True)
NOUNS = "gato => cat [class=NOUN]", "viejo => old [class=ADJ]"
CATS = "gatos/gato/NOUN/0/root viejos/viejo/ADJ/1/amod"


@pytest.fixture(scope="module")
def realiser():
    return learned(*english())


def rulebook_of(by_hand, induced):
    texts = [*((text, True) for text in by_hand), *((text, False) for text in induced)]
    return Rulebook(
        FiledRule(rule(text), is_by_hand, order, conventions=CONVENTIONS)
        for order, (text, is_by_hand) in enumerate(texts)
    )


def run(source, *by_hand, induced=NOUNS):
    rulebook = rulebook_of(by_hand, induced)
    return transfer(deepen(sentence(source)) if "/" in source else tree(source), rulebook)


def said(realiser, result):
    return realiser.realise(result.tree).text.lower().rstrip(".")


def orders(result):
    found = (each for each in result.target.decisions() if each.kind is Kind.ORDER)
    return [(claim.value, claim.outcome) for each in found for claim in each.claims]


@pytest.mark.parametrize(
    ("order", "text", "claim"),
    [
        ("$A < $N.adp << $N", "old tras cat", "old directly before tras"),
        ("$A << $N < $N.adp", "old cat tras", "cat directly before tras"),
    ],
)
def test_a_copied_word_is_put_in_order(realiser, order, text, claim):
    ordering = f"$N [adp=tras] ( amod $A ) => $N ( amod $A ) @ORDER: {order}"
    result = run("gato [adp=tras] ( amod viejo )", ordering)
    assert [word.fate for word in result.target.folded_words] == [Fate.COPIED]
    assert (claim, Outcome.WON) in orders(result)
    assert said(realiser, result) == text


def test_a_copied_word_is_put_in_order_at_its_deleted_host_s_heir(realiser):
    ordering = "$N ( amod $A ) => $N ( amod $A ) @ORDER: $A << $N < $N.adp"
    source = "gato ( nmod casa [adp=tras] ( amod viejo ) )"
    result = run(source, ordering, induced=["gato ( nmod casa ) => cat [class=NOUN]", NOUNS[1]])
    assert said(realiser, result) == "old cat tras"


def test_the_evidence_sees_the_order_of_a_copied_word_until_a_rule_drops_it():
    source = tree("gato [adp=tras]")
    rulebook = rulebook_of(["$N => $N @ORDER: $N < $N.adp"], NOUNS)
    copied = SentenceTransfer.of(source, rulebook, copies_unread=True)
    dropped = copied.reweighed([], [FiledRule(rule("$N [adp=tras] => $N [adp=_]"), order=9)])
    assert [claim.outcome for claim in copied.order.claims] == [Outcome.WON]
    assert [claim.outcome for claim in dropped.order.claims] == [Outcome.LAPSED]


def test_the_order_of_a_dropped_article_lapses():
    ordering = "$N => $N @ORDER: $N < $N.det"
    result = run("el//DET/2/det/PronType=Art gato//NOUN/0/root", ordering)
    assert orders(result) == [("cat directly before the det of cat", Outcome.LAPSED)]


@pytest.mark.parametrize(
    ("conditions", "when", "text"),
    [
        ("Tr.class=NOUN", "$N << $A", "cat old"),
        ("Tr.class=NOUN", "$A << $N", "old cat"),
        ("Tr.class=VERB", "$N << $A", "old cat"),
        ("Tr.class=NOUN form=gatos", "$N < $A", "cat old"),
        ("Tr.class=NOUN form=gato", "$N < $A", "old cat"),
    ],
)
def test_a_rule_that_tests_the_translation_asks_for_and_gives_an_order(
    realiser, conditions, when, text
):
    ordering = f"$N [{conditions}] ( amod $A ) => $N ( amod $A ) @WHEN: {when} @ORDER: $N << $A"
    assert said(realiser, run(CATS, ordering)) == text


@pytest.mark.parametrize(("word_class", "relation"), [("ADJ", "amod"), ("NOUN", "compound")])
def test_a_rule_that_tests_the_translation_keeps_an_arc(word_class, relation):
    keep = f"$N ( amod $A [Tr.class={word_class}] ) => $N ( amod $A ) @KEEP: $A"
    result = run(CATS, keep, induced=[*NOUNS, "$N ( amod $A ) => $N ( compound $A )"])
    assert result.tree.root.children[0].relation == relation


@pytest.mark.parametrize(
    ("giving", "text"),
    [
        ("$X [Tr.class=NOUN] => $X [form=kine]", "old kine"),
        ("$X [Tr.class=NOUN form=$f] => $X [form=$f]", "old gatos"),
        ("gato => cat [class=NOUN form=kine]", "old kine"),
        ("$X [Tr.class=VERB] => $X [form=kine]", "old cats"),
    ],
)
def test_a_hand_written_form_holds_against_induced_features(realiser, giving, text):
    induced = [*NOUNS, "$X [class=NOUN] => $X [Number=Plur]"]
    assert said(realiser, run(CATS, giving, induced=induced)) == text


def test_a_written_form_leaves_the_folded_words_to_be_said(realiser):
    result = run("gato [adp=tras det=uno]", "gato [det=uno] => cat [class=NOUN det=the form=kine]")
    assert sorted(said(realiser, result).split()) == ["kine", "the", "tras"]


PARIS = "acuerdo ( nmod París [adp=de] )"
ROLES = "$G ( nmod $X [adp=de] ) => $G ( compound $X )", "$X [adp=de] => $X [adp=of] @WEIGHT: 0.5"


@pytest.mark.parametrize(
    ("by_hand", "dependent"),
    [
        ([], "compound París*"),
        (["$X [adp=de] => $X [adp=of]"], "compound París [adp=of]*"),
        (["$G ( nmod $X ) => $G ( nmod $X ) @KEEP: $X"], "nmod París*"),
        (["$G ( nmod $X [adp=de] ) => $G ( nmod $X [adp=of] ) @KEEP: $X"], "nmod París [adp=of]*"),
    ],
)
def test_a_kept_arc_takes_only_the_relation_out_of_a_bundle(by_hand, dependent):
    assert starred(run(PARIS, *by_hand, induced=ROLES).tree) == f"acuerdo* ( {dependent} )"


def test_a_kept_arc_has_the_adposition_of_the_rule_that_lost_the_relation():
    induced = ["$G ( nmod $X [adp=de] ) => $G ( obl $X [adp=in] )"]
    result = run(PARIS, "$G ( nmod $X ) => $G ( nmod $X ) @KEEP: $X", induced=induced)
    assert starred(result.tree) == "acuerdo* ( nmod París [adp=in]* )"


def test_an_induced_keep_claims_the_whole_bundle():
    induced = ["$G ( nmod $X ) => $G ( nmod $X ) @KEEP: $X", ROLES[1]]
    result = run("acuerdo ( nmod París )", induced=[*induced, "$X => $X [adp=in] @WEIGHT: 0.5"])
    assert "adp" not in result.tree.root.children[0].attributes


@pytest.mark.parametrize(("relation", "fate"), [("nmod", Fate.COPIED), ("compound", Fate.READ)])
def test_to_keep_an_arc_unchanged_is_not_to_read_its_folded_word(relation, fate):
    result = run(PARIS, f"$G ( nmod $X [adp=de] ) => $G ( {relation} $X ) @KEEP: $X")
    assert [word.fate for word in result.target.folded_words] == [fate]
