"""One pair's part in induction: its subtree pairs, and what became of each way to write them.

Induction counts candidates in arrays and never writes out most of them. This writes out those of a
single subtree pair, with the same templates and constraints. Those that were judged are found by
laying the ledger's rules over it, however the generator chose to write them.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.induce.counts import Counts
from treegraft.induce.generate.features import Column
from treegraft.induce.generate.subtrees import Template
from treegraft.induce.judgements import DICTIONARY, Judgement, Verdict
from treegraft.induce.thresholds import Thresholds
from treegraft.methods.method import SubtreePair
from treegraft.project.ledger_queries import LedgerTable, Query
from treegraft.project.project import Project
from treegraft.stepping.pattern_variants import (
    PatternVariant,
    pattern_variants,
    to_be_read,
    written_constraint,
)
from treegraft.transfer.bundles import completed_target
from treegraft.transfer.effects import effects_of
from treegraft.transfer.matcher import Matcher
from treegraft.transfer.translation_class import translation_classes, with_translation_classes
from treegraft.translator import Translator
from treegraft.trees import Links, Pair, Tree
from treegraft_grammar.constraints import Side
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import AID, LEXEME, Pattern, Rule
from treegraft_grammar.printer import print_pattern


class PairCandidate(NamedTuple):
    """A candidate of one subtree pair. If it is neither judged nor excluded, it was not tried."""

    rule: Rule
    judgement: Judgement | None = None
    excluded_by: str | None = None
    """The attribute constraint that rules it out."""


def subtree_pairs(project: Project, pair: Pair, links: Links) -> list[SubtreePair]:
    """The subtree pairs that the project's method draws from a pair, constraint by constraint."""
    return project.method.subtree_pairs(pair, links, project.corpus, project.constraints)


def why_untried(
    counts: Counts,
    thresholds: Thresholds,
    rule: Rule | None = None,
    selected: SubtreePair | None = None,
) -> str:
    """Why a candidate with these counts never reached the filter."""
    is_refining = rule is not None and not rule.is_covering
    least = usual = thresholds.least_pairs(counts.n, is_refining)
    more = ""
    if selected and isinstance(template := selected.origin, Template):
        least = template.least_pairs(thresholds, counts.n, is_refining)
        why = "to move or delete a word" if template.restructures else "with a @CONTEXT"
        more = f" {why} ({usual:,} otherwise)" if least > usual else ""
    if counts.c12 < least:
        return f"too rare: {counts.c12:,} of the {least:,} pairs that it needs{more}"
    if counts.agreeing < thresholds.min_confidence * counts.matches:
        return f"too unreliable: right at {counts.agreeing:,} of {counts.matches:,} matches"
    return (
        "passed over: a condition adds too little, another outcome is likelier, "
        "or it would lose a word"
    )


def candidates_of(
    selected: SubtreePair,
    corpus: AlignedCorpus,
    table: LedgerTable | None,
    translator: Translator | None = None,
) -> list[PairCandidate]:
    """The accepted, the rejected, the excluded and the untried, in that order.

    Those that a constraint excludes are too many to list: for each feature that it forbids or
    that would be one too many, there is the simplest candidate that names it.
    The translator's cover gives each word its `Tr.class`.
    """
    template, pair, system = selected.origin, selected.pair, selected.system
    ledger = table.ledger if table else None
    if isinstance(template, Rule):
        return [PairCandidate(template, ledger.find(template) if ledger else None)]
    if isinstance(template, Pattern):
        return _entries(template, table) if table else []
    if template is None or system is None or not selected.source:
        return []
    cover = translator.transfer(pair.source).target.cover if translator else []
    described = with_translation_classes(pair.source, translation_classes(pair.source, cover))
    theirs = [pair.target.nodes[node] for node in selected.target]
    found = {
        (judgement.source, judgement.target): PairCandidate(rule, judgement)
        for rule, judgement in (_judged(selected, template, described, table) if table else ())
    }
    for literals in template.lexicalisations():
        if literals and selected.refining_only:
            continue
        ours = [(pair.source if literals else described).nodes[node] for node in selected.source]
        sides = partial(pattern_variants, template, literals=literals, corpus=corpus, system=system)
        reading: dict[frozenset[Column], list[PatternVariant]] = {}
        for target in sides(Side.TARGET, theirs):
            reading.setdefault(to_be_read(template, target, system), []).append(target)
        couples = [
            couple
            for read, targets in reading.items()
            for couple in _couples(list(sides(Side.SOURCE, ours, read=read)), targets)
        ]
        for source, target in couples:
            excluded = source.excluded_by or target.excluded_by
            if not excluded and (
                broken := template.concurrent.broken(source.naming, target.naming)
            ):
                excluded = written_constraint(broken)
            judgement = (
                ledger.spelled(source.text, target.text) if ledger and not excluded else None
            )
            rule = Rule(source.pattern, target.pattern)
            if not judgement and (source.has_absence or target.has_absence or _is_idle(rule)):
                continue
            found.setdefault((source.text, target.text), PairCandidate(rule, judgement, excluded))
    return sorted(found.values(), key=_rank)


def _couples(
    sources: list[PatternVariant], targets: list[PatternVariant]
) -> Iterator[tuple[PatternVariant, PatternVariant]]:
    allowed = [[w for w in side if not w.excluded_by] for side in (sources, targets)]
    yield from product(*allowed)
    yield from product([w for w in sources if w.excluded_by], allowed[1][:2] or targets[:1])
    yield from product(allowed[0][:1], [w for w in targets if w.excluded_by])


def _entries(source: Pattern, table: LedgerTable) -> list[PairCandidate]:
    """Those of a folded word, whether or not this pair bears them out."""
    terms, text = tuple(f"{a.name}={a.value}" for a in source.attributes), print_pattern(source)
    rows = table.ledger.rows(table.select(Query(terms=terms)))
    return [PairCandidate(j.rule(), j) for j in rows if (j.kind, j.source) == (DICTIONARY, text)]


def _judged(
    selected: SubtreePair, template: Template, source: Tree, table: LedgerTable
) -> Iterator[tuple[Rule, Judgement]]:
    """The constraint's candidates, and the dictionary's, that this subtree pair bears out."""
    sides = (source, selected.source), (selected.pair.target, selected.target)
    nodes = [tree.nodes[node] for tree, places in sides for node in places]
    features = [each for n in nodes for each in ((LEXEME, n.lexeme), *n.attributes.items())]
    for judgement in table.ledger.rows(table.naming_only(features)):
        if judgement.kind not in (template.name, DICTIONARY):
            continue
        if not _follows(rule := judgement.rule(), template):
            continue
        patterns = rule.source, completed_target(rule, table.ledger.rounds.bundles or ())
        ours, theirs = (
            [m.values for m in Matcher(pattern).at(tree.nodes[at[0]]) if tuple(m.nodes) == at]
            for pattern, (tree, at) in zip(patterns, sides, strict=True)
        )
        if ours and theirs and theirs[0].items() <= ours[0].items():
            yield rule, judgement


def _follows(rule: Rule, template: Template) -> bool:
    """Whether it has the constraint's links and fixed attributes, and literals where it may."""
    nodes = list(rule.source.walk())
    literals = frozenset(place for place, node in enumerate(nodes) if node.is_literal)
    return (
        counterparts(rule) == template.links
        and literals in template.lexicalisations()
        and all(
            attribute in node.attributes
            for place, (node, given) in enumerate(zip(nodes, template.source_places, strict=False))
            for attribute in given.node.attributes
            if attribute.name != AID
            and not template.is_open(Side.SOURCE, Column(place, attribute.name))
        )
    )


def _is_idle(rule: Rule) -> bool:
    effects = effects_of(rule)
    return not (effects.settings or effects.reshapes)


def _rank(each: PairCandidate) -> tuple[int, int]:
    if each.judgement:
        return each.judgement.verdict is not Verdict.ACCEPTED, each.judgement.rank
    return 2 if each.excluded_by else 3, 0
