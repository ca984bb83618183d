"""The words of a text, the edits that turn one text into another, and a sentence's chrF.

A `tokenisation` gives the target language's lower case. The words are found here, by script,
because sacrebleu's tokenisers lose their places in the text and leave “ and ¿ on them.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import Final, NamedTuple

import regex
from rapidfuzz.distance import Indel, Levenshtein

from treegraft.evaluate.tokenisation import Tokenisation
from treegraft.evidence.quotations import Quotation, Segment

_UNSPACED: Final = (
    r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}]"
)
_LETTERS: Final = rf"[\w--{_UNSPACED}]+"
_WORD: Final = regex.compile(
    rf"{_LETTERS}(?:(?:['\u2019-]|(?<=\d)[.,](?=\d)){_LETTERS})*|\S\p{{M}}*", regex.VERSION1
)
_ORDERS: Final = range(1, 7)
_BETA: Final = 2
_USUAL: Final = Tokenisation()


class TextWord(NamedTuple):
    """A word or a punctuation mark, and the characters of the text that it takes up."""

    text: str
    """Lower-cased."""
    start: int
    end: int


class EditKind(StrEnum):
    """What an edit does to the words of the first text."""

    REPLACE = "replace"
    INSERT = "insert"
    DELETE = "delete"


@dataclass(frozen=True, slots=True)
class WordEdit:
    """A run of words of one text, and what stands in its place in another. One may be empty."""

    before: tuple[TextWord, ...]
    after: tuple[TextWord, ...]
    before_at: int
    after_at: int
    """In each text, how many words precede the run."""

    @property
    def kind(self) -> EditKind:
        if self.before and self.after:
            return EditKind.REPLACE
        return EditKind.DELETE if self.before else EditKind.INSERT


@lru_cache(maxsize=1 << 14)
def words_of(text: str, tokenisation: Tokenisation = _USUAL) -> tuple[TextWord, ...]:
    """Punctuation stands apart, except inside `i'd`, `round-trip` or `3.5`.

    In a script that is written without spaces, each character is a word.
    """
    return tuple(TextWord(tokenisation.lower(w[0]), *w.span()) for w in _WORD.finditer(text))


def plain_words(text: str, tokenisation: Tokenisation = _USUAL) -> list[str]:
    return [word.text for word in words_of(text, tokenisation)]


def word_distance(before: str, after: str, tokenisation: Tokenisation = _USUAL) -> int:
    """How many words must be replaced, inserted or deleted. Capitals and spaces do not count."""
    return Levenshtein.distance(plain_words(before, tokenisation), plain_words(after, tokenisation))


def word_edits(before: str, after: str, tokenisation: Tokenisation = _USUAL) -> list[WordEdit]:
    """The runs between the words that the texts share. A moved word is deleted and inserted."""
    return _edits(words_of(before, tokenisation), words_of(after, tokenisation))


def _edits(old: Sequence[TextWord], new: Sequence[TextWord]) -> list[WordEdit]:
    return [
        WordEdit(tuple(old[a.start : a.stop]), tuple(new[b.start : b.stop]), a.start, b.start)
        for a, b in unshared_runs([word.text for word in old], [word.text for word in new])
    ]


def unshared_runs(old: Sequence[str], new: Sequence[str]) -> list[tuple[range, range]]:
    """In each of the two, the runs between the words of their longest common subsequence."""
    runs, ours, theirs = [], 0, 0
    # The last block is empty, and stands at the end of both.
    for block in Indel.editops(old, new).as_matching_blocks():
        if (block.a, block.b) != (ours, theirs):
            runs.append((range(ours, block.a), range(theirs, block.b)))
        ours, theirs = block.a + block.size, block.b + block.size
    return runs


def marked(text: str, words: Iterable[TextWord]) -> Quotation:
    """The text with these of its words marked. Neighbours share a mark."""
    segments: list[Segment] = []
    end = 0
    for word in sorted(set(words), key=lambda word: word.start):
        gap, own = text[end : word.start], text[word.start : word.end]
        if segments and not gap.strip():
            segments[-1] = Segment(segments[-1].text + gap + own, True)
        else:
            segments += Segment(gap, False), Segment(own, True)
        end = word.end
    return Quotation(tuple(each for each in (*segments, Segment(text[end:], False)) if each.text))


def marked_differences(
    before: str, after: str, tokenisation: Tokenisation = _USUAL
) -> tuple[Quotation, Quotation]:
    """Both texts, each with the words marked that the other lacks, or else writes differently."""
    edits = word_edits(before, after, tokenisation)
    edits = edits or _edits(_as_written(before), _as_written(after))
    return (
        marked(before, (word for edit in edits for word in edit.before)),
        marked(after, (word for edit in edits for word in edit.after)),
    )


def _as_written(text: str) -> list[TextWord]:
    return [TextWord(found[0], *found.span()) for found in regex.finditer(r"\S+", text)]


@lru_cache(maxsize=1 << 10)
def _ngrams(text: str) -> list[Counter[str]]:
    letters = "".join(text.split())
    return [Counter([letters[at : at + n] for at in range(len(letters) - n + 1)]) for n in _ORDERS]


def chrf(output: str, reference: str, tokenisation: Tokenisation = _USUAL) -> float:
    """From 0 to 100, as sacrebleu's `CHRF(lowercase=True).sentence_score` gives it."""
    precision = recall = 0.0
    orders = 0
    both = (_ngrams(tokenisation.lower(text)) for text in (output, reference))
    for ours, theirs in zip(*both, strict=True):
        if ours and theirs:
            shared = sum([min(ours[ngram], theirs[ngram]) for ngram in ours.keys() & theirs.keys()])
            precision += shared / ours.total()
            recall += shared / theirs.total()
            orders += 1
    if not precision:
        return 0.0
    precision, recall = precision / orders, recall / orders
    return 100 * ((1 + _BETA**2) * precision * recall / (_BETA**2 * precision + recall))
