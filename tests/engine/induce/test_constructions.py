"""Induced rules are whole constructions: general ones first, and then their exceptions."""

from dataclasses import replace

import numpy as np
import pytest

from judging import judge, transferred
from shorthand import corpus, rule, starred, tree
from treegraft.induce.candidates import Candidate
from treegraft.induce.generate.features import Column
from treegraft.induce.generate.relevance import relevant
from treegraft.induce.induction import induce
from treegraft.induce.judgements import Reason
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.rulebook import FiledRule
from treegraft_grammar.model import Status


def each(source, target, numbers=range(8)):
    """A # is the number of a word: n3 is always N3."""
    return [(source.replace("#", str(n)), target.replace("#", str(n))) for n in numbers]


def learned(induction):
    """The rules beyond the dictionary."""
    return [f"{j.source} => {j.target}" for j in induction.judgements if j.reason is Reason.GAIN]


def output(source, induction, mine=()):
    return starred(transferred(tree(source), induction, mine))


NOUNS = each("n# [aid=1 class=NOUN]", "N# [aid=1 class=NOUN]", range(10))
VERBS = each("v# [aid=1 class=VERB]", "V# [aid=1 class=VERB]", range(10))


def test_one_rule_copies_an_attribute_whatever_its_value():
    pairs = [
        pair
        for number in ("Sing", "Plur")
        for pair in each(
            f"n# [aid=1 class=NOUN Number={number}]", f"N# [aid=1 class=NOUN Number={number}]"
        )
    ]
    induction = induce(corpus(*pairs, *VERBS))
    assert learned(induction) == ["$X [Number=$v] => $X [Number=$v]"]
    assert output("n1 [class=NOUN Number=Dual]", induction) == "N1 [class=NOUN Number=Dual]"


def test_a_rule_tests_the_class_of_the_translation():
    """Only the dictionary knows which of these words become verbs."""
    verbs = each("a# [aid=1 class=X Past=Yes]", "A# [aid=1 class=VERB Tense=Past]", range(20))
    others = each("b# [aid=1 class=X Past=Yes]", "B# [aid=1 class=ADJ cop=be]", range(20))
    plain = [
        ("a [aid=1 class=X]", "A [aid=1 class=VERB]"),
        ("b [aid=1 class=X]", "B [aid=1 class=ADJ]"),
    ]
    induction = induce(corpus(*verbs, *others, *plain * 20))
    assert any("Tr.class" in text for text in learned(induction))
    assert output("a [class=X Past=Yes]", induction) == "A [class=VERB Tense=Past]"
    assert output("b [class=X Past=Yes]", induction) == "B [class=ADJ cop=be]"


def test_the_rule_that_wins_a_role_settles_all_of_it():
    def phrases(word_class, role, numbers):
        source = f"n0 [aid=1 class=NOUN] ( nmod {word_class}# [aid=2 class={word_class} adp=de] )"
        target = f"N0 [aid=1 class=NOUN] ( {role[0]} x# [aid=2 class={word_class} {role[1]}] )"
        return each(source, target, numbers)

    of, compounds = (
        phrases("NOUN", ("nmod", "adp=of"), range(20)),
        phrases("PROPN", ("compound", ""), range(8)),
    )
    induction = induce(corpus(*of, *compounds, *NOUNS))
    phrase = "n1 [class=NOUN] ( nmod {0}1 [class={0} adp=de] )"
    assert (
        output(phrase.format("NOUN"), induction)
        == "N1 [class=NOUN] ( nmod x1 [class=NOUN adp=of] )"
    )
    assert (
        output(phrase.format("PROPN"), induction) == "N1 [class=NOUN] ( compound x1 [class=PROPN] )"
    )


def test_a_word_becomes_a_folded_word_by_one_rule():
    pairs = each(
        "n# [aid=1 class=NOUN] ( advmod después [class=ADV] )", "N# [aid=1 class=NOUN adp=after]"
    )
    induction = induce(corpus(*pairs, *NOUNS * 3))
    assert learned(induction) == ["$X ( $R después ) => $X [adp=after]"]
    assert (
        output("n9 [class=NOUN] ( advmod después [class=ADV] )", induction)
        == "N9 [class=NOUN adp=after]"
    )


def test_a_folded_word_becomes_a_word_by_one_rule():
    pairs = each(
        "v# [aid=1 class=VERB aux=soler]", "V# [aid=1 class=VERB] ( advmod usually [class=ADV] )"
    )
    induction = induce(corpus(*pairs, *VERBS * 3))
    assert (
        len(
            [j for j in induction.judgements if j.rank in induction.rules and "usually" in j.target]
        )
        == 1
    )
    assert (
        output("v9 [class=VERB aux=soler]", induction)
        == "V9 [class=VERB] ( advmod usually [class=ADV] )"
    )


@pytest.fixture(scope="module")
def with_subjects():
    """The source may leave out a subject, which then shows only in its auxiliary."""

    def clauses(person, subject, theirs):
        source = f"v# [aid=1 class=VERB aux=haber Person[aux]={person}] {subject}"
        return each(source, f"V# [aid=1 class=VERB aux=have] ( nsubj {theirs} )")

    return induce(
        corpus(
            *clauses(1, "", "we [class=PRON]") * 3,
            *clauses(2, "", "you [class=PRON]") * 3,
            *clauses(1, "( nsubj n# [aid=2 class=NOUN] )", "N# [aid=2 class=NOUN]")[:2],
            ("v0 [aid=1] ( nsubj:pass n0 [aid=2] )", "V0 [aid=1] ( nsubj:pass N0 [aid=2] )"),
            *VERBS,
            *NOUNS,
        )
    )


@pytest.mark.parametrize(("person", "pronoun"), [(1, "we"), (2, "you")])
def test_a_dropped_subject_is_restored_from_the_auxiliary(with_subjects, person, pronoun):
    found = output(f"v9 [class=VERB aux=haber Person[aux]={person}]", with_subjects)
    assert found == f"V9 [class=VERB aux=have] ( nsubj {pronoun} [class=PRON] )"


@pytest.mark.parametrize("relation", ["nsubj", "nsubj:pass"])
@pytest.mark.parametrize("person", [1, 2])
def test_no_second_subject_is_inserted(with_subjects, person, relation):
    """No training pair has a subject in the second person, so only the design forbids it."""
    source = f"v9 [class=VERB aux=haber Person[aux]={person}] ( {relation} n9 [class=NOUN] )"
    assert (
        output(source, with_subjects) == f"V9 [class=VERB aux=have] ( {relation} N9 [class=NOUN] )"
    )


GENERAL = "$X [class=N] => $X [Number=Sing]"
EXCEPTION = "$X [Mass=Yes] => $X [Number=Plur]"
NARROWED = "$X [class=N Mass=Yes] => $X [Number=Plur]"
MASSES = corpus(
    *[("a [aid=1 class=N]", "a [aid=1 Number=Sing]")] * 60,
    *[("a [aid=1 class=N Mass=Yes]", "a [aid=1 Number=Plur]")] * 5,
    ("a [aid=1 class=N Mass=Yes]", "a [aid=1 Number=Sing]"),
    ("a [aid=1 class=V Mass=Yes]", "a [aid=1]"),
)


def with_exception(*mine):
    ordered = [Candidate.of(rule(text), MASSES) for text in (GENERAL, EXCEPTION)]
    return judge(MASSES, ordered, mine, Thresholds())


def number_of(source, induction, mine=()):
    return transferred(tree(source), induction, mine).root.attributes.get("Number")


def test_an_exception_takes_on_its_general_rules_conditions_and_outweighs_it():
    induction = with_exception()
    assert learned(induction) == [GENERAL, NARROWED]
    general, exception = induction.judgements
    assert exception.counts.confidence < general.weight < exception.weight
    words = "a [class=N]", "a [class=N Mass=Yes]", "a [class=V Mass=Yes]"
    assert [number_of(word, induction) for word in words] == ["Sing", "Plur", None]


@pytest.mark.parametrize("has_weight", [True, False])
@pytest.mark.parametrize(
    ("status", "reason", "number", "errors"),
    [(Status.BANNED, Reason.BANNED, "Sing", 15), (Status.PINNED, Reason.PINNED, "Plur", 3)],
)
def test_a_narrowed_exception_is_banned_or_pinned_as_it_was_written(
    status, reason, number, errors, has_weight
):
    written = with_exception().rules[2]
    mine = FiledRule(replace(written, status=status, weight=written.weight if has_weight else None))
    induction = with_exception(mine)
    judgement = induction.judgements[1]
    assert (f"{judgement.source} => {judgement.target}", judgement.reason) == (NARROWED, reason)
    assert number_of("a [class=N Mass=Yes]", induction, [mine]) == number
    assert number_of("a [class=V Mass=Yes]", induction, [mine]) is None
    assert induction.errors == errors


def test_an_exception_is_not_narrowed_to_a_corner_of_its_work():
    pairs = corpus(
        *[("a [aid=1 class=N]", "a [aid=1 Number=Sing]")] * 60,
        *[("a [aid=1 class=N Mass=Yes]", "a [aid=1 Number=Plur]")] * 3,
        *[("a [aid=1 class=V Mass=Yes]", "a [aid=1 Number=Plur]")] * 12,
    )
    ordered = [Candidate.of(rule(text), pairs) for text in (GENERAL, EXCEPTION)]
    induction = judge(pairs, ordered, (), Thresholds())
    assert learned(induction) == [GENERAL, EXCEPTION]
    assert number_of("a [class=V Mass=Yes]", induction) == "Plur"
    assert number_of("a [class=N Mass=Yes]", induction) == "Plur"


def test_the_commonest_of_several_verb_forms_is_no_default():
    forms = {"Mood=Imp": 9, "Tense=Past": 6, "Tense=Pres": 6}
    pairs = [
        pair
        for form, times in forms.items()
        for pair in each(
            f"v# [aid=1 class=VERB {form}]",
            f"V# [aid=1 class=VERB VerbForm=Fin {form}]",
            range(times),
        )
    ]
    induction = induce(corpus(*pairs, *NOUNS * 3))
    assert "$X [Mood=Imp] => $X [Mood=Imp VerbForm=Fin]" in learned(induction)
    assert output("v1 [class=VERB Tense=Fut]", induction) == "V1 [class=VERB]"


def test_a_word_that_is_never_translated_is_dropped_by_one_rule():
    pairs = each("v# [aid=1 class=VERB] ( advmod ya [class=ADV] )", "V# [aid=1 class=VERB]")
    induction = induce(corpus(*pairs * 2, *NOUNS, *VERBS))
    assert learned(induction) == ["$X ( $R ya ) => $X"]


def test_links_to_a_word_that_is_mostly_seen_elsewhere_make_no_entry():
    """The aligner linked a classifier to a pronoun that the source leaves unsaid."""
    restored = each("v# [aid=1 class=VERB]", "V# [aid=1 class=VERB] ( nsubj I [class=PRON] )")
    wrong = "jang [aid=1 class=NOUN]", "I [aid=1 class=PRON]"
    induction = induce(corpus(*NOUNS * 4, *restored * 5, wrong, wrong))
    entries = {j.source for j in induction.judgements if j.reason is Reason.DICTIONARY}
    assert "n1" in entries
    assert "jang" not in entries


def test_a_word_becomes_a_folded_word_in_each_tense():
    pairs = [
        pair
        for tense in ("Pres", "Past")
        for pair in each(
            f"v# [aid=1 class=VERB Tense={tense}] ( advmod not [class=PART Polarity=Neg] )",
            f"V# [aid=1 class=VERB aux=ei Tense={tense} Polarity=Neg]",
        )
    ]
    plain = each("v# [aid=1 class=VERB Tense=Past]", "V# [aid=1 class=VERB Tense=Past]")
    pairs = [(source.replace(" Polarity=Neg", ""), target) for source, target in pairs]
    induction = induce(corpus(*pairs, *plain, *NOUNS))
    for tense in ("Pres", "Past"):
        said = output(f"v1 [class=VERB Tense={tense}] ( advmod not [class=PART] )", induction)
        assert "aux=ei" in said and f"Tense={tense}" in said and "not" not in said


@pytest.mark.parametrize(("word_class", "is_learned"), [("NOUN", True), ("PROPN", False)])
def test_a_few_pairs_make_no_rule_about_one_name(word_class, is_learned):
    source = "v# [aid=1 class=VERB] ( obl {} [aid=2 class=" + word_class + "] )"
    usual = [
        pair
        for n in range(5)
        for pair in each(source.format(f"p{n}"), f"V# [aid=1] ( obl P{n} [aid=2] )")
    ]
    odd = each(source.format("dallas"), "V# [aid=1] ( obl Dallas [aid=2 adp=via] )", range(4))
    assert any("dallas" in text for text in learned(induce(corpus(*usual, *odd)))) is is_learned


@pytest.mark.parametrize(("relation", "is_learned"), [("amod", False), ("nmod", True)])
def test_no_rule_guesses_what_agreement_settles(relation, is_learned):
    pairs = each(
        f"n# [aid=1 class=NOUN] ( {relation} political [aid=2 class=ADJ] )",
        f"N# [aid=1 class=NOUN] ( {relation} poliittinen [aid=2 class=ADJ Case=Gen] )",
    )
    assert any("Case=Gen" in each for each in learned(induce(corpus(*pairs)))) == is_learned


@pytest.mark.parametrize(("others", "is_learned"), [(4, True), (8, False)])
def test_a_rule_makes_a_subject_only_where_that_is_mostly_right(others, is_learned):
    source = "var [aid=1 class=VERB] ( obl n# [aid=2 class=NOUN] )"
    subjects = each(source, "be [aid=1 class=VERB] ( nsubj N# [aid=2 class=NOUN] )", range(7))
    rest = [
        (source, f"be [aid=1 class=VERB] ( r{n} N# [aid=2 class=NOUN] )") for n in range(others)
    ]
    pairs = subjects + [pair for sides in rest for pair in each(*sides, [0])]
    assert any("nsubj" in each for each in learned(induce(corpus(*pairs)))) == is_learned


def test_a_rule_that_drops_a_word_does_not_repeat_its_neighbours_entry():
    dropped = each("bilgi [aid=1 class=NOUN] ( nmod hakkında )", "information [aid=1 class=NOUN]")
    judged = induce(corpus(*dropped, *NOUNS)).judgements
    tried = [j.target for j in judged if "hakkında" in j.source]
    assert tried
    assert not any("information" in target for target in tried)


@pytest.mark.parametrize(
    ("size", "covering", "refining", "in_context"),
    [(50, 2, 2, 2), (800, 3, 3, 4), (4_274, 3, 5, 9), (300_000, 4, 39, 78)],
)
def test_a_larger_corpus_asks_more_of_a_refining_rule(size, covering, refining, in_context):
    assert Thresholds().least_pairs(size) == covering
    assert Thresholds().least_pairs(size, is_refining=True) == refining
    assert Thresholds().least_pairs(size, True, has_context=True) == in_context
    assert Thresholds(min_count=1).least_pairs(size, is_refining=True) == 1


@pytest.mark.parametrize(("seen", "is_learned"), [(3, False), (4, True)])
def test_a_rule_that_deletes_a_word_needs_more_pairs_than_one_that_chooses_a_word(seen, is_learned):
    dropped = each("n# [aid=1 class=NOUN] ( nmod adlı )", "N# [aid=1 class=NOUN]", range(seen))
    pairs = [*dropped, *NOUNS * 160]
    assert Thresholds().least_pairs(len(pairs)) == 3
    assert any("adlı" in each for each in learned(induce(corpus(*pairs)))) == is_learned


def test_an_adposition_goes_to_the_new_head_of_its_phrase():
    evening = "h# [aid=2 class=NUM adp=sonra] ( nmod akşam [aid=3 class=NOUN] )"
    pm = "pm [aid=3 class=NOUN adp=after] ( nummod H# [aid=2 class=NUM] )"
    pairs = each(f"v# [aid=1 class=VERB] ( obl {evening} )", f"V# [aid=1 class=VERB] ( obl {pm} )")
    induction = induce(corpus(*pairs, *NOUNS, *VERBS))
    sentence = "v1 [class=VERB] ( obl h1 [class=NUM adp=sonra]{} )"
    assert output(sentence.format(" ( nmod akşam [class=NOUN] )"), induction) == (
        "V1 [class=VERB] ( obl pm [class=NOUN adp=after] ( nummod H1 [class=NUM] ) )"
    )
    assert output(sentence.format(""), induction) == (
        "V1 [class=VERB] ( obl H1 [class=NUM adp=after] )"
    )


def test_a_determiner_is_learned_from_a_grandchild_and_only_for_a_noun():
    source = "n# [aid=1 class=NOUN] ( amod a# [aid=2 class=ADJ] ( advmod {} [aid=3 class=ADV] ) )"
    target = (
        "N# [aid=1 class=NOUN {}] ( amod A# [aid=2 class=ADJ] ( advmod {} [aid=3 class=ADV] ) )"
    )
    most = each(source.format("en"), target.format("det=the", "most"), range(10))
    very = each(source.format("çok"), target.format("", "very"), range(10))
    induction = induce(corpus(*most, *very * 3, *NOUNS, *VERBS))
    phrase = "{} ( amod a1 [class=ADJ] ( advmod {} [class=ADV] ) )"
    assert "det=the" in output(phrase.format("n2 [class=NOUN]", "en"), induction)
    assert "det=the" not in output(phrase.format("n2 [class=NOUN]", "çok"), induction)
    assert "det=the" not in output(phrase.format("v2 [class=VERB]", "en"), induction)


def test_a_word_that_becomes_a_folded_word_needs_no_more_pairs_than_any_other_word():
    source, target = "n# [aid=1 class=NOUN] ( advmod después )", "N# [aid=1 class=NOUN adp=after]"
    induction = induce(corpus(*each(source, target, range(3)), *NOUNS * 160))
    assert output("n9 [class=NOUN] ( advmod después )", induction) == "N9 [class=NOUN adp=after]"


def test_one_rule_leaves_out_the_article_beside_any_possessive():
    pairs = each("n# [aid=1 class=NOUN]", "N# [aid=1 class=NOUN det=el]", range(10)) * 6
    for word in "his", "her", "our", "its", "my", "your":
        source = f"n# [aid=1 class=NOUN] ( nmod {word} [aid=2 class=PRON Poss=Yes] )"
        pairs += each(source, "N# [aid=1 class=NOUN] ( nmod su [aid=2 class=DET] )", range(2))
    source = "n# [aid=1 class=NOUN] ( nmod m# [aid=2 class=ADJ] )"
    pairs += each(source, "N# [aid=1 class=NOUN det=el] ( nmod M# [aid=2 class=ADJ] )") * 4
    induction = induce(corpus(*pairs))
    assert "det=el" not in output("n9 [class=NOUN] ( nmod their [class=PRON Poss=Yes] )", induction)
    assert "det=el" in output("n9 [class=NOUN] ( nmod m1 [class=ADJ] )", induction)


@pytest.mark.parametrize(
    ("feature", "is_learned"),
    [("Gender=Fem", False), ("Person[psor]=3", False), ("Person[psor]=1", True)],
)
def test_no_rule_guesses_what_the_realiser_finds_by_agreement(feature, is_learned):
    marked = each("n# [aid=1 class=NOUN Marked=Yes]", f"N# [aid=1 class=NOUN {feature}]")
    rules = learned(induce(corpus(*marked * 2, *NOUNS * 3)))
    assert any(feature in each for each in rules) is is_learned


def test_a_feature_with_one_telling_value_among_many_is_relevant():
    sites = np.arange(4000)
    telling, idle = Column(0, "adp"), Column(0, "Number")
    values = sites % 100
    outcomes = np.where(values == 7, 1, sites // 100 % 2)
    features = {telling: values, idle: sites // 200 % 2}
    assert relevant(features, np.zeros_like(sites), outcomes, ()) == [telling]
