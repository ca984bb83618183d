"""The baseline transfer dictionary (Lavoie et al. 2001, section 3.2)."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import Any, Final, NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.folded import ADP, FOLDED_RELATIONS
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.candidates import Candidate
from treegraft.induce.counts import confidence
from treegraft.induce.generate.expressions import Expressions, usual_relations
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.generate.folded_entries import folded_entries
from treegraft.induce.generate.label_entries import label_entries
from treegraft.induce.generate.stored_candidates import restored, stored
from treegraft.induce.generate.ties import break_ties, raise_by_class, raise_combinations
from treegraft.induce.generate.translations import (
    BelievedLinks,
    LinkedTarget,
    LinkedWord,
    LinkedWords,
    spelled_alike,
)
from treegraft.induce.generate.unlinked_words import folded_translations
from treegraft.induce.generate.word_counts import WordCounts
from treegraft.induce.judgements import DICTIONARY
from treegraft.induce.store import Store
from treegraft.transfer.status import Twins
from treegraft.trees import Node
from treegraft.workers import ALONE, Workers
from treegraft_grammar.model import ABSENT, CLASS, LEXEME, Arc, Attribute, Pattern, Rule, Variable

_FILE: Final = "dictionary.bin"
_LISTED: Final = 1.5
"""How many links an entry of the user's dictionary is worth. One link may be chance."""
_LISTED_EXPRESSION: Final = 2.5
"""An entry of several words is likelier to be meant than its words one by one."""
_GOVERNOR: Final = Variable("X")


def baseline_dictionary(
    corpus: AlignedCorpus,
    listed: Iterable[DictionaryEntry],
    banned: Twins,
    system: FeatureSystem,
    store: Store | None = None,
) -> list[Candidate]:
    """For each source lexeme its best translation, and the user's best entry for each class.

    Folded words have entries too. A banned entry comes as well, for the ledger, and the next best
    takes its place.
    """
    return _kept_entries(LinkedWords(corpus), list(listed), banned, system, store)


class Dictionary(NamedTuple):
    """What comes of ranking the links. A call may wait for a worker, so it is made late."""

    believed: Callable[[], BelievedLinks]
    entries: Callable[[], list[Candidate]]


@contextmanager
def dictionary_beside(
    corpus: AlignedCorpus,
    listed: Iterable[DictionaryEntry],
    banned: Twins,
    system: FeatureSystem,
    store: Store | None,
    workers: Workers,
) -> Iterator[Dictionary]:
    """The `baseline_dictionary`, which a worker makes during the block if there is one to spare."""
    workers = workers.sharing_memory()
    words, listed = LinkedWords(corpus), list(listed)
    if workers is ALONE or (store and store.read(_FILE, "")):
        yield Dictionary(
            words.believed, partial(_kept_entries, words, listed, banned, system, store)
        )
        return

    def stored_entries() -> bytes:
        return b"".join(stored(_entries(words, listed, banned, system)))

    parts: list[Callable[[], Any]] = [words.believed, stored_entries]
    with workers.single().over(_called, None, parts) as made:
        believed = cache(partial(next, made))

        def received() -> list[Candidate]:
            believed()
            data = next(made)
            if store:
                store.write(_FILE, "", data)
            return restored(data, system.bundles)[0]

        yield Dictionary(believed, received)


def _called[R](_: None, part: Callable[[], R]) -> R:
    return part()


def _kept_entries(
    words: LinkedWords,
    listed: list[DictionaryEntry],
    banned: Twins,
    system: FeatureSystem,
    store: Store | None,
) -> list[Candidate]:
    data = store.read(_FILE, "") if store else None
    entries = _entries(words, listed, banned, system, data)
    if store and not data:
        store.write(_FILE, "", *stored(entries))
    return entries


def _entries(
    words: LinkedWords,
    listed: list[DictionaryEntry],
    banned: Twins,
    system: FeatureSystem,
    data: bytes | None = None,
) -> list[Candidate]:
    """`data` holds the entries that an earlier run counted."""
    corpus = words.corpus
    counted = restored(data, system.bundles)[0] if data else []
    known = {(each.source.pattern, each.target.pattern): each for each in counted}
    found: dict[Candidate, None] = {}
    counts = WordCounts(corpus, DICTIONARY, system.bundles)
    folded = folded_entries(corpus, listed, system, _LISTED)
    labels = label_entries(corpus, listed, system, _LISTED)
    linked = list(_linked(corpus, list(words), system))
    for rules in (*linked, *_listed(corpus, listed, system), *folded, *labels):
        for rule, bonus in rules:
            sides = rule.source, rule.target
            if (entry := known.get(sides)) is None:
                entry = known[sides] = counts.candidate(rule)
            found[entry] = None
            agreeing, matches = entry.counts.agreeing, entry.counts.matches
            # The cap keeps the weight below 1.
            entry.weight = confidence(min(agreeing + bonus, matches + _LISTED_EXPRESSION), matches)
            if not banned.of(rule):
                break
    learned = {(rule.source, rule.target) for rules in linked for rule, _ in rules}
    raise_by_class([e for e in found if (e.source.pattern, e.target.pattern) in learned])
    raise_combinations(found)
    break_ties(found)
    return list(found)


def _word(lexeme: str, word_class: str | None, *others: Attribute) -> Pattern:
    return Pattern(lexeme, (Attribute(CLASS, word_class), *others) if word_class else others)


def _translation(system: FeatureSystem, lexeme: str, word_class: str | None) -> Pattern:
    own = (Attribute(name, value) for name, value in system.own(lexeme, word_class))
    return _word(lexeme, word_class, *own)


def _linked(
    corpus: AlignedCorpus, words: list[LinkedWord], system: FeatureSystem
) -> Iterator[list[tuple[Rule, float]]]:
    untranslated = {head for head, parts, _, found in words if not (parts or found)}
    for lexeme, translation in folded_translations(corpus, untranslated, system.negative):
        yield [(Rule(Pattern(lexeme), _word(*translation)), 1)]
    for head, parts, word_class, translations in words:
        arcs = tuple(Arc(part.relation, Pattern(part.lexeme)) for part in parts)
        source = replace(_word(head, word_class), arcs=arcs)
        yield [(Rule(source, _linked_target(system, t)), t.uncounted / 2) for t in translations]


def _linked_target(system: FeatureSystem, translation: LinkedTarget) -> Pattern:
    lexemes, word_class, links, _, parts, modifier = translation
    features = dict(system.own(lexemes[0], word_class)) | system.implied(word_class, links)
    word = _word(lexemes[0], word_class, *[Attribute(*each) for each in features.items()])
    arcs = [Arc(part.relation, _as_it_is(part)) for part in parts]
    arcs += [Arc(modifier.relation, _as_it_is(modifier, ADP))] if modifier else []
    return replace(word, arcs=tuple(arcs))


def _as_it_is(word: Node, *folded: str) -> Pattern:
    """With no folded words but these."""
    names = (name for name in word.attributes if name in folded or name not in FOLDED_RELATIONS)
    return Pattern(word.lexeme, tuple(Attribute(name, word.attributes[name]) for name in names))


def _listed(
    corpus: AlignedCorpus, listed: Iterable[DictionaryEntry], system: FeatureSystem
) -> Iterator[list[tuple[Rule, float]]]:
    """A word's entries, first the one most often linked to it; else most used; else most alike."""
    entries: dict[tuple[str, str | None], list[str]] = {}
    for source, target, word_class in listed:
        entries.setdefault((source, word_class), []).append(target)
    classes = Counter(source for source, _ in entries)
    postings = corpus.target.postings
    expressions = Expressions(corpus.source) if any(" " in source for source in classes) else None
    relations = cache(partial(usual_relations, corpus.target))
    links = Counter(
        (node.lexeme, corpus.target.nodes[counterpart].lexeme)
        for node, counterpart in zip(corpus.source.nodes, corpus.counterparts, strict=True)
        if entries and counterpart >= 0
    )
    for (source, word_class), targets in entries.items():
        if len(targets) > 1:
            merits = {
                t: (links[source, t], len(postings.get((LEXEME, t), ())), spelled_alike(source, t))
                for t in targets
            }
            targets.sort(key=merits.__getitem__, reverse=True)
        seen = corpus.source.postings.get((LEXEME, source), ())
        others = sum(corpus.source.nodes[at].word_class not in (word_class, None) for at in seen)
        chooses = classes[source] > 1 or others > max(1, len(seen) / 2)
        # Treebanks and dictionaries differ on classes, so one is asked for only where it chooses
        # between entries, or where the corpus mostly has the word in another.
        pattern = _word(source, word_class if chooses else None)
        is_several = " " in source and (LEXEME, source) not in corpus.source.postings
        parts = expressions.pattern(source, word_class) if expressions and is_several else None
        words = [_translation(system, each, word_class) for each in targets]
        bonus = _LISTED_EXPRESSION if parts else _LISTED
        if fixed := expressions.fixed(source) if expressions and is_several else None:
            yield [(Rule(fixed, each), _LISTED_EXPRESSION) for each in words]
        if expressions and parts and (arc := expressions.labelled_arc(parts)):
            relation = relations().get(word_class, "dep")
            yield [(_below_a_governor(arc, relation, each), bonus) for each in words]
            if not expressions.has_adp_attribute:
                continue
        yield [
            (Rule(parts, _saying(parts, each)) if parts else Rule(pattern, each), bonus)
            for each in words
        ]


def _saying(expression: Pattern, translation: Pattern) -> Pattern:
    """The translation says what the head's function words did, so it takes none for them."""
    said = [each for each in expression.attributes if each.value is not ABSENT]
    unsaid = tuple(Attribute(each.name, ABSENT) for each in said)
    return replace(translation, attributes=translation.attributes + unsaid)


def _below_a_governor(arc: Arc, relation: str, translation: Pattern) -> Rule:
    """`a bordo` is `$X ( a bordo )`. The arc is renamed, or its label would be said as well."""
    assert isinstance(arc.child, Pattern)
    renamed = Arc(relation, _saying(arc.child, translation))
    return Rule(Pattern(_GOVERNOR, arcs=(arc,)), Pattern(_GOVERNOR, arcs=(renamed,)))
