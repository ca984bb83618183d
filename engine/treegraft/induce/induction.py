"""The whole of induction (Lavoie et al. 2001, section 4): generate, order, filter."""

from collections.abc import Container, Iterable, Iterator, Sequence

from treegraft.corpus import AlignedCorpus
from treegraft.events import Watch
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.candidates import Candidate
from treegraft.induce.filter.filtering import Filter
from treegraft.induce.generate.constraints import templates
from treegraft.induce.generate.dictionary import dictionary_beside
from treegraft.induce.generate.generation import Generator
from treegraft.induce.generate.repetition import without_repetition
from treegraft.induce.generate.subtrees import Template
from treegraft.induce.judgements import Induction
from treegraft.induce.order import in_order
from treegraft.induce.store import Store
from treegraft.induce.thresholds import Thresholds
from treegraft.transfer.rulebook import FiledRule
from treegraft.transfer.status import with_status
from treegraft.workers import ALONE, Workers
from treegraft_grammar.constraints import ConstraintFile
from treegraft_grammar.model import Status


def induce(
    corpus: AlignedCorpus,
    *,
    user_rules: Sequence[FiledRule] = (),
    dictionary: Iterable[DictionaryEntry] = (),
    constraints: ConstraintFile | None = None,
    thresholds: Thresholds | None = None,
    watch: Watch = None,
    workers: Workers = ALONE,
    store: Store | None = None,
) -> Induction:
    """The result is the same with any `workers`. A `store` must serve this one corpus."""
    thresholds = thresholds or Thresholds()
    banned = with_status(user_rules, Status.BANNED)
    generator = Generator(corpus, thresholds, workers, store)
    with dictionary_beside(corpus, dictionary, banned, generator.system, store, workers) as made:
        selecting = templates(constraints, corpus.source)
        generator.know_links(made.believed)
        covering = generator.all(selecting, watch, covering=True)
        entries = made.entries()
    del made  # It may hold the ranking of every link.
    covering = without_repetition(
        covering, entries, corpus, generator.system.bundles, generator.negative
    )
    return filtered(generator, [*distinct(entries + covering)], selecting, user_rules, watch, store)


def filtered(
    generator: Generator,
    covering: Sequence[Candidate],
    selecting: Sequence[Template],
    user_rules: Sequence[FiledRule],
    watch: Watch,
    store: Store | None,
    held_out: Container[Candidate] = (),
) -> Induction:
    """Order and filter the dictionary and the covering rules; then all three steps for the rest.

    The cover comes first, since a refining rule may test the class of a word's translation.
    """
    ordered, bundles = in_order(covering), generator.system.bundles
    filtering = Filter(
        generator.corpus, ordered, user_rules, generator.thresholds, bundles, watch, held_out, store
    )
    filtering.judge(ordered)

    generator.know_dictionary(covering)
    generator.know_translation_classes(filtering.translation_classes())
    refining = generator.all(selecting, watch, covering=False)
    generator.release()
    filtering.fix_cover(generator.described)
    known = set(covering)
    filtering.judge(
        in_order(each for each in distinct([*covering, *refining]) if each not in known)
    )

    induction = filtering.finish()
    induction.tally = generator.tally
    return induction


def distinct(candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    """Two constraints can select the same rule. The first one names it."""
    seen = set()
    for candidate in candidates:
        key = candidate.source.text, candidate.target.text
        if key not in seen:
            seen.add(key)
            yield candidate
