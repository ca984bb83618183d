import gc
from pathlib import Path

import pytest

from shorthand import corpus, rule, tree
from treegraft.corpus import AlignedCorpus
from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.evidence.concordance import Concordance
from treegraft.evidence.evidence import Evidence
from treegraft.evidence.vocabulary import FrequencyList
from treegraft.formats.conllu import parse_conllu
from treegraft.induce.counts import count
from treegraft.transfer.rulebook import Rulebook
from treegraft.translator import Translator
from treegraft.trees import Node, Pair
from treegraft_grammar.constraints import Side

PAIRS = corpus(
    (
        "ver [class=V aid=1] ( obj gato [class=N Num=Pl aid=2] subj yo [aid=3] )",
        "see [aid=1] ( dobj cat [Num=Pl aid=2] subj I [aid=3] )",
    ),
    ("ver [class=V aid=1] ( obj gato [class=N Num=Sg aid=2] )", "see [aid=1] ( dobj cat [aid=2] )"),
    ("ver [class=V aid=1] ( obj mar [class=N Num=Pl aid=2] )", "look [aid=1] ( at sea [aid=2] )"),
    ("ver [class=N]", "sight"),
)
FACTS = Concordance(PAIRS)


def test_the_vocabulary_is_ranked_by_frequency():
    assert list(FACTS.source.lexemes) == [("ver", 4), ("gato", 2), ("mar", 1), ("yo", 1)]
    assert list(FACTS.source.values("Num")) == [("Pl", 2), ("Sg", 1)]
    assert FACTS.source.attributes.frequency("class") == 7
    assert "dobj" in FACTS.target.relations
    assert "dobj" not in FACTS.source.relations
    assert not FACTS.source.values("Tense")


@pytest.mark.parametrize(
    ("prefix", "found"),
    [
        ("", ["uçak", "Ucuz", "보다"]),
        ("uc", ["uçak", "Ucuz"]),
        ("ist", ["İstanbul"]),
        ("보", ["보다", "본"]),
        ("𝒳", ["𝒳y"]),
        ("z", []),
    ],
)
def test_completion_ignores_case_and_accents(prefix, found):
    words = FrequencyList({"Ucuz": 5, "uçak": 9, "İstanbul": 1, "보다": 3, "본": 2, "𝒳y": 1})
    assert [tally.text for tally in words.complete(prefix, 3)] == found


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Csae", ["Case"]),
        ("case", ["Case"]),
        ("Plural", ["Plur"]),
        ("Num", ["Number"]),
        ("obk", ["obl", "obj"]),
        ("xyz", []),
    ],
)
def test_did_you_mean(written, meant):
    assert (
        FrequencyList({"Case": 1, "Plur": 1, "Number": 1, "obj": 1, "obl": 2}).suggestions(written)
        == meant
    )


def test_a_lexeme_s_translations_run_both_ways():
    facts = FACTS.lexeme(Side.SOURCE, "ver")
    assert (facts.frequency, facts.pairs, facts.unlinked) == (4, 4, 1)
    assert facts.translations == (("see", 2), ("look", 1))
    assert facts.classes == (("V", 3), ("N", 1))
    assert FACTS.translations(Side.TARGET, "cat") == (("gato", 2),)
    assert FACTS.lexeme(Side.TARGET, "ver").frequency == 0


def test_a_relation_s_ends_and_translations():
    facts = FACTS.relation(Side.SOURCE, "obj")
    assert (facts.governors, facts.dependents) == ((("V", 3),), (("N", 3),))
    assert facts.translations == (("dobj", 2), ("at", 1))


def test_what_variables_bind():
    broad = rule("ver ( $R $X [Num=$n] ) => see ( $R $X )")
    assert FACTS.bindings(broad, "X").values == (("gato", 2), ("mar", 1))
    assert FACTS.bindings(broad, "R").values == (("obj", 3),)
    assert FACTS.bindings(broad, "n").values == (("Pl", 2), ("Sg", 1))
    assert [FACTS.bindings(broad, name).kind for name in "XRn"] == ["node", "relation", "value"]
    assert FACTS.bindings(broad, "Y") is None


def test_counts_and_examples():
    see = rule("ver ( obj $X ) => see ( dobj $X )")
    assert FACTS.counts(see) == count(see, PAIRS) == (3, 2, 2, 4, 3, 2)
    examples = FACTS.examples(see)
    assert [(each.sentence, each.agrees) for each in examples] == [
        ("2", True),
        ("1", True),
        ("3", False),
    ]
    assert examples[1].source.segments == (
        ("ver", True),
        (" ", False),
        ("gato", True),
        (" yo", False),
    )
    assert examples[2].target.segments == (("look sea", False),)
    assert [each.sentence for each in FACTS.examples(see, agreeing=False)] == ["3"]
    assert len(FACTS.examples(see, 1)) == 1


def test_words_are_marked_and_located_as_the_file_has_them():
    rows = [
        "1 Vengo venir VERB _ _ 0 root _ _",
        "2-3 del _ _ _ _ _ _ _ _",
        "2 de de ADP _ _ 4 case _ _",
        "3 el el DET _ _ 4 det _ _",
        "4 mar mar NOUN _ _ 1 obl _ SpaceAfter=No",
        "5 . . PUNCT _ _ 1 punct _ _",
    ]
    text = "# sent_id = s\n" + "\n".join(row.replace(" ", "\t") for row in rows) + "\n"
    (sentence,) = parse_conllu(text, Path("es.conllu"))
    facts = Concordance(AlignedCorpus([Pair("s", deepen(sentence), tree("come"))], [{}]))
    (example,) = facts.examples(rule("mar [adp=de] => sea"))
    assert str(example.source) == "Vengo del mar."
    assert [text for text, marked in example.source.segments if marked] == ["del", "mar"]
    found = facts.references(rule("$V ( obl mar ) => $V ( obl sea )"))
    assert found == [("mar", Path("es.conllu"), 6)]
    assert facts.lexemes_of_form("vengo") == ["venir"]


def test_search():
    assert [(PAIRS.pairs[hit.number].id, hit.nodes) for hit in FACTS.search("$X [Num=Pl]")] == [
        ("1", (1,)),
        ("3", (1,)),
    ]
    assert [hit.number for hit in FACTS.search("< root : ver, obj : mar >", PAIRS.pairs[2:])] == [0]
    with pytest.raises(InputError, match="Expected"):
        FACTS.search("ver (")


def test_the_shortest_pairs_are_the_examples_and_each_is_given_once():
    long, short, twice = "a ( x b ( y c ( z d ) ) )", "a", "a ( x a )"
    facts = Concordance(corpus(*((source, "e") for source in (long, twice, short, twice))))
    assert [each.sentence for each in facts.examples(rule("a => f"))] == ["3", "2", "4"]


def test_new_classes_leave_no_copy_of_the_corpus_for_the_collector():
    def words_in_memory_under(covering):
        evidence = Evidence(PAIRS, Translator(Rulebook.of([rule(covering)]), lambda: None))
        facts.under((), evidence).counts(rule("$X [Tr.class=A] => $X [Num=Pl]"))
        return sum(isinstance(each, Node) for each in gc.get_objects())

    facts = Concordance(PAIRS)
    gc.disable()
    try:
        first = words_in_memory_under("gato => cat [class=A]")
        assert words_in_memory_under("mar => sea [class=A]") == first
    finally:
        gc.enable()
