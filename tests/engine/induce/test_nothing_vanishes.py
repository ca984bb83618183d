"""Folded words get entries, words are dropped only as the corpus does, and negation stays."""

from itertools import product

import pytest

from judging import transferred
from shorthand import corpus, rule, starred, tree
from treebanks import sentence
from treegraft.corpus import AlignedCorpus
from treegraft.deepen import deepen
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.induction import induce
from treegraft.transfer.rulebook import FiledRule
from treegraft.trees import Pair


def nouns(ours, theirs, count):
    """A noun's number stands for it: n3 is always N3."""
    return [
        (f"n{n % 10} [aid=1 class=NOUN {ours}]", f"N{n % 10} [aid=1 class=NOUN {theirs}]")
        for n in range(count)
    ]


PLAIN = [*nouns("", "", 20), *nouns("adp=en", "adp=in", 6)]


def translation(induction, child):
    return starred(transferred(tree(f"n9 [class=NOUN] {child}"), induction))


def folded(attributes, induction, mine=()):
    """The translation's attributes. A copied word has a star."""
    root = transferred(tree(f"n9 [class=NOUN {attributes}]"), induction, mine).root
    found = {
        name: value + "*" * (name in dict(root.copied)) for name, value in root.attributes.items()
    }
    return {name: value for name, value in found.items() if name != "class"}


def test_a_folded_word_that_was_seen_once_has_an_entry():
    induction = induce(corpus(*PLAIN, *nouns("adp=tras", "adp=after", 1)))
    assert folded("adp=tras", induction) == {"adp": "after"}


def test_a_folded_word_that_only_the_users_dictionary_lists_has_an_entry():
    listed = [DictionaryEntry("excepto", "except", "ADP"), DictionaryEntry("cada", "each", "DET")]
    source = "adp=excepto det=cada"
    assert folded(source, induce(corpus(*PLAIN))) == {"adp": "excepto*", "det": "cada*"}
    assert folded(source, induce(corpus(*PLAIN), dictionary=listed)) == {
        "adp": "except",
        "det": "each",
    }


def under_a_word(word_class, count):
    """The adposition `near` is a full word in the target, above its noun."""
    source = "v{0} [aid=1 class=VERB] ( obl n{0} [aid=2 class=NOUN adp=near] )"
    target = "V{0} [aid=1 class=VERB] ( advmod cerca [class={1}] ( obl N{0} [aid=2 {2}] ) )"
    return [
        (source.format(n), target.format(n, word_class, "class=NOUN adp=de")) for n in range(count)
    ]


@pytest.mark.parametrize(
    ("word_class", "times", "is_said"), [("ADV", 1, True), ("NOUN", 1, False), ("NOUN", 2, True)]
)
def test_an_adposition_may_be_translated_by_a_word_above_its_host(word_class, times, is_said):
    induction = induce(
        corpus(*PLAIN, *nouns("adp=of", "adp=de", 9), *under_a_word(word_class, times))
    )
    noun = "N9 [class=NOUN adp=de]"
    expected = f"cerca [class={word_class}] ( obl {noun} )" if is_said else noun
    assert starred(transferred(tree("n9 [class=NOUN adp=near]"), induction)) == expected


def test_the_translation_of_the_hosts_own_governor_is_not_taken_for_an_adpositions():
    source = "more [aid=1 class=ADV] ( obl n{0} [aid=2 class=NOUN adp=than] )"
    target = "más [aid=1 class=ADV] ( obl N{0} [aid=2 class=NOUN adp=de] )"
    pairs = [(source.format(n), target.format(n)) for n in range(3)]
    induction = induce(corpus(*PLAIN, *nouns("adp=of", "adp=de", 30), *pairs))
    assert folded("adp=than", induction) == {"adp": "de"}


def test_a_word_is_not_dropped_in_a_relation_in_which_the_corpus_keeps_it():
    source = "v{0} [aid=1 class=VERB] ( {1} él [class=PRON PronType=Prs {2}] )"
    pairs = [(source.format(n, "expl", ""), f"V{n} [aid=1 class=VERB]") for n in range(60)]
    for n, pronoun in enumerate(["he", "she", "they"] * 2):
        target = f"V{n} [aid=1 class=VERB] ( nsubj {pronoun} [aid=2 class=PRON] )"
        pairs.append((source.format(n, "nsubj", "aid=2"), target))
    induction = induce(corpus(*PLAIN, *pairs))

    def words(relation):
        return len(transferred(tree(source.format(9, relation, "")), induction))

    assert (words("expl"), words("nsubj")) == (1, 2)


def test_two_folded_words_on_one_host_have_an_entry_together():
    pairs = [
        *nouns("adp=para", "adp=for", 8),
        *nouns("mark=que", "mark=that", 8),
        *nouns("adp=para mark=que", "mark=so", 1),
    ]
    induction = induce(corpus(*PLAIN, *pairs))
    assert folded("adp=para", induction) == {"adp": "for"}
    assert folded("mark=que", induction) == {"mark": "that"}
    assert folded("adp=para mark=que", induction) == {"mark": "so"}


def test_of_two_folded_words_never_seen_together_neither_is_lost():
    induction = induce(corpus(*PLAIN, *nouns("mark=que", "mark=that", 8)))
    found = folded("adp=en mark=que", induction)
    assert found["adp"] in ("in", "en*")
    assert found["mark"] in ("that", "que*")


@pytest.mark.parametrize(
    ("written", "adposition"),
    [
        ("$X [adp=tras] => $X [adp=after] @STATUS: banned", "behind"),
        ("$X [adp=tras] => $X [adp=after] @STATUS: pinned", "after"),
        ("$X [adp=tras] => $X [adp=behind] @STATUS: pinned", "behind"),
    ],
)
def test_a_folded_words_entry_is_banned_or_pinned_like_any_other(written, adposition):
    pairs = corpus(
        *PLAIN, *nouns("adp=tras", "adp=after", 2), ("n [aid=1 adp=tras]", "N [aid=1 adp=behind]")
    )
    mine = [FiledRule(rule(written))]
    assert folded("adp=tras", induce(pairs, user_rules=mine), mine) == {"adp": adposition}


@pytest.mark.parametrize(("dropped", "said", "expected"), [(9, 3, {}), (5, 7, {"adp": "to"})])
def test_a_folded_word_is_dropped_only_where_the_corpus_mostly_drops_it(dropped, said, expected):
    induction = induce(
        corpus(*PLAIN, *nouns("adp=a", "", dropped), *nouns("adp=a", "adp=to", said))
    )
    assert folded("adp=a", induction) == expected


@pytest.mark.parametrize(
    ("dropped", "said", "expected"),
    [(18, 2, "N9 [class=NOUN]"), (9, 11, "N9 [class=NOUN] ( advmod already )")],
)
def test_a_word_is_dropped_only_where_the_corpus_mostly_drops_it(dropped, said, expected):
    source = "m{0} [aid=1 class=NOUN] ( advmod ya {1} )"
    pairs = [(source.format(n, ""), f"M{n} [aid=1 class=NOUN]") for n in range(dropped)]
    pairs += [
        (source.format(n, "[aid=2]"), f"M{n} [aid=1 class=NOUN] ( advmod already [aid=2] )")
        for n in range(dropped, dropped + said)
    ]
    assert translation(induce(corpus(*PLAIN, *pairs)), "( advmod ya )") == expected


@pytest.mark.parametrize(
    ("dependent", "times", "is_added"),
    [("advmod not", 4, False), ("advmod not", 9, True), ("nsubj I", 9, False)],
)
def test_an_entry_adds_only_a_word_that_most_hosts_have_and_no_subject(dependent, times, is_added):
    pairs = nouns("ending=yo", "", 12)
    pairs[:times] = [(ours, f"{theirs} ( {dependent} )") for ours, theirs in pairs[:times]]
    judgements = induce(corpus(*PLAIN, *pairs)).judgements
    (entry,) = [j for j in judgements if j.kind == "dictionary" and j.source == "$X [ending=yo]"]
    assert (dependent in entry.target) is is_added


def test_punctuation_is_copied_but_for_a_mark_that_the_target_never_has():
    pairs = [*nouns("punct={.}", "punct={.}", 10), *nouns("punct={¿ ?}", "punct={?}", 4)]
    induction = induce(corpus(*PLAIN, *pairs))
    assert folded("punct={;}", induction) == {"punct": ";"}
    assert folded("punct={¿ ?}", induction) == {"punct": "?"}


def test_punctuation_is_not_copied_into_a_language_that_is_written_without():
    assert folded("punct={.}", induce(corpus(*PLAIN, *nouns("punct={.}", "", 10)))) == {}


@pytest.mark.parametrize(
    ("target", "links", "expected"),
    [
        pytest.param("quick [class=ADJ]", 1, "prisa*", id="a lone link"),
        pytest.param("quick [class=ADJ]", 2, "quick [class=ADJ]", id="two links"),
        pytest.param("haste [class=NOUN]", 1, "haste [class=NOUN]", id="the same class"),
        pytest.param("prisa [class=ADJ]", 1, "prisa [class=ADJ]", id="spelled alike"),
    ],
)
def test_a_lone_link_that_changes_the_class_makes_no_entry(target, links, expected):
    pair = "prisa [aid=1 class=NOUN]", target.replace("[", "[aid=1 ")
    induction = induce(corpus(*nouns("", "", 200), *[pair] * links))
    assert starred(transferred(tree("prisa [class=NOUN]"), induction)) == expected


# A clause is a verb, its object, and perhaps one more word. The first two are linked.
NEGATIVE = {
    "determiner": "kein//DET/2/det/PronType=Neg",
    "auxiliary": "ei//AUX/1/aux/Polarity=Neg",
    "adverb": "nie//ADV/1/advmod/PronType=Neg",
    "particle": "nicht//PART/1/advmod/Polarity=Neg",
}
NO, NOT = "no//DET/2/det/PronType=Neg", "not//PART/1/advmod/Polarity=Neg"
THE, A = "the//DET/2/det/PronType=Art", "a//DET/2/det/PronType=Art"
DO = "do//AUX/1/aux"
RENDERINGS = {
    "always no": [NO],
    "always not": [f"{DO} {NOT}"],
    "no or not": [NO, f"{DO} {NOT} {A}", f"{DO} {NOT}"],
    "mostly dropped": ["", "", "", NOT],
    "mostly an article": [A, A, A, NO],
    "mostly an auxiliary": [DO, DO, DO, f"{DO} {NOT}"],
    "nearly always an auxiliary": [*[DO] * 7, f"{DO} {NOT}"],
    "only a preposition": ["at//ADP/2/case"],
    "always dropped": [""],
}
TRANSLATED = {("determiner", "always no"), ("determiner", "no or not"), ("auxiliary", "always not")}
"""Here the negation has a counterpart on the same word, so a mark is not enough."""


def clause(verb, noun, rest, number="Sing", relation="obj", **options):
    line = f"{verb}//VERB/0/root {noun}//NOUN/1/{relation}/Number={number} {rest}"
    return deepen(sentence(line), **options)


def keeps_negation(target):
    """Whether it has a negative word, or one that is marked as untranslated."""
    for node in target.nodes:
        words = {node.lexeme, *" ".join(node.attributes.values()).split()}
        if node.untranslated or node.copied or words & {"no", "not"}:
            return True
    return False


@pytest.mark.parametrize("rendering", RENDERINGS)
@pytest.mark.parametrize(("kind", "relation"), [*product(NEGATIVE, ["obj"]), ("determiner", "obl")])
def test_a_negative_word_is_never_dropped(kind, relation, rendering):
    """With `obl` the negated noun changes its role, so a rule gains by testing the negative."""
    rests = [
        ("", ""),
        ("der//DET/2/det/PronType=Art", THE),
        ("ein//DET/2/det/PronType=Art", A),
    ] * 20
    rests += [("hat//AUX/1/aux", "have//AUX/1/aux")] * 10
    rests += [
        (NEGATIVE[kind], RENDERINGS[rendering][n % len(RENDERINGS[rendering])]) for n in range(24)
    ]
    pairs = []
    for at, (ours, theirs) in enumerate(rests):
        verb, noun, number = at % 5, at % 7, ("Sing", "Plur")[at % 2]
        source = clause(f"v{verb}", f"n{noun}", ours, number)
        role = relation if ours == NEGATIVE[kind] else "obj"
        target = clause(f"V{verb}", f"N{noun}", theirs, number, role, is_target=True)
        pairs.append(Pair(str(at), source, target))
    induction = induce(AlignedCorpus(pairs, [{0: 0, 1: 1} for _ in pairs]))
    for verb, noun, number in product(range(5), range(7), ("Sing", "Plur")):
        words = f"v{verb}", f"n{noun}"
        assert not keeps_negation(transferred(clause(*words, "", number), induction))
        target = transferred(clause(*words, NEGATIVE[kind], number), induction)
        assert keeps_negation(target), starred(target)
        if (kind, rendering) in TRANSLATED:
            assert not any(node.untranslated or node.copied for node in target.nodes)
