"""What the workbench has read of a project. Each part is made in a job and then never changes."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Final, NamedTuple

from treegraft import InputError
from treegraft.entry.advice import CorpusSentence, Outputs, TextVerdict, verdict
from treegraft.entry.audit import LedgerTable
from treegraft.entry.evaluation import tree_accuracy
from treegraft.entry.evidence import Evidence
from treegraft.entry.ledger import Judgement
from treegraft.entry.projects import Project
from treegraft.entry.translation import FiledRule, Translator, Twins
from treegraft.events import Watch, watched
from treegraft.trees import Links, Pair, Tree
from treegraft_grammar.document import Diagnostic, Severity
from treegraft_grammar.model import Rule, Status

Subject = Rule | FiledRule | Judgement
"""A rule, in whichever form a screen has it."""
type Word = tuple[int, str]
"""A word of an output: its position, and its form, by which it is found if the output changed."""
GLANCE: Final = 80
"""How many sentences a verdict examines before it is first shown."""


class Split(StrEnum):
    """The part of the data that a sentence belongs to."""

    TRAINING = "train"
    TEST = "test"
    UNUSED = "unused"
    """Left out by the settings that select pairs."""
    TYPED = "typed"


@dataclass(frozen=True, slots=True, eq=False)
class Item:
    """A sentence that can be translated."""

    id: str
    split: Split
    source: Tree
    pair: Pair | None = None
    number: int = 0
    """Its place in the training set or in the test set."""
    place: int = 0
    """Its place among all the pairs that were aligned."""

    def among(self, outputs: Outputs) -> CorpusSentence | None:
        if self.split is Split.TYPED:
            return None
        return (
            outputs.test[self.number] if self.split is Split.TEST else outputs.training[self.place]
        )

    @property
    def reference(self) -> Tree | None:
        return self.pair.target if self.pair else None


@dataclass(frozen=True, slots=True, eq=False)
class Sentences:
    """The project's training and test sentences, with the training links."""

    items: list[Item]
    training: list[Item]
    test: list[Item]
    links: list[Links]

    @classmethod
    def read(cls, project: Project) -> Sentences:
        numbers = {pair: number for number, pair in enumerate(project.corpus.pairs)}
        aligned = [
            Item(pair.id, Split.TRAINING, pair.source, pair, numbers[pair], place)
            if pair in numbers
            else Item(pair.id, Split.UNUSED, pair.source, pair, 0, place)
            for place, pair in enumerate(project.pairs)
        ]
        test = [
            Item(pair.id, Split.TEST, pair.source, pair, number)
            for number, pair in enumerate(project.test_pairs)
        ]
        training = [item for item in aligned if item.split is Split.TRAINING]
        return cls(aligned + test, training, test, project.links)

    def item_of(self, sentence: CorpusSentence) -> Item:
        return (self.test if sentence.is_test else self.items)[sentence.number]

    def links_of(self, item: Item) -> Links | None:
        aligned = item.split in (Split.TRAINING, Split.UNUSED)
        return self.links[item.place] if aligned else None


class RuleFacts(NamedTuple):
    """All that is known of one rule."""

    rule: Rule
    written: FiledRule | None
    """Where it stands: in the user's file if it is in both."""
    in_force: FiledRule | None
    judgement: Judgement | None

    @property
    def filed(self) -> FiledRule:
        """As it is in force, or as it would be."""
        is_own = self.written and self.written.hand_written and not self.judgement
        return self.in_force or FiledRule(self.rule, bool(is_own))

    @property
    def status(self) -> Status | None:
        return self.written.rule.status if self.written else None


@dataclass(frozen=True, slots=True, eq=False)
class Rules:
    """The project's rules as written, their errors, and a translator for those in force."""

    written: list[FiledRule]
    translator: Translator
    errors: list[InputError]

    @classmethod
    def read(cls, project: Project) -> Rules:
        written = project.written_rules()
        return cls(written.rules, project.translator(written.rules), written.errors)

    def resolve(
        self, subject: Subject, table: LedgerTable | None, languages: tuple[str, str]
    ) -> RuleFacts:
        if isinstance(subject, Judgement):
            rule = subject.rule(languages)
        elif isinstance(subject, FiledRule):
            rule = subject.rule
        else:
            rule = replace(subject, languages=languages)
        twins = Twins([rule])
        same = [each for each in self.written if twins.of(each.rule)]
        written = next((each for each in same if each.rule.status), same[0] if same else None)
        in_force = next((each for each in self.translator.rulebook if twins.of(each.rule)), None)
        return RuleFacts(rule, written, in_force, table.ledger.find(rule) if table else None)


@dataclass(frozen=True, slots=True, eq=False)
class Scores:
    """The corpus under one set of rules."""

    rules: Rules
    evidence: Evidence
    errors: dict[Item, int] = field(repr=False)
    """As tree accuracy counts them, so that the two sets can be sorted together."""

    @classmethod
    def first(cls, rules: Rules, evidence: Evidence, sentences: Sentences, watch: Watch) -> Scores:
        items = [*sentences.training, *sentences.test]
        return cls(rules, evidence, _errors(evidence, items, watch))

    def after(self, rules: Rules, sentences: Sentences, watch: Watch) -> Scores:
        evidence = self.evidence.with_rules(rules.written, watch)
        comparison = evidence.since(self.evidence, watch)
        training, test = comparison.training, comparison.test
        changed = [
            items[change.number]
            for items, effect in ((sentences.training, training), (sentences.test, test))
            for change in (*effect.better, *effect.worse, *effect.altered)
        ]
        return Scores(rules, evidence, self.errors | _errors(evidence, changed, watch))


def _errors(evidence: Evidence, items: list[Item], watch: Watch) -> dict[Item, int]:
    return {
        item: tree_accuracy(evidence.tree(item.number, item.split is Split.TEST), wanted).errors
        for item in watched(items, "counting errors", watch)
        if (wanted := item.reference)
    }


@dataclass(slots=True, eq=False)
class Changes:
    """The outputs before and after a change, and the verdict, which at first may be of a sample."""

    title: str
    before: Outputs
    after: Outputs
    verdict: TextVerdict
    among: Collection[CorpusSentence] | None = None

    @classmethod
    def between(
        cls,
        title: str,
        before: Outputs,
        after: Outputs,
        watch: Watch,
        among: Collection[CorpusSentence] | None = None,
    ) -> Changes:
        glance = verdict(before, after, watch, limit=GLANCE, among=among)
        return cls(title, before, after, glance, among)

    def in_full(self, watch: Watch) -> TextVerdict:
        if not self.verdict.is_complete:
            self.verdict = verdict(self.before, self.after, watch, among=self.among)
        return self.verdict


class Finding(NamedTuple):
    """An error or a warning of `check`."""

    path: Path
    diagnostic: Diagnostic

    @property
    def line(self) -> int:
        return self.diagnostic.span.line + 1


def is_grave(found: Diagnostic) -> bool:
    return found.severity in (Severity.ERROR, Severity.WARNING)


def position_of(word: Word | None, forms: list[str]) -> int | None:
    places = (at for at, form in enumerate(forms) if word and form == word[1])
    return min(places, key=lambda at: abs(at - (word[0] if word else 0)), default=None)
