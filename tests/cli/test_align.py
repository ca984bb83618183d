from pathlib import Path
from xml.etree import ElementTree

import pytest

from commands import CROSSED, INIT, LINKS, RULES, done, read, with_cycle, write


def node_links(xml):
    return {
        frozenset((node.get("treebank_id"), node.get("node_id")) for node in link.iter("node"))
        for link in ElementTree.fromstring(xml).iter("align")
    }


@pytest.mark.parametrize("aligner", ["lexical", "beam", "dominance", "lca", "phrase"])
def test_each_aligner_finds_the_dictionarys_words(corpus, aligner):
    write("words.tsv", RULES.replace("\n@EN: ", "\t").replace("@ES: ", ""))
    done(INIT, "--dictionary", "words.tsv")
    lines = done("align --aligner", aligner).splitlines()
    assert [set(line.split()) - {"0-0", "3-3"} for line in lines] == [{"1-1", "2-2", "4-4"}] * 16


def test_given_links_are_used_as_they_are(corpus):
    write("train.align", CROSSED)
    done(INIT, "--links", "train.align")
    assert done("align") == CROSSED
    assert done("align --aligner lexical") != CROSSED
    assert done("align") == CROSSED


def test_sta_goes_out_and_comes_back(induced):
    xml = done("align --format sta")
    assert frozenset({("es", "train-1_2"), ("en", "train-1_2")}) in node_links(xml.encode())
    write("links.xml", xml)
    Path("treegraft.toml").unlink()
    done(INIT, "--links", "links.xml")
    assert done("align") == LINKS


def test_a_skipped_pair_keeps_its_line(induced):
    write("en-train.conllu", with_cycle(read("en-train.conllu")))
    assert done("align") == "\n" + LINKS.partition("\n")[2]


def test_europarl_node_links(here, data):
    folder = data / "europarl"
    sides = (folder / f"ep-00-12-15.125.{language}.tiger" for language in ("nl", "en"))
    done("init", *sides, "--links", folder / "words.align")
    found = node_links(done("align --aligner phrase --format sta").encode())
    gold = node_links((folder / "nl-en_125.xml").read_bytes())
    assert 200 * len(found & gold) / (len(found) + len(gold)) >= 67
