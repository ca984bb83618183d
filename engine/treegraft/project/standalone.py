"""Translating with rule files alone."""

from collections.abc import Sequence
from pathlib import Path

from treegraft.formats.text import read_text
from treegraft.project.project import Project
from treegraft.project.rule_files import WrittenRules, written_rules
from treegraft.project.settings import CorpusSettings, Method, Settings
from treegraft.realise.realiser import Realiser
from treegraft.transfer.rulebook import FiledRule
from treegraft_grammar.model import MatchMode, Notation


def read_rule_files(paths: Sequence[Path], project: Project | None = None) -> WrittenRules:
    """A project lends its encoding and its cache."""
    encoding = project.settings.encoding if project else None
    written = project.parsed.written if project else written_rules
    return WrittenRules.joined(written(read_text(path, encoding), path) for path in paths)


def standalone(rules: Sequence[FiledRule]) -> Project:
    """A project with no corpus, whose realiser keeps the source's order and inflects nothing."""
    project = Project(Path(), Settings(CorpusSettings((), ()), method=_method_of(rules)))
    project.realiser = Realiser.learn([])
    return project


def _method_of(rules: Sequence[FiledRule]) -> Method:
    """Each method's rules need its shape of tree and its search, and they show which wrote them."""
    if phrasal := [filed.rule for filed in rules if filed.rule.notation is Notation.BRACKET]:
        is_ordered = any(rule.match is MatchMode.ORDERED for rule in phrasal)
        return Method.DOT if is_ordered else Method.PACO
    chopped = any(r.rule.notation is Notation.ARC and r.rule.frequency for r in rules)
    return Method.MEYERS if chopped else Method.LAVOIE
