"""Repairs that replace, inflect, delete or insert a word."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Final

from rapidfuzz.distance import Indel

from treegraft.advice.analyses import Analyser, Analysis
from treegraft.advice.differences import DifferingRun, RealisedWord, WordComparison
from treegraft.advice.order_repairs import hosts_near, placings
from treegraft.advice.repairs import Repair, TargetWord
from treegraft.advice.restating import PhrasePart, Restatement
from treegraft.folded import AGREEMENT, FOLDED_RELATIONS, FUNCTION_WORDS, PUNCT
from treegraft.trees import Node
from treegraft_grammar.model import CLASS, FORM, LEXEME

_VERBS: Final = ("aux", "cop")
_LAYERED: Final = ("Tense", "Mood", *AGREEMENT)
_ADVERBIAL: Final = "advmod"
_SAME_WORD: Final = 0.6
"""Two forms that share so much of their spelling may be of one lexeme."""
_NEXT: Final = 0.3
"""The cost of each step down a list of analyses, hosts or relations."""
_LAST_RESORT: Final = 4.0


class WordRepairs:
    """Proposes repairs of one output. They are guesses: only translating shows which ones work."""

    def __init__(self, comparison: WordComparison, analyser: Analyser):
        self.comparison, self.analyser = comparison, analyser
        self.source = comparison.translation.source
        self.target, self.tree = comparison.translation.transfer.target, comparison.translation.tree

    def of(self, difference: DifferingRun) -> Iterator[Repair | None]:
        comparison = self.comparison
        extra, missing = comparison.extra(difference), comparison.missing(difference)
        # Where a word may be replaced, that is more likely than a deletion and an insertion.
        apart = 1.0 if extra and missing else 0.0
        for nth, word in enumerate(extra):
            for mth, place in enumerate(missing):
                offset = min(abs(nth - mth), abs(len(extra) - nth - len(missing) + mth))
                yield from self._replacements(word, comparison.wanted[place], _NEXT * offset)
            yield from self._deletions(word, apart)
            yield from self._replacements_elsewhere(word, difference)
            yield from self._demotions(word)
        for place in missing:
            yield from self._insertions(place, apart)
        yield from self._phrases(difference)

    def capitals(self) -> Iterator[Repair | None]:
        for at, place in self.comparison.miscapitalised:
            word, form = self.comparison.words[at], self.comparison.wanted[place]
            if not word.folded:
                lexeme = form[: len(word.lexeme)]
                if lexeme.lower() == word.lexeme.lower():
                    yield self._set(word.node, {CLASS: word.word_class}, 1.0, lexeme)
                    yield self._set(word.node, {CLASS: "PROPN"}, 1.5, lexeme)
                yield self._set(word.node, {FORM: form}, _LAST_RESORT)

    def _set(
        self, node: Node, settings: Mapping[str, str | None], cost: float, lexeme: str | None = None
    ) -> Repair | None:
        if node.source and LEXEME in node.by_hand and not node.by_hand.isdisjoint(settings):
            # Only a covering rule can overrule a hand-written covering rule.
            kept = {name: value for name, value in node.attributes.items() if name in node.by_hand}
            lexeme, settings = lexeme or node.lexeme, {**kept, **settings}
        lexemes = {node: lexeme} if lexeme else {}
        return Restatement(self.target, lexemes, {node: dict(settings)}).repair(node, cost)

    def _relabelled(self, node: Node, relation: str, cost: float) -> Repair | None:
        """In trees of the `arcs` shape, an adposition is the relation of its head."""
        arcs = {node: (node.governor, relation)} if node.governor else {}
        return Restatement(self.target, arcs=arcs).repair(node, cost)

    def _without(self, word: RealisedWord, new: str | None = None) -> dict[str, str | None]:
        """The folded attribute with this word taken out, or replaced."""
        assert word.folded
        held = word.node.attributes.get(word.folded, "").split()
        at = held.index(word.lexeme) if word.lexeme in held else len(held)
        held[at : at + 1] = [new] if new else []
        return {word.folded: " ".join(held) or None}

    def _analyses(self, form: str) -> Iterator[tuple[Analysis, float]]:
        found = self.analyser.analyses(form)
        if self.comparison.wanted[0] is form and form != form.lower():
            lower = self.analyser.analyses(form.lower())
            found = sorted([*lower, *found], key=lambda each: each.is_guess)
        return ((each, _NEXT * nth) for nth, each in enumerate(found))

    # Replacing

    def _replacements(self, word: RealisedWord, form: str, cost: float) -> Iterator[Repair | None]:
        is_copied = word.node.untranslated and not word.folded
        is_alike = Indel.normalized_similarity(word.form.lower(), form.lower()) >= _SAME_WORD
        for found, rarity in self._analyses(form):
            if found.lexeme.lower() == word.lexeme.lower() and not is_copied:
                yield from self._inflections(word, found, cost + rarity - 0.5)
            elif word.folded and found.folded:
                yield from self._function_words(word, found, cost + rarity)
            elif not word.folded and not found.folded:
                # An unseen form much like an inflected one is more likely a form of that word.
                is_irregular = (
                    is_alike and found.is_guess and word.form.lower() != word.lexeme.lower()
                )
                price = cost + rarity + 1.5 * (is_irregular and not is_copied)
                yield from self._translations(word, form, found, price)
                if is_alike and not is_copied and found.word_class == word.word_class:
                    yield from self._inflections(word, found, cost + rarity + 0.2)
            elif found.folded and word.node.source and word.node.governor:
                yield from self._foldings(word, found, cost + rarity + 0.5)
        if word.folded:
            yield self._set(word.node, self._without(word, form.lower()), cost + 2.5)
        else:
            cost += 2.2 if is_alike else _LAST_RESORT
            yield self._set(word.node, {FORM: form}, cost, form if is_copied else None)

    def _replacements_elsewhere(
        self, word: RealisedWord, difference: DifferingRun
    ) -> Iterator[Repair | None]:
        """A word may be both wrong and out of place."""
        comparison = self.comparison
        for other in () if word.folded else comparison.differences:
            for place in comparison.missing(other) if other is not difference else ():
                form = comparison.wanted[place]
                for found, rarity in self._analyses(form):
                    if not found.folded and found.word_class == word.word_class:
                        yield from self._translations(word, form, found, rarity + 0.7)

    def _demotions(self, word: RealisedWord) -> Iterator[Repair | None]:
        """A head switch, as in `soler ( xcomp $V ) ⇒ $V ( advmod usually )`."""
        source, comparison = word.node.source, self.comparison
        if word.folded or not source:
            return
        complements = [child for child in source.children if child.relation.endswith("comp")]
        places = [place for each in comparison.differences for place in comparison.missing(each)]
        for place, complement in product(places, complements):
            found = self.analyser.analyses(comparison.wanted[place])[0]
            if not found.folded and self.analyser.relations(found)[0] == _ADVERBIAL:
                adverb = TargetWord(source.index, found.lexeme, ((CLASS, found.word_class),))
                for settings in (), (("mark", None),):
                    target = TargetWord(complement.index, None, settings, ((_ADVERBIAL, adverb),))
                    yield Repair(target, source.index, cost=0.9 + 0.1 * len(settings))

    def _inflections(
        self, word: RealisedWord, found: Analysis, cost: float
    ) -> Iterator[Repair | None]:
        wanted = dict(found.features)
        changed = {
            name: wanted.get(name)
            for name in (*wanted, *word.features)
            if wanted.get(name) != word.features.get(name)
        }
        options: list[dict[str, str | None]] = [{n: v} for n, v in changed.items() if v]
        options += changed, {**changed, **wanted}
        for settings in options:
            price = cost + 1 + _NEXT * (len(settings) > 1) * len(settings) / 2
            if word.folded in _VERBS:
                yield self._set(word.node, _layered(settings, word.folded), price + _NEXT)
            elif settings:
                yield self._set(word.node, settings, price)
            agreed = {name: value for name, value in settings.items() if name in AGREEMENT}
            for child in word.node.children if agreed else ():
                if child.is_subject:
                    yield self._set(child, agreed, price + _NEXT)
        if not word.folded and found.word_class != word.word_class:
            yield self._set(word.node, {CLASS: found.word_class} | changed, cost + 3)

    def _function_words(
        self, word: RealisedWord, found: Analysis, cost: float
    ) -> Iterator[Repair | None]:
        assert found.folded
        if found.folded == word.folded:
            settings = self._without(word, found.lexeme)
        else:
            cost += 0.5
            settings = self._without(word) | {found.folded: _added(word.node, found, 0)}
        if found.folded == word.folded and word.folded not in word.node.attributes:
            yield self._relabelled(word.node, found.lexeme, cost + 1)
        yield self._set(word.node, settings, cost + 1.1)
        if found.folded in _VERBS:
            finite = _layered(dict(found.features), found.folded)
            yield self._set(word.node, settings | finite, cost + 1.5)

    def _translations(
        self, word: RealisedWord, form: str, found: Analysis, cost: float
    ) -> Iterator[Repair | None]:
        source = word.node.source
        if found.is_guess and found.word_class not in (word.word_class, "PROPN"):
            found, cost = found._replace(word_class=word.word_class, features=()), cost + _NEXT
        cost += 1.2 * (found.word_class != word.word_class and not found.is_guess)
        if source:
            cost -= 0.8 * self.analyser.are_linked(source.lexeme, found.lexeme)
            cost -= 0.5 * (Indel.normalized_similarity(source.form, form) >= _SAME_WORD)
        word_class = {CLASS: found.word_class} if found.word_class else {}
        yield self._set(word.node, word_class, cost + (1 if source else 1.5), found.lexeme)
        if found.features:
            settings = word_class | dict(found.features)
            yield self._set(word.node, settings, cost + 2 + 0.5 * found.is_guess, found.lexeme)

    def _foldings(
        self, word: RealisedWord, found: Analysis, cost: float
    ) -> Iterator[Repair | None]:
        """`$X ( advmod después ) ⇒ $X [adp=after]`"""
        source = word.node.source
        assert source and found.folded
        for other in (source.governor, *source.children):
            for node in self.tree.nodes if other else ():
                if node.source is other and node.origin is not None:
                    for value in found.lexeme, _added(node, found, 0):
                        target = TargetWord(node.origin, None, ((found.folded, value),))
                        yield Repair(target, source.index, (source.index,), cost=cost + 1)

    # Deleting

    def _deletions(self, word: RealisedWord, cost: float) -> Iterator[Repair | None]:
        node = word.node
        if word.folded and word.folded not in node.attributes and node.governor:
            usual = self.analyser.relations(Analysis(node.lexeme, node.word_class))
            for nth, label in enumerate([each for each in usual if each != node.relation][:3]):
                yield self._relabelled(node, label, cost + 1 + _NEXT * nth)
        if word.folded:
            yield self._set(node, self._without(word), cost + 1)
            return
        if not node.source:
            removal = Restatement(self.target, removed={node})
            if node.governor:
                removal.arcs = {
                    c: (node.governor, node.relation) for c in node.children if c.source
                }
                yield removal.repair(node.governor, cost + 1)
                yield self._cover_without(node, node.governor, cost + 1.5)
            return
        source, deleted = node.source, (node.source.index,)
        if source.governor:
            target = TargetWord(source.governor.index)
            yield Repair(target, source.index, deleted, cost=cost + 1 + _NEXT * bool(node.children))
        folded = tuple((n, node.attributes[n]) for n in FUNCTION_WORDS if n in node.attributes)
        for child in source.children:
            if all(heir.source is not child for heir in node.children):
                yield Repair(TargetWord(child.index), source.index, deleted, cost=cost + 1.5)
        for heir in node.children:
            if heir.origin is not None:
                for settings in dict.fromkeys((folded, ())):
                    target = TargetWord(heir.origin, None, settings)
                    yield Repair(target, source.index, deleted, cost=cost + 1.2)
            elif not heir.children:
                settings = tuple(heir.attributes.items())
                target = TargetWord(source.index, heir.lexeme, settings, ((heir.relation, None),))
                yield Repair(target, source.index, cost=cost + 2)

    def _cover_without(self, new: Node, governor: Node, cost: float) -> Repair | None:
        """The covering rule that inserted a word, written again without it."""
        maker = self.target.makers(new.index)[0]
        deleted = tuple(maker.nodes[place] for place in maker.effects.deleted)
        kept = set(maker.consumed).difference(deleted)
        if governor.origin is None or not maker.consumed or not kept <= {governor.origin}:
            return None
        word = TargetWord(governor.origin)
        if kept:
            word = TargetWord(governor.origin, governor.lexeme, ((CLASS, governor.word_class),))
        return Repair(word, maker.anchor, deleted, cost=cost)

    # Inserting

    def _insertions(self, place: int, cost: float) -> Iterator[Repair | None]:
        for found, rarity in self._analyses(self.comparison.wanted[place]):
            if found.folded:
                yield from self._folded_insertions(place, found, cost + rarity)
            else:
                yield from self._restorations(place, found, cost + rarity)
                yield from self._new_words(place, found, cost + rarity + _NEXT)
            if found.folded and found.folded != PUNCT and not rarity:
                unfolded = found._replace(folded=None)
                relation = FOLDED_RELATIONS[found.folded]
                yield from self._new_words(place, unfolded, cost + 2, relation)

    def _folded_insertions(
        self, place: int, found: Analysis, cost: float
    ) -> Iterator[Repair | None]:
        name, comparison = found.folded, self.comparison
        assert name
        for nth, host in enumerate(hosts_near(comparison, place)):
            earlier = [w for w in comparison.words if w.node is host and w.folded == name]
            at = sum(comparison.places.get(word.position, place) < place for word in earlier)
            settings: dict[str, str | None] = {name: _added(host, found, at)}
            finite = _layered(dict(found.features), name) if name in _VERBS else {}
            is_apart = earlier and not any(word in earlier for word in comparison.neighbours(place))
            price = cost + 1 + _NEXT * (nth + bool(earlier)) + 2 * bool(is_apart)
            yield self._set(host, settings, price)
            if finite:
                yield self._set(host, settings | finite, price + 0.5)
            for order in placings(comparison, PhrasePart(host, name), host, place):
                change = Restatement(self.target, settings={host: settings | finite}, order=order)
                yield change.repair(host, price + 1)

    def _restorations(self, place: int, found: Analysis, cost: float) -> Iterator[Repair | None]:
        """A source word that a rule deleted gets a translation."""
        kept = {node.origin for node in self.tree.nodes}
        settings = ((CLASS, found.word_class),) if found.word_class else ()
        for source in self.source.nodes:
            if source.index not in kept:
                is_linked = self.analyser.are_linked(source.lexeme, found.lexeme)
                is_alike = source.word_class == found.word_class
                price = cost + (0.8 if is_linked else 1.5 if is_alike else 2.5)
                target = TargetWord(source.index, found.lexeme, settings)
                yield Repair(target, source.index, cost=price)

    def _new_words(
        self, place: int, found: Analysis, cost: float, relation: str | None = None
    ) -> Iterator[Repair | None]:
        word_class = {CLASS: found.word_class} if found.word_class else {}
        is_inflected = found.lexeme.lower() != self.comparison.wanted[place].lower()
        new = Node(found.lexeme, word_class | (dict(found.features) if is_inflected else {}))
        new.index = len(self.tree)
        for nth, host in enumerate(hosts_near(self.comparison, place)):
            taken = {child.relation for child in host.children if not child.source}
            free = [each for each in self.analyser.relations(found) if each not in taken]
            for mth, label in enumerate([relation] if relation else free[:2] or ["dep"]):
                change = Restatement(self.target, arcs={new: (host, label)})
                price = cost + 1 + _NEXT * (nth + mth)
                yield change.repair(host, price)
                for order in () if mth else placings(self.comparison, PhrasePart(new), host, place):
                    yield replace(change, order=order).repair(host, price + 1)

    def _phrases(self, difference: DifferingRun) -> Iterator[Repair | None]:
        """One word is translated by several, as a dictionary has `look for`."""
        comparison = self.comparison
        extra, missing = comparison.extra(difference), comparison.missing(difference)
        if len(missing) != len(difference.wanted) or not 0 < len(missing) <= 3:
            return
        phrase = " ".join(comparison.wanted[place] for place in missing)
        before, _ = comparison.neighbours(missing[0])
        _, after = comparison.neighbours(missing[-1])
        options = [(word, phrase) for word in extra if len(missing) > 1]
        if not extra:
            options += [(before, f"{before.form} {phrase}")] if before else []
            options += [(after, f"{phrase} {after.form}")] if after else []
        for word, text in options:
            if word.folded:
                yield self._set(word.node, self._without(word, text), _LAST_RESORT + 1)
            else:
                yield self._set(word.node, {CLASS: word.word_class}, _LAST_RESORT, text)


def _added(node: Node, found: Analysis, at: int) -> str:
    held = node.attributes.get(found.folded or "", "").split()
    return " ".join([*held[:at], found.lexeme, *held[at:]])


def _layered(features: Mapping[str, str | None], name: str | None) -> dict[str, str | None]:
    """What an auxiliary's features are called on its host."""
    return {
        f"{feature}[{name}]": value
        for feature, value in features.items()
        if feature in _LAYERED and value not in (None, "Ind")
    }
