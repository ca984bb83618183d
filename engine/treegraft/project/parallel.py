"""Reading a project's treebanks as its settings say."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from treegraft.align.aligners import node_links
from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.formats.pairing import Pairing, pair_trees
from treegraft.formats.pharaoh import read_pharaoh
from treegraft.formats.treebank import read_treebank
from treegraft.project.methods import shape_of
from treegraft.project.settings import Settings
from treegraft.trees import Links, Tree


def read_side(settings: Settings, paths: Sequence[Path]) -> list[Tree | InputError]:
    return read_treebank(paths, partial(deepen, shape=shape_of(settings)), settings.encoding)


def read_pairs(settings: Settings, source: Sequence[Path], target: Sequence[Path]) -> Pairing:
    sides = read_side(settings, source), read_side(settings, target)
    for trees, paths in zip(sides, (source, target), strict=True):
        if not trees:
            raise InputError("this treebank holds no sentence", paths[0])
    pairing = pair_trees(*sides)
    if not pairing.pairs:
        raise pairing.skipped[0]
    return pairing


def links_from_file(settings: Settings, path: Path, pairing: Pairing) -> list[Links]:
    """A Pharaoh file has a line for each pair, the skipped ones too."""
    lines = read_pharaoh(path, settings.encoding, pairs=len(pairing.pairs) + len(pairing.skipped))
    links = []
    for pair, line in zip(pairing.pairs, pairing.lines, strict=True):
        try:
            links.append(node_links(pair, lines[line]))
        except ValueError as error:
            raise InputError(str(error), path, line + 1) from None
    return links
