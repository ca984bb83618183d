from math import log2

import pytest
from pytest import approx

from treegraft.evaluate.text_metrics import METRICS, text_metrics


def test_a_perfect_output_whatever_the_case_and_the_spacing():
    scores = text_metrics(["The cat sleeps ."], [["the cat sleeps."]])
    assert [scores[name] for name in METRICS] == approx([2, 0, 0, 0, 0, 100, 100, 100])


def test_a_moved_phrase_is_one_edit_for_ter_and_none_for_per():
    scores = text_metrics(["c d a b"], [["a b c d"]])
    assert (scores["ter"], scores["wer"], scores["per"], scores["word_f"]) == (25, 100, 0, 100)


def test_rates_are_over_the_corpus():
    scores = text_metrics(["a a x", "e"], [["a b c d"], ["e"]])
    assert [scores[name] for name in METRICS[1:]] == approx([60, 60, 50, 60, 50, 40, 400 / 9])


def test_sentences_with_different_numbers_of_references():
    scores = text_metrics(["a b", "c x"], [["x y z w", "a b"], ["c d"]])
    assert (scores["wer"], scores["word_recall"]) == (25, 75)
    assert scores["ter"] == 20  # One edit, over mean lengths of 3 and 2.


def test_nist_weighs_rare_ngrams_and_halves_a_short_output():
    unigrams, bigram = (log2(3 / 2) + log2(3)) / 2, log2(2)
    assert text_metrics(["a b"], [["a b a"]])["nist"] == approx((unigrams + bigram) / 2)


def test_nist_matches_in_any_reference_and_clips_repeats():
    assert text_metrics(["a a d"], [["a b", "c d"]])["nist"] == approx(4 / 3)


def test_empty_text():
    assert text_metrics([], []) == dict.fromkeys(METRICS, 0)
    assert list(text_metrics([""], [["a b"]]).values()) == [0, 100, 100, 100, 100, 0, 0, 0]
    assert text_metrics(["a"], [[""]])["wer"] == 100


@pytest.mark.parametrize("references", [[], [[]], ["a"]])
def test_references_must_be_a_list_for_each_sentence(references):
    with pytest.raises(ValueError, match="sentence"):
        text_metrics(["a"], references)
