"""Errors in what rules say of the output beyond its tree: word order and written forms.

The filter's objective knows neither, because the realiser supplies what no rule settles. So they
are counted only between two transfers, wherever at least one of the two settles them.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Final, NamedTuple

from treegraft.induce.objective import EXTRA, Reference
from treegraft.transfer.arrangement import Arrangement, Placement
from treegraft.transfer.order import WordOrder
from treegraft.transfer.positions import stands_before
from treegraft_grammar.model import FORM

_OPEN: Final = 1
"""What is left to the realiser may go either way, so it costs half as much as what is wrong."""
_WRONG: Final = 2


class Surface(NamedTuple):
    """What one transfer settles, judged by the reference."""

    verdicts: Mapping[Hashable, bool]
    """Whether it is right, by the words of the reference that it concerns."""
    forms: int = 0
    """How many written forms it gives. The objective takes each for a feature too many."""

    def errors(self, other: Surface) -> int:
        """What to add to the objective, in a comparison with another transfer."""
        wrong = sum(not right for right in self.verdicts.values())
        left_open = len(other.verdicts.keys() - self.verdicts.keys())
        return _WRONG * wrong + _OPEN * left_open - EXTRA * self.forms


UNSETTLED: Final = Surface({})


def judged(
    reference: Reference, arrangement: Arrangement, placements: list[Placement], order: WordOrder
) -> Surface:
    nodes, partners = reference.tree.nodes, reference.partners(arrangement, placements)
    verdicts: dict[Hashable, bool] = {}
    for claims in order.winners.values():
        for _, first, second, directly, _, _ in claims:
            if first.word in partners and second.word in partners:
                pair = [(nodes[partners[word]], folded) for word, folded in (first, second)]
                if (right := stands_before(pair[0], pair[1], directly)) is not None:
                    verdicts[frozenset(pair)] = right and verdicts.get(frozenset(pair), True)
    forms = {} if reference.tree.has_form_attribute else _forms(placements, order)
    for word, form in forms.items():
        if word in partners and (written := nodes[partners[word]].written_form) is not None:
            verdicts[partners[word]] = form.casefold() == written.casefold()
    return Surface(verdicts, len(forms))


def _forms(placements: Sequence[Placement], order: WordOrder) -> dict[int, str]:
    given = ((word, order.features(word).get(FORM)) for word, _, _ in placements)
    return {word: form for word, form in given if form is not None}
