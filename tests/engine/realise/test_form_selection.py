"""A word's context selects among its forms, and what must not be overruled is not."""

import json
from collections import Counter
from itertools import permutations
from math import exp

import pytest

from treebanks import named, translating, tree
from treegraft.formats.forms import FormRow
from treegraft.realise.events import FormChosen, LabelGuessed
from treegraft.realise.logistic import Choice, total, weigh_choices
from treegraft.realise.realiser import Realiser

NOUNS = [f"noun{letter}" for letter in "abcdef"]
VERBS = [f"verb{letter}" for letter in "abcdef"]


def pair(head, word_class, form="ara", marks="ADV", features="", source="/ADV/2/advmod"):
    """The word `ara` before its head, and a source that says nothing of its form."""
    return (
        f"{form}/ara/{marks}/2/dep/{features} {head}//{word_class}/0/root",
        f"between/{source} it//X/0/root",
    )


def treebank(before_nouns="", before_verbs="", others=()):
    """`ara` is the adjective `araki` before a noun, and the adverb `arada` before a verb."""
    pairs = [pair(noun, "NOUN", "araki", "ADJ", before_nouns) for noun in NOUNS]
    pairs += [pair(verb, "VERB", "arada", "ADV", before_verbs) for verb in VERBS]
    return Realiser.learn([translating(*each) for each in [*pairs * 8, *others]])


@pytest.fixture(scope="module")
def realiser():
    return treebank()


def test_the_context_overrules_an_induced_class(realiser):
    assert realiser.realise(translating(*pair("nouna", "NOUN"))).text == "araki nouna"
    assert realiser.realise(translating(*pair("verba", "VERB"))).text == "arada verba"


def test_it_extends_to_unseen_neighbours(realiser):
    assert realiser.realise(translating(*pair("stone", "NOUN"))).text == "araki stone"


def test_the_trace_and_the_output_tell_what_was_overruled(realiser):
    events, given = [], translating(*pair("nouna", "NOUN"))
    said = realiser.realise(given, events.append)
    assert LabelGuessed(0, "ara", "class", "ADV", "ADJ") in events
    chosen = next(event for event in events if isinstance(event, FormChosen))
    assert chosen.detail == "48 of 48; by its context: before a head NOUN"
    assert said.sentence.words[0].word_class == "ADJ"
    assert named(given, "ara").word_class == "ADV"


def test_a_hand_written_decision_stands(realiser):
    given = translating(*pair("nouna", "NOUN"))
    named(given, "ara").by_hand = frozenset({"class"})
    assert realiser.realise(given).text == "arada nouna"


def test_a_row_of_the_table_stands(realiser):
    mended = realiser.with_forms([FormRow("ara", "arasında", "class=ADV")])
    assert mended.realise(translating(*pair("nouna", "NOUN"))).text == "arasında nouna"


def test_a_tree_with_no_source_is_said_as_given(realiser):
    given = tree("nouna [class=NOUN] ( dep ara [class=ADV] )")
    assert realiser.realise(given).text == "arada nouna"


@pytest.mark.parametrize(
    ("theirs", "ours", "source", "said"),
    [
        ("Case=Gen", "Case=Loc", "", "araki"),
        ("Polarity=Pos", "Polarity=Neg", "", "arada"),
        ("Polarity=Neg", "Polarity=Pos", "", "arada"),
        ("Degree=Pos", "Degree=Sup", "", "arada"),
        ("NumType=Card", "NumType=Ord", "", "arada"),
        ("Number=Sing", "Number=Plur", "", "araki"),
        ("Number=Sing", "Number=Plur", "Number=Plur", "arada"),
        ("Case=Gen", "Case=Abl", "adp=from", "arada"),
    ],
)
def test_the_meaning_is_kept(theirs, ours, source, said):
    given = translating(*pair("nouna", "NOUN", features=ours, source=f"/ADV/2/advmod/{source}"))
    assert treebank(theirs, ours).realise(given).text == f"{said} nouna"


def test_a_treebank_that_seldom_repeats_itself_overrules_nothing():
    words = [f"word{letter}//X/{{}}/dep" for letter in "abcdefghijklmn"]
    lines = [f"{a.format(0)} {b.format(1)} {a.format(1)}" for a, b in permutations(words, 2)]
    varied = treebank(others=zip(lines, lines, strict=True))
    assert varied.realise(translating(*pair("nouna", "NOUN"))).text == "arada nouna"


def test_it_is_stored_with_the_realiser(realiser):
    data = json.loads(json.dumps(realiser.to_json()))
    given = pair("nouna", "NOUN")
    assert Realiser.from_json(data).realise(translating(*given)).text == "araki nouna"
    del data["selection"]
    assert Realiser.from_json(data).realise(translating(*given)).text == "arada nouna"


def test_the_weights_give_each_option_its_share():
    options = ("shared", "a"), ("shared", "b"), ("shared", "c")
    seen = {(True, False, False): 600, (False, True, False): 300, (False, False, True): 100}
    weights = weigh_choices(Counter({Choice(("cue",), options, k): n for k, n in seen.items()}))
    odds = [exp(total(weights.get(trait, {}), ["cue"])) for trait in "abc"]
    assert [each / sum(odds) for each in odds] == pytest.approx([0.6, 0.3, 0.1], abs=0.03)
    assert "shared" not in weights


def test_options_with_the_same_traits_teach_nothing():
    assert weigh_choices(Counter([Choice(("cue",), (("a",), ("a",)), (True, False))])) == {}
