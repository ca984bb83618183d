"""Candidates as bytes and back, so that a pin or a ban does not have them counted again."""

from collections.abc import Buffer, Sequence

from treegraft.induce.candidates import Candidate, Side, Sites
from treegraft.induce.counts import Counts
from treegraft.induce.store import Arrays, opened
from treegraft.rule_tables import TableReader, TableWriter
from treegraft.transfer.bundles import Bundles, bundled_effects
from treegraft.transfer.effects import Effects
from treegraft_grammar.model import MatchMode, Rule


def stored(candidates: Sequence[Candidate], figures: Sequence[int] = ()) -> list[Buffer]:
    arrays, tables = Arrays(), TableWriter()
    sides: dict[Side, int] = {}
    sites: dict[Sites, int] = {}
    effects: dict[Effects, int] = {}
    rows = [
        (
            sides.setdefault(each.source, len(sides)),
            sides.setdefault(each.target, len(sides)),
            effects.setdefault(each.effects, len(effects)),
            sites.setdefault(each.sites, len(sites)),
            arrays.number(each.rows),
            *(each.examples, each.counts, each.weight, each.constraint, each.match),
        )
        for each in candidates
    ]
    listed = [(tables.pattern(s.pattern), s.pairs, s.specificity, s.text) for s in sides]
    found = [(*map(arrays.number, (s.trees, s.nodes, s.firsts)), s.values) for s in sites]
    return arrays.with_document([figures, tables.to_json(), listed, found, rows])


def restored(data: bytes, bundles: Bundles) -> tuple[list[Candidate], list[int]]:
    (figures, tables, listed, found, rows), arrays = opened(data)
    patterns = TableReader(tables).patterns
    sides = [Side(patterns[number], *rest) for number, *rest in listed]
    sites = [Sites(arrays[a], arrays[b], arrays[c], values) for a, b, c, values in found]
    effects: dict[int, Effects] = {}
    candidates = []
    for ours, theirs, effect, where, matches, examples, counts, weight, kind, mode in rows:
        source, target, match = sides[ours], sides[theirs], MatchMode(mode)
        if effect not in effects:
            effects[effect] = bundled_effects(Rule(source.pattern, target.pattern, match), bundles)
        placed = effects[effect], sites[where], arrays[matches], examples
        candidates.append(Candidate(source, target, *placed, Counts(*counts), weight, kind, match))
    return candidates, figures
