"""Guessing at an untranslated word, where the corpus shows that such a guess is usually right.

Between related languages many rare words are cognates: `-ción` is `-tion`. A name in another script
is transliterated. Each kind of guess is first tried on linked words that it has not learned from.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from math import floor, log
from random import Random
from typing import Final, NamedTuple, Self
from unicodedata import combining

from treegraft.realise.copies import copied_form
from treegraft.realise.counts import MANY, Counts, commonest, tally
from treegraft.realise.examples import TrainingSentence
from treegraft.realise.logistic import Cues
from treegraft.realise.slots import NAME, OPEN_CLASSES
from treegraft.realise.sounds import letters_of, lower, romanised, word_of
from treegraft.realise.transliteration import Spelling, Transliteration, aligned, likeness
from treegraft.realise.trials import ALIKE, Trust, resemblance, steps
from treegraft.scripts import script_of

_COMMON: Final = frozenset(OPEN_CLASSES) - {NAME}
_LATIN: Final = "LATIN"

_NEARLY: Final = 0.75
"""A respelling with this much in common with the word is right, but for a letter or two."""
_NAMES_ALIKE: Final = 0.4
"""Scripts that leave out vowels, or add them, keep no more of a name than this."""
_RARE: Final = 2
"""Words that the corpus has no oftener than this are like those that it lacks."""
_LEAST_SHARE: Final = 0.15
"""Unrelated languages share fewer of their words, as loans. No guess could be sure there."""
_FOLDS: Final = 3
"""Each trains a model anew. With fewer, that would be much weaker than the real one."""
_TRIALS: Final = 800
"""More would hardly sharpen the verdict, and take time."""


class _Link(NamedTuple):
    """Two linked words, in small letters."""

    source: str
    word_class: str
    target: str
    is_rare: bool


@dataclass
class Respelling:
    """The linked words that are alike, and how far a guess from them can be trusted."""

    cognates: list[tuple[str, str, list[str]]] = field(default_factory=list)
    """Each as a source word, its class, and the target's letters for each of its own."""
    words: list[str] = field(default_factory=list)
    """The target's common words."""
    trust: Trust = field(default_factory=Trust)
    names: list[tuple[str, str, list[str]]] = field(default_factory=list)
    scripts: list[str] = field(default_factory=list)
    """Those of the source whose names are usually recognisable once transliterated."""
    is_latin: bool = False
    """If the target is, a letter that no linked name has can still be romanised."""

    @classmethod
    def learn(cls, examples: Sequence[TrainingSentence], plain: Callable[[str], str]) -> Self:
        links, model = _links(examples, plain), cls()
        common = [link for link in links if link.word_class in _COMMON]
        if cognates := _alike(common, ALIKE):
            model._learn_cognates(common, cognates)
        target = _main_script("".join(link.target for link in links))
        model.is_latin = target == _LATIN
        names = [link for link in links if link.word_class == NAME]
        model._learn_names([each for each in names if _main_script(each.source) != target], target)
        return model

    def _learn_cognates(self, links: list[_Link], cognates: dict[_Link, list[str]]) -> None:
        trials = [
            (_cues(link.source, link.word_class, guess), nearness >= _NEARLY)
            for link, guess in _held_out(links, cognates)
            if guess
            for nearness in [resemblance(guess.letters, link.target)]
        ]
        self.trust = Trust.learn(trials)
        if self.trust.weights:
            self.cognates = [(link.source, link.word_class, cognates[link]) for link in cognates]
            self.words = sorted({link.target for link in links})

    def _learn_names(self, links: list[_Link], target: str) -> None:
        written_so = [each for each in links if _main_script(each.target) == target]
        pairs = _alike(written_so, _NAMES_ALIKE)
        verdicts: dict[str, list[bool]] = {}
        for link, guess in _held_out(links, pairs):
            spelled = guess.letters if guess else self._romanised(link.source) or ""
            is_alike = resemblance(spelled, link.target) >= ALIKE
            verdicts.setdefault(_main_script(link.source), []).append(is_alike)
        self.scripts = sorted(name for name, seen in verdicts.items() if 2 * sum(seen) > len(seen))
        if self.scripts:
            self.names = [(link.source, NAME, pieces) for link, pieces in pairs.items()]

    def cognate(self, lexeme: str, word_class: str) -> str | None:
        """The target's lexeme for a common word. None if it would more likely be wrong."""
        if not (self.cognates and word_class in _COMMON and _is_word(lexeme)):
            return None
        guess = self._cognates.spell(word := _small(lexeme), word_class)
        if guess and self.trust.accepts(_cues(word, word_class, guess)):
            return word_of(guess.letters)
        return None

    def transliterated(self, name: str) -> str | None:
        """None if the name needs no other letters, or the corpus gives no ground for any."""
        scripts = set(map(script_of, name)) - {""}
        # An acronym is not read by its sounds.
        if not scripts or not scripts <= set(self.scripts) or name.isupper():
            return None
        pieces = []
        for is_letters, run in groupby(name, lambda c: c.isalpha() or bool(combining(c))):
            piece = "".join(run)
            if is_letters:
                guess = self._names.spell(_small(piece), NAME)
                spelled = word_of(guess.letters) if guess else self._romanised(piece)
                if not spelled:
                    return None
                piece = spelled.capitalize()
            pieces.append(piece)
        return "".join(pieces)

    def _romanised(self, name: str) -> str | None:
        return "".join(map(romanised, word_of(name))) if self.is_latin else None

    @cached_property
    def _cognates(self) -> Transliteration:
        return Transliteration(self.cognates, set(self.words))

    @cached_property
    def _names(self) -> Transliteration:
        return Transliteration(self.names, {"".join(pieces) for _, _, pieces in self.names})


def _links(examples: Sequence[TrainingSentence], plain: Callable[[str], str]) -> list[_Link]:
    """Each source word with its commonest translation."""
    seen: dict[tuple[str, str], Counts] = {}
    copies: dict[tuple[str, str, str], str] = {}
    for example in examples:
        for slot in example.words:
            source = slot.node.source
            if source and slot.attribute is None:
                word_class = source.word_class or slot.word_class
                if (word := (source.lexeme, source.form, word_class)) not in copies:
                    copies[word] = copied_form(source)
                tally(seen, (copies[word], word_class), slot.lexeme)
    found = (
        _Link(_small(source), word_class, _small(plain(commonest(n))), sum(n.values()) <= _RARE)
        for (source, word_class), n in seen.items()
        if _is_word(source) or (word_class == NAME and not source.isupper())
    )
    return sorted({link for link in found if link.source and link.target})


def _alike(links: list[_Link], least: float) -> dict[_Link, list[str]]:
    alike = [link for link in links if likeness(link.source, link.target) >= least]
    if len(alike) < max(MANY, _LEAST_SHARE * len(links)):
        return {}
    return {link: aligned(link.source, link.target) for link in alike}


def _held_out(
    links: list[_Link], pairs: dict[_Link, list[str]]
) -> Iterator[tuple[_Link, Spelling | None]]:
    """Rare words, each with the guess of a model that has seen neither it nor its translation."""
    rare = [link for link in links if link.is_rare] or links
    rare = Random(0).sample(rare, min(len(rare), _TRIALS))
    for fold in range(min(_FOLDS, len(rare))):
        hidden = set(tested := rare[fold::_FOLDS])
        known = [
            (each.source, each.word_class, pairs[each]) for each in pairs if each not in hidden
        ]
        model = Transliteration(known, {link.target for link in links if link not in hidden})
        yield from ((link, model.spell(link.source, link.word_class)) for link in tested)


def _cues(word: str, word_class: str, guess: Spelling) -> Cues:
    cues = [word_class, f"-{word[-2:]} {word_class}", f"-{word[-3:]}", f"to -{guess.letters[-3:]}"]
    cues += ["a known word"] * guess.is_known + ["unchanged"] * (guess.letters == word)
    cues += steps("letters", len(word) // 2) + steps("doubt", floor(-2 * log(guess.probability)))
    return (*cues, *steps("oddity", floor(4 * guess.surprise)))


def _main_script(text: str) -> str:
    scripts = Counter(map(script_of, text))
    del scripts[""]
    return commonest(scripts) if scripts else ""


def _is_word(lexeme: str) -> bool:
    return lexeme.isalpha() and lexeme == lexeme.lower()


def _small(word: str) -> str:
    return "".join(filter(str.isalpha, lower(letters_of(word))))
