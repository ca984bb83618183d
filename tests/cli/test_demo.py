from pathlib import Path

import pytest

from commands import append, done, read, refusal, snapshot, write


def without_caches(files):
    """An edited rule file is parsed again, and that is cached."""
    return {path: data for path, data in files.items() if not path.match(".treegraft/parsed-*")}


@pytest.mark.parametrize(
    ("more", "folder", "language"),
    [(["--no-tui"], "treegraft-demo", "KO"), (["my demo", "--pair", "es-en"], "my demo", "ES")],
)
def test_it_translates_and_a_second_run_overwrites_nothing(here, more, folder, language):
    first = done("demo", *more)
    assert first.count("\n  output ") == 5 and "\nBLEU " in first
    assert f"@{language}:" in read(f"{folder}/induced.xfer")
    for name in "rules.xfer", "induced.xfer", "treegraft.toml":
        append(f"{folder}/{name}", "# Mine.\n")
    before = without_caches(snapshot())
    assert first.endswith(done("demo", folder))
    other = "es-en" if language == "KO" else "ko-en"
    assert "another folder" in refusal("demo --pair", other, folder)
    assert without_caches(snapshot()) == before


@pytest.mark.parametrize("name", ["d/corpus/README.md", "d"])
def test_a_file_in_the_way_is_left_alone(here, name):
    write(name, "Mine.")
    assert refusal("demo d").startswith("d")
    assert snapshot() == {Path(name): b"Mine."}


def test_a_project_without_a_test_set_is_opened_as_it_is(corpus):
    done("init es-train.conllu en-train.conllu")
    assert "treegraft tui" in done("demo .")
    assert not Path("corpus").exists()
