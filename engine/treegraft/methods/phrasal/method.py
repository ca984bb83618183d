"""What DOT and PaCo-MT do alike: cut, count and weigh, and then honour the bans and pins."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Final

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import Shape
from treegraft.events import Progress, Watch
from treegraft.induce.counts import occurrences
from treegraft.induce.judgements import Induction
from treegraft.induce.objective import Reference
from treegraft.methods.method import InductionInputs, Method, SubtreePair
from treegraft.methods.phrasal.candidates import (
    PhraseCandidate,
    judged,
    listed_words,
    require_phrases,
)
from treegraft.methods.phrasal.cutting import Cutting
from treegraft.methods.phrasal.forest import Forest
from treegraft.methods.phrasal.fragments import FragmentBase
from treegraft.methods.phrasal.options import Item
from treegraft.methods.phrasal.pieces import Describer, rule_of
from treegraft.methods.phrasal.settings import CuttingSettings
from treegraft.methods.phrasal.stored import restored, stored
from treegraft.methods.phrasal.translator import PhraseTranslator
from treegraft.methods.settings import MethodSettings
from treegraft.realise.realiser import Realiser
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.translator import Translator
from treegraft.trees import Links, Pair
from treegraft.workers import ALONE, Workers
from treegraft_grammar.constraints import ConstraintFile
from treegraft_grammar.model import MatchMode, Rule

_SAMPLE: Final = 100
"""No rule is chosen by the errors, so they are estimated from this many pairs."""

_STORED: Final = "fragments.json"


@dataclass(frozen=True)
class PhraseMethod[Own: CuttingSettings](Method):
    """A method for phrase-structure trees. It supplies its candidates and its decoder."""

    settings: MethodSettings
    own: Own
    """The method's own table of `treegraft.toml`."""
    default_shape = Shape.PHRASES
    weighs_rules = False
    reads_constraints = False
    match: ClassVar[MatchMode]
    needs_cover: ClassVar[bool]
    """Whether a translation that falls back anywhere counts as partial."""

    @property
    def induction_settings(self) -> Own:
        return self.own

    @abstractmethod
    def candidates(
        self, corpus: AlignedCorpus, watch: Watch, workers: Workers = ALONE
    ) -> tuple[list[PhraseCandidate], int]:
        """The weighed candidates, and how many more were too rare."""

    @abstractmethod
    def decode(self, forest: Forest, watch: Watch) -> tuple[Item, int]:
        """The chosen derivation, and the number of edges that were built."""

    def for_counting_errors(self) -> Method:
        """The same method with a quicker search, if it has one."""
        return self

    def induce(self, inputs: InductionInputs, watch: Watch = None) -> Induction:
        require_phrases(inputs.corpus)
        candidates, too_rare = self._recalled(inputs, watch)
        candidates += listed_words(inputs.dictionary, inputs.corpus)
        errors = partial(self._errors, inputs, watch)
        induction = judged(candidates, inputs.user_rules, errors, watch)
        induction.tally.too_rare = too_rare
        return induction

    def _recalled(self, inputs: InductionInputs, watch: Watch) -> tuple[list[PhraseCandidate], int]:
        """The candidates depend on the corpus and the settings, but not on the user's rules."""
        store, settings = inputs.store, repr(self.own)
        if store and (data := store.read(_STORED, settings)):
            return restored(data)
        found = self.candidates(inputs.corpus, watch, inputs.workers)
        if store:
            store.write(_STORED, settings, stored(*found))
        return found

    def _errors(self, inputs: InductionInputs, watch: Watch, rules: list[Rule]) -> int:
        """Word order is no part of the count, so the search needs no target language."""
        corpus, untrained = inputs.corpus, Realiser.learn([])
        filed = [*inputs.user_rules, *(FiledRule(rule, hand_written=False) for rule in rules)]
        translator = self.for_counting_errors().translator(filed, lambda: untrained)
        size, errors = min(len(corpus), _SAMPLE), 0
        for done in range(size):
            pair, links = corpus.pairs[at := done * len(corpus) // size], corpus.links[at]
            errors += Reference(pair.target, links).errors(translator.transfer(pair.source).target)
            if watch:
                watch(Progress("counting errors", done + 1, size))
        return round(errors * len(corpus) / max(size, 1))

    def translator(
        self, rules: Sequence[FiledRule], get_realiser: Callable[[], Realiser]
    ) -> Translator:
        return PhraseTranslator(
            Rulebook(), get_realiser, decode=self.decode, needs_cover=self.needs_cover
        ).with_rules(rules)

    def subtree_pairs(
        self,
        pair: Pair,
        links: Links,
        corpus: AlignedCorpus,
        get_constraints: Callable[[], ConstraintFile | None],
    ) -> list[SubtreePair]:
        """The fragments of link depth 1."""
        describer = Describer(corpus.pairs, replace(self.own, link_depth=1))
        base = FragmentBase(Cutting([pair], [links], describer), self.match is MatchMode.ORDERED)
        alone, found = AlignedCorpus([pair], [links]), []
        for fragment in base.fragments():
            rule = rule_of(base.cut(fragment), self.match)
            for at in occurrences(rule, alone):
                if at.target:
                    found.append(SubtreePair(rule, pair, at.source.nodes, at.target.nodes))
                    break
        return found
