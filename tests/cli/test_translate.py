import gzip
import json
import re
from pathlib import Path
from unicodedata import normalize

import conllu
import pytest

from commands import (
    INIT,
    RULES,
    TEST,
    WORDS,
    done,
    read,
    refusal,
    sentence,
    treegraft,
    with_cycle,
    write,
)

ALONE = "translate es-test.conllu --rules r.xfer"
WANTED = [" ".join(map(WORDS.get, clause)) for clause in TEST]


@pytest.fixture
def rules(corpus):
    write("r.xfer", RULES)


def lines(text):
    return text.lower().splitlines()


def test_rules_need_no_project(rules):
    assert lines(done(ALONE)) == WANTED
    assert not Path(".treegraft").exists()


def test_several_rule_files(rules):
    write("s.xfer", "@ES: ve ( nsubj $X )\n@EN: spots ( nsubj $X )\n")
    assert lines(done(ALONE, "--rules", "s.xfer")) == [w.replace("sees", "spots") for w in WANTED]


def test_trees_can_be_read_back(rules):
    trees = done(ALONE, "--format", "tree")
    assert trees.splitlines()[0] == "follows ( nsubj cat obj child )"
    write("back.xfer", "".join(f"@EN: {en}\n@ES: {es}\n" for es, en in WORDS.items()))
    back = done("translate - --rules back.xfer --format tree", stdin=trees.encode())
    assert back.splitlines() == [f"{v} ( nsubj {s} obj {o} )" for s, v, o in TEST]


def test_conllu_keeps_the_ids_and_spells_the_text(induced):
    parsed = conllu.parse(done("translate es-test.conllu --format conllu"))
    assert [each.metadata["sent_id"] for each in parsed] == [f"test-{n}" for n in (1, 2, 3, 4)]
    assert [each.metadata["text"] for each in parsed] == done(
        "translate es-test.conllu"
    ).splitlines()
    assert [each.to_tree().token["lemma"] for each in parsed] == [WORDS[v] for _, v, _ in TEST]


def test_a_hand_written_rule_and_a_ban_take_effect_at_once(induced):
    assert "cat" in done("translate es-test.conllu")
    write("rules.xfer", "@ES: gato\n@EN: tomcat\n")
    assert "tomcat" in done("translate es-test.conllu")
    write("rules.xfer", "")
    audit = json.loads(done("audit accepted lexeme:gato --format json"))
    write("rules.xfer", "".join(f"{row['rule']}\n@STATUS: banned\n\n" for row in audit))
    assert "gato" in done("translate es-test.conllu")


def test_rules_replace_the_projects(induced):
    write("r.xfer", "@ES: gato\n@EN: tomcat\n")
    assert "tomcat" in done(ALONE) and "perro" in done(ALONE)


def test_before_induction_words_are_copied(corpus):
    done(INIT)
    ran = treegraft("translate es-test.conllu")
    assert (ran.code, "gato" in ran.out, "treegraft induce" in ran.err) == (0, True, True)
    assert "el" not in ran.out.split() and "function words may be left out" in ran.err


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress(normalize("NFD", text).rstrip().encode("utf-8-sig")),
    ],
)
def test_standard_input(rules, saved):
    given = saved(read("es-test.conllu"))
    assert lines(done("translate - --rules r.xfer", stdin=given)) == WANTED


def test_empty_input_gives_empty_output(rules):
    assert done("translate - --rules r.xfer") == ""


@pytest.mark.parametrize(
    "spoil",
    [
        with_cycle,
        lambda text: text.replace("0\troot", "9\troot"),
        lambda text: text.replace("0\troot\t_", "0\troot"),
    ],
)
@pytest.mark.parametrize("format", ["text", "tree", "conllu"])
def test_output_stays_in_step(rules, spoil, format):
    end = "\n\n" if format == "conllu" else "\n"
    clean = done(ALONE, "--format", format).split(end)
    blocks = [sentence(f"test-{n}", clause) for n, clause in enumerate(TEST, 1)]
    write("es-test.conllu", "".join([blocks[0], spoil(blocks[1]), *blocks[2:]]))
    ran = treegraft(ALONE, "--format", format)
    output = ran.out.split(end)
    assert ran.code == 2
    assert re.fullmatch(r"error: es-test\.conllu:1[23]: .*\n", ran.err)
    assert output[:1] + output[2:] == clean[:1] + clean[2:]
    empty = "# sent_id = test-2\n# text = _\n1\t_\t_\tX\t_\t_\t0\troot\t_\t_"
    assert output[1] == (empty if format == "conllu" else "")


def test_a_broken_rule_is_named_and_the_others_apply(rules):
    write("r.xfer", "@ES: a ( \n@EN: b\n\n" + RULES)
    ran = treegraft(ALONE)
    assert (ran.code, lines(ran.out)) == (2, WANTED)
    assert ran.err.startswith("error: r.xfer:1: ")


def test_rules_as_pasted_from_a_paper(rules):
    pasted = "<\u00a0root : gato\u00a0> → < root : tomcat >\n@weight: 0,9\n"
    pasted += "@es:\u00a0perro\n@en: hound\n@-2xlog_likelihood: 12,77\n"
    write("r.xfer", normalize("NFD", pasted + "@ES: niño\n@EN: kid").replace("\n", "\r"), "utf-16")
    assert {"tomcat", "hound", "kid"} <= set(done(ALONE).lower().split())


def test_each_parse_gets_a_line(rules):
    write("es-test.conllu", 2 * sentence("s", TEST[0]))
    ran = treegraft(ALONE)
    assert (ran.code, lines(ran.out), "sent_id" in ran.err) == (0, WANTED[:1] * 2, True)


def test_trace(rules):
    write("es-test.conllu", sentence("a", TEST[0]) + with_cycle(sentence("b", TEST[1])))
    write("r.xfer", RULES + "@ES: gato\n@EN: never\n@WEIGHT: 0\n")
    ran = treegraft(ALONE, "--trace", "trace")
    records = [json.loads(line, parse_constant=pytest.fail) for line in read("trace").splitlines()]
    assert records[0] == {"event": "sentence", "sent_id": "a", "sentence": 1}
    edges = [record for record in records if record["event"] == "edge"]
    assert {"r.xfer:1", "r.xfer:4", "r.xfer:22"} <= {edge["rule"] for edge in edges}
    (ended,) = (record for record in records if record["event"] == "search-ended")
    assert ended["edges"] == len(edges)
    assert records[-3:-1] == [
        {"event": "output", "text": ran.out.splitlines()[0], "sentence": 1},
        {"event": "sentence", "sent_id": "b", "sentence": 2},
    ]
    assert (records[-1]["event"], "cycle" in records[-1]["message"]) == ("error", True)
    assert treegraft(ALONE, "--trace", "trace") == ran == treegraft(ALONE)


def test_a_trace_escapes_what_a_terminal_or_a_reader_of_lines_would_obey(rules):
    word = "a\x1b\x7f\x9b\x85\u2028ñ"
    write("es-test.conllu", rows([0]).replace("gato", word))
    done(ALONE, "--trace", "trace")
    written = read("trace").split("\n")[:-1]
    assert all(line.isprintable() for line in written) and "ñ" in written[-1]
    assert json.loads(written[-1])["text"].lower() == word


@pytest.mark.parametrize("name", ["r.xfer", "es-test.conllu", "nowhere/trace.jsonl", "."])
def test_a_trace_overwrites_no_work(rules, name):
    assert refusal(ALONE, "--trace", name).startswith(f"{Path(name)}: ")
    assert lines(done(ALONE)) == WANTED


def test_past_the_edge_limit_the_output_is_marked(induced):
    write("treegraft.toml", read("treegraft.toml") + "[translate]\nedge_limit = 1\n")
    ran = treegraft("translate es-test.conllu")
    assert (ran.code, len(ran.out.splitlines())) == (0, 4)
    assert ran.err.startswith("warning: es-test.conllu:1: ") and "partial" in ran.err
    assert json.loads(done("evaluate --json"))["over_edge_limit"] == 4


def rows(heads):
    return "".join(f"{n}\tgato\t_\tNOUN\t_\t_\t{h}\tnmod\t_\t_\n" for n, h in enumerate(heads, 1))


@pytest.mark.parametrize("heads", [range(2000), [0] + [1] * 200], ids=["deep", "wide"])
def test_extreme_trees(induced, heads):
    write("big.conllu", rows(heads))
    for format in "text", "tree":
        assert done("translate big.conllu --format", format).lower().count("cat") == len(heads)


def test_past_the_limits_a_sentence_is_refused_and_the_next_is_not(rules):
    twelve = " ".join(f"nmod $X{n}" for n in range(12))
    write("r.xfer", f"@ES: gato ( {twelve} )\n@EN: cat\n\n{RULES}")
    write("es-test.conllu", f"{rows([0] + [1] * 200)}\n{rows(range(5001))}\n{rows([0])}")
    ran = treegraft(ALONE)
    assert (ran.code, lines(ran.out)) == (2, ["", "", "cat"])
    wide, long = ran.err.splitlines()
    assert wide.startswith("error: es-test.conllu:1: r.xfer:1: ")
    assert long == "error: es-test.conllu:203: this sentence has 5,001 words; the limit is 5,000"


@pytest.mark.parametrize(
    ("more", "is_lost"),
    [
        ("", True),
        ("@TR: $X [Polarity=Neg] @EN: $X ( advmod not )", False),
        ("@TR: $X [Polarity=$p] @EN: $X [Polarity=$p]", False),
    ],
)
def test_a_negation_by_inflection_is_not_lost_unseen(corpus, more, is_lost):
    write("in.conllu", "1\tistemiyorum\tiste\tVERB\t_\tPolarity=Neg\t0\troot\t_\t_\n\n")
    write("r.xfer", f"@TR: iste @EN: want\n\n{more}\n")
    warning = "in.conllu:1: “istemiyorum” is negative, and no rule translates that"
    assert (warning in treegraft("translate in.conllu --rules r.xfer").err) is is_lost
