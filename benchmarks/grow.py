"""Grow a parallel treebank to any size, for measurements of scale.

    python benchmarks/grow.py SOURCE.conllu TARGET.conllu PAIRS FOLDER [--seed N]

Copies would add no new candidates. So each new pair is an old one in which aligned subtrees are
swapped for like ones from other pairs, and some words for coined ones. The vocabulary grows with
the square root of the corpus, as in real text (Heaps's law).
"""

import argparse
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from rapidfuzz.distance import Prefix

from treegraft import Project
from treegraft.formats.conllu import write_conllu
from treegraft.sentences import Sentence, Word
from treegraft.trees import Links, Node, Pair

SWAPS = 3
LONGEST_SWAP = 8
"""In words, on either side."""
COINED_SHARE = 0.15
OPEN_CLASSES = ("NOUN", "PROPN", "VERB", "ADJ")
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]


@dataclass(frozen=True)
class Phrase:
    """Two subtrees, each an unbroken run of words, whose links all stay between them."""

    pair: Aligned
    kind: tuple[object, ...]
    heads: tuple[int, int]
    spans: tuple[range, range]


class Aligned:
    def __init__(self, pair: Pair, links: Links):
        trees = pair.source, pair.target
        self.sides = [tree.sentence.words for tree in trees]
        linked = [(pair.source.nodes[i], pair.target.nodes[j]) for i, j in links.items()]
        self.links = [(ours.word.position, theirs.word.position) for ours, theirs in linked]
        self.phrases = [phrase for nodes in linked if (phrase := self._phrase(nodes))]

    def _phrase(self, nodes: tuple[Node, Node]) -> Phrase | None:
        ours, theirs = map(_span, nodes)
        if not (ours and theirs and nodes[0].governor and nodes[1].governor):
            return None
        if any((i in ours) != (j in theirs) for i, j in self.links):
            return None
        kind = tuple(
            (node.relation, node.word_class, *map(node.attributes.get, ("Case", "adp")))
            for node in nodes
        )
        return Phrase(self, kind, (nodes[0].word.position, nodes[1].word.position), (ours, theirs))


def _span(top: Node) -> range | None:
    words = [
        w for node in top.walk() for each in ([node.word], *node.folded.values()) for w in each
    ]
    positions = {word.position for word in words}
    span = range(min(positions), max(positions) + 1)
    return span if len(positions) == len(span) <= LONGEST_SWAP else None


Place = tuple[int, int]
"""A word of a new sentence: which swap it came with (0 for none), and its position at home."""


def _spliced(base: Aligned, swaps: Sequence[tuple[Phrase, Phrase]], side: int) -> dict[Place, Word]:
    words = base.sides[side]
    rows = [((0, word.position), word, (0, word.head)) for word in words]
    by_position = sorted(enumerate(swaps, 1), key=lambda each: -each[1][0].spans[side].start)
    for number, (old, new) in by_position:
        above = 0, words[old.heads[side]].head
        rows[old.spans[side].start : old.spans[side].stop] = [
            ((number, at), word, above if at == new.heads[side] else (number, word.head))
            for at in new.spans[side]
            for word in [new.pair.sides[side][at]]
        ]
    positions = {place: at for at, (place, _, _) in enumerate(rows)}
    return {
        place: replace(word, position=at, head=positions.get(above))
        for at, (place, word, above) in enumerate(rows)
    }


class Grower:
    def __init__(self, pairs: Sequence[Pair], links: Sequence[Links], seed: int):
        self.random = Random(seed)
        self.pairs = list(map(Aligned, pairs, links, strict=True))
        self.donors = defaultdict(list)
        for pair in self.pairs:
            for phrase in pair.phrases:
                self.donors[phrase.kind].append(phrase)
        self.vocabulary = len({node.lexeme for pair in pairs for node in pair.source.nodes})
        self.coined = 0
        self.uses = defaultdict(list)
        """By two old lexemes, the coined ones that stood in for them, once for each time."""

    def grown(self, size: int) -> Iterator[list[list[Word]]]:
        """The old pairs, then new ones. A smaller corpus is the beginning of a larger one."""
        yield from (pair.sides for pair in self.pairs[:size])
        for number in range(len(self.pairs), size):
            yield self._new_pair(self.vocabulary * ((number / len(self.pairs)) ** 0.5 - 1))

    def _new_pair(self, coined_by_now: float) -> list[list[Word]]:
        base, swaps = self.random.choice(self.pairs), []
        for old in self.random.sample(base.phrases, min(SWAPS, len(base.phrases))):
            taken = (zip(old.spans, other.spans, strict=True) for other, _ in swaps)
            if all(set(one).isdisjoint(two) for spans in taken for one, two in spans):
                swaps.append((old, self.random.choice(self.donors[old.kind])))
        ours, theirs = (_spliced(base, swaps, side) for side in (0, 1))
        for number, home in enumerate([base, *(new.pair for _, new in swaps)]):
            for i, j in home.links:
                if (number, i) in ours and (number, j) in theirs:
                    self._reword((ours[number, i], theirs[number, j]), coined_by_now)
        return [list(ours.values()), list(theirs.values())]

    def _reword(self, words: tuple[Word, Word], coined_by_now: float) -> None:
        if words[1].word_class not in OPEN_CLASSES or self.random.random() > COINED_SHARE:
            return
        uses = self.uses[words[0].lexeme, words[1].lexeme]
        if self.coined < coined_by_now:
            self.coined += 1
            uses.append(["".join(self.random.choices(SYLLABLES, k=3)) for _ in words])
        elif uses:
            uses.append(self.random.choice(uses))
        else:
            return
        for word, lemma in zip(words, uses[-1], strict=True):
            stem = Prefix.similarity(word.form.lower(), word.lexeme.lower())
            word.form, word.lemma = lemma + word.form[stem:], lemma


def grow(source: Path, target: Path, size: int, folder: Path, seed: int = 1) -> list[Path]:
    """Write the two treebanks into the folder, under the names that they have."""
    with tempfile.TemporaryDirectory() as home:
        project = Project.init(home, source, target)
        grower = Grower(project.pairs, project.links, seed)
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / source.name, folder / target.name]
    with (
        paths[0].open("x", encoding="utf-8") as ours,
        paths[1].open("x", encoding="utf-8") as theirs,
    ):
        for number, sides in enumerate(grower.grown(size), 1):
            for file, words in zip((ours, theirs), sides, strict=True):
                sentence = Sentence(words, sent_id=str(number))
                file.write(write_conllu(replace(sentence, text=sentence.spelled())))
    return paths


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for name, kind in ("source", Path), ("target", Path), ("size", int), ("folder", Path):
        parser.add_argument(name, type=kind)
    parser.add_argument("--seed", type=int, default=1)
    grow(**vars(parser.parse_args()))
