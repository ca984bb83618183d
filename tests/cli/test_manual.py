"""The manual's examples are run as they stand."""

import asyncio
import json
import os
import re
import shlex
import shutil
from importlib.resources import files
from pathlib import Path

import pytest

from commands import append, done, read
from driving import workbench
from treegraft import Project

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", read(DOCS / page), re.DOTALL | re.MULTILINE)


async def follow(table):
    """Each row has the keys to press, and something that is then in sight."""
    async with workbench(Project.open(), mode=None) as user:
        for row in table.splitlines()[2:]:
            keys, seen = (cell.strip() for cell in row.split("|")[1:3])
            for is_typed, key in re.findall(r"(type )?`(.+?)`", keys):
                await user.press(" ".join(key) if is_typed else key)
            assert seen in f"{user.sees} {user.footer}", row


def test_the_tutorial(here):
    """A `text` block is part of the last output, with `…` for anything. `xfer` is the user's."""
    shell = {"treegraft": lambda *words: done("", *words), "cd": os.chdir}
    shell["cp"] = lambda _, source, target: shutil.copytree(source, target)
    printed, checked = "", 0
    steps = r"^```(\w+)\n(.*?)^```|^(\| Press .*?)\n\n"
    for kind, text, table in re.findall(
        steps, read(DOCS / "tutorial.md"), re.DOTALL | re.MULTILINE
    ):
        if table:
            asyncio.run(follow(table))
            checked += 1
        elif kind == "sh":
            for program, *words in map(shlex.split, text.splitlines()):
                printed = shell[program](*words)
        elif kind == "xfer":
            append("rules.xfer", "\n" + text)
        else:
            pattern = ".*".join(re.escape(part.strip()) for part in text.split("…"))
            assert re.search(pattern, printed, re.DOTALL), text
            checked += 1
    assert checked == 4


def test_the_python_examples(here, capsys):
    shutil.copytree(files("treegraft_cli") / "demo_data" / "es-en", here, dirs_exist_ok=True)
    exec("\n".join(text for _, text in blocks("python-api.md")), {})
    out, err = capsys.readouterr()
    assert err == ""
    assert re.match(r"\d+ rules from 125 pairs\n", out)
    assert re.search(r"^s150 .*'icono'", out, re.MULTILINE)
    assert "\nwords mended: 1\nmissing.conllu: no such file\n" in out
    assert "\ns150 better Click the icon.\nfirst rule: @ES: " in out


@pytest.mark.parametrize("page", ["alignment.md", "audit.md"])
def test_the_python_examples_of_other_pages(induced, page):
    examples = [text for kind, text in blocks(page) if kind == "python"]
    assert examples
    Project.init("with-paco", "es-train.conllu", "en-train.conllu", method="paco")
    exec("\n".join(examples), {})


def test_every_score_and_trace_event_is_described(induced):
    done("translate es-test.conllu --trace t.jsonl")
    names = {json.loads(line)["event"] for line in read("t.jsonl").splitlines()}
    names |= set(json.loads(done("evaluate --json")))
    assert {name for name in names if f"`{name}`" not in read(DOCS / "command-line.md")} == set()
