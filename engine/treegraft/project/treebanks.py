"""Reading a project's treebanks and links as its settings say."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from treegraft.align.aligners import Aligner, node_links, word_links
from treegraft.align.given import GivenLinks
from treegraft.corpus import AlignedCorpus
from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.formats.pairing import Pairing, pair_trees
from treegraft.formats.pharaoh import read_pharaoh
from treegraft.formats.sta import is_sta, read_sta
from treegraft.formats.treebank import read_treebank
from treegraft.induce.selection import is_selected
from treegraft.methods.tree_kinds import nodes_are_words
from treegraft.project.settings import Settings
from treegraft.sentences import Sentence
from treegraft.trees import Links, Pair, Tree
from treegraft.workers import ALONE, Workers


def read_side(
    settings: Settings,
    paths: Sequence[Path],
    parse: Callable[[str], Sentence] | None = None,
    workers: Workers = ALONE,
    *,
    is_target: bool = False,
    parse_tagged: Callable[[Sentence], Sentence] | None = None,
) -> list[Tree | InputError]:
    deepened = partial(deepen, shape=settings.chosen_method().shape, is_target=is_target)
    return read_treebank(paths, deepened, settings.encoding, parse, workers, parse_tagged)


def read_pairs(
    settings: Settings,
    source: Sequence[Path],
    target: Sequence[Path],
    dictionary: Iterable[DictionaryEntry] | None = None,
    workers: Workers = ALONE,
) -> Pairing:
    """Of several parses of a sentence, the one that aligns best; with no `dictionary`, the first.

    A test set is read without one, so that its references have no say in its parses.
    """
    from treegraft.methods.meyers.parses import Parses, choose_parses

    ours = Parses(read_side(settings, source, None, workers))
    theirs = Parses(read_side(settings, target, None, workers, is_target=True))
    for parses, paths in (ours, source), (theirs, target):
        if not parses.firsts:
            raise InputError("this treebank holds no sentence", paths[0])
    pairing = pair_trees(ours.firsts, theirs.firsts)
    if not pairing.pairs:
        raise pairing.skipped[0]
    pairing.warnings += [
        f"{error} (this parse is left out)" for error in ours.skipped + theirs.skipped
    ]
    if dictionary is not None:
        lca = settings.align.aligner is Aligner.LCA
        listed = ((entry.source, entry.target) for entry in dictionary)
        chosen = choose_parses(
            pairing.pairs, ours, theirs, listed, settings.align.dominance, lca=lca
        )
        pairing.pairs, pairing.disputed = chosen.pairs, chosen.disputed
    return pairing


def read_links(
    settings: Settings, path: Path, pairing: Pairing, warn: Callable[[str], None]
) -> GivenLinks:
    """A Pharaoh file has a line for each pair, the skipped ones too."""
    pairs, encoding = pairing.pairs, settings.encoding
    if is_sta(path, encoding):
        warnings: list[str] = []
        nodes = read_sta(path, pairs, settings.languages, encoding, warnings=warnings)
        for warning in warnings:
            warn(warning)
        return GivenLinks(list(map(word_links, pairs, nodes, strict=True)), nodes)
    lines = read_pharaoh(path, encoding, pairs=len(pairs) + len(pairing.skipped))
    words = [lines[line] for line in pairing.lines]
    if not nodes_are_words(pairs[0].source):
        return GivenLinks(words, None)
    linked: list[Links] = []
    for pair, links, line in zip(pairs, words, pairing.lines, strict=True):
        try:
            linked.append(node_links(pair, links))
        except ValueError as error:
            from treegraft.align.link_fit import misfit  # It loads numpy.

            cause = misfit(pairs, words)
            message = f"{error}; {cause.message}" if cause else str(error)
            raise InputError(message, path, line + 1) from None
    return GivenLinks(words, linked)


def selected(settings: Settings, pairs: Sequence[Pair], links: Sequence[Links]) -> AlignedCorpus:
    """The pairs that rules are learned from and counted on."""
    limits = settings.corpus.max_nodes, settings.corpus.skip_inner_punctuation
    kept = [number for number, pair in enumerate(pairs) if is_selected(pair, *limits)]
    if not kept:
        raise InputError("no pair is left by the settings `max_nodes` and `skip_inner_punctuation`")
    return AlignedCorpus([pairs[number] for number in kept], [links[number] for number in kept])
