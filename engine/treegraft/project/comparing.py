"""The present rules against the induced ones, those of a git revision, or another project's."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from treegraft.advice.comparison import RuleComparison, paired_bootstrap, tree_f
from treegraft.advice.outputs import CorpusSentence, Outputs
from treegraft.advice.verdict import SentenceChange, TextVerdict
from treegraft.errors import InputError
from treegraft.events import Notice, watched
from treegraft.formats.forms import FormRow, read_forms
from treegraft.formats.text import write_text
from treegraft.formats.workbooks import is_workbook
from treegraft.methods.method import Method
from treegraft.project.evaluation import further_references, reference_texts
from treegraft.project.revisions import GitRevision
from treegraft.project.rule_files import WrittenRules, written_rules
from treegraft.project.settings_file import parse_settings
from treegraft.project.training_data import TrainingData
from treegraft.project.treebanks import read_pairs
from treegraft.realise.form_table import FormTable
from treegraft.transfer.rulebook import FiledRule


class ComparedOutputs(NamedTuple):
    """The outputs to compare with."""

    name: str
    outputs: Outputs
    counterparts: dict[CorpusSentence, CorpusSentence] | None = None
    """Where it has read the sentences in its own way: its own for each of ours."""
    has_like_trees: bool = True
    """False for another method or shape of tree."""


def _have_like_trees(one: Method, other: Method) -> bool:
    return (type(one), one.shape) == (type(other), other.shape)


def revision(
    name: str,
    data: TrainingData,
    settings_path: Path,
    paths: Sequence[Path],
    present: Sequence[FiledRule],
    ours: Outputs,
) -> ComparedOutputs:
    """`paths` are the user's file and the induced one, which many projects leave uncommitted."""
    commit = GitRevision(settings_path.parent, name)
    own, induced = (commit.text_of(path, data.settings.encoding) for path in paths)
    settings = commit.text_of(settings_path)
    if own is None and induced is None and settings is None:
        raise InputError(f"the revision {name} has none of this project's files")
    if induced is not None and settings is not None:
        then = parse_settings(settings, commit.place_of(settings_path)).chosen_method()
        if not _have_like_trees(then, data.method):
            raise InputError(
                f"the revision {name} has another method or shape of tree. Check it out "
                f"with `git worktree add FOLDER {name}`, and compare with that folder"
            )
    written = WrittenRules.joined(
        written_rules(text or "", commit.place_of(path), path == paths[0])
        for path, text in zip(paths, (own, induced), strict=True)
    )
    rules = written.rules
    notices = [f"{error} (this rule is left out)" for error in written.errors]
    if induced is None:
        notices.append(f"the revision {name} has no {paths[1].name}, so the present one is used")
        rules += [rule for rule in present if rule.path == paths[1]]
    if data.watch:
        for notice in notices:
            data.watch(Notice(notice))
    forms = data.forms if settings is None else _forms_then(commit, settings, settings_path, data)
    return ComparedOutputs(f"the revision {name}", under(rules, forms, data, ours))


def _forms_then(
    commit: GitRevision, settings: str, settings_path: Path, data: TrainingData
) -> Sequence[FormRow]:
    """A table that the revision names and does not hold is taken as it is now."""
    path = parse_settings(settings, settings_path).corpus.forms
    if path is None:
        return []
    is_text = path.parent == settings_path.parent and not is_workbook(path)
    text = commit.text_of(path, data.settings.encoding) if is_text else None
    if text is None:
        return data.forms
    with TemporaryDirectory() as folder:
        write_text(Path(folder) / path.name, text)
        return read_forms(Path(folder) / path.name)


def under(
    rules: Sequence[FiledRule], forms: Sequence[FormRow], data: TrainingData, ours: Outputs
) -> Outputs:
    """Our sentences, with other rules and another table of forms."""
    outputs = ours.with_rules(rules, data.watch)
    if list(forms) == data.forms:
        return outputs
    realiser = replace(data.realiser, table=FormTable()).with_forms(forms)
    return outputs.with_realiser(lambda: realiser)


def other_project(
    name: str, other: TrainingData, rules: Sequence[FiledRule], data: TrainingData, ours: Outputs
) -> ComparedOutputs:
    """It translates our sentences with its own method, settings and realiser."""
    if other.translates_like(data):
        return ComparedOutputs(name, ours.with_rules(rules, data.watch))
    # Its settings decide the shape of the trees, and ours how the files are read.
    reading = replace(other.settings, encoding=data.settings.encoding)
    corpus, test = data.settings.corpus, data.settings.test
    training = read_pairs(reading, corpus.source, corpus.target)
    held_out = read_pairs(reading, test.source, test.target) if test else data.test_pairing
    translator = other.method.translator(rules, lambda: other.realiser)
    theirs = Outputs(translator, training.pairs, held_out.pairs)
    counterparts: dict[CorpusSentence, CorpusSentence] = {}
    for own, lines, others, their_lines in (
        (ours.training, data.pairing.lines, theirs.training, training.lines),
        (ours.test, data.test_pairing.lines, theirs.test, held_out.lines),
    ):
        if lines != their_lines:
            raise InputError(f"the method of {name} cannot read all of this project's sentences")
        counterparts |= dict(zip(own, others, strict=True))
    return ComparedOutputs(name, theirs, counterparts, _have_like_trees(other.method, data.method))


def compare(
    data: TrainingData, settings_path: Path, ours: Outputs, rival: ComparedOutputs, training: bool
) -> RuleComparison:
    """With `training`, the verdict is on both sets. The scores are of the test set, if any."""
    scored, watch, theirs = ours.test or ours.training, data.watch, rival.outputs

    def their(sentence: CorpusSentence) -> CorpusSentence:
        return rival.counterparts[sentence] if rival.counterparts else sentence

    examined = scored
    if training and ours.test:
        reached = ours.sentences if rival.counterparts else ours.may_differ_from(theirs)
        examined = scored + [sentence for sentence in reached if not sentence.is_test]
    texts = {
        sentence: (theirs.text(their(sentence)), ours.text(sentence))
        for sentence in watched(examined, "translating", watch)
    }
    changes = tuple(SentenceChange.of(s, old, new) for s, (old, new) in texts.items() if old != new)
    files = further_references(data, settings_path) if ours.test else []
    lines = (data.test_pairing if ours.test else data.pairing).lines
    references = {
        sentence: given
        for sentence, line in zip(scored, lines, strict=True)
        if (given := reference_texts(sentence.pair, [file[line] for file in files]))
    }
    bleu = chrf = None
    if references:
        before, after = zip(*(texts[sentence] for sentence in references), strict=True)
        bleu, chrf = paired_bootstrap(before, after, [*references.values()], ours.tokenisation)
    return RuleComparison(
        rival.name,
        TextVerdict(changes, len(examined), len(examined)),
        bool(ours.test),
        len(scored),
        bleu,
        chrf,
        (tree_f(theirs, list(map(their, scored)), watch), tree_f(ours, scored, watch)),
        rival.has_like_trees,
    )
