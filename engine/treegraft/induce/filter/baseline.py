"""The rules in force before any candidate, shared out between the table and the shapes."""

from collections import defaultdict

import numpy as np

from treegraft.corpus import Treebank
from treegraft.induce.filter.feature_table import FeatureTable, Layer, Update
from treegraft.induce.filter.shapes import standing
from treegraft.transfer.decisions import settings_of
from treegraft.transfer.effects import RELATION
from treegraft.transfer.rulebook import Application, Fallback, Rulebook
from treegraft.trees import Tree


class Baseline:
    """The matches of the user's rules, sorted into cells of the table and input to the shapes."""

    def __init__(self, source: Treebank, rulebook: Rulebook, table: FeatureTable):
        self.reshaping: dict[int, list[Application]] = defaultdict(list)
        """By pair, the matches that its shape needs."""
        self._code = table.code
        self._cells: dict[tuple[Layer, str], dict[int, int]] = defaultdict(dict)
        for number, tree in enumerate(source.trees if rulebook else ()):
            found, first = rulebook.applications(tree), source.offsets[number]
            plain: dict[int, list[Application]] = defaultdict(list)
            for application in found.covering + found.refining:
                if application.effects.only_sets:
                    self._set(tree, first, application)
                elif not application.effects.only_translates:
                    self.reshaping[number].append(application)
                elif application.rule:
                    plain[application.anchor].append(application)
            for rivals in plain.values():
                self._translate(first, rivals)

    def _set(self, tree: Tree, first: int, application: Application) -> None:
        """The strongest matches come first."""
        for node, name, value in settings_of(application):
            if name == RELATION:
                value = value or tree.nodes[node].relation
            self._cells[Layer.SETTER, name].setdefault(first + node, application.strength)
            self._cells[Layer.SET, name].setdefault(first + node, self._code(value))

    def _translate(self, first: int, rivals: list[Application]) -> None:
        best = min(rivals, key=standing)
        sign = -1 if best.fallback is Fallback.LOOSENED else 1
        self._cells[Layer.TRANSLATOR, ""][first + best.anchor] = sign * best.strength
        for node, name, value in settings_of(best):
            self._cells[Layer.TRANSLATED, name][first + node] = self._code(value) + 1

    def changes(self) -> list[Update]:
        return [
            Update(*plane, np.fromiter(cells, np.intp), np.fromiter(cells.values(), np.int64))
            for plane, cells in self._cells.items()
        ]
