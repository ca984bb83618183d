"""Every way to translate each node of a sentence. The decoders choose among these options."""

from collections.abc import Iterator, Sequence
from math import log2
from typing import Final

from treegraft.methods.phrasal.hand_written import prefer_hand_written
from treegraft.methods.phrasal.language import TargetLanguage
from treegraft.methods.phrasal.options import (
    Grammar,
    Item,
    TargetNode,
    TargetPhrase,
    TranslationOption,
    weight_of,
)
from treegraft.phrases import is_phrase
from treegraft.transfer.derivations import open_arcs
from treegraft.transfer.effects import Effects, Setting
from treegraft.transfer.rulebook import Application, Fallback, FiledRule
from treegraft.transfer.strength import NOTHING, probability_of, strength
from treegraft.trees import Node, Tree
from treegraft_grammar.model import CLASS, LEXEME, MatchMode

_UNKNOWN: Final = 1e-6
"""The probability of copying a word. Any rule that takes the word in should beat it."""
_LABELS_TRIED: Final = 3


class Forest:
    """Of the derivations of a node, only those that leave most to hand-written rules are here."""

    def __init__(
        self,
        tree: Tree,
        covering: Sequence[Application],
        grammar: Grammar,
        language: TargetLanguage,
    ):
        self.tree, self.grammar, self.language = tree, grammar, language
        self.upwards = [node.index for node in reversed(list(tree.root.walk()))]
        self.options: list[list[TranslationOption]] = [[] for _ in tree.nodes]
        self._open_arcs: dict[tuple[object, ...], list[tuple[int, int]]] = {}
        laid: set[tuple[FiledRule, int]] = set()
        for application in covering:
            filed, anchor = application.rule, application.anchor
            if filed is None:
                continue
            if application.fallback is not Fallback.NONE and not filed.hand_written:
                continue
            # An induced rule names look-alike children in their order, so its first match serves.
            if filed.hand_written or (filed, anchor) not in laid:
                laid.add((filed, anchor))
                self.options[anchor].append(self._option(application, filed))
        for node, options in zip(tree.nodes, self.options, strict=True):
            if node.children or not any(option.label for option in options):
                options += self._fallbacks(node)
        if any(filed.hand_written for filed, _ in laid):
            prefer_hand_written(tree, self.options)

    def _option(self, application: Application, filed: FiledRule) -> TranslationOption:
        (template, wanted), nodes = self.grammar.target(filed), application.nodes
        key = nodes, *application.consumed
        if key not in self._open_arcs:
            arcs = open_arcs(self.tree, application)
            self._open_arcs[key] = [(at, nodes.index(at) if at in nodes else -1) for at in arcs]
        holes = tuple([(hole, wanted.get(place)) for hole, place in self._open_arcs[key]])
        probability = filed.rule.weight or probability_of(application.strength)
        option = TranslationOption(application, template, holes, log2(probability))
        option.is_fallback = not filed.hand_written and template.word == ("", ())
        return option

    def _fallbacks(self, node: Node) -> Iterator[TranslationOption]:
        """A phrase keeps its children, each translated alone. A word is copied."""
        holes = tuple([(child.index, None) for child in node.children])
        own, phrase = node.word_class or "", is_phrase(node)
        rivals: Sequence[tuple[str, FiledRule | None]] = self.grammar.relabellings.get(own, [])
        for label, filed in rivals[:_LABELS_TRIED] or [(own, None)]:
            probability = weight_of(filed.rule) if filed else 1.0
            settings = [Setting(0, CLASS, label)] * bool(label) + [
                Setting(0, LEXEME, label)
            ] * phrase
            application = Application(
                Effects(0, (0,), (), 0, tuple(settings), ()),
                (node.index,),
                strength(False, True, probability, 0, filed.order) if filed else NOTHING,
                rule=filed,
                fallback=Fallback.LOOSENED if phrase else Fallback.UNTRANSLATED,
            )
            template = TargetNode(label, None, 0, None if phrase else (node.lexeme, ()))
            score = log2(probability * (1 if phrase else _UNKNOWN))
            yield TranslationOption(application, template, holes, score, is_fallback=True)

    def generate(self, option: TranslationOption, fillers: Sequence[TargetPhrase]) -> TargetPhrase:
        """The words of an option with these phrases in its holes, as generation will order them."""
        filled = {hole: phrase for (hole, _), phrase in zip(option.holes, fillers, strict=True)}
        return self._generated(option.template, option, filled)

    def _generated(
        self, part: TargetNode, option: TranslationOption, filled: dict[int, TargetPhrase]
    ) -> TargetPhrase:
        """The holes that the template does not name are left over for its root."""
        nodes, source = option.application.nodes, self.tree.nodes
        parts: list[tuple[str, TargetPhrase]] = []
        for child in part.children:
            kept = "" if child.place is None else source[nodes[child.place]].relation
            parts.append((child.relation or kept, self._generated(child, option, filled)))
        own = None
        if part.is_open and part.place is not None:
            own = filled.pop(nodes[part.place], None)
        elif part.word:
            own = self.language.word(part.label, *part.word)
        if filled and part is option.template:
            parts += [(source[hole].relation, phrase) for hole, phrase in filled.items()]
        if own and not parts:
            return own
        filed = option.application.rule
        ordered = filed is not None and filed.rule.match is MatchMode.ORDERED
        phrase = self.language.joined(part.label, tuple(parts), ordered)
        if own and (own.forms or not phrase.forms):
            return own._replace(forms=own.forms + phrase.forms)
        return phrase

    def phrase_of(self, top: Item) -> TargetPhrase:
        for item in reversed(list(top.walk())):
            if item.generated is None:
                item.generated = self.generate(
                    item.option, [f.generated for f in item.fillers if f.generated]
                )
        assert top.generated is not None
        return top.generated
