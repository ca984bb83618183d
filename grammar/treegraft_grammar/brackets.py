"""The bracket notation of Vandeghinste and Martens (2009, Figure 3), to and from the rule model.

| Written | In the model |
|---|---|
| `NP^3` | the variable `$3 [class=NP]` |
| `NNP^1:[Approval]` | the literal `Approval [class=NNP aid=1]` |
| `PP:[IN^2 NP^3]` | the literal `PP [class=PP]`, with two arcs |

A source node without a relation may have any: it gets a variable that nothing else names. In the
target it keeps the relation of the node that it is linked to, and is `dep` if there is none.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Final, NamedTuple

from treegraft_grammar.errors import ParseError, refusal
from treegraft_grammar.model import (
    ABSENT,
    AID,
    CLASS,
    NOWHERE,
    Arc,
    Attribute,
    Pattern,
    Place,
    Rule,
    Span,
    Variable,
)
from treegraft_grammar.scanner import Terminal
from treegraft_grammar.spelling import (
    bracket_label,
    bracket_word,
    shown,
    unquote,
    written_attribute,
)

UNLABELLED: Final = "dep"
_ROOT_LINK: Final = "0"

_Relations = dict[str, str | Variable]
"""By link, the relation of a source node."""


class Bracket(NamedTuple):
    """A node as it is written. What it means depends on its place and on the other side."""

    relation: Terminal | None
    label: Terminal
    link: Terminal | None
    attributes: tuple[Attribute, ...]
    children: tuple[Bracket, ...] | None

    @property
    def is_bare(self) -> bool:
        return not (self.relation or self.link or self.attributes) and self.children is None

    def names(self) -> Iterator[str]:
        """Those of the links and variables that are written here and below."""
        if self.link:
            yield self.link.text[1:]
        if self.relation and self.relation.type == "VARIABLE":
            yield self.relation.text[1:]
        yield from (a.value.name for a in self.attributes if isinstance(a.value, Variable))
        for child in self.children or ():
            yield from child.names()


def any_relation(place: int) -> Variable:
    """What stands for a relation that the source leaves unsaid."""
    return Variable(f"_{place}")


def patterns(source: Bracket, target: Bracket) -> tuple[Pattern, Pattern]:
    for root in source, target:
        if root.relation:
            message = "Expected a label: the root of a pattern has no relation."
            raise refusal(message, root.relation.span)
    reader = _Reader(set(source.names()))
    ours = reader.pattern(source, root=True)
    reader.in_target = True
    return ours, reader.pattern(target, root=True)


class _Reader:
    def __init__(self, taken: set[str]) -> None:
        """`taken` are the names that the source uses, which no generated one may repeat."""
        self.in_target = False
        self._relations: _Relations = {}
        self._places = (n for n in count(1) if f"_{n}" not in taken and f"_n{n}" not in taken)

    def pattern(self, node: Bracket, root: bool = False) -> Pattern:
        _, label, link, attributes, children = node
        category = unquote(label.text)
        attributes = Attribute(CLASS, category, NOWHERE, label.span), *attributes
        if children is None:
            if link:
                return Pattern(Variable(link.text[1:]), attributes, (), link.span)
            if self.in_target and not root:
                raise refusal(
                    f"{shown(label.text)} needs a link to the source, such as `^1`, or a word, "
                    "such as `:[the]`.",
                    label.span,
                    "unbound-variable",
                )
            name = _ROOT_LINK if root else f"_n{next(self._places)}"
            return Pattern(Variable(name), attributes, (), label.span)
        if link:
            attributes = *attributes, Attribute(AID, link.text[1:], NOWHERE, link.span)
        if not children:
            return Pattern("", attributes, (), label.span)
        if len(children) == 1 and children[0].is_bare:
            word = children[0].label
            return Pattern(unquote(word.text), attributes, (), word.span)
        return Pattern(category, attributes, tuple([self._arc(c) for c in children]), label.span)

    def _arc(self, node: Bracket) -> Arc:
        link, written = node.link.text[1:] if node.link else "", node.relation
        relation: str | Variable
        if written:
            is_variable = written.type == "VARIABLE"
            relation = Variable(written.text[1:]) if is_variable else unquote(written.text)
        elif self.in_target:
            relation = self._relations.get(link, UNLABELLED)
        else:
            relation = any_relation(next(self._places))
        if link and not self.in_target:
            self._relations[link] = relation
        return Arc(relation, self.pattern(node), written.span if written else NOWHERE)


def print_brackets(rule: Rule) -> str:
    """Both patterns on one line. Raises ParseError for a rule that the notation cannot say."""
    writer = _Writer(rule)
    source = writer.node(rule.source)
    writer.in_target = True
    target = writer.node(rule.target)
    return f"{source} {'<=>' if rule.source.is_literal else '=>'} {target}"


def link_name(rule: Rule, node: Pattern) -> str | None:
    """`^1`, as `print_brackets` writes it on this node, if the node has a link."""
    link = _link(node)
    return f"^{_Writer(rule).names[link]}" if link else None


def _link(node: Pattern) -> str | Variable | None:
    return node.head if isinstance(node.head, Variable) else node.aid


def _values(node: Pattern) -> list[Variable]:
    return [each.value for each in node.attributes if isinstance(each.value, Variable)]


def _no_form(reason: str) -> ParseError:
    return refusal(reason, Span(), "no-such-form")


class _Writer:
    def __init__(self, rule: Rule):
        self.in_target = False
        source, target = rule.source.places(), rule.target.places()
        links = dict.fromkeys(link for at in source + target if (link := _link(at.node)))
        self.names = {link: link.name if isinstance(link, Variable) else link for link in links}
        if not (self._can_name(source) and self._can_name(target)):
            taken = {at.relation for at in source} | {v for at in source for v in _values(at.node)}
            numbers = (name for number in count(1) if Variable(name := str(number)) not in taken)
            self.names = dict(zip(links, numbers, strict=False))
        # By name, as the reader has them: `^1` may be a variable here and an `aid` there.
        self._relations = {name: at.relation for at in source[1:] if (name := self._name(at.node))}
        uses = Counter(at.relation for at in source)
        uses.update(at.relation for at in target if at.relation != self._kept(at.node))
        self._unsaid = {r for r, times in uses.items() if isinstance(r, Variable) and times == 1}

    def _name(self, node: Pattern) -> str:
        return self.names[link] if (link := _link(node)) else ""

    def _can_name(self, side: list[Place]) -> bool:
        """Whether the links of one side are called by different numbers."""
        names = [self._name(at.node) for at in side if _link(at.node)]
        return len(set(names)) == len(names) and all(n.isascii() and n.isdigit() for n in names)

    def _kept(self, node: Pattern) -> str | Variable | None:
        return self._relations.get(self._name(node), UNLABELLED)

    def node(self, node: Pattern) -> str:
        labels = [a for a in node.attributes if a.name == CLASS and isinstance(a.value, str)]
        name = shown(node.head if isinstance(node.head, str) else f"${node.head.name}")
        if not labels:
            raise _no_form(f"Every node needs a `class` to be its label, and {name} has none.")
        category = str(labels[0].value)
        text = bracket_label(category)
        if link := _link(node):
            text += f"^{self.names[link]}"
        if others := [a for a in node.attributes if a is not labels[0] and a.name != AID]:
            text += f"({' '.join([written_attribute(a.name, a.value) for a in others])})"
        if not node.arcs:
            if isinstance(node.head, Variable):
                return text
            return f"{text}:[{bracket_word(node.head) if node.head else ''}]"
        if node.head != category:
            raise _no_form(f"Only a phrase, named for its class, has children, unlike {name}.")
        return f"{text}:[{' '.join([self._arc(arc) for arc in node.arcs])}]"

    def _arc(self, arc: Arc) -> str:
        relation, child = arc.relation, arc.child
        if child is ABSENT:
            raise _no_form("It cannot say that a child is absent.")
        if isinstance(relation, Variable):
            unsaid = relation == self._kept(child) if self.in_target else relation in self._unsaid
            return self.node(child) if unsaid else f"${relation.name}|{self.node(child)}"
        if self.in_target and relation == UNLABELLED == self._kept(child):
            return self.node(child)
        return f"{bracket_word(relation)}|{self.node(child)}"
