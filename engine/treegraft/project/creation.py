"""Starting a project, and bringing one that began as plain text up to date."""

import os.path
import shlex
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final

import tomlkit

from treegraft.errors import InputError
from treegraft.events import Notice, Watch
from treegraft.formats.parallel_text import language_key
from treegraft.formats.text import edit_text, read_text, write_text
from treegraft.formats.treebank import treebank_files
from treegraft.methods.choice import MethodName
from treegraft.parsing.training import Training, train
from treegraft.project.parsers import NO_PARSER, GivenParser
from treegraft.project.paths import spelled
from treegraft.project.settings import FORMAT, Settings
from treegraft.project.settings_file import parse_settings, read_settings
from treegraft.project.tree_files import check_is_ours, write_trees
from treegraft.project.unparsed import CorpusSide, put_in_step, read_sides
from treegraft.workers import Workers
from treegraft_grammar.printer import language_heading

type Sides = tuple[Sequence[Path], Sequence[Path]]

_SIDES: Final = ("source", "target")
_TREES: Final = "trees"
_PREFIXES: Final = {"corpus": "", "test": "test-"}
"""By the table of the settings: how its files of trees and its sentences' ids begin."""
_RULES: Final = """\
# Your own rules, pins and bans. They come before the induced rules, and
# `treegraft induce` never changes this file. A rule looks like this:
#
# {source}
# $X [class=NOUN] ( nummod $N )
# {target}
# $X [Number=Plur]
"""


def starter_rules(languages: tuple[str, str]) -> str:
    source, target = map(language_heading, languages)
    return _RULES.format(source=source, target=target)


@dataclass(frozen=True, slots=True)
class Request:
    """The arguments of `init`. Where one file holds both sides, the target has no files."""

    folder: Path
    corpus: Sides
    test: Sides | None
    parsers: tuple[str, str] | None
    method: MethodName | str
    dictionary: Path | None
    links: Path | None
    languages: tuple[str, str] | None
    encoding: str | None

    def command(self, parsers: Sequence[str]) -> str:
        """As it would be typed, with these parsers."""
        options: dict[str, Sequence[object]] = {
            "--parsers": parsers,
            "--test": [path for side in self.test or () for path in side],
            "--languages": self.languages or (),
            "--method": [self.method] if self.method != MethodName.LAVOIE else (),
            "--dictionary": [self.dictionary] if self.dictionary else (),
            "--links": [self.links] if self.links else (),
            "--encoding": [self.encoding] if self.encoding else (),
            "--project": [self.folder] if self.folder.resolve() != Path.cwd().resolve() else (),
        }
        words = ["treegraft", "init", *(str(path) for side in self.corpus for path in side)]
        for option, values in options.items():
            words += [option, *map(str, values)] if values else []
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


class Creation:
    """One run of `init`. Making it reads and checks what is given, and writes nothing."""

    def __init__(self, request: Request, settings_path: Path, watch: Watch):
        self._request = request
        self._path = settings_path
        self._folder = settings_path.parent
        self._watch = watch
        if request.method not in list(MethodName):
            methods = ", ".join(MethodName)
            raise InputError(f"the method must be one of {methods}, not {request.method!r}")
        earlier = self._earlier_settings()
        self._is_new = earlier is None
        self._encoding = request.encoding or (earlier.encoding if earlier else None)
        self._languages = request.languages
        if earlier and earlier.languages != Settings(earlier.corpus).languages:
            self._languages = self._languages or earlier.languages
        names = request.parsers or (NO_PARSER, NO_PARSER)
        self._tables: dict[str, tuple[CorpusSide, CorpusSide]] = {}
        for table, files in ("corpus", request.corpus), ("test", request.test):
            if files:
                has_parser = names[0] != NO_PARSER, names[1] != NO_PARSER
                sides = read_sides(*files, has_parser, self._languages, self._encoding, self._warn)
                self._tables[table] = sides
                self._languages = self._languages or _named_languages(sides)
        if earlier and not any(self._unparsed()):
            raise self._exists()
        self._check_parsers(names)
        has_links = bool(request.links or (earlier and earlier.corpus.links))
        for table, sides in self._tables.items():
            keeps_places = has_links and table == "corpus"
            put_in_step(sides, _PREFIXES[table], keeps_places, self._encoding, self._warn)
        for table, at, _ in self._unparsed():
            inputs = [*self._given_files(), *(Path(name) for name in names if Path(name).exists())]
            check_is_ours(self._trees_path(table, at), inputs, self._encoding)
        self._parsers = [self._parser(at, name) for at, name in enumerate(names)]
        self._settings = self._new_settings()

    def _warn(self, message: str) -> None:
        if self._watch:
            self._watch(Notice(message))

    def _exists(self) -> InputError:
        return InputError("there is a project here already: edit this file instead", self._path)

    def _earlier_settings(self) -> Settings | None:
        """Only a project whose trees `init` wrote can be brought up to date."""
        if not self._path.exists():
            return None
        try:
            settings = read_settings(self._path)
        except InputError:
            if (self._folder / _TREES).exists():
                raise
            raise self._exists() from None
        tables = [table for table in (settings.corpus, settings.test) if table]
        named = {path for table in tables for path in (*table.source, *table.target)}
        if named.isdisjoint(self._trees_path(table, at) for table in _PREFIXES for at in (0, 1)):
            raise self._exists()
        return settings

    def _trees_path(self, table: str, at: int) -> Path:
        return self._folder / _TREES / f"{_PREFIXES[table]}{_SIDES[at]}.conllu"

    def _given_files(self) -> list[Path]:
        return treebank_files(
            [path for sides in self._tables.values() for side in sides for path in side.files]
        )

    def _unparsed(self) -> Iterator[tuple[str, int, CorpusSide]]:
        for table, sides in self._tables.items():
            yield from ((table, at, s) for at, s in enumerate(sides) if s.entries is not None)

    def _check_parsers(self, names: tuple[str, str]) -> None:
        lacking = {at: side for _, at, side in [*self._unparsed()][::-1] if names[at] == NO_PARSER}
        if not lacking:
            return
        suggested, side = list(names), lacking[min(lacking)]
        for at in lacking:
            corpus = self._tables["corpus"][at]
            language = language_key((self._languages or ("", ""))[at] or corpus.language or "")
            if corpus.entries is None:
                suggested[at] = str(corpus.files[0])
            elif language == "en":
                suggested[at] = "spacy:en_core_web_sm"
            else:
                suggested[at] = f"{(language or _SIDES[at]).upper()}-TREEBANK.conllu"
        what = "this is plain text" if side.is_text else "the words here have no heads"
        raise InputError(
            f"{what}, so it must be parsed first. Name a parser for each side: "
            f"`{self._request.command(suggested)}`. A parser is a CoNLL-U treebank of the language "
            "to learn one from, a UDPipe 1 model, spacy:NAME, or - for a side that is parsed",
            side.files[0],
        )

    def _parser(self, at: int, name: str) -> GivenParser | None:
        """A source parser serves typed sentences even if the corpus needs none."""
        if name == NO_PARSER:
            return None
        if at == 1 and all(each != at for _, each, _ in self._unparsed()):
            self._warn(f"the target is parsed already, so {name} is not used")
            return None
        entries = self._tables["corpus"][at].entries or ()
        text = [entry.segment.text for entry in entries if entry.segment]
        return GivenParser.named(name, text, self._folder, self._encoding, self._warn)

    # The project file

    def _new_settings(self) -> dict[str, Any]:
        """Paths come as the caller sees them, and are written as the project's folder does."""
        request, (source, target) = self._request, self._parsers
        settings: dict[str, Any] = {"format": FORMAT, "method": str(request.method)}
        settings["languages"] = list(self._languages or _languages(self._tables["corpus"]))
        if request.encoding:
            settings["encoding"] = request.encoding
        for table, sides in self._tables.items():
            settings[table] = {_SIDES[at]: self._files(table, at, s) for at, s in enumerate(sides)}
        named = {"dictionary": request.dictionary, "links": request.links}
        if target and self._teaches_realiser(target):
            named["target_only"] = target.treebank
        settings["corpus"] |= {key: _seen_from(self._folder, p) for key, p in named.items() if p}
        if source and source.model and source.data:
            settings["parse"] = {"model": spelled(source.model.relative_to(self._folder))}
        elif source and source.model:
            settings["parse"] = {"model": _seen_from(self._folder, source.model)}
        elif source:
            settings["parse"] = {"spacy": source.spacy}
        return settings

    def _teaches_realiser(self, parser: GivenParser) -> bool:
        """Its treebank does, unless that holds the very sentences on which rules are scored."""
        targets = [target.entries for _, target in self._tables.values()]
        if not parser.treebank or targets[0] is None:
            return False
        return all(
            2 * sum(entry.text in parser.texts for entry in entries) <= len(entries)
            for entries in filter(None, targets)
        )

    def _files(self, table: str, at: int, side: CorpusSide) -> str | list[str]:
        if side.entries is not None:
            return spelled(self._trees_path(table, at).relative_to(self._folder))
        written = [_seen_from(self._folder, path) for path in side.files]
        return written[0] if len(written) == 1 else written

    def settings(self) -> Settings:
        """Those that `write_settings` will leave."""
        earlier = "" if self._is_new else read_text(self._path, self._encoding)
        return parse_settings(self._merged(earlier)[0], self._path)

    def _merged(self, earlier: str) -> tuple[str, list[str]]:
        """The text, and what changed. What this run says nothing of stays as it is."""
        if not earlier:
            document = tomlkit.document()
            document.add(tomlkit.comment("A Treegraft project. Paths are relative to this file."))
            document.update(self._settings)
            return tomlkit.dumps(document), []
        document, changed = tomlkit.parse(earlier), []
        unsaid = {"format"} | ({"method"} if self._request.method == MethodName.LAVOIE else set())
        unsaid |= set() if self._request.languages else {"languages"}

        def put(table: Any, key: str, value: Any) -> None:
            old = table.get(key)
            if old != value and not (isinstance(old, list) and value in old):
                changed.extend([f"`{key}` was {old} and is now {value}"] if old else [])
                table[key] = value

        for key, value in self._settings.items():
            if isinstance(value, dict) and key in document:
                table: Any = document[key]
                for rival in {"model", "spacy"} - value.keys() if key == "parse" else ():
                    table.pop(rival, None)
                for name in value:
                    put(table, name, value[name])
            elif key not in unsaid:
                put(document, key, value)
        return tomlkit.dumps(document), changed

    def write_settings(self) -> None:
        if self._is_new:
            write_text(self._path, self._merged("")[0])
            return

        def updated(earlier: str) -> str:
            text, changed = self._merged(earlier)
            for change in changed:
                self._warn(f"{self._path}: {change}")
            return text

        edit_text(self._path, updated, self._encoding)

    # The slow part

    def make_folder(self) -> None:
        _make(self._folder)

    def parse(self, workers: Workers) -> None:
        """Learn the parsers that are not there yet, and give each new sentence its tree."""
        trainings = {
            parser.model: Training(parser.data, parser.model, f"learning the {name} parser")
            for name, parser in zip(_SIDES, self._parsers, strict=True)
            if parser and parser.data and parser.model and not parser.model.exists()
        }
        if trainings:
            _make(next(iter(trainings)).parent)
            train(list(trainings.values()), self._watch)
        for table, at, side in self._unparsed():
            path, parser = self._trees_path(table, at), self._parsers[at]
            assert parser
            assert side.entries is not None
            _make(path.parent)
            stage = f"parsing the {_PREFIXES[table].replace('-', ' ')}{_SIDES[at]}"
            write_trees(
                path, side.entries, parser.loaded, stage, self._encoding, self._watch, workers
            )


def _named_languages(sides: tuple[CorpusSide, CorpusSide]) -> tuple[str, str] | None:
    """Those of a file that holds both sides. A test set of that kind is then read alike."""
    ours, theirs = (side.language for side in sides)
    return (ours, theirs) if ours and theirs and ours != theirs else None


def _languages(sides: tuple[CorpusSide, CorpusSide]) -> tuple[str, str]:
    ours, theirs = (side.language for side in sides)
    return ("SOURCE", "TARGET") if ours == theirs else (ours or "SOURCE", theirs or "TARGET")


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {str(error.strerror).lower()}", folder) from None


def _seen_from(folder: Path, path: Path) -> str:
    """An absolute path to a file elsewhere stays absolute, as it was meant."""
    if not path.exists():
        raise InputError("no such file", path)
    place, home = path.parent.resolve() / path.name, folder.resolve()
    if place.anchor != home.anchor or (path.is_absolute() and not place.is_relative_to(home)):
        return spelled(place)
    if not path.is_absolute() and home == Path.cwd().resolve():
        return spelled(path)
    return spelled(Path(os.path.relpath(place, home)))
