"""Quotation marks, colons and semicolons follow the source's words, whatever rules did to them."""

import pytest

from shorthand import rule
from treebanks import sentence
from treegraft.deepen import deepen
from treegraft.methods.tree_kinds import learn_realiser
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.transfer import transfer
from treegraft.trees import Pair

QUOTED = (
    "«//PUNCT/3/punct +{}//NOUN/3/nsubj {}//VERB/6/ccomp +»//PUNCT/3/punct "
    "+,//PUNCT/3/punct {}//VERB/0/root +.//PUNCT/6/punct"
)
ENGLISH = (
    "“//PUNCT/3/punct +{}//NOUN/3/nsubj {}//VERB/6/ccomp +,//PUNCT/3/punct "
    "+”//PUNCT/3/punct {}//VERB/0/root +.//PUNCT/6/punct"
)
PARTED = "{}//VERB/0/root +;//PUNCT/1/punct {}//NOUN/4/nsubj {}//VERB/1/parataxis +.//PUNCT/1/punct"
UNPARTED = "{}//VERB/0/root {}//NOUN/3/nsubj {}//VERB/1/parataxis +.//PUNCT/1/punct"
ENTRIES = ["a => cats [class=NOUN]", "b => sleep [class=VERB]", "c => look [class=VERB]"]


def said(source, parted=PARTED, by_hand=()):
    """No induced rule keeps any mark."""
    sides = [
        (QUOTED.format("a", "b", "c"), ENGLISH.format("cats", "sleep", "look")),
        (PARTED.format("c", "a", "b"), parted.format("look", "cats", "sleep")),
    ]
    pairs = [Pair("", *(deepen(sentence(line)) for line in pair)) for pair in sides * 10]
    realiser = learn_realiser(pairs, [{0: 0, 1: 1, 2: 2}] * len(pairs), [])
    rules = Rulebook.of(map(rule, by_hand), map(rule, ENTRIES))
    return realiser.realise(transfer(deepen(sentence(source)), rules).tree).text.lower()


def test_a_quotation_gets_the_targets_marks_with_its_comma_inside():
    assert said(QUOTED.format("a", "b", "c")) == "“cats sleep,” look."


@pytest.mark.parametrize(("parted", "text"), [(PARTED, "look; cats"), (UNPARTED, "look cats")])
def test_a_semicolon_stays_between_its_clauses_if_the_corpus_keeps_it(parted, text):
    assert said(PARTED.format("c", "a", "b"), parted) == f"{text} sleep."


def test_a_hand_written_rule_on_marks_is_obeyed():
    dropping = ["$X [lexeme=c] => $X [punct=.]"]
    assert said(PARTED.format("c", "a", "b"), by_hand=dropping) == "look cats sleep."
