"""Results of slow stages, kept in `.treegraft/` as JSON under a digest of all they depend on."""

import json
import os.path
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import treegraft
import treegraft_grammar
from treegraft.errors import InputError
from treegraft.formats.text import write_text


def digest(*parts: str | bytes) -> str:
    hashed = sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else part.encode("utf-8", "replace")
        hashed.update(b"%d:" % len(data))
        hashed.update(data)
    return hashed.hexdigest()[:32]


def contents(paths: Iterable[Path]) -> list[bytes]:
    """A file that cannot be read counts as empty: reading it in earnest gives the message."""
    found = []
    for path in paths:
        found.append(b"")
        with suppress(OSError):
            found[-1] = path.read_bytes()
    return found


@cache
def _engine() -> str:
    """Any change to the engine may change a result, whatever the version number says."""
    folders = [Path(package.__file__ or "").parent for package in (treegraft, treegraft_grammar)]
    return digest(*contents(path for folder in folders for path in sorted(folder.rglob("*.py"))))


class Cache:
    def __init__(self, folder: Path):
        self.folder = folder

    def prepare(self) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot be made: {str(error.strerror).lower()}", self.folder
            ) from None
        if not os.path.lexists(self.folder / ".gitignore"):
            write_text(self.folder / ".gitignore", "*\n")

    def recall(self, name: str, inputs: str, compute: Callable[[], Any]) -> Any:
        """What `compute` gives, as JSON gives it back. A stale or damaged file is replaced."""
        path = self.folder / f"{name}.json"
        with suppress(OSError, ValueError, RecursionError):
            seal, _, text = path.read_text(encoding="utf-8").partition("\n")
            if seal == digest(_engine(), inputs, text):
                return json.loads(text)
        text = json.dumps(compute(), ensure_ascii=False, separators=(",", ":"))
        # A read-only project still works, only slower.
        with suppress(InputError, OSError):
            self.prepare()
            # In someone else's project, a link here could lead to any file of yours.
            if path.is_symlink():
                path.unlink()
            write_text(path, f"{digest(_engine(), inputs, text)}\n{text}")
        return json.loads(text)
