from pathlib import Path

import pytest

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import deepen
from treegraft.formats.conllu import parse_conllu
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.generate.dictionary import baseline_dictionary
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.transfer.status import Twins
from treegraft.trees import Pair

ROWS = [
    "1 vi ver VERB _ _ 0 root _ _",
    "2 casas casa NOUN _ _ 1 obj _ _",
    "3 de de ADP _ _ 4 case _ _",
    "4 campos campo NOUN _ _ 2 nmod _ _",
]


@pytest.mark.parametrize(
    ("source", "word_class", "patterns"),
    [
        ("jefe de estado", "NOUN", ("jefe ( $R1 estado [adp=de det=_] )", "x [class=NOUN]")),
        ("de campos", "ADV", ("campo [adp=de det=_]", "x [class=ADV adp=_]")),
        ("Banco Mundial", None, ("Banco ( $R1 Mundial )", "x")),
        pytest.param("tirar de", "VERB", ("{tirar de}", "x [class=VERB]"), id="no host"),
        pytest.param("perro", "NOUN", ("perro", "x [class=NOUN]"), id="its only class"),
    ],
)
def test_an_entry_takes_the_shape_of_the_treebanks_trees(source, word_class, patterns):
    text = "".join(row.replace(" ", "\t") + "\n" for row in ROWS)
    ours, theirs = (deepen(next(parse_conllu(text, Path("a.conllu")))) for _ in range(2))
    corpus = AlignedCorpus([Pair("1", ours, theirs)], [{}])
    listed = [DictionaryEntry(source, "x", word_class)]
    entries = baseline_dictionary(corpus, listed, Twins(()), FeatureSystem(corpus.target))
    (entry,) = [each for each in entries if each.effects.consumed]
    assert (entry.source.text, entry.target.text) == patterns


def test_an_entry_is_also_a_fixed_expression_where_the_treebank_has_such():
    rows = ["1 va ir VERB _ _ 0 root _ _", "2 a a ADP _ _ 1 advmod _ _"]
    rows.append("3 veces vez NOUN _ _ 2 fixed _ _")
    text = "".join(row.replace(" ", "\t") + "\n" for row in rows)
    ours, theirs = (deepen(next(parse_conllu(text, Path("a.conllu")))) for _ in range(2))
    corpus = AlignedCorpus([Pair("1", ours, theirs)], [{}])
    listed = [DictionaryEntry("a menudo", "often", "ADV")]
    entries = baseline_dictionary(corpus, listed, Twins(()), FeatureSystem(corpus.target))
    assert "a ( fixed menudo )" in [each.source.text for each in entries]
