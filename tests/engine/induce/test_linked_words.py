"""Which links become dictionary entries, and what an entry says of its word."""

import pytest

from judging import transferred
from shorthand import corpus, starred, tree
from treebanks import sentence
from treegraft.corpus import AlignedCorpus
from treegraft.deepen import deepen
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.generate.feature_system import negative_words
from treegraft.induce.induction import induce
from treegraft.induce.judgements import Reason
from treegraft.trees import Pair

SOMETIMES = "ir [aid=1] ( advmod a [class=ADP {}] ( fixed vez [class=NOUN {}] ) )"
GO = "go [aid=1] ( advmod sometimes [aid=2 class=ADV] )"


def dictionary(*pairs):
    judgements = induce(corpus(*pairs)).judgements
    return {j.source: j.target for j in judgements if j.reason is Reason.DICTIONARY}


def output(source, *pairs):
    return starred(transferred(tree(source), induce(corpus(*pairs)), ()))


@pytest.mark.parametrize("aids", [("aid=2", ""), ("", "aid=2")])
def test_a_fixed_expression_is_one_entry_whichever_word_has_the_link(aids):
    pairs = [(SOMETIMES.format(*aids), GO), ("vez [aid=1 class=NOUN]", "time [aid=1 class=NOUN]")]
    assert output("a ( fixed vez )", *pairs) == "sometimes [class=ADV]"
    assert output("a", *pairs) == "a*"
    assert output("vez", *pairs) == "time [class=NOUN]"


@pytest.mark.parametrize("aids", [("aid=2", ""), ("", "aid=2")])
def test_a_word_becomes_a_whole_fixed_expression(aids):
    said = output("sometimes", (GO, SOMETIMES.format(*aids)))
    assert said == "a [class=ADP] ( fixed vez [class=NOUN] )"


def test_a_word_of_two_classes_has_an_entry_for_the_rarer():
    verbs = [("help [aid=1 class=VERB]", "ayudar [aid=1 class=VERB]")] * 5
    noun = ("help [aid=1 class=NOUN]", "ayuda [aid=1 class=NOUN]")
    assert output("help [class=NOUN]", *verbs, noun) == "ayuda [class=NOUN]"
    assert output("help [class=VERB]", *verbs, noun) == "ayudar [class=VERB]"


def test_a_listed_entry_for_a_class_still_yields_to_a_translation_seen_oftener():
    source = "banco [aid=1 class=NOUN]"
    pairs = [*[(source, "bank [aid=1 class=NOUN]")] * 6, (source, "bench [aid=1 class=NOUN]")]
    listed = [DictionaryEntry("banco", "bench", "NOUN"), DictionaryEntry("banco", "sit", "VERB")]
    judged = induce(corpus(*pairs), dictionary=listed).judgements
    weights = {j.target: j.weight for j in judged if j.reason is Reason.DICTIONARY}
    assert weights["bank [class=NOUN]"] > weights["bench [class=NOUN]"]


def test_a_stray_link_does_not_translate_a_frequent_word():
    unlinked = [("not", "ei")] * 20
    stray = ("not [aid=1]", "paikka [aid=1]")
    assert output("not", stray, *unlinked) == "not*"
    assert output("not", stray, *unlinked[:3]) == "paikka"


def test_an_entry_has_the_number_that_its_source_word_implies():
    noun = "[aid=1 class=NOUN Number={}]"
    singular, plural = noun.format("Sing"), noun.format("Plur")
    usual = [(f"n{n} {singular}", f"N{n} {singular}") for n in range(30)]
    people = [(f"gente {singular}", f"people {plural}")] * 2
    eyes = [(f"ojo {plural}", f"eye {plural}")] * 2
    entries = dictionary(*usual, *people * 2, *eyes)
    assert entries["gente"] == "people [class=NOUN Number=Plur]"
    assert entries["ojo"] == "eye [class=NOUN]"


@pytest.mark.parametrize(
    ("features", "elsewhere", "is_believed"),
    [("", 80, False), ("", 0, True), ("Polarity=Neg", 80, True)],
)
def test_a_negative_word_is_not_translated_by_a_common_word_that_it_met_by_chance(
    features, elsewhere, is_believed
):
    target = f"geot [class=ADV {features} {{}}]"
    pairs = [("not [aid=1 class=ADV Polarity=Neg]", target.format("aid=1"))] * 3
    pairs += [("x [aid=1]", f"X [aid=1] ( dep {target.format('')} )")] * elsewhere
    assert ("not" in dictionary(*pairs)) is is_believed


def test_a_pronouns_entry_tells_it_from_the_others_of_its_lemma():
    pairs = [
        (f"{word} [aid=1 class=PRON PronType=Prs]", f"él [aid=1 class=PRON Gender={gender}]")
        for word, gender in [("he", "Masc"), ("she", "Fem")] * 3
    ]
    entries = dictionary(*pairs)
    assert entries["she"] == "él [class=PRON Gender=Fem]"


@pytest.mark.parametrize("aids", [("aid=1", ""), ("", "aid=1")])
def test_a_noun_and_its_modifier_share_out_a_compound(aids):
    source = "police [class=NOUN {}] ( compound traffic [class=NOUN {}] )".format(*aids)
    entries = dictionary((source, "{liikenne#poliisi} [aid=1 class=NOUN]"))
    assert entries == {"police": "poliisi [class=NOUN]", "traffic": "liikenne [class=NOUN]"}


def test_a_compound_without_a_divider_is_made_of_words_that_the_treebank_has():
    source = "lugar [aid=1 class=NOUN] ( nmod trabajo [class=NOUN] )"
    pair = source, "workplace [aid=1 class=NOUN]"
    assert dictionary(pair)["lugar"] == "workplace [class=NOUN]"
    parts = ("x", "work [class=NOUN] ( conj place [class=NOUN] )")
    assert dictionary(pair, parts)["lugar"] == "place [class=NOUN]"


def test_a_word_with_no_unlinked_neighbour_keeps_its_whole_compound():
    source = "airplane [aid=1 class=NOUN] ( amod big [aid=2 class=ADJ] )"
    target = "{lento#kone} [aid=1 class=NOUN] ( amod iso [aid=2 class=ADJ] )"
    assert dictionary((source, target))["airplane"] == "{lento#kone} [class=NOUN]"


@pytest.mark.parametrize(("word_class", "entry"), [("PART", "ei [class=AUX]"), ("NOUN", None)])
def test_a_word_with_no_link_takes_the_folded_word_that_stands_near_it(word_class, entry):
    negated = f"v#//VERB/0/root not//{word_class}/1/advmod", "V#//VERB/0/root ei//AUX/1/aux"
    plain = "v#//VERB/0/root", "V#//VERB/0/root"
    pairs = [
        Pair(str(n), *(deepen(sentence(side.replace("#", str(n)))) for side in sides))
        for n, sides in enumerate([negated] * 3 + [plain] * 20)
    ]
    judged = induce(AlignedCorpus(pairs, [{0: 0}] * len(pairs))).judgements
    assert {j.source: j.target for j in judged}.get("not") == entry


@pytest.mark.parametrize("aids", [("aid=1", ""), ("", "aid=1")])
def test_a_source_compound_is_translated_by_both_words(aids):
    target = "storm [class=NOUN {}] ( compound dust [class=NOUN {}] )".format(*aids)
    entries = dictionary(("{pöly#myrsky} [aid=1 class=NOUN]", target))
    assert entries["{pöly#myrsky}"] == "storm [class=NOUN] ( compound dust [class=NOUN] )"
    assert dictionary(("myrsky [aid=1 class=NOUN]", target))["myrsky"].count("[") == 1


def test_a_compound_gets_no_entry_that_lacks_its_number():
    entries = dictionary(
        ("{84#vuotias} [aid=1 class=ADJ]", "old [aid=1 class=ADJ]"),
        ("{1990#luku} [aid=1 class=NOUN]", "1990s [aid=1 class=NOUN]"),
    )
    assert list(entries) == ["{1990#luku}"]


@pytest.mark.parametrize(
    ("beside", "times", "is_believed"),
    [("", 3, True), ("", 1, False), ("advmod ei [class=PART Polarity=Neg]", 3, False)],
)
def test_a_word_that_only_goes_with_the_negation_does_not_translate_it(beside, times, is_believed):
    source = "see [aid=1] ( advmod never [aid=2 class=ADV PronType=Neg] )"
    target = f"nähdä [aid=1] ( advmod koskaan [aid=2 class=ADV] {beside} )"
    assert ("never" in dictionary(*[(source, target)] * times)) is is_believed


def test_no_context_turns_a_negative_word_into_a_positive_one():
    source = "{} [aid=1] ( advmod no [aid=2 class=ADV Polarity=Neg] )"
    target = "{} [aid=1] ( advmod {} [aid=2 class=ADV {}] )"
    pairs = [(source.format("go"), target.format("GO", "an", "Polarity=Neg"))] * 12
    pairs += [(source.format("long"), target.format("LONG", "more", ""))] * 6
    induction = induce(corpus(*pairs))
    assert not [each for each in induction.judgements if each.target.startswith("more")]


def test_a_verb_that_negates_where_it_is_folded_is_a_negative_word():
    folded = "ei//AUX/2/aux/Polarity=Neg näe//VERB/0/root"
    alone, affirmed = "ei//VERB/0/root/Polarity=Neg", "ei//VERB/0/root"
    nodes = [node for each in (folded, alone, affirmed) for node in deepen(sentence(each)).nodes]
    assert ("lexeme", "ei") in negative_words(nodes[:-1])
    assert ("lexeme", "ei") not in negative_words(nodes)


@pytest.mark.parametrize(("elsewhere", "entry"), [(0, "hangi [class=ADJ]"), (30, None)])
def test_a_common_word_of_another_class_is_no_translation_for_being_at_hand(elsewhere, entry):
    source = "be [aid=1] ( expl there [class=PRON {}] )"
    pairs = [(source.format("aid=2"), "var [aid=1] ( amod hangi [aid=2 class=ADJ] )")] * 5
    pairs += [(source.format(""), "var [aid=1]")] * 15
    pairs += [("I [aid=1 class=PRON]", "ben [aid=1 class=PRON]")] * 10
    pairs += [("flight [aid=1]", "uçuş [aid=1] ( amod hangi [class=ADJ] )")] * elsewhere
    pairs += [("flight [aid=1]", "uçuş [aid=1]")] * (30 - elsewhere)
    assert dictionary(*pairs).get("there") == entry
