"""Messages on their way in and out. Long answers are written as JSON a piece at a time.

`json.dumps` lets no other thread run until it has finished, and the symbols or the colours of a
large file are megabytes. So the job that makes an answer writes it too, pausing between pieces.
"""

import json
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import batched
from pathlib import Path
from typing import BinaryIO, Final

_PIECE: Final = 100
_LENGTH: Final = re.compile(rb"content-length:\s*(\d{1,10})\s*$", re.IGNORECASE)
compact: Final = json.JSONEncoder(separators=(",", ":")).encode


@dataclass(frozen=True, slots=True)
class EncodedJson:
    """A value that is serialised already."""

    pieces: Sequence[str]
    """They are joined only when they are sent, since each copy may take megabytes."""


def write(value: object, pause: Callable[[], None]) -> EncodedJson:
    """An iterator is written as a list: at the top, in the topmost dictionary, or as `children`."""
    return EncodedJson([*_pieces(value, pause)])


def _pieces(value: object, pause: Callable[[], None]) -> Iterator[str]:
    if isinstance(value, dict):
        yield "{"
        for nth, (key, member) in enumerate(value.items()):
            yield f"{',' if nth else ''}{compact(key)}:"
            yield from _pieces(member, pause)
        yield "}"
    elif isinstance(value, list | Iterator):
        yield "["
        for nth, items in enumerate(batched(value, _PIECE, strict=False)):
            yield "," if nth else ""
            if any(isinstance(item, dict) and "children" in item for item in items):
                yield ",".join("".join(_pieces(item, pause)) for item in items)
            else:
                yield compact(items)[1:-1]
            pause()
        yield "]"
    else:
        yield compact(value)


def framed(*pieces: str) -> bytes:
    """A message whose body has these pieces. They are ASCII, as all that `compact` writes."""
    return "".join([f"Content-Length: {sum(map(len, pieces))}\r\n\r\n", *pieces]).encode("ascii")


def bodies(stream: BinaryIO, on_input: Callable[[], None]) -> Iterator[bytes]:
    """Each message from the editor. `on_input` is called whenever a line of a header has come."""
    length = None
    while line := stream.readline():
        on_input()
        if found := _LENGTH.search(line):
            length = int(found[1])
        elif length is not None and not line.strip():
            yield stream.read(length)
            length = None


def private_streams() -> tuple[BinaryIO, BinaryIO]:
    """Standard input and output, taken away from the rest of the process.

    Whatever a library prints then goes to the log. And on Windows a library that merely looks at
    standard input as it loads would wait until our read of it ends (numpy's issue 24290).
    """
    source, output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2 if sys.stderr else nothing.fileno(), 1)
    return source, output
