"""CoNLL-U, CoNLL-U Plus and CoNLL-X.

The `conllu` library is not used. It gives no line numbers, splits a word at two spaces, cuts a
feature's value at `=`, accepts a line with columns missing, and takes longer to parse a file
than this module takes to parse it, check it and build its sentences.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from sys import intern
from typing import Final

from treegraft.errors import InputError
from treegraft.formats.comments import read_comment, write_comments
from treegraft.formats.errors import MAX_WORDS, SentenceError, too_long
from treegraft.formats.text import read_text, shown
from treegraft.formats.white_space import drop_words, restore_spacing, without_invisible
from treegraft.sentences import MultiwordToken, Sentence, Word

COLUMNS: Final = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_REQUIRED: Final = ("ID", "FORM", "HEAD", "DEPREL")
_SHORT_CONLL_X: Final = COLUMNS[:8]

_GLOBAL_COLUMNS: Final = re.compile(r"#\s*global\.columns\s*=(.*)")
_RANGE: Final = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_EMPTY_NODE: Final = re.compile(r"[0-9]+\.[0-9]+")
_OPENING: Final = re.compile(r"(1|1-[0-9]+|0\.1)\s")
_LEADING_NUMBER: Final = re.compile(r"[0-9]{1,9}")
_SURE_END: Final = re.compile(r"\n[0-9]+\t.*\n\n(?=#|1\t\S)")
# spaCy's token of white space, whose own tabs and line breaks break its row.
_SPACE_ROW: Final = re.compile(r"^([0-9]+)\t[\s_]*\t(SPACE\t.*|[A-Z]+\t_SP\t.*)", re.MULTILINE)
# The last cell of a file with no final line break, and the first line of the next file.
_SEAM: Final = re.compile(
    r"((?:[^\t]*\t){9}[^\t#]*?)"
    r"(# (?:sent_id|parallel_id|text|newdoc|newpar|generator|global)\b.*|1(?:-[0-9]+)?\t.+)"
)
_BREAKS: Final = str.maketrans("\t\n\r", "   ")


def read_conllu(path: Path | str, encoding: str | None = None) -> list[Sentence]:
    """The sentences of a file. The first bad one raises its InputError."""
    sentences = []
    for sentence in parse_conllu(read_text(path, encoding), shown(path)):
        if isinstance(sentence, InputError):
            raise sentence
        sentences.append(sentence)
    return sentences


def parse_conllu(
    text: str, path: Path, first_line: int = 1, *, needs_heads: bool = True
) -> Iterator[Sentence | InputError]:
    """The sentences, with an error in each bad one's place.

    Without `needs_heads`, a word whose head is `_` is a root.
    """
    blocks = _blocks(_with_whole_rows(without_invisible(text)), path, first_line)
    for block in (part for whole in blocks for part in _split(whole)):
        try:
            yield _sentence(block, path, needs_heads)
        except InputError as error:
            comments = block.comments
            yield SentenceError.of(
                error, comments.get("sent_id") or None, comments.get("parallel_id") or None
            )


def sentence_texts(text: str, path: Path) -> list[str]:
    """The lines of each sentence that `parse_conllu` gives, as they are written."""
    lines = text.split("\n")
    starts = [0, *[block.line - 1 for block in _blocks(text, path, 1)], len(lines)]
    del starts[1]  # Remarks above the first sentence stay with it.
    return ["\n".join(lines[start:end]).strip("\n") for start, end in pairwise(starts)]


def pieces(text: str, starts: Iterable[int]) -> list[tuple[str, int]]:
    """Texts that can be parsed apart, each with its first line. They begin near these offsets."""
    found = [] if "global.columns" in text else [_SURE_END.search(text, at) for at in starts if at]
    cuts = sorted({0, len(text), *(end.end() for end in found if end)})
    texts = [text[start:end] for start, end in pairwise(cuts)]
    lines = accumulate((piece.count("\n") for piece in texts), initial=1)
    return list(zip(texts, lines, strict=False))


@dataclass(slots=True)
class _Block:
    """The lines of one sentence."""

    line: int = 0
    columns: tuple[str, ...] = COLUMNS
    comments: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[int, str]] = field(default_factory=list)


def _with_whole_rows(text: str) -> str:
    """The lines after a mended row keep their numbers."""
    if "\tSPACE\t" not in text and "\t_SP\t" not in text:
        return text
    return _SPACE_ROW.sub(lambda row: f"{row[1]}\t\t\t{row[2]}" + "\n" * row[0].count("\n"), text)


def _lines(text: str, first_line: int) -> Iterator[tuple[int, str]]:
    """Each line with its number. A row keeps the tabs before its empty last cells."""
    for number, written in enumerate(text.split("\n"), first_line):
        line = written.strip()
        tabs = line.count("\t")
        if tabs and (tabs != 9 or "#" in line) and line[0] != "#":
            if tabs < 9:
                line += "\t" * min(written.lstrip().count("\t") - tabs, 9 - tabs)
            elif seam := _SEAM.fullmatch(line):
                yield from ((number, seam[1]), (number, ""))
                line = seam[2]
        yield number, line


def _split(block: _Block) -> list[_Block]:
    """Sentences with no blank line between them. Each must count from 1 and have a root."""
    rows = block.rows
    if not rows or rows[-1][1].startswith(f"{len(rows)}\t"):
        return [block]
    starts = [
        at
        for at in range(1, len(rows))
        if _OPENING.match(rows[at][1]) and not _continues(rows[at - 1][1], rows[at][1])
    ]
    parts = [rows[start:end] for start, end in pairwise([0, *starts, len(rows)])]
    for part in parts if starts else ():
        lines = [row for _, row in part]
        cells = [line.split() for line in lines]
        is_whole = any(row[0] == "1" for row in cells) and any("0" in row for row in cells)
        if not is_whole or not all(map(_continues, lines, lines[1:], strict=False)):
            return [block]
    block.rows = parts[0]
    return [block, *(_Block(part[0][0], block.columns, rows=part) for part in parts[1:])]


def _blocks(text: str, path: Path, first_line: int) -> Iterator[_Block]:
    """Ids help the blank lines here: one too few or too many must not shift the later pairs."""
    columns: tuple[str, ...] = COLUMNS
    block = _Block()
    after_blank = False
    for number, line in _lines(text, first_line):
        if not line:
            after_blank = True
            continue
        is_comment = line[0] == "#"
        comment = read_comment(line) if is_comment else None
        if not block.rows:
            begins = bool(after_blank and comment and comment[0] in block.comments)
        elif is_comment:
            begins = after_blank or comment is not None
        else:
            begins = after_blank and not _continues(block.rows[-1][1], line)
        if begins:
            yield block
            block = _Block(columns=columns)
        after_blank = False
        block.line = block.line or number
        if not is_comment:
            block.rows.append((number, line))
        elif comment:
            block.comments[comment[0]] = comment[1]
        elif declared := _GLOBAL_COLUMNS.match(line):
            block.columns = columns = _declared_columns(declared[1], path, number)
    if block.rows or block.comments:
        yield block


def _continues(row: str, following: str) -> bool:
    last, first = _LEADING_NUMBER.match(row), _LEADING_NUMBER.match(following)
    if not (last and first):
        return False
    return int(first[0]) - int(last[0]) in (0, 1) and (
        not _OPENING.match(following) or bool(_RANGE.match(row))
    )


def _declared_columns(names: str, path: Path, line: int) -> tuple[str, ...]:
    columns = tuple(names.upper().split())
    if missing := [name for name in _REQUIRED if name not in columns]:
        raise InputError(
            f"global.columns lacks {' and '.join(missing)}, which a tree needs", path, line
        )
    return columns


def _rows(block: _Block, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and its ten standard cells. Only white space has an empty form."""
    columns = block.columns
    if columns == COLUMNS and all(row.rstrip().count("\t") == 7 for _, row in block.rows):
        columns = _SHORT_CONLL_X
    is_standard = columns == COLUMNS
    for line, row in block.rows:
        cells = row.split("\t")
        if " " in row or (len(cells) > 1 and not cells[1].isprintable()):
            # An editor may have turned the tabs into spaces.
            cells = [cell.strip() for cell in cells] if len(cells) > 1 else row.split()
        while len(cells) > len(columns) and not cells[-1]:
            cells.pop()
        if len(cells) != len(columns):
            raise InputError(
                f"expected {len(columns)} columns with tabs between them, found {len(cells)}",
                path,
                line,
            )
        if not is_standard:
            named = dict(zip(columns, cells, strict=True))
            cells = [named.get(name, "_") for name in COLUMNS]
        if "" in cells:
            is_space = not cells[1] and cells[2] in ("", "_")
            cells = [cell or "_" for cell in cells]
            cells[1] = "" if is_space else cells[1]
        yield line, cells


def _sentence(block: _Block, path: Path, needs_heads: bool) -> Sentence:
    if not block.rows:
        raise InputError("this sentence has no words", path, block.line)
    words: list[Word] = []
    sentence = Sentence(
        words,
        sent_id=block.comments.get("sent_id") or None,
        parallel_id=block.comments.get("parallel_id") or None,
        text=block.comments.get("text") or None,
        path=path,
        line=block.line,
    )
    token_line = 0
    for line, cells in _rows(block, path):
        id_, form, lemma, word_class, tag, features, head, relation, deps, misc = cells
        position = len(words)
        if id_ == str(position + 1):
            if not form and head == "_":
                head = "0"
            if not (head.isdecimal() and len(head) < 10):
                if needs_heads or head != "_":
                    raise InputError(_bad_head(form, head), path, line)
                head = "0"
            governor = int(head) - 1
            if relation == "_":
                relation = "dep" if governor >= 0 else "root"
            words.append(
                Word(
                    position,
                    intern(form),
                    None if lemma == "_" else intern(lemma),
                    None if word_class == "_" else intern(word_class),
                    _features(features).copy(),
                    governor if governor >= 0 else None,
                    intern(relation),
                    None if tag == "_" else intern(tag),
                    # CoNLL-X has a projective head and relation in the last two columns.
                    {} if misc == "_" or deps.isdecimal() else _misc(misc).copy(),
                    line,
                )
            )
        elif span := _RANGE.fullmatch(id_):
            first, last = int(span[1]) - 1, int(span[2]) - 1
            overlaps = sentence.tokens and sentence.tokens[-1].last >= first
            if first != position or last < first or overlaps:
                raise InputError(
                    f"the token {id_} must stand just before its words and overlap no other",
                    path,
                    line,
                )
            space_after = _misc(misc).get("SpaceAfter") != "No"
            sentence.tokens.append(MultiwordToken(first, last, intern(form), space_after))
            token_line = line
        elif not _EMPTY_NODE.fullmatch(id_):
            hint = ": is a blank line missing above?" if id_ == "1" else ""
            raise InputError(f"expected word {position + 1}, found {id_[:20]!r}{hint}", path, line)
    if sentence.tokens and sentence.tokens[-1].last >= len(words):
        raise InputError(f"this token runs past the last word, {len(words)}", path, token_line)
    _check_tree(sentence)
    if spaces := {word.position for word in words if not word.form}:
        drop_words(sentence, spaces)
        _check_tree(sentence)
    restore_spacing(sentence)
    return sentence


def _bad_head(form: str, head: str) -> str:
    if head == "_":
        return f"{form!r} has no head: the sentence must be parsed first"
    return f"the head of {form!r} must be a word's number or 0, not {head[:20]!r}"


def _check_tree(sentence: Sentence) -> None:
    words, path = sentence.words, sentence.path
    if not words:
        raise InputError("this sentence has no words", path, sentence.line)
    if len(words) > MAX_WORDS:
        raise too_long(len(words), path, sentence.line)
    reached_from = [-1] * len(words)
    for start, word in enumerate(words):
        while reached_from[word.position] < 0:
            reached_from[word.position] = start
            if word.head is None:
                break
            if word.head >= len(words):
                raise InputError(
                    f"the head of {word.form!r}, {word.head + 1}, is out of range: the sentence "
                    f"ends at word {len(words)}",
                    path,
                    word.line,
                )
            word = words[word.head]
            if reached_from[word.position] == start:
                raise InputError(
                    f"the heads form a cycle: {word.form!r} (word {word.position + 1}) hangs "
                    "below itself",
                    path,
                    word.line,
                )


@lru_cache(maxsize=4096)
def _features(cell: str) -> dict[str, str]:
    """A piece without a name continues the value before it, else it is a CoNLL-X flag (`sg`)."""
    features: dict[str, str] = {}
    last = None
    for piece in cell.split("|") if cell != "_" else ():
        name, equals, value = piece.partition("=")
        if name and equals:
            last = intern(name.strip())
            features[last] = intern(value.strip())
        elif last is not None:
            features[last] += "|" + piece
        elif piece:
            features[intern(piece)] = "yes"
    return features


@lru_cache(maxsize=4096)
def _misc(cell: str) -> dict[str, str]:
    """A piece without `=` is an item of its own here, so that it cannot spoil `SpaceAfter=No`."""
    misc: dict[str, str] = {}
    for piece in cell.split("|") if cell != "_" else ():
        name, _, value = piece.partition("=")
        if name:
            misc[intern(name)] = intern(value)
    return misc


def write_conllu(sentence: Sentence) -> str:
    """The sentence with the blank line that ends it.

    Empty nodes are left out: they belong to the enhanced graph, which is not kept.
    """
    lines = write_comments(
        sent_id=sentence.sent_id, parallel_id=sentence.parallel_id, text=sentence.text
    )
    tokens = {token.first: token for token in sentence.tokens}
    for word in sentence.words:
        if token := tokens.get(word.position):
            span = f"{token.first + 1}-{token.last + 1}"
            misc = None if token.space_after else "SpaceAfter=No"
            lines.append(_row(span, token.form, *[None] * 7, misc))
        features = sorted(word.features.items(), key=lambda item: item[0].lower())
        lines.append(
            _row(
                str(word.position + 1),
                word.form,
                word.lemma,
                word.word_class,
                word.tag,
                "|".join(f"{name}={value}" for name, value in features),
                "0" if word.head is None else str(word.head + 1),
                word.relation,
                None,
                "|".join(f"{name}={value}" if value else name for name, value in word.misc.items()),
            )
        )
    return "\n".join(lines) + "\n\n"


def _row(*cells: str | None) -> str:
    return "\t".join(cell.translate(_BREAKS) if cell else "_" for cell in cells)
