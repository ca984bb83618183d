"""Results of slow stages, kept in `.treegraft/` under a digest of all they depend on."""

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
from treegraft.formats.text import write_bytes, write_text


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
def engine_digest() -> str:
    """Any change to the engine may change a result, whatever the version number says."""
    folders = [Path(package.__file__ or "").parent for package in (treegraft, treegraft_grammar)]
    paths = [
        path
        for folder in folders
        for path in sorted(folder.rglob("*"), key=Path.as_posix)
        if path.suffix in (".py", ".lark", ".xfer")
    ]
    return digest(*contents(paths))


def as_json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


class Cache:
    """One file for each name. A stale or damaged one counts as missing, and is replaced."""

    def __init__(self, folder: Path, inputs: str = ""):
        """`inputs` is what everything in this cache depends on."""
        self.folder = folder
        self._inputs = inputs

    def _seal(self, inputs: str, data: bytes) -> bytes:
        return digest(engine_digest(), self._inputs, inputs, data).encode()

    def prepare(self) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot be made: {str(error.strerror).lower()}", self.folder
            ) from None
        if not os.path.lexists(self.folder / ".gitignore"):
            write_text(self.folder / ".gitignore", "*\n")

    def read(self, name: str, inputs: str) -> bytes | None:
        with suppress(OSError):
            seal, _, data = (self.folder / name).read_bytes().partition(b"\n")
            if seal == self._seal(inputs, data):
                return data
        return None

    def write(self, name: str, inputs: str, data: bytes) -> None:
        path = self.folder / name
        # A read-only project still works, only slower.
        with suppress(InputError, OSError):
            self.prepare()
            # In someone else's project, a link here could lead to any file of yours.
            if path.is_symlink():
                path.unlink()
            write_bytes(path, b"%s\n%s" % (self._seal(inputs, data), data))

    def holds(self, name: str, inputs: str) -> bool:
        """Whether `recall` would compute nothing."""
        return self.read(f"{name}.json", inputs) is not None

    def recall(self, name: str, inputs: str, compute: Callable[[], Any]) -> Any:
        """What `compute` gives, as JSON gives it back."""
        if data := self.read(f"{name}.json", inputs):
            with suppress(ValueError, RecursionError):
                return json.loads(data)
        data = as_json(compute())
        self.write(f"{name}.json", inputs, data)
        return json.loads(data)
