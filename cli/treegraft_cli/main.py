"""The `treegraft` command: its subcommands, and how it ends."""

from __future__ import annotations

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Final

from treegraft import InputError
from treegraft_cli.shells import expanded, is_broken_pipe
from treegraft_cli.terminal import complain, say

if TYPE_CHECKING:
    from cyclopts import App

_PURPOSE: Final = "A workbench for syntactic transfer rules, learned from a parallel treebank."
_COMMANDS: Final = {
    "demo": "Write a small project, induce its rules and open the workbench.",
    "init": "Start a project in this folder from two treebanks, or from parallel text.",
    "align": "Print the links between the words of each pair.",
    "induce": "Learn the rules, and write induced.xfer and the ledger.",
    "constraints": "Print the default constraints, to start your own from.",
    "translate": "Translate a treebank or plain text, a line a sentence.",
    "train-parser": "Learn to parse typed sentences from the source treebank.",
    "evaluate": "Score the rules on the test set.",
    "check": "Report what is wrong with files of rules, constraints or trees.",
    "fmt": "Format rule files in place.",
    "convert": "Print a rule file in another notation.",
    "errors": "List what is wrong most often, with its cause and a rule that helps.",
    "suggest": "Suggest rules that give a sentence the output that you type.",
    "show": "Show a sentence's trees as rules see them, its output and its reference.",
    "export": "Print the word rules as a dictionary, for Apertium or a spreadsheet.",
    "explain": "Show the sentences that a rule changes, and why it did or did not apply.",
    "compare": "Show what the present rules change in the test set.",
    "accept": "Record the present outputs of some sentences.",
    "pin": "Keep an induced rule through every later induction.",
    "ban": "Put a rule out of force, now and in every later induction.",
    "audit": "List the accepted and the rejected candidates.",
    "tui": "Open the terminal workbench.",
    "serve": "Run the language server on standard input and output.",
}
_OPTIONS: Final = {
    "-h, --help": "Show this, or after a command, its options.",
    "--version": "Show the version.",
    "--install-completion": "Install completion for bash, zsh, fish or PowerShell.",
}
_EXAMPLE: Final = """\
Example:
  treegraft init ko-train.conllu en-train.conllu --test ko-dev.conllu en-dev.conllu
  treegraft induce
  treegraft translate ko-dev.conllu"""
_STAYING_OPEN: Final = frozenset({"demo", "serve", "tui"})
_INTERRUPTED: Final = 130


def _version() -> str:
    from importlib.metadata import version

    return version("treegraft")


def _overview() -> str:
    """Loading cyclopts and rich to draw this page would take ten times as long."""
    commands = "\n".join(f"  {name:<14}{summary}" for name, summary in _COMMANDS.items())
    options = "\n".join(f"  {name:<22}{summary}" for name, summary in _OPTIONS.items())
    usage = "Usage: treegraft COMMAND [OPTIONS]"
    return f"{usage}\n\n{_PURPOSE}\n\nCommands:\n{commands}\n\nOptions:\n{options}\n\n{_EXAMPLE}"


def application() -> App:
    from cyclopts import App, Parameter

    app = App(
        name="treegraft",
        help=_PURPOSE,
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    # Each command's module is imported only when that command runs.
    for place, name in enumerate(_COMMANDS):
        module = name.replace("-", "_")
        app.command(f"treegraft_cli.{module}:{module}", name=name, sort_key=place)
    app.register_install_completion_command()
    return app


def run(arguments: Sequence[str]) -> int:
    """The exit code: 0 done, 1 a finding, 2 bad input or usage."""
    try:
        code = _dispatch(list(arguments))
        sys.stdout.flush()
        return code
    except InputError as error:
        complain(error)
    except OSError as error:
        if is_broken_pipe(error):
            raise BrokenPipeError from None
        complain(InputError(str(error.strerror or error).lower(), error.filename))
    except MemoryError:
        complain("there is not enough memory for this. Try a part of the corpus")
    return 2


def _dispatch(tokens: list[str]) -> int:
    if tokens in ([], ["--help"], ["-h"], ["help"], ["--version"]):
        say(_version() if tokens == ["--version"] else _overview())
        return 0
    from cyclopts import CycloptsError

    # `--project` belongs to the command, but it reads as well before it.
    width = 2 if tokens[0] == "--project" else tokens[0].startswith("--project=")
    tokens = tokens[width : width + 1] + tokens[:width] + tokens[width + 1 :]
    try:
        return application()(tokens, exit_on_error=False, print_error=False) or 0
    except CycloptsError as error:
        command = [token for token in tokens[:1] if token in _COMMANDS]
        raise InputError(f"{error} See `{' '.join(['treegraft', *command, '--help'])}`.") from None


def _is_between_ours(importer: str | None, imported: str, _: object) -> bool:
    """A library is imported at once, so that a missing extra is reported where it is asked for."""
    return (importer or "").startswith("treegraft") and imported.startswith("treegraft")


def main() -> None:
    # Trees live to the end of the run, so the collector's frequent passes would free nothing.
    gc.set_threshold(200_000, 50, 100)
    # The jobs have the cores. Threads of numpy's own would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most of the engine is idle in any one command. Those that stay open had better load it now.
    if sys.version_info >= (3, 15) and _STAYING_OPEN.isdisjoint(sys.argv):
        sys.set_lazy_imports_filter(_is_between_ours)
        sys.set_lazy_imports("all")
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # CoNLL-U allows no CRLF, and a result should have the same bytes on every system.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    try:
        code = run(expanded(sys.argv[1:]))
    except KeyboardInterrupt:
        code = _INTERRUPTED
    except BrokenPipeError:
        code = 0
    except OSError:  # Not even the message could be written.
        code = 2
    # Python flushes both streams once more as it exits, and would complain of a failure.
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    gc.freeze()  # Else Python would take the trees and the rules apart before it exits.
    sys.exit(code)
