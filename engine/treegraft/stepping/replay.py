"""The filter's steps, replayed from the ledger.

The ledger has every verdict, so any step can be reached at once: the rules before it are those in
force from the start and those accepted earlier, less those pruned since. Only the sentences asked
for are translated again, and by the translator's matcher, not by the filter's short cuts.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Final, NamedTuple

from treegraft.corpus import Treebank
from treegraft.evaluate.tree_accuracy import Accuracy, total, tree_accuracy
from treegraft.events import Progress, Watch, watched
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.induce.judgements import Judgement, Reason, Verdict
from treegraft.induce.objective import Reference
from treegraft.project.filter_steps import FilterStep, FilterSteps
from treegraft.project.ledger_queries import Query
from treegraft.project.project import Project
from treegraft.stepping.words import Contrast, contrast
from treegraft.transfer.bundles import Conventions
from treegraft.transfer.rulebook import FiledRule, Rulebook, tests_translation
from treegraft.transfer.status import in_force
from treegraft.trees import Pair, Tree

SAMPLE: Final = 300
"""The most pairs of either set on which the curve is measured."""
_POINTS: Final = 24


class PairEffect(NamedTuple):
    """What one candidate does to one training pair."""

    number: int
    before: int
    after: int
    """The pair's errors."""
    old: Tree
    new: Tree
    contrast: Contrast


class AccuracyPoint(NamedTuple):
    """A point of the curve of accuracy against the changes to the rules."""

    changes: int
    """How many rules have been accepted or pruned."""
    training: float
    test: float | None


class Replay:
    """The rules in force at each step of the filter, and what they do to the corpus."""

    def __init__(self, project: Project, steps: FilterSteps):
        self.steps, table = steps, steps.table
        self.corpus, self.test_pairs = project.corpus, project.test_pairs
        bundles = table.ledger.rounds.bundles
        self._conventions = Conventions(bundles or (), copies_unread=bundles is not None)
        user_rules = project.user_rules(table.ledger.summary.user_rules)
        self._first = len(user_rules)
        ranks = table.select(Query(verdict=Verdict.ACCEPTED)).tolist()
        accepted = list(table.ledger.rows(sorted([*ranks, *(p.rank for p in steps.prunings)])))
        induced = [self._filed(judgement) for judgement in accepted]
        judged = {id(filed.rule): each for each, filed in zip(accepted, induced, strict=True)}
        self._spans: dict[FiledRule, range] = {}
        """The steps after which each rule is in force. Step 0 is the start."""
        self._held_out: set[FiledRule] = set()
        for filed in in_force([*user_rules, *induced]):
            if judgement := judged.get(id(filed.rule)):
                filed = replace(filed, order=self._first + judgement.rank)
                if project.method.is_held_out(judgement, filed.rule):
                    self._held_out.add(filed)
            self._spans[filed] = self._span(filed, judgement)
        self._rulebook = Rulebook(self._spans)
        self._matching: dict[Tree, list[FiledRule]] = {}

    def _filed(self, judgement: Judgement) -> FiledRule:
        order = self._first + judgement.rank
        return FiledRule(judgement.rule(), False, order, conventions=self._conventions)

    def _span(self, filed: FiledRule, judgement: Judgement | None) -> range:
        steps, end = self.steps, len(self.steps) + 1
        if judgement and (judgement.pruning or judgement.reason is Reason.GAIN):
            end = steps.step_of(judgement.pruning) if judgement.pruning else end
            return range(steps.turn_of(judgement.rank), end)
        # The user's rules that test `Tr.class` join when the first round has fixed the cover.
        return range(steps.turn_of(steps.ends[0] + 1) if tests_translation(filed.rule) else 0, end)

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, pair in enumerate(self.corpus.pairs):
            found.setdefault(pair.id, []).append(number)
        return found

    def _rules(self, source: Tree, step: int, training: bool = True) -> list[FiledRule]:
        """Those that may match here and are in force once this step has been taken."""
        if source not in self._matching:
            found = self._rulebook.applications(source)
            rules = (each.rule for each in (*found.covering, *found.refining) if each.rule)
            alone = Treebank([source])
            late = (r for r in self._rulebook.after_cover or () if alone.trees_open_to(r.matcher))
            self._matching[source] = [*dict.fromkeys(rules), *late]
        left_out = self._held_out if training else ()
        return [r for r in self._matching[source] if step in self._spans[r] and r not in left_out]

    def _transfer(self, number: int, rules: Iterable[FiledRule]) -> SentenceTransfer:
        pair = self.corpus.pairs[number]
        reference = Reference(pair.target, self.corpus.links[number], for_filter=True)
        return self._under(rules, pair.source, reference)

    def _under(
        self, rules: Iterable[FiledRule], source: Tree, reference: Reference | None = None
    ) -> SentenceTransfer:
        copies = self._conventions.copies_unread
        return SentenceTransfer.of(source, Rulebook(rules), reference, copies_unread=copies)

    def effects(
        self, step: FilterStep, every: bool = False, watch: Watch = None
    ) -> list[PairEffect]:
        """The pairs that the ledger names, or every pair that changes. The greatest gain first.

        At a pruning, the change is that of taking the rule out.
        """
        trial, candidate, found = step.trial, self._filed(step.judgement), []
        if not trial.improved and not trial.harmed:
            return []
        if every:
            numbers = self.corpus.source.trees_open_to(candidate.matcher)
        else:
            names = dict.fromkeys((*trial.better, *trial.worse))
            numbers = [number for name in names for number in self._numbers.get(name, ())]
        for number in watched(numbers, "replaying the step", watch):
            pair = self.corpus.pairs[number]
            others = [
                r for r in self._rules(pair.source, step.number) if r.order != candidate.order
            ]
            versions = [
                self._transfer(number, others),
                self._transfer(number, [*others, candidate]),
            ]
            before, after = reversed(versions) if step.pruning else versions
            if before.errors != after.errors:
                old, new = before.tree(), after.tree()
                differences = contrast(old, new, pair.target)
                found.append(PairEffect(number, before.errors, after.errors, old, new, differences))
        return sorted(found, key=lambda effect: effect.after - effect.before)

    def curve(self, watch: Watch = None) -> Iterator[list[AccuracyPoint]]:
        """Accuracy against the changes: the curve so far, each time with one point more.

        The ends come first and then the gaps are halved, so its shape shows early.
        """
        steps, changes = self.steps, self.steps.changes
        # The first rules gain most, so the points are denser there.
        spread = {round(len(changes) * (at / _POINTS) ** 2) for at in range(_POINTS + 1)}
        unpruned = {steps.changes_by(steps.turn_of(end)) for end in steps.ends}
        pruned = {steps.changes_by(steps.turn_of(end + 1) - 1) for end in steps.ends}
        counts = sorted(spread | unpruned | pruned)
        order = sorted(range(1, len(counts) - 1), key=lambda at: -(at & -at))
        known: dict[tuple[Pair, frozenset[FiledRule]], Accuracy] = {}

        def accuracy(pairs: Sequence[Pair], step: int, done: int) -> float:
            found = []
            for pair in sample(pairs):
                if watch:
                    watch(Progress("plotting accuracy", done, len(counts)))
                rules = self._rules(pair.source, step, pairs is not self.test_pairs)
                if (key := (pair, frozenset(rules))) not in known:
                    tree = self._under(rules, pair.source).tree()
                    known[key] = tree_accuracy(tree, pair.target)
                found.append(known[key])
            return total(found).f

        points: list[AccuracyPoint] = []
        for done, at in enumerate(dict.fromkeys([0, len(counts) - 1, *order])):
            step = changes[counts[at] - 1] if counts[at] else 0
            test = accuracy(self.test_pairs, step, done) if self.test_pairs else None
            points.append(AccuracyPoint(counts[at], accuracy(self.corpus.pairs, step, done), test))
            yield sorted(points)


def sample(pairs: Sequence[Pair]) -> Sequence[Pair]:
    """All of a small set; of a large one, pairs at even steps."""
    size = min(len(pairs), SAMPLE)
    return [pairs[at * len(pairs) // size] for at in range(size)]
