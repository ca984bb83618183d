"""Reading `treegraft.toml` into the settings' classes, with one clear message for a mistake."""

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from difflib import get_close_matches
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Final, get_args, get_origin, get_type_hints

from treegraft.errors import InputError
from treegraft.formats.text import read_bytes, read_text
from treegraft.project.paths import located
from treegraft.project.settings import FORMAT, Settings

_Key = tuple[str, ...]

_KINDS: Final = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    Path: "a path in quotes",
}
_POSITION: Final = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")
_ENCODING: Final = re.compile(rb"""^\s*encoding\s*=\s*["']([\w.-]+)["']""", re.MULTILINE)
_BACKSLASHES: Final = ". Write a path with / or between single quotes"
_SHOWN_AT_MOST: Final = 60


def read_settings(path: Path) -> Settings:
    """The file may itself be in the code page that it names."""
    named = _ENCODING.search(read_bytes(path))
    return parse_settings(read_text(path, named[1].decode() if named else None), path)


def parse_settings(text: str, path: Path) -> Settings:
    """Paths in the result are joined to the file's folder."""
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        position = _POSITION.search(str(error))
        line = int(position[1]) if position and position[1] else text.rstrip().count("\n") + 1
        problem = _POSITION.sub("", str(error))
        hint = _syntax_hint(text.split("\n")[line - 1])
        raise InputError(f"this is not valid TOML: {problem}{hint}", path, line) from None
    reader = _Reader(path, text)
    version = table.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = f"this project has format {version}, and this Treegraft reads up to {FORMAT}"
        raise reader.refusal(f"{message}: upgrade Treegraft", ("format",))
    settings: Settings = reader.value(Settings, table, ())
    try:
        "a".encode(settings.encoding or "utf-8")
    except LookupError, ValueError:
        message = f"`encoding` is {settings.encoding!r}, which is no known one. Try cp1252 or cp949"
        raise reader.refusal(message, ("encoding",)) from None
    return settings


def _syntax_hint(line: str) -> str:
    if "\\" in line:
        return _BACKSLASHES
    if "\u00a0" in line:
        return ". This line holds a non-breaking space: type a plain one"
    if re.search("[“”„‘’]", line):
        return '. Write plain quotes (") in place of curly ones'
    if re.search(r"=\s*[0-9]+,[0-9]+\s*$", line):
        return ". Write a decimal point, and no comma in a number"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        return ". Write true and false in lower case"
    return ". Text goes between quotes" if re.search(r"=[\s\[]*[\w./~]*[^\W\d]", line) else ""


class _Reader:
    def __init__(self, path: Path, text: str):
        self.path = path
        self.lines = text.split("\n")

    def refusal(self, message: str, key: _Key) -> InputError:
        return InputError(message, self.path, self._line(key))

    def _line(self, key: _Key) -> int:
        """The line that sets the key, else the nearest table around it. tomllib keeps none."""
        table: _Key = ()
        best = 0, 1
        for number, line in enumerate(self.lines, 1):
            if header := re.match(r"\s*\[+([^\]=]+)\]", line):
                named = table = _parts(header[1])
            elif setting := re.match(r"\s*([^#=]+)=", line):
                named = (*table, *_parts(setting[1]))
            else:
                continue
            shared = min(len(named), len(key))
            if named[:shared] == key[:shared] and shared > best[0]:
                best = shared, number
        return best[1]

    def value(self, kind: Any, given: Any, key: _Key) -> Any:
        if isinstance(kind, UnionType):
            kind = next(option for option in get_args(kind) if option is not NoneType)
        origin, parts = get_origin(kind), get_args(kind)
        if isinstance(kind, type) and is_dataclass(kind):
            return self._table(kind, given, key)
        if origin in (dict, Mapping):
            self._expect(isinstance(given, dict), "a table", given, key)
            return {name: self.value(parts[1], item, (*key, name)) for name, item in given.items()}
        if origin in (tuple, frozenset):
            if origin is frozenset or parts[-1] is Ellipsis:
                given = given if isinstance(given, list) else [given]
                parts = parts[:1] * len(given)
            fits = isinstance(given, list) and len(given) == len(parts)
            self._expect(fits, f"a list of {len(parts)}", given, key)
            return origin(self.value(*each, key) for each in zip(parts, given, strict=True))
        if issubclass(kind, Enum):
            names = [option.value for option in kind]
            wanted = "one of " + ", ".join(f'"{name}"' for name in names)
            self._expect(given in names, wanted, given, key, _meant(str(given), names))
            return kind(given)
        written: tuple[type, ...] = {Path: (str,), float: (int, float)}.get(kind, (kind,))
        self._expect(type(given) in written and given != "", _KINDS[kind], given, key)
        if kind is float:
            self._expect(abs(given) < 1e300, _KINDS[kind], given, key)
        if kind is not Path:
            return kind(given)
        # In "corpus\train.conllu" TOML sees a tab.
        self._expect(min(given) >= " ", "a path", given, key, _BACKSLASHES)
        return located(given, self.path.parent)

    def _table(self, kind: type, given: Any, key: _Key) -> Any:
        self._expect(isinstance(given, dict), "a table", given, key)
        kinds = get_type_hints(kind)
        for name in given:
            if name not in kinds:
                raise self.refusal(_unknown(name, key, list(kinds)), (*key, name))
        values = {}
        for field in fields(kind):
            place = *key, field.name
            needed = field.default is MISSING and field.default_factory is MISSING
            if given.get(field.name, []) == [] and needed:
                raise self.refusal(f"the setting `{'.'.join(place)}` is missing", key)
            if field.name in given:
                value = values[field.name] = self.value(kinds[field.name], given[field.name], place)
                least, most = field.metadata.get("least"), field.metadata.get("most")
                self._expect(least is None or value >= least, f"at least {least}", value, place)
                self._expect(most is None or value <= most, f"at most {most}", value, place)
        try:
            return kind(**values)
        except InputError as error:
            raise self.refusal(error.message, key) from None

    def _expect(self, holds: bool, wanted: str, given: Any, key: _Key, hint: str = "") -> None:
        if not holds:
            found = _as_written(given)
            raise self.refusal(f"`{'.'.join(key)}` must be {wanted}, not {found}{hint}", key)


def _as_written(given: Any) -> str:
    if isinstance(given, dict):
        return "a table"
    text = json.dumps(given, ensure_ascii=False, default=str)
    return text if len(text) <= _SHOWN_AT_MOST else text[:_SHOWN_AT_MOST] + "…"


def _parts(dotted: str) -> _Key:
    return tuple(part.strip(" \t\"'") for part in dotted.split("."))


def _meant(word: str, words: list[str]) -> str:
    close = get_close_matches(word.lower().replace("-", "_"), words, 1)
    return f". Did you mean `{close[0]}`?" if close else ""


def _unknown(name: str, table: _Key, known: list[str]) -> str:
    homes = [home for home, other in _every_key(Settings, ()) if other == name]
    if homes:
        tables = " or ".join(f"[{'.'.join(home)}]" for home in homes)
        hint = (
            ". It goes at the top, before any table"
            if () in homes
            else f". It belongs under {tables}"
        )
    else:
        hint = _meant(name, known) or f". The settings here are {', '.join(known)}"
    return f"there is no setting `{'.'.join((*table, name))}`{hint}"


def _every_key(kind: Any, table: _Key) -> list[tuple[_Key, str]]:
    found = []
    for name, inner in get_type_hints(kind).items():
        found.append((table, name))
        for option in (inner, *get_args(inner)):
            if is_dataclass(option):
                found += _every_key(option, (*table, name))
    return found
