"""Learning UDPipe models from treebanks, each in a process of its own."""

import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Thread
from typing import IO, Final
from unicodedata import category

from treegraft.digests import digest
from treegraft.errors import InputError
from treegraft.events import Progress, Watch
from treegraft.formats.conllu import write_conllu
from treegraft.formats.text import write_bytes
from treegraft.parsing import udpipe_process
from treegraft.parsing.parser import under_one_root
from treegraft.parsing.udpipe import (
    library,
    split_at_spaces,
    with_endings_in_lemma,
    with_straight_apostrophes,
)
from treegraft.parsing.unseen_forms import dictionary_of_unseen
from treegraft.sentences import Sentence

PASSES: Final = 10
# UDPipe's defaults suit treebanks of a million words, and would train for hours.
_TOKENIZER: Final = "epochs={passes};dimension=24"
_DICTIONARY: Final = "dictionary.tsv"
_TAGGER: Final = (
    "iterations={passes};templates=lemmatizer;use_xpostag=0;provide_xpostag=0;"
    f"dictionary_file={_DICTIONARY};guesser_enrich_dictionary=6"
)
_PARSER: Final = (
    "iterations={passes};hidden_layer=100;structured_interval=0;"
    "embedding_form=30;embedding_lemma=30"
)
_NO_TOKENIZER: Final = "none"
_PASS_ENDED: Final = re.compile(r"(Epoch|Iteration) [0-9]+")
_WAIT_SECONDS: Final = 0.2


@dataclass(frozen=True, slots=True)
class ParserTreebank:
    """A treebank as UDPipe takes it, and the options of its tokeniser, tagger and parser."""

    conllu: str
    options: tuple[str, str, str]
    passes: int
    origin: Path | None
    dictionary: str
    """Further analyses for the tagger."""

    @classmethod
    def of(
        cls, sentences: Sequence[Sentence], passes: int = PASSES, text: Iterable[str] = ()
    ) -> ParserTreebank:
        """`text` has the lines that the model is to parse first."""
        taught = [_as_taught(sentence) for sentence in sentences]
        if all(word.space_after for sentence in taught for word in sentence.words[:-1]):
            for sentence in taught:
                _close_up_punctuation(sentence)
        tokenizer = _TOKENIZER if any(map(_needs_tokeniser, taught)) else _NO_TOKENIZER
        first, second, third = (
            text.format(passes=passes) for text in (tokenizer, _TAGGER, _PARSER)
        )
        words = [word for sentence in taught for word in sentence.words]
        forms = {word.form for line in text if line for word in split_at_spaces(line)}
        if tokenizer == _NO_TOKENIZER:
            forms = set(map(with_straight_apostrophes, forms))
            for word in words:
                word.form = with_straight_apostrophes(word.form)
        dictionary = dictionary_of_unseen(words, forms) if forms else ""
        conllu = "".join(map(write_conllu, taught))
        return cls(conllu, (first, second, third), passes, sentences[0].path, dictionary)

    @property
    def digest(self) -> str:
        """The dictionary is no part of it, or each new line of text would cost a new model."""
        return digest(self.conllu, *self.options)

    @property
    def steps(self) -> int:
        """The passes of all its parts, and the writing of the model."""
        return self.passes * sum(option != _NO_TOKENIZER for option in self.options) + 1


@dataclass(slots=True)
class Training:
    """A model to be learned, where it goes, and what its progress is called."""

    data: ParserTreebank
    path: Path
    stage: str


def train(trainings: Sequence[Training], watch: Watch = None) -> None:
    """Learn all the models at once. Each is written as soon as it is ready."""
    library()
    reports: SimpleQueue[tuple[int, str | None]] = SimpleQueue()
    with ExitStack() as stack:
        running = {
            number: _Run(training, number, reports, stack)
            for number, training in enumerate(trainings)
        }
        while running:
            if watch:
                for run in running.values():
                    watch(Progress(run.training.stage, run.done, run.training.data.steps))
            try:
                number, line = reports.get(timeout=_WAIT_SECONDS)
            except Empty:
                continue
            if line is not None:
                running[number].hear(line)
            else:
                running.pop(number).finish(watch)


class _Run:
    """One training process. It is stopped when `stack` closes."""

    def __init__(
        self,
        training: Training,
        number: int,
        reports: SimpleQueue[tuple[int, str | None]],
        stack: ExitStack,
    ):
        self.training = training
        self.done = 0
        self._last_line = ""
        self._model = stack.enter_context(TemporaryFile())  # noqa: SIM115
        folder = Path(stack.enter_context(TemporaryDirectory()))
        (folder / _DICTIONARY).write_bytes(training.data.dictionary.encode())
        with TemporaryFile() as treebank:
            treebank.write(training.data.conllu.encode())
            treebank.seek(0)
            # -P keeps the script's folder off the import path.
            command = [sys.executable, "-P", udpipe_process.__file__, *training.data.options]
            self._process = stack.enter_context(
                subprocess.Popen(
                    command, cwd=folder, stdin=treebank, stdout=self._model, stderr=subprocess.PIPE
                )
            )

        def listen(stream: IO[bytes]) -> None:
            for line in stream:
                reports.put((number, line.decode(errors="replace").strip()))
            reports.put((number, None))

        listener = Thread(target=listen, args=[self._process.stderr], daemon=True)
        listener.start()
        stack.callback(listener.join)
        stack.callback(self._process.kill)

    def hear(self, line: str) -> None:
        self._last_line = line or self._last_line
        self.done = min(self.done + bool(_PASS_ENDED.match(line)), self.training.data.steps - 1)

    def finish(self, watch: Watch) -> None:
        data = self.training.data
        if code := self._process.wait():
            reason = self._last_line if code == 1 else f"UDPipe was stopped (exit code {code})"
            raise InputError(
                f"no parser could be learned from this treebank: {reason}", data.origin
            )
        self._model.seek(0)
        write_bytes(self.training.path, self._model.read())
        if watch:
            watch(Progress(self.training.stage, data.steps, data.steps))


def _as_taught(sentence: Sentence) -> Sentence:
    """UDPipe insists on one root, called `root`."""
    words = [with_endings_in_lemma(word) for word in sentence.words]
    for word in words:
        if word.relation == "root":
            word.relation = "dep"
    under_one_root(words)
    return replace(sentence, words=words)


def _close_up_punctuation(sentence: Sentence) -> None:
    """A treebank without `SpaceAfter` would teach that a comma always has a space before it."""
    for before, word in zip(sentence.words, sentence.words[1:], strict=False):
        if word.form in tuple(".,;:?!") or category(word.form[0]) in ("Pe", "Pf"):
            before.misc = before.misc | {"SpaceAfter": "No"}


def _needs_tokeniser(sentence: Sentence) -> bool:
    return bool(sentence.tokens) or sentence.spelled().split(" ") != [
        word.form for word in sentence.words
    ]
