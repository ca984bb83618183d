"""No word is lost unseen. The property is checked from the output tree and the rules' own text."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

from format_two import random_conventions, varied, with_folded_words
from shorthand import rule, tree
from strategies import chances, random_rules, random_tree
from treegraft import Project
from treegraft.evidence.explanation import explain
from treegraft.folded import FOLDED_RELATIONS
from treegraft.formats.conllu import write_conllu
from treegraft.formats.dsynts import parse_trees, write_tree
from treegraft.sentences import Word
from treegraft.trace import traced
from treegraft.transfer.bundles import Conventions
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.transfer.transfer import transfer
from treegraft.workers.pickling import packed, unpacked
from treegraft_cli.main import run
from treegraft_grammar.links import counterparts
from treegraft_grammar.model import ABSENT

ROLE = Conventions((("relation", "adp", "mark"),), copies_unread=True)


def names(application, node, attribute, is_negative):
    """Whether the rule's text asks for this folded word, or the user's rule gives its attribute."""
    written, place = application.rule.rule, list(application.nodes).index(node)
    asked = list(written.source.walk())[place].attributes
    if any(each.name == attribute and each.value is not ABSENT for each in asked):
        return True
    other = None if is_negative else counterparts(written).get(place)
    given = () if other is None else list(written.target.walk())[other].attributes
    return application.rule.hand_written and any(each.name == attribute for each in given)


def assert_nothing_is_lost(source, target):
    output = {node.origin: node for node in target.tree.nodes}
    applied = [each for each in target.used() if each.rule]
    marked = [
        (name, word)
        for node in target.tree.nodes
        for name, word in node.copied
        if word in node.attributes[name].split()
    ]
    for node in source.nodes:
        here = [each for each in applied if node.index in each.nodes]
        consumers = [each for each in here if node.index in each.consumed]
        if kept := output.get(node.index):
            gives_lexeme = (
                a.name == "lexeme"
                for h in here
                for n in h.rule.rule.target.walk()
                for a in n.attributes
            )
            assert (
                consumers or any(gives_lexeme) or (kept.untranslated and kept.lexeme == node.lexeme)
            )
        else:
            (consumer,) = consumers
            assert list(consumer.nodes).index(node.index) not in counterparts(consumer.rule.rule)
            here = [each for each in here if each.consumed or each.effects.grafts]
        for name in FOLDED_RELATIONS.keys() & node.attributes.keys():
            features = [word.features for word in node.folded.get(name, ())]
            is_negative = any("Neg" in each.values() for each in features)
            is_article = name == "det" and any(each.get("PronType") == "Art" for each in features)
            may_go = name == "punct" or (is_article and not is_negative)
            if not may_go and not any(names(each, node.index, name, is_negative) for each in here):
                for word in node.attributes[name].split():
                    assert (name, word) in marked, (node, name)
                    marked.remove((name, word))


@given(chances)
@settings(max_examples=150)
def test_every_word_is_translated_dropped_by_a_rule_or_marked(random):
    conventions = random_conventions(random)
    rulebook = Rulebook(
        FiledRule(varied(random, each), random.random() < 0.2, order, conventions=conventions)
        for order, each in enumerate(random_rules(random, 25))
    )
    for _ in range(6):
        source = with_folded_words(random, random_tree(random))
        target = transfer(source, rulebook).target
        if rulebook.copies_unread:
            assert_nothing_is_lost(source, target)
        else:
            assert not any(node.copied for node in target.tree.nodes)
            for node in target.tree.nodes if target.placements else ():
                if node.origin is not None:
                    assert node.attributes.items() <= target.decided(node.origin).items()


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert run(["demo", str(folder), "--no-tui"]) == 0
    return Project.open(folder)


def test_induced_rules_lose_no_word(demo):
    translator = demo.translator()
    assert translator.rulebook.copies_unread
    for pair in (*demo.pairs, *demo.test_pairs):
        assert_nothing_is_lost(pair.source, translator.transfer(pair.source).target)


def test_a_copy_is_marked_in_every_output(demo):
    source = demo.test_pairs[0].source
    before = demo.evaluate().untranslated
    host = next(node for node in source.nodes if "cc" not in node.attributes)
    host.attributes["cc"] = "zzz"
    try:
        translation = demo.translator().translate(source)
        assert demo.evaluate().untranslated == before + 1
    finally:
        del host.attributes["cc"]
    rows = write_conllu(translation.realisation.sentence).split("\n")
    assert "Untranslated=Yes" in next(row for row in rows if "\tzzz\t" in row)
    written = write_tree(translation.tree)
    assert "untranslated[cc]=zzz" in written
    for copy in (*parse_trees(written, demo.folder), unpacked(packed(translation.tree))):
        assert any(("cc", "zzz") in node.copied for node in copy.nodes)
        assert write_tree(copy) == written


def transferred(source, *induced, own=(), watch=None):
    source = tree(source)
    for node in source.nodes:
        if node.attributes.get("det") == "ningún":
            node.folded["det"] = [replace(Word(0, "ningún"), features={"PronType": "Neg"})]
    texts = [(text, True) for text in own] + [(text, False) for text in induced]
    rules = [
        FiledRule(rule(t), by_hand, at, conventions=ROLE) for at, (t, by_hand) in enumerate(texts)
    ]
    return transfer(source, Rulebook(rules), watch=watch)


@pytest.mark.parametrize(
    ("source", "rules", "output"),
    [
        # A copy replaces a guess.
        ("a [adp=tras]", ["$X => $X [adp=of]"], "x [adp=tras untranslated[adp]=tras]"),
        # It does not replace another word's translation.
        (
            "a [adp=tras mark=para]",
            ["$X [mark=para] => $X [adp=for]"],
            "x [adp={tras for} untranslated[adp]=tras]",
        ),
        # What was decided of a deleted word has lapsed.
        (
            "c ( r b [adp=tras] )",
            ["c ( r b ) => z", "$X [adp=tras] => $X [adp=after]"],
            "z [adp=tras untranslated[adp]=tras]",
        ),
        # A negative word is not read by being a condition.
        (
            "a [det=ningún]",
            ["$X [det=ningún] => $X [Number=Sing]"],
            "x [Number=Sing det=ningún untranslated[det]=ningún]",
        ),
        ("a [det=ningún]", ["$X [det=ningún] => $X [det=no]"], "x [det=no]"),
    ],
)
def test_where_a_copy_goes(source, rules, output):
    assert write_tree(transferred(source, "a => x", *rules).tree) == output


def test_a_hand_written_rule_overwrites_a_negative_word_only_if_it_names_it():
    def determiner(own):
        return transferred("a [det=ningún]", "a => x", own=[own]).tree.root.attributes["det"]

    assert determiner("$X => $X [det=the]") == "ningún the"
    assert determiner("$X [det=ningún] => $X [det=no]") == "no"


def test_the_trace_has_one_decision_for_a_bundle_and_each_word_s_fate():
    def events(*own):
        found = []
        rules = (
            "$X [adp=de] => $X [adp=of] @WEIGHT: 0.9",
            "$X [adp=de] => $X [mark=to] @WEIGHT: 0.5",
        )
        source = "a ( r b [adp=de cc=y punct={.}] )"
        return transferred(source, *rules, own=own, watch=lambda e: found.append(traced(e))), found

    def decisions(found):
        return [
            (each["kind"], each["name"], [(c["value"], c["outcome"]) for c in each["claims"]])
            for each in found
            if each["event"] == "decision"
        ]

    result, found = events()
    assert decisions(found) == [
        ("bundle", "relation adp mark", [("adp=of", "won"), ("mark=to", "outscored")])
    ]
    fates = {each["value"]: each["fate"] for each in found if each["event"] == "folded-word"}
    assert fates == {"de": "read", "y": "copied", ".": "dropped"}
    (match,) = explain(result.applications.refining[0].rule, result).matches
    assert match.details == (
        "reads adp=de of b",
        "gives b adp=of in the bundle (relation adp mark)",
    )
    assert [each[:2] for each in decisions(events("$X [adp=de] => $X [adp=from]")[1])] == [
        ("attribute", "adp"),
        ("bundle", "relation mark"),
    ]
