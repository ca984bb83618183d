import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, and with no deadline: a test must not fail because the machine is busy.
settings.register_profile(
    "treegraft", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("treegraft")


@pytest.fixture(scope="session")
def data():
    """The folder of public treebanks, which are not part of the project."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("TREEGRAFT_DATA", default))
    if not folder.is_dir():
        pytest.skip("no treebanks: set TREEGRAFT_DATA to their folder")
    return folder
