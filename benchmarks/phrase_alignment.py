"""The ablation of Groves et al. (2004), figures 7 and 8, on the Dutch-English Europarl sample.

    python benchmarks/phrase_alignment.py

The treebanks are in TREEGRAFT_DATA, else in ../shared/data. Good and fuzzy gold links count alike.
The weights of Yield Align and Gap Align were chosen on the first, third, fifth... pair, so the
last column gives F on the others alone.
"""

import sys
from pathlib import Path

from treebanks import DATA
from treegraft.align.aligners import Aligner, AlignSettings, align
from treegraft.align.given import GivenLinks
from treegraft.align.phrase.settings import PAPER_METHODS, PhraseSettings
from treegraft.deepen import deepen
from treegraft.errors import InputError
from treegraft.formats.markup import read_declared, records
from treegraft.formats.pairing import pair_trees
from treegraft.formats.pharaoh import read_pharaoh
from treegraft.formats.treebank import read_treebank

NodeLinks = set[tuple[str | None, str | None]]

ROWS = {
    "Word links and roots": PhraseSettings(methods=()),
    **{f"+ {method} alone": PhraseSettings(methods=(method,)) for method in PAPER_METHODS},
    "+ parent, child": PhraseSettings(methods=("parent", "child")),
    "+ parent, child, np-vp": PhraseSettings(methods=("parent", "child", "np-vp")),
    "The paper's five": PhraseSettings(methods=PAPER_METHODS),
    "The five + gap": PhraseSettings(methods=(*PAPER_METHODS, "gap")),
    "The five + yield": PhraseSettings(methods=(*PAPER_METHODS, "yield")),
    "**All (default)**": PhraseSettings(),
    "All, labels set but not learned": PhraseSettings(learn_similar=False),
    "All, labels learned but not set": PhraseSettings(similar=()),
    "All, `crossing = true`": PhraseSettings(crossing=True),
}
ROWS_WITHOUT_LINKS = {
    "No word links given: the paper's five": PhraseSettings(methods=PAPER_METHODS),
    "No word links given: all": PhraseSettings(),
}


def gold_links(path: Path) -> NodeLinks:
    """All of them: `read_sta` would keep one link a node."""
    links: NodeLinks = set()
    for record in records(read_declared(path), "align", path):
        if isinstance(record, InputError):
            raise record
        ends = {node.attributes["treebank_id"]: node.attributes for node in record.children}
        links.add((ends["nl"]["node_id"], ends["en"]["node_id"]))
    return links


def scores(found: NodeLinks, gold: NodeLinks) -> tuple[float, float, float]:
    hits = 100 * len(found & gold)
    return hits / len(found), hits / len(gold), 2 * hits / (len(found) + len(gold))


def main() -> None:
    folder = DATA / "europarl"
    source, target = (
        read_treebank([folder / f"ep-00-12-15.125.{language}.tiger"], deepen)
        for language in ("nl", "en")
    )
    pairs = pair_trees(source, target).pairs
    word_links = read_pharaoh(folder / "words.align", pairs=len(pairs))
    gold = gold_links(folder / "nl-en_125.xml")
    held_out = {node.id for pair in pairs[1::2] for node in pair.source.nodes}

    print("| Methods | Precision | Recall | F | F, held-out half |\n|---|--:|--:|--:|--:|")
    for rows, given in (ROWS, word_links), (ROWS_WITHOUT_LINKS, None):
        for name, settings in rows.items():
            found = {
                (pair.source.nodes[i].id, pair.target.nodes[j].id)
                for pair, links in zip(
                    pairs,
                    align(
                        pairs,
                        Aligner.PHRASE,
                        settings=AlignSettings(phrase=settings),
                        given=given and GivenLinks(given, None),
                    ),
                    strict=True,
                )
                for i, j in links.items()
            }
            half = ({link for link in links if link[0] in held_out} for links in (found, gold))
            figures = *scores(found, gold), scores(*half)[2]
            print(f"| {name} | {' | '.join(f'{figure:.1f}' for figure in figures)} |")


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
