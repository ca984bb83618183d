"""The parsers that `init` is given, and the one that a project reads typed sentences with."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Final

from treegraft.errors import InputError
from treegraft.formats.conllu import parse_conllu
from treegraft.formats.markup import read_declared
from treegraft.formats.treebank import is_conll, treebank_files
from treegraft.parsing.parser import Parser
from treegraft.parsing.spacy_pipeline import PREFIX, SpacyParser
from treegraft.parsing.training import ParserTreebank
from treegraft.parsing.udpipe import UDPipeParser, is_model, library
from treegraft.project.settings import ParseSettings
from treegraft.sentences import Sentence

PARSER_FILE: Final = "parser.udpipe"
NO_PARSER: Final = "-"
_LEARNED_FOLDER: Final = "parsers"
_KINDS: Final = (
    "A parser is a UDPipe 1 model, a CoNLL-U treebank to learn one from, spacy:NAME, or - for a "
    "side that is parsed already"
)
_FEWEST_SENTENCES: Final = 200


def source_parser(settings: ParseSettings, folder: Path) -> Parser:
    if settings.spacy:
        return SpacyParser(settings.spacy)
    model = settings.model or folder / PARSER_FILE
    if not model.is_file():
        raise InputError(
            "the input is read as plain text, which needs a parser, and this model is not "
            "there. Give a treebank, run `treegraft train-parser`, or name a UDPipe 1 model "
            "as `model` under [parse]",
            model,
        )
    return UDPipeParser(model)


@dataclass
class GivenParser:
    """A spaCy pipeline or a UDPipe model, which may have to be learned from a treebank first."""

    spacy: str | None = None
    model: Path | None = None
    treebank: Path | None = None
    data: ParserTreebank | None = None
    texts: frozenset[str] = frozenset()
    """The treebank's sentences."""

    @classmethod
    def named(
        cls,
        name: str,
        text: Iterable[str],
        folder: Path,
        encoding: str | None,
        warn: Callable[[str], None],
    ) -> GivenParser:
        """Whatever is wrong with it is found now, before minutes go into the other side's."""
        path = Path(name)
        if name.startswith(PREFIX):
            given = cls(spacy=name.removeprefix(PREFIX))
        elif not path.exists():
            meant = f"Did you mean {PREFIX}{name}?" if "_core_" in name else _KINDS
            raise InputError(f"no such file. {meant}", path)
        elif is_model(path):
            given = cls(model=path)
        else:
            library()
            sentences = _sentences(path, encoding, warn)
            data = ParserTreebank.of(sentences, text=text)
            # The name says what it was learned from, so a second run finds it.
            model = folder / _LEARNED_FOLDER / f"{data.digest[:12]}.udpipe"
            texts = frozenset(sentence.spelled() for sentence in sentences)
            return cls(model=model, treebank=path, data=data, texts=texts)
        _ = given.loaded
        return given

    @cached_property
    def loaded(self) -> Parser:
        return source_parser(ParseSettings(self.model, self.spacy), Path())


def _sentences(treebank: Path, encoding: str | None, warn: Callable[[str], None]) -> list[Sentence]:
    found: list[Sentence | InputError] = []
    for path in treebank_files([treebank]):
        text = read_declared(path, encoding)
        if not is_conll(text, path):
            raise InputError(f"this is not CoNLL-U. {_KINDS}", path)
        found += parse_conllu(text, path)
    errors = [each for each in found if isinstance(each, InputError)]
    sentences = [each for each in found if isinstance(each, Sentence)]
    if all(word.head is None for sentence in sentences for word in sentence.words):
        raise InputError("this holds no parsed sentence, so it can teach no parser", treebank)
    if errors:
        others = f", and {len(errors) - 1:,} more bad ones" if errors[1:] else ""
        warn(f"{errors[0]} (the parser learns without this sentence{others})")
    if len(sentences) < _FEWEST_SENTENCES:
        warn(
            f"{treebank}: a parser that learns from only {len(sentences)} sentences will make "
            "many mistakes: check its trees"
        )
    return sentences
