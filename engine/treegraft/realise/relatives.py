"""Guessing at an unseen word by a seen one with its stem: `steadily` by `steady`."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final, Self

from treegraft.folded import DET
from treegraft.realise.counts import RIVALS, Counts, commonest, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.logistic import Cues
from treegraft.realise.slots import NAME, OPEN_CLASSES
from treegraft.realise.sounds import shared_start, small
from treegraft.realise.trials import ALIKE, Trust, resemblance, steps
from treegraft.trees import Node

_STEM: Final = 4
"""In letters, the shortest stem that is no accident, and the longest suffix."""


@dataclass
class Relatives:
    """The linked words, and how far one says what its relative means."""

    translations: dict[str, str] = field(default_factory=dict)
    """By source lexeme: the class and lexeme of its commonest link, with a space between."""
    trust: Trust = field(default_factory=Trust)
    trust_in_names: Trust = field(default_factory=Trust)
    """Whether a common word in a name, as in `Hudson River`, is translated as it is elsewhere."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence], plain: Callable[[str], str]) -> Self:
        seen: dict[str, Counts] = {}
        classes: dict[str, str] = {}
        names: dict[str, tuple[Node, str]] = {}
        for slot in (slot for example in examples for slot in example.words):
            source = slot.node.source
            if source and slot.attribute is None and slot.word_class in OPEN_CLASSES:
                tally(seen, source.lexeme, f"{slot.word_class} {slot.lexeme}")
                classes[source.lexeme] = source.word_class or ""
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
        return model if model.trust.weights or model.trust_in_names.weights else cls()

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

    def _nearest(self, lexeme: str, word_class: str) -> tuple[str, Cues] | None:
        word = small(lexeme)
        at = bisect_left(self._sorted, (word, ""))
        near = [
            each for each in self._sorted[max(at - RIVALS, 0) : at + RIVALS] if each[1] != lexeme
        ]
        if not near:
            return None
        other, relative = max(near, key=lambda each: (shared_start(word, each[0]), -len(each[0])))
        stem = shared_start(word, other)
        ours, theirs = word[stem:], other[stem:]
        if stem < _STEM or max(len(ours), len(theirs)) > _STEM:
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
        return sorted((small(source), source) for source in self.translations)


def _name_cues(name: Node) -> Cues:
    """They tell `the Gold Coast` from `Bill Gold`."""
    below = {f"with {child.relation}" for child in name.children}
    has_article = any(DET in node.attributes for node in (name, name.governor or name))
    return ("a name", f"as {name.relation}", f"article {has_article}", *sorted(below))
