"""The work list: the same mistake in several sentences is one error, with a rule that mends it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Final

from treegraft.advice.correction import correct
from treegraft.advice.differences import distance
from treegraft.advice.generalisation import Effort, Generalisation, Generaliser, TrialCorpus
from treegraft.advice.mistakes import Cause, ErrorKind, Mistake, mistakes, summary_of
from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.repairs import Repair, stated
from treegraft.advice.suggestions import Adviser, written
from treegraft.advice.verdict import ChangeCounts
from treegraft.events import Watch, watched
from treegraft.formats.forms import FormRow
from treegraft.transfer.status import Twins
from treegraft_grammar.identity import identity
from treegraft_grammar.model import Rule

FOLDS: Final = 3
"""Where there is no test set."""
_CAUTION: Final = (
    "A test set that guides your mending no longer gives a fair score. "
    "Keep other sentences for that, or look for errors in folds of the training set."
)
_MENDED: Final = 200
_SEEDS: Final = 10
_TRIES: Final = 30
_EFFORT: Final = Effort(words=700, sentences=16, margin=3)
"""For each repair that is generalised."""
_LONE_EFFORT: Final = Effort(words=300, sentences=6, margin=1)
_RELIEF: Final = 6.0
_ENOUGH_RELIEF: Final = 14.0
"""A rule must mend so much for each of its error's sentences, up to this: about two words."""
_LONE_WORTH: Final = -0.5
"""An error of one sentence may have a rule with one condition, though nothing else bears it out."""
_MOST_REPAIRS: Final = 6
_PLAIN: Final = 2.4
"""A repair that costs more is too far-fetched to propose unasked."""


@dataclass(frozen=True, slots=True)
class Error:
    """One line of the work list."""

    kind: ErrorKind
    summary: str
    cause: Cause
    mistakes: tuple[Mistake, ...]
    rules: tuple[Rule, ...] = ()
    """Empty until `WorkList.mended` has looked for one, and where none helps."""
    effect: ChangeCounts | None = None
    """Of the rules, on the sentences that they were tried on."""
    forms: ClassVar[tuple[FormRow, ...]] = ()

    @property
    def count(self) -> int:
        return len(self.mistakes)

    @property
    def sentences(self) -> list[CorpusSentence]:
        return list(dict.fromkeys(mistake.sentence for mistake in self.mistakes))

    @property
    def blame(self) -> str | None:
        """`FILE:LINE`"""
        rule = self.cause.rule
        return rule.address if rule and rule.path else None

    @property
    def reason(self) -> str:
        """The cause, as a sentence without its stop."""
        rule, action = self.cause
        return f"{self.blame or 'a rule of its fold'} {action}" if rule else action

    @property
    def written(self) -> str | None:
        return written(self.rules) or None

    def to_json(self) -> dict[str, object]:
        return {
            "kind": self.kind.value,
            "count": self.count,
            "summary": self.summary,
            "sentences": [sentence.id for sentence in self.sentences],
            "blame": self.blame,
            "rules": self.written,
            "cause": self.reason,
        }


class WorkList:
    """The errors in held-out sentences, the commonest first. It never changes."""

    def __init__(self, adviser: Adviser, folds: Sequence[Outputs] = (), watch: Watch = None):
        """Those of the test set, or of `folds`, which each hold out part of the training set."""
        self.adviser, outputs = adviser, adviser.outputs
        self.sample = TrialCorpus(folds) if folds else adviser.sample
        self.has_rules = outputs.translator.text_follows_from_tree
        held_out = [(each, s) for each in folds or [outputs] for s in each.test if s.reference]
        self.size = len(held_out)
        self.caution = None if folds else _CAUTION
        found = (
            mistake
            for each, sentence in watched(held_out, "finding the errors", watch)
            for mistake in mistakes(
                sentence, each.translation(sentence), adviser.analyser, self.has_rules
            )
        )
        self.errors = _grouped(self._blamed_in_project(found) if folds else found)

    def in_project(self, sentence: CorpusSentence) -> CorpusSentence:
        """A sentence that a fold holds out is one of the project's training set."""
        outputs = self.adviser.outputs
        return sentence if self.caution else outputs.called(sentence.id)[-1]

    def _blamed_in_project(self, found: Iterable[Mistake]) -> Iterable[Mistake]:
        """A fold's rule is blamed at its twin's line. Words unknown only to a fold are left out."""
        outputs = self.adviser.outputs
        twins = Twins(filed.rule for filed in outputs.rules)
        filed = {id(each.rule): each for each in outputs.rules}
        for mistake in found:
            rule, action = mistake.cause
            if rule and (twin := twins.of(rule.rule)):
                mistake = replace(mistake, cause=Cause(filed[id(twin)], action))
            if mistake.kind is not ErrorKind.UNKNOWN or self._is_in_project(mistake):
                yield mistake

    def _is_in_project(self, mistake: Mistake) -> bool:
        sentence, adviser = self.in_project(mistake.sentence), self.adviser
        translation = adviser.outputs.translation(sentence)
        found = mistakes(sentence, translation, adviser.analyser, self.has_rules)
        return mistake.summary in [each.summary for each in found]

    def mended(self, error: Error, watch: Watch = None) -> Error:
        """With the rule that does most good, if any mends some of these and helps on the whole."""
        known = [mistake for mistake in error.mistakes if mistake.mended]
        if not self.has_rules or not known:
            return error
        repairs = self._repairs(known)
        if error.kind is ErrorKind.UNKNOWN and all(repair.consumed for _, repair in repairs):
            return self._with_entry(error, repairs)
        wanting = error.sentences if len(error.sentences) > 1 else ()
        effort = _EFFORT if wanting else _LONE_EFFORT
        found = [
            (each, mistake)
            for mistake, repair in repairs
            for each in self._generalised(mistake, repair, effort, wanting, watch)[:1]
        ]
        if wanting:
            least = min(_RELIEF * len(wanting), _ENOUGH_RELIEF)
            found = sorted((f for f in found if f[0].relief > least), key=lambda f: -f[0].relief)
        else:
            found = sorted(
                (f for f in found if f[0].worth > _LONE_WORTH), key=lambda f: -f[0].worth
            )
        if not found:
            return error
        best, mistake = found[0]
        rules = self.adviser.tested(self.in_project(mistake.sentence), [best.rule])
        return replace(error, rules=rules, effect=ChangeCounts(best.better + 1, best.worse, 0))

    def listed(
        self, limit: int | None = None, kind: ErrorKind | None = None, watch: Watch = None
    ) -> list[Error]:
        """The commonest, with their rules. An error whose rule an earlier one has is given none.

        With no limit, rules are looked for only for the first two hundred and for unknown words.
        """
        errors = [error for error in self.errors if kind in (None, error.kind)][:limit]
        given: set[object] = set()
        for at in watched(range(len(errors)), "looking for rules", watch):
            if limit or at < _MENDED or errors[at].kind is ErrorKind.UNKNOWN:
                error = self.mended(errors[at])
                if given.isdisjoint(identities := set(map(identity, error.rules))):
                    errors[at] = error
                    given |= identities
        return errors

    def _repairs(self, known: Sequence[Mistake]) -> list[tuple[Mistake, Repair]]:
        """One for each of a few of the mistakes, each from another context if it can be."""
        contexts: dict[str, list[Mistake]] = {}
        for mistake in known:
            contexts.setdefault(mistake.context, []).append(mistake)
        ranked = [((nth, -len(s)), each) for s in contexts.values() for nth, each in enumerate(s)]
        found: list[tuple[Mistake, Repair]] = []
        for _, mistake in sorted(ranked, key=lambda each: each[0])[:_SEEDS]:
            assert mistake.mended
            trial = self.sample.trial(mistake.sentence)
            correction = correct(trial, mistake.mended, self.adviser.analyser, tries=_TRIES)
            is_exact = not distance(correction.translation, mistake.mended)
            if is_exact and len(correction.repairs) == 1:
                found += [(mistake, r) for r in correction.repairs[0][:1] if r.cost <= _PLAIN]
            if len(found) == _MOST_REPAIRS:
                break
        return found

    def _generalised(
        self,
        mistake: Mistake,
        repair: Repair,
        effort: Effort,
        wanting: Sequence[CorpusSentence],
        watch: Watch,
    ) -> list[Generalisation]:
        trial, mended = self.sample.trial(mistake.sentence), mistake.mended or ()
        before = distance(trial.with_added(), mended)

        def holds(rule: Rule) -> bool:
            return distance(trial.with_added(rules=[rule]), mended) < before

        generaliser = Generaliser(repair, mistake.sentence, self.sample, effort, holds, watch)
        return generaliser.generalisations(wanting)

    def _with_entry(self, error: Error, repairs: Sequence[tuple[Mistake, Repair]]) -> Error:
        """A word that has no translation needs no conditions."""
        best: tuple[float, tuple[Rule, ...], ChangeCounts | None] = 0, (), None
        for mistake, repair in repairs:
            rule = stated(repair, mistake.sentence.pair.source).rule
            changes = [self.sample.change(each, [rule]) for each in error.sentences]
            if (gain := sum(change.gain for change in changes)) > best[0]:
                rules = self.adviser.tested(self.in_project(mistake.sentence), [rule])
                best = gain, rules, ChangeCounts.of(c for c in changes if c.before != c.after)
        return replace(error, rules=best[1], effect=best[2])


def _grouped(found: Iterable[Mistake]) -> list[Error]:
    groups: dict[tuple[object, ...], list[Mistake]] = {}
    for mistake in found:
        rule, action = mistake.cause
        blamed = rule and (rule.address if rule.path else "")
        groups.setdefault((mistake.kind, mistake.summary, blamed, action), []).append(mistake)
    errors = [Error(m[0].kind, summary_of(m), m[0].cause, tuple(m)) for m in groups.values()]
    kinds = list(ErrorKind)
    return sorted(errors, key=lambda e: (-e.count, kinds.index(e.kind), e.summary))
