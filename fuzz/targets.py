"""What is fuzzed: each reader, with a seed and what must hold for any text.

A reader may raise InputError. Any other exception, and any hang, is a fault.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from treegraft.deepen import Shape, deepen
from treegraft.errors import InputError
from treegraft.formats.alpino import parse_alpino
from treegraft.formats.conllu import parse_conllu, write_conllu
from treegraft.formats.dsynts import parse_trees, write_tree
from treegraft.formats.penn import parse_penn
from treegraft.formats.tiger import parse_tiger
from treegraft.project.settings_file import parse_settings
from treegraft.trees import Tree
from treegraft_grammar.constraint_parser import parse_constraints
from treegraft_grammar.formatter import format_text
from treegraft_grammar.identity import identity
from treegraft_grammar.parser import parse_rule, parse_rules
from treegraft_grammar.printer import print_rule

PATH = Path("fuzzed")


class Target(NamedTuple):
    check: Callable[[str], object]
    seed: str


def rules(text: str) -> None:
    """A rule that loads is printed as itself, and formatting changes no rule."""
    found = [entry.rule for entry in parse_rules(text).entries]
    for rule in found:
        assert identity(parse_rule(print_rule(rule))) == identity(rule)
    formatted = format_text(text)
    again = [entry.rule for entry in parse_rules(formatted).entries]
    assert list(map(identity, again)) == list(map(identity, found))
    assert format_text(formatted) == formatted


def conllu(text: str) -> None:
    for sentence in parse_conllu(text, PATH):
        if not isinstance(sentence, InputError):
            _whole(deepen(sentence, shape) for shape in Shape)
            (again,) = parse_conllu(write_conllu(sentence), PATH)
            assert not isinstance(again, InputError)
            assert [w.head for w in again.words] == [w.head for w in sentence.words]


def _whole(trees: Iterable[Tree | InputError]) -> None:
    """Each is a tree, and what `translate --format tree` would print of it can be read back."""
    for tree in trees:
        if isinstance(tree, Tree):
            assert sorted(node.index for node in tree.root.walk()) == list(range(len(tree)))
            (again,) = parse_trees(write_tree(tree), PATH)
            assert isinstance(again, Tree), again
            assert len(again) == len(tree)


TARGETS = {
    "rules": Target(
        rules,
        "# Note\n@KO: {보} [class=VERB det=_] ( obj $X [Number=$n aid=1] $R a ) # why\n"
        '@EN: see ( obj $X [Number=$n] )\n@WEIGHT: 0,5\n@TEST: s1 "see"\n\n'
        "< root : volver, a : < root : b, obj : x1 >> -> < root : c, obj : Tr(x1) >\n"
        "@FREQUENCY: 3\n@STATUS: pinned\n\nNP:[NNP^1:[A] PP^2] <=> np:[noun^1:[b] pp^2]\n",
    ),
    "constraints": Target(
        parse_constraints,
        "@INDEPENDENT: at most 1 on source\n\n@SOURCE: $G ( $R $X [aid=$1] )\n"
        "@TARGET: $Y [aid=$1]\n@NAME: a\n@CONTEXT: $G\n@INDEPENDENT: always lexeme class on $Y\n",
    ),
    "conllu": Target(
        conllu,
        "# sent_id = 1\n# text = del\n1-2\tdel\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "1\tde\tde\tADP\t_\t_\t3\tcase\t_\t_\n2\tel\tel\tDET\t_\tA=b|C=d\t3\tdet\t_\t_\n"
        "3\t지도를\t_\tNOUN\t_\t_\t0\troot\t_\tMSeg=지도-를\n3.1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n\n",
    ),
    "trees": Target(
        lambda text: _whole(parse_trees(text, PATH)),
        "# sent_id = 1\nlook [class=verb] ( i {A b}\n  ii sky )\n\n< root : a, b : < root : c >>\n",
    ),
    "penn": Target(
        lambda text: _whole(parse_penn(text, PATH)),
        "# sent_id = 1\n( (S (NP-SBJ-1 (N a) (-NONE- *T*))\n  (VP (V -LRB-) (punct ()))\n(ID x))\n",
    ),
    "tiger": Target(
        lambda text: _whole(parse_tiger(text, PATH)),
        '<corpus><s id="1"><graph root="n"><terminals><t id="a" word="a" pos="N"/>'
        '<t id="b" word="b"/></terminals><nonterminals><nt id="n" cat="S">'
        '<edge idref="a" label="su"/></nt></nonterminals></graph></s></corpus>',
    ),
    "alpino": Target(
        lambda text: _whole(parse_alpino(text, PATH)),
        '<alpino_ds><node id="0" cat="top" rel="top" begin="0" end="2">'
        '<node id="1" index="1" rel="su" word="a" pos="n" begin="0" end="1"/>'
        '<node id="2" index="1" rel="obj"/></node><sentence sentid="1">a b</sentence></alpino_ds>',
    ),
    "settings": Target(
        lambda text: parse_settings(text, PATH),
        'format = 1\nlanguages = ["a", "b"]\n[corpus]\nsource = "a"\ntarget = ["b"]\n'
        "[align.dominance]\npenalties = { a = 1.5 }\n[align.phrase]\nsimilar = [['a']]\n",
    ),
}
