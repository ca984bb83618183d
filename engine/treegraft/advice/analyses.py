"""What the words of a typed target sentence may be, as the target treebank has or suggests them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

import regex
from rapidfuzz.distance import Prefix

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import lexeme_of
from treegraft.deepen.korean import segments
from treegraft.folded import PUNCT
from treegraft.sentences import Sentence, Word
from treegraft.trees import Node

_LONGEST_ENDING: Final = 4
_MOST_ANALYSES: Final = 4
_RARE: Final = 0.03
"""An analysis with less than this share of a form's uses is taken for a slip of the treebank."""
_PIECE: Final = regex.compile(r"\w+(?:(?:['\u2019.]|(?<=\d)[,:](?=\d))\w+)*|\S")


class Analysis(NamedTuple):
    """One way to read a written word."""

    lexeme: str
    word_class: str | None
    features: tuple[tuple[str, str], ...] = ()
    folded: str | None = None
    """The attribute that holds it, if it is a function word."""
    is_guess: bool = False
    """The treebank lacks the form."""


class Analyser:
    """Splits target text into syntactic words, and analyses each. It stands in for a parser."""

    def __init__(self, corpus: AlignedCorpus):
        self._analyses: defaultdict[str, Counter[Analysis]] = defaultdict(Counter)
        self._relations: defaultdict[str | None, Counter[str]] = defaultdict(Counter)
        self._linked: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._contractions: dict[str, list[str]] = {}
        self._joined: Counter[str] = Counter()
        self._particles: set[str] = set()
        """The folded words that are written as the end of their host."""
        self._is_unspaced = False
        for pair, links in zip(corpus.pairs, corpus.links, strict=True):
            sources, targets = pair.source.nodes, pair.target.nodes
            for source, target in links.items():
                self._linked[sources[source].lexeme][targets[target].lexeme] += 1
            for node in targets:
                self._note(node)
        self._note_spacing([each for pair in corpus.pairs if (each := pair.target.sentence)])
        self._lexemes = {found.lexeme for seen in self._analyses.values() for found in seen}
        self._forms = set(map(str.lower, self._analyses))
        self._endings = self._learn_endings()

    def _note(self, node: Node) -> None:
        words: list[tuple[Word, str | None]] = [(node.word, None)] if node.word else []
        words += [(word, name) for name, folded in node.folded.items() for word in folded]
        for word, name in words:
            if name and node.word and word.position == node.word.position:
                self._particles.add(word.form.lower())
                self._contractions[node.word.form.lower()] = segments(node.word)
            found = Analysis(lexeme_of(word), word.word_class, tuple(word.features.items()), name)
            opens = word.position == 0 and found.lexeme[:1].islower()
            self._analyses[word.form.lower() if opens else word.form][found] += 1
        if not node.word:
            self._analyses[node.lexeme][Analysis(node.lexeme, node.word_class)] += 1
        if node.governor:
            self._relations[node.lexeme][node.relation] += 1
            self._relations[node.word_class][node.relation] += 1

    def _note_spacing(self, sentences: Sequence[Sentence]) -> None:
        inside = Counter[bool]()
        for sentence in sentences:
            for token in sentence.tokens:
                parts = sentence.words[token.first : token.last + 1]
                self._contractions[token.form.lower()] = [word.form for word in parts]
                self._joined.update(word.form.lower() for word in parts[1:])
            for left, right in pairwise(sentence.words):
                self._joined[right.form.lower()] += not left.space_after
                if left.form[-1:].isalpha() and right.form[:1].isalpha():
                    inside[not left.space_after] += 1
        self._is_unspaced = inside[True] > inside[False]

    def _learn_endings(self) -> dict[str, Counter[tuple[int, Analysis]]]:
        """By a form's last letters: how many to cut, and the analysis with what to add instead."""
        endings: defaultdict[str, Counter[tuple[int, Analysis]]] = defaultdict(Counter)
        for form, seen in self._analyses.items():
            for found in seen if form.islower() else ():
                lexeme = found.lexeme.lower()
                stem = Prefix.similarity(form, lexeme)
                if found.folded or not stem:
                    continue
                change = len(form) - stem, found._replace(lexeme=lexeme[stem:], is_guess=True)
                for size in range(change[0], min(_LONGEST_ENDING, len(form)) + 1):
                    endings[form[len(form) - size :]][change] += 1
        return dict(endings)

    def words(self, text: str, output: Sentence) -> list[str]:
        """What the text shares with the output is split as the output is."""
        known: dict[str, list[str]] = {}
        run, parts = "", list[str]()
        for token, places in output.written():
            forms = known[token.form.lower()] = [output.words[at].form for at in places]
            # Words with no space between them, as a Korean noun and its particle.
            run, parts = run + token.form.lower(), parts + forms
            if run.isalpha():
                known.setdefault(run, parts)
            if token.space_after or not run.isalpha():
                run, parts = "", []
        return [word for chunk in text.split() for word in self._split(chunk, known)]

    def _split(self, chunk: str, known: dict[str, list[str]]) -> list[str]:
        lower = chunk.lower()
        parts = known.get(lower) or self._contractions.get(lower)
        if parts and len(parts) > 1:
            return parts
        if parts or lower in self._forms or len(chunk) == 1:
            return [chunk]
        for cut in range(1, len(chunk)):
            last = lower[cut:]
            is_apart = self._is_unspaced or not last[0].isalnum()
            is_particle = last in self._particles and lower[:cut] in known
            if is_particle or (is_apart and (self._joined[last] or last in known)):
                return [*self._split(chunk[:cut], known), chunk[cut:]]
        pieces: list[str] = _PIECE.findall(chunk)
        if len(pieces) > 1:
            return [word for piece in pieces for word in self._split(piece, known)]
        if self._is_unspaced and not chunk.isascii():
            return [*self._split(chunk[:-1], known), chunk[-1]]
        return [chunk]

    def analyses(self, form: str) -> list[Analysis]:
        """The likeliest first. Those of an unseen form are guessed from its ending."""
        if seen := self._analyses.get(form):
            least = _RARE * seen.total()
            usual = [found for found, count in seen.most_common(_MOST_ANALYSES) if count >= least]
            return usual or [seen.most_common(1)[0][0]]
        if not any(map(str.isalnum, form)):
            return [Analysis(form, "PUNCT", (), PUNCT, True)]
        if form[0].isupper():
            return [Analysis(form, "PROPN", is_guess=True)]
        guesses = list(dict.fromkeys(self._guesses(form)))
        guesses.sort(key=lambda found: found.lexeme not in self._lexemes)
        return guesses[:_MOST_ANALYSES] or [Analysis(form, None, is_guess=True)]

    def _guesses(self, form: str) -> Iterator[Analysis]:
        for size in range(min(_LONGEST_ENDING, len(form) - 1), -1, -1):
            changes = self._endings.get(form.lower()[len(form) - size :], Counter())
            for (cut, found), _ in changes.most_common(_MOST_ANALYSES - 1):
                yield found._replace(lexeme=form[: len(form) - cut] + found.lexeme)

    def relations(self, found: Analysis) -> list[str]:
        """Those that the word has, or else its class, the commonest first."""
        seen = self._relations.get(found.lexeme) or self._relations.get(found.word_class)
        return [relation for relation, _ in seen.most_common()] if seen else ["dep"]

    def are_linked(self, source: str, target: str) -> bool:
        """Whether the corpus translates the one lexeme by the other, and not just by a slip."""
        seen = self._linked.get(source)
        return seen is not None and seen[target] > _RARE * seen.total()
