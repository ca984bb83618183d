"""The way in: align a corpus of phrase-structure trees, or step through one of its pairs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from treegraft.align.phrase.completion import gap_align, yield_align
from treegraft.align.phrase.given import fit_word_links
from treegraft.align.phrase.groves import Methods
from treegraft.align.phrase.labels import Labels
from treegraft.align.phrase.lexicon import Lexicon
from treegraft.align.phrase.linking import Linking
from treegraft.align.phrase.settings import Method, PhraseSettings
from treegraft.events import Watch
from treegraft.trees import Links, Node, Pair

_DEFAULTS = PhraseSettings()


@dataclass(frozen=True, slots=True)
class PhraseAlignment:
    links: Links
    methods: dict[int, Method]
    """By source node, the method that made its link."""


class PhraseAligner:
    """What the corpus teaches is learned once, so that any pair can be aligned again, watched."""

    def __init__(
        self,
        pairs: Sequence[Pair],
        word_links: Sequence[Iterable[tuple[int, int]]] | None = None,
        dictionary: Iterable[tuple[str, str]] = (),
        settings: PhraseSettings = _DEFAULTS,
    ) -> None:
        self.pairs = pairs
        self.settings = settings
        self.warnings: list[str] = []
        self.lexicon = Lexicon(pairs, dictionary)
        given: list[list[tuple[Node, Node]]] = [[] for _ in pairs]
        if word_links is not None:
            given = fit_word_links(pairs, word_links, self.warnings)
        self._lexical = [self._lexical_links(*each) for each in zip(pairs, given, strict=True)]
        self.labels = Labels(settings, pairs, [list(links) for links in self._lexical])

    def align(self, number: int, watch: Watch = None) -> PhraseAlignment:
        """The alignment of the pair at this place in the corpus."""
        pair, enabled = self.pairs[number], self.settings.methods
        linking = Linking(pair, watch)
        for (s, t), score in self._lexical[number].items():
            linking.link(s, t, Method.LEXICAL, score=score)
        methods = Methods(linking, self.labels, self.settings)
        methods.run()
        if Method.YIELD in enabled:
            yield_align(linking, self.labels)
            methods.run()
        if Method.GAP in enabled:
            gap_align(linking, self.labels, self.lexicon)
            methods.run()
        if Method.YIELD in enabled:
            yield_align(linking, self.labels, self.settings.crossing)
        # The paper links the roots only if nothing else is linked. DOT starts from them, though.
        linking.link(pair.source.root, pair.target.root, Method.ROOT)
        methods.run()
        ordered = sorted(linking.partners, key=lambda node: node.index)
        return PhraseAlignment(
            {s.index: linking.partners[s].index for s in ordered},
            {s.index: linking.methods[s] for s in ordered},
        )

    def _lexical_links(
        self, pair: Pair, given: list[tuple[Node, Node]]
    ) -> dict[tuple[Node, Node], float]:
        """One to one: where a word has several links, the lexicon chooses."""
        candidates = [(self.lexicon.score(s, t), s, t) for s, t in given]
        candidates = candidates or self.lexicon.correspondences(pair, self.settings.function_words)
        taken: set[Node] = set()
        links = {}
        for score, s, t in sorted(candidates, key=lambda candidate: -candidate[0]):
            if s not in taken and t not in taken:
                taken |= {s, t}
                links[s, t] = score
        return links
