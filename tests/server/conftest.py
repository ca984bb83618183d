"""One server and one small project serve nearly all of these tests, which edit only buffers."""

import inspect
from pathlib import Path

import pytest
import pytest_asyncio

from lsp_editor import Editor, write_project
from treegraft import Project


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(obj):
    """A test must run in the event loop to which the shared server's pipes belong."""
    if inspect.iscoroutinefunction(obj) and Path(inspect.getfile(obj)).parent.name == "server":
        pytest.mark.asyncio(loop_scope="session")(obj)


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def shared_editor():
    editor = await Editor.start()
    yield editor
    await editor.stop()


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_editor):
    yield shared_editor
    await shared_editor.close_all()


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """It has no rule files on disk."""
    return write_project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="session")
def induced_project(tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("induced"))
    (folder / "rules.xfer").write_text("# Mine.\n")
    Project.open(folder).induce()
    return folder


@pytest.fixture
def rules(editor, project):
    """Opens the project's `rules.xfer` with this unsaved text."""
    return lambda *texts: editor.open(project / "rules.xfer", "".join(texts))
