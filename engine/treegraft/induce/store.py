"""Where an induction keeps what the next one on the same corpus can use again."""

import json
from collections.abc import Buffer, Sequence
from typing import Any, Protocol

import numpy as np

from treegraft.arrays import Numbers


class Store(Protocol):
    """Named data that outlasts an induction."""

    def read(self, name: str, inputs: str) -> bytes | None:
        """What was written under this name, unless it is damaged or came from other inputs."""

    def write(self, name: str, inputs: str, *parts: Buffer) -> None:
        """The data may come in parts, since to join them could copy half a gigabyte."""


class Arrays:
    """Arrays of integers beside a JSON document, which names each by a number."""

    def __init__(self) -> None:
        self._described: list[tuple[str, tuple[int, ...]]] = []
        self._contents: list[Numbers] = []
        self._numbers: dict[int, int] = {}

    def number(self, array: Numbers) -> int:
        if id(array) not in self._numbers:
            self._numbers[id(array)] = len(self._described)
            self._described.append((array.dtype.str, array.shape))
            self._contents.append(array)
        return self._numbers[id(array)]

    def add_joined(self, pieces: Sequence[Numbers]) -> None:
        """They are read back as one array."""
        self._described.append((np.dtype(np.int64).str, (sum(map(len, pieces)),)))
        self._contents += [piece.astype(np.int64, copy=False) for piece in pieces]

    def with_document(self, document: object) -> list[Buffer]:
        """The parts of the data. The arrays are not copied."""
        heading = json.dumps([document, self._described], separators=(",", ":")).encode()
        return [heading, b"\n", *(np.ravel(array).data for array in self._contents)]


def opened(data: bytes) -> tuple[Any, list[Numbers]]:
    """The document and the arrays of `Arrays.with_document`."""
    start = data.index(b"\n") + 1
    document, described = json.loads(data[:start])
    arrays: list[Numbers] = []
    for kind, shape in described:
        # A copy is aligned, and lets the file's bytes go.
        arrays.append(np.ndarray(shape, kind, data, start).copy())
        start += arrays[-1].nbytes
    return document, arrays
