"""The differences between one output and its reference, each of a kind and with its cause."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Final, NamedTuple

from treegraft.advice.analyses import Analyser
from treegraft.advice.differences import RealisedWord, WordComparison
from treegraft.advice.outputs import CorpusSentence
from treegraft.deepen import lexeme_of
from treegraft.evaluate.correspondence import correspondence
from treegraft.evidence.deletions import deletions
from treegraft.folded import DET, PUNCT
from treegraft.transfer.decisions import Decision, Kind
from treegraft.transfer.rulebook import FiledRule
from treegraft.translator import Translation
from treegraft.trees import Node, ancestors
from treegraft_grammar.model import LEXEME


class ErrorKind(StrEnum):
    """What is wrong with a word."""

    UNKNOWN = "unknown"
    WRONG = "wrong"
    MISSING = "missing"
    EXTRA = "extra"
    FUNCTION_WORD = "function-word"
    INFLECTION = "inflection"
    ATTACHMENT = "attachment"
    ORDER = "order"

    @property
    def label(self) -> str:
        is_of_word = self in (self.UNKNOWN, self.WRONG, self.MISSING, self.EXTRA)
        return f"{self.value} word" if is_of_word else self.value.replace("-", " ")


NO_RULE: Final = "no rule gives it"
_REALISER: Final = "the realiser chose it"
_REPLACED: Final = "“{}” should be “{}”"
_EXTRA: Final = "“{}” is extra"
_MISSING: Final = "“{}” is missing"
_MOST_SPELLINGS: Final = 3


class Cause(NamedTuple):
    """The rule that is to blame, if there is one, and what it did."""

    rule: FiledRule | None
    action: str


@dataclass(frozen=True, slots=True)
class Mistake:
    """One difference in one sentence. Those with the same kind, summary and cause are one error."""

    kind: ErrorKind
    summary: str
    cause: Cause
    sentence: CorpusSentence
    positions: tuple[int, ...]
    """Of the output's words that are wrong. A missing word has none."""
    mended: tuple[str, ...] | None
    """The output's words with this alone put right, if it is known how."""
    context: str = ""
    """The lexeme and relation of the output's node there. Those that share it may share a rule."""
    wording: str = ""
    """Of a function word's mistake: the summary, with `{}` for each word that it names."""
    spellings: tuple[str, ...] = ()
    """Those words as the two texts write them."""


def summary_of(alike: Sequence[Mistake]) -> str:
    """What one error says. It names function words as they are written, the commonest form first.

    Their lemmas may be in neither text: a treebank can have `would` under *will*, and `'d` under
    *would*.
    """
    named = (
        "/".join(form for form, _ in Counter(forms).most_common(_MOST_SPELLINGS))
        for forms in zip(*(each.spellings for each in alike), strict=True)
    )
    return alike[0].wording.format(*named) or alike[0].summary


class _ReferenceWord(NamedTuple):
    """A word of the reference. Without a parsed sentence, the target treebank's best guess."""

    form: str
    lexeme: str
    features: dict[str, str]
    folded: str | None
    node: Node | None


def _reference_words(
    sentence: CorpusSentence, translation: Translation, analyser: Analyser
) -> list[_ReferenceWord]:
    tree = sentence.pair.target
    if tree.sentence is None:
        forms = analyser.words(sentence.reference or "", translation.realisation.sentence)
        guesses = ((form, analyser.analyses(form)[0]) for form in forms)
        return [_ReferenceWord(f, g.lexeme, dict(g.features), g.folded, None) for f, g in guesses]
    owners: dict[int, tuple[str | None, Node | None]] = {}
    for node in tree.nodes:
        owners |= {w.position: (name, node) for name, held in node.folded.items() for w in held}
        owners |= {node.word.position: (None, node)} if node.word else {}
    return [
        _ReferenceWord(w.form, lexeme_of(w), w.features, *owners.get(w.position, (None, None)))
        for w in tree.sentence.words
    ]


def _spelled(mistake: Mistake, wording: str, *words: RealisedWord | _ReferenceWord) -> Mistake:
    """Marks keep their lemma, as a list of several could not be read."""
    if mistake.kind is not ErrorKind.FUNCTION_WORD or words[0].folded == PUNCT:
        return mistake
    return replace(mistake, wording=wording, spellings=tuple(w.form.lower() for w in words))


def mistakes(
    sentence: CorpusSentence, translation: Translation, analyser: Analyser, by_rules: bool = True
) -> list[Mistake]:
    """Without `by_rules`, the text does not follow from decisions, so no cause is looked for."""
    return list(_Finder(sentence, translation, analyser, by_rules).mistakes())


class _Finder:
    def __init__(
        self, sentence: CorpusSentence, translation: Translation, analyser: Analyser, by_rules: bool
    ):
        self.sentence, self.translation = sentence, translation
        self.analyser, self.by_rules = analyser, by_rules
        self.wanted = _reference_words(sentence, translation, analyser)
        self.comparison = WordComparison(translation, [word.form for word in self.wanted])
        self.forms = [word.form for word in self.comparison.words]

    @cached_property
    def partners(self) -> dict[Node, Node]:
        ours, theirs = self.translation.tree, self.sentence.pair.target
        return {ours.nodes[a]: theirs.nodes[b] for a, b in correspondence(ours, theirs).items()}

    def mistakes(self) -> Iterator[Mistake]:
        comparison = self.comparison
        extra = [word for word in comparison.words if word.position not in comparison.places]
        missing = [at for at in range(len(self.wanted)) if at not in comparison.places.values()]
        likely = [(self._likeness(word, at), word.position, at) for word in extra for at in missing]
        for likeness, position, at in sorted(likely, key=lambda each: -each[0]):
            word = comparison.words[position]
            if likeness > 1 and word in extra and at in missing:
                extra.remove(word)
                missing.remove(at)
                if not self._is_only_joined_wrongly(word, at):
                    yield self._replaced(word, at)
        # A function word that comes or goes with its host is no error of its own.
        surplus = {word.node for word in extra if not word.folded}
        lacking = {self.wanted[at].node for at in missing if not self.wanted[at].folded} - {None}
        for word in extra:
            if not word.folded or word.node not in surplus or self._is_copied(word):
                yield self._extra(word)
        for at in missing:
            if not self.wanted[at].folded or self.wanted[at].node not in lacking:
                yield self._missing(at)
        if self.by_rules:
            yield from self._misplaced()

    def _is_only_joined_wrongly(self, word: RealisedWord, at: int) -> bool:
        """As with `a` for `an`, where the next word is the error."""
        is_same = bool(word.folded) and word.lexeme == self.wanted[at].lexeme
        is_alike = word.features == self.wanted[at].features or word.folded == DET
        return is_same and is_alike and self.comparison.places.get(word.position + 1) != at + 1

    def _likeness(self, word: RealisedWord, at: int) -> int:
        """More than 1 if the wanted word may stand for this one."""
        other = self.wanted[at]
        if bool(word.folded) != bool(other.folded) or (word.folded == PUNCT) != (
            other.folded == PUNCT
        ):
            return 0
        runs = [
            d for d in self.comparison.differences if word.position in d.wrong and at in d.wanted
        ]
        is_alone = any(len(run.wrong) == len(run.wanted) == 1 for run in runs)
        is_partner = self.partners.get(word.node) is other.node and word.folded == other.folded
        source = None if word.folded else word.node.source
        is_linked = bool(source and self.analyser.are_linked(source.lexeme, other.lexeme))
        is_same = not word.folded and word.lexeme.lower() == other.lexeme.lower()
        return len(runs) + is_alone + 2 * is_partner + 3 * is_linked + 4 * is_same

    def _mistake(
        self,
        kind: ErrorKind,
        summary: str,
        cause: Cause,
        taken: tuple[int, ...],
        mended: list[str] | None,
    ) -> Mistake:
        cause = cause if self.by_rules or kind is ErrorKind.UNKNOWN else Cause(None, "")
        words = self.comparison.words
        changed = (
            word for word, form in zip(words, mended or (), strict=False) if word.form != form
        )
        node = (words[taken[0]] if taken else next(changed, words[-1])).node
        known, context = tuple(mended or ()) or None, f"{node.lexeme} {node.relation}"
        return Mistake(kind, summary, cause, self.sentence, taken, known, context)

    def _is_copied(self, word: RealisedWord) -> bool:
        node = word.node
        return (word.folded, word.lexeme) in node.copied if word.folded else node.untranslated

    def _unknown(self, word: RealisedWord, mended: list[str] | None) -> Mistake:
        cause = Cause(None, "no rule translates it")
        summary = f"“{word.lexeme if word.folded else word.node.lexeme}” is not translated"
        return self._mistake(ErrorKind.UNKNOWN, summary, cause, (word.position,), mended)

    def _replaced(self, word: RealisedWord, at: int) -> Mistake:
        other, mended = self.wanted[at], self.forms.copy()
        mended[word.position] = other.form
        if self._is_copied(word):
            return self._unknown(word, mended)
        if word.lexeme.lower() == other.lexeme.lower():
            kind, (summary, cause) = ErrorKind.INFLECTION, self._inflection(word, other)
        elif word.folded:
            kind, cause = ErrorKind.FUNCTION_WORD, self._decider(word.node, word.folded)
            summary = _REPLACED.format(word.lexeme, other.lexeme)
        else:
            kind, cause = ErrorKind.WRONG, self._decider(word.node, LEXEME)
            summary = _REPLACED.format(word.lexeme, other.lexeme)
            summary += f" (from “{word.node.source.lexeme}”)" if word.node.source else ""
        mistake = self._mistake(kind, summary, cause, (word.position,), mended)
        return _spelled(mistake, _REPLACED, word, other)

    def _inflection(self, word: RealisedWord, other: _ReferenceWord) -> tuple[str, Cause]:
        names = [n for n, value in other.features.items() if word.features.get(n, value) != value]
        if word.folded or not names:
            summary = f"“{word.form.lower()}” should be written “{other.form.lower()}”"
            return summary, Cause(None, _REALISER)
        ours, theirs = (" ".join(f"{n}={w.features[n]}" for n in names) for w in (word, other))
        summary = f"{word.word_class or 'a word'} with {ours} should have {theirs}"
        return summary, self._decider(word.node, names[0])

    def _extra(self, word: RealisedWord) -> Mistake:
        if self._is_copied(word):
            return self._unknown(word, self._without((word.position,)) if word.folded else None)
        kind = ErrorKind.FUNCTION_WORD if word.folded else ErrorKind.EXTRA
        cause = self._decider(word.node, word.folded or LEXEME)
        taken = (word.position,)
        summary = _EXTRA.format(word.lexeme)
        mistake = self._mistake(kind, summary, cause, taken, self._without(taken))
        return _spelled(mistake, _EXTRA, word)

    def _without(self, positions: tuple[int, ...]) -> list[str]:
        return [form for at, form in enumerate(self.forms) if at not in positions]

    def _gap(self, place: int, besides: tuple[int, ...] = ()) -> int:
        """Where in the output a word belongs that the reference has at this place."""
        comparison = self.comparison
        fixed = {
            a: b for a, b in comparison.places.items() if a not in (*comparison.moved, *besides)
        }
        return max((at + 1 for at, there in fixed.items() if there < place), default=0)

    def _is_anchored(self, first: int, last: int) -> bool:
        """Whether the output has a neighbour of these places of the reference, to stand beside."""
        standing = (b for a, b in self.comparison.places.items() if a not in self.comparison.moved)
        return not {-1, len(self.wanted), *standing}.isdisjoint((first - 1, last + 1))

    def _missing(self, at: int) -> Mistake:
        other, gap = self.wanted[at], self._gap(at)
        host = next((ours for ours, theirs in self.partners.items() if theirs is other.node), None)
        cause = self._deleter(other)
        if other.folded and host and host.source and cause.rule is None:
            found = self._decider(host, other.folded)
            cause = Cause(found.rule, f"leaves out {other.folded}") if found.rule else cause
        kind = ErrorKind.FUNCTION_WORD if other.folded else ErrorKind.MISSING
        mended = [*self.forms[:gap], other.form, *self.forms[gap:]]
        known = mended if self._is_anchored(at, at) else None
        mistake = self._mistake(kind, _MISSING.format(other.lexeme), cause, (), known)
        return _spelled(mistake, _MISSING, other)

    def _deleter(self, other: _ReferenceWord) -> Cause:
        for each in deletions(self.translation.transfer) if self.by_rules else ():
            is_linked = not other.folded and self.analyser.are_linked(each.lexeme, other.lexeme)
            if is_linked or other.lexeme.casefold() in each.translations:
                return Cause(each.rule, str(each))
        return Cause(None, NO_RULE)

    def _misplaced(self) -> Iterator[Mistake]:
        """One for each phrase that has moved. A function word counts with its host."""
        comparison = self.comparison
        moved = {w.node: w for at in comparison.moved if not (w := comparison.words[at]).folded}
        for node, word in moved.items():
            if not moved.keys().isdisjoint(ancestors(node)):
                continue
            phrase = set(node.walk())
            taken = tuple(w.position for w in comparison.words if w.node in phrase)
            if any(at in comparison.places and at not in comparison.moved for at in taken):
                taken = (word.position,)
            gap = self._gap(comparison.places[word.position], taken)
            rest, gap = self._without(taken), gap - sum(at < gap for at in taken)
            mended = [*rest[:gap], *(self.forms[at] for at in taken), *rest[gap:]]
            places = [comparison.places[at] for at in taken if at in comparison.places]
            known = mended if self._is_anchored(min(places), max(places)) else None
            yield self._mistake(*self._displacement(word, len(taken) == 1), taken, known)

    def _displacement(self, word: RealisedWord, is_alone: bool) -> tuple[ErrorKind, str, Cause]:
        """Of two words that have changed places, the one that hangs wrongly or was ordered."""
        gap = self._gap(self.comparison.places[word.position], (word.position,))
        passed = self.comparison.words[min(gap, word.position) : max(gap, word.position)]
        involved = [each for each in (word, *passed) if not each.folded]
        for each in involved:
            if summary := self._misattachment(each):
                rule = self._winner(each.node, Kind.GOVERNOR)
                action = "moves it" if rule else "it hangs as in the source"
                return ErrorKind.ATTACHMENT, summary, Cause(rule, action)
        rules = (self._winner(each.node, Kind.ORDER) for each in involved)
        rule = next(filter(None, rules), None)
        cause, word_class = Cause(rule, "orders it" if rule else _REALISER), word.word_class
        side = "earlier" if gap <= word.position else "later"
        if word.node.governor is None or (is_alone and word.node.children):
            other = next((w.node for w in passed if w.node.governor is word.node), None)
            place = "before" if side == "earlier" else "after"
            where = f"{place} its {other.relation}" if other else side
            return ErrorKind.ORDER, f"{word_class} should come {where}", cause
        return ErrorKind.ORDER, f"{word_class} as {word.node.relation} should come {side}", cause

    def _misattachment(self, word: RealisedWord) -> str | None:
        place, governor = self.comparison.places.get(word.position), word.node.governor
        theirs = None if place is None else self.wanted[place].node
        if not (theirs and governor) or self.partners.get(governor) in (None, theirs.governor):
            return None
        above = next(w for w in self.comparison.words if w.node is governor and not w.folded)
        named = f"{word.word_class} as {word.node.relation} of {above.word_class}"
        if theirs.governor is None:
            return f"{named} should be the root"
        other = theirs.governor.word_class or "word"
        which = "another" if other == above.word_class else "the"
        return f"{named} should be {theirs.relation} of {which} {other}"

    def _winner(self, node: Node, kind: Kind, name: str | None = None) -> FiledRule | None:
        for decision in self._decisions:
            is_about = decision.node == node.origin and decision.kind is kind
            if is_about and name in (None, decision.name) and decision.winner:
                return decision.winner.application.rule
        return None

    @cached_property
    def _decisions(self) -> list[Decision]:
        return self.translation.transfer.target.decisions() if self.by_rules else []

    def _decider(self, node: Node, name: str) -> Cause:
        if not self.by_rules:
            return Cause(None, "")
        if node.origin is None or name == LEXEME:
            rule = self.translation.transfer.target.makers(node.index)[0].rule
            return Cause(rule, "inserts it" if node.origin is None else "chooses the word")
        rule = self._winner(node, Kind.ATTRIBUTE, name)
        return Cause(rule, f"decides {name}" if rule else _REALISER)
