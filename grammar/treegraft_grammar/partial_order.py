"""What some statements of precedence say together about the order of a head and its dependents."""

from collections.abc import Hashable, Iterable, Sequence


class PartialOrder[Word: Hashable]:
    """It takes only what it `allows`, so the words can always be put in a row.

    A run is some words of which each stands directly before the next. Whatever precedes or follows
    one word of a run is known to precede or follow them all.
    """

    def __init__(self) -> None:
        self._later: dict[Word, set[Word]] = {}
        self._next: dict[Word, Word] = {}
        self._previous: dict[Word, Word] = {}

    def __contains__(self, word: object) -> bool:
        return word in self._later

    def precedes(self, first: Word, second: Word) -> bool:
        return second in self._later.get(first, ())

    def allows(self, first: Word, second: Word, directly: bool = False) -> bool:
        if first == second or self.precedes(second, first):
            return False
        if not directly or self._next.get(first) == second:
            return True
        if first in self._next or second in self._previous:
            return False
        return not any(self.precedes(between, second) for between in self._later.get(first, ()))

    def add(self, first: Word, second: Word, directly: bool = False) -> bool:
        """False, and nothing changes, if it contradicts what is known."""
        if not self.allows(first, second, directly):
            return False
        later = self._later
        later.setdefault(first, set())
        later.setdefault(second, set())
        left, right = self._run(first), self._run(second)
        if second not in later[first]:
            self._extend(left[-1], {right[0], *later[right[0]]})
        if directly and first not in self._next:
            self._extend(right[-1], later[first].difference(right))
            for word, after in later.items():
                if second in after and word not in left:
                    after.update(left, later[first])
            self._next[first], self._previous[second] = second, first
        return True

    def _extend(self, last: Word, more: set[Word]) -> None:
        for word, after in self._later.items():
            if word == last or last in after:
                after |= more

    def _run(self, word: Word) -> list[Word]:
        while word in self._previous:
            word = self._previous[word]
        run = [word]
        while run[-1] in self._next:
            run.append(self._next[run[-1]])
        return run

    def by_runs(self, words: Iterable[Word]) -> list[Word]:
        """The words in an order in which to insert them: each brings the rest of its run."""
        found: dict[Word, None] = {}
        for word in words:
            if word not in found:
                run = self._run(word)
                at = run.index(word)
                found.update(dict.fromkeys([*run[at:], *reversed(run[:at])]))
        return list(found)

    def gaps(self, row: Sequence[Word], word: Word) -> list[int]:
        """Where a word may be inserted. Taken `by_runs`, a word always has a gap."""
        start, stop = 0, len(row)
        for at, other in enumerate(row):
            if self._previous.get(word) == other:
                return [at + 1]
            if self._next.get(word) == other:
                return [at]
            if self.precedes(other, word):
                start = at + 1
            elif self.precedes(word, other):
                stop = min(stop, at)
        return [
            at
            for at in range(start, stop + 1)
            if not (0 < at < len(row) and self._next.get(row[at - 1]) == row[at])
        ]

    def arranged(self, words: Sequence[Word], head: Word | None = None) -> list[Word]:
        """The words in an order that it allows, each as near as it can be to where it was.

        The head and the words that it says nothing of keep their order.
        """
        places = {word: at for at, word in enumerate(words)}
        row = [word for word in words if word not in self or word == head]
        bound = [word for word in words if word in self]
        for word in self.by_runs(sorted(bound, key=lambda word: word != head)):
            if word != head:
                wanted = sum(places.get(other, 0) < places.get(word, 0) for other in row)
                row.insert(min(self.gaps(row, word), key=lambda at: abs(at - wanted)), word)
        return [word for word in row if word in places]
