"""Windows lets nobody replace a file that is open, nor open one that is being replaced.

Most holders let go at once: our own server or workbench, a virus scanner, a folder that is
synchronised. So we wait a little. One that does not, such as a spreadsheet, is reported.
"""

import errno
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Final

LOCKS_OPEN_FILES: Final = os.name == "nt"
_SECONDS_TO_REPLACE: Final = 3.0
_SECONDS_TO_READ: Final = 0.3


def read_when_free(path: Path) -> bytes:
    return _retried(path.read_bytes, _SECONDS_TO_READ)


def replace_when_free(source: Path, target: Path) -> None:
    try:
        _retried(lambda: source.replace(target), _SECONDS_TO_REPLACE)
    except PermissionError:
        if not (LOCKS_OPEN_FILES and target.is_file() and os.access(target, os.W_OK)):
            raise
        reason = "another program has it open. Close it there and try again"
        raise PermissionError(errno.EACCES, reason, str(target)) from None


def wait_until_free(path: Path) -> None:
    """Raises as `replace_when_free` would, and changes nothing."""
    if LOCKS_OPEN_FILES:
        with suppress(FileNotFoundError):
            replace_when_free(path, path)


def _retried[Result](attempt: Callable[[], Result], seconds: float) -> Result:
    deadline = time.monotonic() + seconds
    while LOCKS_OPEN_FILES and time.monotonic() < deadline:
        with suppress(PermissionError):
            return attempt()
        time.sleep(0.02)
    return attempt()
