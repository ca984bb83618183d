"""When a candidate may drop a word, or say it in another way."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers
from treegraft.folded import FUNCTION_WORDS
from treegraft.induce.generate.feature_system import ROLE, FeatureSystem
from treegraft.induce.generate.features import Column
from treegraft.induce.generate.subtrees import Features
from treegraft.induce.table import NONE, Table
from treegraft.transfer.effects import RELATION, Effects
from treegraft_grammar.model import LEXEME

Word = tuple[str, str]
"""A lexeme or the value of a folded attribute, after the name of that feature."""

_MOSTLY: Final = 0.5
_AS_A_RULE: Final = 2 / 3
_SEVERAL: Final = 5
_NEARLY_ALWAYS: Final = 0.8
"""A wrong guess at a negation reverses the sentence, so a mere majority will not do."""
_COMMON: Final = 0.01
"""A folded word that this share of all words has may stand beside any word by chance."""
_LEAST_DICE: Final = 0.3


class Losses(NamedTuple):
    """A word is dropped only where the corpus mostly drops it, and a negative word never.

    A numeral goes only into another word: without "twenty", the date is wrong and looks right.
    """

    system: FeatureSystem
    target: Table
    relations: Numbers
    """The code of each source word's relation."""
    counterparts: Numbers
    phrase_heads: Numbers
    is_translated: NDArray[np.bool]
    is_numeral: NDArray[np.bool]
    negative: frozenset[Word]
    """The source's negative words."""
    translations: Mapping[str, str]
    """Those of the dictionary, by lexeme."""
    inserted: dict[Word, frozenset[Word]]
    """The folded words whose entry makes a full word of them, and what else it says."""

    def allow(
        self,
        source: Features,
        read: Sequence[Column],
        target: Features,
        effects: Effects,
        nodes: Numbers,
        agreeing: int,
    ) -> bool:
        """`read` are the folded words that it must translate; `nodes`, the words it matches."""
        said = [(column.name, value) for column, value in target if value]
        if agreeing < _NEARLY_ALWAYS * nodes.shape[1] and self._adds_negation(source, said):
            return False
        if self._loses_negation(source, said, effects):
            return False
        # A negative word counts as read by any rule that tests it and decides of its host.
        decided = {setting.place for setting in effects.settings}
        negative = [
            column
            for column, value in source
            if column.name in FUNCTION_WORDS
            and (column.name, value) in self.negative
            and (effects.reshapes or column.place in decided)
            and not effects.only_translates
        ]
        folded = [(c, value) for c, value in source if value and (c in read or c in negative)]
        if not folded and not effects.deleted:
            return True
        function_words = [word for word in said if word[0] in FUNCTION_WORDS]
        taken = [
            (c.name, v) for c, v in source if v and c.name == LEXEME and c.place in effects.deleted
        ]
        for column, value in folded:
            word = column.name, value
            if word not in self.inserted or column.place in effects.deleted:
                taken.append(word)
            elif not self.inserted[word].issuperset(function_words):
                return False  # It would be translated twice.
        if not self.negative.isdisjoint(taken) and self.system.negative.isdisjoint(said):
            return False
        if effects.deleted:
            only_drops = effects.consumed == effects.deleted and not function_words
            if only_drops and self.is_numeral[nodes[list(effects.deleted)]].mean() > _MOSTLY:
                return False
            is_kept = self.is_translated[nodes[list(effects.deleted)]].any(axis=0)
            is_dropped = self._is_mostly(~is_kept, nodes[effects.deleted[0]])
            return is_dropped and self._stands_for(function_words, agreeing, nodes.shape[1])
        # A case may say what an adposition did. A relation alone says nothing.
        if taken and all(name == RELATION for name, _ in said):
            return all(self._is_mostly_unsaid(c.name, nodes[c.place]) for c, _ in folded)
        return True

    def _adds_negation(self, source: Features, said: Sequence[Word]) -> bool:
        if self.system.negative.isdisjoint(said):
            return False
        asked = ((column.name, value) for column, value in source)
        return not any(word in self.negative or word[1] == "Neg" for word in asked)

    def _loses_negation(self, source: Features, said: Sequence[Word], effects: Effects) -> bool:
        """Whether a negative word would become one that is neither negative nor its entry's."""
        return self.system.negative.isdisjoint(said) and any(
            (LEXEME, value) in self.negative and (LEXEME, self.translations.get(value)) not in said
            for (place, name), value in source
            if value and name == LEXEME and place in effects.consumed
        )

    def _stands_for(self, function_words: Iterable[Word], agreeing: int, matches: int) -> bool:
        """Whether a deleted word goes with these closely enough to be what they translate."""
        columns, codes = self.target.columns, self.target.codes
        counts = (np.count_nonzero(columns[name] == codes[value]) for name, value in function_words)
        uses = int(min(counts, default=0))
        return uses <= _COMMON * len(columns[RELATION]) or 2 * agreeing >= _LEAST_DICE * (
            matches + uses
        )

    def _is_mostly_unsaid(self, folded: str, hosts: Numbers) -> bool:
        counterparts = (self.phrase_heads if folded in ROLE else self.counterparts).take(hosts)
        hosts, counterparts = hosts[counterparts >= 0], counterparts[counterparts >= 0]
        is_unsaid = np.ones(len(counterparts), dtype=bool)
        for name in self.system.bundle_for(folded):
            if name in FUNCTION_WORDS and name in self.target.columns:
                is_unsaid &= self.target.columns[name].take(counterparts) == NONE
        return self._is_mostly(is_unsaid, hosts)

    def _is_mostly(self, is_dropped: NDArray[np.bool], words: Numbers) -> bool:
        """Nor may the words be kept as a rule in any one relation.

        Spanish `él` is mostly the clitic `se`, which English drops. As a subject it is "he".
        """
        relations = self.relations.take(words)
        uses, kept = np.bincount(relations), np.bincount(relations, ~is_dropped)
        is_kept = (kept >= _SEVERAL) & (kept > _AS_A_RULE * uses)
        return bool(is_dropped.mean() > _MOSTLY and not is_kept.any())
