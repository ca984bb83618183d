"""Going on without the sentences that are past a limit, each of which is named."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from math import inf
from operator import attrgetter

from treegraft.errors import InputError
from treegraft.events import Notice, Watch
from treegraft.formats.pairing import Pairing
from treegraft.induce.selection import MAX_CHILDREN, too_wide
from treegraft.project.training_data import TrainingData
from treegraft.transfer.matcher import TooManyWays
from treegraft.trees import Pair, Tree


def leave_out(error: InputError, watch: Watch, strict: bool = False) -> None:
    if strict:
        raise error from None
    if watch:
        watch(Notice(f"{error} (this pair is left out)"))


def wide_pairs(data: TrainingData) -> Iterator[InputError]:
    """An error for each pair that is not learned from because a node has too many children."""
    max_nodes = data.settings.corpus.max_nodes or inf
    for pair in data.pairs:
        if (found := too_wide(pair)) and len(found[0]) <= max_nodes:
            tree, node = found
            message = (
                f"{node.lexeme!r} has {len(node.children):,} children, and rules are learned only "
                f"from trees with up to {MAX_CHILDREN} under one node"
            )
            yield _in_sentence(InputError(message), pair, tree)


def within_limits[Data: TrainingData, Result](
    data: Data,
    work: Callable[[Data], Result],
    watch: Watch = None,
    is_needed: Callable[[Pair], bool] = lambda _: False,
) -> Result:
    """Do the work, and again without the pairs where a pattern can be laid in too many ways.

    If a pair that `is_needed` is among them, or no pair would be left, its error is raised.
    """
    while True:
        try:
            return work(data)
        except TooManyWays as error:
            # Only a set that has been read can hold the sentence.
            sets = [vars(data)[name] for name in ("pairing", "test_pairing") if name in vars(data)]
            found = ((pairing, _refused(pairing.pairs, error)) for pairing in reversed(sets))
            pairing, refused = next((each for each in found if each[1]), (None, {}))
            if pairing is None:
                raise
        for pair, refusal in refused.items():
            is_strict = is_needed(pair) or len(refused) == len(pairing.pairs)
            leave_out(refusal, watch or data.watch, is_strict)
        data = _without(data, pairing, refused)


def _refused(pairs: Sequence[Pair], error: TooManyWays) -> dict[Pair, InputError]:
    """The pair that the error arose in, and all in which the same pattern would raise another."""
    for side in attrgetter("source"), attrgetter("target"):
        if any(error.arose_in(side(pair)) for pair in pairs):
            found = ((pair, _again(error, side(pair))) for pair in pairs)
            return {pair: _in_sentence(own, pair, side(pair)) for pair, own in found if own}
    return {}


def _again(error: TooManyWays, tree: Tree) -> InputError | None:
    if error.arose_in(tree):
        return error
    try:
        error.matcher.within(tree)
    except TooManyWays as own:
        return InputError(own.message, error.path, error.line)
    return None


def _in_sentence(error: InputError, pair: Pair, tree: Tree) -> InputError:
    return InputError(f"sentence {pair.id}: {error}", tree.path, tree.line or None)


def _without[Data: TrainingData](
    data: Data, pairing: Pairing, refused: Mapping[Pair, InputError]
) -> Data:
    """A view of the data in which these pairs count as skipped."""
    kept = [number for number, pair in enumerate(pairing.pairs) if pair not in refused]
    rest = replace(
        pairing,
        pairs=[pairing.pairs[number] for number in kept],
        positions=[pairing.positions[number] for number in kept],
        lines=[pairing.lines[number] for number in kept],
        skipped=[*pairing.skipped, *refused.values()],
    )
    if pairing is vars(data).get("pairing"):
        # What is cached on disk must come of the whole corpus, so it is settled first.
        _ = data.realiser
        links, given = [data.links[number] for number in kept], data.given_links
        view = copy(data)
        view.pairing, view.links, view.given_links = rest, links, given and given.of(kept)
    else:
        view = copy(data)
        view.test_pairing = rest
    for derived in "corpus", "link_costs", "other_pairs":
        vars(view).pop(derived, None)
    return view
