import pytest

from treegraft_grammar.sequences import shared_ends


@pytest.mark.parametrize(
    ("old", "new", "ends"),
    [("abcd", "abxd", (2, 1)), ("aa", "aaa", (2, 0)), ("ab", "b", (0, 1)), ("", "a", (0, 0))],
)
def test_the_ends_never_overlap(old, new, ends):
    assert shared_ends(old, new) == ends
