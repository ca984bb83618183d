import pytest

from treegraft.align.aligners import node_links, word_links
from treegraft.deepen import deepen
from treegraft.sentences import Sentence, Word
from treegraft.trees import Pair


def parsed(text):
    """Words such as `the/det/1`: a form, a relation, and the head's position."""
    words = []
    for position, item in enumerate(text.split()):
        form, relation, head = item.split("/")
        governor = int(head) if head else None
        words.append(Word(position, form, head=governor, relation=relation))
    return deepen(Sentence(words))


PAIR = Pair(
    "1",
    parsed("el/det/1 billete/root/ de/case/3 Madrid/nmod/1 ./punct/1"),
    parsed("the/det/2 train/compound/2 ticket/root/ from/case/4 Madrid/nmod/2 ./punct/2"),
)
LINKS = {0: 1, 1: 2}


def test_function_words_and_compounds_follow_their_heads():
    assert word_links(PAIR, LINKS) == [(0, 0), (1, 1), (1, 2), (2, 3), (3, 4)]


def test_a_compound_with_a_link_of_its_own_shares_none():
    assert word_links(PAIR, {0: 1, 1: 0}) == [(0, 0), (1, 2), (3, 1)]


def test_word_links_read_back_as_the_same_node_links():
    assert node_links(PAIR, word_links(PAIR, LINKS)) == LINKS


def test_two_function_words_do_not_link_their_heads():
    assert node_links(PAIR, [(0, 0), (4, 5)]) == {}


def test_a_function_word_stands_for_its_head_only_where_content_words_are_silent():
    assert node_links(PAIR, [(2, 1)]) == {1: 0}
    assert node_links(PAIR, [(2, 1), (3, 4)]) == {1: 2}


@pytest.mark.parametrize("link", [(5, 0), (0, 6), (-1, 0)])
def test_a_link_outside_the_sentence_is_refused(link):
    with pytest.raises(ValueError, match="sentence has words 0 to"):
        node_links(PAIR, [link])
