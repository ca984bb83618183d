"""Dictionary entries of several words, as patterns shaped like the treebank's own trees."""

from collections import Counter, defaultdict
from dataclasses import replace

from treegraft.corpus import Treebank
from treegraft.deepen import hangs_by_adposition, lexeme_of
from treegraft.folded import ADP, DET, FIXED, PUNCT
from treegraft_grammar.model import ABSENT, Arc, Attribute, Pattern, Variable


class Expressions:
    """What the source treebank shows: which words fold, their lexemes, and where heads stand."""

    def __init__(self, treebank: Treebank):
        self._uses: dict[str, Counter[tuple[str | None, str, bool]]] = defaultdict(Counter)
        """By form: the attribute that it folds into, its lexeme, and whether its host follows."""
        self._head_first = Counter[str | None]()
        self._heads: set[str] = set()
        """The forms that open a fixed expression which does not fold."""
        self._labels_arcs = any(map(hangs_by_adposition, treebank.nodes))
        self.has_adp_attribute = any(ADP in node.attributes for node in treebank.nodes)
        """Where adpositions label arcs, only a root has it."""
        for node in treebank.nodes:
            if node.word is None:
                continue
            self._note(node.word.form, None, node.lexeme, False)
            if node.relation == FIXED and node.governor:
                self._heads.add(node.governor.form.lower())
            for name, words in node.folded.items():
                for word in words:
                    self._note(word.form, name, lexeme_of(word), word.position < node.word.position)
            if node.governor and abs(node.governor.index - node.index) == 1:
                self._head_first[node.governor.word_class] += node.index - node.governor.index

    def _note(self, form: str, attribute: str | None, lexeme: str, leads: bool) -> None:
        self._uses[form][attribute, lexeme, leads] += 1

    def _usual(self, form: str) -> tuple[str | None, str, bool]:
        return self._uses[form].most_common(1)[0][0] if form in self._uses else (None, form, False)

    def fixed(self, expression: str) -> Pattern | None:
        """`a veces` is also `a ( fixed vez )`, in a treebank that opens such expressions by `a`."""
        forms = expression.split()
        if forms[0] not in self._heads:
            return None
        head, *parts = [self._usual(form)[1] for form in forms]
        return Pattern(head, arcs=tuple(Arc(FIXED, Pattern(part)) for part in parts))

    def pattern(self, expression: str, word_class: str | None) -> Pattern | None:
        """`jefe de estado` is `jefe ( $R1 estado [adp=de] )`. None if a word would be left over.

        Where adpositions label arcs, it is `jefe ( de estado )`.
        """
        uses = [self._usual(form) for form in expression.split()]
        folded: dict[int, dict[str, list[str]]] = {
            at: {} for at, (attribute, _, _) in enumerate(uses) if attribute is None
        }
        for at, (attribute, lexeme, leads) in enumerate(uses):
            if attribute is not None:
                hosts = [host for host in folded if (host > at) == leads]
                if not hosts or attribute == PUNCT:
                    return None
                folded[hosts[0 if leads else -1]].setdefault(attribute, []).append(lexeme)
        words = [_word(uses[at][1], values) for at, values in folded.items()]
        head_first = self._head_first.get(word_class, self._head_first.total()) >= 0
        head = words.pop(0 if head_first else -1)
        arcs = tuple(
            self.labelled_arc(word) or Arc(Variable(f"R{number}"), word)
            for number, word in enumerate(words, 1)
        )
        return Pattern(head.head, head.attributes, arcs)

    def labelled_arc(self, word: Pattern) -> Arc | None:
        """`estado [adp=de]` as `( de estado )`, in a treebank whose adpositions label arcs."""
        label = next((each.value for each in word.attributes if each.name == ADP), None)
        if not (self._labels_arcs and isinstance(label, str)):
            return None
        others = tuple(each for each in word.attributes if each.name != ADP)
        return Arc(label, replace(word, attributes=others))


def usual_relations(treebank: Treebank) -> dict[str | None, str]:
    """By class, the commonest relation that is no adposition."""
    counts = Counter(
        (node.word_class, node.relation)
        for node in treebank.nodes
        if node.governor and not hangs_by_adposition(node)
    )
    return dict(key for key, _ in reversed(counts.most_common()))


def _word(lexeme: str, folded: dict[str, list[str]]) -> Pattern:
    """A bare noun after an adposition must be bare: `en el color` is not `en color`."""
    attributes = [Attribute(name, " ".join(words)) for name, words in folded.items()]
    if ADP in folded and DET not in folded:
        attributes.append(Attribute(DET, ABSENT))
    return Pattern(lexeme, tuple(attributes))
