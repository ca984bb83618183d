"""The training set under the rules accepted so far, and what one more rule would change."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from operator import itemgetter
from typing import Final

import numpy as np

from treegraft.arrays import Numbers, distinct_numbers, runs, summed
from treegraft.corpus import AlignedCorpus
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.baseline import Baseline
from treegraft.induce.filter.feature_table import FeatureTable, Layer, Update, WeighedUpdates
from treegraft.induce.filter.memo import Answers, Memo, digest_of, mixed
from treegraft.induce.filter.shapes import LAYER_BITS, NODE_BITS, CellNumbers, Revision, TargetShape
from treegraft.induce.filter.word_claims import ClaimList, WordClaims
from treegraft.induce.table import NONE
from treegraft.transfer.effects import RELATION, Effects, Setting
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.strength import order_of
from treegraft_grammar.model import CLASS, Variable
from treegraft_grammar.printer import print_rule


def _none() -> Numbers:
    return np.zeros(0, dtype=np.int64)


_TRANSLATION: Final = ""
"""In place of a feature's name, for the plain translation of a word."""
_REMOVED: Final = digest_of("removed")


@dataclass(slots=True)
class Proposal:
    """What adding or removing a rule would change. Pairs are given by their number."""

    changes: list[Update] = field(default_factory=list)
    posting: WeighedUpdates | None = None
    dependent: Numbers = field(default_factory=_none)
    digests: Numbers = field(default_factory=_none)
    """The pairs whose shapes would depend on the rule, and their new digests."""
    asked: Numbers = field(default_factory=_none)
    gains: Numbers = field(default_factory=_none)
    """The pairs whose shapes were asked, and what those would gain."""
    revisions: dict[int, Revision] = field(default_factory=dict)
    """By pair, the answers that were not in the memo."""


class TrainingSet:
    """The feature table and the shapes, kept in step."""

    def __init__(
        self,
        corpus: AlignedCorpus,
        rulebook: Rulebook,
        entries: Sequence[tuple[Candidate, int]],
        memo: Memo,
    ):
        """`entries` are more rules in force from the start, each with its strength."""
        self.table, self._memo = FeatureTable(corpus, memo.values), memo
        self.tree_of = np.array(corpus.source.tree_of, dtype=np.intp)
        self._offsets = np.array(corpus.source.offsets, dtype=np.intp)
        numbers = CellNumbers(self.table)
        self.shapes = [
            TargetShape(pair, links, numbers, first)
            for pair, links, first in zip(
                corpus.pairs, corpus.links, corpus.source.offsets, strict=False
            )
        ]
        self._is_contested = np.zeros(len(self.tree_of), dtype=bool)
        """The words that some match in a shape consumes."""
        self._claims: dict[str, ClaimList] = {}
        self._digests = mixed(np.arange(1, len(corpus) + 1, dtype=np.int64))
        self.errors = self._open(corpus, rulebook, entries)

    def _open(
        self, corpus: AlignedCorpus, rulebook: Rulebook, entries: Sequence[tuple[Candidate, int]]
    ) -> int:
        table, memo = self.table, self._memo
        for filed in rulebook:
            memo.meet(filed.order, print_rule(filed.rule), filed.hand_written)
        baseline = Baseline(corpus.source, rulebook, table)
        table.post(table.weighed(baseline.changes()))
        table.post(table.weighed(self._entered(entries)))
        translators = table.cells(Layer.TRANSLATOR)
        for number, applications in baseline.reshaping.items():
            self.shapes[number].add(applications)
            first = corpus.source.offsets[number]
            nodes = [first + node for each in applications for node in each.consumed]
            self._is_contested[nodes] = True
            rivals = [*(each.strength for each in applications), *translators[nodes].tolist()]
            # By strength, since which of two rules stands first can settle a tie.
            strengths = np.array(rivals, dtype=np.int64)
            ranks = np.argsort(order_of(np.abs(strengths)), kind="stable").tolist()
            self._digests[number] = digest_of(number, memo.digests_of(strengths).tolist(), ranks)
        proposal, everyone = Proposal(), np.arange(len(corpus))
        self._ask(proposal, everyone, self._digests, self._baselines)
        table.post(table.weighed(proposal.changes))
        return table.errors() - int(proposal.gains.sum())

    def _entered(self, entries: Sequence[tuple[Candidate, int]]) -> list[Update]:
        """A whole dictionary at once. No shape has a match yet, so none is asked."""
        before = self.table.cells(Layer.TRANSLATOR)
        translators = before.copy()
        given: dict[str, Numbers] = defaultdict(lambda: np.zeros_like(before, np.int32))
        for entry, strength in sorted(entries, key=itemgetter(1), reverse=True):
            if len(entry.rows):
                self._meet(entry, strength)
                nodes, rows = _firsts(entry, entry.effects.anchor)
                wins = translators.take(nodes) < strength
                nodes, rows = nodes[wins], rows[wins]
                translators[nodes] = strength
                for setting in entry.effects.settings:
                    given[setting.name][nodes] = self.codes(entry, rows, setting) + 1
        nodes = np.flatnonzero(translators != before)
        translation = self.table.translation(nodes, {n: each[nodes] for n, each in given.items()})
        return [Update(Layer.TRANSLATOR, "", nodes, translators[nodes]), *translation]

    def _meet(self, candidate: Candidate, strength: int) -> None:
        target = print_rule(candidate.given) if candidate.given else candidate.target.text
        said = candidate.source.text, target, candidate.match
        # The ratio fixes its place among the other candidates, which settles ties.
        self._memo.meet(order_of(strength), *said, candidate.log_likelihood)

    def _baselines(self, numbers: Numbers) -> Iterator[Revision]:
        return (self.shapes[number].baseline() for number in numbers.tolist())

    def proposal(self, candidate: Candidate, strength: int) -> Proposal:
        """For adding a rule."""
        proposal = Proposal()
        self._meet(candidate, strength)
        for name, claims in self.claims(candidate, strength).items():
            wins = self._holders(name).take(claims.nodes) < strength
            codes = {feature: each[wins] for feature, each in claims.codes.items()}
            self._hand_over(
                proposal, name, WordClaims(claims.nodes[wins], claims.strengths[wins], codes)
            )
        if shaping := _shaping(candidate):

            def revisions(rows: Numbers) -> Iterator[Revision]:
                for number, applications in shaping.applications(rows, strength):
                    yield self.shapes[number].revised(applications)

            self._reshape(proposal, candidate, strength, 0, revisions)
        return self._weighed(proposal)

    def removal(self, candidate: Candidate, strength: int) -> Proposal:
        """For taking out a rule that was accepted."""
        proposal = Proposal()
        for name, claims in self.claims(candidate, strength).items():
            held = claims.nodes[self._holders(name).take(claims.nodes) == strength]
            if len(held):
                self._hand_over(proposal, name, self._claims[name].runners_up(held, strength))
        if _shaping(candidate):

            def revisions(rows: Numbers) -> Iterator[Revision]:
                for number in distinct_numbers([candidate.sites.trees.take(rows)]).tolist():
                    yield self.shapes[number].without(strength)

            self._reshape(proposal, candidate, strength, _REMOVED, revisions)
        return self._weighed(proposal)

    def _weighed(self, proposal: Proposal) -> Proposal:
        if proposal.changes:
            proposal.posting = self.table.weighed(proposal.changes)
        return proposal

    def gains(self, proposal: Proposal) -> tuple[Numbers, Numbers]:
        """Some pairs in order, and the gain in each. There is none in the others."""
        pairs, gains = proposal.asked, proposal.gains
        if proposal.posting:
            pairs = np.concatenate([pairs, self.tree_of.take(proposal.posting.nodes)])
            gains = np.concatenate([gains, proposal.posting.gains])
        order = pairs.argsort(kind="stable")
        return summed(pairs[order], gains[order])

    def accept(self, candidate: Candidate, strength: int, proposal: Proposal) -> None:
        for name, claims in self.claims(candidate, strength).items():
            if name not in self._claims:
                self._claims[name] = ClaimList(self._standing(name))
            self._claims[name].add(claims)
        self._make(candidate, proposal)
        if shaping := _shaping(candidate):
            for number, applications in shaping.applications(candidate.rows, strength):
                self.shapes[number].add(applications, proposal.revisions.get(number))
            for place in candidate.effects.consumed:
                self._is_contested[candidate.sites.nodes[place].take(candidate.rows)] = True

    def remove(self, candidate: Candidate, strength: int, removal: Proposal) -> None:
        for name in self.claims(candidate, strength):
            self._claims[name].remove(strength)
        self._make(candidate, removal)
        for number in removal.asked.tolist() if _shaping(candidate) else ():
            self.shapes[number].remove(strength, removal.revisions.get(number))

    def _make(self, candidate: Candidate, proposal: Proposal) -> None:
        if proposal.posting:
            self.table.post(proposal.posting)
        self._digests[proposal.dependent] = proposal.digests
        for number in proposal.asked.tolist() if candidate.effects.only_translates else ():
            self.shapes[number].retranslate(proposal.revisions.get(number))

    def translation_classes(self) -> list[str | None]:
        """For each word, the class that the covering rules give it, if they give one."""
        table = self.table
        given = table.cells(Layer.TRANSLATED, CLASS) * (table.cells(Layer.TAKEN) == 0)
        strengths = np.abs(table.cells(Layer.TRANSLATOR)) * (given != NONE)
        classes = [table.values[code - 1] if code else None for code in given.tolist()]
        for shape, first in zip(self.shapes, self._offsets.tolist(), strict=False):
            for node, strength, word_class in shape.classes():
                if strength > strengths[first + node]:
                    classes[first + node] = word_class
        return classes

    def codes(self, candidate: Candidate, rows: Numbers, setting: Setting) -> Numbers:
        """Of the value that a setting has at each of these matches."""
        place, name, value = setting
        unchanged: Numbers = self.table.source_relations
        if name == RELATION and value is None:
            kept: Numbers = unchanged.take(candidate.sites.nodes[place].take(rows))
            return kept
        if not isinstance(value, Variable):
            return np.full(len(rows), self.table.code(value), dtype=np.int32)
        bound = candidate.sites.values.get(value.name)
        values = [bound[row] if bound else "" for row in rows.tolist()]
        codes = np.array([*map(self.table.code, values)], dtype=np.int32)
        if name == RELATION:
            unchanged = unchanged.take(candidate.sites.nodes[place].take(rows))
            return np.where(codes == self.table.code(""), unchanged, codes)
        return codes

    def claims(self, candidate: Candidate, strength: int) -> dict[str, WordClaims]:
        """By feature, those of a rule's decisions that the table holds and no shape need know."""
        effects = candidate.effects
        if effects.only_translates:
            nodes, rows = _firsts(candidate, effects.anchor)
            cells = {s.name: self.codes(candidate, rows, s) + 1 for s in effects.settings}
            return {_TRANSLATION: WordClaims(nodes, np.full(len(nodes), strength), cells)}
        if not effects.settings or not _sets_apart(effects):
            return {}
        found = {}
        if len({setting.place for setting in effects.settings}) == 1:
            nodes, rows = _firsts(candidate, effects.settings[0].place)
            strengths = np.full(len(nodes), strength)
            for each in effects.settings:
                found[each.name] = WordClaims(
                    nodes, strengths, {each.name: self.codes(candidate, rows, each)}
                )
            return found
        for name in dict.fromkeys(setting.name for setting in effects.settings):
            named, rows = [s for s in effects.settings if s.name == name], candidate.rows
            nodes = np.column_stack([candidate.sites.nodes[s.place].take(rows) for s in named])
            codes = np.column_stack([self.codes(candidate, rows, setting) for setting in named])
            nodes, firsts = np.unique(nodes, return_index=True)  # The first match wins.
            found[name] = WordClaims(
                nodes, np.full(len(nodes), strength), {name: codes.take(firsts)}
            )
        return found

    def _holders(self, name: str) -> Numbers:
        return self.table.cells(Layer.TRANSLATOR if name == _TRANSLATION else Layer.SETTER, name)

    def _standing(self, name: str) -> WordClaims:
        table = self.table
        columns = (
            table.translations() if name == _TRANSLATION else {name: table.cells(Layer.SET, name)}
        )
        holders = self._holders(name)
        nodes = np.flatnonzero(
            np.logical_or.reduce([each != 0 for each in (holders, *columns.values())])
        )
        codes = {feature: column.take(nodes) for feature, column in columns.items()}
        return WordClaims(nodes, holders.take(nodes), codes)

    def _hand_over(self, proposal: Proposal, name: str, winners: WordClaims) -> None:
        """Let these claims take the place of those that hold their words now."""
        nodes, strengths, codes = winners
        if not len(nodes):
            return
        if name != _TRANSLATION:
            proposal.changes.append(Update(Layer.SETTER, name, nodes, strengths))
            proposal.changes.append(Update(Layer.SET, name, nodes, codes[name]))
            return
        proposal.changes.append(Update(Layer.TRANSLATOR, "", nodes, strengths))
        proposal.changes += self.table.translation(nodes, codes)
        is_contested = self._is_contested.take(nodes)
        nodes, strengths = nodes[is_contested], strengths[is_contested]
        if not len(nodes):
            return
        trees = self.tree_of.take(nodes)
        proposal.dependent, rivals = summed(trees, mixed(self._memo.digests_of(strengths) + nodes))
        proposal.digests = mixed(self._digests.take(proposal.dependent) + rivals)

        def revisions(unknown: Numbers) -> Iterator[Revision]:
            given: dict[int, dict[int, int]] = defaultdict(dict)
            local = nodes - self._offsets.take(trees)
            for number, node, strength in np.column_stack([trees, local, strengths]).tolist():
                given[number][node] = strength
            return (self.shapes[each].retranslated(given[each]) for each in unknown.tolist())

        self._ask(proposal, proposal.dependent, proposal.digests, revisions)

    def _reshape(
        self,
        proposal: Proposal,
        candidate: Candidate,
        strength: int,
        salt: int,
        revisions: Callable[[Numbers], Iterator[Revision]],
    ) -> None:
        """Ask the shapes in which a rule matches. `revisions` answers for some of its matches."""
        rows, sites = candidate.rows, candidate.sites
        trees = sites.trees.take(rows)
        # Where a rule matches may depend on the cover, and how it fares on its words' translations.
        matches: Numbers = np.zeros(len(rows), dtype=np.int64)
        for place, column in enumerate(sites.nodes):
            nodes = column.take(rows)
            matches = mixed(matches + nodes)
            if place in candidate.effects.consumed:
                matches += self._memo.digests_of(self.table.cells(Layer.TRANSLATOR).take(nodes))
        proposal.dependent, matches = summed(trees, mixed(matches))
        rule = self._memo.digests_of(np.array([strength]))
        proposal.digests = mixed(self._digests.take(proposal.dependent) + rule + matches + salt)

        def unknown_ones(unknown: Numbers) -> Iterator[Revision]:
            return revisions(
                rows if len(unknown) == len(matches) else rows[np.isin(trees, unknown)]
            )

        self._ask(proposal, proposal.dependent, proposal.digests, unknown_ones)

    def _ask(
        self,
        proposal: Proposal,
        numbers: Numbers,
        digests: Numbers,
        revisions: Callable[[Numbers], Iterator[Revision]],
    ) -> None:
        """Add the answers of some shapes: from the memo, and else from `revisions`."""
        known, answers = self._memo.recalled(digests)
        proposal.asked = numbers[known]
        if len(known) < len(numbers):
            unknown = np.delete(numbers, known)
            found = list(revisions(unknown))
            proposal.revisions = dict(zip(unknown.tolist(), found, strict=True))
            proposal.asked = np.concatenate([proposal.asked, unknown])
            fresh = _listed(found, np.delete(digests, known), self._offsets.take(unknown))
            answers = Answers.joined([answers, fresh]) if len(known) else fresh
        self._memo.write(answers)
        proposal.gains = answers.gains
        order = answers.cells.argsort()
        cells, values = answers.cells[order], answers.values[order]
        planes, nodes = cells >> NODE_BITS, cells & (1 << NODE_BITS) - 1
        for start, end in pairwise([*runs(planes).tolist(), len(planes)]):
            name, layer = divmod(planes.item(start), 1 << LAYER_BITS)
            plane = Layer(layer), self.table.values[name] or ""
            proposal.changes.append(Update(*plane, nodes[start:end], values[start:end]))


def _firsts(candidate: Candidate, place: int) -> tuple[Numbers, Numbers]:
    """The words at one place of a rule's matches, in order, each with its first match."""
    rows, sites = candidate.rows, candidate.sites
    nodes = sites.nodes[place].take(rows)
    if len(sites.nodes) > 1:
        nodes, firsts = np.unique(nodes, return_index=True)
        rows = rows[firsts]
    return nodes.astype(np.intp), rows


def _sets_apart(effects: Effects) -> bool:
    """Whether its settings stand wherever it matches, whatever becomes of its moves."""
    renames = any(setting.name == RELATION for setting in effects.settings)
    return not effects.consumed and not (renames and any(graft.moved for graft in effects.grafts))


def _shaping(candidate: Candidate) -> Candidate | None:
    """The rule as the shapes must know it, if they must."""
    effects = candidate.effects
    if effects.only_sets or effects.only_translates or not len(candidate.rows):
        return None
    if effects.settings and _sets_apart(effects):
        return replace(candidate, effects=replace(effects, settings=()))
    return candidate


def _listed(revisions: Sequence[Revision], digests: Numbers, firsts: Numbers) -> Answers:
    changed = [revision.cells for revision in revisions]
    sizes = np.fromiter(map(len, changed), np.int64)
    cells = np.fromiter(chain.from_iterable(changed), np.int64) + firsts.repeat(sizes)
    values = np.fromiter(chain.from_iterable(map(dict.values, changed)), np.int64)
    gains = np.array([revision.gain for revision in revisions], dtype=np.int64)
    return Answers(digests, gains, sizes, cells, values)
