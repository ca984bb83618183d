from shorthand import tree
from treegraft.stepping.words import contrast


def test_a_wrong_arc_under_a_word_that_changed_is_no_new_fault():
    reference = tree("see ( nsubj we obj boat ( amod red ) )")
    before = tree("see ( nsubj we ( amod red ) obj boat )")
    after = tree("see ( nsubj us ( amod red ) obj boat )")
    mended, introduced = contrast(before, after, reference)
    assert (mended, list(map(str, introduced))) == ([], ["word “us” should be “we”"])
