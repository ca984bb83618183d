"""The release's rule files and project files open whole, and keep their meaning."""

import json
import shutil
import tomllib
from collections.abc import Mapping
from dataclasses import is_dataclass
from pathlib import Path

import pytest

from commands import done, read, treegraft, write
from promises import observe
from treegraft import Project

pytestmark = pytest.mark.usefixtures("stored")

# The release's realiser got these forms wrong. The trees, which the rules make, are the same.
CORRECTED = {
    "The user like the simple formula.": "The user likes the simple formula.",
    "To the user it like the simple formula.": "To the user it likes the simple formula.",
    "The user turns the filter.": "The user turned the filter.",
}


@pytest.mark.parametrize("method", observe.METHODS)
def test_stored_rules_translate_as_they_did(method, recorded):
    then = recorded["translations"][method]
    texts = [CORRECTED.get(text, text) for text in then["text"]]
    assert observe.translations() == then | {"text": texts}


@pytest.mark.parametrize("method", observe.METHODS)
def test_stored_rules_have_no_errors(method):
    findings = json.loads(treegraft("check --json").out)
    assert [each for each in findings if each["severity"] == "error"] == []


def test_induction_keeps_the_pin_and_the_ban():
    rules = read("rules.xfer")
    done("induce")
    ledger = json.loads(done("audit --format json"))
    reasons = {(row["source"], row["target"]): row["reason"] for row in ledger}
    assert reasons["$X [Number=Plur]", "$X [Number=Plur]"] == "pinned"
    assert reasons.get(("$X [Tense=Past]", "$X [Tense=Past]"), "banned") == "banned"
    assert read("rules.xfer") == rules
    assert list(Path().glob("induced.edited-*")) == []


def test_induction_learns_under_the_stored_constraints():
    write("constraints.xfer", read("constraints.xfer").replace("@NAME: ", "@NAME: stored "))
    project = Project.open()
    project.induce()
    kinds = {row["kind"] for row in json.loads(done("audit reason:gain --format json"))}
    assert any(kind.startswith("stored ") for kind in kinds)
    assert project.evaluate().tree_f > project.evaluate(baseline=True).tree_f + 10


def says(setting, written):
    """Whether a setting holds what the project file has for it."""
    if is_dataclass(setting):
        return all(says(getattr(setting, key), value) for key, value in written.items())
    if isinstance(setting, Mapping):
        return dict(setting) == written
    if isinstance(setting, Path):
        return setting.resolve() == Path(written).resolve()
    if isinstance(written, list):
        return len(setting) == len(written) and all(
            any(says(item, each) for item in setting) for each in written
        )
    return setting == written


def test_every_setting_is_read():
    shutil.copy("../every-setting.toml", "treegraft.toml")
    settings = Project.open().settings
    written = tomllib.loads(read("treegraft.toml"))
    assert [key for key, value in written.items() if not says(getattr(settings, key), value)] == []


@pytest.mark.parametrize("method", observe.METHODS)
def test_stored_rules_are_stale_only_under_another_method(method):
    command = f"translate {observe.SOURCE}"
    assert "induce" not in treegraft(command).err
    assert "stale" not in treegraft("check induced.xfer").out
    other = "meyers" if method == "lavoie" else "lavoie"
    write("treegraft.toml", read("treegraft.toml").replace(f'"{method}"', f'"{other}"'))
    assert f"by the method {method}, but the project has {other}" in treegraft(command).err
