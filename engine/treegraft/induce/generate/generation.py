"""Generating rule candidates (Lavoie et al. 2001, section 4.2).

A candidate is a subtree pair with some of its features. The paper lists them all; we count them
in arrays first, and write out only those worth trying. Two kinds are merely counted: those too
rare (seen too few times, or borne out at too few of their matches), and the redundant, which have
a condition that does not make them more reliable than the same rule without it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, replace
from functools import cached_property
from itertools import count, groupby
from operator import attrgetter
from typing import Final

import numpy as np
from numpy.typing import NDArray

from treegraft.arrays import Numbers, count_runs
from treegraft.corpus import AlignedCorpus
from treegraft.digests import digest
from treegraft.events import AGAIN, GENERATING, Progress, Watch
from treegraft.induce.candidates import Candidate, Side, Sites, spread
from treegraft.induce.counts import Counts, confidence
from treegraft.induce.generate.columns import Columns
from treegraft.induce.generate.copies import copying
from treegraft.induce.generate.counted import CountedCandidate, Rival, TargetSide
from treegraft.induce.generate.feature_system import FeatureSystem, negative_words
from treegraft.induce.generate.folded_conditions import without_needless_absences
from treegraft.induce.generate.losses import Losses, Word
from treegraft.induce.generate.phrase_heads import phrase_heads
from treegraft.induce.generate.redundancy import informative
from treegraft.induce.generate.search import Counting, candidates, counted
from treegraft.induce.generate.sites import SubtreePairs
from treegraft.induce.generate.stored_candidates import restored, stored
from treegraft.induce.generate.subtrees import Features, Template
from treegraft.induce.generate.translations import BelievedLinks, LinkedWords
from treegraft.induce.judgements import DICTIONARY, Tally
from treegraft.induce.store import Store
from treegraft.induce.table import Table
from treegraft.induce.thresholds import Thresholds
from treegraft.names import is_numeral
from treegraft.transfer.effects import RELATION
from treegraft.transfer.matcher import Matcher
from treegraft.workers import ALONE, Workers
from treegraft.workers.memory import give_back_free_memory
from treegraft_grammar.model import TRANSLATION_CLASS, Pattern

_IN_THREADS_ABOVE: Final = 250_000
"""With more source nodes, counting is nearly all numpy's, and threads need a gigabyte less."""


class Generator:
    """Lists the candidates that the constraints select from a corpus."""

    def __init__(
        self,
        corpus: AlignedCorpus,
        thresholds: Thresholds,
        workers: Workers = ALONE,
        store: Store | None = None,
    ):
        self.corpus = corpus
        self.thresholds = thresholds
        self.tally = Tally()
        self.system = FeatureSystem(corpus.target)
        self._inserted: dict[Word, frozenset[Word]] = {}
        self._workers = workers
        self._store = store
        self._classes: Sequence[str | None] = ()
        self._counted_sides: dict[Pattern, Side] = {}
        self._believing: Callable[[], BelievedLinks] | None = None

    @cached_property
    def _subtrees(self) -> SubtreePairs:
        return SubtreePairs(self.corpus, [])

    @cached_property
    def _source(self) -> Table:
        return Table(self.corpus.source, is_source=True)

    @cached_property
    def _target(self) -> Table:
        return Table(self.corpus.target)

    @cached_property
    def _believed(self) -> BelievedLinks:
        believing, self._believing = self._believing, None  # It holds every link.
        return believing() if believing else LinkedWords(self.corpus).believed()

    @cached_property
    def _phrase_heads(self) -> Numbers:
        return np.array(phrase_heads(self.corpus), dtype=np.int32)

    @cached_property
    def _is_numeral(self) -> NDArray[np.bool]:
        return np.fromiter(map(is_numeral, self.corpus.source.nodes), dtype=bool)

    @cached_property
    def negative(self) -> frozenset[Word]:
        """The source's negative words."""
        return frozenset(negative_words(self.corpus.source.nodes))

    def know_links(self, believed: Callable[[], BelievedLinks]) -> None:
        """Take the believed links from the dictionary's ranking, when they are first needed."""
        self._believing = believed

    def know_dictionary(self, entries: Iterable[Candidate]) -> None:
        """Note the folded words that their entries translate by a full word."""
        for entry in entries:
            effects = entry.effects
            if entry.constraint == DICTIONARY and effects.grafts and not effects.consumed:
                said = frozenset((n, v) for _, n, v in effects.settings if isinstance(v, str))
                for each in entry.source.pattern.attributes:
                    self._inserted[each.name, str(each.value)] = said

    def know_translation_classes(self, classes: Sequence[str | None]) -> None:
        """Let the candidates from now on test `Tr.class`. There is one for each source node."""
        self._classes = classes

    @cached_property
    def described(self) -> AlignedCorpus:
        """The corpus with those classes. It copies every word, so counting does without it."""
        return self.corpus.with_translation_classes(self._classes)

    def all(
        self, templates: Sequence[Template], watch: Watch = None, covering: bool | None = None
    ) -> list[Candidate]:
        """The candidates of these constraints that say more than wider ones do.

        With `covering`, only the covering rules or only the refining ones.
        """
        templates = [t for t in templates if self._is_telling(t) and [*t.lexicalisations(covering)]]
        if self._store is None:
            candidates, tally = self._generated(templates, watch, covering)
        else:
            bearing = replace(self.thresholds, min_gain=1, reweigh=False)  # Those are the filter's.
            described = [template.described() for template in templates]
            inserted = sorted((word, sorted(said)) for word, said in self._inserted.items())
            inputs = repr((bearing, described, digest(repr(self._classes)), inserted))
            name = "covering.bin" if covering else "candidates.bin"
            if data := self._store.read(name, inputs):
                candidates, figures = restored(data, self.system.bundles)
                tally = Tally(*figures)
            else:
                candidates, tally = self._generated(templates, watch, covering)
                self._store.write(name, inputs, *stored(candidates, astuple(tally)))
        self.tally.add(tally)
        return candidates

    def release(self) -> None:
        """Give up the arrays that only counting needs. They are made again if it goes on."""
        for name in "_subtrees", "_source", "_target":
            vars(self).pop(name, None)
        give_back_free_memory()

    def _counting(self, templates: Sequence[Template]) -> Counting:
        asked = {a.name for t in templates for at in t.source_places for a in at.node.attributes}
        is_asked = self._classes and TRANSLATION_CLASS in asked
        self._subtrees.add(self.described if is_asked else self.corpus, templates)
        subtrees, target, thresholds = self._subtrees, self._target, self.thresholds
        source = self._source
        losses = Losses(
            self.system,
            target,
            source.column(RELATION),
            subtrees.counterparts,
            self._phrase_heads,
            self._believed.is_translated,
            self._is_numeral,
            self.negative,
            self._believed.best,
            self._inserted,
        )
        if self._classes:
            source.add(TRANSLATION_CLASS, self._classes)
        return Counting(subtrees, source, target, thresholds, self.system, losses, len(self.corpus))

    def _generated(
        self, templates: Sequence[Template], watch: Watch, covering: bool | None
    ) -> tuple[list[Candidate], Tally]:
        copies = [] if covering else copying(self.corpus, templates, self.system)
        templates, tally = [*copies, *templates], Tally()
        stage = GENERATING + AGAIN if covering is False else GENERATING
        if watch:
            watch(Progress(stage, 0, len(templates) + 1))
        counting = self._counting(templates)
        workers = ALONE if covering else self._workers  # Those are few.
        if len(self.corpus.source.nodes) > _IN_THREADS_ABOVE:
            workers = workers.for_arrays()
        # The rules that set features are written while the workers count the others.
        queue = sorted(templates, key=lambda t: (t.reshapes, -len(self._subtrees.sites(t)[0])))
        done, written = count(1), dict[Template, list[Candidate]]()
        with workers.over(counted, (counting, covering), queue) as shards:
            for _, kind in groupby(queue, attrgetter("reshapes")):
                found = {}
                for template in kind:
                    found[template], figures = next(shards)
                    tally.add(figures)
                    if watch:
                        watch(Progress(stage, next(done), len(templates) + 1))
                give_back_free_memory()
                written |= self._informative({t: found[t] for t in templates if t in found}, tally)
        if watch:
            watch(Progress(stage, len(templates) + 1, len(templates) + 1))
        return [each for template in templates for each in written.get(template, ())], tally

    def _informative(
        self, found: Mapping[Template, Sequence[CountedCandidate]], tally: Tally
    ) -> dict[Template, list[Candidate]]:
        """Written out, less those that a candidate of another constraint makes redundant."""
        rivals: list[Rival] = []
        for template, of_template in found.items():
            sites = self._subtrees.sites(template)[0]
            rivals += [Rival(template, sites, each) for each in of_template]
        settings = [each for each in rivals if each.candidate.effects.only_sets_one_word]
        idle = set(settings).difference(informative(settings, self.thresholds.min_evidence))
        tally.redundant += len(idle)
        written = {}
        for template, own in groupby(rivals, attrgetter("template")):
            kept = [each.candidate for each in own if each not in idle]
            written[template] = [*self._written(template, *self._subtrees.sites(template), kept)]
        return written

    def candidates(self, template: Template) -> Iterator[Candidate]:
        """Those of one constraint, whatever the others have."""
        if self._is_telling(template):
            found = list(candidates(self._counting([template]), template, None, self.tally))
            yield from self._written(template, *self._subtrees.sites(template), found)

    def _is_telling(self, template: Template) -> bool:
        """To ask for the absence of a relation that this treebank never uses would say nothing."""
        arcs = (arc for node in template.constraint.source.walk() for arc in node.arcs)
        named = [(None, arc.relation) for arc in arcs if isinstance(arc.relation, str)]
        return all(relation in self.corpus.source.postings for relation in named)

    def _written(
        self,
        template: Template,
        sites: Sites,
        target_sites: Sites,
        found: Sequence[CountedCandidate],
    ) -> Iterator[Candidate]:
        sources: dict[tuple[frozenset[int], Features], Side] = {}
        ours, columns = (
            Columns(self._source, sites.nodes),
            Columns(self._target, target_sites.nodes),
        )
        by_target_side: dict[TargetSide, list[int]] = defaultdict(list)
        for number, candidate in enumerate(found):
            by_target_side[candidate.target_side].append(number)
        written: dict[int, Candidate] = {}
        # A mask for each side: `TargetSide.among` would search its sites anew for every candidate.
        is_borne_out, is_as_written = np.zeros((2, len(sites)), dtype=bool)
        for target_side, numbers in by_target_side.items():
            target = self._counted_side(template, target_sites, columns, target_side)
            is_borne_out[target_side.outcome.sites] = True
            is_as_written[target_side.outcome.written_sites] = True
            for number in numbers:
                features, rows, _, effects, _ = found[number]
                if (key := (target_side.literals, features)) not in sources:
                    pairs = count_runs(sites.trees.take(rows))
                    nodes, read = sites.nodes.take(rows, 1), target_side.read
                    named = without_needless_absences(features, read, ours, self._source, nodes)
                    sources[key] = Side.of(template.source_pattern(key[0], named), pairs)
                source, agreeing = sources[key], rows[is_as_written.take(rows)]
                weight = confidence(int(is_borne_out.take(rows).sum()), len(rows))
                c12, n = count_runs(sites.trees.take(agreeing)), len(self.corpus)
                counts = Counts(source.pairs, target.pairs, c12, n, len(rows), len(agreeing))
                placed = effects, sites, rows, spread(agreeing), counts, weight
                written[number] = Candidate(source, target, *placed, template.name)
            is_borne_out[target_side.outcome.sites] = False
            is_as_written[target_side.outcome.written_sites] = False
        return (written[number] for number in range(len(found)))

    def _counted_side(
        self, template: Template, sites: Sites, columns: Columns, target_side: TargetSide
    ) -> Side:
        pattern, codes = target_side.pattern, self._target.codes
        if pattern not in self._counted_sides:
            features = (*target_side.outcome.features, *target_side.outcome.own)
            if template.has_plain_target:
                named = [(column, codes[value]) for column, value in features]
                pairs = count_runs(sites.trees.take(columns.having(named)))
            else:
                whole = template.target_pattern(target_side.literals, features)
                pairs = len(self.corpus.target.trees_with(Matcher(whole)))
            self._counted_sides[pattern] = Side.of(pattern, pairs)
        return self._counted_sides[pattern]
