"""The one place where text files are read and written."""

import os
import re
import shutil
import sys
import time
import unicodedata
import zlib
from collections.abc import Buffer, Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, Final

from treegraft.errors import InputError
from treegraft.formats.decoding import decode
from treegraft.formats.files_in_use import read_when_free, replace_when_free
from treegraft.formats.temporary_files import temporary_beside
from treegraft_grammar.conflicts import conflict_markers

STANDARD_INPUT: Final = Path("-")

# By suffix: the module, and how its files begin.
_COMPRESSIONS: Final = {
    ".gz": ("gzip", re.compile(b"\x1f\x8b")),
    ".xz": ("lzma", re.compile(b"\xfd7zXZ\x00")),
    ".bz2": ("bz2", re.compile(b"BZh[1-9](1AY&SY|\x17rE8P\x90)")),
}
# A CRLF file that is converted to CRLF once more ends its lines with CR CR LF.
_LINE_END: Final = re.compile(r"(\r\r?\n|\r|\n)")
_STRAY_RETURN: Final = re.compile(r"\r(?!\r?\n)")
_EDIT_ATTEMPTS: Final = 20
_LOCK_SECONDS: Final = 5


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """The file's text, in NFC and with LF line ends. `-` is standard input.

    `encoding` names the code page of a file that is not Unicode.
    """
    path = Path(path)
    return text_from(read_bytes(path), path, encoding)


def read_lines(path: Path, encoding: str | None = None) -> str:
    """As `read_text`, where each line counts: among lines that end in LF, a stray CR ends none."""
    data = _decompressed(read_bytes(path), path)
    if b"\r" in data:
        text = decode(data, shown(path), encoding).text
        mended, strays = _STRAY_RETURN.subn(" ", text)
        data = (mended if strays <= text.count("\n") else text).encode()
    return text_from(data, path, encoding)


def text_from(data: bytes, path: Path, encoding: str | None = None) -> str:
    """As `read_text`, of a file's bytes."""
    text = _normalised(decode(_decompressed(data, path), shown(path), encoding).text)
    # In a rule file, the parser names each marker and the other rules still count.
    if uncompressed_name(path).suffix != ".xfer":
        _refuse_conflict(text, shown(path))
    return text


def _refuse_conflict(text: str, path: Path) -> None:
    """Both versions would be read as if they were data."""
    if "<<<<<<<" in text and "\n>>>>>>>" in text and (markers := conflict_markers(text)):
        raise InputError(markers[0].message, path, markers[0].span.line + 1)


def write_text(path: Path | str, text: str) -> None:
    """Write UTF-8. Whatever happens meanwhile, the old file or the new one is left, whole."""
    path = Path(path)
    write_bytes(path, _compressed(_encoded(text, "utf-8", path), path))


def write_bytes(path: Path, data: bytes) -> None:
    with writing_in_parts(path) as write:
        write(data)


@contextmanager
def writing_in_parts(path: Path) -> Iterator[Callable[[Buffer], None]]:
    """A function that adds to a new file, which replaces the old one if the block ends well."""
    with ExitStack() as cleaning:
        with _writing(path):
            # A pipe or a device must not be replaced by a file.
            is_stream, target = path.exists() and not path.is_file(), path.resolve()
            draft = path if is_stream else cleaning.enter_context(temporary_beside(target))
            file = path.open("wb") if is_stream else _new_version(target, draft)
            cleaning.callback(_abandon, file)

        def write(data: Buffer) -> None:
            with _writing(path):
                file.write(data)

        yield write
        with _writing(path):
            if is_stream:
                file.close()
            else:
                _finish(file)
                replace_when_free(draft, target)


def edit_text(path: Path | str, change: Callable[[str], str], encoding: str | None = None) -> bool:
    """Apply `change` to what `read_text` gives, and say whether that changed the file.

    The encoding, the byte-order mark and every untouched line stay as they are. If the file is
    saved by someone else meanwhile, `change` is called again, on the newer text.
    """
    path = Path(path)
    if path == STANDARD_INPUT:
        raise InputError("standard input cannot be edited in place: name a file")
    for _ in range(_EDIT_ATTEMPTS):
        before = read_bytes(path)
        written, codec, mark = decode(_decompressed(before, path), path, encoding)
        old = _normalised(written)
        new = change(old)
        if new == old:
            return False
        after = _compressed(mark + _encoded(_as_written(new, written), codec, path), path)
        target = path.resolve()
        with _writing(path), _temporary_copy(target, after) as temporary, _lock(target):
            if read_bytes(path) == before:
                replace_when_free(temporary, target)
                return True
    raise InputError("another program keeps changing this file, so it was left alone", path)


def shown(path: Path | str) -> Path:
    """The path as messages name it."""
    return Path("<stdin>") if Path(path) == STANDARD_INPUT else Path(path)


def uncompressed_name(path: Path) -> Path:
    """`ko.conllu` for `ko.conllu.gz`."""
    return path.with_suffix("") if path.suffix.lower() in _COMPRESSIONS else path


def read_bytes(path: Path) -> bytes:
    if path == STANDARD_INPUT and sys.stdin is None:
        raise InputError("standard input is closed")
    try:
        return sys.stdin.buffer.read() if path == STANDARD_INPUT else read_when_free(path)
    except FileNotFoundError:
        raise InputError("no such file", path) from None
    except OSError as error:
        # Windows reports a folder as a lack of permission.
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
            raise InputError("this is a folder, not a file", path) from None
        raise InputError(f"cannot be read: {_reason(error)}", shown(path)) from None


def _reason(error: OSError) -> str:
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]


def _decompressed(data: bytes, path: Path) -> bytes:
    """Goes by the content: standard input has no name, and browsers unpack without renaming."""
    if data.startswith(b"PK\x03\x04"):
        raise InputError(
            "this is a zip archive or an office document, not text: unpack it, or save it as text",
            shown(path),
        )
    for suffix, (name, start) in _COMPRESSIONS.items():
        if start.match(data):
            module = import_module(name)
            damage = getattr(module, "LZMAError", zlib.error)
            try:
                return bytes(module.decompress(data))
            except OSError, EOFError, ValueError, damage:
                raise InputError(
                    f"this {suffix} file is damaged or cut short", shown(path)
                ) from None
    return data


def _compressed(data: bytes, path: Path) -> bytes:
    compression = _COMPRESSIONS.get(path.suffix.lower())
    return bytes(import_module(compression[0]).compress(data)) if compression else data


def _normalised(text: str) -> str:
    if "\r" in text:
        text = _LINE_END.sub("\n", text)
    # Files that were joined with `cat` keep each one's byte-order mark.
    text = text.removeprefix("\ufeff").replace("\n\ufeff", "\n")
    return unicodedata.normalize("NFC", text)


def _encoded(text: str, codec: str, path: Path) -> bytes:
    try:
        return text.encode(codec)
    except UnicodeEncodeError as error:
        raise InputError(
            f"{text[error.start]!r} cannot be written in {codec}, the encoding of this file, so "
            "nothing was changed. Save the file as UTF-8 and try again",
            path,
        ) from None


def _as_written(new: str, written: str) -> str:
    """`new`, with the lines that it shares with `written` spelled and ended as they are there."""
    pieces = _LINE_END.split(written)
    old_lines, old_ends = pieces[::2], pieces[1::2]
    usual_end = max(dict.fromkeys(old_ends), key=old_ends.count, default="\n")
    old_ends.append(usual_end)
    lines = new.split("\n")
    ends = [usual_end] * len(lines)
    for was, now in _shared_lines([_normalised(line) for line in old_lines], lines):
        lines[now], ends[now] = old_lines[was], old_ends[was]
    ends[-1] = ""
    kept = "".join(line + end for line, end in zip(lines, ends, strict=True))
    # Among mixed line ends, a CR that comes to stand before an LF would swallow a line.
    return kept if _normalised(kept) == _normalised(new) else usual_end.join(lines)


def _shared_lines(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    """Where equal lines stand in each. difflib needs half a minute for a reformatted rule file."""
    tail = 0
    while tail < min(len(old), len(new)) and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    shared = [(len(old) - back, len(new) - back) for back in range(1, tail + 1)]
    places: dict[str, list[int]] = {}
    for was in reversed(range(len(old) - tail)):
        places.setdefault(old[was], []).append(was)
    for now in range(len(new) - tail):
        if unused := places.get(new[now]):
            shared.append((unused.pop(), now))
    return shared


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise InputError("cannot be written: its folder does not exist", path) from None
    except OSError as error:
        raise InputError(f"cannot be written: {_reason(error)}", path) from None


@contextmanager
def _temporary_copy(target: Path, data: bytes) -> Iterator[Path]:
    """A finished file beside the target, where a rename is atomic. It is removed unless used."""
    with temporary_beside(target) as temporary:
        with _new_version(target, temporary) as file:
            file.write(data)
            _finish(file)
        yield temporary


def _new_version(target: Path, temporary: Path) -> BinaryIO:
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    file = temporary.open("xb")
    if exists:
        with suppress(OSError):  # Some network and FAT drives have no modes.
            shutil.copymode(target, temporary)
    return file


def _finish(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())
    file.close()


def _abandon(file: BinaryIO) -> None:
    with suppress(OSError):  # On a full disk, closing fails as the write did.
        file.close()


@contextmanager
def _lock(target: Path) -> Iterator[None]:
    """Keeps two of our processes from both finding the file unchanged and both replacing it.

    The lock is held for one read and one rename, so one that stays was left by a killed process.
    """
    lock = target.with_name(f".{target.name[:40]}.lock")
    deadline = time.monotonic() + _LOCK_SECONDS
    while time.monotonic() < deadline:
        try:
            lock.touch(exist_ok=False)
            break
        except FileExistsError, PermissionError:  # The latter on Windows, while it is removed.
            time.sleep(0.005)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()
