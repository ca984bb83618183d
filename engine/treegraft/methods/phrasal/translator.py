"""The translator of the phrase methods: the same matcher and target, another search."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from treegraft.events import Watch
from treegraft.methods.phrasal.events import FellBack
from treegraft.methods.phrasal.forest import Forest
from treegraft.methods.phrasal.language import LanguageCache
from treegraft.methods.phrasal.options import Grammar, Item, is_single_node
from treegraft.methods.phrasal.realisation import order_bags, realise
from treegraft.methods.phrasal.rulebook import PhraseRulebook
from treegraft.transfer.chart import Derivation
from treegraft.transfer.rulebook import Applications, Fallback, FiledRule
from treegraft.transfer.status import in_force
from treegraft.transfer.target import Target
from treegraft.transfer.transfer import Transfer
from treegraft.translator import Translation, Translator
from treegraft.trees import Tree
from treegraft_grammar.model import CLASS, MatchMode, Status


@dataclass(frozen=True, slots=True)
class PhraseDerivation(Derivation):
    """The derivation that a phrase decoder chose."""

    gaps: tuple[FellBack, ...]
    """Where it had to fall back. With none, the rules cover the sentence."""
    is_best_first = False


@dataclass(frozen=True, slots=True)
class PhraseTranslation(Translation):
    """A translation that knows whether the rules covered the sentence."""

    needs_cover: bool

    @property
    def is_covered(self) -> bool:
        derivation = self.transfer.derivation
        return isinstance(derivation, PhraseDerivation) and not derivation.gaps

    @property
    def is_partial(self) -> bool:
        return self.needs_cover and not self.is_covered


@dataclass(frozen=True, slots=True, kw_only=True)
class PhraseTranslator(Translator):
    """The search consults the target language, so transfer needs the realiser too."""

    decode: Callable[[Forest, Watch], tuple[Item, int]]
    needs_cover: bool
    grammar: Grammar = field(default_factory=Grammar)
    languages: LanguageCache = field(default_factory=LanguageCache)
    text_follows_from_tree = False
    is_slow = True

    def with_rules(self, rules: Iterable[FiledRule]) -> PhraseTranslator:
        kept = in_force(map(_weighed_by_its_twin, rules))
        return replace(self, rulebook=PhraseRulebook(kept), grammar=Grammar.of(kept))

    def transfer(self, source: Tree, watch: Watch = None) -> Transfer:
        found = self.rulebook.applications(source)
        forest = Forest(source, found.covering, self.grammar, self.languages.of(self.get_realiser))
        best, edges = self.decode(forest, watch)
        options = [item.option for item in best.walk()]
        cover = [each for option in options for each in option.applications]
        refining = [a for a in found.refining if a.rule and not is_single_node(a.rule.rule)]
        target = Target(source, cover, refining)
        # The label that a rule expects of an open node is a condition, not a decision.
        labels = {option.application.anchor: option.template.label for option in options}
        for node in target.tree.nodes:
            if node.origin is not None and labels.get(node.origin):
                node.attributes[CLASS] = labels[node.origin]
        derivation = PhraseDerivation(cover, edges, False, tuple(_gaps(best, source)))
        if watch:
            for event in (*derivation.gaps, *target.decisions()):
                watch(event)
        offered = [o.application for each in forest.options for o in each if o.is_fallback]
        # A match that has left a word to a hand-written rule stands in for the whole one.
        used = {(each.rule, each.nodes): each for each in cover if each.fallback is Fallback.NONE}
        matches = [used.get((each.rule, each.nodes), each) for each in found.covering]
        covering = list(dict.fromkeys([*matches, *offered]))
        return Transfer(Applications(covering, refining), derivation, target)

    def translate(self, source: Tree, watch: Watch = None) -> Translation:
        transferred = self.transfer(source, watch)
        language, tree = self.languages.of(self.get_realiser), transferred.tree
        makers = {
            node: transferred.target.makers(node.index) for node in tree.nodes if node.children
        }
        ordered = {
            node
            for node, found in makers.items()
            if found and (filed := found[0].rule) and filed.rule.match is MatchMode.ORDERED
        }
        words = order_bags(tree, ordered, language, watch)
        realisation = realise(tree, words, language.realiser, watch)
        return PhraseTranslation(source, transferred, realisation, self.needs_cover)


def _weighed_by_its_twin(filed: FiledRule) -> FiledRule:
    """A pin that is copied from the ledger has a frequency, but these methods go by weights."""
    if filed.rule.status is Status.PINNED and filed.rule.frequency is not None:
        return replace(filed, rule=replace(filed.rule, frequency=None))
    return filed


def _gaps(best: Item, source: Tree) -> Iterator[FellBack]:
    for item in best.walk():
        option = item.option
        node = source.nodes[option.application.anchor]
        if option.application.fallback is Fallback.UNTRANSLATED:
            yield FellBack(node.index, node.lexeme, "no rule translates it, so it is copied")
        elif option.is_fallback:
            done = "its children are translated one by one" if option.holes else "it is left unsaid"
            yield FellBack(node.index, node.lexeme, done)
        for (hole, wanted), filler in zip(option.holes, item.fillers, strict=True):
            if wanted and filler.option.label not in (wanted, ""):
                reason = f"it becomes {filler.option.label} where {wanted} is expected"
                yield FellBack(hole, source.nodes[hole].lexeme, reason)
