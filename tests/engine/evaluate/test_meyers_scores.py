import pytest

from treegraft.evaluate.meyers_scores import Overlap, words_of


def test_the_example_of_both_papers():
    overlap = Overlap.of_texts("A B C D E", "A B C F")
    assert (overlap.unshared, overlap.output_words + overlap.reference_words) == (3, 9)
    assert (overlap.error_ratio, overlap.dice) == (3 / 9, 2 / 3)


def test_an_exact_translation_is_perfect_though_it_repeats_a_word():
    overlap = Overlap.of_texts("the cell in the row", "The cell in the row.")
    assert (overlap.error_ratio, overlap.dice) == (0, 1)
    assert Overlap.of("aaa", "a").shared == 1


def test_a_test_set_averages_its_sentences():
    overlap = sum([Overlap.of("abcdef", "abcdef"), Overlap.of("a", "b")], Overlap())
    assert (overlap.sentences, overlap.shared, overlap.unshared) == (2, 6, 2)
    assert (overlap.error_ratio, overlap.dice) == (0.5, 0.5)


@pytest.mark.parametrize(("output", "reference", "dice"), [("", "", 1), ("", "a", 0)])
def test_empty_sentences(output, reference, dice):
    assert Overlap.of_texts(output, reference).dice == dice


def test_words_of_any_script():
    assert words_of("¿Cómo? हिन्दी भाषा।") == ["cómo", "हिन्दी", "भाषा"]
