"""The protocol through which the rest of the engine uses a method."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Protocol

from treegraft.align.aligners import DEFAULT_ALIGNER, Aligner, align
from treegraft.align.given import GivenLinks
from treegraft.corpus import AlignedCorpus
from treegraft.deepen import Shape
from treegraft.events import Watch
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.judgements import Induction, Judgement, Reason
from treegraft.methods.settings import MethodSettings
from treegraft.phrases import is_phrase_tree
from treegraft.realise.realiser import Realiser
from treegraft.transfer.rulebook import FiledRule
from treegraft.translator import Translator
from treegraft.trees import Links, Pair
from treegraft.workers import ALONE, Workers
from treegraft_grammar.constraints import ConstraintFile
from treegraft_grammar.model import Pattern, Rule

if TYPE_CHECKING:
    from treegraft.induce.generate.feature_system import FeatureSystem
    from treegraft.induce.generate.subtrees import Template
    from treegraft.induce.store import Store


@dataclass(frozen=True, slots=True)
class InductionInputs:
    """What a method learns its rules from."""

    corpus: AlignedCorpus
    user_rules: Sequence[FiledRule] = ()
    dictionary: Sequence[DictionaryEntry] = ()
    constraints: ConstraintFile | None = None
    disputed: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """By pair, the words on which its parses disagree."""
    workers: Workers = ALONE
    store: Store | None = None


@dataclass(frozen=True, slots=True, eq=False)
class SubtreePair:
    """Parts of two trees that give candidates. With no nodes, a constraint that selects none."""

    origin: Template | Rule | Pattern | None
    """The constraint that selects it; the rule that is cut from it, if that is usable; or the
    source pattern of a folded word's dictionary entries."""
    pair: Pair
    source: tuple[int, ...] = ()
    target: tuple[int, ...] = ()
    """The node at each place of the patterns."""
    refining_only: bool = False
    system: FeatureSystem | None = None
    """The bundles that its candidates are written with."""

    @property
    def name(self) -> str:
        if isinstance(self.origin, Pattern):
            return "folded word"
        return Reason.CHOPPED if isinstance(self.origin, Rule | None) else self.origin.name


class Method(Protocol):
    """A way to align a corpus, induce rules from it and translate with them."""

    settings: MethodSettings
    default_shape: ClassVar[Shape]
    leaves_cycles: ClassVar[bool] = True
    """Whether `induce` needs the garbage collector."""
    weighs_rules: ClassVar[bool] = True
    """Whether it is feasible to measure the effect of each rule that it induces."""
    reads_constraints: ClassVar[bool] = True

    @property
    def induction_settings(self) -> object:
        """The table that its rules depend on, but for the keys that are marked `decoding`."""
        return self.settings.induce

    @property
    def shape(self) -> Shape:
        """That of the trees which the rules see."""
        by_phrases = self.settings.align.aligner is Aligner.PHRASE
        return self.settings.shape or (Shape.PHRASES if by_phrases else self.default_shape)

    def aligner(self, pairs: Sequence[Pair] = ()) -> Aligner:
        by_phrases = any(is_phrase_tree(pair.source) for pair in pairs[:1])
        return self.settings.align.aligner or (Aligner.PHRASE if by_phrases else DEFAULT_ALIGNER)

    def align(
        self,
        pairs: Sequence[Pair],
        dictionary: Sequence[DictionaryEntry],
        given: GivenLinks | None,
        watch: Watch = None,
        workers: Workers = ALONE,
    ) -> list[Links]:
        """An outside aligner's links serve as they are, unless an aligner is chosen."""
        settings = self.settings.align
        if given and given.nodes and not settings.aligner:
            return given.nodes
        aligner, listed = self.aligner(pairs), lexemes_of(dictionary)
        return align(pairs, aligner, listed, watch, settings=settings, given=given, workers=workers)

    def induce(self, inputs: InductionInputs, watch: Watch = None) -> Induction: ...

    def translator(
        self, rules: Sequence[FiledRule], get_realiser: Callable[[], Realiser]
    ) -> Translator: ...

    def subtree_pairs(
        self,
        pair: Pair,
        links: Links,
        corpus: AlignedCorpus,
        get_constraints: Callable[[], ConstraintFile | None],
    ) -> list[SubtreePair]:
        """Those that `induce` draws from one pair of the corpus."""

    def is_held_out(self, judgement: Judgement, rule: Rule) -> bool:
        """Whether training errors are counted without this rule: it was cut from one pair only."""
        is_unique = judgement.reason is Reason.CHOPPED and judgement.frequency == 1
        return is_unique and bool(rule.source.arcs)


def lexemes_of(dictionary: Sequence[DictionaryEntry]) -> list[tuple[str, str]]:
    return [(entry.source, entry.target) for entry in dictionary]
