"""What the corpus says about a word, a pattern or a rule, whatever other rules there are."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, Final, NamedTuple
from weakref import finalize

from treegraft.collector import take_apart
from treegraft.corpus import AlignedCorpus, Treebank
from treegraft.errors import InputError
from treegraft.evidence.conditions import FailedCondition, failed_condition
from treegraft.evidence.evidence import Evidence
from treegraft.evidence.quotations import Quotation, WordLocation, locate, quote_matches
from treegraft.evidence.unknown import unknown_names
from treegraft.evidence.vocabulary import ItemCount, Vocabulary, ranked
from treegraft.induce.counts import Counts
from treegraft.transfer.bundles import Bundles, completed_target
from treegraft.transfer.effects import effects_of
from treegraft.transfer.matcher import Matcher, feature
from treegraft.transfer.rulebook import tests_translation
from treegraft.transfer.translation_class import translation_classes, with_translation_classes
from treegraft.trees import Node, Pair
from treegraft_grammar.constraints import Side
from treegraft_grammar.document import Diagnostic
from treegraft_grammar.model import LEXEME, Content, Pattern, Rule, Variable
from treegraft_grammar.parser import ParseError, parse_pattern

if TYPE_CHECKING:
    from treegraft.induce.joins import JoinMatcher, MatchTable

_RECENT_RULES: Final = 32
_REMEMBERED_RULES: Final = 1 << 17


@dataclass(frozen=True, slots=True)
class LexemeFacts:
    """How often a lexeme occurs, in which classes, and what it is aligned with."""

    frequency: int
    pairs: int
    classes: tuple[ItemCount, ...]
    translations: tuple[ItemCount, ...]
    """The lexemes of the other side that it is linked to."""
    unlinked: int


@dataclass(frozen=True, slots=True)
class RelationFacts:
    """How often a relation occurs, between which words, and what it is aligned with."""

    frequency: int
    governors: tuple[ItemCount, ...]
    dependents: tuple[ItemCount, ...]
    """Both are classes, or lexemes where the words have no class."""
    translations: tuple[ItemCount, ...]
    """The relations of the linked words."""


@dataclass(frozen=True, slots=True)
class Bindings:
    """What a variable stands for, over all the matches of its rule."""

    kind: str
    """`node`, `relation` or `value`."""
    matches: int
    values: tuple[ItemCount, ...]
    """For a node, its lexemes."""
    classes: tuple[ItemCount, ...] = ()


@dataclass(frozen=True, slots=True)
class CorpusExample:
    """A training pair in which a rule matches, with the matched words marked."""

    sentence: str
    source: Quotation
    target: Quotation
    agrees: bool
    """Whether the reference bears the rule out. If not, nothing in it is marked."""


class Hit(NamedTuple):
    """A pair in which a pattern was found."""

    number: int
    """Its index among the pairs that were searched."""
    nodes: tuple[int, ...]


class _Lookups(NamedTuple):
    """What a rule does in the corpus, each remembered."""

    matches: Callable[[Content], MatchTable]
    counts: Callable[[Rule], Counts]
    failed_condition: Callable[[Rule], FailedCondition | None]

    @classmethod
    def of(cls, joins: JoinMatcher, get_sources: Callable[[], Treebank]) -> _Lookups:
        found = lru_cache(_RECENT_RULES)(lambda content: joins.find(content.rule()))
        counted = lru_cache(_REMEMBERED_RULES)(lambda content: found(content).counts)
        return cls(
            found,
            _remembered(lambda rule: counted(rule.content)),
            _remembered(lambda rule: failed_condition(rule, get_sources())),
        )


class _Described(NamedTuple):
    given: object
    classes: list[str | None]
    lookups: _Lookups


class _WholeCorpus(NamedTuple):
    """The training pairs and then the others."""

    sources: Treebank
    source: Vocabulary
    target: Vocabulary

    @classmethod
    def of(cls, corpus: AlignedCorpus, others: Iterable[Pair]) -> _WholeCorpus:
        sources, targets = corpus.source, corpus.target
        if others := list(others):
            sources = Treebank([*sources.trees, *(pair.source for pair in others)])
            targets = Treebank([*targets.trees, *(pair.target for pair in others)])
        return cls(sources, Vocabulary(sources), Vocabulary(targets))


class Concordance:
    """Counts, examples and searches over an aligned corpus.

    Build it once, off the UI thread. Every method is safe from any thread. Those that take a rule
    raise InputError if its pattern can be laid over some word in too many ways. A rule that
    follows bundles or tests `Tr.class` must be asked of the view that `under` gives.
    """

    def __init__(self, corpus: AlignedCorpus, others: Callable[[], Iterable[Pair]] = tuple):
        """`others` gives the test set, and any pair that was not learned from.

        They are counted nowhere, but a name or a match that only they have is no mistake. They are
        asked for when a rule first seems to have one.
        """
        # numpy is imported here, so that checking a file without a corpus never waits for it.
        import numpy as np

        from treegraft.induce.joins import JoinMatcher

        self.corpus, self._joins = corpus, JoinMatcher(corpus)
        self._lengths = np.array([len(pair.source) for pair in corpus.pairs])
        self.source = Vocabulary(corpus.source)
        self.target = Vocabulary(corpus.target)
        backward = [-1] * len(corpus.target.nodes)
        for source, target in enumerate(corpus.counterparts):
            if target >= 0:
                backward[target] = source
        self._counterparts = {Side.SOURCE: corpus.counterparts, Side.TARGET: backward}
        # These do not refer to `self`: in a cycle, an outdated concordance would stay in memory.
        self._whole = whole = cache(lambda: _WholeCorpus.of(corpus, others()))
        self._unknown = _remembered(partial(_unknown_names, self.source, self.target, whole))
        self._lookups = _Lookups.of(self._joins, lambda: whole().sources)
        self._bundles: Bundles = ()
        self._evidence: Evidence | None = None
        self._completing = cache(lambda bundles: _remembered(partial(_completed, bundles)))
        self._described: list[_Described] = []
        """The last one made, which all views share."""

    def under(self, bundles: Bundles, evidence: Evidence | None) -> Concordance:
        """A view for rules with these bundles, where `Tr.class` is as the evidence's rules give it.

        In a sentence that the evidence lacks, each word's is its own class.
        """
        view = copy(self)
        view._bundles, view._evidence = bundles, evidence
        return view

    def _for(self, rule: Rule) -> _Lookups:
        """Those in which words have `Tr.class`, if the rule tests it."""
        if not tests_translation(rule):
            return self._lookups
        given = self._evidence.translation_classes if self._evidence else {}
        last = next(iter(self._described), None)
        if last is None or (last.given is not given and last.given != given):
            classes = [
                word_class
                for tree in self.corpus.source.trees
                for word_class in given.get(tree) or translation_classes(tree, ())
            ]
            if last is None or last.classes != classes:
                described = cache(partial(_with_classes, self.corpus, classes))
                joins = self._joins.with_translation_classes(classes, described)
                lookups = _Lookups.of(joins, lambda: described().source)
            else:
                lookups = last.lookups
            self._described[:] = [last := _Described(given, classes, lookups)]
        return last.lookups

    def _matches(self, rule: Rule) -> MatchTable:
        rule = self._completing(self._bundles)(rule)
        return self._for(rule).matches(rule.content)

    def vocabulary(self, side: Side) -> Vocabulary:
        return self.source if side is Side.SOURCE else self.target

    def treebank(self, side: Side) -> Treebank:
        return self.corpus.source if side is Side.SOURCE else self.corpus.target

    def _linked(self, side: Side, numbers: Iterable[int]) -> list[Node]:
        theirs = self.treebank(Side.TARGET if side is Side.SOURCE else Side.SOURCE).nodes
        counterparts = self._counterparts[side]
        return [theirs[other] for number in numbers if (other := counterparts[number]) >= 0]

    def translations(self, side: Side, lexeme: str) -> tuple[ItemCount, ...]:
        """The lexemes of the other side that a lexeme of this side is linked to."""
        numbers = self.treebank(side).postings.get((LEXEME, lexeme), ())
        return ranked(node.lexeme for node in self._linked(side, numbers))

    def lexeme(self, side: Side, lexeme: str) -> LexemeFacts:
        treebank = self.treebank(side)
        numbers = treebank.postings.get((LEXEME, lexeme), [])
        translations = self.translations(side, lexeme)
        return LexemeFacts(
            len(numbers),
            len({treebank.tree_of[number] for number in numbers}),
            _classes(treebank.nodes[number] for number in numbers),
            translations,
            len(numbers) - sum(item.frequency for item in translations),
        )

    def lexemes_of_form(self, form: str) -> list[str]:
        """The source lexemes of an inflected word, which is easily written in their place."""
        nodes, form = self.corpus.source.nodes, form.casefold()
        return [item.text for item in ranked(n.lexeme for n in nodes if n.form.casefold() == form)]

    def relation(self, side: Side, relation: str) -> RelationFacts:
        treebank = self.treebank(side)
        numbers = treebank.postings.get((None, relation), [])
        nodes = [treebank.nodes[number] for number in numbers]
        return RelationFacts(
            len(nodes),
            ranked(above.word_class or above.lexeme for n in nodes if (above := n.governor)),
            ranked(node.word_class or node.lexeme for node in nodes),
            ranked(node.relation for node in self._linked(side, numbers)),
        )

    def unknown_names(self, rule: Rule) -> tuple[Diagnostic, ...]:
        """The attributes, values and relations that the corpus lacks. Spans are inside the rule."""
        return self._unknown(rule)

    def failed_condition(self, rule: Rule) -> FailedCondition | None:
        """The condition that keeps a rule from ever matching, if one does."""
        if tests_translation(rule) and self._matches_in_others(rule):
            return None
        return self._for(rule).failed_condition(rule)

    def _matches_in_others(self, rule: Rule) -> bool:
        """For a rule that tests `Tr.class`, which their covers give."""
        matcher, sources = Matcher(rule.source, rule.match, rule.when), self._whole().sources
        for number in sources.trees_open_to(matcher):
            if number >= len(self.corpus):
                tree, evidence = sources.trees[number], self._evidence
                cover = evidence.translator.transfer(tree).derivation.cover if evidence else ()
                if matcher.within(with_translation_classes(tree, translation_classes(tree, cover))):
                    return True
        return False

    def has_lexeme(self, lexeme: str) -> bool:
        """On the source side of any pair, the others included."""
        return lexeme in self.source.lexemes or lexeme in self._whole().source.lexemes

    def counts(self, rule: Rule) -> Counts:
        """C1, C2, C12, N and -2 log λ, as induction counts them."""
        return self._for(rule).counts(self._completing(self._bundles)(rule))

    def examples(
        self, rule: Rule, limit: int = 3, agreeing: bool | None = None
    ) -> list[CorpusExample]:
        """Short pairs in which the rule matches, those that bear it out first.

        `agreeing` keeps only those that do, or only those that do not.
        """
        corpus, found = self.corpus, self._matches(rule)
        chosen: dict[int, int] = {}
        for agrees in (True, False) if agreeing is None else (agreeing,):
            rows = ((found.target[:, 0] >= 0) == agrees).nonzero()[0]
            for row in rows[self._lengths[found.pairs[rows]].argsort(kind="stable")]:
                if len(chosen) >= limit:
                    break
                chosen.setdefault(int(found.pairs[row]), row)
        examples = []
        for number, row in chosen.items():
            pair, agrees = corpus.pairs[number], bool(found.target[row, 0] >= 0)
            ours = (found.source[row] - corpus.source.offsets[number]).tolist()
            theirs = (found.target[row] - corpus.target.offsets[number]).tolist()
            source = quote_matches(pair.source, rule.source, [ours])
            target = quote_matches(pair.target, rule.target, [theirs] if agrees else [])
            examples.append(CorpusExample(pair.id, source, target, agrees))
        return examples

    def references(self, rule: Rule, limit: int | None = None) -> list[WordLocation]:
        """The source word at which each match is anchored, in corpus order."""
        treebank, found = self.corpus.source, []
        words = self._matches(rule).nodes_at(effects_of(rule).anchor)
        for number in sorted(set(words))[:limit]:
            pair = self.corpus.pairs[treebank.tree_of[number]]
            found.append(locate(pair.source, treebank.nodes[number]))
        return [location for location in found if location]

    def bindings(self, rule: Rule, variable: str) -> Bindings | None:
        """The name has no `$`. None if the source pattern has no such variable."""
        wanted, treebank = Variable(variable), self.corpus.source
        for place, (pattern, _, relation) in enumerate(rule.source.places()):
            names = [each.name for each in pattern.attributes if each.value == wanted]
            if wanted not in (pattern.head, relation) and not names:
                continue
            nodes = [treebank.nodes[n] for n in self._matches(rule).nodes_at(place)]
            if pattern.head == wanted:
                lexemes = ranked([node.lexeme for node in nodes])
                return Bindings("node", len(nodes), lexemes, _classes(nodes))
            if relation == wanted:
                return Bindings("relation", len(nodes), ranked(node.relation for node in nodes))
            values = (feature(node, names[0]) for node in nodes)
            return Bindings("value", len(nodes), ranked(value for value in values if value))
        return None

    def around(self, rules: Iterable[Rule]) -> AlignedCorpus:
        """The only pairs on which these rules can have any effect, for evidence of them alone."""
        corpus, kept = self.corpus, open_to(self.corpus.source, rules)
        return AlignedCorpus([corpus.pairs[n] for n in kept], [corpus.links[n] for n in kept])

    def search(self, pattern: str | Pattern, pairs: Sequence[Pair] | None = None) -> list[Hit]:
        """The pairs whose source holds a pattern: of the corpus, or of those given.

        Text that is no pattern raises InputError.
        """
        try:
            pattern = parse_pattern(pattern) if isinstance(pattern, str) else pattern
        except ParseError as error:
            raise InputError(str(error)) from None
        treebank = self.corpus.source if pairs is None else Treebank([p.source for p in pairs])
        found: dict[int, set[int]] = {}
        for number, match in treebank.find(Matcher(pattern)):
            found.setdefault(number, set()).update(match.nodes)
        return [Hit(number, tuple(sorted(nodes))) for number, nodes in found.items()]


def open_to(treebank: Treebank, rules: Iterable[Rule]) -> list[int]:
    """The trees in which one of these rules may match."""
    numbers = set[int]()
    for rule in rules:
        if len(numbers) < len(treebank.trees):
            numbers.update(treebank.trees_open_to(Matcher(rule.source)))
    return sorted(numbers)


def _with_classes(corpus: AlignedCorpus, classes: Sequence[str | None]) -> AlignedCorpus:
    described = corpus.with_translation_classes(classes)
    finalize(described.source, take_apart, described.source.trees)
    return described


def _unknown_names(
    source: Vocabulary, target: Vocabulary, whole: Callable[[], _WholeCorpus], rule: Rule
) -> tuple[Diagnostic, ...]:
    if not any(unknown_names(rule, source, target)):
        return ()
    return tuple(unknown_names(rule, whole().source, whole().target))


def _completed(bundles: Bundles, rule: Rule) -> Rule:
    """Most rules are dictionary entries, and can be seen at once to touch no bundle."""
    named = {attribute.name for attribute in rule.target.attributes}
    if not bundles or (not rule.target.arcs and all(map(named.isdisjoint, bundles))):
        return rule
    return replace(rule, target=completed_target(rule, bundles))


def _remembered[Result](work: Callable[[Rule], Result]) -> Callable[[Rule], Result]:
    """By `id`, because every rule is asked about after every keystroke, and rules hash slowly."""
    known: dict[int, tuple[Rule, Result]] = {}

    def recall(rule: Rule) -> Result:
        found = known.get(id(rule))
        if found is None:
            if len(known) >= _REMEMBERED_RULES:
                known.clear()
            found = known[id(rule)] = rule, work(rule)
        return found[1]

    return recall


def _classes(nodes: Iterable[Node]) -> tuple[ItemCount, ...]:
    return ranked(word_class for node in nodes if (word_class := node.word_class))
