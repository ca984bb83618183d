"""The paths of `treegraft.toml`, which travels between systems with its corpus."""

import os.path
from contextlib import suppress
from pathlib import Path
from unicodedata import normalize

from treegraft.errors import InputError


def located(written: str, folder: Path) -> Path:
    """Where a path leads from the project's folder. If nothing is there, the path as written."""
    path, with_slashes = (_joined(folder, each) for each in (written, written.replace("\\", "/")))
    if os.path.lexists(path):
        return path
    found = Path()
    for part in with_slashes.parts:
        found /= _as_on_disk(found, part)
    return found if os.path.lexists(found) else path


def spelled(path: Path) -> str:
    """The path for the project file: with `/`, and in characters whatever the locale."""
    try:
        return path.as_posix().encode("utf-8", "surrogateescape").decode()
    except UnicodeError:
        raise InputError("this name is not UTF-8: rename the file", path) from None


def _joined(folder: Path, written: str) -> Path:
    try:
        os.fsencode(written)
    except UnicodeEncodeError:  # The locale is ASCII, but the names on disk are still UTF-8.
        written = os.fsdecode(written.encode())
    # `Path.expanduser` raises on `~name` where there is no such user.
    return folder / os.path.expanduser(written)  # noqa: PTH111


def _as_on_disk(folder: Path, name: str) -> str:
    """Text is read composed, and a name that was made on macOS may be decomposed."""
    if name.isascii() or os.path.lexists(folder / name):
        return name
    with suppress(OSError):
        for path in folder.iterdir():
            if normalize("NFC", path.name) == name:
                return path.name
    return name
