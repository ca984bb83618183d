import pytest

from treegraft.errors import InputError
from treegraft.formats.pharaoh import read_pharaoh, write_pharaoh

LINKS = [[(0, 0), (12, 1)], [], [(2, 1)], []]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "words.align"


def test_pairs_without_links_keep_their_line(file):
    assert write_pharaoh(LINKS) == "0-0 12-1\n\n2-1\n\n"
    file.write_text(write_pharaoh(LINKS))
    assert read_pharaoh(file) == LINKS


def test_empty_lines_past_the_corpus_are_dropped(file):
    file.write_bytes(b" 0-0\t12-1 \r\n\r\n2-1\r\n\r\n\r\n\r\n")
    assert read_pharaoh(file, pairs=4) == LINKS


@pytest.mark.parametrize("pairs", [2, 5])
def test_a_file_for_another_corpus_is_refused(file, pairs):
    file.write_text(write_pharaoh(LINKS))
    with pytest.raises(InputError, match=f"each of {pairs} sentence pairs, found 4"):
        read_pharaoh(file, pairs=pairs)


@pytest.mark.parametrize("link", ["1", "1-", "-1-2", "1?2", "a-b"])
def test_a_bad_link_is_named(file, link):
    file.write_text(f"0-0\n0-1 {link}\n")
    with pytest.raises(InputError, match=r"words.align:2: expected a link"):
        read_pharaoh(file)
