"""What any good default constraints must learn, and apply to words met only elsewhere."""

import pytest

from shorthand import corpus, unordered
from treegraft.induce.induction import induce
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.transfer import transfer

# A # is the number of a word: n3 is always N3. Each case runs through several.
PLAIN = (
    "v# [aid=1 class=VERB] ( nsubj n# [aid=2 class=NOUN] )",
    "V# [aid=1 class=VERB] ( nsubj N# [aid=2 class=NOUN] )",
)
DIVERGENCES = {
    "attribute": ("n# [aid=1 class=NOUN Case=Abl]", "N# [aid=1 class=NOUN adp=from]"),
    "relation": (
        "v# [aid=1 class=VERB] ( obl n# [aid=2 class=NOUN] )",
        "V# [aid=1 class=VERB] ( obj N# [aid=2 class=NOUN] )",
    ),
    "insertion": (
        "v# [aid=1 class=VERB Person=1]",
        "V# [aid=1 class=VERB] ( nsubj I [class=PRON] )",
    ),
    "insertion between": (
        "v# [aid=1 class=VERB] ( obj n# [aid=2 class=NOUN] )",
        "V# [aid=1 class=VERB] ( prep at [class=ADP] ( pobj N# [aid=2 class=NOUN] ) )",
    ),
    "deletion": ("v# [aid=1 class=VERB] ( expl se [class=PRON] )", "V# [aid=1 class=VERB]"),
    "deleted head": ("ir [class=AUX] ( xcomp v# [aid=1 class=VERB] )", "V# [aid=1 class=VERB]"),
    "several to one": (
        "v# [aid=1 class=VERB] ( obj n0 [aid=2 class=NOUN] ( nmod trabajo [class=NOUN] ) )",
        "V# [aid=1 class=VERB] ( obj workbook [aid=2 class=NOUN] )",
    ),
    "one to several": (
        "madrugar [aid=1 class=VERB] ( nsubj n# [aid=2 class=NOUN] )",
        "rise [aid=1 class=VERB] ( nsubj N# [aid=2 class=NOUN] advmod early [class=ADV] )",
    ),
    "promotion": (
        "v0 [aid=1 class=VERB] ( obj n0 [aid=2 class=NOUN] ( nmod n# [aid=3 class=NOUN] ) )",
        "V0 [aid=1 class=VERB] ( obj N0 [aid=2 class=NOUN] obl N# [aid=3 class=NOUN] )",
    ),
    "demotion": (
        "v0 [aid=1 class=VERB] ( obj n0 [aid=2 class=NOUN] obl n# [aid=3 class=NOUN] )",
        "V0 [aid=1 class=VERB] ( obj N0 [aid=2 class=NOUN] ( nmod N# [aid=3 class=NOUN] ) )",
    ),
    "head switch": (
        "soler [aid=1 class=VERB] ( xcomp v# [aid=2 class=VERB] )",
        "V# [aid=2 class=VERB] ( advmod usually [aid=1 class=ADV] )",
    ),
}


def numbered(pair, number):
    return tuple(side.replace("#", str(number)) for side in pair)


@pytest.mark.parametrize("name", DIVERGENCES)
def test_the_defaults_learn(name):
    divergent = [numbered(DIVERGENCES[name], number) for number in range(1, 9)]
    plain = [numbered(PLAIN, number) for number in range(10)] * 2
    plain += [numbered(PLAIN, 0)] * 10
    induction = induce(corpus(*divergent, *plain))
    rulebook = Rulebook.of(induced=induction.rules.values())
    for unseen in corpus(numbered(DIVERGENCES[name], 9), numbered(PLAIN, 1)).pairs:
        output = transfer(unseen.source, rulebook).tree
        assert unordered(output.root) == unordered(unseen.target.root)
