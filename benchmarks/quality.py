"""Translation and alignment quality with default settings, as Markdown tables.

    python benchmarks/quality.py [PART...]

The parts are atis, typed, meyers, pud, targets and links; together they take about 20 minutes.
`typed` needs the `parse` extra. The treebanks are in TREEGRAFT_DATA, else in ../shared/data.
"""

import gc
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from functools import cache

from odd_words import odd_percent

from treebanks import DATA
from treegraft import Project
from treegraft.align.aligners import Aligner, word_links
from treegraft.evaluate.scores import TranslationAndReference, score
from treegraft.evaluate.tokenisation import tokenisation_for
from treegraft.formats.pharaoh import read_pharaoh
from treegraft.induce.judgements import Reason
from treegraft.transfer.derivations import Normalisation
from treegraft_grammar.printer import print_pattern

SCRATCH = tempfile.TemporaryDirectory()


def started(source, target, **options):
    return Project.init(tempfile.mkdtemp(dir=SCRATCH.name), source, target, **options)


def changed(project, table, **values):
    settings = project.settings
    tables = {table: replace(getattr(settings, table), **values)}
    return Project(project.folder, replace(settings, **tables))


@cache
def induced(corpus, language, target="en", **options):
    held_out = "dev" if corpus == "atis" else "test"
    train, test = (
        [DATA / corpus / f"{side}-{part}.conllu" for side in (language, target)]
        for part in ("train", held_out)
    )
    project = started(*train, test=test, **options)
    project.induce()
    return project


def scored(project, translator, trees):
    tested = [
        TranslationAndReference(translator.translate(tree), pair.target, [pair.target.text])
        for tree, pair in zip(trees, project.test_pairs, strict=True)
    ]
    return score(tested)


def only(project, *reasons):
    """The scores of the rules that were accepted for these reasons."""
    with closing(project.ledger()) as ledger:
        kept = {(each.source, each.target) for each in ledger if each.reason in reasons}
    rules = [
        each
        for each in project.rules()
        if (print_pattern(each.rule.source), print_pattern(each.rule.target)) in kept
    ]
    assert len(rules) == len(kept)
    return scored(project, project.translator(rules), [pair.source for pair in project.test_pairs])


def atis():
    project = induced("atis", "tr")
    yield "ATIS Turkish→English", project.evaluate()
    yield "ATIS, word for word", project.evaluate(baseline=True)
    yield "ATIS, the whole dictionary", only(project, Reason.DICTIONARY)


def typed():
    project = induced("atis", "tr")
    project.train_parser()
    trees = project.parse([pair.source.text for pair in project.test_pairs])
    yield "ATIS from typed text", scored(project, project.translator(), trees)


def meyers():
    project = induced("atis", "tr", method="meyers")
    yield "ATIS, `--method meyers`", project.evaluate()
    yield "the same, without refining rules", only(project, Reason.DICTIONARY, Reason.CHOPPED)


def pud():
    dictionary = DATA / "pud" / "es-en-dictionary.tsv"
    yield "PUD Spanish→English", induced("pud", "es").evaluate()
    yield "the same, with the dictionary", induced("pud", "es", dictionary=dictionary).evaluate()
    yield "PUD Korean→English", induced("pud", "ko").evaluate()
    yield "PUD Finnish→English", induced("pud", "fi").evaluate()
    yield "PUD Arabic→English", induced("pud", "ar").evaluate()


def row(*cells):
    written = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(written)} |", flush=True)


def header(*names):
    print()
    row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def edges(methods):
    header("Method, normalisation", "Edges", "Minimum", "Ratio", "Over the limit", "BLEU")
    for name, project in methods.items():
        for normalisation in Normalisation:
            s = changed(project, "translate", normalisation=normalisation).evaluate()
            figures = f"{s.edges:,}", f"{s.minimum_edges:,}", f"{s.edge_ratio:.2f}"
            row(f"`{name}`, `{normalisation}`", *figures, s.over_edge_limit, s.bleu)
    header("Method", "Outputs that are the same with `edge_limit = 1`")
    for name, project in methods.items():
        full, greedy = (
            project.translator(),
            changed(project, "translate", edge_limit=1).translator(),
        )
        trees = [pair.source for pair in project.test_pairs]
        row(f"`{name}`", sum(full.translate(t).text == greedy.translate(t).text for t in trees))


def grammars(projects):
    header("Data", "Rules beyond the dictionary", "Odd words, %", "The references', %")
    for name, project in projects.items():
        with closing(project.ledger()) as ledger:
            rules = ledger.summary.rules - ledger.summary.dictionary_entries
        translator, tests = project.translator(), project.test_pairs
        outputs = [translator.translate(pair.source).realisation.sentence for pair in tests]
        references = [pair.target.sentence for pair in tests]
        treebank = [pair.target.sentence for pair in project.pairs]
        row(name, f"{rules:,}", odd_percent(outputs, treebank), odd_percent(references, treebank))


def targets():
    """Out of English. The last column is the realiser alone, given the reference's tree."""
    header("From English into", "BLEU", "chrF", "chrF from gold trees")
    languages = {"Arabic": "ar", "Finnish": "fi", "Korean": "ko", "Spanish": "es", "Turkish": "tr"}
    for name, code in languages.items():
        project = induced("atis" if code == "tr" else "pud", "en", code)
        scores, trees = project.evaluate(), [pair.target for pair in project.test_pairs]
        tokenisation = tokenisation_for(tree.text for tree in trees)
        said = [tokenisation.lower(project.realiser.realise(tree).text) for tree in trees]
        references = [tokenisation.lower(tree.text) for tree in trees]
        alone = tokenisation.chrf().corpus_score(said, [references]).score
        row(name, scores.bleu, scores.chrf, alone)


def link_f(language, aligner):
    """The gold links content words only, so a link between two other words is not counted."""
    folder = DATA / "aligned-pud" / f"{language}-en"
    project = started(folder / f"{language}.conllu", folder / "en.conllu")
    project = changed(project, "align", aligner=aligner)
    judged = (folder / "judged.txt").read_text("utf-8").splitlines()
    hits = size = 0
    lines = zip(
        project.pairs, project.links, read_pharaoh(folder / "gold.align"), judged, strict=True
    )
    for pair, links, gold, words in lines:
        ours, theirs = (set(map(int, side.split())) for side in words.split("|"))
        found = {(i, j) for i, j in word_links(pair, links) if i in ours or j in theirs}
        hits += len(found & set(gold))
        size += len(found) + len(set(gold))
    return 200 * hits / size


def main(parts):
    gc.set_threshold(200_000, 50, 100)
    translations = [each for each in (atis, typed, meyers, pud) if each.__name__ in parts]
    if translations:
        header("Data", "BLEU", "chrF", "Tree F", "Dice")
    for part in translations:
        for name, scores in part():
            row(name, scores.bleu, scores.chrf, scores.tree_f, f"{scores.further['dice']:.2f}")
    methods = {"lavoie": induced("atis", "tr")} if "atis" in parts else {}
    languages = {"Spanish": "es", "Finnish": "fi", "Arabic": "ar", "Korean": "ko"}
    projects = {"ATIS": methods["lavoie"]} if methods else {}
    if "pud" in parts:
        projects |= {f"PUD {name}": induced("pud", code) for name, code in languages.items()}
    if projects:
        grammars(projects)
    if "meyers" in parts:
        methods["meyers"] = induced("atis", "tr", method="meyers")
    if methods:
        edges(methods)
    if "targets" in parts:
        targets()
    if "links" in parts:
        header("Aligner", "Korean", "French")
        for aligner in Aligner:
            row(f"`{aligner}`", link_f("ko", aligner), link_f("fr", aligner))


if __name__ == "__main__":
    main(sys.argv[1:] or ["atis", "typed", "meyers", "pud", "targets", "links"])
