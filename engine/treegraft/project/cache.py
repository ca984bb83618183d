"""Results of slow stages, kept in `.treegraft/` under a digest of all they depend on."""

import json
import os.path
from collections.abc import Buffer, Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from treegraft.digests import digest, engine_digest
from treegraft.errors import InputError
from treegraft.formats.text import write_text, writing_in_parts


class Cache:
    """One file for each name. A stale or damaged one counts as missing, and is replaced."""

    def __init__(self, folder: Path, inputs: str = ""):
        """`inputs` is what everything in this cache depends on."""
        self.folder = folder
        self._inputs = inputs

    def _checksum(self, inputs: str, *parts: Buffer) -> bytes:
        content = sha256()
        for part in parts:
            content.update(part)
        return digest(engine_digest(), self._inputs, inputs, content.digest()).encode()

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
            checksum, _, data = (self.folder / name).read_bytes().partition(b"\n")
            if checksum == self._checksum(inputs, data):
                return data
        return None

    def write(self, name: str, inputs: str, *parts: Buffer) -> None:
        path = self.folder / name
        # A read-only project still works, only slower.
        with suppress(InputError, OSError):
            self.prepare()
            # In someone else's project, a link here could lead to any file of yours.
            if path.is_symlink():
                path.unlink()
            with writing_in_parts(path) as add:
                for part in self._checksum(inputs, *parts), b"\n", *parts:
                    add(part)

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


def as_json(value: object) -> bytes:
    """What `recall` keeps of a value."""
    return json.dumps(value, separators=(",", ":")).encode()
