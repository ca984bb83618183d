"""One pair's part in induction: its subtree pairs, and what became of each way to write them.

Induction counts candidates in arrays and never writes out most of them. This writes out those of a
single subtree pair, with the same templates and constraints, and looks each up in the ledger.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.induce.counts import Counts
from treegraft.induce.features import DEFAULT_MOST, Column, Independent, Naming
from treegraft.induce.judgements import Judgement, Verdict
from treegraft.induce.subtrees import Features, SubtreePairs, Template
from treegraft.induce.thresholds import Thresholds
from treegraft.project.ledger import Ledger
from treegraft.transfer.effects import RELATION, effects_of
from treegraft.trees import Links, Node, Pair
from treegraft_grammar.constraints import AttributeConstraint, Demand, Side
from treegraft_grammar.model import LEXEME, Pattern, Rule
from treegraft_grammar.printer import print_pattern


@dataclass(frozen=True, slots=True, eq=False)
class SubtreePair:
    template: Template
    pair: Pair
    source: tuple[int, ...]
    target: tuple[int, ...]
    """The node at each place of the constraint's patterns."""


class Offspring(NamedTuple):
    """A candidate of one subtree pair. With neither a judgement nor a strike, it was not tried."""

    rule: Rule
    judgement: Judgement | None = None
    struck_by: str | None = None
    """The attribute constraint that rules it out."""


def subtree_pairs(pair: Pair, links: Links, template: Template) -> list[SubtreePair]:
    source, ours, target, theirs = SubtreePairs(AlignedCorpus([pair], [links])).select(template)
    return [
        SubtreePair(
            template, pair, tuple(source.nodes[:, s].tolist()), tuple(target.nodes[:, t].tolist())
        )
        for s, t in zip(ours, theirs, strict=True)
    ]


def why_untried(counts: Counts, thresholds: Thresholds) -> str:
    if counts.c12 < thresholds.min_count:
        return f"too rare: {counts.c12:,} of the {thresholds.min_count:,} pairs that it needs"
    if counts.agreeing < thresholds.min_confidence * counts.matches:
        return f"too unreliable: right at {counts.agreeing:,} of {counts.matches:,} matches"
    return "redundant: a condition or an absence in it adds too little"


def written_constraint(constraint: AttributeConstraint) -> str:
    counted = constraint.demand in (Demand.AT_MOST, Demand.AT_LEAST)
    words = [constraint.demand, *([str(constraint.count)] if counted else constraint.features)]
    if isinstance(scope := constraint.scope, tuple):
        words += ["on", *(f"${variable.name}" for variable in scope)]
    elif scope:
        words += ["on", scope]
    return f"@{'CONCURRENT' if constraint.concurrent else 'INDEPENDENT'}: {' '.join(words)}"


class _Writing(NamedTuple):
    """One side of a candidate."""

    pattern: Pattern
    text: str
    naming: Naming
    struck_by: str | None
    has_absence: bool


def offspring(
    selected: SubtreePair, corpus: AlignedCorpus, ledger: Ledger | None
) -> list[Offspring]:
    """The accepted, the rejected, the struck out and the untried, in that order.

    Those that a constraint strikes out are too many to list: for each feature that it forbids or
    that would be one too many, there is the simplest candidate that names it.
    """
    template = selected.template
    found: dict[tuple[str, str], Offspring] = {}
    for literals in template.lexicalisations():
        sources, targets = (list(_writings(selected, s, literals, corpus)) for s in Side)
        allowed = [[w for w in side if not w.struck_by] for side in (sources, targets)]
        couples = [
            *product(*allowed),
            *product([w for w in sources if w.struck_by], allowed[1][:2] or targets[:1]),
            *product(allowed[0][:1], [w for w in targets if w.struck_by]),
        ]
        for source, target in couples:
            struck = source.struck_by or target.struck_by
            if not struck and (broken := template.concurrent.broken(source.naming, target.naming)):
                struck = written_constraint(broken)
            judgement = ledger.spelled(source.text, target.text) if ledger and not struck else None
            rule = Rule(source.pattern, target.pattern)
            if not judgement and (source.has_absence or target.has_absence or _is_idle(rule)):
                continue
            found.setdefault((source.text, target.text), Offspring(rule, judgement, struck))
    return sorted(found.values(), key=_standing)


def _is_idle(rule: Rule) -> bool:
    effects = effects_of(rule)
    return not (effects.settings or effects.reshapes)


def _standing(each: Offspring) -> tuple[int, int]:
    if each.judgement:
        return each.judgement.verdict is not Verdict.ACCEPTED, each.judgement.rank
    return 2 if each.struck_by else 3, 0


def _writings(
    selected: SubtreePair, side: Side, literals: frozenset[int], corpus: AlignedCorpus
) -> Iterator[_Writing]:
    template, is_source = selected.template, side is Side.SOURCE
    independent = template.source if is_source else template.target
    tree = selected.pair.source if is_source else selected.pair.target
    nodes = [tree.nodes[node] for node in (selected.source if is_source else selected.target)]
    values = _open_features(template, side, nodes, corpus)
    required, chosen_words = _required(template, side, literals, values)
    optional = [
        column
        for column, value in values.items()
        if column not in required
        and (is_source or column.name != LEXEME)
        and (value is not None or independent.allows_absent(column))
    ]
    allowed = [column for column in optional if independent.allows(column)]

    def writing(chosen: Sequence[Column], struck_by: str | None = None) -> _Writing:
        named = [*(column for column in required if values[column] is not None), *chosen]
        features: Features = tuple((column, values[column]) for column in named)
        write = template.source_pattern if is_source else template.target_pattern
        pattern = write(literals, features)
        naming = Naming(frozenset(named), len(chosen_words) + len(chosen))
        absence = any(values[column] is None for column in chosen)
        return _Writing(pattern, print_pattern(pattern), naming, struck_by, absence)

    def blame(chosen: Sequence[Column]) -> str:
        return _blame(template, side, chosen, (*chosen_words, *chosen))

    present = [column for column in allowed if values[column] is not None]
    shown: set[Column] = set()
    for size in range(independent.most + 2 - len(chosen_words)):
        for chosen in combinations(allowed if size <= independent.most else present, size):
            counted = (*chosen_words, *chosen)
            if is_source and template.idle_context((*required, *chosen)):
                continue
            if not independent.too_many(counted) and not independent.too_few(counted):
                yield writing(chosen)
            elif not chosen or (chosen[-1] not in shown and set(chosen) <= set(present)):
                shown.update(chosen[-1:])
                yield writing(chosen, blame(chosen))
    for column in optional:
        if column not in allowed and values[column] is not None:
            yield writing([column], blame([column]))


def _open_features(
    template: Template, side: Side, nodes: list[Node], corpus: AlignedCorpus
) -> dict[Column, str | None]:
    treebank = corpus.source if side is Side.SOURCE else corpus.target
    names = sorted({name for name, _ in treebank.postings if name})
    values: dict[Column, str | None] = {}
    for place, node in enumerate(nodes):
        own = {LEXEME: node.lexeme, RELATION: node.relation, **node.attributes}
        for name in dict.fromkeys([*own, *names]):
            if template.is_open(side, column := Column(place, name)):
                values[column] = own.get(name)
    return values


def _required(
    template: Template, side: Side, literals: frozenset[int], values: dict[Column, str | None]
) -> tuple[list[Column], list[Column]]:
    """The features that the side must name, and the lexemes among them that count as chosen."""
    linked = {s: t for s, t in template.links.items() if s in literals}
    if side is Side.SOURCE:
        required = [
            column
            for column in values
            if (column.name == LEXEME and column.place in literals)
            or template.source.requires(column)
        ]
        return required, [
            Column(source, LEXEME)
            for source, target in linked.items()
            if not template.source.requires(Column(source, LEXEME))
            and not template.target.requires(Column(target, LEXEME))
        ]
    words = template.inserted | set(linked.values())
    required = [
        column
        for column in values
        if column.name == RELATION
        or (column.place in words if column.name == LEXEME else template.target.requires(column))
    ]
    return required, [
        column
        for column in required
        if column.name == LEXEME
        and column.place not in template.inserted
        and not template.target.requires(column)
    ]


def _blame(
    template: Template, side: Side, chosen: Sequence[Column], counted: Sequence[Column]
) -> str:
    """The first constraint that would strike these features out by itself."""
    pattern = template.constraint.source if side is Side.SOURCE else template.constraint.target
    alone = [(c, Independent([c], side, pattern)) for c in template.attribute_constraints]
    for constraint, its in alone:
        if not all(map(its.allows, chosen)):
            return written_constraint(constraint)
    for constraint, its in alone:
        # Alone, any constraint has the default limit besides its own.
        its.most = len(counted)
        if its.too_many(counted) or its.too_few(counted):
            return written_constraint(constraint)
    return f"at most {DEFAULT_MOST} on {side}, by default"
