"""The statistical word aligner."""

from collections.abc import Iterable, Sequence

import numpy as np
from anyascii import anyascii
from rapidfuzz.distance import Indel
from rapidfuzz.process import cpdist

from treegraft.align.grid import Grid, totals
from treegraft.align.pharaoh import one_to_one
from treegraft.events import Progress, Watch
from treegraft.trees import Links, Pair

ROUNDS = 10


class LexicalAligner:
    def __init__(
        self, pairs: Sequence[Pair], dictionary: Iterable[tuple[str, str]] = (), watch: Watch = None
    ) -> None:
        self._numbers = {pair: number for number, pair in enumerate(pairs)}
        if not pairs:
            return
        grid = self._grid = Grid(pairs)
        rows, columns = grid.rows, grid.columns
        sides = grid.source, grid.target
        a, b = ([anyascii(n.lexeme).lower() for n in side.nodes] for side in sides)
        met = [a[i] for i in rows], [b[j] for j in columns]
        fixed = 12 * np.maximum(cpdist(*met, scorer=Indel.normalized_similarity) - 0.5, 0.0)
        known = {(anyascii(s).lower(), anyascii(t).lower()) for s, t in dictionary}
        fixed = fixed + 4.0 * np.array([entry in known for entry in zip(*met, strict=True)])
        views = []
        for key, weight in (lambda n: n.lexeme.lower(), 1.0), (lambda n: n.word_class, 0.7):
            e, f = grid.source.keys(key), grid.target.keys(key)
            joint = np.unique(e[rows] * len(f) + f[columns], return_inverse=True)[1]
            views.append((e, f, joint, weight))
        up = grid.step(grid.source.governor[rows], grid.target.governor[columns])
        score = fixed
        for done in range(ROUNDS):
            odds = np.exp(score)
            column = np.ones(len(grid.target))
            for _ in range(8):
                row = 1 / (1 + grid.by_row(odds * column[columns]))
                column = 1 / (1 + grid.by_column(odds * row[rows]))
            p = self._posterior = odds * row[rows] * column[columns]
            score = fixed + 1.5 * (up.forth(p) + np.minimum(up.back(p), 1))
            for e, f, joint, weight in views:
                both = np.maximum(totals(joint, p)[joint] - p, 0)
                ce, cf = np.bincount(e)[e][rows], np.bincount(f)[f][columns]
                forward = (both * len(f) / cf + 1) / ce
                backward = (both * len(e) / ce + 1) / cf
                score += weight * np.log(forward * backward) / 2
            if watch:
                watch(Progress("align", done + 1, ROUNDS))

    def align(self, pair: Pair) -> Links:
        grid = self._grid
        cells = grid.cells(self._numbers[pair])
        p = self._posterior[cells]
        best = np.argsort(-p, kind="stable")[: np.count_nonzero(p > 0.25)] + cells.start
        source, target = grid.source.index[grid.rows[best]], grid.target.index[grid.columns[best]]
        return one_to_one(zip(source.tolist(), target.tolist(), strict=True))
