"""The shape of the target tree: deletions, insertions and moves, settled strongest first.

Joints are numbered: the source's words, then the arcs above them, then the new words. A deleted
word stays in as a ghost until the end, when its children pass to the word above it.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Final, NamedTuple

from treegraft.transfer.decisions import Outcome
from treegraft.transfer.effects import Graft, NewWord, Part
from treegraft.transfer.rulebook import Application
from treegraft.trees import Tree

TOP: Final = -1

# The filter makes millions of arrangements, and an enum's members are slow to look up.
_WON: Final = Outcome.WON
_NONE: Final[frozenset[Any]] = frozenset()

type Key = int | tuple[int, str]
"""A joint whose governor is decided, or the governor and relation of an insertion."""


class Attempt(NamedTuple):
    """A graft of one match, and whether it was made."""

    application: Application
    graft: Graft
    outcome: Outcome
    beaten_by: Application | None


class Placement(NamedTuple):
    """A word of the target, and where it hangs."""

    word: int
    governor: int
    """A word that is in the target, or TOP."""
    label: int
    """The joint whose relation the word takes."""


def source_joints(tree: Tree) -> list[int]:
    """What each joint hangs from before any rule acts."""
    governors = [node.governor.index if node.governor else TOP for node in tree.nodes]
    return [*range(len(tree), 2 * len(tree)), *governors]


class Arrangement:
    """The governor of every word, once all deletions, insertions and moves are settled."""

    __slots__ = (
        "_bare_arcs",
        "_forbidden",
        "_spare",
        "above",
        "attempts",
        "deleted",
        "holders",
        "new_words",
        "relations",
        "size",
    )

    def __init__(self, joints: Sequence[int], applications: Iterable[Application]):
        """The applications come strongest first. The covering ones make up a cover."""
        self.size = len(joints) // 2
        self.above = list(joints)
        self.deleted: dict[int, Application] = {}
        self.new_words: list[tuple[Application, NewWord]] = []
        self.relations: dict[int, tuple[Application, str]] = {}
        """The relations that come with a move or an insertion, by joint."""
        self.holders: dict[Key, Application] = {}
        self.attempts: list[Attempt] = []
        self._forbidden: frozenset[Key] = _NONE
        self._bare_arcs: frozenset[int] = _NONE
        self._spare: frozenset[int] = _NONE
        applications = list(applications)
        for application in applications:
            for place in application.effects.deleted:
                node = application.nodes[place]
                self.deleted[node] = application
                if place != application.effects.replaced:
                    self._bare_arcs |= {self.size + node}
        interposes = False
        for application in applications:
            for graft in application.effects.grafts:
                attempt = application, graft, *self._try(application, graft)
                self.attempts.append(tuple.__new__(Attempt, attempt))
                if graft.interposed:
                    interposes = True
        if interposes:
            self._drop_doubles()

    def _drop_doubles(self) -> None:
        """A lone word is not inserted where a move puts the same one, whichever is the stronger.

        Else "insert at" and "put at above the object" could not be used together, and the filter,
        which meets the more general first, would never accept the second.
        """
        interposed: dict[tuple[int, str, str], Application] = {}
        inserted: list[tuple[tuple[int, str, str], int, int]] = []
        first = 2 * self.size
        for number, (application, graft, outcome, _) in enumerate(self.attempts):
            if outcome is not Outcome.WON:
                continue
            for (part, place), governor, relation in graft.attachments:
                if part is Part.NEW and governor.part is Part.WORD and relation is not None:
                    lexeme = application.resolve(graft.words[place].lexeme)
                    key = application.nodes[governor.place], application.resolve(relation), lexeme
                    if not graft.insertion:
                        interposed.setdefault(key, application)
                    elif len(graft.words) == 1:
                        inserted.append((key, number, first))
            first += len(graft.words)
        for key, number, joint in inserted:
            if key in interposed:
                self._spare |= {joint}
                application, graft, _, _ = self.attempts[number]
                lost = Attempt(application, graft, Outcome.OUTSCORED, interposed[key])
                self.attempts[number] = lost

    def keys(self, application: Application, graft: Graft) -> list[Key]:
        nodes = application.nodes
        if graft.insertion:
            place, relation = graft.insertion
            return [(nodes[place], application.resolve(relation))]
        keys: list[Key] = []
        for part, place in graft.moved:
            keys.append(nodes[place] + part * self.size)
        return keys

    def bars(self, application: Application, graft: Graft) -> bool:
        """Whether a stronger rule holds what the graft would decide."""
        for key in self.keys(application, graft):
            if key in self.holders and self.holders[key].strength > application.strength:
                return True
        return False

    def _try(self, application: Application, graft: Graft) -> tuple[Outcome, Application | None]:
        keys = self.keys(application, graft)
        for key in keys:
            joint = key if isinstance(key, int) else key[0]
            if joint in self._bare_arcs or self.deleted.get(joint, application) is not application:
                return Outcome.LAPSED, None
        if graft.kept_under is not None:
            governor = application.nodes[graft.kept_under]
            if self.deleted.get(governor, application) is not application:
                return Outcome.LAPSED, None
        for key in keys:
            if key in self.holders:
                return Outcome.OUTSCORED, self.holders[key]
        for place, relation in graft.interposed:
            key = application.nodes[place], application.resolve(relation)
            if key in self._forbidden:
                return Outcome.OUTSCORED, self.holders[key]
        if not self._hang(application, graft):
            return Outcome.CYCLE, None
        for key in keys:
            self.holders[key] = application
        if not graft.attachments:
            self._forbidden = self._forbidden.union(keys)
        return _WON, None

    def _hang(self, application: Application, graft: Graft) -> bool:
        nodes, size, first_new = application.nodes, self.size, len(self.above)
        above = self.above + [TOP] * len(graft.words)
        hung = []
        for (part, place), (high_part, high), relation in graft.attachments:
            joint = first_new + place if part == 2 else nodes[place] + part * size
            above[joint] = first_new + high if high_part == 2 else nodes[high] + high_part * size
            hung.append((joint, relation))
        for joint, _ in hung if graft.moved else ():
            if not _reaches_top(above, joint):
                return False
        self.above = above
        for word in graft.words:
            self.new_words.append((application, word))
        for joint, relation in hung:
            if relation is not None:
                self.relations[joint] = application, application.resolve(relation)
        return True

    def joint_of(self, application: Application, word: NewWord) -> int | None:
        """None if the graft that brings the new word has lost."""
        for number, (maker, new) in enumerate(self.new_words):
            if maker is application and new is word:
                return 2 * self.size + number
        return None

    def kept(self) -> set[int]:
        """The words whose arcs a `@KEEP` holds."""
        found = set()
        for application, _, outcome, _ in self.attempts:
            for word in application.effects.kept if outcome is Outcome.WON else ():
                if isinstance(word, NewWord):
                    found.add(self.joint_of(application, word))
                elif self.holders.get(application.nodes[word]) is application:
                    found.add(application.nodes[word])
        return {word for word in found if word is not None}

    def word_at(self, joint: int) -> int:
        """The nearest word of the target, from this joint upwards; or TOP."""
        while joint in self.deleted or self.size <= joint < 2 * self.size:
            joint = self.above[joint]
        return joint

    def placements(self) -> list[Placement]:
        """The words of the target. It is empty only if the rules deleted every word."""
        above, size, deleted = self.above, self.size, self.deleted
        found = []
        root, new, spare = TOP, 2 * size, self._spare
        for word in (*range(size), *range(new, len(above))):
            if word in deleted or word in spare:
                continue
            label, governor = word, above[word]
            while size <= governor < new:
                label, governor = governor, above[governor]
            while governor in deleted or size <= governor < new:
                governor = above[governor]
            if governor == TOP:
                # A root that was deleted with no heir leaves several: the first takes the rest.
                governor, root = root, word if root == TOP else root
            # The filter makes millions, and a named tuple's own constructor is written in Python.
            found.append(tuple.__new__(Placement, (word, governor, label)))
        return found


def _reaches_top(above: list[int], joint: int) -> bool:
    for _ in above:
        joint = above[joint]
        if joint == TOP:
            return True
    return False
