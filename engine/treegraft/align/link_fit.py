"""An outside aligner's word links, held against our own, as they stand and as they may be meant."""

from collections.abc import Callable, Iterator, Sequence
from math import sqrt
from typing import Final, NamedTuple

from treegraft.align.aligners import align
from treegraft.align.pharaoh import position_of
from treegraft.deepen import deepen
from treegraft.display import counted
from treegraft.formats.correspondence import best_stretch
from treegraft.phrases import is_phrase_tree
from treegraft.sentences import Sentence
from treegraft.trees import Pair, Tree

type _Line = Sequence[tuple[int, int]]
type _Tokens = Callable[[Sentence], list[list[int]]]
"""The positions of the words in each token, by some way to count them."""

_SAMPLE: Final = 300
_DEVIATIONS: Final = 3.0
_FEWEST_PAIRS: Final = 40
"""With fewer, our own links are too unsure to reject a file that no other reading explains."""
_LEAST_AGREEMENT: Final = 1 / 3
_AS_WORDS: Final = (
    "Links count the syntactic words, punctuation included: give the aligner the words of the "
    "treebank (in CoNLL-U, the FORM of each line with a plain number) with spaces between them"
)


class Misfit(NamedTuple):
    """What seems to be wrong with a file of links, and what to do."""

    message: str
    pair: int | None = None
    """The number of the pair at which it begins, unless it holds for the whole file."""


class _Reading(NamedTuple):
    """A way in which a file may have been meant."""

    cause: str
    remedy: str
    line: Callable[[int], _Line]
    may_begin_late: bool = False


def misfit(pairs: Sequence[Pair], lines: Sequence[_Line]) -> Misfit | None:
    """`lines` has the links of each pair, which need not be in range. A sample is aligned."""
    linked = [number for number, line in enumerate(lines) if line]
    sample = linked[:: len(linked) // _SAMPLE + 1]
    own = _own_links([pairs[number] for number in sample])

    def shared(line: Callable[[int], _Line]) -> list[set[tuple[int, int]]]:
        return [ours.intersection(line(number)) for number, ours in zip(sample, own, strict=True)]

    as_given, best, most = shared(lines.__getitem__), None, 0.0
    for reading in _readings(pairs, lines):
        as_read = shared(reading.line)
        gains = [len(b) - len(a) for a, b in zip(as_given, as_read, strict=True)]
        span = best_stretch(gains)[0] if reading.may_begin_late else range(len(sample))
        gain, changed = (
            sum(gains[at] for at in span),
            sum(len(as_given[at] ^ as_read[at]) for at in span),
        )
        # A sign test, over the links on which the two readings differ.
        is_clear = gain > _DEVIATIONS * sqrt(changed) and 3 * gain > changed
        total = sum(len(own[at]) for at in span)
        before, after = (sum(len(each[at]) for at in span) for each in (as_given, as_read))
        if is_clear and gain > most and after >= _LEAST_AGREEMENT * total:
            message = (
                f"{reading.cause}: read so, they have {after / total:.0%} of the links that "
                f"Treegraft finds itself, and as they stand {before / total:.0%}. {reading.remedy}"
            )
            best = Misfit(message, sample[span.start] if reading.may_begin_late else None)
            most = gain
    return best or _unrelated([lines[number] for number in sample], own)


def _unrelated(lines: Sequence[_Line], own: Sequence[set[tuple[int, int]]]) -> Misfit | None:
    """Only the source words that both link are judged: a file may link few on purpose."""
    judged = agreed = 0
    for line, ours in zip(lines, own, strict=True):
        sources = {source for source, _ in line}
        judged += sum(source in sources for source, _ in ours)
        agreed += len(ours.intersection(line))
    if len(lines) < _FEWEST_PAIRS or agreed >= _LEAST_AGREEMENT * judged:
        return None
    return Misfit(
        f"these links do not seem to belong to this corpus: only {agreed / judged:.0%} of the "
        "words are linked as Treegraft would link them. Check that the file has a line for each "
        "pair, in the order of the source, or remove the setting `links`"
    )


def _own_links(pairs: Sequence[Pair]) -> list[set[tuple[int, int]]]:
    """Between the positions of content words."""

    def of_words(tree: Tree) -> Tree:
        return deepen(tree.sentence) if tree.sentence and is_phrase_tree(tree) else tree

    plain = [Pair(pair.id, of_words(pair.source), of_words(pair.target)) for pair in pairs]
    return [
        {
            (position_of(pair.source.nodes[i]), position_of(pair.target.nodes[j]))
            for i, j in links.items()
        }
        for pair, links in zip(plain, align(plain), strict=True)
    ]


def _readings(pairs: Sequence[Pair], lines: Sequence[_Line]) -> Iterator[_Reading]:
    """The likelier come first, and win a tie."""

    def shifted(s: int, t: int, is_swapped: bool = False) -> Callable[[int], _Line]:
        return lambda n: [(j - s, i - t) if is_swapped else (i - s, j - t) for i, j in lines[n]]

    def over(tokens: _Tokens, first: int, is_swapped: bool) -> Callable[[int], _Line]:
        def line(number: int) -> _Line:
            ours, theirs = pairs[number].source.sentence, pairs[number].target.sentence
            if not (ours and theirs):
                return lines[number]
            a, b = tokens(ours), tokens(theirs)
            links = shifted(first, first, is_swapped)(number)
            inside = [(a[i], b[j]) for i, j in links if 0 <= i < len(a) and 0 <= j < len(b)]
            return [(i, j) for source, target in inside for i in source for j in target]

        return line

    def moved(offset: int) -> Callable[[int], _Line]:
        return lambda n: lines[n + offset] if 0 <= n + offset < len(lines) else ()

    seem, turn = "these links seem to", "Write each link with the source word first"
    yield _Reading(f"{seem} count from 1", "Subtract 1 from every number", shifted(1, 1))
    yield _Reading(f"{seem} have the target first", turn, shifted(0, 0, True))
    yield _Reading(
        f"{seem} have the target first and to count from 1",
        f"{turn}, and subtract 1 from every number",
        shifted(1, 1, True),
    )
    for side, shift in ("source", (1, 0)), ("target", (0, 1)):
        remedy = f"Subtract 1 from every {side} number"
        yield _Reading(f"{seem} count the {side} words from 1", remedy, shifted(*shift))
    for what, tokens in (
        ("the pieces of `# text` between spaces", _between_spaces),
        ("a multi-word token as one word", _written),
        ("no punctuation", _without_punctuation),
    ):
        yield _Reading(f"{seem} count {what}", _AS_WORDS, over(tokens, 0, False))
        yield _Reading(
            f"{seem} count {what}, from 1", f"{_AS_WORDS}, and count from 0", over(tokens, 1, False)
        )
        yield _Reading(
            f"{seem} count {what}, target first", f"{_AS_WORDS}. {turn}", over(tokens, 0, True)
        )
    for offset in 1, -1, 2, -2:
        where = f"{counted(abs(offset), 'line')} too {'late' if offset > 0 else 'early'}"
        remedy = "Give each pair its own line, an empty one if it has no links"
        yield _Reading(f"{seem} stand {where}", remedy, moved(offset), True)


def _written(sentence: Sentence) -> list[list[int]]:
    return [list(positions) for _, positions in sentence.written()]


def _between_spaces(sentence: Sentence) -> list[list[int]]:
    pieces: list[list[int]] = []
    is_new = True
    for token, positions in sentence.written():
        if is_new:
            pieces.append([])
        pieces[-1] += positions
        pieces += [list(positions) for _ in range(token.form.count(" "))]
        is_new = token.space_after
    return pieces


def _without_punctuation(sentence: Sentence) -> list[list[int]]:
    return [[word.position] for word in sentence.words if any(map(str.isalnum, word.form))]
