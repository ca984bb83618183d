"""The order of the rules in `induced.xfer`: by topic, a general rule before its exceptions.

Nothing here rests on a count, so that a small change of corpus moves few rules. Rules that can tie
in translation keep the order of their ranks, since the earlier one wins.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Final
from unicodedata import combining, normalize

from treegraft.folded import ADP
from treegraft.induce.candidates import Candidate
from treegraft.induce.contrastive.contents import Listing, Section
from treegraft.induce.contrastive.topics import Topic, topic_of
from treegraft.induce.judgements import CHOPPED, DICTIONARY
from treegraft.transfer.generality import Conditions, decision_of
from treegraft.transfer.matcher import frame
from treegraft_grammar.model import LEXEME, Attribute, Pattern, Rule

FOLDED_WORDS: Final = "Function words"
WORDS: Final = "Words"
_SECTIONS: Final = {section: number for number, section in enumerate(Section)}


def ordered(
    rules: Mapping[int, Rule], accepted: Mapping[int, Candidate], adpositions: Container[object]
) -> list[Listing]:
    """Every rule with its section, its group and its general rule. Both mappings are by rank."""
    ranks: dict[str, list[int]] = {DICTIONARY: [], CHOPPED: []}
    learned: list[int] = []
    for rank in rules:
        ranks.get(accepted[rank].constraint, learned).append(rank)
    entries = ranks[DICTIONARY]
    chopped: list[int] = []
    # A chopped rule that matches where an entry does may tie with it, so it stands beside it.
    frames = {_frame(rules[rank].source) for rank in entries} if ranks[CHOPPED] else set()
    for rank in ranks[CHOPPED]:
        key = _frame(rules[rank].source)
        (entries if key in frames or len(key) == 1 else chopped).append(rank)
    chopped.sort(key=lambda rank: ([*map(_alphabetical, _frame(rules[rank].source))], rank))
    return [
        *_by_topic(learned, entries, rules, accepted, adpositions),
        *(Listing(rank, Section.CHOPPED) for rank in chopped),
        *_dictionary(entries, rules),
    ]


def function_word(source: Pattern) -> Attribute:
    """The word that an entry for a folded word translates. An adposition may label an arc."""
    return source.attributes[0] if source.attributes else Attribute(ADP, source.arcs[0].relation)


def _frame(source: Pattern) -> tuple[str, ...]:
    return frame(str(source.head), (str(arc.relation) for arc in source.arcs))


def _alphabetical(text: str) -> str:
    """Case and accents count last."""
    plain = text.casefold()
    if not plain.isascii():
        plain = "".join(each for each in normalize("NFD", plain) if not combining(each))
    return f"{plain}\0{text}"


def _dictionary(ranks: Sequence[int], rules: Mapping[int, Rule]) -> Iterator[Listing]:
    folded, words = [], []
    for rank in ranks:
        source = rules[rank].source
        if rules[rank].is_covering:
            first = next(node for node in source.walk() if node.is_literal)
            words.append((_alphabetical(str(first.head)), rank))
        else:
            word = function_word(source)
            folded.append((_alphabetical(f"{word.name} {word.value}"), rank))
    for group, keys in (FOLDED_WORDS, folded), (WORDS, words):
        yield from (Listing(rank, Section.DICTIONARY, group) for _, rank in sorted(keys))


@dataclass(slots=True)
class _Placed:
    """A rule, with what it is compared by."""

    rank: int
    weight: float
    conditions: Conditions
    topic: Topic
    lineage: tuple[tuple[tuple[int, ...], str, str], ...] = ()
    """The sort keys of its general rules in its group, the most general first, and then its own."""
    general: int | None = None

    @property
    def position(self) -> tuple[object, ...]:
        return *_position(self.topic), self.lineage


def _position(topic: Topic) -> tuple[int, bool, bool, str]:
    is_feature = "=" in topic.group
    return _SECTIONS[topic.section], topic.is_specific, not is_feature, _alphabetical(topic.group)


def _by_topic(
    ranks: Sequence[int],
    entries: Sequence[int],
    rules: Mapping[int, Rule],
    accepted: Mapping[int, Candidate],
    adpositions: Container[object],
) -> list[Listing]:
    def rivalry(rank: int) -> tuple[Hashable, _Placed]:
        candidate = accepted[rank]
        decided, conditions = decision_of(candidate.source.pattern, candidate.effects)
        # Moves are all alike to `decision_of`, but only one of the same words overrules another.
        decided = _moved(candidate) if decided is None else decided
        return decided, _Placed(rank, candidate.weight, conditions, Topic(Section.DICTIONARY, ""))

    lexemes = {node.head for rank in ranks for node in rules[rank].source.walk()}
    rivals: dict[Hashable, list[_Placed]] = defaultdict(list)
    for rank in entries:
        source, is_folded = rules[rank].source, not rules[rank].is_covering
        if rules[rank].frequency is None and (source.head in lexemes or is_folded):
            decided, entry = rivalry(rank)
            if is_folded:
                word = function_word(source)
                entry.topic = Topic(Section.DICTIONARY, f"{word.name}={word.value}")
            rivals[decided].append(entry)
    placed = sorted(map(rivalry, ranks), key=lambda each: len(each[1].conditions))
    for decided, rule in placed:
        candidate = accepted[rule.rank]
        rule.topic = topic_of(rules[rule.rank], candidate.effects, adpositions)
        rule.lineage = (
            (_narrowness(rule.conditions), candidate.source.text, candidate.target.text),
        )
        _follow(rule, [each for each in rivals[decided] if each.conditions < rule.conditions])
        rivals[decided].append(rule)
    return [
        Listing(rule.rank, rule.topic.section, rule.topic.group, general=rule.general)
        for rule in sorted((rule for _, rule in placed), key=lambda rule: rule.position)
    ]


def _narrowness(conditions: Conditions) -> tuple[int, ...]:
    """How many lexemes a rule names, words it looks at, and values it asks for."""
    lexemes = sum(name == LEXEME and bool(value) for _, name, value in conditions)
    words = len({word for word, _, _ in conditions})
    return lexemes, words, sum(value != "" for _, _, value in conditions)


def _moved(candidate: Candidate) -> Hashable:
    shape = tuple(place.governor for place in candidate.source.pattern.places())
    return shape, tuple(graft.moved for graft in candidate.effects.grafts)


def _follow(rule: _Placed, generals: Sequence[_Placed]) -> None:
    """Put a rule after all that are more general, and name the nearest one that it overrules.

    A rule on one word or form stays with the others on it, if that group comes late enough.
    """
    above = [each for each in generals if each.topic.section is not Section.DICTIONARY]
    if last := max(above, key=lambda each: each.position, default=None):
        is_later = _position(rule.topic) > _position(last.topic)
        if not (is_later and rule.topic.is_specific and not last.topic.is_specific):
            rule.topic, rule.lineage = last.topic, last.lineage + rule.lineage
    overruled = [each for each in generals if each.weight < rule.weight]
    if overruled:
        group = rule.topic.group
        nearest = max(
            overruled, key=lambda e: (e.topic.group == group, len(e.conditions), e.weight)
        )
        rule.general = nearest.rank
