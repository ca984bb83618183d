"""Translating with rule files alone."""

from collections.abc import Sequence
from pathlib import Path

from treegraft.deepen import Shape
from treegraft.formats.text import read_text
from treegraft.methods.choice import method_that_wrote
from treegraft.project.project import Project
from treegraft.project.rule_files import WrittenRules, written_rules
from treegraft.project.settings import CorpusSettings, Settings
from treegraft.realise.realiser import Realiser
from treegraft.transfer.rulebook import FiledRule


def read_rule_files(paths: Sequence[Path], project: Project | None = None) -> WrittenRules:
    """A project lends its encoding and its cache."""
    encoding, parsed = (project.settings.encoding, project.parsed) if project else (None, None)
    return WrittenRules.joined(
        written_rules(read_text(path, encoding), path, parsed=parsed) for path in paths
    )


def standalone(rules: Sequence[FiledRule]) -> Project:
    """A project with no corpus, whose realiser keeps the source's order and inflects nothing."""
    method = method_that_wrote([filed.rule for filed in rules])
    project = Project(Path(), Settings(CorpusSettings((), ()), method=method))
    project.realiser = Realiser.learn([])
    project.realiser.lexicon.says_any_label = project.method.shape is Shape.ARCS
    return project
