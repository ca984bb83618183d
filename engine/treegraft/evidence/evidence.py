"""The corpus under the rules in force: what each rule does there, and what a change would do."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cache
from itertools import filterfalse
from math import sqrt
from random import Random
from typing import Final
from weakref import WeakKeyDictionary

from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.evaluate.tree_accuracy import Accuracy, total, tree_accuracy
from treegraft.events import Watch, watched
from treegraft.evidence.competition import Tie, competitors_of, ties
from treegraft.evidence.corpus_transfer import CorpusTransfer, copies_unread
from treegraft.evidence.covers import Decoder
from treegraft.evidence.lazy_transfer import LazyTransfer, Transfers
from treegraft.evidence.numbered_rules import NumberedRules
from treegraft.evidence.results import (
    Comparison,
    Competitor,
    Conflict,
    Effect,
    PairChange,
    Sample,
    Usage,
)
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.induce.objective import Reference
from treegraft.transfer.derivations import Normalisation
from treegraft.transfer.rulebook import Applications, FiledRule, KnownMatches
from treegraft.transfer.status import after_own_rules, in_force, induced_conventions
from treegraft.translator import Translator
from treegraft.trees import Pair, Tree
from treegraft_grammar.model import Rule

_FEW: Final = 20
_SAMPLE: Final = 40
_STANDARD_ERRORS: Final = 2.5
_WEIGHING: Final = "weighing a rule"


class Evidence:
    """What each rule does in a corpus, under one set of rules.

    It is a snapshot that never changes: `with_rules` gives a new one, which shares what it can.
    So every method is safe from any thread while any other runs, and none waits for another. Keep
    answering from the old snapshot until the new one is there. A watcher that raises cancels a
    job and loses nothing. Building takes seconds; `usage` and `effect` take time in proportion to
    the rule's matches, and are then remembered. With a slow search, building does nothing yet, and
    a broad rule is measured on a sample of its sentences.

    A rule is passed as any FiledRule with its file and line. InputError is raised for one whose
    pattern can be laid over some word in too many ways, as it is in translation.
    """

    def __init__(
        self,
        corpus: AlignedCorpus,
        translator: Translator,
        test_pairs: Sequence[Pair] = (),
        watch: Watch = None,
    ):
        self.corpus, self.test_pairs = corpus, test_pairs
        self._first_translator = translator
        self._start(NumberedRules(translator.rulebook.rules))
        self._translator: Translator | None = translator
        references = [
            Reference(pair.target, links)
            for pair, links in zip(corpus.pairs, corpus.links, strict=True)
        ]
        rules, decoder = self._numbered.copies, _decoder(translator)
        sources = Treebank([pair.source for pair in test_pairs])
        unscored = [None] * len(test_pairs)
        self._training: Transfers
        self._test: Transfers
        if decoder and translator.is_slow:
            rulebook = type(translator.rulebook)(rules)
            self._training = LazyTransfer.build(corpus.source, references, rulebook, decoder)
            self._test = LazyTransfer.build(sources, unscored, rulebook, decoder)
        else:
            self._training = CorpusTransfer.build(corpus.source, references, rules, decoder, watch)
            self._test = CorpusTransfer.build(sources, unscored, rules, decoder, watch)
        self._accuracies: list[Accuracy | None] = [None] * len(test_pairs)
        self._ties = WeakKeyDictionary[SentenceTransfer, Sequence[Tie]]()
        """All snapshots share this, as they share the sentences that no edit has reached."""

    def _start(self, numbered: NumberedRules) -> None:
        self._numbered, self._translator = numbered, None
        self._usages: dict[FiledRule, Usage] = {}
        self._decided: dict[FiledRule, list[int]] = {}
        self._effects: dict[FiledRule, Effect] = {}
        self._classes: dict[Tree, list[str | None]] | None = None

    @property
    def rules(self) -> Sequence[FiledRule]:
        """Those in force."""
        return self._numbered.rules

    @property
    def translator(self) -> Translator:
        """For these rules. It is made on first use."""
        if self._translator is None:
            self._translator = self._first_translator.with_rules(self.rules)
        return self._translator

    def errors_of(self, number: int) -> int:
        """Those of one training pair."""
        return self._training.at(number).errors

    def tree(self, number: int, test: bool = False) -> Tree:
        """The transferred tree of a training pair, or of a test pair."""
        return (self._test if test else self._training).at(number).tree()

    @property
    def translation_classes(self) -> Mapping[Tree, list[str | None]]:
        """The `Tr.class` of the words of each training source."""
        if self._classes is None:
            transfers = map(self._training.at, range(len(self.corpus)))
            self._classes = {each.source: each.classes for each in transfers}
        return self._classes

    def pairs_matched(self, rule: FiledRule) -> list[Pair]:
        """The training pairs in which a rule in force matches."""
        ours = self._numbered.copy_of(rule)
        numbers = self._training.matched_by(ours) if ours else ()
        return [self.corpus.pairs[number] for number in sorted(numbers)]

    def is_matched(self, rule: FiledRule) -> bool:
        """Whether it is known, with no search, to match in the training set."""
        ours, training = self._numbered.copy_of(rule), self._training
        return bool(ours and isinstance(training, CorpusTransfer) and training.matched_by(ours))

    def is_in_force(self, rule: FiledRule) -> bool:
        return self._numbered.copy_of(rule) is not None

    def with_rules(self, rules: Iterable[FiledRule], watch: Watch = None) -> Evidence:
        """All the rules of the project, as written or as in force. Bans and pins are honoured."""
        return self._with(in_force(rules), watch)

    def _with(self, rules: Sequence[FiledRule], watch: Watch) -> Evidence:
        old, new = self._numbered, NumberedRules(rules, self._numbered, watch)
        removed = [*filterfalse(new.originals.__contains__, old.copies)]
        added = [*filterfalse(old.originals.__contains__, new.copies)]
        changed = copy(self)
        changed._start(new)
        # Whether unread folded words are copied bears on every sentence.
        is_afresh = copies_unread(old.rules) != copies_unread(rules)
        index = cache(lambda: type(self._first_translator.rulebook)(new.copies))

        def edited(each: Transfers) -> Transfers:
            if isinstance(each, LazyTransfer):
                return each.with_rulebook(index(), removed + added, watch)
            if is_afresh:
                return each.rebuilt(new.copies, _decoder(self._first_translator), watch)
            return each.edited(removed, added, watch)

        changed._training, changed._test = edited(self._training), edited(self._test)
        changed._accuracies = [
            known if changed._test.shares(number, self._test) else None
            for number, known in enumerate(self._accuracies)
        ]
        return changed

    def is_used(self, rule: FiledRule, test: bool = False) -> bool:
        """In the training set, or in the test set. Far quicker than `usage`."""
        ours, transfers = self._numbered.copy_of(rule), self._test if test else self._training
        if ours is None:
            return False
        numbers = transfers.examined_for(ours)
        return any(
            competitors_of(application, transfer) is None
            for transfer in map(transfers.at, numbers if test else self._decided.get(ours, numbers))
            if ours in transfer.deciding
            for application in transfer.matches.of(ours)
        )

    def usage(self, rule: FiledRule, watch: Watch = None, test: bool = False) -> Usage:
        """In the training set, or in the test set. All zeros for a rule that is not in force."""
        ours = self._numbered.copy_of(rule)
        if ours is None:
            return Usage()
        if test:
            return self._usage(ours, self._test, watch)
        if ours not in self._usages:
            self._usages[ours] = self._usage(ours, self._training, watch)
        return self._usages[ours]

    def sampled_usage(self, rule: FiledRule, most: int) -> Usage:
        """In at most so many of the training pairs that it matches, evenly spread."""
        ours = self._numbered.copy_of(rule)
        return self._usage(ours, self._training, None, most) if ours else Usage()

    def _usage(
        self, rule: FiledRule, transfers: Transfers, watch: Watch, most: int | None = None
    ) -> Usage:
        numbers, matched, used, outscored = transfers.examined_for(rule), 0, 0, 0
        numbers = _spread(numbers, most) if most else numbers
        beaten_by: list[FiledRule] = []
        for transfer in map(transfers.at, watched(numbers, _WEIGHING, watch)):
            for application in transfer.matches.of(rule):
                matched += 1
                if (rivals := competitors_of(application, transfer)) is None:
                    used += 1
                elif rivals:
                    outscored += 1
                    beaten_by += {other.rule for other in rivals if other.rule}
        ranking = sorted(Counter(beaten_by).items(), key=lambda item: (-item[1], item[0].order))
        named = tuple(Competitor(self._numbered.originals[rival], n) for rival, n in ranking)
        lapsed, sample = matched - used - outscored, _sample(numbers, transfers.matched_by(rule))
        return Usage(matched, used, outscored, lapsed, len(numbers), named, sample)

    def effect(self, rule: FiledRule, watch: Watch = None) -> Effect:
        """The training pairs that a rule improves and harms, against the same rules without it.

        For a rule that is not in force, such as a banned one, what it would do.
        """
        ours = self._numbered.copy_of(rule)
        if ours is None:
            unfiled = FiledRule(
                replace(rule.rule, status=None), rule.hand_written, conventions=rule.conventions
            )
            return self._adding(unfiled, watch).effect(unfiled, watch)
        if ours not in self._effects:
            transfers, changes = self._training, []
            numbers = self._decided.get(ours, transfers.examined_for(ours))
            for number in watched(numbers, _WEIGHING, watch):
                without, errors = transfers.at(number).errors_without_and_with(ours)
                if without != errors:
                    changes.append(
                        PairChange(number, self.corpus.pairs[number].id, without, errors)
                    )
            sample = _sample(transfers.examined_for(ours), transfers.matched_by(ours))
            self._effects[ours] = replace(Effect.of(changes), sample=sample)
        return self._effects[ours]

    def may_harm(self, rule: FiledRule, watch: Watch = None) -> bool:
        """False if a random sample of the pairs in which it wins shows no loss.

        The sample ends early where the gain is beyond doubt. True calls for the whole `effect`.
        """
        if (ours := self._numbered.copy_of(rule)) is None:
            return True
        if not (numbers := self._deciding(ours, watch)):
            return False
        if len(numbers) > _SAMPLE:
            numbers = Random(0).sample(numbers, _SAMPLE)
        gain = squares = 0
        for number in watched(numbers, _WEIGHING, watch):
            without, with_it = self._training.at(number).errors_without_and_with(ours)
            gain, squares = gain + without - with_it, squares + (without - with_it) ** 2
            if gain > _STANDARD_ERRORS * sqrt(squares):
                return False
        return gain < 0

    def _deciding(self, rule: FiledRule, watch: Watch) -> list[int]:
        """The sentences in which it wins something, or takes a share of the frequency."""
        if rule not in self._decided:
            transfers = self._training
            numbers: Iterable[int] = transfers.examined_for(rule)
            if isinstance(transfers, LazyTransfer):
                numbers = watched(transfers.examined_for(rule), _WEIGHING, watch)
            self._decided[rule] = [n for n in numbers if transfers.at(n).is_decided_by(rule)]
        return self._decided[rule]

    def index_winners(self, watch: Watch = None) -> None:
        """Find for all rules at once where they win. That is quicker than rule by rule."""
        if isinstance(training := self._training, CorpusTransfer):
            found: dict[FiledRule | None, list[int]] = defaultdict(list)
            for number, transfer in enumerate(watched(training.transfers, _WEIGHING, watch)):
                for rule in transfer.deciding:
                    found[rule].append(number)
            alone = (rule for rule in self._numbered.copies if rule.rule.frequency is None)
            self._decided.update({rule: found[rule] for rule in alone})

    def conflicts(
        self, watch: Watch = None, losers: Iterable[FiledRule] | None = None
    ) -> list[Conflict]:
        """One for each two rules that are in conflict somewhere in the training set.

        Name the `losers` that matter: after an edit, few sentences then need looking at.
        """
        copies = self._numbered.copies if losers is None else map(self._numbered.copy_of, losers)
        wanted = set(filter(None, copies))
        found: dict[tuple[FiledRule, FiledRule], tuple[str, int, int, set[int]]] = {}
        for number in watched(self._contested(wanted), "looking for conflicts", watch):
            if (transfer := self._training.at(number)) not in self._ties:
                self._ties[transfer] = tuple(ties(transfer))
            for winner, loser, node, matter in self._ties[transfer]:
                assert winner.rule and loser.rule
                if loser.rule in wanted:
                    key = winner.rule, loser.rule
                    found.setdefault(key, (matter, number, node, set()))[3].add(number)
        originals = self._numbered.originals
        return [
            Conflict(originals[winner], originals[loser], matter, len(pairs), number, node)
            for (winner, loser), (matter, number, node, pairs) in found.items()
        ]

    def _contested(self, rules: set[FiledRule]) -> list[int]:
        """The sentences in which one of these rules meets another that may be just as strong."""
        if isinstance(self._training, LazyTransfer):
            return sorted({n for rule in rules for n in self._training.examined_for(rule)})
        sentences = self._training.sentences

        def level(rule: FiledRule) -> float:
            weight = rule.rule.weight
            return round(1 if weight is None else weight, 7)

        # Narrowing down cannot be cancelled, and for a whole file it would rule out little.
        if len(rules) > _FEW:
            return list(range(len(self.corpus)))
        if any(rule.rule.frequency is not None for rule in sentences):
            return sorted({number for rule in rules for number in sentences.get(rule, ())})
        peers: dict[float, list[FiledRule]] = {level(rule): [] for rule in rules}
        for rule in sentences:
            peers.get(level(rule), []).append(rule)
        found: set[int] = set()
        for group in peers.values():
            met = Counter(number for rule in group for number in sentences[rule])
            ours = (number for rule in group if rule in rules for number in sentences[rule])
            found.update(number for number in ours if met[number] > 1)
        return sorted(found)

    def accepting(self, rule: Rule, watch: Watch = None) -> Evidence:
        """With a candidate in force as pinning would put it. Give it the ledger's weight."""
        pinned = FiledRule(
            replace(rule, status=None), False, conventions=induced_conventions(self.rules)
        )
        return self._adding(pinned, watch)

    def _adding(self, rule: FiledRule, watch: Watch) -> Evidence:
        return self._with(after_own_rules(self.rules, rule), watch)

    def dropping(self, rule: FiledRule, watch: Watch = None) -> Evidence:
        ours = self._numbered.copy_of(rule)
        kept = [each for twin, each in self._numbered.originals.items() if twin is not ours]
        return self._with(kept, watch)

    def test_accuracy(self, watch: Watch = None) -> Accuracy | None:
        """None without a test set."""
        numbers = watched(range(len(self.test_pairs)), "scoring the test set", watch)
        return total([self._accuracy(number) for number in numbers]) if self.test_pairs else None

    def _accuracy(self, number: int) -> Accuracy:
        accuracy = self._accuracies[number]
        if accuracy is None:
            accuracy = tree_accuracy(self.tree(number, test=True), self.test_pairs[number].target)
            self._accuracies[number] = accuracy
        return accuracy

    def since(self, earlier: Evidence, watch: Watch = None) -> Comparison:
        """The pairs whose translation changed from another snapshot of the same corpus."""

        def effect(
            pairs: Sequence[Pair],
            old: Transfers,
            new: Transfers,
            errors: Callable[[int], tuple[int, int]],
        ) -> Effect:
            changes = []
            for number in watched(range(len(pairs)), "comparing translations", watch):
                if not new.shares(number, old) and _differ(old.at(number), new.at(number)):
                    changes.append(PairChange(number, pairs[number].id, *errors(number)))
            return Effect.of(changes)

        def in_training(number: int) -> tuple[int, int]:
            return earlier._training.at(number).errors_beside(self._training.at(number))

        def in_test(number: int) -> tuple[int, int]:
            return earlier._accuracy(number).errors, self._accuracy(number).errors

        before = earlier.test_accuracy(watch)
        for number in range(len(self.test_pairs)):
            if self._test.shares(number, earlier._test):
                self._accuracies[number] = earlier._accuracies[number]
        return Comparison(
            effect(self.corpus.pairs, earlier._training, self._training, in_training),
            effect(self.test_pairs, earlier._test, self._test, in_test),
            before,
            self.test_accuracy(watch),
        )


def _spread(numbers: Sequence[int], most: int) -> list[int]:
    ordered, size = sorted(numbers), min(most, len(numbers))
    return [ordered[nth * len(ordered) // size] for nth in range(size)]


def _sample(examined: Sequence[int], matched: Sequence[int]) -> Sample | None:
    return Sample(len(examined), len(matched)) if len(examined) < len(matched) else None


def _differ(old: SentenceTransfer, new: SentenceTransfer) -> bool:
    return old.errors != new.errors or old.tree_key() != new.tree_key()


def _decoder(translator: Translator) -> Decoder | None:
    """None for the plain chart, whose cover is the best one: dynamic programming is quicker."""
    plain = Translator(translator.rulebook, translator.get_realiser, translator.normalisation)
    if translator == plain and translator.normalisation is not Normalisation.NODE:
        return None
    return lambda tree, covering: (
        replace(translator, rulebook=KnownMatches(Applications(covering, [])))
        .transfer(tree)
        .derivation.cover
    )
