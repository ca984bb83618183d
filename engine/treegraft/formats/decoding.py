"""From bytes to characters. An encoding is taken from the file or the user, and never guessed."""

import codecs
import re
from pathlib import Path
from typing import Final, NamedTuple

from treegraft.errors import InputError
from treegraft.formats.code_pages import advice, is_garbled

# The mark of UTF-32-LE begins with that of UTF-16-LE, so it is tried first.
_WIDE: Final = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_MARKS: Final = {codec: "\ufeff".encode(codec) for codec in (*_WIDE, "utf-8")}
# An accented letter of UTF-8 inside a word, which a code page would read as `niÃ±o`.
_UTF8_IN_A_WORD: Final = re.compile(rb"[A-Za-z][\xc3-\xc5][\x80-\xbf][a-z]")


class Decoded(NamedTuple):
    """A file's characters as they stand, and what is needed to write them back."""

    text: str
    codec: str
    mark: bytes = b""


def decode(data: bytes, path: Path, encoding: str | None) -> Decoded:
    """Unicode comes first, so that one `encoding` setting suits a project of mixed files."""
    for codec, mark in _MARKS.items():
        if data.startswith(mark):
            return Decoded(_strictly(data[len(mark) :], codec, path), codec, mark)
    if b"\0" in data:
        return _unmarked_wide(data, path)
    try:
        return Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError as error:
        line = _line_of(error, "utf-8")
    if _is_partly_utf8(data):
        raise InputError(
            "this line is not UTF-8, though others are: the file is damaged or mixes two "
            "encodings. Save all of it as UTF-8",
            path,
            line,
        )
    if encoding is None or _codec(encoding, path).startswith("utf"):
        raise InputError(f"this is not UTF-8. {advice(data)}", path, line)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"this is neither UTF-8 nor {encoding}. {advice(data)}",
            path,
            _line_of(error, encoding),
        ) from None
    if is_garbled(text):
        raise InputError(f"this is neither UTF-8 nor {encoding}. {advice(data)}", path, line)
    return Decoded(text, encoding)


def _codec(encoding: str, path: Path) -> str:
    try:
        "a".encode(encoding)  # Refuses `zip` and the other codecs that are not for text.
    except LookupError, ValueError:
        raise InputError(
            f'"{encoding}" is no known encoding. Set `encoding` in treegraft.toml to a code page '
            'such as "cp1252" or "cp949"',
            path,
        ) from None
    return codecs.lookup(encoding).name


def _strictly(data: bytes, codec: str, path: Path) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        raise InputError(
            f"the file is marked as {codec.upper()}, but this line is not: it is damaged or "
            "mixes two encodings",
            path,
            _line_of(error, codec),
        ) from None


def _unmarked_wide(data: bytes, path: Path) -> Decoded:
    """UTF-16 or UTF-32 without a mark: only the right one turns the zero bytes into ASCII."""
    best, most = None, 0
    for codec in _WIDE:
        try:
            text = data.decode(codec)
        except UnicodeDecodeError:
            continue
        ascii_count = len(text.encode("ascii", "ignore"))
        if "\0" not in text and ascii_count > max(most, len(text) // 10):
            best, most = Decoded(text, codec), ascii_count
    if best is None:
        line = len(data[: data.index(0) + 1].splitlines())
        raise InputError("this holds a zero byte: the file is damaged, or is not text", path, line)
    return best


def _line_of(error: UnicodeDecodeError, codec: str) -> int:
    before = error.object[: error.start].decode(codec, "replace")
    return before.count("\n") + before.count("\r") - before.count("\r\n") + 1


def _is_partly_utf8(data: bytes) -> bool:
    lines = {line for line in data.splitlines() if not line.isascii()}
    valid = sum(line.decode("utf-8", "ignore").encode() == line for line in lines)
    invalid = len(lines) - valid
    # A short line of a double-byte code page is sometimes valid UTF-8 by chance.
    if valid > min(invalid, 5 + invalid // 4):
        return True
    return 4 * len(_UTF8_IN_A_WORD.findall(data)) >= invalid
