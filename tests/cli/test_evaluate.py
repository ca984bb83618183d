import json
from dataclasses import replace

import pytest
import sacrebleu

from commands import (
    INIT,
    RULES,
    TRAINING,
    append,
    done,
    edit,
    read,
    refusal,
    sentence,
    snapshot,
    treegraft,
    with_cycle,
    write,
)
from treegraft import Project
from treegraft.evaluate.scores import TranslationAndReference, score
from treegraft.translator import Translator


def scores(*more):
    return json.loads(done("evaluate --json", *more))


def references():
    return [pair.target.text for pair in Project.open().test_pairs]


def test_the_keys_and_sacrebleus_figures(induced):
    write("rules.xfer", "@ES: gato\n@EN: tomcat\n")
    found, output = scores(), done("translate es-test.conllu").lower().splitlines()
    assert found["bleu"] == pytest.approx(sacrebleu.corpus_bleu(output, [references()]).score, 1e-4)
    assert found["chrf"] == pytest.approx(sacrebleu.corpus_chrf(output, [references()]).score, 1e-4)
    for key in "tree_precision", "tree_recall", "tree_f", "chrf":
        assert 0 < found[key] < 100
    assert found["edge_ratio"] == pytest.approx(found["edges"] / found["minimum_edges"], 1e-3)
    assert (found["sentences"], found["over_edge_limit"], found["untranslated"]) == (4, 0, 0)
    table = done("evaluate").splitlines()
    assert len(table) == len(found)
    assert ["Tree", "F", f"{found['tree_f']:.2f}"] in [row.split() for row in table]


def test_the_baseline_is_the_dictionary_alone(induced):
    before = scores("--baseline")
    assert before["untranslated"] == 0
    write("rules.xfer", "@ES: $X [det=el]\n@EN: $X [det=the]\n")
    assert scores()["tree_f"] > before["tree_f"]
    (induced / "induced.xfer").unlink()
    assert scores("--baseline") == before


def test_normalisation_changes_only_the_search(induced):
    weighed = RULES.replace("\n\n", "\n@WEIGHT: 0.5\n")
    write("induced.xfer", weighed + weighed.replace("@EN: ", "@EN: no").replace("0.5", "0.4"))
    off, word = scores("--normalisation", "off"), scores("--normalisation", "word")
    assert off["chrf"] == word["chrf"]
    assert off["edges"] > word["edges"]


def test_what_is_missing_is_said(corpus):
    done("init es-train.conllu en-train.conllu")
    assert "--folds" in refusal("evaluate")
    for folds in "1", "17":
        assert "from 2 to 16" in refusal("evaluate --folds", folds)
    append("treegraft.toml", '[test]\nsource = "es-test.conllu"\ntarget = "en-test.conllu"\n')
    assert "treegraft induce" in refusal("evaluate")


@pytest.mark.parametrize("more", [[], ["--baseline"]])
def test_a_fold_is_not_learned_from(corpus, more):
    edit("es-train.conllu", "niño\tniño", "único\túnico")
    edit("en-train.conllu", "child\tchild", "unique\tunique")
    done(INIT, "--links", "train.align")
    before = snapshot()
    found = scores("--folds", "2", *more)
    assert (found["sentences"], found["untranslated"]) == (16, 1)
    assert snapshot() == before


def test_a_reference_does_not_choose_the_parse_that_is_tested(corpus, monkeypatch):
    right = sentence("train-1", TRAINING[0])
    wrong = right.replace("3\tnsubj", "0\troot").replace(
        "VERB\t_\t_\t0\troot", "VERB\t_\t_\t5\tacl"
    )
    edit("es-train.conllu", right, wrong.replace("3\tobj", "2\tnmod") + right)
    write("words.tsv", RULES.replace("\n@EN: ", "\t").replace("@ES: ", ""))
    done(INIT, "--method", "meyers", "--dictionary", "words.tsv")
    assert Project.open().pairs[0].source.root.lexeme == TRAINING[0][1]
    roots, translate = {}, Translator.translate

    def noted(self, source, watch=None):
        roots[source.sent_id] = source.root.lexeme
        return translate(self, source, watch)

    monkeypatch.setattr(Translator, "translate", noted)
    assert scores("--folds", "2")["sentences"] == 16
    assert roots["train-1"] == TRAINING[0][0]


@pytest.mark.parametrize("layout", ["{}\n", "{} \r\n", "{}\n\n"])
def test_further_references(induced, layout):
    write("rules.xfer", "@ES: gato\n@EN: tomcat\n")
    assert scores()["chrf"] < 100
    write("more.txt", "".join(map(layout.format, done("translate es-test.conllu").splitlines())))
    append("treegraft.toml", 'references = ["more.txt"]\n')
    assert scores()["chrf"] == 100


def test_a_blank_reference_is_none_and_a_short_file_is_refused(induced):
    write("induced.xfer", RULES)
    alone = scores()
    append("treegraft.toml", 'references = "more.txt"\n')
    write("more.txt", "\n" * 4)
    assert (scores()["bleu"], scores()["ter"]) == (alone["bleu"], alone["ter"])
    write("more.txt", "one\ntwo\n")
    assert refusal("evaluate") == "more.txt: this file has 2 lines, for 4 test pairs"


def test_references_stay_in_step_past_a_bad_sentence(induced):
    write("rules.xfer", "@ES: gato\n@EN: tomcat\n")
    write("more.txt", done("translate es-test.conllu"))
    append("treegraft.toml", 'references = "more.txt"\n')
    write("es-test.conllu", with_cycle(read("es-test.conllu")))
    ran = treegraft("evaluate --json")
    assert (json.loads(ran.out)["sentences"], json.loads(ran.out)["chrf"]) == (3, 100)
    assert "es-test.conllu:4: " in ran.err


def test_trees_without_text_are_scored_by_the_references_if_any(here):
    write("es.trees", "gato ( amod negro )\n")
    write("en.trees", "cat ( amod black )\n")
    done("init es.trees en.trees --test es.trees en.trees")
    write("rules.xfer", "@ES: gato\n@EN: cat\n@ES: negro\n@EN: black\n")
    assert (scores()["tree_f"], scores()["bleu"], scores()["chrf"]) == (100, None, None)
    write("more.txt", done("translate es.trees"))
    append("treegraft.toml", 'references = "more.txt"\n')
    assert scores()["chrf"] == 100


def test_the_edge_ratio_leaves_out_sentences_over_the_limit(induced):
    project = Project.open()
    pair, translator = project.test_pairs[0], project.translator()
    whole, cut = (
        each.translate(pair.source) for each in (translator, replace(translator, edge_limit=1))
    )
    found = score([TranslationAndReference(each, pair.target, []) for each in (whole, cut)])
    search = whole.transfer.derivation
    assert (found.over_edge_limit, found.edge_ratio) == (1, search.edges / search.minimum_edges)


def test_there_is_no_edge_ratio_where_every_sentence_is_over_the_limit(induced):
    append("treegraft.toml", "\n[translate]\nedge_limit = 1\n")
    found = scores()
    assert (found["over_edge_limit"], found["edge_ratio"]) == (found["sentences"], None)
    assert "Edges over minimum -" in " ".join(done("evaluate").split())
