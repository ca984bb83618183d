"""The `treegraft` command: its subcommands, and how it ends."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Final

from cyclopts import App, CycloptsError, Parameter

from treegraft.errors import InputError
from treegraft_cli.terminal import complain

_COMMANDS: Final = {
    "demo": "Write a small project, induce its rules and open the workbench.",
    "init": "Start a project in this folder from two treebanks.",
    "align": "Print the links between the words of each pair.",
    "induce": "Learn the rules, and write induced.xfer and the ledger.",
    "translate": "Translate a treebank or plain text, a line a sentence.",
    "train-parser": "Learn to parse typed sentences from the source treebank.",
    "evaluate": "Score the rules on the test set.",
    "check": "Report what is wrong with rule files.",
    "fmt": "Format rule files in place.",
    "convert": "Print a rule file in another notation.",
    "explain": "Show a rule's statistics, and why it did or did not apply.",
    "audit": "List the accepted and the rejected candidates.",
    "tui": "Open the terminal workbench.",
    "serve": "Run the language server on standard input and output.",
}
_INTERRUPTED: Final = 130


def _version() -> str:
    from importlib.metadata import version

    return version("treegraft")


def application() -> App:
    app = App(
        name="treegraft",
        help="A workbench for syntactic transfer rules, learned from a parallel treebank.",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
    )
    # Each command's module is imported only when that command runs.
    for place, (name, summary) in enumerate(_COMMANDS.items()):
        module = name.replace("-", "_")
        app.command(f"treegraft_cli.{module}:{module}", name=name, help=summary, sort_key=place)
    app.register_install_completion_command()
    return app


def run(arguments: Sequence[str]) -> int:
    """The exit code: 0 done, 1 a finding, 2 bad input or usage."""
    tokens = list(arguments)
    # `--project` belongs to the command, but it reads as well before it.
    width = (
        2 if tokens[:1] == ["--project"] else any(t.startswith("--project=") for t in tokens[:1])
    )
    tokens = tokens[width : width + 1] + tokens[:width] + tokens[width + 1 :]
    try:
        code = application()(tokens, exit_on_error=False, print_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        command = [token for token in tokens[:1] if token in _COMMANDS]
        complain(f"{error} See `{' '.join(['treegraft', *command, '--help'])}`.")
        return 2
    except InputError as error:
        complain(error)
        return 2
    return code or 0


def main() -> None:
    # Trees live to the end of the run, so the collector's frequent passes would free nothing.
    gc.set_threshold(200_000, 50, 100)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = _INTERRUPTED
    except OSError as error:
        # Python flushes standard output once more as it exits, and would complain again.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 0 if isinstance(error, BrokenPipeError) else 2
        if code:
            complain(InputError(str(error.strerror or error).lower(), error.filename))
    sys.exit(code)
