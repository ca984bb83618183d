"""What saves time and memory in a large corpus changes no rule."""

from dataclasses import fields
from importlib.resources import files

import numpy as np
import pytest

from shorthand import corpus, tree
from treegraft import Project
from treegraft.deepen import deepen
from treegraft.formats.treebank import read_treebank
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.feature_table import FeatureTable, Layer, Update
from treegraft.induce.generate.dictionary import baseline_dictionary
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.objective import MISSING
from treegraft.induce.selection import for_the_realiser
from treegraft.transfer.status import Twins
from treegraft.trees import Node, Pair
from treegraft.workers import ALONE
from treegraft.workers.local import Processes

DEMO = files("treegraft_cli") / "demo_data" / "es-en"


@pytest.fixture(scope="module")
def sides(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sides")
    paths = [folder / "es-train.conllu", folder / "en-train.conllu"]
    for path in paths:
        sentences = (DEMO / path.name).read_text(encoding="utf-8").split("\n\n")[:25]
        path.write_text("\n\n".join(sentences) + "\n\n", encoding="utf-8")
    return paths


def features_of(trees):
    words = [word for each in trees for word in each.sentence.words]
    nodes = [node for each in trees for node in each.nodes]
    folded = [{name: len(each) for name, each in node.folded.items()} for node in nodes]
    return (
        [w.features for w in words],
        [w.misc for w in words],
        [n.attributes for n in nodes],
        folded,
    )


def test_shared_features_and_small_blocks_give_the_same_results(sides, tmp_path, monkeypatch):
    def results(folder, workers=ALONE):
        folder.mkdir()
        project = Project.open(Project.init(folder, *sides).folder, workers=workers)
        project.induce()
        translator = project.translator()
        texts = [translator.translate(pair.source).text for pair in project.pairs[:5]]
        trees = [each for pair in project.pairs for each in (pair.source, pair.target)]
        return project.induced_path.read_bytes(), texts, features_of(trees)

    expected = results(tmp_path / "apart")
    monkeypatch.setattr("treegraft.formats.treebank._LARGE", 0)
    monkeypatch.setattr("treegraft.induce.generate.conditions._BLOCK", 200)
    monkeypatch.setattr("treegraft.induce.generate.generation._IN_THREADS_ABOVE", 0)
    assert results(tmp_path / "shared", Processes(2)) == expected


def test_the_filter_makes_room_for_more_codes_than_two_bytes_hold():
    table = FeatureTable(corpus(("a [aid=1]", "b [aid=1]")))
    word = np.array([0])

    def gain_of(value):
        posting = table.weighed([Update(Layer.SET, "lexeme", word, np.array([table.code(value)]))])
        table.post(posting)
        return posting.gains.sum(), table.values[table.held("lexeme", word)[1][0]]

    assert gain_of("b") == (MISSING, "b")
    for number in range(1 << 16):
        table.code(str(number))
    assert gain_of("c") == (-MISSING, "c")


@pytest.mark.parametrize(("large", "is_shared"), [(0, True), (10_000_000, False)])
def test_only_a_large_file_has_its_features_shared(sides, monkeypatch, large, is_shared):
    monkeypatch.setattr("treegraft.formats.treebank._LARGE", large)
    for each in features_of(read_treebank(sides[:1], deepen))[:3]:
        assert (len(set(map(id, each))) < len(each)) is is_shared


def test_dictionary_entries_are_counted_as_any_rule_is(sides, tmp_path):
    corpus = Project.init(tmp_path, *sides).corpus
    system = FeatureSystem(corpus.target)
    entries = baseline_dictionary(corpus, (), Twins(()), system)
    assert {bool(entry.effects.consumed) for entry in entries} == {True, False}
    for entry in entries:
        slow = Candidate.of(entry.rule(), corpus, bundles=system.bundles)
        assert (entry.counts, entry.examples) == (slow.counts, slow.examples)
        assert [*entry.sites.matches(entry.rows)] == [*slow.sites.matches(slow.rows)]


def test_the_realiser_gets_an_even_sample_and_every_form(sides, monkeypatch):
    usual, rare = read_treebank(sides[1:], deepen)[:2]
    pairs = [Pair(str(n), usual, rare if n in (4, 6) else usual) for n in range(40)]
    assert [*for_the_realiser(pairs)] == [*range(40)]
    size = sum(len(pair.target) for pair in pairs)
    monkeypatch.setattr("treegraft.induce.selection.REALISER_NODES", size // 10 + 1)
    assert for_the_realiser(pairs) == [0, 4, 9, 19, 29, 39]


def test_a_detached_node_keeps_all_but_its_arcs():
    node = tree("a ( r b ( r c ) )").nodes[1]
    kept = [f.name for f in fields(Node) if f.name not in ("attributes", "governor", "children")]
    for name in kept:
        setattr(node, name, object())
    copy = node.detached({"class": "X"})
    assert [getattr(copy, name) for name in kept] == [getattr(node, name) for name in kept]
    assert (copy.attributes, copy.governor, copy.children) == ({"class": "X"}, None, [])
