"""Sparing the work of Python's collector of cycles, which takes seconds over a corpus."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from treegraft.trees import Tree


@contextmanager
def sparing_collections(leaves_cycles: bool = False) -> Iterator[None]:
    """No later collection goes through what exists at the end, not even the one at exit.

    Nor is there any meanwhile, unless the work leaves garbage in cycles.
    """
    if not leaves_cycles:
        gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def take_apart(trees: Iterable[Tree]) -> None:
    """Trees that are of no more use. They hold cycles, so only a collection would free them."""
    for tree in trees:
        for node in tree.nodes:
            node.governor = None
