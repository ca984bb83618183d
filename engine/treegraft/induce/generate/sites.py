"""Where the alignment constraints match, and which of their matches are aligned."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treegraft.arrays import Numbers, grouped, ranges, sorted_by
from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.induce.candidates import Sites
from treegraft.induce.generate.subtrees import Template
from treegraft.induce.joins import TreebankJoins
from treegraft.transfer.matcher import Matcher
from treegraft_grammar.model import ABSENT, AID, MatchMode, Pattern, Variable


class _Shape(NamedTuple):
    is_source: bool
    skeleton: Pattern
    shared: tuple[str, ...]


def _shapes(template: Template) -> tuple[_Shape, _Shape]:
    constraint, shared = template.constraint, tuple(template.shared)
    source, target = _skeleton(constraint.source), _skeleton(constraint.target)
    return _Shape(True, source, shared), _Shape(False, target, shared)


def _skeleton(pattern: Pattern) -> Pattern:
    """The pattern without the names that do not bear on where it matches."""
    return Pattern(
        pattern.head if pattern.is_literal else Variable(""),
        tuple(attribute for attribute in pattern.attributes if attribute.name != AID),
        tuple(
            arc if arc.child is ABSENT else replace(arc, child=_skeleton(arc.child))
            for arc in pattern.arcs
        ),
    )


class SubtreePairs:
    """The subtree pairs of templates, with no trees. Templates of one shape share their sites."""

    def __init__(self, corpus: AlignedCorpus, templates: Iterable[Template]):
        self._sites: dict[_Shape, Sites] = {}
        self._codes: dict[str, int] = {}
        self.add(corpus, templates)
        self.counterparts = np.array(corpus.counterparts, dtype=np.int64)
        self._is_linked = np.isin(np.arange(len(corpus.target.nodes)), self.counterparts)

    def add(self, corpus: AlignedCorpus, templates: Iterable[Template]) -> None:
        """More templates, in the same corpus or one whose words have more attributes."""
        joins: dict[Treebank, TreebankJoins] = {}
        for shape in (shape for each in templates for shape in _shapes(each)):
            if shape not in self._sites:
                side = corpus.source if shape.is_source else corpus.target
                if side not in joins:
                    joins[side] = TreebankJoins(side, self._codes)
                self._sites[shape] = self._found(side, joins[side], shape)

    def _found(self, side: Treebank, joins: TreebankJoins, shape: _Shape) -> Sites:
        _, skeleton, shared = shape
        if (found := joins.matches(skeleton, MatchMode.OPEN)) is None:
            return Sites.of(side, side.find(Matcher(skeleton)), len(skeleton.places()), shared)
        trees, spelled = joins.tree_of.take(found.nodes[:, 0]), ["", *self._codes]
        values = {name: [spelled[code] for code in found.values[name].tolist()] for name in shared}
        firsts = np.take(side.offsets, trees)
        nodes = np.ascontiguousarray(found.nodes.T, np.int32)
        return Sites(trees.astype(np.int32), nodes, firsts.astype(np.int32), values)

    def sites(self, template: Template) -> tuple[Sites, Sites]:
        source, target = _shapes(template)
        return self._sites[source], self._sites[target]

    def select(self, template: Template) -> tuple[Sites, Numbers, Sites, Numbers]:
        """The source sites and the target sites, and for each subtree pair its row in both."""
        source, target = self.sites(template)
        counterparts = self.counterparts[source.nodes]
        ours = np.flatnonzero((counterparts[sorted(template.deleted)] < 0).all(axis=0))
        theirs = np.flatnonzero(~self._is_linked[target.nodes[sorted(template.inserted)]].any(0))
        # Two sites are a pair if they agree in every linked node and every shared value.
        columns = [
            np.concatenate([counterparts[place][ours], target.nodes[other][theirs]]) + 1
            for place, other in template.links.items()
        ]
        for name in template.shared:
            codes: dict[str, int] = {}
            values = [source.values[name][row] for row in ours]
            values += [target.values[name][row] for row in theirs]
            columns.append(np.array([codes.setdefault(v, len(codes)) for v in values], np.int64))
        wanted, offered = np.split(grouped(columns, len(ours) + len(theirs)), [len(ours)])
        offered, order = sorted_by(offered)
        starts = np.searchsorted(offered, wanted)
        sizes = np.searchsorted(offered, wanted, "right") - starts
        return source, np.repeat(ours, sizes), target, theirs[order[ranges(starts, sizes)]]
