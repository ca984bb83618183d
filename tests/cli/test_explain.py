import pytest

from treegraft import Project
from treegraft_cli.main import run

RULES = """\
@ES: gato
@EN: cat

@ES: gato [Number=Sing]
@EN: tom

@ES: perro (
@EN: dog
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "es.trees").write_text("gato [Number=Plur]\n\ngato [Number=Sing]\n\nperro\n")
    (tmp_path / "en.trees").write_text("cat\n\ncat\n\ndog\n")
    (tmp_path / "links").write_text("0-0\n" * 3)
    (tmp_path / "rules.xfer").write_text(RULES)
    return Project.init(tmp_path, "es.trees", "en.trees", links="links")


def explained(capsys, *arguments):
    assert run(["explain", *arguments]) == 0
    return capsys.readouterr().out


def test_the_statistics_from_any_line_of_the_rule(capsys):
    out = explained(capsys, "rules.xfer:2")
    assert "C1 2, C2 2, C12 2, N 3" in out
    assert "3.82" in out
    assert "used 1, outscored 1 (by rules.xfer:4)" in out
    assert "improves 1 pair and harms 0" in out
    assert "«gato»\n  «cat»" in out


@pytest.mark.parametrize(
    ("sentence", "said"),
    [("1", "translates gato as cat"), ("2", "consumed by rules.xfer:4"), ("3", "has no word gato")],
)
def test_why_in_one_sentence(capsys, sentence, said):
    assert said in explained(capsys, "rules.xfer:1", "--sentence", sentence)


def test_the_verdict_of_induction_and_a_ban(project, capsys):
    project.rules_path.write_text("")
    project.induce()
    project.rules_path.write_text("@ES: perro\n@EN: dog\n@STATUS: banned\n")
    out = explained(capsys, "rules.xfer:1")
    assert "accepted (dictionary)" in out
    assert "not in force" in out
    assert "improves 1 pair" in out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["rules.xfer"], "FILE:LINE"),
        (["rules.xfer:3"], "rules.xfer:3: there is no rule"),
        (["rules.xfer:99"], "rules.xfer:99: there is no rule"),
        (["rules.xfer:8"], "rules.xfer:7: Expected"),
        (["other.xfer:1"], "other.xfer"),
        (["rules.xfer:1", "--sentence", "x"], "sentence 'x'"),
    ],
)
def test_bad_usage(capsys, arguments, said):
    assert run(["explain", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, said in err) == ("", True)
