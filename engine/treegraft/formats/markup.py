"""XML, read one record at a time and with line numbers.

Each record (a sentence, a link) goes to expat alone. A malformed one then costs one error, and no
document type is ever parsed, so no entity can be defined, expanded or fetched.
"""

import re
import unicodedata
import zlib
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Final
from xml.parsers import expat

from treegraft.errors import InputError
from treegraft.formats.errors import SentenceError
from treegraft.formats.text import STANDARD_INPUT, read_text

_UNPARSED: Final = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"
_FIRST_TAG: Final = re.compile(rf"{_UNPARSED}|<([A-Za-z_][\w.:-]*)(?=[\s/>])", re.DOTALL)
_REST_OF_TAG: Final = r"""(?:"[^"<]*"|'[^'<]*'|[^"'<>/])*+"""
_BEGINS_AS_XML: Final = re.compile(
    r"""\s*<(\?xml|!--|!DOCTYPE|[A-Za-z_][\w.-]*(\s*/?>|\s+[\w:.-]+\s*=\s*["']))"""
)
_DECLARATION: Final = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)["']""")
_SENT_IDS: Final = (
    re.compile(r"""\ssentid\s*=\s*["']([^"'<>]+)["']"""),
    re.compile(r"""\A[^>]*?\sid\s*=\s*["']([^"'<>]+)["']"""),
)
_OPENERS: Final = {b"\x1f\x8b": "gzip", b"\xfd7": "lzma", b"BZ": "bz2"}


@dataclass(slots=True, eq=False)
class Element:
    """An XML element, with the line of the file on which it starts."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    text: str = ""
    content: list[str | Element] = field(default_factory=list)
    """Its text and its children as they follow each other, white space included."""

    def named(self, *tags: str) -> list[Element]:
        """Its children with one of these names."""
        return [child for child in self.children if child.tag in tags]

    def running_text(self, without: Container[str] = ()) -> str:
        """The text in it and in the elements below it, but for those named."""
        pieces, pending = [], self.content[::-1]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                pieces.append(piece)
            elif piece.tag not in without:
                pending += reversed(piece.content)
        return _composed(" ".join("".join(pieces).split()))

    def descendants(self, tag: str) -> Iterator[Element]:
        """In the order of the file."""
        pending = self.children[::-1]
        while pending:
            element = pending.pop()
            if element.tag == tag:
                yield element
            pending += reversed(element.children)

    def require(self, name: str, path: Path) -> str:
        if not (value := self.attributes.get(name)):
            raise InputError(f"this <{self.tag}> has no {name}", path, self.line)
        return value


def read_declared(path: Path, encoding: str | None = None) -> str:
    """As `read_text`, but the code page that an XML file declares comes before the setting."""
    return read_text(path, _declared_code_page(path) or encoding)


def is_xml(text: str) -> bool:
    return bool(_BEGINS_AS_XML.match(text))


def holds(text: str, tag: str) -> bool:
    return any(not match["close"] for match in _tags(text, tag))


def root_tag(text: str) -> str | None:
    return next((match[1] for match in _FIRST_TAG.finditer(text) if match[1]), None)


def well_formed_records(text: str, tag: str, path: Path) -> Iterator[Element]:
    """As `records`, but a malformed one raises."""
    for record in records(text, tag, path):
        if isinstance(record, InputError):
            raise record
        yield record


def records(text: str, tag: str, path: Path) -> Iterator[Element | InputError]:
    """Every element of this name, with an error in each malformed one's place.

    Several documents may follow each other. A file that was cut short between records raises.
    """
    root = next((match for match in _FIRST_TAG.finditer(text) if match[1]), None)
    if root is None:
        return
    if (entity := text.find("<!ENTITY", 0, root.start())) >= 0:
        raise InputError(
            "entity declarations are not read: write out what they stand for",
            path,
            text.count("\n", 0, entity) + 1,
        )
    line, counted = 1, 0
    start: int | None = None
    for match in _tags(text, tag):
        if start is not None:
            end = match.end() if match["close"] else match.start()
            yield _parsed(text[start:end], tag, path, line)
        line += text.count("\n", counted, match.start())
        counted = match.start()
        if match["close"] and start is None:
            yield InputError(f"this </{tag}> closes no <{tag}>", path, line)
        elif match["empty"]:
            yield _parsed(match[0], tag, path, line)
        start = None if match["close"] or match["empty"] else match.start()
    if start is not None:
        yield _parsed(text[start:], tag, path, line)
    elif root[1] != tag and not any(
        m["close"] or m["empty"] for m in _tags(text, root[1], counted)
    ):
        raise InputError(
            f"the file is cut short: <{root[1]}> is never closed",
            path,
            text.rstrip().count("\n") + 1,
        )


def _tags(text: str, tag: str, start: int = 0) -> Iterator[re.Match[str]]:
    name = re.escape(tag)
    pattern = re.compile(
        rf"{_UNPARSED}|<(?P<tag>(?P<close>/{name}\s*>)|"
        rf"{name}(?=[\s/>])(?P<empty>{_REST_OF_TAG}/>)?)",
        re.DOTALL,
    )
    return (match for match in pattern.finditer(text, start) if match["tag"])


def _parsed(record: str, tag: str, path: Path, line: int) -> Element | InputError:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    open_elements = [Element("", {}, line)]
    # The file is in NFC already, but not what its character references spell.
    has_references = "&#" in record

    def start(name: str, attributes: dict[str, str]) -> None:
        for key, value in attributes.items():
            attributes[key] = (_composed(value) if has_references else value).strip(" ")
        element = Element(name, attributes, line + parser.CurrentLineNumber - 1)
        open_elements[-1].children.append(element)
        open_elements[-1].content.append(element)
        open_elements.append(element)

    def characters(data: str) -> None:
        open_elements[-1].content.append(data)
        if not data.isspace():
            open_elements[-1].text += _composed(data)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = characters
    try:
        parser.Parse(record, True)
    except expat.ExpatError as error:
        # With its id, pairing can tell which sentence is lost.
        named = next((match[1] for id_ in _SENT_IDS if (match := id_.search(record))), None)
        return SentenceError.of(_malformed(error, tag, path, line), named)
    return open_elements[0].children[0]


def _malformed(error: expat.ExpatError, tag: str, path: Path, line: int) -> InputError:
    reason = expat.ErrorString(error.code)
    if reason == expat.errors.XML_ERROR_NO_ELEMENTS:
        return InputError(f"this <{tag}> is never closed", path, line)
    if reason == expat.errors.XML_ERROR_INVALID_TOKEN:
        reason = 'a character is out of place. In a value, write &amp; &lt; &quot; for & < "'
    return InputError(f"this is not well-formed XML: {reason}", path, line + error.lineno - 1)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _declared_code_page(path: Path) -> str | None:
    """A pipe can be read only once, and a file that fails here is left to `read_text`."""
    try:
        if path == STANDARD_INPUT or not path.is_file():
            return None
        with path.open("rb") as file:
            head = file.read(200)
        if name := _OPENERS.get(head[:2]):
            module = import_module(name)
            try:
                with module.open(path) as file:
                    head = file.read(200)
            except getattr(module, "LZMAError", zlib.error):
                return None
    except OSError, EOFError:
        return None
    declared = _DECLARATION.match(head)
    if declared is None or declared[1].lower().startswith((b"utf", b"us-ascii", b"ascii")):
        return None
    return declared[1].decode()
