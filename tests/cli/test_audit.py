import csv
import io
import json
from html.parser import HTMLParser

import pytest

import tiny_project
from commands import INIT, done, refusal
from treegraft_cli.main import run
from treegraft_grammar.identity import identity
from treegraft_grammar.parser import parse_rule


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    made = tiny_project.write(tmp_path_factory.mktemp("audit") / "<img src=x>")
    for path in made.folder.glob("*-train.conllu"):
        text = path.read_text("utf-8").replace("= s1\n", "= =HYPERLINK(1)\n")
        path.write_text(text.replace("中文", "中\x1b\x7f文"), encoding="utf-8")
    tiny_project.induce_fixed(made)
    return made


@pytest.fixture
def audit(project, capsys):
    def printed(*arguments):
        assert run(["audit", "--project", str(project.folder), *arguments]) == 0
        return capsys.readouterr().out

    return printed


def test_json_has_every_candidate_as_a_rule_fit_to_paste(audit, project):
    rows = json.loads(audit("--format", "json"))
    assert [
        (identity(parse_rule(row["rule"])), row["verdict"], row["llr"], row["gain"]) for row in rows
    ] == [(identity(j.rule()), j.verdict, j.log_likelihood, j.gain) for j in project.ledger()]
    assert json.loads(audit("--format", "json", "nothing")) == []


def test_the_table_is_filtered_and_sorted(audit, project):
    rows = audit("reason:no gain", "--sort", "source", "--reverse").splitlines()
    assert [row.split()[:2] for row in rows[1:]] == [["17", "rejected"], ["16", "rejected"]]
    (first,) = audit("--sort", "gain", "--limit", "1").splitlines()[1:]
    gains = {judgement.rank: judgement.gain for judgement in project.ledger()}
    assert gains[int(first.split()[0])] == max(gains.values()) > gains[1]


def test_the_table_follows_the_sections_of_the_file(audit, project):
    lines = audit().splitlines()[1:]
    titles = [line for line in lines if line.startswith("==")]
    text = project.text_of(project.induced_path)
    assert titles == [line[2:] for line in text.splitlines() if line[:4] == "# =="] + [
        "== Rejected =="
    ]
    ranks = [int(line.split()[0]) for line in lines if " accepted " in line]
    assert ranks == [project.ledger().find(filed.rule).rank for filed in project.rules()]
    assert "==" not in audit("--sort", "rank")


def test_a_section_can_be_chosen(audit):
    rows = json.loads(audit("--format", "json", "section:word ch"))
    assert [(row["target"], row["section"]) for row in rows] == [
        ("pear [class=NOUN]", "Word choice")
    ]


def test_no_cell_is_a_formula(audit):
    rows = list(csv.DictReader(io.StringIO(audit("--format", "csv"))))
    assert len(rows) == 19
    risky = {cell for row in rows for cell in row.values() if cell[:1] in tuple("=+-@")}
    assert risky == {row["gain"] for row in rows if row["reason"] == "harmful"}
    assert all(row["rule"].startswith("'@KO:") for row in rows)


def test_the_report_is_one_page_on_which_text_stays_text(audit):
    tags, texts, titles = [], [], []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)
            assert all(v.startswith("#") for k, v in attributes if k in ("href", "src"))

        def handle_data(self, data):
            texts.append(data)
            if tags and tags[-1] in ("h2", "h3") and data.strip():
                titles.append(data)

    Reader().feed(audit("--format", "html", "--limit", "2"))
    assert not {"script", "img", "link"} & set(tags)
    assert tags.count("details") == 16 + 2
    assert titles == [
        *("Noun phrase", "Determiners", "Verb forms", "Tense=Pres", "Word choice", "배"),
        *("Best-ranked rejected rules", "Dictionary", "Words"),
    ]
    assert "{=1+1} → {<script>} [class=NOUN]" in texts


def test_without_a_ledger_or_a_terminal_one_message_says_what_to_do(tmp_path, capsys):
    folder = str(tiny_project.write(tmp_path / "new").folder)
    assert run(["audit", "--project", folder]) == run(["tui", "--project", folder]) == 2
    first, second = capsys.readouterr().err.splitlines()
    assert "treegraft induce" in first
    assert "needs a terminal" in second


def induce_by(method):
    done(INIT, "--method", method, "--links", "train.align")
    done("induce")


def listed(field, *arguments):
    return [row[field] for row in json.loads(done("audit --format json", *arguments))]


@pytest.mark.parametrize("method", ["meyers", "paco"])
def test_the_most_frequent_come_first_and_rules_without_a_frequency_last(corpus, method):
    induce_by(method)
    by_rank = listed("frequency")
    wanted = sorted(by_rank, key=lambda frequency: -(frequency or 0))
    assert listed("frequency", "--sort", "frequency") == wanted
    assert listed("frequency", "--sort", "frequency", "--reverse") == wanted[::-1] != by_rank


def test_a_kind_that_is_only_a_reason_here_is_named_as_one(corpus):
    induce_by("paco")
    assert "Did you mean reason:chopped?" in refusal("audit kind:chopped")
    assert "Did you mean" not in refusal("audit kind:harmful")


def test_without_sections_the_table_goes_by_rank_either_way(corpus):
    induce_by("paco")
    assert done("audit") == done("audit --sort rank")
    assert done("audit --reverse") == done("audit --sort rank --reverse")
