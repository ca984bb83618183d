"""Running `treegraft` on a small Spanish-English corpus, which is model-written."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import pytest

from treegraft_cli.main import run

WORDS = {
    **{"niño": "child", "gato": "cat", "perro": "dog", "pájaro": "bird", "león": "lion"},
    **{"ve": "sees", "oye": "hears", "sigue": "follows"},
}
NOUNS, VERBS = list(WORDS)[:5], list(WORDS)[5:]
CLAUSES = [
    (subject, VERBS[(at + step) % 3], NOUNS[(at + step) % 5])
    for step in (1, 2, 3, 4)
    for at, subject in enumerate(NOUNS)
]
TRAINING, TEST = CLAUSES[:16], CLAUSES[16:]
RULES = "".join(f"@ES: {ours}\n@EN: {theirs}\n\n" for ours, theirs in WORDS.items())
LINKS = "0-0 1-1 2-2 3-3 4-4\n" * len(TRAINING)
CROSSED = "0-3 1-4 2-2 3-0 4-1\n" + LINKS.partition("\n")[2]
PROGRAM = [sys.executable, "-m", "treegraft_cli"]

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits or links")


def sentence(sent_id, clause, article="el"):
    subject, verb, noun = clause
    rows = [
        (article, "DET", 2, "det"),
        (subject, "NOUN", 3, "nsubj"),
        (verb, "VERB", 0, "root"),
        (article, "DET", 5, "det"),
        (noun, "NOUN", 3, "obj"),
    ]
    lines = [f"# sent_id = {sent_id}", f"# text = {' '.join(row[0] for row in rows)}"]
    for at, (word, tag, head, relation) in enumerate(rows, 1):
        lines.append(f"{at}\t{word}\t{word}\t{tag}\t_\t_\t{head}\t{relation}\t_\t_")
    return "\n".join(lines) + "\n\n"


def with_cycle(conllu):
    """The first sentence's verb hangs from its own subject, which is on the fourth line."""
    return conllu.replace("0\troot", "2\tdep", 1)


def write(path, text, encoding="utf-8"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(text.encode(encoding))


def read(path):
    return Path(path).read_text(encoding="utf-8")


def edit(path, old, new):
    assert old in read(path)
    write(path, read(path).replace(old, new, 1))


def append(path, text):
    write(path, read(path) + text)


def write_corpus(folder=Path()):
    for part, clauses in ("train", TRAINING), ("test", TEST):
        named = [(f"{part}-{n}", clause) for n, clause in enumerate(clauses, 1)]
        spanish = (sentence(name, clause) for name, clause in named)
        english = (sentence(name, map(WORDS.get, clause), "the") for name, clause in named)
        write(folder / f"es-{part}.conllu", "".join(spanish))
        write(folder / f"en-{part}.conllu", "".join(english))
    write(folder / "train.align", LINKS)


INIT = "init es-train.conllu en-train.conllu --test es-test.conllu en-test.conllu"


class Ran(NamedTuple):
    code: int
    out: str
    err: str


def treegraft(command, *more, stdin=b""):
    """In this process. `command` is split at its spaces, and `more` is not."""
    out, err = io.StringIO(), io.StringIO()
    given = io.TextIOWrapper(io.BytesIO(stdin))
    with redirect_stdout(out), redirect_stderr(err), patch("sys.stdin", given):
        code = run([*command.split(), *map(str, more)])
    return Ran(code, out.getvalue(), err.getvalue())


def done(command, *more, stdin=b""):
    ran = treegraft(command, *more, stdin=stdin)
    assert ran.code == 0, ran.err
    return ran.out


def refusal(command, *more):
    """The one message of a command that must print no result."""
    ran = treegraft(command, *more)
    errors = [line for line in ran.err.splitlines() if line.startswith("error: ")]
    assert (ran.code, ran.out, len(errors)) == (2, "", 1), ran
    return errors[0].removeprefix("error: ")


def spawn(command, env=(), program=PROGRAM, **options):
    """In a process of its own."""
    options = {"stdin": subprocess.DEVNULL, "stdout": -1, "stderr": -1} | options
    return subprocess.Popen([*program, *command.split()], env=os.environ | dict(env), **options)


def finished(process):
    out, err = process.communicate(timeout=300)
    return Ran(process.returncode, (out or b"").decode(), (err or b"").decode())


def snapshot(folder=Path()):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
