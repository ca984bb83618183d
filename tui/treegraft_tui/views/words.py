"""The output beside its reference, and how translations differ."""

from collections.abc import Sequence

from rich.text import Text

from treegraft.evaluate.tree_accuracy import Difference
from treegraft.evidence.quotations import quote_nodes
from treegraft.stepping.words import Contrast, OutputWord
from treegraft.trees import Tree
from treegraft_tui.text import BAD, CURRENT, FAINT, GOOD, NOTE, Entry, Part, entry, heading, line
from treegraft_tui.views.rules import filed_text
from treegraft_tui.views.steps import inflection


def sentence(tree: Tree) -> str:
    return tree.text or str(quote_nodes(tree))


def quoted(tree: Tree, nodes: set[int]) -> Text:
    if not nodes:
        return line(sentence(tree))
    return line(*[(text, CURRENT * marked) for text, marked in quote_nodes(tree, nodes).segments])


def labelled(label: str, *parts: Part) -> Entry:
    return entry((f"{label:<10}", FAINT), *parts, indent=10)


def output_line(words: Sequence[OutputWord], spaces: Sequence[bool], selected: int) -> Text:
    parts: list[Part] = []
    for at, (word, space) in enumerate(zip(words, spaces, strict=False)):
        style = f"underline {BAD}" if word.strange else ""
        parts += [(word.form, f"{style} {CURRENT}" if at == selected else style), " " * space]
    return line(*parts)


def word_row(word: OutputWord, has_reference: bool) -> list[Part]:
    if word.node is None:
        return [line(("− ", BAD), (word.form, FAINT), ("  missing", BAD))]
    if not word.is_wrong:
        return [line(("✓ " if has_reference else "  ", GOOD), word.form)]
    faults = "; ".join(map(_fault, word.faults)) or "not in the reference"
    mark = ("✗ ", BAD) if word.strange else ("≈ ", NOTE)
    return [line(mark, word.form, (f"  {faults}", FAINT))]


def _fault(fault: Difference) -> str:
    return str(fault).removeprefix(f"{fault.word}: ")


def word_story(word: OutputWord) -> list[Entry]:
    if word.node is None:
        return [
            entry("The reference has this word, and no rule made it."),
            *(entry(("✗ ", BAD), _fault(fault)) for fault in word.faults),
        ]
    found = []
    for maker in word.makers:
        if maker.rule:
            found.append(entry(filed_text(maker.rule), subject=maker.rule))
        found.append(entry(("  " + "; ".join(maker.details), FAINT if maker.rule else NOTE)))
    if word.faults:
        found += [heading("Against the reference")]
        found += [entry(("✗ ", BAD), _fault(fault)) for fault in word.faults]
    if word.inflection:
        found += [heading("Its form"), *inflection(word.inflection)]
    return found


def contrasted(found: Contrast) -> list[Entry]:
    return [
        *(entry(("  ✓ mended  ", GOOD), str(each), indent=12) for each in found.mended),
        *(entry(("  ✗ now     ", BAD), str(each), indent=12) for each in found.introduced),
    ]


def trend(before: int, after: int) -> Text:
    if before == after:
        return line(("= same  ", FAINT))
    return line(("▲ better", GOOD) if after < before else ("▼ worse ", BAD))
