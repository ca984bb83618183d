"""Evaluating a project on its test set, or by rotation (Meyers et al. 2000, section 7)."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from treegraft.advice.outputs import Outputs
from treegraft.align.given import GivenLinks
from treegraft.display import counted
from treegraft.errors import InputError
from treegraft.evaluate.scores import Scores, TranslationAndReference, reference_text, score
from treegraft.events import Progress, Watch, watched
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.formats.forms import FormRow
from treegraft.formats.text import read_text
from treegraft.methods.method import InductionInputs
from treegraft.methods.tree_kinds import baseline_rules, learn_realiser
from treegraft.project.settings import Settings
from treegraft.project.training_data import TrainingData
from treegraft.project.treebanks import read_pairs, selected
from treegraft.transfer.rulebook import FiledRule
from treegraft.translator import Translator
from treegraft.trees import Pair, Tree
from treegraft_grammar.constraints import ConstraintFile


def check_folds(folds: int, pairs: int) -> None:
    if pairs < 2:
        raise InputError("a corpus of one pair cannot be split into folds")
    if not 2 <= folds <= pairs:
        raise InputError(f"the folds must number from 2 to {pairs:,}, one a pair")


def _rotation(
    data: TrainingData,
    folds: int,
    baseline: bool,
    user_rules: list[FiledRule],
    constraints: ConstraintFile | None,
) -> _Rotation:
    # Of several parses, `data.pairs` has the one that suits the reference. A test may not.
    corpus = data.settings.corpus
    kept = {pair.id for pair in data.pairs}
    pairs = read_pairs(data.settings, corpus.source, corpus.target).pairs
    return _Rotation(
        data.settings,
        data.pairs,
        [pair for pair in pairs if pair.id in kept],
        data.pairing.disputed,
        data.dictionary,
        data.given_links,
        data.target_only,
        data.forms,
        user_rules,
        constraints,
        baseline,
        folds,
    )


def fold_outputs(
    data: TrainingData,
    folds: int,
    user_rules: list[FiledRule],
    constraints: ConstraintFile | None,
    watch: Watch = None,
) -> list[Outputs]:
    """Each has one part of the training set for its test set."""
    rotation = _rotation(data, folds, False, user_rules, constraints)
    return [
        Outputs(_without_fold(rotation, fold), (), rotation.held_out[fold::folds])
        for fold in watched(range(folds), "folds", watch)
    ]


def cross_validate(
    data: TrainingData,
    folds: int,
    baseline: bool,
    user_rules: list[FiledRule],
    constraints: ConstraintFile | None,
) -> Scores:
    rotation = _rotation(data, folds, baseline, user_rules, constraints)
    tested: list[TranslationAndReference] = []
    workers = data.workers.suited_to(len(rotation.held_out) * folds)
    with workers.over(_fold, rotation, range(folds)) as results:
        for done in range(folds + 1):
            tested += next(results) if done else []
            if data.watch:
                data.watch(Progress("folds", done, folds))
    return score(tested)


def _tested(
    translator: Translator, pair: Pair, further: Sequence[str] = ()
) -> TranslationAndReference:
    references = reference_texts(pair, further)
    return TranslationAndReference(translator.translate(pair.source), pair.target, references)


def reference_texts(pair: Pair, further: Sequence[str]) -> list[str]:
    """A missing reference is replaced by another, since an empty one would count as very short."""
    texts = [reference_text(pair.target), *further]
    first = next(filter(None, texts), None)
    return [text or first for text in texts] if first else []


def _references(path: Path, encoding: str | None, wanted: int) -> list[str]:
    """A blank line is a missing reference, unless the file is too long for that."""
    lines = [line.strip() for line in read_text(path, encoding).removesuffix("\n").split("\n")]
    if any(lines[wanted:]):
        lines = [line for line in lines if line]
    if len(lines) < wanted or any(lines[wanted:]):
        found = counted(len(lines), "line")
        raise InputError(f"this file has {found}, for {counted(wanted, 'test pair')}", path)
    return lines


def further_references(data: TrainingData, settings_path: Path) -> list[list[str]]:
    """The lines of each file of references that the test set names."""
    test, pairing = data.settings.test, data.test_pairing
    if test is None:
        message = "there is no test set: add `source` and `target` under [test], or use --folds 10"
        raise InputError(message, settings_path)
    wanted = len(pairing.pairs) + len(pairing.skipped)
    return [_references(path, data.settings.encoding, wanted) for path in test.references]


def score_test_set(
    data: TrainingData, translator: Translator, references: list[list[str]]
) -> Scores:
    pairing, tested = data.test_pairing, []
    for pair, line in zip(pairing.pairs, pairing.lines, strict=True):
        tested.append(_tested(translator, pair, [lines[line] for lines in references]))
        if data.watch:
            data.watch(Progress("translating", len(tested), len(pairing.pairs)))
    return score(tested)


class _Rotation(NamedTuple):
    """All that a fold needs, so that a worker can do one."""

    settings: Settings
    pairs: Sequence[Pair]
    held_out: Sequence[Pair]
    disputed: Mapping[str, frozenset[int]]
    dictionary: Sequence[DictionaryEntry]
    given: GivenLinks | None
    target_only: Sequence[Tree]
    forms: Sequence[FormRow]
    user_rules: list[FiledRule]
    constraints: ConstraintFile | None
    baseline: bool
    folds: int


def _fold(rotation: _Rotation, fold: int) -> list[TranslationAndReference]:
    translator = _without_fold(rotation, fold)
    return [_tested(translator, pair) for pair in rotation.held_out[fold :: rotation.folds]]


def _without_fold(rotation: _Rotation, fold: int) -> Translator:
    """Links, rules and the realiser are all learned without the pairs that they are tested on."""
    settings, dictionary, given = rotation.settings, rotation.dictionary, rotation.given
    kept = [number for number in range(len(rotation.pairs)) if number % rotation.folds != fold]
    pairs, user_rules = [rotation.pairs[number] for number in kept], rotation.user_rules
    method = settings.chosen_method()
    links = method.align(pairs, dictionary, given and given.of(kept))
    corpus = selected(settings, pairs, links)
    if rotation.baseline:
        rules = baseline_rules(corpus, dictionary)
    else:
        own = user_rules, dictionary, rotation.constraints
        induction = method.induce(InductionInputs(corpus, *own, rotation.disputed))
        rules = user_rules + induction.filed()
    realiser = cache(
        lambda: learn_realiser(pairs, links, rotation.target_only).with_forms(rotation.forms)
    )
    return method.translator(rules, realiser)
