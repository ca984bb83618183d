"""How the metrics see a target language's text: its tokens, and its lower case.

The references decide, since a project's language names are free text.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Final

from treegraft.scripts import UNSPACED, script_of

if TYPE_CHECKING:
    from sacrebleu.metrics.bleu import BLEU
    from sacrebleu.metrics.chrf import CHRF

_TURKIC: Final = str.maketrans("Iİ", "ıi")
_DOTLESS_SHARE: Final = 0.1
"""Of `i` and `ı`. Turkish has a third without the dot; a Turkish name in English text, far less."""
_KANA_SHARE: Final = 0.1
"""Of the letters. Japanese has about half; Chinese has them only in a quoted name."""
_OWN_MARKS_SHARE: Final = 0.1
"""Of the punctuation: less is a quotation from another language."""


@dataclass(frozen=True, slots=True)
class Tokenisation:
    """One of sacrebleu's tokenisers, and a way to lower-case. The default suits English."""

    tokeniser: str = "13a"
    is_turkic: bool = False
    """`I` is the capital of `ı`, and `İ` that of `i`."""

    @property
    def splits_characters(self) -> bool:
        return self.tokeniser in ("zh", "char")

    def lower(self, text: str) -> str:
        return (text.translate(_TURKIC) if self.is_turkic else text).lower()

    def tokenised(self, text: str) -> str:
        """In lower case, with a space between each two tokens."""
        return _tokeniser(self.tokeniser)(self.lower(text))

    def words(self, text: str) -> list[str]:
        return self.tokenised(text).split()

    def bleu(self) -> BLEU:
        """Give it texts that have been through `lower`."""
        from sacrebleu.metrics.bleu import BLEU

        # `force` quiets a warning about treebanks whose text is already tokenised.
        return BLEU(lowercase=True, force=True, tokenize=self.tokeniser)

    def chrf(self) -> CHRF:
        """Give it texts that have been through `lower`."""
        from sacrebleu.metrics.chrf import CHRF

        return CHRF(lowercase=True)

    def signature(self, metric: BLEU | CHRF) -> str:
        """Of a metric that has scored something: sacrebleu's, and what it cannot know."""
        return f"{metric.get_signature()}{'|lower:turkic' if self.is_turkic else ''}"


def tokenisation_for(references: Iterable[str]) -> Tokenisation:
    """The one that suits the language of these texts."""
    characters = Counter("".join(references))
    letters: Counter[str] = Counter()
    marks: Counter[bool] = Counter()
    for character, count in characters.items():
        if character.isalpha():
            letters[script_of(character)] += count
        elif unicodedata.category(character).startswith("P"):
            marks[_is_a_scripts_own(character)] += count
    dotless = characters["ı"] + characters["İ"]
    is_turkic = dotless > _DOTLESS_SHARE * (dotless + characters["i"])

    # One Chinese character says as much as several Latin letters, so a third of them is enough.
    if 3 * sum(letters[script] for script in UNSPACED) > letters.total():
        is_chinese = letters["CJK"] > max(letters[script] for script in UNSPACED - {"CJK"})
        has_kana = letters["HIRAGANA"] + letters["KATAKANA"] > _KANA_SHARE * letters.total()
        return Tokenisation("zh" if is_chinese and not has_kana else "char")
    has_own_marks = marks[True] > _OWN_MARKS_SHARE * marks.total()
    return Tokenisation("intl" if has_own_marks else "13a", is_turkic)


def _is_a_scripts_own(mark: str) -> bool:
    """Such as the Arabic comma or the danda, which `13a` leaves on their word."""
    return mark >= "\u0370" and not "\u2000" <= mark <= "\u2bff"


@cache
def _tokeniser(name: str) -> Callable[[str], str]:
    tokenise: Callable[[str], str] = Tokenisation(name).bleu().tokenizer
    return tokenise
