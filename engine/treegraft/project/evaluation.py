"""Evaluating a project on its test set, or by rotation (Meyers et al. 2000, section 7)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from treegraft.display import counted
from treegraft.errors import InputError
from treegraft.evaluate.scores import Scores, Tested, reference_text, score
from treegraft.events import Progress
from treegraft.formats.text import read_text
from treegraft.project import methods
from treegraft.project.parallel import read_pairs
from treegraft.transfer.rulebook import FiledRule
from treegraft.translator import Translator
from treegraft.trees import Pair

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
    tested: list[Tested] = []
    for fold in range(folds):
        if project.watch:
            project.watch(Progress("folds", fold, folds))
        translator = _without_fold(project, user_rules, baseline, fold, folds)
        tested += [_tested(translator, pair) for pair in held_out[fold::folds]]
    if project.watch:
        project.watch(Progress("folds", folds, folds))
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


def _without_fold(
    project: Project, user_rules: list[FiledRule], baseline: bool, fold: int, folds: int
) -> Translator:
    """Links, rules and the realiser are all learned without the pairs that they are tested on."""
    settings, dictionary, given = project.settings, project.dictionary, project.given_links
    kept = [number for number in range(len(project.pairs)) if number % folds != fold]
    pairs = [project.pairs[number] for number in kept]
    links = methods.align_pairs(settings, pairs, dictionary, given and given.of(kept), None)
    corpus = methods.selected(settings, pairs, links)
    if baseline:
        rules = methods.baseline_rules(corpus, dictionary)
    else:
        constraints = project.constraints()
        induction = methods.learn_rules(
            settings, corpus, user_rules, dictionary, constraints, None, project.pairing.disputed
        )
        rules = user_rules + [FiledRule(rule, False) for rule in induction.rules.values()]
    realiser = cache(lambda: methods.learn_realiser(pairs, links, project.target_only))
    return methods.translator_of(settings, rules, realiser)
