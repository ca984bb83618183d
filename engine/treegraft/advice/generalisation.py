"""The conditions under which a repair should become a rule: those that help the corpus most."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, groupby, pairwise
from math import sqrt
from operator import attrgetter
from random import Random
from typing import Final, NamedTuple, Self

from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.repairs import Repair, SourceCondition, stated
from treegraft.advice.trials import SentenceTrial
from treegraft.advice.verdict import SentenceChange
from treegraft.advice.words import plain_words
from treegraft.corpus import Treebank
from treegraft.events import Progress, Watch
from treegraft.folded import FUNCTION_WORDS, PUNCT
from treegraft.transfer.matcher import Matcher
from treegraft.trees import Node, Tree
from treegraft_grammar.model import AID, CLASS, FORM, LEXEME, Rule

type Conditions = frozenset[SourceCondition]

_STAGE: Final = "trying conditions"
_HARM: Final = 1.5
"""A sentence made worse outweighs one made better: it was right, and the user did not ask."""
_MISSING: Final = 3
"""A word that is missing counts for this many that are extra."""
_CONDITION: Final = 0.6
_DISCOUNT: Final = 0.85
"""A condition costs so many sentences, and leaves this share of the gain, which may be chance."""
_USUAL: Final = 0.75
"""A value that an attribute has this often tells little."""
_SEARCHING: Final = 0.6
"""The share of the effort that goes to the search. The rest confirms its leaders."""
_WORDLESS: Final = 2.0
"""A rule that names no word must show that it is general, by helping this many more sentences."""
_CONFIRMING: Final = 4
_DEEPEST: Final = 3
_SHORTLIST: Final = 3
_EXTENDED: Final = 2
_TRIALS_KEPT: Final = 1500


class TrialCorpus:
    """The sentences on which rules are tried: the held-out ones, then the rest, each shuffled.

    So the first matches of any rule are a fair sample, and rules that overlap share them.
    """

    def __init__(self, outputs: Sequence[Outputs]):
        self.sentences: list[CorpusSentence] = []
        for part in [s for o in outputs for s in o.test], [s for o in outputs for s in o.training]:
            Random(0).shuffle(part)
            self.sentences += [sentence for sentence in part if sentence.reference]
        self.sources = Treebank([sentence.pair.source for sentence in self.sentences])
        self.held_out = Treebank([s.pair.source for s in self.sentences if s.is_test])
        sizes = Counter[str | None]()
        for (name, _), nodes in self.sources.postings.items():
            sizes[name] += len(nodes)
        self.usual = {
            (name, value)
            for (name, value), nodes in self.sources.postings.items()
            if len(nodes) > _USUAL * sizes[name] and name not in FUNCTION_WORDS
        }
        self._use(outputs)

    def _use(self, outputs: Sequence[Outputs]) -> None:
        owners = self.outputs = {s: each for each in outputs for s in each.sentences}
        self.trial: Callable[[CorpusSentence], SentenceTrial] = lru_cache(_TRIALS_KEPT)(
            lambda sentence: SentenceTrial(owners[sentence].translator, sentence.pair.source)
        )

    def under(self, outputs: Sequence[Outputs]) -> Self:
        """The same sentences, under other rules."""
        changed = copy(self)
        changed._use(outputs)
        return changed

    def change(self, sentence: CorpusSentence, rules: Iterable[Rule]) -> SentenceChange:
        after = self.trial(sentence).with_added(rules=rules).text
        return SentenceChange.of(sentence, self.outputs[sentence].text(sentence), after)


class Effort(NamedTuple):
    """How hard to look."""

    words: int
    """How many source words may be translated in all."""
    sentences: int
    """How many sentences one rule is tried on."""
    margin: int
    """A rule is given up once it has harmed this many more sentences than it has helped."""


@dataclass(frozen=True, slots=True)
class Generalisation:
    """A repair under some conditions, and how it fared in the other sentences that it matches."""

    repair: Repair
    conditions: Conditions
    rule: Rule
    better: int = 0
    worse: int = 0
    examined: int = 0
    unexamined: float = 0
    """An estimate."""
    held_out_gain: int = 0
    training_gain: int = 0
    """In the examined sentences of each set, the words and pairs of words that it puts right."""

    @property
    def names_a_word(self) -> bool:
        named = (LEXEME, *FUNCTION_WORDS)
        asked = (*self.conditions, *self.repair.reads)
        return bool(self.repair.consumed) or any(c.attribute in named or c.lacks for c in asked)

    @property
    def worth(self) -> float:
        """In sentences, its own among them. Those not examined are taken to fare a little worse."""
        seen = self.better - _HARM * self.worse
        rate = (seen - 1 - sqrt(self.better + self.worse)) / (self.examined + 1)
        unseen = self.unexamined * rate
        expected = seen + min(unseen, abs(seen))
        kept = min(expected, expected * _DISCOUNT**self.complexity)
        return 1 + kept - _CONDITION * self.complexity - _WORDLESS * (not self.names_a_word)

    @property
    def relief(self) -> float:
        """How much it mends in the held-out sentences, if it helps on the whole."""
        helps = self.training_gain >= 0 and self.better >= self.worse + sqrt(self.unexamined) / 2
        discount: float = _DISCOUNT ** (self.complexity / 2)
        return helps * self.held_out_gain * discount

    @property
    def complexity(self) -> float:
        """A condition counts for more the likelier it is to be an accident of this sentence."""
        own, plain = self.repair.nodes, (None, LEXEME, CLASS, "Case", *FUNCTION_WORDS)
        doubts = (
            (each.attribute not in plain)
            + (each.node not in own and each.attribute is not None) / 2
            for each in self.conditions
        )
        return self.repair.cost + len(self.conditions) + sum(doubts)

    @property
    def promise(self) -> float:
        """How well its conditions pick out the sentences that want the repair."""
        return (self.better + 0.5) / (self.better + self.worse + 2)


def possible_conditions(repair: Repair, source: Tree) -> list[SourceCondition]:
    """What holds of the repaired words and their neighbours, the more telling first."""
    focus, consumed = source.nodes[repair.focus], repair.consumed
    own = [source.nodes[node] for node in dict.fromkeys((repair.focus, *repair.nodes))]
    near = [node for node in (focus.governor, *focus.children) if node and node not in own]
    found = [
        SourceCondition(node.index, LEXEME) for node in own + near if node.index not in consumed
    ]
    found += [SourceCondition(node.index, name) for node in own for name in _features(node)]
    found += [SourceCondition(node.index) for node in near]
    found += [SourceCondition(node.index, CLASS) for node in own if node.word_class]
    changed = {name for word in repair.target.walk() for name, _ in word.settings}
    found += [
        SourceCondition(focus.index, name)
        for name in FUNCTION_WORDS
        if name in changed and name not in focus.attributes
    ]
    if focus.governor in near and focus.governor:
        found += [SourceCondition(focus.governor.index, name) for name in _features(focus.governor)]
    return found


def _features(node: Node) -> list[str]:
    return [name for name in node.attributes if name not in (CLASS, AID, PUNCT, FORM)]


def narrowest(repair: Repair, source: Tree) -> Conditions:
    """All that a rule can ask of these words, to tell them from their twins in the sentence."""
    focus = source.nodes[repair.focus]
    found = set(possible_conditions(repair, source))
    if governor := focus.governor:
        kin = [governor.governor, *governor.children]
        found.update(
            SourceCondition(n.index, LEXEME) for n in kin if n and n.index not in repair.nodes
        )
        places = sorted(node.index for node in (governor, *governor.children))
        found.update(SourceCondition(a, None, b) for a, b in pairwise(places))
    return frozenset(found)


class Generaliser:
    """Tries one repair under conditions from narrow to general."""

    def __init__(
        self,
        repair: Repair,
        sentence: CorpusSentence,
        sample: TrialCorpus,
        effort: Effort,
        holds: Callable[[Rule], bool],
        watch: Watch = None,
    ):
        """`holds` says whether a rule still gives the wanted text in the repair's own sentence."""
        self.repair, self.sentence, self.source = repair, sentence, sentence.pair.source
        self.sample, self.effort, self.holds, self.watch = sample, effort, holds, watch
        self._words, self._allowed = 0, round(_SEARCHING * effort.words)
        self._gains: dict[tuple[int, frozenset[tuple[int, ...]]], int] = {}
        self._valid: dict[tuple[frozenset[tuple[int, ...]], int], bool] = {}

    def generalisations(self, wanting: Collection[CorpusSentence] = ()) -> list[Generalisation]:
        """Those that hold, the best first. `wanting` are held-out sentences that need it."""
        possible = list(filter(self._tells, possible_conditions(self.repair, self.source)))
        bare = frozenset[SourceCondition]()
        start = bare if self.repair.consumed else frozenset(possible[:1])
        first = [start, *(start | {each} for each in possible), *(bare | {c} for c in possible)]
        if self.repair.reads or len(self.repair.nodes) > 1:
            first.insert(1, bare)
        if wanting:
            found = list(map(self._tried, self._shortlist(first, possible, set(wanting))))
        else:
            found = self._searched(first, possible)
        kept = [each for each in found if self._holds(each)]
        if not wanting and all(each.worse or each.unexamined for each in kept):
            kept += filter(self._holds, [self._least(narrowest(self.repair, self.source))])
        return self._confirmed(kept, attrgetter("relief" if wanting else "worth"))

    def _searched(
        self, level: list[Conditions], possible: list[SourceCondition]
    ) -> list[Generalisation]:
        found: dict[Conditions, Generalisation] = {}
        for _ in range(_DEEPEST):
            fresh = {each: self._tried(each) for each in dict.fromkeys(level) if each not in found}
            found |= fresh
            parents = list(filter(self._needs_narrowing, fresh.values()))
            parents.sort(key=lambda each: (-each.promise, each.unexamined))
            level = [each.conditions | {c} for each in parents[:_EXTENDED] for c in possible]
        return list(found.values())

    def _shortlist(
        self, level: list[Conditions], possible: list[SourceCondition], wanting: set[CorpusSentence]
    ) -> list[Conditions]:
        """Those that best tell the sentences that want it from the rest. Nothing is translated."""
        counts: dict[Conditions, tuple[int, int]] = {}
        distinct: dict[frozenset[int], Conditions] = {}

        def best(found: Iterable[Conditions]) -> list[Conditions]:
            """Some that reach many of those sentences, and some that reach few others."""
            reaching = [each for each in found if counts[each][0] > 1]

            def fit(each: Conditions, power: int) -> float:
                hits, matched = counts[each]
                return -(hits - 1) * (hits / (matched + 1)) ** power * _DISCOUNT ** len(each)

            ranked = (sorted(reaching, key=partial(fit, power=p))[:_SHORTLIST] for p in (4, 1))
            return list(dict.fromkeys(chain(*ranked)))

        for _ in range(_DEEPEST):
            fresh = [each for each in dict.fromkeys(level) if each not in counts]
            for each in fresh:
                matched = frozenset(number for number, _ in self._sites(each, self.sample.held_out))
                hits = sum(self.sample.sentences[number] in wanting for number in matched)
                counts[each] = hits, len(matched)
                distinct.setdefault(matched, each)
            level = [each | {c} for each in best(fresh)[:_SHORTLIST] for c in possible]
        return best(distinct.values())

    def _confirmed(
        self, found: list[Generalisation], key: Callable[[Generalisation], float]
    ) -> list[Generalisation]:
        """Of so many, one will lead by luck. So the leader is tried on more, until it stays so."""
        self._allowed = self.effort.words
        confirmed: set[Conditions] = set()
        while True:
            found.sort(key=key, reverse=True)
            if not found or found[0].conditions in confirmed:
                return found
            confirmed.add(found[0].conditions)
            found[0] = self._tried(found[0].conditions, _CONFIRMING)

    def _tells(self, condition: SourceCondition) -> bool:
        value = self.source.nodes[condition.node].attributes.get(condition.attribute or "", "")
        is_usual = (condition.attribute, value) in self.sample.usual
        return not is_usual and condition not in self.repair.reads

    def _needs_narrowing(self, tried: Generalisation) -> bool:
        return bool(tried.worse or tried.unexamined) or not self._holds(tried)

    def _least(self, conditions: Conditions) -> Generalisation:
        """Without each condition that makes no difference. Those on words go last."""
        best = self._tried(conditions)
        for condition in sorted(conditions, key=lambda c: (c.attribute == LEXEME, str(c))):
            fewer = self._tried(best.conditions - {condition})
            if fewer.worth >= best.worth and self._holds(fewer):
                best = fewer
        return best

    def _sites(
        self, conditions: Conditions, treebank: Treebank
    ) -> Iterator[tuple[int, frozenset[tuple[int, ...]]]]:
        """For each sentence that the rule matches, the words that it would repair there."""
        rule, nodes = stated(self.repair, self.source, conditions)
        places = [nodes.index(node) for node in self.repair.nodes]
        matches = treebank.find(Matcher(rule.source, when=rule.when))
        for number, here in groupby(matches, key=lambda match: match[0]):
            yield number, frozenset(tuple(m.nodes[at] for at in places) for _, m in here)

    def _holds(self, tried: Generalisation) -> bool:
        _, sites = next(self._sites(tried.conditions, Treebank([self.source])))
        key = sites, tried.rule.specificity
        if key not in self._valid:
            self._valid[key] = self.holds(tried.rule)
        return self._valid[key]

    def _tried(self, conditions: Conditions, times: int = 1) -> Generalisation:
        rule, sentences = stated(self.repair, self.source, conditions).rule, self.sample.sentences
        better = worse = examined = matched = 0
        gains = {True: 0, False: 0}
        most, margin, is_open = times * self.effort.sentences, times * self.effort.margin, True
        for number, sites in self._sites(conditions, self.sample.sources):
            if sentences[number] is self.sentence:
                continue
            matched += 1
            gain = self._gain(number, sites, rule) if is_open else None
            if gain is not None:
                examined, better, worse = examined + 1, better + (gain > 0), worse + (gain < 0)
                gains[sentences[number].is_test] += gain
                is_open = examined < most and worse - better < margin
            elif matched > 2 * most:
                matched = round(matched * len(sentences) / (number + 1))
                break
        return Generalisation(
            self.repair,
            conditions,
            rule,
            better,
            worse,
            examined,
            matched - examined,
            *gains.values(),
        )

    def _gain(self, number: int, sites: frozenset[tuple[int, ...]], rule: Rule) -> int | None:
        """None once the effort is spent."""
        if (number, sites) not in self._gains:
            if self._words >= self._allowed:
                return None
            if self.watch:
                self.watch(Progress(_STAGE, self._words, self.effort.words))
            sentence = self.sample.sentences[number]
            self._words += len(sentence.pair.source)
            self._gains[number, sites] = _words_gained(self.sample.change(sentence, [rule]))
        return self._gains[number, sites]


def _words_gained(change: SentenceChange) -> int:
    """In words and pairs of words. chrF moves by chance where both texts are wrong."""
    before, after, wanted = (
        Counter[object]([*words, *pairwise(words)])
        for text in (change.before, change.after, change.reference)
        for words in [plain_words(text or "", change.sentence.tokenisation)]
    )
    old, new = (_MISSING * (wanted - n).total() + (n - wanted).total() for n in (before, after))
    return old - new
