import shutil
import subprocess

import pytest

from commands import INIT, WORDS, done, read, refusal, treegraft, write
from treegraft import InputError, Project
from treegraft.formats.dictionary import read_dictionary

RULES = """\
@ES: gato @EN: tom [Gender=Masc]
@ES: gato @EN: cat @WEIGHT: 0.5
@ES: caza [class=VERB] @EN: hunt
@ES: caza [class=NOUN] @EN: {big game}
@ES: {AT&T} @EN: {A<T>} [class=PROPN]
@ES: {=} @EN: {=}
@ES: $X [adp=tras] @EN: $X [adp=after]
@ES: $X [det=mucho] @EN: $X [det=_] ( amod many [class=ADJ] )
@ES: perro @EN: hound
@ES: perro @EN: hound @STATUS: banned
@ES: ve ( obj $X ) @EN: look ( obl $X [adp=at] )
@ES: ve [Tense=Past] @EN: saw
@ES: $X [Number=Plur] @EN: $X [Number=Plur]
""".replace(" @", "\n@")

FOLDED_AND_NOT = "\n@ES: $X [adp=de] @EN: $X [adp=_]\n\n@ES: de @EN: than [class=ADP]\n"

apertium = pytest.mark.skipif(
    not (shutil.which("lt-comp") and shutil.which("lt-proc")),
    reason="needs Apertium's lt-comp and lt-proc (Debian's lttoolbox-dev)",
)


@pytest.fixture
def by_hand(corpus):
    done(INIT)
    write("rules.xfer", RULES)


def looked_up(units, direction="lr"):
    """What Apertium's own tools make of the exported dictionary."""
    write("out.dix", Project.open().export("dix").text)
    compiled = subprocess.run(["lt-comp", direction, "out.dix", "out.bin"], capture_output=True)
    assert (compiled.returncode, compiled.stderr) == (0, b"")
    stream = "\n".join(f"^{unit}$" for unit in units).encode()
    ran = subprocess.run(
        ["lt-proc", "-b", "out.bin"], input=stream, capture_output=True, check=True
    )
    return [line.partition("/")[2].removesuffix("$") for line in ran.stdout.decode().splitlines()]


def test_a_table_of_the_word_rules_that_win(by_hand):
    ran = treegraft("export --to tsv")
    assert ran.out.splitlines() == [
        *("source\ttarget\tclass", "'=\t'=\t", "AT&T\tA<T>\tPROPN", "caza\thunt\tVERB"),
        *("caza\tbig game\tNOUN", "gato\ttom\t", "mucho\tmany\tDET", "tras\tafter\tADP"),
    ]
    assert ran.err == (
        "Exported 7 word rules as 7 entries. 3 rules have no such form. "
        "1 word rule is overruled, and left out.\n"
    )


@apertium
def test_apertium_translates_as_the_rules_do(by_hand):
    expected = {
        "gato<n><pl>": "tom<n><m><pl>",
        "caza<vblex><pri>": "hunt<vblex><pri>",
        "caza<n>": "big game<n>",
        "AT&T<np>": r"A\<T\><np>",
        "tras<pr>": "after<pr>",
        "mucho<det>": "many<adj>",
        "perro<n>": "@perro<n>",
    }
    assert looked_up(expected) == list(expected.values())
    assert looked_up(["hunt<vblex>"], "rl") == ["caza<vblex>"]


def test_a_word_that_is_dropped_when_folded_has_no_entry(induced):
    write("induced.xfer", read("induced.xfer") + FOLDED_AND_NOT)
    assert "de\t" not in done("export --to tsv")
    write("rules.xfer", "@ES: de\n@EN: of [class=ADP]\n")
    assert "de\tof\tADP" in done("export --to tsv")


@apertium
def test_apertium_knows_every_induced_word(induced):
    tags = ["<n>"] * 5 + ["<vblex>"] * 3
    ours, theirs = (
        map(str.__add__, words, tags, strict=False) for words in (WORDS, WORDS.values())
    )
    assert looked_up([*ours, "el<det>"]) == [*theirs, "the<det>"]


@pytest.mark.parametrize("method", ["lavoie", "meyers", "dot", "paco"])
def test_an_export_serves_as_a_dictionary(corpus, method):
    done(INIT, "--links", "train.align", "--method", method)
    done("induce")
    for to in "dix", "tsv":
        write("words", done("export --to", to))
        assert {entry[:2] for entry in read_dictionary("words")} >= set(WORDS.items())


def test_refusals(corpus):
    done(INIT)
    assert "treegraft induce" in refusal("export --to dix")
    with pytest.raises(InputError, match="dix or tsv"):
        Project.open().export("lift")
