"""Evaluating a project on its test set, or by rotation (Meyers et al. 2000, section 7)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from treegraft.align.given import GivenLinks
from treegraft.display import counted
from treegraft.errors import InputError
from treegraft.evaluate.scores import Scores, Tested, reference_text, score
from treegraft.events import Progress
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.formats.text import read_text
from treegraft.project import methods
from treegraft.project.parallel import read_pairs
from treegraft.project.settings import Settings
from treegraft.transfer.rulebook import FiledRule
from treegraft.translator import Translator
from treegraft.trees import Pair, Tree
from treegraft_grammar.constraints import ConstraintFile

if TYPE_CHECKING:
    from treegraft.project.project import Project


def evaluate(project: Project, baseline: bool, folds: int | None) -> Scores:
    if folds is None:
        return score(list(_test_set(project, baseline)))
    if len(project.pairs) < 2:
        raise InputError("a corpus of one pair cannot be split into folds")
    if not 2 <= folds <= len(project.pairs):
        raise InputError(f"the folds must number from 2 to {len(project.pairs):,}, one a pair")
    user_rules = [] if baseline else project.user_rules()
    # Of several parses, `project.pairs` has the one that suits the reference. A test may not.
    corpus = project.settings.corpus
    held_out = read_pairs(project.settings, corpus.source, corpus.target).pairs
    rotation = _Rotation(
        project.settings,
        project.pairs,
        held_out,
        project.pairing.disputed,
        project.dictionary,
        project.given_links,
        project.target_only,
        user_rules,
        None if baseline else project.constraints(),
        baseline,
        folds,
    )
    tested: list[Tested] = []
    workers = project.workers.suited_to(len(held_out) * folds)
    with workers.over(_fold, rotation, range(folds)) as results:
        for done in range(folds + 1):
            tested += next(results) if done else []
            if project.watch:
                project.watch(Progress("folds", done, folds))
    return score(tested)


def _tested(translator: Translator, pair: Pair, further: Sequence[str] = ()) -> Tested:
    """A missing reference is replaced by another, since an empty one would count as very short."""
    texts = [reference_text(pair.target), *further]
    first = next(filter(None, texts), None)
    references = [text or first for text in texts] if first else []
    return Tested(translator.translate(pair.source), pair.target, references)


def _references(path: Path, encoding: str | None, wanted: int) -> list[str]:
    """A blank line is a missing reference, unless the file is too long for that."""
    lines = [line.strip() for line in read_text(path, encoding).removesuffix("\n").split("\n")]
    if any(lines[wanted:]):
        lines = [line for line in lines if line]
    if len(lines) < wanted or any(lines[wanted:]):
        found = counted(len(lines), "line")
        raise InputError(f"this file has {found}, for {counted(wanted, 'test pair')}", path)
    return lines


def _test_set(project: Project, baseline: bool) -> Iterator[Tested]:
    test, pairing = project.settings.test, project.test_pairing
    if test is None:
        message = "there is no test set: add `source` and `target` under [test], or use --folds 10"
        raise InputError(message, project.settings_path)
    wanted = len(pairing.pairs) + len(pairing.skipped)
    references = [_references(path, project.settings.encoding, wanted) for path in test.references]
    rules = methods.baseline_rules(project.corpus, project.dictionary) if baseline else None
    translator = project.translator(rules)
    if not baseline and not translator.rulebook:
        raise InputError("there are no rules yet: run `treegraft induce`")
    for done, (pair, line) in enumerate(zip(pairing.pairs, pairing.lines, strict=True), 1):
        yield _tested(translator, pair, [lines[line] for lines in references])
        if project.watch:
            project.watch(Progress("translating", done, len(pairing.pairs)))


class _Rotation(NamedTuple):
    """All that a fold needs, so that a worker can do one."""

    settings: Settings
    pairs: Sequence[Pair]
    held_out: Sequence[Pair]
    disputed: Mapping[str, frozenset[int]]
    dictionary: Sequence[DictionaryEntry]
    given: GivenLinks | None
    target_only: Sequence[Tree]
    user_rules: list[FiledRule]
    constraints: ConstraintFile | None
    baseline: bool
    folds: int


def _fold(rotation: _Rotation, fold: int) -> list[Tested]:
    translator = _without_fold(rotation, fold)
    return [_tested(translator, pair) for pair in rotation.held_out[fold :: rotation.folds]]


def _without_fold(rotation: _Rotation, fold: int) -> Translator:
    """Links, rules and the realiser are all learned without the pairs that they are tested on."""
    settings, dictionary, given = rotation.settings, rotation.dictionary, rotation.given
    kept = [number for number in range(len(rotation.pairs)) if number % rotation.folds != fold]
    pairs, user_rules = [rotation.pairs[number] for number in kept], rotation.user_rules
    links = methods.align_pairs(settings, pairs, dictionary, given and given.of(kept), None)
    corpus = methods.selected(settings, pairs, links)
    if rotation.baseline:
        rules = methods.baseline_rules(corpus, dictionary)
    else:
        induction = methods.learn_rules(
            settings, corpus, user_rules, dictionary, rotation.constraints, None, rotation.disputed
        )
        rules = user_rules + [FiledRule(rule, False) for rule in induction.rules.values()]
    realiser = cache(lambda: methods.learn_realiser(pairs, links, rotation.target_only))
    return methods.translator_of(settings, rules, realiser)
