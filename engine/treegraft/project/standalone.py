"""Translating with rule files alone."""

from collections.abc import Sequence
from pathlib import Path

from treegraft.formats.text import read_text
from treegraft.project.project import Project
from treegraft.project.rule_files import WrittenRules, written_rules
from treegraft.project.settings import CorpusSettings, Method, Settings
from treegraft.realise.realiser import Realiser
from treegraft.transfer.rulebook import FiledRule
from treegraft_grammar.model import Notation


def read_rule_files(paths: Sequence[Path], encoding: str | None = None) -> WrittenRules:
    return WrittenRules.joined(written_rules(read_text(path, encoding), path) for path in paths)


def standalone(rules: Sequence[FiledRule]) -> Project:
    """A project with no corpus, whose realiser keeps the source's order and inflects nothing.

    Arc-value rules with frequencies are what the Meyers method writes, so they get its settings.
    """
    chopped = any(r.rule.notation is Notation.ARC and r.rule.frequency for r in rules)
    method = Method.MEYERS if chopped else Method.LAVOIE
    project = Project(Path(), Settings(CorpusSettings((), ()), method=method))
    project.realiser = Realiser.learn([])
    return project
