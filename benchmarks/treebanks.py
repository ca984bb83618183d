"""Where the benchmarks find the public treebanks."""

import os
from pathlib import Path

_BESIDE = Path(__file__).resolve().parents[2] / "shared" / "data"
DATA = Path(os.environ.get("TREEGRAFT_DATA", _BESIDE)).resolve()
ATIS = DATA / "atis"
