from xml.etree import ElementTree

import pytest

from brackets import pair
from treegraft.errors import InputError
from treegraft.formats.sta import is_sta, node_names, read_sta, write_sta

LANGUAGES = "nl", "en"


@pytest.fixture
def pairs():
    return [
        pair("(np (noun huis))", "(NP (DT a) (NN house))", "1"),
        pair("(np (noun kat))", "(NP (NN cat))", "2"),
    ]


@pytest.fixture
def sta(tmp_path):
    def sta(*links, ids=LANGUAGES, head=""):
        lines = [
            f'<align type="{kind}"><node treebank_id="{ids[1]}" node_id="{target}"/>'
            f'<node treebank_id="{ids[0]}" node_id="{source}"/></align>'
            for source, target, kind in map(str.split, links)
        ]
        text = "\n".join([f"<treealign>{head}<alignments>", *lines, "</alignments></treealign>"])
        (tmp_path / "a.xml").write_text(text, "utf-8")
        return tmp_path / "a.xml"

    return sta


@pytest.mark.parametrize("languages", [LANGUAGES, ("en", "en")])
def test_round_trip(tmp_path, pairs, languages):
    pairs[1].source.root.id = 'a<&"\tb'
    links = [{0: 0, 1: 2}, {0: 0, 1: 1}]
    (tmp_path / "a").write_text(write_sta(pairs, links, languages), "utf-8")
    assert is_sta(tmp_path / "a")
    assert read_sta(tmp_path / "a", pairs, languages) == links


def test_what_another_reader_sees(pairs):
    text = write_sta(pairs, [{1: 2}, {}], LANGUAGES, [{1: "lexical"}, {}])
    (link,) = ElementTree.fromstring(text).iter("align")
    assert link.attrib == {"type": "good", "author": "treegraft:lexical"}
    assert [tuple(node.attrib.values()) for node in link] == [("nl", "s1_1"), ("en", "s1_2")]


def test_ids_that_each_sentence_repeats_are_prefixed(pairs):
    for each in pairs:
        each.source.nodes[0].id, each.source.nodes[1].id = "0", "1"
    source, target = node_names(pairs)
    assert source == [["s1_0", "s1_1"], ["s2_0", "s2_1"]]
    assert target == [["s1_500", "s1_1", "s1_2"], ["s2_500", "s2_1"]]


def test_links_that_are_passed_over_are_counted(sta, pairs):
    path = sta("s1_1 s1_1 fuzzy", "s1_1 s1_2 good", "s2_1 s1_1 good", "s9_1 s9_1 good")
    warnings = []
    assert read_sta(path, pairs, LANGUAGES, warnings=warnings) == [{1: 2}, {}]
    assert [warning.removeprefix(str(path)) for warning in warnings] == [
        ":5: link passed over: a node is in none of the pairs",
        ":4: link passed over: the nodes are in different pairs",
        ":2: link passed over: a node has a link already",
    ]


def test_treebanks_with_other_ids(sta, pairs):
    assert read_sta(sta("s1_1 s1_2 good", ids="ba"), pairs, LANGUAGES) == [{1: 2}, {}]
    head = '<treebank id="b" language="nl_NL"/>'
    assert read_sta(sta("s2_1 s2_500 good", ids="ba", head=head), pairs, LANGUAGES) == [{}, {1: 0}]
    with pytest.raises(InputError, match="cannot tell"):
        read_sta(sta("s2_1 s2_500 good", ids="ba"), pairs, LANGUAGES)


def test_bad_files(sta, pairs):
    with pytest.raises(InputError, match=r":2: 1 of 1 links do not join"):
        read_sta(sta("x y good"), pairs, LANGUAGES)
    with pytest.raises(InputError, match=r":2: a link needs one <node> from each"):
        read_sta(sta("x y good", ids="aa"), pairs, LANGUAGES)
    path = sta()
    path.write_text("0-0 1-1\n")
    assert not is_sta(path)
    with pytest.raises(InputError, match="expected Stockholm"):
        read_sta(path, pairs, LANGUAGES)
