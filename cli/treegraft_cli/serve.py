import os
import sys

from treegraft_server import server


def serve(*, stdio: bool = False) -> None:
    """Run the language server on standard input and output.

    Your editor starts it: see docs/language-server.md.

    Example: `treegraft serve`

    Parameters
    ----------
    stdio
        Changes nothing. Some editors always pass it.
    """
    code = server.serve()
    sys.stderr.flush()
    # Neither a thread in the middle of a corpus nor the freeing of that corpus is worth a wait.
    os._exit(code)
