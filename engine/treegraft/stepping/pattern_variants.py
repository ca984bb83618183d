"""The ways to write one side of a subtree pair, and the constraints that exclude some."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.folded import DET, FUNCTION_WORDS
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.generate.features import DEFAULT_MOST, Column, Independent, Naming
from treegraft.induce.generate.subtrees import Features, Template
from treegraft.transfer.effects import RELATION
from treegraft.trees import Node
from treegraft_grammar.constraints import AttributeConstraint, Demand, Side
from treegraft_grammar.model import LEXEME, Pattern
from treegraft_grammar.printer import print_pattern


def written_constraint(constraint: AttributeConstraint) -> str:
    counted = constraint.demand in (Demand.AT_MOST, Demand.AT_LEAST)
    words = [constraint.demand, *([str(constraint.count)] if counted else constraint.features)]
    if isinstance(scope := constraint.scope, tuple):
        words += ["on", *(f"${variable.name}" for variable in scope)]
    elif scope:
        words += ["on", scope]
    return f"@{'CONCURRENT' if constraint.concurrent else 'INDEPENDENT'}: {' '.join(words)}"


class PatternVariant(NamedTuple):
    """One side of a candidate."""

    pattern: Pattern
    text: str
    naming: Naming
    excluded_by: str | None
    has_absence: bool
    decided: tuple[Column, ...]


def pattern_variants(
    template: Template,
    side: Side,
    nodes: list[Node],
    literals: frozenset[int],
    corpus: AlignedCorpus,
    system: FeatureSystem,
    read: frozenset[Column] = frozenset(),
) -> Iterator[PatternVariant]:
    """A source names the folded words in `read`. A target names whole bundles, each as one."""
    is_source = side is Side.SOURCE
    independent = template.source if is_source else template.target
    values = _open_features(template, side, nodes, corpus)
    required, chosen_words = _required(template, side, literals, values)
    required += [column for column in values if column in read and column not in required]
    linked = set() if is_source else set(template.links.values())

    def bundles(columns: Iterable[Column]) -> list[Column]:
        decided = (column for column in columns if column.place in linked)
        return [Column(place, each) for place, name in decided for each in system.bundle_of(name)]

    implied = bundles([*required, *template.fixed_relations])
    optional = [
        column
        for column, value in values.items()
        if column not in required
        and column not in implied
        and not (column.place in linked and column.name in system.lexical)
        and (is_source or column.name != LEXEME)
        and (value is not None or independent.allows_absent(column))
    ]
    allowed: list[Column] = []
    for column in filter(independent.allows, optional):
        if column not in bundles(allowed):
            allowed.append(column)

    def variant(chosen: Sequence[Column], excluded_by: str | None = None) -> PatternVariant:
        named = [*(column for column in required if values[column] is not None), *chosen]
        named += [c for c in (*implied, *bundles(chosen)) if values.get(c) and c not in named]
        own = {
            Column(place, name): value
            for place in linked
            if Column(place, LEXEME) in named
            for name, value in system.own(nodes[place].lexeme, nodes[place].word_class)
        }
        features: Features = tuple((own | {column: values[column] for column in named}).items())
        write = template.source_pattern if is_source else template.target_pattern
        pattern = write(literals, features)
        naming = Naming(frozenset(named), len(chosen_words) + len(chosen))
        absence = any(values[column] is None for column in chosen)
        return PatternVariant(
            pattern, print_pattern(pattern), naming, excluded_by, absence, (*named,)
        )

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
                yield variant(chosen)
            elif not chosen or (chosen[-1] not in shown and set(chosen) <= set(present)):
                shown.update(chosen[-1:])
                yield variant(chosen, blame(chosen))
    for column in optional:
        if not independent.allows(column) and values[column] is not None:
            yield variant([column], blame([column]))


def to_be_read(
    template: Template, target: PatternVariant, system: FeatureSystem
) -> frozenset[Column]:
    """The source's folded words, whose fate a rule with this target decides."""
    origins = {theirs: ours for ours, theirs in template.links.items()}
    read = [
        Column(origins[place], folded)
        for place, name in (*target.decided, *template.fixed_relations)
        if place in origins
        for folded in system.folded_into(name)
    ]
    read += [Column(at, name) for at in template.deleted for name in FUNCTION_WORDS if name != DET]
    return frozenset(read)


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
    """The first constraint that would exclude these features by itself."""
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
