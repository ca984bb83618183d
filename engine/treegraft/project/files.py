"""The files that a user edits: the rules, the constraints and the table of forms."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Final

from treegraft.errors import InputError
from treegraft.events import Watch
from treegraft.formats.forms import FormRow
from treegraft.formats.text import read_text
from treegraft.project.cache import Cache, as_json
from treegraft.project.doubts.notices import Doubts
from treegraft.project.forms import add_row
from treegraft.project.pins import Edit, Pins, status_of
from treegraft.project.provenance import Provenance, file_digests
from treegraft.project.rule_files import (
    ParsedRules,
    WrittenRules,
    errors_in,
    rule_at,
    written_rules,
)
from treegraft.project.settings import Settings
from treegraft.project.training_data import TrainingData
from treegraft.transfer.rulebook import FiledRule
from treegraft.translator import Translator
from treegraft.workers import ALONE, Workers
from treegraft_grammar.constraint_parser import parse_constraints
from treegraft_grammar.constraints import ConstraintFile
from treegraft_grammar.model import Status

SETTINGS_FILE: Final = "treegraft.toml"

type Where = str | PathLike[str]


class ProjectFiles(TrainingData):
    """The part of a `Project` that reads and edits them, and makes a translator of them."""

    def __init__(
        self, folder: Path, settings: Settings, watch: Watch = None, workers: Workers = ALONE
    ):
        super().__init__(settings, Cache(folder / ".treegraft"), watch, workers)
        self.folder = folder
        self.settings_path = folder / SETTINGS_FILE
        self.rules_path = folder / "rules.xfer"
        self.induced_path = folder / "induced.xfer"
        self.constraints_path = folder / "constraints.xfer"
        self.accepted_path = folder / "accepted.txt"
        self.ledger_path = self.cache.folder / "ledger.sqlite"
        self.parsed = ParsedRules(self.cache)
        self.doubts = Doubts(self)
        self._staleness_told: str | None = None

    def text_of(self, path: Path) -> str:
        """A rule file that is not there is empty."""
        return read_text(path, self.settings.encoding) if path.exists() else ""

    def written_rules(self, buffers: Mapping[Path, str] | None = None) -> WrittenRules:
        """The user's rules, then the induced ones. `buffers` holds unsaved text, by path."""
        unsaved = buffers or {}
        if self.induced_path not in unsaved:
            self.warn_if_stale()
        return WrittenRules.joined(
            written_rules(unsaved[path], path, path == self.rules_path)
            if path in unsaved
            else written_rules(self.text_of(path), path, path == self.rules_path, self.parsed)
            for path in (self.rules_path, self.induced_path)
        )

    def staleness(self, text: str | None = None) -> InputError | None:
        """Why `induced.xfer`, or this text of it, no longer fits the project. None if it does."""
        path = self.induced_path
        with suppress(InputError):  # A file that cannot be read is named when it is needed.
            text = self.text_of(path) if text is None else text
            if then := Provenance.of_file(text, lambda: self.parsed.of(text, path)[0]):
                now = (
                    self._provenance(self.text_of(self.constraints_path))
                    if then.digests
                    else Provenance.of(self.settings, {}, "")
                )
                return InputError(why, path, 1) if (why := then.misfit(now)) else None
        return None

    def warn_if_stale(self) -> None:
        """`watch` hears of each cause once."""
        if self.watch and (stale := self.staleness()) and str(stale) != self._staleness_told:
            self._staleness_told = str(stale)
            self._warn(str(stale))

    def _provenance(self, constraints_text: str) -> Provenance:
        files = self.cache.recall("provenance", self._inputs, lambda: file_digests(self))
        return Provenance.of(self.settings, files, constraints_text)

    @contextmanager
    def _digesting_files(self) -> Iterator[None]:
        """Have a worker find what `_provenance` needs during the block, if one is at hand."""
        workers = self.workers.suited_to(len(self.pairs)).sharing_memory()
        if workers is ALONE or self._is_large or self.cache.holds("provenance", self._inputs):
            yield
            return
        _ = self.dictionary, self.given_links  # Their warnings must come from this process.
        with workers.in_background().over(_digests_as_json, self, [None]) as found:
            yield
            self.cache.write("provenance.json", self._inputs, next(found))

    def rules(self, buffers: Mapping[Path, str] | None = None) -> list[FiledRule]:
        """As written, bans and pins included. A broken rule is left out, with a warning."""
        written = self.written_rules(buffers)
        for error in written.errors:
            self._warn(f"{error} (this rule is left out)")
        return written.rules

    def user_rules(self, text: str | None = None) -> list[FiledRule]:
        """Those of `rules.xfer`, for induction. A broken one raises: it might be a ban."""
        text = self.text_of(self.rules_path) if text is None else text
        written = written_rules(text, self.rules_path, hand_written=True, parsed=self.parsed)
        if written.errors:
            raise written.errors[0]
        return written.rules

    def rule_at(self, path: Where, line: int) -> FiledRule:
        """The rule that takes up a 1-based line of a file, here or in the project's folder."""
        path = Path(path)
        if not path.exists() and (self.folder / path).exists():
            path = self.folder / path
        own = {each.resolve(): each for each in (self.rules_path, self.induced_path)}
        path = own.get(path.resolve(), path)
        return rule_at(*self._rules_of(path), path, line)

    def _rules_of(self, path: Path) -> tuple[WrittenRules, str]:
        text = read_text(path, self.settings.encoding)
        if path in (self.rules_path, self.induced_path):
            return written_rules(text, path, path == self.rules_path, self.parsed), text
        return written_rules(text, path), text

    def rules_beside(self, rule: FiledRule) -> list[FiledRule]:
        """The project's rules. If this one is from another file, that file's join them."""
        if rule.path is None or rule.path in (self.rules_path, self.induced_path):
            return self.rules()
        joined = self.rules() + self._rules_of(rule.path)[0].rules
        return sorted(joined, key=lambda each: not each.hand_written)

    def pin(self, path: Where, line: int, *, lift: bool = False) -> Edit | None:
        """Pin a rule in `rules.xfer`, or lift its pin. None if that changes nothing."""
        return self._set_status(path, line, Status.PINNED, lift)

    def ban(self, path: Where, line: int, *, lift: bool = False) -> Edit | None:
        """Likewise."""
        return self._set_status(path, line, Status.BANNED, lift)

    def _set_status(self, path: Where, line: int, status: Status, lift: bool) -> Edit | None:
        rule, pins = self.rule_at(path, line).rule, Pins(self.rules_path, self.settings.encoding)
        if (status_of(self.text_of(self.rules_path), rule) is status) != lift:
            return None
        return (pins.lift if lift else pins.pin if status is Status.PINNED else pins.ban)(rule)

    def constraints(self) -> ConstraintFile | None:
        if not self.constraints_path.exists():
            return None
        constraints = parse_constraints(self.text_of(self.constraints_path))
        if errors := errors_in(constraints.diagnostics, self.constraints_path):
            raise errors[0]
        return constraints

    def add_form(self, row: FormRow) -> Path:
        """Append a row to the table of forms, and give its path. It is made if there is none."""
        path = add_row(self.settings, self.settings_path, row)
        self.settings = replace(self.settings, corpus=replace(self.settings.corpus, forms=path))
        self.reread_forms()
        return path

    def reread_forms(self) -> None:
        """After the table of forms has been edited. It is read when it is next needed."""
        for stale in "forms", "realiser":
            vars(self).pop(stale, None)

    def translator(self, rules: Sequence[FiledRule] | None = None) -> Translator:
        rules = self.rules() if rules is None else rules
        return self.method.translator(rules, lambda: self.realiser)


def _digests_as_json(data: TrainingData, _: None) -> bytes:
    return as_json(file_digests(data))
