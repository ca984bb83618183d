"""PaCo-MT's transfer rules and their weights (Vandeghinste and Martens 2009, 2.1.1 and 2.1.2).

Below each linked pair of nodes, both trees are cut off at 1 to `depth` levels. Two such subtrees
whose leaves are all linked to each other are a rule, once with their words and once without.

Where we depart from the paper:

- Those rules cannot add or drop a word, since such a word is an unlinked leaf. So the trees are
  also cut at their links, as for DOT but without order, unless `link_depth` is 0. That includes
  the whole phrases of the translation memory that the paper's conclusion asks for. Only then are
  open rules added, and doubtful cuts left out.
- The paper takes a link's confidence from its aligner. Ours gives none, so it is the share of the
  words below the two nodes that are linked.
- Its footnote 5 words the Dice coefficient as Jaccard's. We take Dice's.
- It does not give its biases. Ours are f / (f + `frequency_bias`) for a frequency f, and
  (d / (d + 1)) ** `depth_bias` for each side of depth d.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import product
from math import factorial, prod
from typing import Final, NamedTuple

from treegraft.corpus import AlignedCorpus
from treegraft.events import Watch
from treegraft.methods.paco.settings import PacoSettings
from treegraft.methods.phrasal.candidates import LEMMA, PhraseCandidate, count_in_corpus, fallbacks
from treegraft.methods.phrasal.cutting import Cutting
from treegraft.methods.phrasal.doubts import LinkCounts
from treegraft.methods.phrasal.fragments import FragmentBase
from treegraft.methods.phrasal.inexact import inexact_candidates, reliable
from treegraft.methods.phrasal.pieces import Cut, Describer, Subtree, renumbered, rule_of
from treegraft.phrases import is_phrase
from treegraft.trees import Links, Node, Pair
from treegraft.workers import ALONE, Workers
from treegraft_grammar.identity import identity
from treegraft_grammar.model import MatchMode, Pattern

LEXICALISED: Final = "lexicalised"
UNLEXICALISED: Final = "unlexicalised"

_MOST_MATCHES: Final = 120
"""Children that look alike can be matched in any order, and the matcher tries them all."""
_FOR_A_WORD: Final = 0.7
"""For each word that a rule adds. The language model would favour the wordier rule."""
_INEXACT: Final = 0.3
"""The weight of an open rule that is always right."""
_LEMMA_SHARE: Final = 0.1
"""A lemma's rule knows nothing of inflection, so it gives way to a token's."""


@dataclass(slots=True)
class _Seen:
    kind: str
    roots: dict[tuple[int, int], None] = field(default_factory=dict)
    """The pairs and source nodes where it was cut."""
    twins: list[tuple[int, int]] = field(default_factory=list)


def paco_candidates(
    corpus: AlignedCorpus, settings: PacoSettings, watch: Watch = None, workers: Workers = ALONE
) -> tuple[list[PhraseCandidate], int]:
    cutting = Cutting(corpus.pairs, corpus.links, Describer(corpus.pairs, settings), workers, watch)
    seen = _by_levels(cutting, settings.depth)
    rank, left_out, inexact = {}, 0, []
    if settings.link_depth:
        base, doubts = FragmentBase(cutting, ordered=False), LinkCounts(cutting)
        kept, left_out = base.within_limit()
        for fragment in kept:
            cut = base.cut(fragment)
            entry = seen.setdefault(cut, _Seen(f"link depth {fragment.link_depth}"))
            entry.roots.update(dict.fromkeys((root.pair, root.node) for root in fragment.roots))
            rank[cut] = fragment.link_depth > 1
        doubted = [c for c, at in seen.items() if doubts.about(c, len({p for p, _ in at.roots}))]
        for cut in doubted:
            del seen[cut]
        left_out, inexact = left_out + len(doubted), inexact_candidates(cutting)
    words = [cut for cut in seen if not (cut[0].children or cut[1].children)]
    phrases = [
        c for c in seen if (c[0].children or c[1].children) and _matches(c[0]) <= _MOST_MATCHES
    ]
    phrases.sort(key=lambda cut: (rank.get(cut, bool(rank)), -len(seen[cut].roots)))
    left_out += max(len(phrases) - settings.max_rules, 0)

    confidences = [_confidences(*each) for each in zip(corpus.pairs, corpus.links, strict=True)]
    cuts, others = words + phrases[: settings.max_rules], list(fallbacks(corpus))
    keys = _identities(cuts + [cut for cut, _, _ in others])
    found: dict[Cut | str, PhraseCandidate] = {}
    depths: dict[PhraseCandidate, tuple[int, int]] = {}
    for cut in cuts:
        entry, rule = seen[cut], rule_of(cut, MatchMode.EXACT)
        each = found.setdefault(keys[cut], PhraseCandidate(rule, entry.kind, []))
        each.pairs += [pair for pair, _ in entry.roots]
        each.twins += len(entry.twins)
        each.confidence += sum(confidences[p][node] for p, node in (*entry.roots, *entry.twins))
        depths[each] = cut[0].depth, cut[1].depth
    for cut, kind, pairs in others:
        rule = rule_of(cut, MatchMode.EXACT)
        share = _LEMMA_SHARE if kind == LEMMA else 1
        found.setdefault(keys[cut], PhraseCandidate(rule, kind, pairs, share * len(pairs)))
    candidates = list(found.values())
    count_in_corpus(candidates + inexact, cutting)
    for each in candidates:
        each.weight = weight(each, depths.get(each, (1, 1)), settings)
    candidates += reliable(inexact, _INEXACT)
    for each in candidates:
        each.weight *= _FOR_A_WORD ** (_words(each.rule.target) - _words(each.rule.source))
    return candidates, left_out


def _words(pattern: Pattern) -> int:
    return sum(bool(node.is_literal and node.head and not node.arcs) for node in pattern.walk())


def _identities(cuts: list[Cut]) -> dict[Cut, Cut | str]:
    """Equal for cuts that give the same rule. Only those of one outline need to be compared."""
    outlines = {cut: (_outline(cut[0]), _outline(cut[1])) for cut in cuts}
    alike = Counter(outlines.values())
    return {
        cut: identity(rule_of(cut, MatchMode.EXACT)) if alike[outline] > 1 else cut
        for cut, outline in outlines.items()
    }


def weight(rule: PhraseCandidate, depths: tuple[int, int], settings: PacoSettings) -> float:
    frequency, counts = rule.frequency, rule.counts
    together = len(set(rule.pairs)) + rule.twins
    dice = min(2 * together / max(counts.c1 + counts.c2, 1), 1)
    deep: float = prod(depth / (depth + 1) for depth in depths) ** settings.depth_bias
    often = frequency / (frequency + settings.frequency_bias)
    return rule.confidence / frequency * dice * deep * often


class _Levels(NamedTuple):
    """What one linked pair of nodes gives, either with its words or without."""

    kind: str
    cuts: tuple[Cut, ...]
    incomplete: tuple[Cut, ...]
    """The outlines of the pairs of subtrees that are no rule here."""


def _by_levels(cutting: Cutting, depth: int) -> dict[Cut, _Seen]:
    seen: dict[Cut, _Seen] = {}
    incomplete: list[tuple[tuple[int, int], tuple[Cut, ...]]] = []
    for pair, found in cutting.by_pair(partial(_cut_by_levels, depth=depth), "extracting rules"):
        for node, levels in found:
            for cut in levels.cuts:
                seen.setdefault(cut, _Seen(levels.kind)).roots[pair, node] = None
            incomplete.append(((pair, node), levels.incomplete))
    # Where rules differ only in their links, the commonest takes the twins.
    rarest_first = sorted(seen, key=lambda cut: len(seen[cut].roots))
    by_outline = {(_outline(cut[0]), _outline(cut[1])): seen[cut] for cut in rarest_first}
    for root, outlines in incomplete:
        for outline in outlines:
            entry = by_outline.get(outline)
            if entry and root not in entry.roots and entry.twins[-1:] != [root]:
                entry.twins.append(root)
    return seen


def _cut_by_levels(
    pair: Pair, links: Links, describer: Describer, depth: int
) -> Iterator[tuple[int, _Levels]]:
    ours, theirs = {s: s + 1 for s in links}, {t: s + 1 for s, t in links.items()}
    # A word that is linked to a phrase is left open, as the phrase is.
    mixed = {s + 1 for s, t in links.items() if _is_mixed(pair, s, t)}
    for (s, t), worded in product(links.items(), (False, True)):
        shown = depth, describer.settings.max_size, worded, mixed
        sources = _subtrees(pair.source.nodes[s], ours, *shown, describer.source)
        targets = _subtrees(pair.target.nodes[t], theirs, *shown, describer.target)
        cuts, incomplete = [], []
        for (source, leaves), (target, others) in product(sources, targets):
            if source.is_open or target.is_open:
                continue  # Single-node rules are among the fallbacks.
            is_whole = 0 not in leaves and leaves == others
            if is_whole and any(piece.word for piece in source.walk()) == worded:
                cuts.append(renumbered(source._replace(link=0), target._replace(link=0), False)[0])
            elif source.children and target.children:
                incomplete.append((_outline(source), _outline(target)))
        kind = LEXICALISED if worded else UNLEXICALISED
        yield s, _Levels(kind, tuple(cuts), tuple(incomplete))


def _is_mixed(pair: Pair, source: int, target: int) -> bool:
    return is_phrase(pair.source.nodes[source]) != is_phrase(pair.target.nodes[target])


def _subtrees(
    top: Node,
    linked: dict[int, int],
    depth: int,
    room: int,
    worded: bool,
    unworded: set[int],
    describe: Callable[..., Subtree],
) -> Iterator[tuple[Subtree, set[int]]]:
    """Each with the links of its leaves; 0 stands for none."""

    def piece(node: Node, levels: int) -> Subtree:
        below = tuple([piece(child, levels - 1) for child in node.children]) if levels > 1 else ()
        link = linked.get(node.index, 0)
        return Subtree(*describe(node, worded and link not in unworded, below)[:5], link)

    level, size = [top], 1
    for levels in range(1, depth + 1):
        if not level or size > room:
            return
        found = piece(top, levels)
        yield found, {each.link for each in found.walk() if not each.children}
        level = [child for node in level for child in node.children]
        size += len(level)


@lru_cache(maxsize=1 << 12)
def _outline(piece: Subtree, is_root: bool = True) -> Subtree:
    """All but the links."""
    below = tuple(sorted([_outline(child, False) for child in piece.children]))
    return Subtree(*piece[:3], below, "" if is_root else piece.relation)


def _matches(piece: Subtree) -> int:
    alike = Counter(child.without_links() for child in piece.children)
    return prod(map(factorial, alike.values())) * prod(map(_matches, piece.children))


def _confidences(pair: Pair, links: Links) -> dict[int, float]:
    sides = []
    for tree, linked in (pair.source, set(links)), (pair.target, set(links.values())):
        words, joined = [0] * len(tree), [0] * len(tree)
        for node in reversed(list(tree.root.walk())):
            at = node.index
            words[at] = sum(words[child.index] for child in node.children) or 1
            joined[at] = sum(joined[child.index] for child in node.children)
            joined[at] += not node.children and at in linked
        sides.append((words, joined))
    (ours, our_links), (theirs, their_links) = sides
    return {
        s: (1 + our_links[s] + their_links[t]) / (1 + ours[s] + theirs[t]) for s, t in links.items()
    }
