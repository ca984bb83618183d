"""A folded word that a covering rule says is not said again by its own entry."""

from judging import transferred
from shorthand import corpus, starred, tree
from treegraft.induce.induction import induce
from treegraft.sentences import Word

ASKING = [
    (f"n{n} [aid=1 class=NOUN det=what]", f"N{n} [aid=1 class=NOUN] ( amod hangi [class=ADJ] )")
    for n in range(12)
]
PLAIN = [(f"n{n} [aid=1 class=NOUN]", f"N{n} [aid=1 class=NOUN]") for n in range(12)]
TIME = [("time [aid=1 class=NOUN]", "saat [aid=1 class=NOUN]")] * 8
WHAT_TIME = "time [aid=1 class=NOUN det=what]"


def translations(what_time, **features):
    pairs = corpus(*ASKING, *PLAIN * 2, *TIME, *[(WHAT_TIME, what_time)] * 4)
    for node in pairs.source.nodes:
        if "det" in node.attributes:
            node.folded["det"] = [Word(0, "what", features=features)]
    for node in pairs.target.nodes:
        if node.lexeme in ("hangi", "kaçta"):
            node.attributes |= features
    induction = induce(pairs)
    sources = "time [class=NOUN det=what]", "n1 [class=NOUN det=what]"
    return [starred(transferred(tree(source), induction)) for source in sources]


def test_the_entry_is_forbidden_where_the_corpus_lacks_its_word():
    assert translations("kaçta [aid=1 class=ADV]") == [
        "kaçta [class=ADV]",
        "N1 [class=NOUN] ( amod hangi [class=ADJ] )",
    ]


def test_the_entry_stays_where_the_corpus_has_its_word_elsewhere_in_the_phrase():
    said = translations("vakit [aid=1 class=NOUN] ( nmod gün ( amod hangi [class=ADJ] ) )")[0]
    assert said.startswith("vakit") and "amod hangi" in said.replace("gün ( amod hangi", "")


def test_the_entry_of_a_negative_word_is_never_forbidden():
    said = translations("kaçta [aid=1 class=ADV]", PronType="Neg")[0]
    assert said.startswith("kaçta") and "amod hangi" in said
