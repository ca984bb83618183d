"""A numeral of several words is translated whole, and no rule drops a part of it."""

import pytest

from judging import transferred
from shorthand import corpus, starred, tree
from treegraft.align.numerals import with_whole_numerals
from treegraft.induce.induction import induce
from treegraft.trees import Pair

IN_WORDS = "May ( amod eight [NumType=Ord] ( compound twenty [class=NUM] ) )"
IN_DIGITS = "Mayıs ( nummod 28 amod hangi )"


def relinked(source, target, *links):
    pair = Pair("1", tree(source), tree(target))
    ours, theirs = ([node.lexeme for node in side.nodes] for side in (pair.source, pair.target))
    given = {ours.index(a): theirs.index(b) for a, b in links}
    return {(ours[i], theirs[j]) for i, j in with_whole_numerals(pair, given).items()}


@pytest.mark.parametrize(
    "links",
    [
        [("eight", "28")],
        [("twenty", "28")],
        [("twenty", "28"), ("eight", "hangi")],
        [("twenty", "hangi"), ("eight", "28")],
    ],
)
def test_the_link_goes_to_the_head_on_either_side(links):
    links = [("May", "Mayıs"), *links]
    assert relinked(IN_WORDS, IN_DIGITS, *links) == {("May", "Mayıs"), ("eight", "28")}
    backwards = [link[::-1] for link in links]
    assert relinked(IN_DIGITS, IN_WORDS, *backwards) == {("Mayıs", "May"), ("28", "eight")}


def test_numerals_that_go_word_for_word_keep_their_links():
    links = {("million", "millón"), ("two", "dos")}
    source = "million [class=NUM] ( compound two [class=NUM] )"
    assert relinked(source, "millón [class=NOUN] ( nummod dos [class=NUM] )", *links) == links
    assert relinked("million [class=NUM] ( compound 3 )", "3", ("3", "3")) == {("3", "3")}


@pytest.mark.parametrize("link", [("two", "dos"), ("million", "millón")])
def test_a_missed_link_gives_no_entry_that_loses_a_word(link):
    source = "million [class=NUM {}] ( compound two [class=NUM {}] )"
    target = "millón [class=NOUN {}] ( nummod dos [class=NUM {}] )"
    assert relinked(source.format("", ""), target.format("", ""), link) == {link}
    aids = ["aid=1" * (word in link) for word in ("million", "two")]
    induction = induce(corpus((source.format(*aids), target.format(*aids))))
    assert len(transferred(tree(source.format("", "")), induction)) == 2


def test_a_numeral_is_not_translated_as_one_of_its_words_alone_is():
    source = "million [class=NUM {}] ( compound five [class=NUM] )"
    pairs = [(source.format("aid=1"), "viisi [aid=1]"), ("five [aid=1 class=NUM]", "viisi [aid=1]")]
    assert len(transferred(tree(source.format("")), induce(corpus(*pairs)))) == 2


def dates(units, times):
    source = "May [aid=1] ( amod {} [aid=2 NumType=Ord] ( compound twenty [class=NUM] ) )"
    target = "Mayıs [aid=1] ( amod {} [aid=2] )"
    return [(source.format(word), target.format(20 + n)) for word, n in units.items()] * times


def test_it_is_one_entry_in_either_direction():
    pairs = dates({"eight": 8}, 1)
    assert starred(transferred(tree(IN_WORDS), induce(corpus(*pairs)))) == "Mayıs ( amod 28 )"
    backwards = induce(corpus(*(pair[::-1] for pair in pairs)))
    assert starred(transferred(tree("28"), backwards)) == "eight ( compound twenty [class=NUM] )"


def test_a_part_is_not_dropped_from_a_numeral_that_was_never_seen():
    """Without "twenty", the 29th would come out as the 9th, with nothing to show it."""
    units = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7}
    unlinked = "May [aid=1] ( amod x{} [aid=2] ( compound twenty [class=NUM] ) )"
    pairs = [(unlinked.format(n), f"Mayıs [aid=1] ( amod y{n} [aid=2] )") for n in range(12)]
    induction = induce(corpus(*dates(units, 2), *pairs, ("nine [aid=1]", "9 [aid=1]")))
    source = tree("nine [NumType=Ord] ( compound twenty [class=NUM] )")
    assert starred(transferred(source, induction)) == "9 ( compound twenty* )"
    weights = [rule.weight for rule in induce(corpus(*dates(units, 20))).rules.values()]
    assert max(weights) <= 1
