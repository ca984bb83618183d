"""Inflection of unseen words, by analogy with the seen words that end most like them."""

from collections import Counter
from collections.abc import Iterable
from typing import Final, NamedTuple
from unicodedata import normalize

_LONGEST_ENDING: Final = 5
_SHORTEST_STEM: Final = 2
_LEAST_SUPPORT: Final = 2
_WORDS_A_RULE: Final = 12
"""Where the words are few, a rule needs only one in this many."""
_EXCEPTION_ENDING: Final = 4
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
        found = [
            (_letters(lexeme), _rule(_letters(lexeme), _letters(form))) for lexeme, form in pairs
        ]
        support = Counter(rule for _, rule in {(end[-_EXCEPTION_ENDING:], r) for end, r in found})
        least = min(_LEAST_SUPPORT, len(found) / _WORDS_A_RULE)
        for letters, rule in found:
            if rule:
                # What one family does is an exception: `child` teaches `grandchild`, not `field`.
                shortest = 0 if support[rule] >= least else min(len(letters), _EXCEPTION_ENDING)
                for ending in _endings(letters)[shortest:]:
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
                for rule in belief | fitting
            }
        return max(belief.items(), key=lambda entry: (entry[1], entry[0]), default=None)


def shared_start(one: str, other: str) -> int:
    """How many letters two words begin with in common."""
    differences = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))


def _letters(word: str) -> str:
    # The dot that `İ` leaves behind would make every such word look irregular.
    return normalize("NFD", word.lower()).replace("i\u0307", "i")


def _endings(letters: str) -> list[str]:
    return [letters[len(letters) - n :] for n in range(min(len(letters), _LONGEST_ENDING) + 1)]


def _rule(lexeme: str, form: str) -> SuffixRule | None:
    """None for a form that shares no stem with its lexeme: `went` teaches nothing."""
    start = max(form.find(lexeme[:3]), 0) if len(lexeme) > 3 else 0
    stem = shared_start(lexeme, form[start:])
    if stem < min(_SHORTEST_STEM, len(lexeme)):
        return None
    return SuffixRule(lexeme[stem:], form[start + stem :], form[:start])
