"""Names of several words whose case is on the last, in a source and in a target."""

import pytest

from judging import transferred
from shorthand import corpus, run, starred, translate, tree
from treebanks import sentence
from treegraft.deepen import deepen
from treegraft.induce.induction import induce
from treegraft.induce.judgements import Reason
from treegraft.realise.realiser import Realiser
from treegraft_grammar.parser import parse_rules

FROM = "$X [Phrase.Case=Abl] => $X [adp=from]"


@pytest.mark.parametrize(
    ("source", "marked"),
    [
        ("boston [Case=Abl]", ["boston"]),
        ("san [Case=Nom] ( flat francisco [Case=Abl] )", ["san"]),
        ("salt [Case=Nom] ( flat lake [Case=Nom] flat:name city [Case=Abl] )", ["salt"]),
        ("salt [Case=Nom] ( flat lake [Case=Nom] ( flat city [Case=Abl] ) )", ["salt"]),
        ("uçuş [Case=Nom] ( nmod boston [Case=Abl] )", ["boston"]),
        ("san [Case=Dat] ( flat francisco [Case=Abl] )", []),
        ("san ( flat francisco [Case=Abl] )", []),
    ],
)
def test_the_head_of_a_name_has_the_case_of_its_last_word(source, marked):
    nodes = run(source, FROM).tree.nodes
    assert [node.lexeme for node in nodes if "adp" in node.attributes] == marked


def test_a_rule_on_the_plain_case_sees_each_word_as_the_treebank_has_it():
    said = translate("san [Case=Nom] ( flat francisco [Case=Abl] )", FROM.replace("Phrase.", ""))
    assert said == "san* ( flat francisco [adp=from]* )"


def test_the_case_of_a_phrase_cannot_be_given():
    (error,) = parse_rules("@EN: $X [adp=from] @TR: $X [Phrase.Case=Abl]").diagnostics
    assert (error.code, error.fixes[0].text) == ("misplaced-phrase-case", "Case")


def cities(case, adposition, long_names):
    short = f"c# [aid=1 class=PROPN Case={case}]", f"C# [aid=1 class=PROPN adp={adposition}]"
    long = (
        f"s# [aid=1 class=PROPN Case=Nom] ( flat f# [aid=2 class=PROPN Case={case}] )",
        f"S# [aid=1 class=PROPN adp={adposition}] ( flat F# [aid=2 class=PROPN] )",
    )
    sides = [short] * 8 + [long] * long_names
    return [tuple(side.replace("#", str(n)) for side in pair) for n, pair in enumerate(sides)]


@pytest.mark.parametrize(("long_names", "tested"), [(4, "Phrase.Case"), (0, "Case")])
def test_one_induced_rule_serves_short_names_and_long(long_names, tested):
    pairs = [*cities("Abl", "from", long_names), *cities("Dat", "to", long_names)]
    induction = induce(corpus(*pairs))
    learned = {j.source for j in induction.judgements if j.reason is Reason.GAIN}
    assert any(f"[{tested}=Abl" in source for source in learned)
    if long_names:
        name = tree("san [class=PROPN Case=Nom] ( flat jose [class=PROPN Case=Abl] )")
        assert starred(transferred(name, induction)) == "san [adp=from]* ( flat jose* )"


def realiser(*lines):
    return Realiser.learn([deepen(sentence(line), is_target=True) for line in lines])


ON_THE_LAST = (
    "San/San/PROPN/0/root/Case=Nom Josesta/Jose/PROPN/1/flat/Case=Ela",
    "Josesta/Jose/PROPN/0/root/Case=Ela",
    "Lasista/Las/PROPN/0/root/Case=Ela",
    "Las/Las/PROPN/0/root/Case=Nom Jose/Jose/PROPN/1/flat/Case=Nom",
)
NAME = "Las [class=PROPN Case=Ela] ( flat Jose [class=PROPN] )"


def test_a_target_has_the_case_of_a_name_on_its_head():
    target = deepen(sentence(ON_THE_LAST[0]), is_target=True)
    assert [node.attributes["Case"] for node in target.nodes] == ["Ela", "Nom"]
    source = deepen(sentence(ON_THE_LAST[0]))
    assert [node.attributes["Case"] for node in source.nodes] == ["Nom", "Ela"]


def test_the_realiser_shows_the_case_where_the_treebank_does():
    assert realiser(*ON_THE_LAST).realise(tree(NAME)).text == "Las Josesta"
    on_the_first = "Lasista/Las/PROPN/0/root/Case=Ela Jose/Jose/PROPN/1/flat/Case=Nom"
    assert realiser(on_the_first, *ON_THE_LAST[1:]).realise(tree(NAME)).text == "Lasista Jose"


def test_a_hand_written_case_reaches_the_last_word():
    rules = "a => Las [class=PROPN Case=Ela]", "b => Jose [class=PROPN Case=Nom]"
    said = realiser(*ON_THE_LAST).realise(run("a ( flat b )", rules[0], induced=rules[1:]).tree)
    assert (said.text, said.unheeded) == ("Las Josesta", ())
