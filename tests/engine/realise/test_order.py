"""Word order, on trees as wrong as transfer makes them."""

import pytest

from shorthand import run
from treebanks import english, flights, learned, named, sentence, tree
from treegraft.deepen import deepen
from treegraft.realise.events import LabelGuessed, OrderChosen
from treegraft.realise.logistic import Proposition, weigh
from treegraft.realise.ngrams import EDGE
from treegraft.realise.realiser import Realiser
from treegraft.trees import Node, Tree

NESTED = "flight [Number=Plur] ( nmod Oslo [adp=to] ( nmod Rome [adp=from] ) )"


@pytest.fixture(scope="module")
def travel():
    return learned(*flights())


def test_siblings_go_by_their_adpositions(travel):
    given = tree("flight [Number=Plur] ( nmod Oslo [adp=to] nmod Quito [adp=from] )")
    assert travel.realise(given).text == "flights from Quito to Oslo"


def test_a_strange_relation_is_guessed_and_the_tree_keeps_its_own(travel):
    events = []
    said = travel.realise(tree("flight [Number=Plur] ( s1 Oslo [adp=to] )"), events.append)
    assert said.text == "flights to Oslo"
    assert LabelGuessed(1, "Oslo", "relation", "s1", "nmod") in events
    assert said.sentence.words[2].relation == "s1"


def test_a_misplaced_phrase_is_said_with_its_likely_host(travel):
    events = []
    said = travel.realise(tree(NESTED), events.append)
    assert said.text == "flights from Rome to Oslo"
    assert LabelGuessed(2, "Rome", "governor", "Oslo", "flight") in events
    assert said.sentence.words[2].head == 4


def test_a_small_treebank_moves_nothing():
    events = []
    learned(*flights()[:4]).realise(tree(NESTED), events.append)
    assert {event.label for event in events if isinstance(event, LabelGuessed)} == {"class"}


def test_a_ranked_phrase_stays_with_its_governor(travel):
    given = tree(NESTED)
    named(given, "Rome").rank = 0
    assert travel.realise(given).text == "flights to Oslo from Rome"


def test_ranks_overrule_the_treebank_visibly(travel):
    given = tree("flight [Number=Plur] ( nmod Rome [adp=from] nmod Oslo [adp=to] )")
    named(given, "Oslo").rank, named(given, "Rome").rank = 0, 1
    events = []
    assert travel.realise(given, events.append).text == "flights to Oslo from Rome"
    (order,) = (e for e in events if isinstance(e, OrderChosen) and e.lexeme == "flight")
    reason = order.evidence[0]
    assert (reason.first, reason.second, reason.cues[0][0]) == ("Oslo", "Rome", "an ordered rule")


def test_ranks_hold_across_the_head():
    given = tree("see ( nsubj cat obj owl )")
    named(given, "owl").rank, named(given, "cat").rank = 0, 1
    text = learned(*english()).realise(given).text.lower()
    assert text.index("owl") < text.index("cat")


def test_ranks_hold_among_too_many_siblings_to_search(travel):
    nodes = [Node("flight"), *(Node(f"n{at}", {}, "nmod", rank=-at) for at in range(40))]
    said = travel.realise(Tree.join(nodes, [None, *[0] * 40]))
    assert [node for node, _ in said.sources if node] == list(range(40, 0, -1))


@pytest.mark.parametrize("governors", [[None, 0], [1, None]])
def test_a_name_keeps_its_source_order_whichever_word_heads_it(governors):
    model = learned(*["New//PROPN/0/root York//PROPN/1/flat"] * 9)
    nodes = [
        Node(lexeme, {"class": "PROPN"}, "root" if governor is None else "flat", origin=at)
        for at, (lexeme, governor) in enumerate(zip(["Fort", "Worth"], governors, strict=True))
    ]
    assert model.realise(Tree.join(nodes, governors)).text == "Fort Worth"


@pytest.mark.parametrize(("origins", "text"), [((0, 1), "a b"), ((1, 0), "b a")])
def test_source_order_decides_where_nothing_else_does(origins, text):
    nodes = [Node("a", origin=origins[0]), Node("b", {}, "dep", origin=origins[1])]
    assert learned().realise(Tree.join(nodes, [None, 0])).text == text


def test_a_dependent_goes_by_how_near_to_its_head_it_was_in_the_source():
    def pair(adverb, is_near, is_first):
        words = [f"{adverb}//ADV/{{}}/advmod", "x//X/{}/dep"][:: -1 if is_near else 1]
        source = " ".join([*words, "go//VERB/0/root"]).replace("{}", "3")
        target = deepen(sentence(f"{adverb}//ADV/2/advmod ir//VERB/0/root"))
        if not is_first:
            target = deepen(sentence(f"ir//VERB/0/root {adverb}//ADV/1/advmod"))
        theirs = deepen(sentence(source))
        for node in target.nodes:
            node.source = named(theirs, "go" if node.lexeme == "ir" else adverb)
            node.origin = node.source.index
        return target

    model = Realiser.learn([pair(word, near, not near) for word in "abcdef" for near in (0, 1)])
    assert model.realise(pair("z", True, True)).text == "ir z"
    assert model.realise(pair("z", False, False)).text == "z ir"


def test_the_language_model_prefers_the_joints_that_it_has_seen(travel):
    model = travel.language_model
    assert model.affinity(EDGE, "flights", "from") > 0 > model.affinity(EDGE, "flights", "to")
    assert model.token("Quito", "PROPN") == "<PROPN>"


def test_coverage_is_the_share_of_trigrams_that_recur():
    once, twice = "a//X/0/root", "b//Y/0/root"
    assert learned(once, twice, twice).language_model.coverage == pytest.approx(4 / 6)


def test_a_specific_cue_overrules_the_general_one():
    weights = weigh(
        {Proposition(("adjective", "old")): 50, Proposition(("adjective", "galore")).negated(): 10}
    )
    assert Proposition(("adjective", "new")).log_odds(weights) > 0
    assert Proposition(("adjective", "galore")).log_odds(weights) < 0


PLACES = ["r => Rome [class=PROPN adp=from]", "o => Oslo [class=PROPN adp=to]"]
FLIGHTS = "f => flight [class=NOUN Number=Plur]"


def test_a_phrase_that_a_hand_written_rule_attaches_stays_there(travel):
    source, attach = "f ( nmod o ( obl r ) )", "$G ( obl $X ) => $G ( nmod $X )"
    induced = run(source, induced=[FLIGHTS, *PLACES, attach]).tree
    by_hand = run(source, attach, induced=[FLIGHTS, *PLACES]).tree
    assert travel.realise(induced).text == "flights from Rome to Oslo"
    assert travel.realise(by_hand).text == "flights to Oslo from Rome"


def test_an_ordered_rule_fixes_the_order_of_the_text(travel):
    rule = "f ( a $R b $O ) => flight [class=NOUN Number=Plur] ( nmod $O nmod $R )"
    said = [run("f ( a r b o )", rule + tag, *PLACES).tree for tag in ("", " @MATCH: ordered")]
    assert [travel.realise(each).text for each in said] == [
        "flights from Rome to Oslo",
        "flights to Oslo from Rome",
    ]
