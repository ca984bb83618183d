"""Inflection of unseen words, by analogy with the seen words that end most like them."""

from collections import Counter
from collections.abc import Iterable
from typing import Final, NamedTuple
from unicodedata import normalize

_LONGEST_ENDING: Final = 5
_SHORTEST_STEM: Final = 2
_TRUST: Final = 1.5
"""How many words a shorter ending's verdict counts for, beside the words with the longer one."""


class SuffixRule(NamedTuple):
    """Letters are decomposed, so that a rule sees accents and the parts of a Hangul syllable."""

    strip: str
    add: str
    prefix: str = ""

    def __str__(self) -> str:
        prefix = f"{self.prefix}-, " if self.prefix else ""
        return normalize("NFC", f"{prefix}-{self.strip} → -{self.add}")

    def apply(self, lexeme: str) -> str:
        if not any(self):
            return lexeme
        letters = normalize("NFD", lexeme)
        return normalize("NFC", self.prefix + letters[: len(letters) - len(self.strip)] + self.add)


class SuffixRules:
    """The rules of one class and one set of features."""

    def __init__(self, pairs: Iterable[tuple[str, str]]):
        self._by_ending: dict[str, Counter[SuffixRule]] = {}
        for lexeme, form in pairs:
            letters = _letters(lexeme)
            if rule := _rule(letters, _letters(form)):
                for ending in _endings(letters):
                    self._by_ending.setdefault(ending, Counter())[rule] += 1

    def best(self, lexeme: str) -> tuple[SuffixRule, float] | None:
        """The likeliest rule that fits the lexeme, with its probability."""
        letters = _letters(lexeme)
        belief: dict[SuffixRule, float] = {}
        for ending in _endings(letters):
            fitting = {
                rule: count
                for rule, count in self._by_ending.get(ending, Counter()).items()
                if letters.endswith(rule.strip) and len(rule.strip) < len(letters)
            }
            size = sum(fitting.values()) + _TRUST
            belief = {
                rule: (fitting.get(rule, 0) + _TRUST * belief.get(rule, 0.0)) / size
                for rule in belief or fitting
            }
        return max(belief.items(), key=lambda entry: (entry[1], entry[0]), default=None)


def _letters(word: str) -> str:
    # The dot that `İ` leaves behind would make every such word look irregular.
    return normalize("NFD", word.lower()).replace("i\u0307", "i")


def _endings(letters: str) -> list[str]:
    return [letters[len(letters) - n :] for n in range(min(len(letters), _LONGEST_ENDING) + 1)]


def _rule(lexeme: str, form: str) -> SuffixRule | None:
    """None for a form that shares no stem with its lexeme: `went` teaches nothing."""
    from rapidfuzz.distance import Prefix

    start = max(form.find(lexeme[:3]), 0) if len(lexeme) > 3 else 0
    stem = Prefix.similarity(lexeme, form[start:])
    if stem < min(_SHORTEST_STEM, len(lexeme)):
        return None
    return SuffixRule(lexeme[stem:], form[start + stem :], form[:start])
