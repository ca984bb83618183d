"""Apertium's bilingual dictionary (`.dix`), read and written."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Final, NamedTuple
from unicodedata import normalize

from treegraft.errors import InputError
from treegraft.formats.dictionary.classes import classes_named
from treegraft.formats.dictionary.lexicon import LexiconFile, Omission, Sense, SenseDirection, Style
from treegraft.formats.languages import pair_in_name
from treegraft.formats.markup import Element, well_formed_records

_LEFT: Final = "<l>"
_RIGHT: Final = "<r>"
_RESTRICTIONS: Final = {"LR": SenseDirection.FROM_HEADWORD, "RL": SenseDirection.FROM_GLOSS}
_PERSONAL_PRONOUN: Final = "prpers"
"""Stands for any of them: its tags say which."""
_PATHS_AT_MOST: Final = 1000
_LETTERS_AT_MOST: Final = 1000
_VARIANTS: Final = ("alt", "v", "vl", "vr")

_CLASS_TAGS: Final = {
    **{"NOUN": "n", "PROPN": "np", "VERB": "vblex", "AUX": "vaux", "ADJ": "adj", "ADV": "adv"},
    **{"ADP": "pr", "PRON": "prn", "DET": "det", "NUM": "num", "CCONJ": "cnjcoo"},
    **{"SCONJ": "cnjsub", "PART": "part", "INTJ": "ij", "PUNCT": "punct", "SYM": "sym", "X": "x"},
}
_GENDER_TAGS: Final = {"Masc": "m", "Fem": "f", "Neut": "nt", "Com": "ut"}


class _Side(NamedTuple):
    """A lemma and its first tag, which is its class."""

    lemma: str = ""
    tag: str = ""
    is_word: bool = True
    """False for a regular expression, or for words that `<j/>` joins."""

    def then(self, other: _Side) -> _Side:
        is_word = self.is_word and other.is_word
        return _Side(self.lemma + other.lemma, self.tag or other.tag, is_word)


class _Path(NamedTuple):
    """One way through an entry and its paradigms."""

    left: _Side = _Side()
    right: _Side = _Side()
    direction: SenseDirection = SenseDirection.BOTH


def dix_lexicon(text: str, path: Path) -> LexiconFile:
    """Entries of a lower weight come first, and those of a regional variant last."""
    lexicon = LexiconFile("Apertium", Style.LEMMAS, fields=([_LEFT], [_RIGHT]))
    paradigms: dict[str, list[_Path]] = {}
    for pardef in well_formed_records(text, "pardef", path):
        used = (entry for entry in pardef.named("e") if not _is_ignored(entry))
        endings = (each for entry in used for each in _paths(entry, paradigms, path))
        paradigms[pardef.require("n", path)] = list(dict.fromkeys(endings))
    sections = well_formed_records(text, "section", path)
    entries = [entry for section in sections for entry in section.named("e")]
    analyses = 0
    for entry in sorted(entries, key=_rank):
        if _is_ignored(entry):
            lexicon.omitted[Omission.IGNORED] += 1
            continue
        paths = _paths(entry, paradigms, path)
        analyses += any(right.tag and not left.tag for left, right, _ in paths)
        senses = _senses(entry.line, paths)
        lexicon.senses += senses
        if not senses:
            lexicon.omitted[Omission.NO_WORD] += 1
    if 2 * analyses > len(entries):
        raise InputError(
            "this Apertium dictionary is monolingual: give the bilingual one, whose name has two "
            "languages, as in apertium-fra-eng.fra-eng.dix",
            path,
        )
    if pair := pair_in_name(path):
        lexicon.languages = dict(zip((_LEFT, _RIGHT), pair, strict=True))
    return lexicon


def _is_ignored(entry: Element) -> bool:
    return entry.attributes.get("i") == "yes"


def _rank(entry: Element) -> tuple[bool, float]:
    is_variant = any(name in entry.attributes for name in _VARIANTS)
    try:
        return is_variant, float(entry.attributes.get("w", 0))
    except ValueError:
        return is_variant, 0


def _senses(line: int, paths: Iterable[_Path]) -> list[Sense]:
    """Paths that differ only in their further tags are one sense."""
    directions: dict[tuple[str, str, str | None], SenseDirection] = {}
    for left, right, direction in paths:
        lemmas = [normalize("NFC", " ".join(side.lemma.split())) for side in (left, right)]
        if left.is_word and right.is_word and all(lemmas) and _PERSONAL_PRONOUN not in lemmas:
            # An entry has one class, so a word that changes its class has none.
            is_kept = classes_named(left.tag) == classes_named(right.tag) or not right.tag
            key = lemmas[0], lemmas[1], left.tag if is_kept and left.tag else None
            directions[key] = directions.get(key, direction) | direction
    return [
        Sense(line, {_LEFT: left}, {_RIGHT: right}, word_class, direction)
        for (left, right, word_class), direction in directions.items()
    ]


def _paths(entry: Element, paradigms: Mapping[str, list[_Path]], path: Path) -> list[_Path]:
    restriction = entry.attributes.get("r", "")
    if restriction and restriction not in _RESTRICTIONS:
        raise InputError(f'r must be "LR" or "RL", not {restriction!r}', path, entry.line)
    paths = [_Path(direction=_RESTRICTIONS.get(restriction, SenseDirection.BOTH))]
    for part in entry.children:
        endings = _endings(part, paradigms, path)
        if len(paths) * len(endings) > _PATHS_AT_MOST:
            raise InputError(
                f"the paradigms give this entry more than {_PATHS_AT_MOST:,} forms. Is this "
                "Apertium dictionary the bilingual one?",
                path,
                entry.line,
            )
        paths = [
            _Path(start.left.then(end.left), start.right.then(end.right), direction)
            for start in paths
            for end in endings
            if (direction := start.direction & end.direction)
        ]
        if any(len(left.lemma + right.lemma) > _LETTERS_AT_MOST for left, right, _ in paths):
            raise InputError("this entry is too long to be a word", path, entry.line)
    return paths


def _endings(part: Element, paradigms: Mapping[str, list[_Path]], path: Path) -> list[_Path]:
    if part.tag == "par":
        if (name := part.require("n", path)) not in paradigms:
            raise InputError(f"the paradigm {name!r} is not defined above", path, part.line)
        return paradigms[name]
    if part.tag == "p":
        left, right = part.named("l"), part.named("r")
        if len(left) != 1 or len(right) != 1:
            raise InputError("a <p> must hold one <l> and one <r>", path, part.line)
        return [_Path(_side(left[0]), _side(right[0]))]
    side = _side(part) if part.tag in ("i", "ig") else _Side(is_word=False)
    return [_Path(side, side)]


def _side(element: Element) -> _Side:
    lemma, tag, is_word = "", "", True
    pending = element.content[::-1]
    while pending:
        piece = pending.pop()
        if isinstance(piece, str):
            lemma += piece
        elif piece.tag == "b":
            lemma += " "
        elif piece.tag == "s":
            tag = tag or piece.attributes.get("n", "")
        elif piece.tag == "j":
            is_word = False
        else:
            pending += reversed(piece.content)
    return _Side(lemma, tag, is_word)


class DixEntry(NamedTuple):
    """Two lemmas to write, with their classes and the target's gender in UD's terms."""

    source: str
    source_class: str | None
    target: str
    target_class: str | None
    gender: str | None = None
    is_one_way: bool = False


def dix_text(entries: Iterable[DixEntry]) -> str:
    """The source is on the left."""
    from xml.sax.saxutils import escape, quoteattr  # It loads urllib, which is slow.

    def written(lemma: str, tags: list[str]) -> str:
        return escape(lemma).replace(" ", "<b/>") + "".join(f"<s n={quoteattr(t)}/>" for t in tags)

    lines, symbols = [], set[str]()
    for source, source_class, target, target_class, gender, is_one_way in entries:
        left = [_CLASS_TAGS.get(source_class, source_class)] if source_class else []
        right = [_CLASS_TAGS.get(target_class, target_class)] if target_class else []
        right += [_GENDER_TAGS[gender]] if right and gender in _GENDER_TAGS else []
        symbols.update(left, right)
        restriction = ' r="LR"' if is_one_way else ""
        pair = f"<l>{written(source, left)}</l><r>{written(target, right)}</r>"
        lines.append(f"    <e{restriction}><p>{pair}</p></e>")
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            "<dictionary>",
            "  <alphabet/>",
            "  <sdefs>",
            *(f"    <sdef n={quoteattr(symbol)}/>" for symbol in sorted(symbols)),
            "  </sdefs>",
            '  <section id="main" type="standard">',
            *lines,
            "  </section>",
            "</dictionary>\n",
        ]
    )
