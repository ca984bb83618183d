import bz2
import errno
import gzip
import io
import lzma
import os
import stat
import subprocess
import sys
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from treegraft.errors import InputError
from treegraft.formats import text as text_module
from treegraft.formats.text import edit_text, read_text, write_text

TEXT = "책 book\nniño child\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def nfd(text):
    return unicodedata.normalize("NFD", text)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "mis reglas 규칙.xfer"


def refusal(path, encoding=None):
    with pytest.raises(InputError) as caught:
        read_text(path, encoding)
    return caught.value


@pytest.mark.parametrize("encoding", [None, "cp1252"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_whatever_the_setting(file, codec, mark, encoding):
    file.write_bytes((mark + TEXT).encode(codec))
    assert read_text(file, encoding) == TEXT


@pytest.mark.parametrize(
    "written",
    [
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", "\r\r\n"),
        nfd(TEXT),
        "\ufeff책 book\n\ufeffniño child\n",
    ],
)
def test_line_ends_and_spelling_are_normalised(file, written):
    file.write_bytes(written.encode())
    assert read_text(file) == TEXT


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_compressed_files(file, module):
    packed = module.compress(TEXT.encode())
    file.write_bytes(packed)
    assert read_text(file) == TEXT
    file.write_bytes(packed[:-9])
    assert "cut short" in refusal(file).message


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_text("-") == TEXT


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("cp1252", "El niño tomó café"),
        ("cp1254", "Mayıs'ta dönen uçuşu"),
        ("cp1250", "Příliš žluťoučký kůň"),
        ("cp1251", "Мальчик читает интересную книгу в школе"),
        ("cp949", "학생이 책을 읽었다"),
    ],
)
def test_a_code_page_is_named_and_never_assumed(file, page, words):
    file.write_bytes(f"# plain\r\n{words}".encode(page))
    error = refusal(file)
    assert error.line == 2
    assert f'encoding = "{page}" in treegraft.toml' in error.message
    assert read_text(file, page) == f"# plain\n{words}"


def test_korean_is_not_read_as_latin(file):
    file.write_bytes("학생이 책을 읽었다".encode("cp949"))
    assert 'encoding = "cp949"' in refusal(file, "cp1252").message


def test_a_stray_byte_does_not_turn_utf8_into_the_code_page(file):
    file.write_bytes("niño\ncafé\n".encode() + b"s\xed\n")
    error = refusal(file, "cp1252")
    assert (error.line, "mixes two encodings" in error.message) == (3, True)


@pytest.mark.parametrize(
    ("content", "encoding", "cause"),
    [
        (b"caf\xe9", "klingon", "no known encoding"),
        (b"caf\xe9", "zip", "no known encoding"),
        (b"caf\xe9", "utf-8", "not UTF-8"),
        (b"caf\xe9\n", "cp949", "neither UTF-8 nor cp949"),
        (b"one line\nand a\0nother", None, "zero byte"),
        (b"PK\x03\x04\x14\0", None, "office document"),
        (b"\xff\xfea\0b", None, "UTF-16"),
    ],
)
def test_refusals_name_the_cause(file, content, encoding, cause):
    file.write_bytes(content)
    assert cause in refusal(file, encoding).message


def test_what_is_no_readable_file(file, monkeypatch):
    assert str(refusal(file)) == f"{file}: no such file"
    assert "folder" in refusal(file.parent).message

    def deny(_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(type(file), "read_bytes", deny)
    assert "permission denied" in refusal(file).message


def test_writing_gives_utf8_and_leaves_no_other_file(file):
    write_text(file, TEXT)
    assert file.read_bytes() == TEXT.encode()
    assert list(file.parent.iterdir()) == [file]


def test_writing_into_a_missing_folder(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_text(tmp_path / "none" / "a", TEXT)


@posix
def test_writing_keeps_the_mode_and_follows_a_link(file, tmp_path):
    file.write_text("old")
    file.chmod(0o640)
    link = tmp_path / "link"
    link.symlink_to(file)
    write_text(link, "new")
    assert edit_text(link, str.upper)
    assert link.is_symlink()
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("NEW", 0o640)


@posix
def test_a_pipe_is_written_and_not_replaced(file):
    os.mkfifo(file)
    reader = os.open(file, os.O_RDONLY | os.O_NONBLOCK)
    write_text(file, "through")
    assert os.read(reader, 20) == b"through"
    os.close(reader)


def test_a_full_disk_leaves_the_old_file(file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    file.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_text(file, "new")
    assert (file.read_text(), list(file.parent.iterdir())) == ("old", [file])


WRITER = """
import itertools, sys
from treegraft.formats.text import edit_text, write_text
for letter in itertools.cycle("ab"):
    {call}
    print(flush=True)
"""


@pytest.mark.parametrize(
    "call",
    [
        "write_text(sys.argv[1], letter * 2_000_000)",
        "edit_text(sys.argv[1], lambda _: letter * 2_000_000)",
    ],
)
def test_a_killed_writer_leaves_a_whole_file(file, call):
    file.write_text("b" * 2_000_000)
    command = [sys.executable, "-c", WRITER.format(call=call), file]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
        try:
            writer.stdout.readline()
            # Until a write is under way, whether beside the file or in it.
            while not any(file.parent.glob(".*.tmp")) and file.stat().st_size == 2_000_000:
                assert writer.poll() is None
        finally:
            writer.kill()
    assert file.read_text() in ("a" * 2_000_000, "b" * 2_000_000)


@pytest.mark.parametrize(
    ("codec", "mark", "end"),
    [("utf-8", "\ufeff", "\r\n"), ("utf-16-be", "\ufeff", "\r"), ("cp949", "", "\r\n")],
)
def test_an_edit_keeps_encoding_mark_and_line_ends(file, codec, mark, end):
    file.write_bytes(f"{mark}학교 school{end}".encode(codec))
    assert edit_text(file, lambda text: text + "물 water\n", "cp949")
    assert file.read_bytes() == f"{mark}학교 school{end}물 water{end}".encode(codec)


def test_an_edit_leaves_untouched_lines_as_they_are(file):
    file.write_bytes(nfd("책\r\nold\r\n물\nniño").encode())
    edit_text(file, lambda text: text.replace("old\n물", "새\nnew\n물"))
    assert file.read_bytes().decode() == nfd("책\r\n") + "새\r\nnew\r\n" + nfd("물\nniño")


@given(written=st.text("ae\u0301\r\n"), new=st.text("aé\n"))
def test_an_edit_reads_back_as_it_was_given(tmp_path_factory, written, new):
    file = tmp_path_factory.getbasetemp() / "edited.xfer"
    file.write_bytes(written.encode())
    edit_text(file, lambda _: new)
    assert read_text(file) == new


def test_an_edit_that_changes_nothing_writes_nothing(file):
    file.write_bytes(nfd(TEXT).encode())
    assert not edit_text(file, lambda _: TEXT)
    assert file.read_bytes() == nfd(TEXT).encode()


def test_an_edit_that_the_code_page_cannot_hold(file):
    file.write_bytes(b"caf\xe9\n")
    with pytest.raises(InputError, match="'책' cannot be written in cp1252"):
        edit_text(file, lambda text: text + "책", "cp1252")
    assert file.read_bytes() == b"caf\xe9\n"


def test_a_compressed_file_stays_compressed(tmp_path):
    write_text(tmp_path / "a.gz", "one\n")
    edit_text(tmp_path / "a.gz", str.upper)
    assert gzip.decompress((tmp_path / "a.gz").read_bytes()) == b"ONE\n"


def test_an_edit_made_meanwhile_survives(file):
    def pin(text):
        if "saved" not in text:
            file.write_bytes(b"rule\nsaved\n")
        return text + "pin\n"

    file.write_bytes(b"rule\n")
    assert edit_text(file, pin)
    assert file.read_bytes() == b"rule\nsaved\npin\n"


def test_a_file_that_never_rests_is_left_alone(file):
    def pin(text):
        file.write_text(text + "x")
        return "pin"

    file.write_text("")
    with pytest.raises(InputError, match="keeps changing"):
        edit_text(file, pin)
    assert set(file.read_text()) == {"x"}


APPENDER = """
import sys
from treegraft.formats.text import edit_text
sys.stdin.read()
for number in range(9):
    edit_text(sys.argv[1], lambda text: f"{text}{sys.argv[2]}{number}\\n")
"""


def test_processes_that_edit_at_once_lose_nothing(file):
    file.write_text("")
    editors = [
        subprocess.Popen([sys.executable, "-c", APPENDER, file, name], stdin=subprocess.PIPE)
        for name in "abc"
    ]
    for editor in editors:
        editor.stdin.close()
    assert [editor.wait() for editor in editors] == [0, 0, 0]
    assert sorted(file.read_text().split()) == [f"{a}{n}" for a in "abc" for n in range(9)]


def test_the_lock_of_a_killed_process_is_taken_over(tmp_path, monkeypatch):
    monkeypatch.setattr(text_module, "_LOCK_SECONDS", 0.01)
    (tmp_path / "a").write_text("rule")
    (tmp_path / ".a.lock").touch()
    assert edit_text(tmp_path / "a", str.upper)
    assert [path.name for path in tmp_path.iterdir()] == ["a"]
