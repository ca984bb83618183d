"""Acquiring transfer rules as Meyers et al. (1998, section 4) do, with refining rules on top.

Every piece of every aligned pair becomes a rule, with its frequency. We leave out a piece that was
seen once if it drops or adds a word that is mostly linked, since there the aligner has missed a
link. We add:

- The baseline dictionary, as one-word rules: the chart falls back on those where no piece fits.
- Refining rules, for the tense, number and articles that the paper holds as arcs. They come from
  the generator and the filter of Lavoie et al. (2001). A piece that was seen once translates its
  own sentence perfectly and would hide the errors of new sentences, so the filter works without it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Final

from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.events import Progress, Watch
from treegraft.folded import FIXED
from treegraft.induce.candidates import Candidate
from treegraft.induce.generate.constraints import templates
from treegraft.induce.generate.dictionary import baseline_dictionary
from treegraft.induce.generate.generation import Generator
from treegraft.induce.generate.stored_candidates import restored, stored
from treegraft.induce.induction import filtered
from treegraft.induce.judgements import CHOPPED, Induction
from treegraft.induce.thresholds import Thresholds
from treegraft.methods.method import InductionInputs
from treegraft.methods.meyers.chopping import chop
from treegraft.transfer.matcher import Matcher, frame
from treegraft.transfer.status import with_status
from treegraft.trees import Links, Pair
from treegraft.workers import ALONE, Workers
from treegraft_grammar.identity import identity
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import LEXEME, MatchMode, Notation, Rule, Status

_STORED: Final = "chopped.bin"

type _Frame = tuple[str, ...]
"""A lexeme and the relations of its children, conjuncts aside."""


def induce_meyers(
    inputs: InductionInputs, thresholds: Thresholds, watch: Watch = None
) -> Induction:
    """No piece with a disputed word is a rule."""
    corpus, user_rules, store = inputs.corpus, inputs.user_rules, inputs.store
    pieces = _chopped(inputs, watch)
    unique = {each for each in pieces if each.frequency == 1 and each.source.pattern.arcs}
    banned = with_status(user_rules, Status.BANNED)
    generator = Generator(corpus, thresholds, inputs.workers, store)
    entries = baseline_dictionary(corpus, inputs.dictionary, banned, generator.system, store)
    candidates = [*pieces, *_fallbacks(corpus, entries, pieces)]
    selecting = templates(inputs.constraints, corpus.source)
    return filtered(generator, candidates, selecting, user_rules, watch, store, unique)


def _chopped(inputs: InductionInputs, watch: Watch) -> list[_ArcCandidate]:
    """The pieces, counted. They are kept, since no pin or ban changes them."""
    corpus, store = inputs.corpus, inputs.store
    if store and (data := store.read(_STORED, "")):
        candidates, frequencies = restored(data, ())
    else:
        every = chopped_rules(corpus, inputs.disputed, watch, inputs.workers)
        rules = _without_missed_links(every.values(), corpus)
        candidates = list(_counted(rules, corpus, watch))
        frequencies = [rule.frequency or 0 for rule in rules]
        if store:
            store.write(_STORED, "", *stored(candidates, frequencies))
    return list(map(_ArcCandidate.like, candidates, frequencies, strict=True))


def chopped_rules(
    corpus: AlignedCorpus,
    disputed: Mapping[str, frozenset[int]],
    watch: Watch = None,
    workers: Workers = ALONE,
) -> dict[str, Rule]:
    """The paper's rules by their identity, each in its commonest order of children."""
    written: Counter[Rule] = Counter()
    shards = workers.shards(len(corpus), 512)
    with workers.over(_chop_shard, (corpus.pairs, corpus.links, disputed), shards) as results:
        for shard, found in zip(shards, results, strict=True):
            written.update(found)
            if watch:
                watch(Progress("chopping", shard.stop, len(corpus)))
    rules: dict[str, Rule] = {}
    for rule, times in written.most_common():
        key = identity(rule)
        twin = rules.get(key, rule)
        rules[key] = replace(twin, frequency=(twin.frequency or 0) + times)
    return rules


def _chop_shard(
    common: tuple[Sequence[Pair], Sequence[Links], Mapping[str, frozenset[int]]], numbers: range
) -> Counter[Rule]:
    pairs, links, disputed = common
    return Counter(
        piece.rule()
        for number in numbers
        for piece in chop(pairs[number], links[number])
        if piece.is_usable and disputed.get(pairs[number].id, frozenset()).isdisjoint(piece.words)
    )


def _without_missed_links(rules: Iterable[Rule], corpus: AlignedCorpus) -> list[Rule]:
    # By side and lexeme, how much more often a word is linked than not.
    lead = Counter[tuple[int, object]]()
    for pair, links in zip(corpus.pairs, corpus.links, strict=True):
        for side, tree, linked in (0, pair.source, set(links)), (1, pair.target, {*links.values()}):
            for node in tree.nodes:
                lead[side, node.lexeme] += 1 if node.index in linked else -1

    def misses_a_link(rule: Rule) -> bool:
        links = counterparts(rule)
        sides = (0, rule.source, set(links)), (1, rule.target, {*links.values()})
        return any(
            place not in linked and lead[side, node.head] > 0
            for side, pattern, linked in sides
            for place, node in enumerate(pattern.walk())
        )

    return [rule for rule in rules if rule.frequency != 1 or not misses_a_link(rule)]


@dataclass(slots=True, eq=False)
class _ArcCandidate(Candidate):
    frequency: int | None = None

    @classmethod
    def like(cls, candidate: Candidate, frequency: int | None) -> _ArcCandidate:
        given = {f.name: getattr(candidate, f.name) for f in fields(Candidate) if f.init}
        return cls(**given, frequency=frequency)

    def rule(self, languages: tuple[str, str] = ("SOURCE", "TARGET")) -> Rule:
        weight = self.weight if self.frequency is None else None
        plain = Candidate.rule(self, languages)
        return replace(plain, weight=weight, frequency=self.frequency, notation=Notation.ARC)


def _counted(rules: Sequence[Rule], corpus: AlignedCorpus, watch: Watch) -> Iterator[Candidate]:
    framed = AlignedCorpus(corpus.pairs, corpus.links)
    framed.source, framed.target = _Frames(corpus.source.trees), _Frames(corpus.target.trees)
    for done, rule in enumerate(rules, 1):
        yield Candidate.of(rule, framed, CHOPPED)
        if watch and (done % 256 == 0 or done == len(rules)):
            watch(Progress("counting rules", done, len(rules)))


def _fallbacks(
    corpus: AlignedCorpus, entries: Iterable[Candidate], pieces: Iterable[Candidate]
) -> Iterator[Candidate]:
    """The dictionary's entries that chopping did not find. Their weight is the open entry's.

    An entry stays open where its word, with no children, was chopped with another translation.
    As a fallback, that rule would have the whole frequency, and win however rare it is.
    A phrase stays open too, since only rules of one word are loosened to take further children.
    """
    words = [p.rule() for p in pieces if all(node.is_literal for node in p.source.pattern.walk())]
    chopped = set(map(identity, words))
    alone = {rule.source.head for rule in words if not rule.source.arcs}
    for entry in entries:
        rule = replace(entry.rule(), match=MatchMode.EXACT)
        if not (entry.effects.consumed and rule.source.is_literal):
            yield entry
        elif identity(rule) in chopped:
            continue
        elif rule.source.head in alone or any(arc.relation != FIXED for arc in rule.source.arcs):
            yield _ArcCandidate.like(entry, None)
        else:
            yield _ArcCandidate.like(Candidate.of(rule, corpus, entry.constraint), None)


class _Frames(Treebank):
    """Indexed for exact patterns with a word at the root. A common word heads thousands."""

    @cached_property
    def _by_frame(self) -> dict[_Frame, list[int]]:
        found: dict[_Frame, list[int]] = {}
        for number, node in enumerate(self.nodes):
            relations = (child.relation for child in node.children)
            found.setdefault(frame(node.lexeme, relations), []).append(number)
        return found

    def roots(self, matcher: Matcher, ignored: str = "") -> Sequence[int]:
        features = matcher.features()
        lexeme = next(value for depth, name, value in features if (depth, name) == (0, LEXEME))
        arcs = [value for depth, name, value in features if (depth, name) == (1, None)]
        return self._by_frame.get(frame(lexeme, arcs), [])
