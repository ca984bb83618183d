import json

import pytest

from treegraft import Project
from treegraft_cli.main import run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def project(folder):
    (folder / "es.trees").write_text("gato [Number=Plur]\n\nperro [Number=Sing]\n")
    (folder / "en.trees").write_text("cat [Number=Plur]\n\ndog [Number=Sing]\n")
    (folder / "links").write_text("0-0\n0-0\n")
    return Project.init(folder, "es.trees", "en.trees", links="links")


def test_json_without_a_project(folder, capsys):
    (folder / "a.xfer").write_text("@KO: 보 ( obj $X )\n@EN: see ( obj $Y )\n", encoding="utf-8")
    assert run(["check", "a.xfer", "--json"]) == 1
    (found,) = json.loads(capsys.readouterr().out)
    assert "$Y" in found.pop("message")
    assert found == {
        "file": "a.xfer",
        "line": 2,
        "column": 16,
        "severity": "error",
        "code": "unbound-variable",
    }


def test_a_warning_does_not_fail(project, capsys):
    project.rules_path.write_text("@ES: $X [Number=Plru]\n@EN: $X [Number=Plur]\n")
    assert run(["check"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("rules.xfer:1:17: warning: ")
    assert out.endswith("Did you mean `Plur`? [unknown-value]\n")
    assert "1 warning" in err


def test_hints_are_counted_unless_asked_for(project, capsys):
    project.induced_path.write_text("@ES: $X\n@EN: $X [lexeme=x]\n")
    project.rules_path.write_text("@ES: gato\n@EN: cat\n\n@ES: perro\n@EN: dog\n")
    assert run(["check"]) == 0
    out, err = capsys.readouterr()
    assert (out, "1 hint" in err) == ("", True)
    run(["check", "--hints"])
    assert "[idle]\n    rules.xfer:1: Outscores it." in capsys.readouterr().out


def test_a_failing_test_fails(project, capsys):
    project.rules_path.write_text('@ES: gato\n@EN: cat\n@TEST: 1 "dog"\n')
    assert run(["check", "rules.xfer"]) == 1
    assert "rules.xfer:3:1: error: " in capsys.readouterr().out


@pytest.mark.parametrize(("arguments", "said"), [(["no.xfer"], "no.xfer"), ([], "treegraft.toml")])
def test_bad_usage(arguments, said, capsys):
    assert run(["check", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, said in err) == ("", True)
