"""All that `induced.xfer` says of each accepted rule: its place, its counts and an example."""

from collections.abc import Container, Iterable
from dataclasses import replace
from typing import Final

from treegraft.corpus import AlignedCorpus
from treegraft.deepen import hangs_by_adposition
from treegraft.display import counted
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.candidates import Candidate
from treegraft.induce.contrastive.contents import Listing, Section
from treegraft.induce.contrastive.illustrations import Illustrator
from treegraft.induce.contrastive.ordering import FOLDED_WORDS, function_word, ordered
from treegraft.induce.counts import count
from treegraft.induce.judgements import DICTIONARY, Induction
from treegraft_grammar.model import CLASS, MatchMode, Rule

_SEVERAL: Final = " "
"""Stands for any entry of several source words, whose pattern does not show how it was listed."""


def listings(induction: Induction, dictionary: Iterable[DictionaryEntry] = ()) -> list[Listing]:
    """In the order of the file. Empty for a method whose rules no filter judged."""
    corpus, accepted = induction.corpus, induction.accepted
    if corpus is None:
        return []
    illustrator = Illustrator(corpus, accepted, induction.bundles or ())
    listed = {(entry.source, entry.target) for entry in dictionary}
    listed |= {(_SEVERAL, target) for source, target in listed if " " in source}
    adpositions = {
        node.relation
        for node in (*corpus.source.nodes, *corpus.target.nodes)
        if hangs_by_adposition(node)
    }
    found = []
    for rank, section, group, _, general, _ in ordered(induction.rules, accepted, adpositions):
        rule, candidate = induction.rules[rank], accepted[rank]
        counts, illustration = candidate.counts, None
        if section is Section.DICTIONARY:
            support = _of_entry(rule, candidate, corpus, listed)
        else:
            matches = counted(counts.matches, "match", "matches")
            support = f"{counts.agreeing:,} of {matches}, in {counted(counts.c12, 'pair')}"
        if section is Section.CHOPPED:
            illustration = illustrator.first(rank, rule)
        elif section is not Section.DICTIONARY or group == FOLDED_WORDS:
            illustration = illustrator.of(rank, rule)
        found.append(Listing(rank, section, group, support, general, illustration))
    return found


def _of_entry(
    rule: Rule, entry: Candidate, corpus: AlignedCorpus, listed: Container[tuple[str, str]]
) -> str:
    counts = entry.counts
    if rule.match is MatchMode.EXACT and entry.constraint == DICTIONARY:
        # It also serves where its word has children, which its own counts leave out.
        counts = count(replace(rule, match=MatchMode.OPEN), corpus)
    figures = f"{counts.agreeing:,} of {counts.matches:,}"
    if entry.constraint == DICTIONARY and _is_listed(rule, listed):
        return f"listed; {figures}" if counts.matches else "listed"
    if counts.c12 > 1:
        return figures
    if counts.c12 and rule.source.is_literal and entry.examples:
        pair = corpus.pairs[entry.sites.trees[entry.examples[0]]]
        # A pair that has only a number gets another when one before it goes.
        if pair.source.sent_id:
            return f"doubtful; {figures} ({pair.id})"
    return f"doubtful; {figures}"


def _is_listed(rule: Rule, listed: Container[tuple[str, str]]) -> bool:
    """Whether the user's dictionary has it."""
    source, target = rule.source, rule.target
    if rule.is_covering:
        is_several = bool(source.arcs) or any(each.name != CLASS for each in source.attributes)
        said = _SEVERAL if is_several else source.head
        return any((said, word.head) in listed for word in target.walk())
    words = [*(each.value for each in target.attributes), *(node.head for node in target.walk())]
    words += [arc.relation for arc in target.arcs if source.arcs]
    return any((function_word(source).value, word) in listed for word in words)
