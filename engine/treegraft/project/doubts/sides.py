"""What the doubts need to know of one side of a corpus."""

from collections.abc import Iterable, Sequence
from typing import Final

from treegraft.trees import Tree

_SAMPLE: Final = 3_000
_NAMED_AT_MOST: Final = 3


def sampled[Item](items: Sequence[Item]) -> Sequence[Item]:
    """Evenly spaced, and enough to measure a share."""
    return items[:: len(items) // _SAMPLE + 1]


def forms(tree: Tree) -> tuple[str, ...]:
    return tuple([part.form for part in (tree.sentence.words if tree.sentence else tree.nodes)])


def words(trees: Iterable[Tree]) -> list[str]:
    """In lower case, and without the numbers and punctuation that all languages share."""
    return [form.lower() for tree in trees for form in forms(tree) if form[:1].isalpha()]


def files(trees: Iterable[Tree]) -> str:
    paths = list(dict.fromkeys(tree.path for tree in trees))
    more = len(paths) - _NAMED_AT_MOST
    return ", ".join(map(str, paths[:_NAMED_AT_MOST])) + (f" and {more:,} more" if more > 0 else "")


def place(tree: Tree) -> str:
    return f"{tree.path}:{tree.line}"
