"""Fit the weights of the lexical aligner's clues to gold word links, and print them.

    python benchmarks/aligner_weights.py [FOLDER ...] [--keep CLUE ...]

A folder is named for its languages, as `fr-en` is. It holds `fr.conllu`, `en.conllu` and
`gold.align`, a Pharaoh line a pair. If the gold covers only some words, `judged.txt` lists them, a
line a pair: source positions, `|`, target positions. The default is Korean and French PUD, in
TREEGRAFT_DATA, else in ../shared/data.

The first half of each corpus is for fitting, and the second for scoring. Some clues depend on the
links, and so on the weights. The script therefore alternates: it aligns, and then finds the weights
under which the gold links are likeliest, given the clues as that alignment left them.

With `--keep overlap stem "pronoun for content" "subject for clitic"` it comes close to each of the
aligner's 18 other weights. Without `--keep`, `overlap` is near 0 in place of 3, and link F hardly
falls. It uses no dictionary, so it cannot fit that weight.
"""

import argparse
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from treebanks import DATA
from treegraft import InputError
from treegraft.align.clues import CLUE_WEIGHTS
from treegraft.align.grid import Grid
from treegraft.align.lexical import LexicalAligner
from treegraft.align.pharaoh import node_links, word_links
from treegraft.deepen import deepen
from treegraft.formats.conllu import read_conllu
from treegraft.formats.pharaoh import read_pharaoh
from treegraft.formats.text import read_text
from treegraft.trees import Pair

# Without a dictionary, `listed` has no value to fit.
CLUES = [clue for clue in CLUE_WEIGHTS if clue != "listed"]
# The fit starts from these, and not from the weights that it is compared with.
START = dict.fromkeys(CLUES, 0.0) | {"overlap": 1.0, "sounds": 1.0, "same class": 1.0}
ALTERNATIONS = 8
MOST_STEPS = 200
TOLERANCE = 1e-3
RIDGE = 1.0


class GoldPair(NamedTuple):
    pair: Pair
    links: set[tuple[int, int]]
    source_words: set[int]
    target_words: set[int]

    def judges(self, source, target):
        """Whether the gold says if these two words are linked."""
        return source in self.source_words or target in self.target_words


class Cells(NamedTuple):
    """A batch's possible links: their clues, which are gold, and which count in the fit."""

    grid: Grid
    clues: np.ndarray
    gold: np.ndarray
    fitted: np.ndarray


def read_gold(folder):
    languages = folder.resolve().name.split("-")
    if len(languages) != 2:
        raise InputError("name the folder for its two languages, as in fr-en", folder)
    sources, targets = (read_conllu(folder / f"{name}.conllu") for name in languages)
    if len(sources) != len(targets) or len(sources) < 2:
        raise InputError("the sides must have equally many sentences, and two at least", folder)
    links = read_pharaoh(folder / "gold.align", pairs=len(sources))
    if (path := folder / "judged.txt").exists():
        lines = [line.partition("|") for line in read_text(path).splitlines()]
        judged = [[set(map(int, side.split())) for side in line[::2]] for line in lines]
        if len(judged) != len(sources):
            raise InputError(f"expected {len(sources):,} lines, found {len(judged):,}", path)
    else:
        judged = [[set(range(len(sentence.words))), set()] for sentence in sources]
    return [
        GoldPair(Pair(str(number), deepen(source), deepen(target)), set(gold), *words)
        for number, (source, target, gold, words) in enumerate(
            zip(sources, targets, links, judged, strict=True), 1
        )
    ]


def trained(corpus, weights):
    return LexicalAligner([each.pair for each in corpus], weights=weights)


def first_half(corpus, aligner):
    """The `Cells` of each batch that holds pairs of the first half."""
    half = len(corpus) // 2
    sizes = [len(batch.grid.source.lengths) for batch in aligner.batches]
    for at, first in enumerate(accumulate(sizes[:-1], initial=0)):
        if first >= half:
            return
        grid = aligner.batches[at].grid
        gold, fitted = np.zeros(len(grid)), np.zeros(len(grid), dtype=bool)
        for number, each in enumerate(corpus[first : min(first + sizes[at], half)]):
            pair, cells = each.pair, np.arange(len(grid))[grid.cells(number)]
            linked = node_links(pair, each.links)
            for cell, (i, j) in zip(cells, grid.links(cells), strict=True):
                words = pair.source.nodes[i].word, pair.target.nodes[j].word
                gold[cell] = linked.get(i) == j
                fitted[cell] = each.judges(*(word.position for word in words))
        clues = aligner.clues(at)
        yield Cells(grid, np.column_stack([clues[clue] for clue in CLUES]), gold, fitted)


def likeliest(batches, weights, kept):
    """Newton's method, until the expected sum of each clue over the links is that of the gold."""
    vector = np.array([weights[clue] for clue in CLUES])
    free = np.array([clue not in kept for clue in CLUES])
    for _ in range(MOST_STEPS):
        gradient, curvature = -RIDGE * vector[free], RIDGE * np.eye(free.sum())
        for grid, clues, gold, fitted in batches:
            belief = grid.posteriors(clues @ vector)[fitted]
            values = clues[fitted][:, free]
            gradient += values.T @ (gold[fitted] - belief)
            # That of independent links. A node's links compete, so it is only an estimate.
            curvature += values.T @ (values * (belief * (1 - belief))[:, None])
        step = np.linalg.solve(curvature, gradient)
        vector[free] += step / max(1, np.abs(step).max())
        if np.abs(step).max() < TOLERANCE:
            break
    return dict(zip(CLUES, vector.tolist(), strict=True))


def fit(corpora, kept=()):
    """The weight of each clue. Those in `kept` stay as the aligner has them."""
    weights = START | {clue: CLUE_WEIGHTS[clue] for clue in kept}
    for _ in range(ALTERNATIONS):
        batches = [b for corpus in corpora for b in first_half(corpus, trained(corpus, weights))]
        weights = likeliest(batches, weights, kept)
    return weights


def link_f(corpus, weights):
    """F over the judged word links of the second half."""
    aligner, hits, size = trained(corpus, weights), 0, 0
    for number in range(len(corpus) // 2, len(corpus)):
        each = corpus[number]
        found = {k for k in word_links(each.pair, aligner.align(number)) if each.judges(*k)}
        hits += len(found & each.links)
        size += len(found) + len(each.links)
    return 200 * hits / max(size, 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    default = [DATA / "aligned-pud" / name for name in ("ko-en", "fr-en")]
    parser.add_argument("folders", nargs="*", type=Path, default=default)
    parser.add_argument("--keep", nargs="+", choices=CLUES, default=[], metavar="CLUE")
    arguments = parser.parse_args()
    try:
        corpora = [read_gold(folder) for folder in arguments.folders]
        weights = fit(corpora, arguments.keep)
    except (InputError, ValueError) as error:
        raise SystemExit(str(error)) from None
    print("| Clue | Fitted | In use |\n|---|---|---|")
    for clue, weight in weights.items():
        print(f"| {clue} | {weight:.2f} | {CLUE_WEIGHTS[clue]:.2f} |")
    for folder, corpus in zip(arguments.folders, corpora, strict=True):
        ours, theirs = link_f(corpus, weights), link_f(corpus, CLUE_WEIGHTS)
        print(f"| Link F, second half of {folder.name} | {ours:.1f} | {theirs:.1f} |")


if __name__ == "__main__":
    main()
