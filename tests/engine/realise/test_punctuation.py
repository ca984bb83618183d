"""Marks that are doubled, misplaced, unpaired or missing."""

import pytest

from treebanks import copied, english, flights, learned, tree
from treegraft.realise.events import LabelGuessed

COMMA = "Well/well/INTJ/4/discourse +,//PUNCT/1/punct cats//NOUN/4/nsubj see//VERB/0/root"
QUESTION = "Cats/cat/NOUN/2/nsubj see//VERB/0/root +?//PUNCT/2/punct"


@pytest.fixture(scope="module")
def realiser():
    return learned(*english(), *[f"{COMMA} +.//PUNCT/4/punct", QUESTION] * 6)


@pytest.mark.parametrize(
    ("verb", "subject", "thing", "text"),
    [
        (".", "", ".", "Cat sees owl."),
        (".", ".", "", "Cat sees owl."),
        (".", "", ",", "Cat sees owl."),
        (".", ", ,", "", "Cat, sees owl."),
        (".", "", "?", "Cat sees owl?"),
        ("", "", "", "Cat sees owl."),
        (".", "", "(", "Cat sees owl."),
        (".", "", '"', "Cat sees owl."),
        (".", "", "( )", "Cat sees (owl)."),
    ],
)
def test_marks_are_mended(realiser, verb, subject, thing, text):
    given = tree("see ( nsubj cat [Number=Sing] obj owl [Number=Sing] )")
    for node, marks in zip(given.nodes, (verb, subject, thing), strict=True):
        if marks:
            node.attributes["punct"] = marks
    assert realiser.realise(given).text == text


def test_each_mending_is_reported(realiser):
    events = []
    for text in ("see ( nsubj cat )", "see [punct=.] ( nsubj cat [punct={(}] )"):
        realiser.realise(tree(text), events.append)
    assert LabelGuessed(0, "see", "punct", None, ".") in events
    assert LabelGuessed(1, "cat", "punct", "(", "none") in events


@pytest.mark.parametrize(("mark", "text"), [("", "Zork"), ("+?//PUNCT/1/punct", "Zork?")])
def test_a_missing_stop_follows_the_source(realiser, mark, text):
    given = copied(f"Zork//PROPN/0/root {mark}")
    given.root.attributes.pop("punct", None)
    assert realiser.realise(given).text == text


def test_a_stop_within_the_source_stays(realiser):
    given = copied("Zork//NOUN/3/nsubj +.//PUNCT/1/punct Grue//VERB/0/root +.//PUNCT/3/punct")
    assert realiser.realise(given).text == "Zork. Grue."


def test_a_treebank_without_marks_asks_for_none():
    assert learned(*flights()).realise(tree("flight [Number=Plur]")).text == "flights"


@pytest.fixture(scope="module")
def adverbs():
    """An adverb is set off at the start of a sentence, and not at its end."""
    first = "Often/often/ADV/4/advmod +,//PUNCT/1/punct cats//NOUN/4/nsubj see//VERB/0/root"
    return learned(*[first, "Cats/cats/NOUN/2/nsubj see//VERB/0/root well//ADV/2/advmod"] * 25)


@pytest.mark.parametrize(
    ("adverb", "text"),
    [
        ("often", "Often, cats see"),
        ("often [punct={,}]", "Often, cats see"),
        ("well", "Cats see well"),
    ],
)
def test_a_comma_goes_with_the_order(adverbs, adverb, text):
    assert adverbs.realise(tree(f"see ( nsubj cats advmod {adverb} )")).text == text


def test_an_added_comma_is_reported_and_belongs_to_the_phrase_it_sets_off(adverbs):
    events = []
    said = adverbs.realise(tree("see ( nsubj cats advmod often )"), events.append)
    assert LabelGuessed(2, "often", "punct", None, ",") in events
    assert (said.sources[1], said.sentence.words[1].head) == ((2, "punct"), 0)
