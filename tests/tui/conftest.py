import pytest

import tiny_project


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in "NO_COLOR", "VISUAL", "EDITOR":
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def project(tmp_path):
    made = tiny_project.write(tmp_path / "tiny")
    tiny_project.induce_fixed(made)
    return made
