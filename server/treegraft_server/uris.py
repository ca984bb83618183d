"""From the editor's URIs to paths, and back in the editor's own spelling.

We resolve links, and the editor does not. It would take the resolved path for another file, and
open a second buffer. The same goes for a mapped drive, and for `C:` against `c%3A`.
"""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Final
from urllib.parse import quote, unquote_to_bytes

_FILE: Final = re.compile(r"file:(?://(?P<host>[^/]*))?(?P<path>/[^?#]*)", re.IGNORECASE)
_DRIVE: Final = re.compile(r"/[A-Za-z]:")


def written_path[AnyPath: PurePath](uri: str, kind: type[AnyPath]) -> AnyPath | None:
    """The path as the editor has it. Nothing is looked up on disk."""
    found = _FILE.match(uri)
    if found is None:
        return None
    try:
        host, name = (os.fsdecode(unquote_to_bytes(part or "")) for part in found.groups())
    except UnicodeError:
        return None
    if host.lower() not in ("", "localhost"):
        name = f"//{host}{name}"
    elif _DRIVE.match(name) and kind(name[1:]).drive:
        name = name[1:]
    return None if "\0" in name else kind(name)


def path_of(uri: str) -> Path | None:
    """A linked file counts as lying where its link does."""
    path = written_path(uri, Path)
    return _resolved(path.parent) / path.name if path else None


def folder_of(uri: str) -> Path | None:
    path = written_path(uri, Path)
    return _resolved(path) if path else None


def _resolved(folder: Path) -> Path:
    with suppress(OSError, RuntimeError):  # A drive that has gone, or a loop of links.
        return folder.resolve()
    return folder


def folders_above(uri: str) -> dict[Path, str]:
    """The editor's URI for each folder that the file lies in. The folders are resolved."""
    path, found = written_path(uri, Path), dict[Path, str]()
    for _ in path.parents if path else ():
        uri = uri.rpartition("/")[0]
        if folder := folder_of(f"{uri}/"):
            found.setdefault(folder, uri)
    return found


def uri_of(path: Path, spellings: Sequence[dict[Path, str]]) -> str:
    """By the nearest folder that has a spelling, from the first that has it."""
    for folder in path.parents:
        for spelling in spellings:
            if folder in spelling:
                below = os.fsencode(path.relative_to(folder).as_posix())
                return f"{spelling[folder]}/{quote(below)}"
    return path.as_uri()
