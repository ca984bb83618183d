"""Files that the editor does not have open, and whether they have changed."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Final

from treegraft import InputError
from treegraft.entry.formats import decode, read_when_free
from treegraft_server.documents import Document

type Stamp = tuple[int, int, int] | None
"""Differs after a file is written or replaced. None if there is no such file."""

_NOT_SEARCHED: Final = frozenset({"node_modules", "__pycache__", "site-packages"})
_MOST_FOLDERS: Final = 5000


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError, ValueError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Disk:
    """Reads the files that the editor does not have open, again only when they change."""

    def __init__(self, uri_of: Callable[[Path], str]) -> None:
        self._uri_of = uri_of
        self._read: dict[Path, tuple[Stamp, str | None, Document]] = {}
        self._unreadable: dict[Path, Document] = {}

    def read(self, path: Path, encoding: str | None = None) -> Document:
        """The same Document until the file changes. A file that is not there is empty.

        The text is not normalised, so that its columns are those that an editor will show.
        """
        now, uri = stamp(path), self._uri_of(path)
        known = self._read.get(path)
        if known is None or known[:2] != (now, encoding) or known[2].uri != uri:
            try:
                text = decode(read_when_free(path), path, encoding).text if now else ""
            except OSError as error:
                raise InputError(f"cannot be read: {str(error.strerror).lower()}", path) from None
            known = self._read[path] = now, encoding, Document(uri, path, text)
        return known[2]

    def in_place_of(self, path: Path) -> Document:
        """An empty stand-in, always the same, for a file that cannot be read."""
        return self._unreadable.setdefault(path, Document(self._uri_of(path), path, ""))

    def is_unreadable(self, document: Document) -> bool:
        return document in self._unreadable.values()


def rule_files_under(folders: Iterable[Path]) -> Iterator[Path]:
    """Hidden folders are passed over, and the search of a huge tree stops early."""
    for folder in folders:
        for _, (here, below, names) in zip(range(_MOST_FOLDERS), os.walk(folder), strict=False):
            below[:] = sorted(n for n in below if not n.startswith(".") and n not in _NOT_SEARCHED)
            yield from (Path(here, n) for n in sorted(names) if n.endswith(".xfer"))
