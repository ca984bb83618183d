"""What DOT and PaCo-MT add for real, wide trees and for imperfect links."""

from dataclasses import replace

import pytest

from brackets import tree
from phrase_corpus import induce_phrases, linked, translator, written
from treegraft.corpus import AlignedCorpus
from treegraft.methods.dot.settings import DotSettings
from treegraft.methods.paco.settings import PacoSettings
from treegraft_grammar.printer import print_rule

both = pytest.mark.parametrize("settings", [DotSettings(), PacoSettings()], ids=["dot", "paco"])


def corpus_of(*sentences):
    return AlignedCorpus(*map(list, zip(*(linked(*each) for each in sentences), strict=True)))


def learned(corpus, settings):
    rules = induce_phrases(corpus, settings).filed()
    return translator(settings, rules, [pair.target for pair in corpus.pairs])


HOUSES = corpus_of(
    ("(np:1 (ap:3 (a:4 iri)) (n:2 ev))", "(NP:1 (DT the) (AP:3 (JJ:4 big)) (NN:2 house))"),
    ("(np:1 (qp:3 (q:4 iki)) (n:2 ev))", "(NP:1 (DT the) (QP:3 (CD:4 two)) (NN:2 house))"),
)


@both
def test_a_rule_fits_a_phrase_with_children_that_it_never_had_together(settings):
    wide = tree("(np (qp (q iki)) (ap (a iri)) (n ev))")
    translation = learned(HOUSES, settings).translate(wide)
    assert (translation.text, translation.is_covered) == ("the two big house", True)
    exact = learned(HOUSES, replace(settings, inexact=False)).translate(wide)
    assert "the" not in exact.text.split() and not exact.is_covered


def printed(corpus, settings):
    rules = induce_phrases(corpus, settings).rules.values()
    return "\n".join(print_rule(rule, tags=False) for rule in rules)


@both
def test_a_stray_link_and_a_missed_one_make_no_rules(settings):
    usual = "(pp:1 (p:2 van) (n:3 Jan))", "(PP:1 (IN:2 of) (NN:3 John))"
    stray = "(pp:1 (p:2 van) (n:3 Jan))", "(PP:1 (DT:2 the) (NN:3 John))"
    missed = "(pp:1 (p:2 van) (n Jan))", "(PP:1 (IN:2 of) (NN him))"
    corpus = corpus_of(usual, usual, stray, missed)
    kept, every = printed(corpus, settings), printed(corpus, replace(settings, min_frequency=1))
    assert "IN:[of]" in kept
    for doubtful in "DT:[the]", "NN:[him]":
        assert doubtful in every and doubtful not in kept


@pytest.mark.parametrize(
    ("source", "expected"), [("(b:3 y) (a:2 x)", "x y y"), ("(a:2 x) (b:3 y)", "y x y")]
)
def test_dot_keeps_the_order_of_a_phrase_that_mostly_keeps_it(source, expected):
    corpus = corpus_of(*[(f"(s:1 {source})", "(S:1 (A:2 x) (B:3 y))")] * 3)
    new = tree("(s (b y) (a x) (b y))")
    assert learned(corpus, DotSettings(inexact=False)).translate(new).text == expected


@both
def test_a_true_hand_written_word_does_not_force_a_bad_phrase(settings):
    induced = written(
        """
        pp:[p^1:[van] n^2] <=> PP:[IN^1:[of] DT:[the] NN^2] @WEIGHT: 0.5
        pp:[p^1 n^2] <=> PP:[IN^1 NN^2 RB:[now]] @WEIGHT: 0.1
        p:[van] <=> IN:[of] @WEIGHT: 0.5
        n:[huis] <=> NN:[house] @WEIGHT: 0.5
        """,
        ordered=True,
    )
    source = tree("(pp (p van) (n huis))")
    own = written("p:[van] <=> IN(form=OF):[of]", hand_written=True)
    translation = translator(settings, own + induced).translate(source)
    assert translation.text == "OF the house"
    assert own[0].rule in [each.rule.rule for each in translation.transfer.derivation.cover]
    other = written("p:[van] <=> IN:[from]", hand_written=True)
    assert translator(settings, other + induced).translate(source).text.startswith("from")


@both
def test_a_true_hand_written_word_keeps_the_features_and_the_odds_of_the_induced_rules(settings):
    induced = written(
        """
        np:[d^1:[de] n^2:[kat]] <=> NP:[DT^1:[the] NN^2(Number=Sing):[cat]] @WEIGHT: 0.01
        np:[d^1 n^2] <=> NP:[DT^1 NN^2] @WEIGHT: 0.5
        d:[de] <=> DT:[this] @WEIGHT: 0.5
        n:[kat] <=> NN(Number=Plur):[cat] @WEIGHT: 0.1
        """,
        ordered=True,
    )
    own = written("n:[kat] <=> NN:[cat]", hand_written=True)
    translation = translator(settings, own + induced).translate(tree("(np (d de) (n kat))"))
    words = [(n.lexeme, n.attributes.get("Number")) for n in translation.tree.nodes[1:]]
    assert words == [("this", None), ("cat", "Plur")]
    assert own[0].rule in [each.rule.rule for each in translation.transfer.derivation.cover]
