"""A user's dictionary, held against the corpus: a spreadsheet cannot say what its columns mean."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Final
from unicodedata import normalize

from treegraft.display import counted
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.trees import Pair

_UD_CLASSES: Final = frozenset(
    ("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN")
) | {"PUNCT", "SCONJ", "SYM", "VERB", "X"}
_NAMED_AT_MOST: Final = 5


def fitted(
    entries: Sequence[DictionaryEntry], pairs: Sequence[Pair], warn: Callable[[str], None]
) -> list[DictionaryEntry]:
    """`noun` and `Noun.` become the corpus's `NOUN`. What cannot be mended gets a warning."""
    ours = {node.lexeme for pair in pairs for node in pair.source.nodes}
    theirs = {node.lexeme for pair in pairs for node in pair.target.nodes}
    straight = sum((e.source in ours) + (e.target in theirs) for e in entries)
    reverse = sum((e.target in ours) + (e.source in theirs) for e in entries)
    if reverse > 2 * straight:
        warn(
            "its columns seem to be the wrong way round. Swap them, or head them `target` and "
            "`source`"
        )
    nodes = (node for pair in pairs for tree in (pair.source, pair.target) for node in tree.nodes)
    classes = {node.word_class for node in nodes if node.word_class}
    if not classes:
        return list(entries)
    if classes <= _UD_CLASSES:
        classes |= _UD_CLASSES
    spellings = {_loosely(name): name for name in sorted(classes)}
    unknown: Counter[str] = Counter()
    mended = []
    for entry in entries:
        if (written := entry.word_class) and written not in classes:
            if meant := spellings.get(_loosely(written)):
                entry = entry._replace(word_class=meant)
            else:
                unknown[written] += 1
        mended.append(entry)
    if unknown:
        names = ", ".join(name for name, _ in unknown.most_common(_NAMED_AT_MOST))
        rows = counted(unknown.total(), "entry has", "entries have")
        warn(f"{rows} a class that the corpus does not use, such as: {names}")
    return mended


def _loosely(word_class: str) -> str:
    return normalize("NFKC", word_class).casefold().rstrip(".")
