from dataclasses import replace
from typing import Literal

from treegraft import Project
from treegraft.align.aligners import Aligner, word_links
from treegraft.formats.pharaoh import write_pharaoh
from treegraft_cli.options import ProjectFolder
from treegraft_cli.terminal import progress, say


def align(
    *,
    aligner: Aligner | None = None,
    format: Literal["pharaoh"] = "pharaoh",
    project: ProjectFolder = None,
) -> None:
    """Print the links between the words of each pair.

    Example: `treegraft align --aligner beam > corpus.align`

    Parameters
    ----------
    aligner
        By default, the project's.
    format
        Pharaoh is a line a pair, source first, counting the file's own words from 0.
    """
    with progress(quiet=True) as watch:
        opened = Project.open(project or ".", watch)
        if aligner:
            chosen = replace(opened.settings.align, aligner=aligner)
            opened = Project(opened.folder, replace(opened.settings, align=chosen), watch)
        pairing, links = opened.pairing, opened.links
    # A skipped pair gets an empty line, so that the lines stay in step with the corpus.
    lines: list[list[tuple[int, int]]] = [[] for _ in (*pairing.pairs, *pairing.skipped)]
    for pair, line, linked in zip(pairing.pairs, pairing.lines, links, strict=True):
        lines[line] = word_links(pair, linked)
    say(write_pharaoh(lines), end="")
