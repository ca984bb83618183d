"""What a project learns from: its pairs, dictionary and links, and the realiser that they give."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Final

from treegraft.align.aligners import LinkCosts
from treegraft.align.given import GivenLinks
from treegraft.corpus import AlignedCorpus
from treegraft.digests import contents, digest
from treegraft.errors import InputError
from treegraft.events import Notice, Progress, Watch
from treegraft.formats.dictionary import DictionaryEntry, read_lexicon, usual_entries
from treegraft.formats.dictionary.lexicon import LexiconFile
from treegraft.formats.forms import FormRow, read_forms
from treegraft.formats.pairing import Pairing
from treegraft.formats.treebank import treebank_files
from treegraft.induce.selection import too_wide
from treegraft.methods.method import Method, lexemes_of
from treegraft.methods.tree_kinds import learn_realiser, realiser_from_json
from treegraft.project.cache import Cache, as_json
from treegraft.project.dictionary_fit import DictionaryFit, fitted
from treegraft.project.forms import warn_of_strange_rows
from treegraft.project.settings import Settings
from treegraft.project.treebanks import read_links, read_pairs, read_side, selected
from treegraft.realise.realiser import Realiser
from treegraft.trees import Links, Pair, Tree
from treegraft.workers import ALONE, Workers

_BESIDE_AT_MOST: Final = 500_000
"""With more source nodes, stages take turns: beside each other they would need gigabytes more."""


class TrainingData:
    """The corpus and what comes of it alone. Each part is read or learned when first needed."""

    def __init__(self, settings: Settings, cache: Cache, watch: Watch, workers: Workers):
        self.settings = settings
        self.cache = cache
        self.watch = watch
        self.workers = workers

    @property
    def method(self) -> Method:
        return self.settings.chosen_method()

    def _warn(self, message: str) -> None:
        if self.watch:
            self.watch(Notice(message))

    @contextmanager
    def _stage(self, name: str) -> Iterator[None]:
        if self.watch:
            self.watch(Progress(name, 0, 1))
        yield
        if self.watch:
            self.watch(Progress(name, 1, 1))

    def _with_warnings(self, pairing: Pairing) -> Pairing:
        for message in pairing.notices():
            self._warn(message)
        return pairing

    @cached_property
    def pairing(self) -> Pairing:
        # The cache's key is fixed now: by the time it is used, the files may have been edited.
        corpus, _ = self.settings.corpus, self._inputs
        with self._stage("reading the corpus"):
            given = corpus.source, corpus.target, self._usual_entries()
            return self._with_warnings(read_pairs(self.settings, *given, self.workers))

    @cached_property
    def test_pairing(self) -> Pairing:
        test = self.settings.test
        return (
            self._with_warnings(read_pairs(self.settings, test.source, test.target))
            if test
            else Pairing()
        )

    @property
    def pairs(self) -> list[Pair]:
        return self.pairing.pairs

    @property
    def test_pairs(self) -> list[Pair]:
        return self.test_pairing.pairs

    @property
    def dictionary(self) -> list[DictionaryEntry]:
        return self.dictionary_fit.entries

    @cached_property
    def dictionary_fit(self) -> DictionaryFit:
        """The dictionary's entries, and how many of them the corpus has words for."""
        path, lexicon = self.settings.corpus.dictionary, self._lexicon
        if not (path and lexicon):
            return DictionaryFit()
        return fitted(lexicon, path, self.pairs, self.settings.languages, self._warn)

    def _usual_entries(self) -> Iterator[DictionaryEntry]:
        """Before there is a corpus to hold them against. Only a choice of parses draws on them."""
        if self._lexicon:
            yield from usual_entries(self._lexicon, self.settings.languages)

    @cached_property
    def _lexicon(self) -> LexiconFile | None:
        path = self.settings.corpus.dictionary
        return read_lexicon(path, self.settings.encoding) if path else None

    @cached_property
    def target_only(self) -> list[Tree]:
        trees = read_side(self.settings, self.settings.corpus.target_only, is_target=True)
        for error in trees:
            if isinstance(error, InputError):
                self._warn(f"{error} (left out)")
        return [tree for tree in trees if isinstance(tree, Tree)]

    @property
    def corpus_files(self) -> list[Path]:
        """The files that the links and the realiser come from."""
        corpus = self.settings.corpus
        treebanks = treebank_files([*corpus.source, *corpus.target, *corpus.target_only])
        return treebanks + [path for path in (corpus.dictionary, corpus.links) if path]

    @cached_property
    def _inputs(self) -> str:
        """All that the links and the realiser depend on. Where the files lie is no part of it."""
        settings, corpus = self.settings, self.settings.corpus
        sizes = [len(treebank_files(side)) for side in (corpus.source, corpus.target)]
        stages = self.method.shape, self.method.aligner(), settings.align
        described = sizes, stages, settings.encoding, bool(corpus.dictionary), bool(corpus.links)
        return digest(repr(described), *settings.languages, *contents(self.corpus_files))

    @cached_property
    def given_links(self) -> GivenLinks | None:
        path = self.settings.corpus.links
        return read_links(self.settings, path, self.pairing, self._warn) if path else None

    @cached_property
    def links(self) -> list[Links]:
        """The alignment of each of `pairs`."""

        def aligned() -> list[list[tuple[int, int]]]:
            given = self.pairs, self.dictionary, self.given_links
            found = self.method.align(*given, self.watch, self.workers)
            return [sorted(links.items()) for links in found]

        return [dict(links) for links in self.cache.recall("links", self._inputs, aligned)]

    @cached_property
    def link_costs(self) -> LinkCosts:
        """The costs behind the links of each of `pairs`, and the aligner's steps."""
        settings, listed = self.settings, lexemes_of(self.dictionary)
        aligner = self.method.aligner(self.pairs)
        return LinkCosts(self.pairs, self.links, aligner, listed, settings.align, self.given_links)

    @cached_property
    def corpus(self) -> AlignedCorpus:
        """The aligned pairs that rules are learned from and counted on."""
        return selected(self.settings, self.pairs, self.links)

    def other_pairs(self) -> list[Pair]:
        """Those that `corpus` leaves out, and the test set if it can be read."""
        learned = set(self.corpus.pairs)
        others = [pair for pair in self.pairs if pair not in learned]
        with suppress(InputError):
            others += self.test_pairs
        return others

    def sound_test_pairs(self) -> list[Pair]:
        """Those with no word too wide to match rules on. None if the test set cannot be read."""
        with suppress(InputError):
            return [pair for pair in self.test_pairs if not too_wide(pair)]
        return []

    def translates_like(self, other: TrainingData) -> bool:
        """Whether the same rules would give the same outputs in both."""
        return (self.method, self._inputs, self.forms) == (other.method, other._inputs, other.forms)

    @cached_property
    def forms(self) -> list[FormRow]:
        """The rows of the table of forms."""
        path = self.settings.corpus.forms
        return read_forms(path, self.settings.encoding, self._warn) if path else []

    @cached_property
    def realiser(self) -> Realiser:
        """The table is no part of what is cached, so a new row costs no learning."""
        rows, realiser = self.forms, self._learned_realiser
        if path := self.settings.corpus.forms:
            warn_of_strange_rows(rows, realiser, path, self._warn)
        return realiser.with_forms(rows)

    @cached_property
    def _learned_realiser(self) -> Realiser:
        def learned() -> object:
            pairs, links = self.pairs, self.links
            with self._stage("learning the realiser"):
                return learn_realiser(pairs, links, self.target_only).to_json()

        return realiser_from_json(self.cache.recall("realiser", self._inputs, learned))

    @property
    def _is_large(self) -> bool:
        return sum(len(pair.source) for pair in self.pairs) > _BESIDE_AT_MOST

    @contextmanager
    def _learning_realiser(self) -> Iterator[None]:
        """Have a worker learn it during the block, since the rules do not depend on it."""
        workers = self.workers.suited_to(len(self.pairs))
        if workers is ALONE or self.cache.holds("realiser", self._inputs):
            _ = self._learned_realiser
            yield
            return
        given = self.pairs, self.links, self.target_only
        is_beside = not self._is_large
        with workers.in_background().over(_realiser_as_json, given, [None]) as learned:
            if is_beside:
                yield
            with self._stage("learning the realiser"):
                self.cache.write("realiser.json", self._inputs, next(learned))
        if not is_beside:
            yield


def _realiser_as_json(
    given: tuple[Sequence[Pair], Sequence[Links], Sequence[Tree]], _: None
) -> bytes:
    """`learn_realiser` as a worker's one shard."""
    return as_json(learn_realiser(*given).to_json())
