"""The translations of the training and test sentences, under one set of rules."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from operator import attrgetter
from typing import Final, NamedTuple

from treegraft.corpus import Treebank
from treegraft.digests import digest
from treegraft.errors import InputError
from treegraft.evaluate.scores import reference_text
from treegraft.evaluate.tokenisation import Tokenisation, tokenisation_for
from treegraft.events import Watch, watched
from treegraft.evidence.corpus_transfer import copies_unread
from treegraft.evidence.numbered_rules import COMPARING, NumberedRules
from treegraft.realise.realiser import Realiser
from treegraft.transfer.matcher import Matcher
from treegraft.transfer.rulebook import FiledRule, tests_translation
from treegraft.transfer.status import after_own_rules, induced_conventions
from treegraft.translator import Translation, Translator
from treegraft.trees import Node, Pair, Tree

_PREFIXES: Final = {True: "test:", False: "train:"}
_OWN_FIELDS: Final = attrgetter(
    *(each.name for each in fields(Node) if each.name not in ("governor", "children", "source"))
)


@dataclass(frozen=True, slots=True, eq=False)
class CorpusSentence:
    """A pair of the training set or of the test set."""

    pair: Pair
    is_test: bool
    number: int
    """Its index in that set."""
    reference: str | None
    """None where the target treebank has no text."""
    tokenisation: Tokenisation
    """That of the target language."""

    @property
    def id(self) -> str:
        return self.pair.id

    @property
    def set_name(self) -> str:
        return "test" if self.is_test else "training"


class _Transferred(NamedTuple):
    tree: Tree
    digest: str
    """Of all that the realiser can see in the tree."""

    @classmethod
    def of(cls, tree: Tree) -> _Transferred:
        nodes = [(_OWN_FIELDS(n), [child.index for child in n.children]) for n in tree.nodes]
        return cls(tree, digest(repr(nodes)))


@dataclass(slots=True, eq=False)
class _Output:
    """A sentence's output, once it is known. Snapshots that cannot differ there share it."""

    transferred: _Transferred | None = None
    text: str | None = None


class Outputs:
    """What each sentence of the corpus is translated as.

    It is a snapshot that never changes, like `Evidence`. A sentence is translated when it is first
    asked for. `with_rules` gives a new snapshot, which shares each sentence that no changed rule
    matches, whether or not it has been translated yet. Realisation takes most of the time, so
    snapshots also share the text of each target tree.
    """

    def __init__(self, translator: Translator, training: Sequence[Pair], test: Sequence[Pair] = ()):
        self.translator = translator
        # From the test set where there is one, as for its scores.
        references = (reference_text(pair.target) or "" for pair in test or training)
        self.tokenisation = tokenisation_for(references)
        self.test = _sentences(test, True, self.tokenisation)
        self.training = _sentences(training, False, self.tokenisation)
        self.sentences = self.test + self.training
        self._sources = Treebank([sentence.pair.source for sentence in self.sentences])
        self._by_id: dict[str, list[CorpusSentence]] = {}
        for sentence in self.sentences:
            self._by_id.setdefault(sentence.id, []).append(sentence)
        self._numbered = NumberedRules(translator.rulebook.rules)
        self._outputs = {sentence: _Output() for sentence in self.sentences}
        self._translations: dict[CorpusSentence, Translation] = {}
        self._realised: dict[tuple[CorpusSentence, str], str] = {}

    @property
    def rules(self) -> Sequence[FiledRule]:
        """Those in force."""
        return self.translator.rulebook.rules

    def called(self, id: str) -> list[CorpusSentence]:
        """The sentences with this id, the test set's first. InputError if there is none.

        `test:ID` and `train:ID` choose a set.
        """
        found = self._by_id.get(id) or [
            each
            for each in self._by_id.get(id.partition(":")[2], ())
            if id.startswith(_PREFIXES[each.is_test])
        ]
        if not found:
            ids = list(self._by_id)
            like = ", ".join(get_close_matches(id, ids) or ids[:3])
            raise InputError(
                f"neither the training set nor the test set has a sentence {id!r}. "
                f"They have {like}…"
            )
        return found

    def name_of(self, sentence: CorpusSentence) -> str:
        """Its id, with its set if the other has that id too."""
        is_clear = len(self._by_id[sentence.id]) == 1
        return sentence.id if is_clear else _PREFIXES[sentence.is_test] + sentence.id

    def sentence(self, id: str) -> CorpusSentence:
        """Where both sets have the id, the test set's."""
        return self.called(id)[0]

    def tree(self, sentence: CorpusSentence) -> Tree:
        """The target tree."""
        return self._transferred(sentence).tree

    def _transferred(self, sentence: CorpusSentence) -> _Transferred:
        output = self._outputs[sentence]
        if output.transferred is None:
            if self.translator.text_follows_from_tree:
                tree = self.translator.transfer(sentence.pair.source).tree
            else:
                translation = self.translator.translate(sentence.pair.source)
                tree, output.text = translation.tree, translation.text
            output.transferred = _Transferred.of(tree)
        return output.transferred

    def text(self, sentence: CorpusSentence) -> str:
        output, (tree, key) = self._outputs[sentence], self._transferred(sentence)
        if output.text is None:
            if (sentence, key) not in self._realised:
                self._realised[sentence, key] = self.translator.realise(tree).text
            output.text = self._realised[sentence, key]
        return output.text

    def differs_from(self, other: Outputs, sentence: CorpusSentence) -> bool:
        """Whether the two texts differ. The same tree need not be realised to know."""
        is_same_tree = self._transferred(sentence).digest == other._transferred(sentence).digest
        is_same_realiser = self._realised is other._realised
        if is_same_tree and is_same_realiser and self.translator.text_follows_from_tree:
            return False
        return self.text(sentence) != other.text(sentence)

    def texts(self, sentences: Sequence[CorpusSentence], watch: Watch = None) -> list[str]:
        return [self.text(sentence) for sentence in watched(sentences, "translating", watch)]

    def translation(self, sentence: CorpusSentence) -> Translation:
        """With its decisions. Those name rules by their lines, so no other snapshot shares it."""
        if sentence not in self._translations:
            translation = self.translator.translate(sentence.pair.source)
            output, transferred = self._outputs[sentence], _Transferred.of(translation.tree)
            output.text = self._realised[sentence, transferred.digest] = translation.text
            output.transferred, self._translations[sentence] = transferred, translation
        return self._translations[sentence]

    def with_rules(self, rules: Iterable[FiledRule], watch: Watch = None) -> Outputs:
        """All the rules of the project, as written or as in force. Bans and pins are honoured."""
        translator = self.translator.with_rules(rules)
        old, new = self._numbered, NumberedRules(translator.rulebook.rules, self._numbered, watch)
        if copies_unread(old.rules) != copies_unread(new.rules):
            return self._with(translator, new, self.sentences)
        changed = old.originals.keys() ^ new.originals.keys()
        numbers: set[int] = set()
        for rule in watched(changed, COMPARING, watch):
            if len(numbers) < len(self.sentences):
                numbers.update(self._reach(rule))
        return self._with(translator, new, [self.sentences[number] for number in numbers])

    def with_realiser(self, get_realiser: Callable[[], Realiser]) -> Outputs:
        """The same rules. Any sentence may come out differently."""
        translator = replace(self.translator, get_realiser=get_realiser)
        changed = self._with(translator, self._numbered, self.sentences)
        changed._realised = {}
        return changed

    def is_in_force(self, rule: FiledRule) -> bool:
        """A rule is known by its content, its file and its line."""
        return self._numbered.copy_of(rule) is not None

    def lasting_copy(self, rule: FiledRule) -> FiledRule | None:
        """Of a rule in force. Later snapshots have the same one, until the rule is changed."""
        return self._numbered.copy_of(rule)

    def dropping(self, rule: FiledRule, watch: Watch = None) -> Outputs:
        ours = self._numbered.copy_of(rule)
        kept = [each for twin, each in self._numbered.originals.items() if twin is not ours]
        return self.with_rules(kept, watch)

    def adding(self, rule: FiledRule, watch: Watch = None) -> Outputs:
        """After the user's own rules, and without its ban. An induced one follows the bundles."""
        conventions = rule.conventions if rule.hand_written else induced_conventions(self.rules)
        added = FiledRule(
            replace(rule.rule, status=None), rule.hand_written, 0, rule.path, rule.line, conventions
        )
        return self.with_rules(after_own_rules(self.rules, added), watch)

    def _with(
        self, translator: Translator, numbered: NumberedRules, redone: Iterable[CorpusSentence]
    ) -> Outputs:
        changed = copy(self)
        changed.translator, changed._numbered, changed._translations = translator, numbered, {}
        changed._outputs = self._outputs | {sentence: _Output() for sentence in redone}
        return changed

    def within_reach(self, rule: FiledRule) -> list[CorpusSentence]:
        """Those whose output the rule could have a bearing on, whatever the other rules are."""
        return [self.sentences[number] for number in self._reach(rule)]

    def _reach(self, filed: FiledRule) -> list[int]:
        rule = filed.rule
        if tests_translation(rule):
            return self._sources.trees_open_to(filed.matcher)
        # An exact rule of one node also serves as a fallback, whatever children the node has.
        matcher = filed.matcher if rule.source.arcs else Matcher(rule.source, when=rule.when)
        try:
            return self._sources.trees_with(matcher)
        except InputError as error:
            error.path, error.line = filed.path, filed.line
            raise

    def may_differ_from(self, other: Outputs) -> list[CorpusSentence]:
        """The sentences that the two do not share. One was made from the other, or from a third."""
        return [each for each, ours in self._outputs.items() if ours is not other._outputs[each]]


def _sentences(
    pairs: Sequence[Pair], is_test: bool, tokenisation: Tokenisation
) -> list[CorpusSentence]:
    return [
        CorpusSentence(pair, is_test, number, reference_text(pair.target), tokenisation)
        for number, pair in enumerate(pairs)
    ]
