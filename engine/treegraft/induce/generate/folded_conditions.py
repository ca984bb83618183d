"""The folded words that a candidate names, so that none is lost to a rule that never saw it."""

from collections.abc import Container
from typing import Final

from treegraft.arrays import Numbers
from treegraft.folded import DET, FUNCTION_WORDS
from treegraft.induce.generate.columns import Columns
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.generate.features import Column
from treegraft.induce.generate.outcomes import TargetColumns
from treegraft.induce.generate.subtrees import Features, Template
from treegraft.induce.table import Table
from treegraft_grammar.constraints import Side

_SELDOM: Final = 0.02
"""A rule need not say that a folded word is absent, where no more of such words have one."""


def to_be_read(
    template: Template, decided: TargetColumns, system: FeatureSystem, source: Table
) -> list[Column]:
    """Those of the bundles that it decides, and those of the words that it deletes."""
    origins = {target: origin for origin, target in template.links.items()}
    read = [
        Column(origins[place], folded)
        for place, name in (*decided.columns, *template.fixed_relations)
        if place in origins
        for folded in system.folded_into(name)
    ]
    # Most determiners are articles, which may go with their word.
    read += [Column(at, n) for at in sorted(template.deleted) for n in FUNCTION_WORDS if n != DET]
    return [
        column
        for column in dict.fromkeys(read)
        if column.name in source.columns and template.is_open(Side.SOURCE, column)
    ]


def without_needless_absences(
    features: Features,
    read: Container[Column],
    columns: Columns,
    source: Table,
    nodes: Numbers,
) -> Features:
    """Leave out `aux=_` where such words seldom have one, and none has where the rule would match.

    `nodes` are the words of its matches, place by place.
    """
    unlikely = [
        column
        for column, value in features
        if value is None
        and column in read
        and source.share(column.name, nodes[column.place]) <= _SELDOM
    ]
    if not unlikely:
        return features
    wider = columns.having([(c, source.codes[value]) for c, value in features if c not in unlikely])
    needless = [column for column in unlikely if not columns[column].take(wider).any()]
    return tuple(each for each in features if each[0] not in needless)
