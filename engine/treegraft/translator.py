"""The one translator: transfer, then realisation."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import ClassVar

from treegraft.events import Watch
from treegraft.realise.phrase_words import holds_phrases, realise_words
from treegraft.realise.realiser import Realisation, Realiser
from treegraft.transfer.chart import EDGE_LIMIT
from treegraft.transfer.derivations import Normalisation
from treegraft.transfer.negation import lost_negations
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.transfer.status import in_force
from treegraft.transfer.transfer import Transfer, transfer
from treegraft.trees import Tree


@dataclass(frozen=True, slots=True)
class Translation:
    """A source tree, its transfer and the sentence that realises it."""

    source: Tree
    transfer: Transfer
    realisation: Realisation

    @property
    def text(self) -> str:
        return self.realisation.text

    @property
    def marked_text(self) -> str:
        """With `*` before each word that no rule translated: a copy, or a guess at a cognate."""
        sentence, nodes = self.realisation.sentence, self.tree.nodes
        unknown = {
            word.position
            for word, (node, folded) in zip(sentence.words, self.realisation.sources, strict=True)
            if "Untranslated" in word.misc or (folded is None and nodes[node].untranslated)
        }
        return sentence.spelled(starred=unknown)

    @property
    def tree(self) -> Tree:
        return self.transfer.tree

    @property
    def is_partial(self) -> bool:
        """The search reached the edge limit, so a better translation may exist."""
        return self.transfer.derivation.over_edge_limit

    @property
    def lost_negations(self) -> list[str]:
        """The source's words that are negated by inflection, where no rule says so."""
        return [word.form for word in lost_negations(self.transfer.target)]

    @property
    def is_covered(self) -> bool | None:
        """Whether it needed no fallback. None where the method does not measure that."""
        return None


@dataclass(frozen=True, slots=True)
class Translator:
    """Translates trees by a set of rules. It never changes, so threads can share it."""

    rulebook: Rulebook
    get_realiser: Callable[[], Realiser]
    """Called only when text is wanted: transfer alone needs no corpus."""
    normalisation: Normalisation = Normalisation.WORD
    edge_limit: int = EDGE_LIMIT
    text_follows_from_tree: ClassVar[bool] = True
    """Whether the realiser needs nothing of a transfer but its tree."""
    is_slow: ClassVar[bool] = False
    """Whether it takes minutes to transfer a training set."""

    def with_rules(self, rules: Iterable[FiledRule]) -> Translator:
        """The same translator with these rules, as written: it applies their bans and pins."""
        return replace(self, rulebook=Rulebook(in_force(rules)))

    def transfer(self, source: Tree, watch: Watch = None) -> Transfer:
        return transfer(source, self.rulebook, self.normalisation, self.edge_limit, watch)

    def translate(self, source: Tree, watch: Watch = None) -> Translation:
        transferred = self.transfer(source, watch)
        return Translation(source, transferred, self.realise(transferred.tree, watch))

    def realise(self, tree: Tree, watch: Watch = None) -> Realisation:
        if holds_phrases(tree):
            return realise_words(self.get_realiser(), tree, watch)
        return self.get_realiser().realise(tree, watch)
