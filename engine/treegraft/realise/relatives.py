"""Guessing at an unseen word by a seen one: `steadily` by `steady`, `metroasema` by `asema`."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final, NamedTuple, Self
from unicodedata import combining

from treegraft.folded import DET
from treegraft.realise.counts import RIVALS, Counts, commonest, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.logistic import Cues
from treegraft.realise.notation import DIVIDERS
from treegraft.realise.slots import NAME, OPEN_CLASSES, REACH
from treegraft.realise.sounds import shared_start, small
from treegraft.realise.trials import ALIKE, Trust, resemblance, steps
from treegraft.trees import Node

_STEM: Final = 4
"""In letters, the shortest stem that is no accident, and the longest suffix."""


class _Compound(NamedTuple):
    """A word that ends in a linked one."""

    start: str
    head: str
    cues: Cues


@dataclass
class Relatives:
    """The linked words, and how far one says what its relative means."""

    translations: dict[str, str] = field(default_factory=dict)
    """By source lexeme: the class and lexeme of its commonest link, with a space between."""
    trust: Trust = field(default_factory=Trust)
    trust_in_names: Trust = field(default_factory=Trust)
    """Whether a common word in a name, as in `Hudson River`, is translated as it is elsewhere."""
    trust_in_compounds: Trust = field(default_factory=Trust)
    """Whether a compound's translation has that of its last part."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence], plain: Callable[[str], str]) -> Self:
        seen: dict[str, Counts] = {}
        classes: dict[str, str] = {}
        names: dict[str, tuple[Node, str]] = {}
        near: dict[str, set[str]] = {}
        for slot in (slot for example in examples for slot in example.words):
            source = slot.node.source
            if source and slot.attribute is None and slot.word_class in OPEN_CLASSES:
                tally(seen, source.lexeme, f"{slot.word_class} {slot.lexeme}")
                classes[source.lexeme] = source.word_class or ""
                phrase = slot, slot.head or slot, *slot.dependents[:REACH]
                near.setdefault(source.lexeme, {small(plain(each.lexeme)) for each in phrase})
                if source.word_class == NAME:
                    names[source.lexeme] = source, slot.lexeme
        model = cls({source: commonest(counts) for source, counts in seen.items()})
        written = {s: small(plain(t.partition(" ")[2])) for s, t in model.translations.items()}
        trials = []
        for word, target in written.items():
            if found := model._nearest(word, classes[word]):
                # Between related languages the word itself may be nearer than its relative.
                least = max(ALIKE, resemblance(small(word), target))
                trials.append((found[1], resemblance(written[found[0]], target) >= least))
        model.trust = Trust.learn(trials)
        model.trust_in_names = Trust.learn(
            [
                (_name_cues(name), resemblance(written[common], small(plain(target))) >= least)
                for name, target in names.values()
                if (common := model._common_word(name))
                for least in [max(ALIKE, resemblance(common, small(plain(target))))]
            ]
        )
        model.trust_in_compounds = Trust.learn(
            [
                (parts.cues, written[parts.head] in near[word])
                for word in written
                if (parts := model._compound(word, classes[word]))
            ]
        )
        trusts = model.trust, model.trust_in_names, model.trust_in_compounds
        return model if any(each.weights for each in trusts) else cls()

    def in_name(self, name: Node) -> tuple[str, str, str] | None:
        """The common word that a word of a name is, and its translation's class and lexeme."""
        word = None if name.lexeme in self.translations else self._common_word(name)
        if word is None or not self.trust_in_names.accepts(_name_cues(name)):
            return None
        target_class, _, target = self.translations[word].partition(" ")
        return word, target_class, target

    def _common_word(self, name: Node) -> str | None:
        word = name.lexeme.lower()
        is_linked = name.word_class == NAME and word != name.lexeme and word in self.translations
        return word if is_linked and not self.translations[word].startswith(NAME) else None

    def translation(self, lexeme: str, word_class: str) -> tuple[str, str, str] | None:
        """The relative, and the class and lexeme of its translation.

        A word that the corpus links has none: the rules had their reasons for leaving it.
        """
        found = None if lexeme in self.translations else self._nearest(lexeme, word_class)
        if found is None or not self.trust.accepts(found[1]):
            return None
        target_class, _, target = self.translations[found[0]].partition(" ")
        return found[0], target_class, target

    def compound(self, lexeme: str, word_class: str) -> tuple[str, str, str] | None:
        """Its last part, and a translation with its class. An unknown first part is copied."""
        found = None if lexeme in self.translations else self._compound(lexeme, word_class)
        if found is None or not self.trust_in_compounds.accepts(found.cues):
            return None
        target_class, _, head = self.translations[found.head].partition(" ")
        first = self._first_part(found.start)
        start = self.translations[first].partition(" ")[2] if first else found.start
        return found.head, target_class, f"{start} {head}"

    def _compound(self, lexeme: str, word_class: str) -> _Compound | None:
        """With the longest last part."""
        for at in range(1, len(lexeme)) if word_class != NAME else ():
            end = _spelling(lexeme[at:])
            head = self._spelled.get(end) if lexeme[at].isalpha() and len(end) >= _STEM else None
            start = head and _without_dividers(lexeme[:at])
            if head and start and (length := len(_spelling(start))) >= _STEM - 1:
                target_class = self.translations[head].partition(" ")[0]
                cues = [word_class, f"{word_class} from {target_class}", f"ending in {head}"]
                cues.append(f"divided {lexeme[at - 1] in DIVIDERS}")
                cues.append(f"known start {bool(self._first_part(start))}")
                cues += *steps("head", len(end)), *steps("start", length)
                return _Compound(start, head, tuple(cues))
        return None

    def _first_part(self, start: str) -> str | None:
        """The linked word that a compound begins with, but for a letter or two where they join."""
        word = _spelling(start)
        stems = (word[:length] for length in range(len(word), max(len(word) - 3, _STEM - 1), -1))
        return next(filter(None, map(self._spelled.get, stems)), None)

    def _nearest(self, lexeme: str, word_class: str) -> tuple[str, Cues] | None:
        word = _spelling(lexeme)
        at = bisect_left(self._sorted, (word, ""))
        near = [
            each for each in self._sorted[max(at - RIVALS, 0) : at + RIVALS] if each[1] != lexeme
        ]
        if not near:
            return None
        other, relative = max(near, key=lambda each: (shared_start(word, each[0]), -len(each[0])))
        stem = shared_start(word, other)
        ours, theirs = word[stem:], other[stem:]
        if (stem < _STEM and word != other) or max(len(ours), len(theirs)) > _STEM:
            return None
        # Names are alike by chance, and `Price` is seldom a price.
        if NAME in (word_class, self.translations[relative].partition(" ")[0]):
            return None
        target_class = self.translations[relative].partition(" ")[0]
        cues = [f"-{ours}", f"from -{theirs}", f"-{ours} from -{theirs}", word_class]
        cues += f"{word_class} from {target_class}", f"{bool(ours)} {bool(theirs)}"
        return relative, (*cues, *steps("stem", stem), *steps("rest", len(ours + theirs)))

    @cached_property
    def _sorted(self) -> list[tuple[str, str]]:
        return sorted((_spelling(source), source) for source in self.translations)

    @cached_property
    def _spelled(self) -> dict[str, str]:
        """The common words by their spelling."""
        return {w: s for w, s in self._sorted if not self.translations[s].startswith(NAME)}


def _spelling(lexeme: str) -> str:
    """Without the vowel marks and dividers in which two lemmas of one word may differ."""
    return small("".join(c for c in lexeme if c not in DIVIDERS and not combining(c)) or lexeme)


def _without_dividers(start: str) -> str:
    """A hyphen inside it is written, and stays."""
    return "".join(c for c in start if c == "-" or c not in DIVIDERS).strip("-")


def _name_cues(name: Node) -> Cues:
    """They tell `the Gold Coast` from `Bill Gold`."""
    below = {f"with {child.relation}" for child in name.children}
    has_article = any(DET in node.attributes for node in (name, name.governor or name))
    return ("a name", f"as {name.relation}", f"article {has_article}", *sorted(below))
