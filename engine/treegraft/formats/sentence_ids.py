"""Which sentences of two sides have the same id, though the sides may spell it differently."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

from treegraft.errors import InputError
from treegraft.formats.errors import SentenceError
from treegraft.trees import Tree

type Side = Sequence[Tree | InputError]
type _Ids = Sequence[str | None]

_NUMBERED: Final = re.compile(r"(\D*)([0-9]{1,9})(\D*)")
_PIECE: Final = re.compile(r"[^\W\d_]+|\d+")
# UD's `parallel_id` may end in `/alt2`, `/part1` or `/alt2part1`.
_ALTERNATIVE: Final = re.compile(r"(.+)/alt([0-9]{1,9})(part[0-9]+)?")
_DIVISIONS: Final = frozenset({"train", "dev", "test"})
_NEARLY_EVERY: Final = 0.9


class SharedIds(NamedTuple):
    """What the ids say of two sides."""

    partners: dict[int, int]
    """The place of each source sentence whose id the target has, and its place there."""
    first_numbers: tuple[int, int] | None = None
    """Where both sides' ids merely count up, the numbers that they begin with."""
    further: tuple[frozenset[int], frozenset[int]] = (frozenset(), frozenset())
    """On each side, the unpaired alternatives of a sentence that is paired."""


def sent_id(tree: Tree | InputError) -> str | None:
    return tree.sent_id if isinstance(tree, Tree | SentenceError) else None


def _parallel_id(tree: Tree | InputError) -> str | None:
    if isinstance(tree, Tree):
        return tree.sentence.parallel_id if tree.sentence else None
    return tree.parallel_id if isinstance(tree, SentenceError) else None


def shared_ids(source: Side, target: Side) -> SharedIds:
    """By the kind of id that pairs most: `parallel_id`, `sent_id`, or that without its language."""
    ours, theirs = [*map(sent_id, source)], [*map(sent_id, target)]
    counted = _first_numbers(ours, theirs)
    kinds = [
        _by_parallel_id([*map(_parallel_id, source)], [*map(_parallel_id, target)]),
        SharedIds(_same(ours, theirs), counted),
    ]
    if all(len(kind.partners) < min(len(source), len(target)) for kind in kinds):
        kinds.append(SharedIds(_same(*_without_marks(ours, theirs)), counted))
    return max(kinds, key=lambda kind: len(kind.partners))


def places_of(ids: Sequence[Hashable]) -> dict[Hashable, list[int]]:
    places: dict[Hashable, list[int]] = {}
    for place, id_ in enumerate(ids):
        if id_ is not None:
            places.setdefault(id_, []).append(place)
    return places


def _same(source: Sequence[Hashable], target: Sequence[Hashable]) -> dict[int, int]:
    """An id that is repeated pairs in order, if both sides repeat it equally often."""
    ours, theirs = places_of(source), places_of(target)
    partners: dict[int, int] = {}
    for id_, places in ours.items():
        if len(places) == len(theirs.get(id_, ())):
            partners.update(zip(places, theirs[id_], strict=True))
    return dict(sorted(partners.items()))


def _first_numbers(source: _Ids, target: _Ids) -> tuple[int, int] | None:
    """Of ids that say no more than the positions do: `s1`, `s2`, `s3`."""
    firsts = []
    for ids in source, target:
        numbers = [int(match[2]) for id_ in ids if (match := _NUMBERED.fullmatch(id_ or ""))]
        if not ids or len(numbers) < len(ids) or any(b != a + 1 for a, b in pairwise(numbers)):
            return None
        firsts.append(numbers[0])
    return firsts[0], firsts[1]


def _by_parallel_id(source: _Ids, target: _Ids) -> SharedIds:
    """A sentence meets the first of its alternative translations, and its second the second."""
    ours, theirs = _ranked(source), _ranked(target)
    partners = _same(ours, theirs)
    paired = {key[0] for place in partners if (key := ours[place])}

    def further(keys: Sequence[tuple[str, int] | None], taken: set[int]) -> frozenset[int]:
        return frozenset(at for at, key in enumerate(keys) if key and key[0] in paired) - taken

    spare = further(ours, set(partners)), further(theirs, set(partners.values()))
    return SharedIds(partners, _first_numbers(source, target), spare)


def _ranked(ids: _Ids) -> list[tuple[str, int] | None]:
    """Each id without its `alt`, and its rank among the alternatives that this side has."""
    split = [
        (match[1] + (f"/{match[3]}" if match[3] else ""), int(match[2]))
        if (match := _ALTERNATIVE.fullmatch(id_ or ""))
        else (id_, 0)
        if id_
        else None
        for id_ in ids
    ]
    numbers: dict[str, set[int]] = {}
    for stem, number in filter(None, split):
        numbers.setdefault(stem, set()).add(number)
    return [key and (key[0], sum(n < key[1] for n in numbers[key[0]])) for key in split]


def _without_marks(source: _Ids, target: _Ids) -> list[list[tuple[str, ...] | None]]:
    """A mark is a word in nearly every id of one side only: `en` in `en_partut-ud-7`.

    Capitals, punctuation and leading zeros are dropped too.
    """
    sides = [
        [[piece.lstrip("0") for piece in _PIECE.findall((id_ or "").lower())] for id_ in ids]
        for ids in (source, target)
    ]
    usual = [
        {
            piece
            for piece, count in Counter(piece for id_ in side for piece in set(id_)).items()
            if piece.isalpha() and count >= _NEARLY_EVERY * sum(map(bool, side))
        }
        for side in sides
    ]
    marks = usual[0] ^ usual[1]
    if all(_DIVISIONS & (each & marks) for each in usual):  # `7.train` is not `7.dev`.
        marks -= _DIVISIONS
    return [[tuple(p for p in id_ if p not in marks) or None for id_ in side] for side in sides]
