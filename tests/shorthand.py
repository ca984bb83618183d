"""Trees, rules and corpora in one line each, for tests of the engine."""

from pathlib import Path

from treegraft.corpus import AlignedCorpus
from treegraft.formats.dsynts import parse_trees, write_tree
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.transfer.transfer import transfer
from treegraft.trees import Pair, Tree
from treegraft_grammar.model import AID
from treegraft_grammar.parser import parse_rule


def tree(text):
    """A tree in either notation. Its nodes are numbered in written order."""
    (found,) = parse_trees(text, Path("test.trees"))
    assert isinstance(found, Tree), found
    return found


def rule(text):
    """`source => target @TAG: value` in the DSyntS notation, or any rule as a file has it."""
    if " => " in text:
        source, target = text.split(" => ")
        text = f"@SOURCE: {source}\n@TARGET: {target}"
    return parse_rule(text.replace(" @", "\n@"))


def filed(*texts, hand_written=True):
    return [FiledRule(rule(text), hand_written, order) for order, text in enumerate(texts)]


def run(source, *by_hand, induced=(), **options):
    rulebook = Rulebook.of(map(rule, by_hand), map(rule, induced))
    return transfer(tree(source), rulebook, **options)


def translate(source, *by_hand, **options):
    """The target tree on one line. A word that no rule translated has a star."""
    return starred(run(source, *by_hand, **options).tree)


def starred(target):
    text = write_tree(target).replace(" [untranslated=yes]", "*")
    return text.replace(" untranslated=yes]", "]*").replace("  ", " ")


def unordered(node):
    """What two trees share if they differ only in the order of children."""
    children = sorted((child.relation, unordered(child)) for child in node.children)
    return node.lexeme, sorted(node.attributes.items()), children


def corpus(*pairs):
    """Pairs of trees, with ids from 1. Nodes with the same `aid` are linked."""
    found, links = [], []
    for number, sides in enumerate(pairs, 1):
        source, target = map(tree, sides)
        ours, theirs = (
            {node.attributes.pop(AID): node.index for node in side.nodes if AID in node.attributes}
            for side in (source, target)
        )
        found.append(Pair(str(number), source, target))
        links.append({node: theirs[aid] for aid, node in ours.items()})
    return AlignedCorpus(found, links)
