"""All the findings for a set of files, with a project or without."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from treegraft.advice.accepted import accepted_diagnostics
from treegraft.advice.findings import confirmed_by_text
from treegraft.corpus import Treebank
from treegraft.events import Watch
from treegraft.evidence import diagnostics
from treegraft.evidence.concordance import Concordance, open_to
from treegraft.evidence.evidence import Evidence
from treegraft.formats.markup import read_declared
from treegraft.formats.text import uncompressed_name
from treegraft.formats.treebank import is_treebank, treebank_errors
from treegraft.project.induced_file import copies_unread, stated_checksum
from treegraft.project.project import Project
from treegraft.transfer.matcher import TooManyWays
from treegraft.transfer.rulebook import FiledRule, tests_translation
from treegraft.transfer.status import filed
from treegraft_grammar.checks import check_files
from treegraft_grammar.constraint_parser import parse_constraints
from treegraft_grammar.document import Diagnostic, RuleFile, Severity
from treegraft_grammar.model import Span
from treegraft_grammar.parser import parse_rules
from treegraft_grammar.spelling import plain_lines


def is_rule_file(path: Path, text: str = "") -> bool:
    """The name decides, unless it is neither a treebank's nor that of rules."""
    if uncompressed_name(path).suffix.lower() == ".xfer":
        return not path.name.endswith("constraints.xfer")
    return not is_treebank(path, text)


def _holds_trees(path: Path) -> bool:
    return uncompressed_name(path).suffix.lower() == ".trees"


def syntax_diagnostics(path: Path, text: str) -> list[Diagnostic]:
    """What a file of rules, constraints or trees shows on its own."""
    if is_rule_file(path, text):
        return list(parse_rules(text).diagnostics)
    if path.name.endswith("constraints.xfer"):
        return list(parse_constraints(text).diagnostics)
    text = plain_lines(text)
    lines, found = text.split("\n"), []
    for error in treebank_errors(path, text):
        number = min(error.line or 1, len(lines)) - 1
        line = lines[number].rstrip()
        span = Span(number, len(line) - len(line.lstrip()), number, len(line))
        found.append(Diagnostic("syntax", Severity.ERROR, error.message, span))
    return found


def project_files(project: Project) -> list[Path]:
    """What `check` looks at when it is given no files."""
    corpus, test = project.settings.corpus, project.settings.test
    sides = [*corpus.source, *corpus.target, *((*test.source, *test.target) if test else ())]
    own = [
        project.rules_path,
        project.induced_path,
        project.constraints_path,
        project.accepted_path,
    ]
    return [path for path in (*own, *filter(_holds_trees, sides)) if path.is_file()]


def check(
    paths: Sequence[Path], project: Project | None = None, watch: Watch = None
) -> dict[Path, list[Diagnostic]]:
    """The findings of each file in line order, under the path that was given.

    With a project, its rule files are in force whether they are named or not, and any other rule
    file joins them after `rules.xfer`. A file or a corpus that cannot be read raises InputError.
    """
    encoding = project.settings.encoding if project else None
    own = [project.rules_path, project.induced_path] if project else []
    accepted = [project.accepted_path] if project else []
    same = {path.resolve(): path for path in (*reversed(paths), *own, *accepted)}
    asked = {path: same[path.resolve()] for path in paths}
    texts = {path: read_declared(path, encoding) for path in asked.values()}
    expected = {path: texts.pop(path) for path in accepted if path in texts}
    found = {path: syntax_diagnostics(path, text) for path, text in texts.items()}
    texts = {path: text for path, text in texts.items() if is_rule_file(path, text)}
    if texts:
        if project:
            texts = {path: project.text_of(path) for path in own if path not in texts} | texts
        induced = {
            path
            for path, text in texts.items()
            if (path == own[1] if path in own else stated_checksum(text, path) is not None)
        }
        ranked = sorted(texts, key=lambda p: (p in induced, p not in own))
        files = {path: parse_rules(texts[path]) for path in ranked}
        for path, more in _side_by_side(files, induced).items():
            found.get(path, []).extend(more)
        checked = (file for path, file in files.items() if path in found)
        if project and any(file.entries or file.declarations for file in checked):
            rules = [
                rule
                for path, file in files.items()
                for rule in filed(file, path, path not in induced, copies_unread(texts[path]))
            ]
            _against_corpus(project, files, rules, induced, found, watch)
    if project and own[1] in found:
        found[own[1]] += stale_rules(project, texts.get(own[1]))
    if project:
        found |= {path: _accepted(project, text, found, watch) for path, text in expected.items()}
    return {
        path: sorted(found[ours], key=lambda each: each.span[:2]) for path, ours in asked.items()
    }


def _accepted(
    project: Project, text: str, found: Mapping[Path, list[Diagnostic]], watch: Watch
) -> list[Diagnostic]:
    broken = _too_large(found)
    rules = [rule for rule in project.written_rules().rules if (rule.path, rule.line) not in broken]
    return accepted_diagnostics(text, project.outputs(rules), watch)


def _too_large(found: Mapping[Path, list[Diagnostic]]) -> set[tuple[Path, int]]:
    """Like any rule with an error, one that is too large to match is left out."""
    return {
        (path, each.span.line + 1)
        for path, findings in found.items()
        for each in findings
        if each.code == "too-large"
    }


def stale_rules(project: Project, text: str | None) -> list[Diagnostic]:
    """The finding on the first line of `induced.xfer`, if that no longer fits the project."""
    if (stale := project.staleness(text)) is None:
        return []
    message = f"{stale.message[0].upper()}{stale.message[1:]}."
    return [Diagnostic("stale-rules", Severity.WARNING, message, Span(0, 0, 0, 1))]


def _side_by_side(
    files: Mapping[Path, RuleFile], induced: set[Path]
) -> dict[Path, list[Diagnostic]]:
    """Messages call a file by its name where that is clear. Related places need its path."""
    namesakes = Counter(path.name for path in files)
    paths = {path.name if namesakes[path.name] == 1 else str(path): path for path in files}
    found = check_files(
        {name: files[path] for name, path in paths.items()},
        [name for name, path in paths.items() if path in induced],
    )

    def with_paths(each: Diagnostic) -> Diagnostic:
        related = (replace(r, file=r.file and str(paths[r.file])) for r in each.related)
        return replace(each, related=tuple(related))

    return {path: [with_paths(each) for each in found[name]] for name, path in paths.items()}


def _against_corpus(
    project: Project,
    files: Mapping[Path, RuleFile],
    rules: list[FiledRule],
    induced: set[Path],
    found: dict[Path, list[Diagnostic]],
    watch: Watch,
) -> None:
    concordance = Concordance(project.corpus, project.other_pairs)
    bundles = next((files[path].bundles for path in files if path in induced), ())
    checked = {path: file for path, file in files.items() if path in found}
    for path, file in checked.items():
        found[path] += diagnostics.vocabulary_diagnostics(file, concordance, path in induced)
        found[path] += diagnostics.corpus_diagnostics(
            file, concordance, path in induced, watch, bundles
        )
    broken = _too_large(found)
    translator = project.translator([r for r in rules if (r.path, r.line) not in broken])
    paths = {p for p, f in checked.items() if not diagnostics.is_left_unweighed(f, p in induced)}
    late = [rule for rule in rules if rule.path in checked and tests_translation(rule.rule)]
    corpus = concordance.around(
        each.rule for each in (*late, *(r for r in rules if r.path in paths))
    )
    weighed_rules = (each.rule for each in rules if each.path in paths)
    test = project.sound_test_pairs()
    test = [test[n] for n in open_to(Treebank([pair.source for pair in test]), weighed_rules)]
    try:
        evidence = Evidence(corpus, translator, test, watch)
    except TooManyWays:  # The test set serves only to clear a rule of being idle.
        evidence = Evidence(corpus, translator, watch=watch)
    outputs = partial(project.outputs, evidence.rules)
    for path, file in checked.items():
        lines = {
            each.line for each in late if each.path == path and (path, each.line) not in broken
        }
        waiting = replace(file, entries=tuple(e for e in file.entries if e.line + 1 in lines))
        found[path] += diagnostics.corpus_diagnostics(
            waiting, concordance, path in induced, watch, bundles, evidence
        )
        if any(entry.rule.tests for entry in file.entries):
            pairs = [*project.pairs, *project.test_pairs]
            found[path] += diagnostics.failed_tests(file, translator, pairs, watch)
        weighed = diagnostics.evidence_diagnostics(
            file, path, evidence, path in induced, watch, found[path]
        )
        found[path] += confirmed_by_text(weighed, path, outputs, watch)
