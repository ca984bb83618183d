"""The topic of a rule, from what it tests and decides, by the names of Universal Dependencies."""

from collections.abc import Container, Mapping
from typing import Final, NamedTuple

from treegraft.folded import ADP, DET, ENDING, PUNCT
from treegraft.induce.contrastive.contents import Section
from treegraft.names import CASE
from treegraft.transfer.effects import RELATION, Effects, Part
from treegraft_grammar.model import CLASS, LEXEME, PHRASE_CASE, TRANSLATION_CLASS, Pattern, Rule

_FUNCTION_WORDS: Final = {
    ADP: Section.ADPOSITIONS,
    "mark": Section.CLAUSES,
    "aux": Section.VERB_FORMS,
    "cop": Section.VERB_FORMS,
    ENDING: Section.VERB_FORMS,
    DET: Section.NOUN_PHRASE,
    "cc": Section.COORDINATION,
}
_ROLE: Final = {RELATION, ADP, "mark"}
_VERBAL: Final = ("Tense", "Aspect", "Mood", "Voice", "Evident", "VerbForm")
_VERBS: Final = ("VERB", "AUX")
_SUBJECTS: Final = Section.ARGUMENTS, "Subjects"
_OBJECTS: Final = Section.ARGUMENTS, "Objects"
_COMPLEMENTS: Final = Section.CLAUSES, "Complement clauses"
_NAMES: Final = Section.NOUN_PHRASE, "Compounds and names"
_RELATIONS: Final = {
    **dict.fromkeys(("nsubj", "csubj", "expl"), _SUBJECTS),
    **dict.fromkeys(("obj", "iobj"), _OBJECTS),
    **dict.fromkeys(("ccomp", "xcomp"), _COMPLEMENTS),
    **dict.fromkeys(("compound", "flat", "fixed"), _NAMES),
    **dict.fromkeys(("nmod", "appos"), (Section.NOUN_PHRASE, "Nominal modifiers")),
    **dict.fromkeys(("nummod", "clf"), (Section.NOUN_PHRASE, "Numerals")),
    **dict.fromkeys(("advmod", "discourse"), (Section.ADVERBIALS, "Adverbs")),
    **dict.fromkeys(("conj", "cc", "list", "parataxis"), (Section.COORDINATION, "Conjuncts")),
    **dict.fromkeys(("aux", "cop"), (Section.VERB_FORMS, "Auxiliaries")),
    "amod": (Section.NOUN_PHRASE, "Adjectives"),
    "det": (Section.NOUN_PHRASE, "Determiners"),
    "obl": (Section.ADVERBIALS, "Obliques"),
    "acl": (Section.CLAUSES, "Clauses that modify a noun"),
    "advcl": (Section.CLAUSES, "Adverbial clauses"),
    "case": (Section.ADPOSITIONS, "Choice of adposition"),
    "mark": (Section.CLAUSES, "Choice of subordinator"),
    "punct": (Section.PUNCTUATION, ""),
}
_ATTRIBUTES: Final = {
    **dict.fromkeys((DET, "Definite"), (Section.NOUN_PHRASE, "Determiners")),
    **dict.fromkeys(("Gender", "Animacy", "NounClass"), (Section.NOUN_PHRASE, "Gender")),
    **dict.fromkeys(("NumType", "NumForm"), (Section.NOUN_PHRASE, "Numerals")),
    **dict.fromkeys(("PronType", "Poss", "Person", "Reflex"), (Section.NOUN_PHRASE, "Pronouns")),
    ENDING: (Section.VERB_FORMS, "Endings"),
    "Polarity": (Section.VERB_FORMS, "Negation"),
    "Number": (Section.NOUN_PHRASE, "Number"),
    "Degree": (Section.NOUN_PHRASE, "Degree"),
    "Case": (Section.ADPOSITIONS, "Choice of case"),
    ADP: (Section.ADPOSITIONS, "Choice of adposition"),
    "mark": (Section.CLAUSES, "Choice of subordinator"),
    "cc": (Section.COORDINATION, "Conjunctions"),
    CLASS: (Section.WORD_CLASSES, ""),
    PUNCT: (Section.PUNCTUATION, ""),
}


class Topic(NamedTuple):
    """A section, and a group within it."""

    section: Section
    group: str
    is_specific: bool = False
    """Whether the group is about one source word or one form, such as an adposition or a case."""


def topic_of(rule: Rule, effects: Effects, adpositions: Container[object] = ()) -> Topic:
    """`adpositions` are the relations that stand for one, in trees that have them as arcs."""
    nodes = list(rule.source.walk())
    if effects.consumed:
        return _of_covering(rule, effects, str(nodes[effects.anchor].head))
    if any(graft.moved for graft in effects.grafts):
        return Topic(Section.REATTACHMENT, _kind_of_move(rule, effects))
    if effects.settings:
        word = effects.settings[0].place
        decided = {name: value for place, name, value in effects.settings if place == word}
        before, after = rule.source.places()[word].relation, decided.get(RELATION)
        if before in adpositions and _ROLE & decided.keys():
            return Topic(Section.ADPOSITIONS, str(before), True)
        if after in adpositions:
            decided[ADP] = after
        return _of_features(nodes[word], decided, after or before)
    for graft in effects.grafts:
        if graft.insertion:
            return _of_insertion(nodes[graft.insertion[0]], graft.insertion[1])
    return Topic(Section.OTHER, "")


def _of_covering(rule: Rule, effects: Effects, lexeme: str) -> Topic:
    if any(node.is_literal for node in rule.target.walk()):
        return Topic(Section.WORD_CHOICE, lexeme, True)
    for _, name, value in effects.settings:
        if value is not None and name in _FUNCTION_WORDS:
            return Topic(_FUNCTION_WORDS[name], lexeme, True)
    return Topic(Section.DROPPED_WORDS, lexeme, True)


def _kind_of_move(rule: Rule, effects: Effects) -> str:
    """By where the moved word goes: above its governor, up to an ancestor, or down."""
    places = rule.source.places()

    def is_above(upper: int, lower: int) -> bool:
        governor = places[lower].governor
        return governor is not None and (governor == upper or is_above(upper, governor))

    steps = [
        (joint.place, governor.place)
        for graft in effects.grafts
        for joint, governor, _ in graft.attachments
        if Part.NEW not in (joint.part, governor.part)
    ]
    if any(is_above(word, governor) for word, governor in steps):
        return "Head switches"
    if any(graft.words for graft in effects.grafts if graft.moved):
        return "New heads"
    if steps and all(is_above(governor, word) for word, governor in steps):
        return "Promotions"
    return "Demotions"


def _tested(node: Pattern) -> dict[str, str]:
    return {each.name: each.value for each in node.attributes if isinstance(each.value, str)}


def _of_features(node: Pattern, decided: Mapping[str, object], relation: object) -> Topic:
    tested = _tested(node)
    for name, section in _FUNCTION_WORDS.items():
        if name in tested and (name in decided or (name in _ROLE and RELATION in decided)):
            return Topic(section, f"{name}={tested[name]}", True)
    given = [name for name, value in decided.items() if value is not None and name != RELATION]
    if _ROLE & decided.keys():
        case = tested.get(PHRASE_CASE, tested.get(CASE))
        if case and (ADP in given or not decided.get(RELATION)):
            return Topic(Section.ADPOSITIONS, f"{CASE}={case}", True)
        if ADP in given:
            return Topic(*_ATTRIBUTES[ADP])
        if decided.get(RELATION) or (isinstance(relation, str) and not given):
            return _of_relation(relation)
    names = [name.partition("[")[0] for name in given or decided if name != RELATION]
    if {*_VERBAL, "aux", "cop"}.intersection(names):
        if form := next((name for name in _VERBAL if name in tested), None):
            return Topic(Section.VERB_FORMS, f"{form}={tested[form]}")
        return Topic(Section.VERB_FORMS, "Other forms")
    is_verb = tested.get(TRANSLATION_CLASS, tested.get(CLASS)) in _VERBS
    if is_verb and {"Person", "Number", "Gender"}.intersection(names):
        return Topic(Section.VERB_FORMS, "Agreement")
    known = next((_ATTRIBUTES[name] for name in names if name in _ATTRIBUTES), None)
    if known:
        return Topic(*known)
    if LEXEME in names:
        return Topic(Section.WORD_CHOICE, "By context")
    return Topic(Section.OTHER, names[0] if names else "Relations")


def _of_insertion(governor: Pattern, relation: object) -> Topic:
    topic, tested = _of_relation(relation), _tested(governor)
    for name, section in _FUNCTION_WORDS.items():
        if name in tested and section is topic.section:
            return Topic(section, f"{name}={tested[name]}", True)
    return topic


def _of_relation(relation: object) -> Topic:
    if not isinstance(relation, str):
        return Topic(Section.OTHER, "Relations")
    return Topic(*_RELATIONS.get(relation.partition(":")[0], (Section.OTHER, relation)))
