import shutil
from contextlib import chdir

import pytest

from commands import INIT, done, write_corpus


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty current folder."""
    folder = tmp_path / "here"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def corpus(here):
    write_corpus()
    return here


@pytest.fixture(scope="session")
def _induced_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("induced")
    with chdir(folder):
        write_corpus()
        done(INIT, "--links", "train.align")
        done("induce")
    return folder


@pytest.fixture
def induced(here, _induced_once):
    """The current folder holds a project with true links and induced rules."""
    shutil.copytree(_induced_once, here, dirs_exist_ok=True)
    return here
