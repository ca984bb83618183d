"""A project: a folder with `treegraft.toml`. This is the public Python API."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

from treegraft.deepen import deepen
from treegraft.digests import digest
from treegraft.errors import InputError
from treegraft.events import Notice, Watch
from treegraft.formats.errors import BlankLine
from treegraft.formats.text import write_text
from treegraft.induce.judgements import Induction, Reason
from treegraft.methods.choice import MethodName
from treegraft.methods.method import InductionInputs
from treegraft.methods.tree_kinds import baseline_rules
from treegraft.parsing.parser import Parser
from treegraft.parsing.relations import relation_warnings
from treegraft.parsing.training import PASSES, ParserTreebank, Training, train
from treegraft.project.cache import Cache
from treegraft.project.files import SETTINGS_FILE, Where
from treegraft.project.induced_file import grammar_text, replace_induced, stated_checksum
from treegraft.project.ledger import Ledger, Rounds, Summary, new_ledger
from treegraft.project.limits import leave_out, wide_pairs, within_limits
from treegraft.project.mending import Mending
from treegraft.project.parsers import PARSER_FILE, source_parser
from treegraft.project.settings_file import read_settings
from treegraft.project.treebanks import read_side
from treegraft.translator import Translation
from treegraft.trees import Tree
from treegraft.workers import ALONE, Workers

if TYPE_CHECKING:
    from treegraft.advice.comparison import RuleComparison
    from treegraft.evaluate.scores import Scores
    from treegraft.project.export import Export

type Files = Where | Sequence[Where]


def _paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]


def find_project(start: Where = ".") -> Path | None:
    """The nearest folder with a `treegraft.toml`, from this one upwards."""
    here = Path(start).resolve()
    return next((f for f in (here, *here.parents) if (f / SETTINGS_FILE).is_file()), None)


class Project(Mending):
    """The corpus is read when first needed, and once: open the project again after it changes.

    Rule files are read afresh at each call. `watch` hears of progress and of warnings. Slow stages
    are shared out to `workers`, which changes no result.
    """

    @classmethod
    def open(cls, folder: Where = ".", watch: Watch = None, workers: Workers = ALONE) -> Project:
        """The project in this folder, or in the nearest one above it."""
        found = find_project(folder) if Path(folder).exists() else None
        if found is None:
            raise InputError(
                f"there is no {SETTINGS_FILE} here or in a folder above. Start a project with "
                "`treegraft init SOURCE TARGET`, or try `treegraft demo`",
                Path(folder).resolve(),
            )
        return cls(found, read_settings(found / SETTINGS_FILE), watch, workers)

    @classmethod
    def init(
        cls,
        folder: Where,
        source: Files,
        target: Files | None = None,
        *,
        parsers: tuple[Where, Where] | None = None,
        test: tuple[Files, Files] | Where | None = None,
        method: MethodName | str = MethodName.LAVOIE,
        dictionary: Where | None = None,
        links: Where | None = None,
        languages: tuple[str, str] | None = None,
        encoding: str | None = None,
        watch: Watch = None,
        workers: Workers = ALONE,
    ) -> Project:
        """Check that the files can be read, parse what needs it, then write the project's.

        With no `target`, `source` is a TMX file or a table, and `test` may be one too. Nothing is
        overwritten. A project that began as plain text is brought up to date with it.
        """
        from treegraft.project.creation import Creation, Request, starter_rules

        home = Path(folder).resolve()
        path = home / SETTINGS_FILE
        held_out = (test, ()) if isinstance(test, str | PathLike) else test
        request = Request(
            Path(folder),
            (_paths(source), _paths(target or ())),
            (_paths(held_out[0]), _paths(held_out[1])) if held_out else None,
            (fspath(parsers[0]), fspath(parsers[1])) if parsers else None,
            method,
            Path(dictionary) if dictionary else None,
            Path(links) if links else None,
            languages,
            encoding,
        )
        creation = Creation(request, path, watch)
        project = cls(home, creation.settings(), watch)
        creation.make_folder()  # A path in the settings may lead through it, by `..`.
        _ = project._lexicon  # Its faults are told before minutes go into parsing.
        creation.parse(workers)
        _ = project.pairs, project.test_pairs, project.dictionary, project.given_links
        for warning in relation_warnings(project.pairs, project.method.shape):
            project._warn(warning)
        if not project.rules_path.exists():
            write_text(project.rules_path, starter_rules(project.settings.languages))
        creation.write_settings()
        project.doubts.warn()
        return project

    def induce(self, watch: Watch = None, *, strict: bool = False) -> Summary:
        """Write `induced.xfer` and the ledger. With `strict`, a bad sentence stops the run."""
        from treegraft.induce.contrastive.listings import listings  # It loads numpy.

        watch = watch or self.watch
        user_text = self.text_of(self.rules_path)
        user_rules, constraints = self.user_rules(user_text), self.constraints()
        if strict and self.pairing.skipped:
            raise self.pairing.skipped[0]
        self.doubts.warn(watch)
        for error in wide_pairs(self):
            leave_out(error, watch, strict)
        constraints_text, _ = self.text_of(self.constraints_path), self.corpus

        def learned(data: Project) -> tuple[Induction, int]:
            corpus = data.corpus
            inputs = InductionInputs(
                corpus,
                user_rules,
                self.dictionary,
                constraints,
                self.pairing.disputed,
                self.workers.suited_to(len(corpus)),
                Cache(self.cache.folder, digest(self._inputs, *(pair.id for pair in corpus.pairs))),
            )
            return self.method.induce(inputs, watch), len(corpus)

        with self._learning_realiser(), self._digesting_files():
            induction, pairs = within_limits(self, learned, watch, lambda _: strict)
        contents = listings(induction, self.dictionary)
        provenance = str(self._provenance(constraints_text))
        text = grammar_text(induction, contents, self.settings.languages, provenance)
        judgements = induction.judgements
        summary = Summary(
            checksum=stated_checksum(text) or "",
            pairs=pairs,
            candidates=len(judgements),
            rules=len(induction.rules),
            dictionary_entries=sum(each.reason is Reason.DICTIONARY for each in judgements),
            too_rare=induction.tally.too_rare,
            redundant=induction.tally.redundant,
            baseline_errors=induction.baseline_errors,
            errors=induction.errors,
            user_rules=user_text,
        )
        self.cache.prepare()
        rounds = Rounds(induction.rounds, induction.bundles, induction.prunings)
        with new_ledger(self.ledger_path, summary, judgements, rounds, contents):
            kept = replace_induced(self.induced_path, text, self.settings.encoding)
        if not contents and induction.bundles is None:
            self.parsed.note(
                text, self.induced_path, induction.rules.values(), self.settings.languages
            )
        if kept and watch:
            watch(
                Notice(f"{self.induced_path.name} had been edited: that version is in {kept.name}")
            )
        return summary

    def ledger(self) -> Ledger:
        """The ledger of the induction that wrote `induced.xfer`."""
        ledger = Ledger(self.ledger_path)
        if ledger.summary.checksum != stated_checksum(self.text_of(self.induced_path)):
            ledger.close()
            raise InputError("the ledger is not that of induced.xfer: run `treegraft induce`")
        return ledger

    def export(self, to: str) -> Export:
        """The word rules in force as a dictionary: `dix` for Apertium, or `tsv`."""
        from treegraft.project.export import project_export

        return project_export(self.rules(), self, to)

    def read(self, files: Files) -> list[Tree | InputError]:
        """Source trees from treebanks or plain text, with an error in each bad sentence's place."""
        has_parser = any(astuple(self.settings.parse)) or (self.folder / PARSER_FILE).exists()
        trees = read_side(
            self.settings,
            _paths(files),
            lambda line: self._parser.parse(line),
            self.workers,
            parse_tagged=(lambda words: self._parser.parse_tagged(words)) if has_parser else None,
        )
        self.doubts.warn_of_input(trees)
        return trees

    @cached_property
    def _parser(self) -> Parser:
        return source_parser(self.settings.parse, self.folder)

    def train_parser(self, passes: int = PASSES) -> Path:
        """Learn to parse typed sentences from the source side of the training corpus."""
        sentences = [pair.source.sentence for pair in self.pairs if pair.source.sentence]
        if all(word.head is None for sentence in sentences for word in sentence.words):
            raise InputError("a parser needs CoNLL-U to learn from", self.settings.corpus.source[0])
        path = self.folder / PARSER_FILE
        train(
            [Training(ParserTreebank.of(sentences, passes), path, "learning the parser")],
            self.watch,
        )
        return path

    def parse(self, lines: Sequence[str]) -> list[Tree]:
        """A source tree for each typed sentence. It needs the `parse` extra and a model."""
        return [deepen(self._parser.parse(line), self.method.shape) for line in lines]

    def translate(self, files: Files) -> list[Translation]:
        """Translate a treebank. A bad sentence raises; `read` and `translator` can go on."""
        translator, translations = self.translator(), []
        for tree in self.read(files):
            if isinstance(tree, Tree):
                translations.append(translator.translate(tree))
            elif not isinstance(tree, BlankLine):
                raise tree
        return translations

    def compare(self, against: Where | None = None, *, training: bool = False) -> RuleComparison:
        """The present rules against a folder's or a git revision's; by default, the induced alone.

        The changed sentences are those of the test set, and with `training` the others too.
        """
        return within_limits(self, lambda data: data._compare(against, training))

    def _compare(self, against: Where | None, training: bool) -> RuleComparison:
        from treegraft.project import comparing

        rules, paths = self.rules(), (self.rules_path, self.induced_path)
        ours, name, folder = self.outputs(rules), str(against), Path(against or "")
        if against is None:
            theirs = [rule for rule in rules if rule.path == self.induced_path]
            rival = comparing.ComparedOutputs(
                "the induced rules alone", comparing.under(theirs, [], self, ours)
            )
        elif not (against and folder.is_dir()):
            rival = comparing.revision(name, self, self.settings_path, paths, rules, ours)
        elif (folder / SETTINGS_FILE).is_file():
            other = Project.open(folder, self.watch, self.workers)
            rival = comparing.other_project(name, other, other.rules(), self, ours)
        else:
            raise InputError(f"this folder has no {SETTINGS_FILE}, so it is no project", folder)
        return comparing.compare(self, self.settings_path, ours, rival, training)

    def evaluate(self, *, baseline: bool = False, folds: int | None = None) -> Scores:
        """Score the test set, or each of `folds` parts of the corpus with rules from the rest."""
        from treegraft.project import evaluation

        if folds is not None:
            evaluation.check_folds(folds, len(self.pairs))
            own = ([], None) if baseline else (self.user_rules(), self.constraints())
            for error in wide_pairs(self):
                leave_out(error, self.watch)
            return within_limits(
                self, lambda data: evaluation.cross_validate(data, folds, baseline, *own)
            )
        references = evaluation.further_references(self, self.settings_path)
        self.doubts.warn_of_test_set()
        rules = baseline_rules(self.corpus, self.dictionary) if baseline else None
        translator = self.translator(rules)
        if not baseline and not translator.rulebook:
            raise InputError("there are no rules yet: run `treegraft induce`")
        return within_limits(
            self, lambda data: evaluation.score_test_set(data, translator, references)
        )
