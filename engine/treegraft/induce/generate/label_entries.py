"""Dictionary entries for the adpositions that label arcs, as they do under `meyers`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Final

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import hangs_by_adposition
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.generate.folded_entries import commonest_values, host_pattern
from treegraft.transfer.effects import RELATION
from treegraft.trees import ROOT, Node
from treegraft_grammar.model import Arc, Pattern, Rule, Variable

_LEAST_SHARE: Final = 0.25
"""Of the arcs with a source adposition, those whose counterparts must have its translation."""


def label_entries(
    corpus: AlignedCorpus, listed: Iterable[DictionaryEntry], system: FeatureSystem, bonus: float
) -> Iterator[list[tuple[Rule, float]]]:
    """For each such adposition its entries, the best first, with the links that listing adds.

    It becomes a plain relation only where the target mostly has no word for it, and twice at least.
    """
    ours = {node.relation for node in corpus.source.nodes if hangs_by_adposition(node)}
    if not ours:
        return
    theirs = {node.relation for node in corpus.target.nodes if hangs_by_adposition(node)}
    seen: dict[str, list[Node]] = defaultdict(list)
    for source, target in corpus.linked_nodes().items():
        if hangs_by_adposition(source) and target.relation != ROOT:
            seen[source.relation].append(target)
    added: dict[str, dict[str, float]] = defaultdict(dict)
    for source_word, target_word, word_class in listed:
        if word_class == "ADP" or (source_word in ours and target_word in theirs):
            added[source_word][target_word] = bonus
    bundle = [name for name in system.bundle_of(RELATION) if name != RELATION]
    for label in dict.fromkeys([*seen, *added]):
        found, extra = Counter(node.relation for node in seen[label]), added[label]
        links = {word: found[word] + extra.get(word, 0) for word in (*found, *extra)}
        words = [
            word
            for word in links
            if (word in theirs or word in extra) and links[word] >= _LEAST_SHARE * found.total()
        ]
        words.sort(key=links.__getitem__, reverse=True)
        plain = [relation for relation, _ in found.most_common() if relation not in theirs]
        wordless = sum(found[relation] for relation in plain)
        if wordless > 1 and 2 * wordless > found.total():
            words += plain[:1]
        entries = []
        for word in words:
            values = commonest_values([n for n in seen[label] if n.relation == word], bundle)
            entries.append((Rule(_arc(label, {}), _arc(word, values)), extra.get(word, 0)))
        yield entries


def _arc(label: str, values: Mapping[str, str | None]) -> Pattern:
    return Pattern(Variable("G"), (), (Arc(label, host_pattern(values)),))
