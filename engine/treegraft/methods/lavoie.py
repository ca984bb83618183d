"""The method of Lavoie et al. (2001). Its induction is `induce/`, which loads numpy."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import Shape
from treegraft.events import Watch
from treegraft.folded import FOLDED_RELATIONS, PUNCT
from treegraft.induce.judgements import Induction
from treegraft.methods.method import InductionInputs, Method, SubtreePair
from treegraft.methods.settings import MethodSettings
from treegraft.realise.realiser import Realiser
from treegraft.transfer.derivations import Normalisation
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.translator import Translator
from treegraft.trees import Links, Pair
from treegraft_grammar.constraints import ConstraintFile
from treegraft_grammar.model import Attribute, Pattern, Variable

if TYPE_CHECKING:
    from treegraft.induce.generate.feature_system import FeatureSystem


@dataclass(frozen=True)
class Lavoie(Method):
    """Candidates are generated under constraints, ordered, and filtered by their errors."""

    settings: MethodSettings
    default_shape = Shape.FOLDED
    default_normalisation: ClassVar[Normalisation] = Normalisation.WORD
    leaves_cycles = False

    def induce(self, inputs: InductionInputs, watch: Watch = None) -> Induction:
        from treegraft.induce.induction import induce

        return induce(
            inputs.corpus,
            user_rules=inputs.user_rules,
            dictionary=inputs.dictionary,
            constraints=inputs.constraints,
            thresholds=self.settings.induce,
            watch=watch,
            workers=inputs.workers,
            store=inputs.store,
        )

    def translator(
        self, rules: Sequence[FiledRule], get_realiser: Callable[[], Realiser]
    ) -> Translator:
        settings = self.settings.translate
        normalisation = settings.normalisation or self.default_normalisation
        empty = Translator(Rulebook(), get_realiser, normalisation, settings.edge_limit)
        return empty.with_rules(rules)

    def subtree_pairs(
        self,
        pair: Pair,
        links: Links,
        corpus: AlignedCorpus,
        get_constraints: Callable[[], ConstraintFile | None],
    ) -> list[SubtreePair]:
        from treegraft.induce.generate.constraints import templates
        from treegraft.induce.generate.copies import copying
        from treegraft.induce.generate.sites import SubtreePairs

        selecting, system = templates(get_constraints(), corpus.source), _feature_system(corpus)
        copies = copying(corpus, selecting, system)
        finder = SubtreePairs(AlignedCorpus([pair], [links]), [*copies, *selecting])
        found = list(_folded_words(pair, links))
        for template in (*copies, *selecting):
            source, ours, target, theirs = finder.select(template)
            sides = source.nodes[:, ours].T.tolist(), target.nodes[:, theirs].T.tolist()
            places = [(tuple(s), tuple(t)) for s, t in zip(*sides, strict=True)]
            if not places and template in selecting:
                places = [((), ())]
            found += [SubtreePair(template, pair, *each, system=system) for each in places]
        return found


@lru_cache(maxsize=1)
def _feature_system(corpus: AlignedCorpus) -> FeatureSystem:
    from treegraft.induce.generate.feature_system import FeatureSystem

    return FeatureSystem(corpus.target)


def _folded_words(pair: Pair, links: Links) -> Iterator[SubtreePair]:
    """Each function word, through its host and the host's counterpart."""
    for node in pair.source.nodes:
        counterpart = (links[node.index],) if node.index in links else ()
        for name in FOLDED_RELATIONS:
            if name != PUNCT and name in node.attributes:
                source = Pattern(Variable("X"), (Attribute(name, node.attributes[name]),))
                yield SubtreePair(source, pair, (node.index,), counterpart)
