"""The short cuts of `Evidence` against translating everything afresh, on random rules."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from hypothesis import given, settings

from format_two import folded_corpus, random_conventions, varied
from strategies import chances, random_rule, random_rules
from treegraft.evaluate.tree_accuracy import total, tree_accuracy
from treegraft.evidence.claims import by_word, claims_of
from treegraft.evidence.class_changes import ClassTests
from treegraft.evidence.concordance import Concordance
from treegraft.evidence.evidence import Evidence
from treegraft.evidence.explanation import MatchOutcome, contributions, explain
from treegraft.evidence.sentence_transfer import SentenceTransfer
from treegraft.induce.candidates import Candidate
from treegraft.induce.joins import JoinMatcher
from treegraft.induce.objective import Reference
from treegraft.transfer import status
from treegraft.transfer.derivations import Normalisation
from treegraft.transfer.rulebook import FiledRule, Rulebook, precedence
from treegraft.transfer.target import relation_of
from treegraft.transfer.translation_class import translation_classes
from treegraft.translator import Translator
from treegraft_grammar.checks import check_files
from treegraft_grammar.parser import parse_rules


def translator_of(rules, normalisation=Normalisation.WORD):
    return Translator(Rulebook(), lambda: None, normalisation).with_rules(rules)


def errors(corpus, translator):
    return [
        Reference(pair.target, links).errors(translator.transfer(pair.source).target)
        for pair, links in zip(corpus.pairs, corpus.links, strict=True)
    ]


def orders(pair, links, translator):
    """Whether each order that the rules settle is the reference's, by the reference's two nodes."""
    target = translator.transfer(pair.source).target
    partners = Reference(pair.target, links).partners(
        target.arrangement, target.arrangement.placements()
    )
    found = {}
    for head in target.tree.nodes:
        for *indexes, directly in head.order:
            first, second = (partners.get(target.placements[at].word) for at in indexes)
            if first is None or second is None:
                continue
            right = first < second
            for node in pair.target.nodes if directly else ():
                row = sorted([node.index, *(child.index for child in node.children)])
                if first in row and second in row:
                    right = row.index(second) - row.index(first) == 1
            found[frozenset((first, second))] = right
    return found


def gains(corpus, old, new):
    """By pair. An order gains a point if it is right, and loses one if it is wrong."""

    def points(translator):
        return [
            sum(1 if right else -1 for right in orders(pair, links, translator).values()) - tree
            for pair, links, tree in zip(
                corpus.pairs, corpus.links, errors(corpus, translator), strict=True
            )
        ]

    return [after - before for before, after in zip(points(old), points(new), strict=True)]


def some_rules(random, most):
    conventions = random_conventions(random)
    return [filed(random, rule, conventions) for rule in random_rules(random, most)]


def filed(random, rule, conventions):
    return FiledRule(varied(random, rule), random.random() < 0.3, conventions=conventions)


def edit(random, rules):
    is_kept = rules and random.random() < 0.85
    conventions = rules[0].conventions if is_kept else random_conventions(random)
    rules = [FiledRule(each.rule, each.hand_written, conventions=conventions) for each in rules]
    for _ in range(random.choice([1, 1, 2, 4])):
        taken = rules.pop(random.randrange(len(rules))) if rules and random.random() < 0.6 else None
        choices = [filed(random, random_rule(random), conventions), None]
        if taken:
            choices += [taken, replace(taken, rule=replace(taken.rule, weight=0.5))]
        if new := random.choice(choices):
            rules.insert(random.randint(0, len(rules)), new)
    return rules


def shape(node):
    word = node.lexeme, node.untranslated, sorted(node.attributes.items()), node.origin is None
    word += (node.copied,)
    named = {n.index: (n.origin or 0, n.lexeme, n.origin is None) for n in (node, *node.children)}
    order = sorted({(named[first], named[second], near) for first, second, near in node.order})
    children = sorted((child.relation, shape(child)) for child in node.children)
    return word, node.origin or 0, order, children


@given(chances)
@settings(max_examples=30)
def test_edits_give_what_translating_afresh_gives(random):
    corpus, held_out = folded_corpus(random, 6), folded_corpus(random, 3).pairs
    rules, normalisation = some_rules(random, 25), random.choice(list(Normalisation))
    translator = translator_of(rules, normalisation)
    evidence = Evidence(corpus, translator, held_out)
    for _ in range(3):
        rules = edit(random, rules)
        earlier, evidence = evidence, evidence.with_rules(rules)
        old, translator = translator, translator.with_rules(rules)
        assert [evidence.errors_of(n) for n in range(6)] == errors(corpus, translator)
        assert [earlier.errors_of(n) for n in range(6)] == errors(corpus, old)
        for number, pair in enumerate(corpus.pairs):
            assert shape(evidence.tree(number).root) == shape(
                translator.transfer(pair.source).tree.root
            )
        comparison = evidence.since(earlier)
        assert comparison.training.gain == sum(gains(corpus, old, translator))
        assert comparison.test_after == total(
            tree_accuracy(translator.transfer(pair.source).tree, pair.target) for pair in held_out
        )
        for pairs, effect in ((corpus.pairs, comparison.training), (held_out, comparison.test)):
            listed = {change.number for change in effect.better + effect.worse + effect.altered}
            for number, pair in enumerate(pairs):
                before, after = (
                    shape(t.transfer(pair.source).tree.root) for t in (old, translator)
                )
                assert number in listed or before == after
            assert all(
                shape(old.transfer(pairs[change.number].source).tree.root)
                != shape(translator.transfer(pairs[change.number].source).tree.root)
                for change in effect.altered
            )


@given(chances)
@settings(max_examples=20)
def test_a_rule_s_effect_is_the_difference_that_it_makes(random):
    corpus, rules = folded_corpus(random, 5), some_rules(random, 14)
    translator = translator_of(rules, random.choice(list(Normalisation)))
    evidence = Evidence(corpus, translator).with_rules(rules := edit(random, rules))
    with_all = translator.with_rules(rules)
    for rule in rules:
        without = translator.with_rules([r for r in rules if r is not rule])
        effect = evidence.effect(rule)
        assert {change.number: change.gain for change in effect.better + effect.worse} == {
            number: gain for number, gain in enumerate(gains(corpus, without, with_all)) if gain
        }
        assert evidence.dropping(rule).since(evidence).training.gain == -effect.gain


@given(chances)
@settings(max_examples=15)
def test_figures_handed_on_from_edit_to_edit_are_those_counted_afresh(random):
    def figures(evidence):
        conflicts = {(c.winner.order, c.loser.order, c.pairs) for c in evidence.conflicts()}
        return conflicts, [(str(evidence.usage(r)), evidence.effect(r)) for r in evidence.rules]

    corpus, rules = folded_corpus(random, 12), some_rules(random, 20)
    evidence = Evidence(corpus, translator_of(rules))
    with (
        patch("treegraft.evidence.sentence_matches.MANY_CHANGES", random.choice([1, 64])),
        patch("treegraft.evidence.claims.MANY_CHANGES", random.choice([1, 16])),
    ):
        for _ in range(3):
            figures(evidence)
            evidence = evidence.with_rules(rules := edit(random, rules))
    assert figures(evidence) == figures(Evidence(corpus, translator_of(rules)))


@given(chances)
@settings(max_examples=15)
def test_a_rule_that_is_added_last_has_the_figures_that_it_has_from_the_start(random):
    corpus, translator = folded_corpus(random, 12), translator_of(some_rules(random, 20))
    whole = Evidence(corpus, translator)
    with patch("treegraft.evidence.corpus_matches.MANY_ROOTS", random.choice([0, 60])):
        for rule in whole.rules:
            again = whole.dropping(rule).with_rules(whole.rules)
            assert again.effect(rule) == whole.effect(rule)
            assert str(again.usage(rule)) == str(whole.usage(rule))


@given(chances)
@settings(max_examples=15)
def test_the_figures_are_the_same_where_the_joins_do_the_matching(random):
    def figures():
        evidence = Evidence(corpus, translator_of(rules)).with_rules(later)
        return [
            (str(evidence.usage(rule)), evidence.effect(rule), evidence.is_used(rule))
            for rule in evidence.rules
        ]

    corpus, rules = folded_corpus(random, 12), some_rules(random, 20)
    later = edit(random, rules)
    with patch("treegraft.evidence.corpus_matches.MANY_ROOTS", 0):
        joined = figures()
    assert joined == figures()


@given(chances)
@settings(max_examples=30)
def test_usage_and_explanations_agree_with_the_trace(random):
    corpus, rules = folded_corpus(random, 5), some_rules(random, 25)
    evidence = Evidence(corpus, translator_of(rules)).with_rules(rules := edit(random, rules))
    translator = translator_of(rules)
    transfers = [translator.transfer(pair.source) for pair in corpus.pairs]
    used = Counter(found.rule for each in transfers for found in each.target.used())
    for rule in translator.rulebook:
        outcomes = Counter(
            match.outcome for each in transfers for match in explain(rule, each).matches
        )
        usage = evidence.usage(rule)
        assert evidence.is_used(rule) == bool(used[rule])
        assert usage.used == used[rule] == outcomes[MatchOutcome.USED]
        assert usage.outscored == outcomes[MatchOutcome.OUTSCORED] + outcomes[MatchOutcome.CONSUMED]
        assert usage.lapsed == outcomes[MatchOutcome.LAPSED]
    for each in transfers:
        assert all(contributions(each, node.index) for node in each.tree.nodes)


@given(chances)
@settings(max_examples=20)
def test_the_joins_find_what_the_matcher_finds(random):
    joins = JoinMatcher(folded_corpus(random, 40))
    for rule in random_rules(random, 30):
        ours, theirs = joins.find(rule), joins.one_by_one(rule)
        assert ours.counts == theirs.counts
        assert [part.tolist() for part in ours[1:]] == [part.tolist() for part in theirs[1:]]


@given(chances)
@settings(max_examples=40)
def test_claims_are_settled_as_transfer_settles_them(random):
    rules = translator_of(some_rules(random, 25)).rulebook.rules
    first, later = rules[::2], rules[1::2]
    for pair in folded_corpus(random, 4).pairs:
        source = pair.source
        ours = SentenceTransfer.of(source, Rulebook(first))
        gone = [rule for rule in ours.matches.rules() if random.random() < 0.3]
        rulebook = Rulebook(rule for rule in rules if rule not in gone)
        ours = ours.reweighed(gone, later, ClassTests(list(rulebook.after_cover or ())))
        theirs = Translator(rulebook, lambda: None).transfer(source).target
        assert sorted(ours.placements) == sorted(theirs.placements)
        for placement, node in zip(theirs.placements, theirs.tree.nodes, strict=False):
            assert node.relation == relation_of(source, ours.arrangement, ours.relations, placement)
            if node.origin is not None:
                assert ours.features(node.origin) == {"lexeme": node.lexeme} | theirs.decided(
                    node.origin
                )


@given(chances)
@settings(max_examples=40)
def test_claims_that_come_and_go_are_ranked_as_they_are_afresh(random):
    def afresh(applications):
        return claims_of(len(source), sorted(applications, key=precedence))

    source = folded_corpus(random, 1).pairs[0].source
    found = translator_of(some_rules(random, 40)).rulebook.applications(source)
    matches = [each for each in found.covering + found.refining if each.rule]
    present = {each for each in matches if random.random() < 0.6}
    claims = afresh(present)
    with patch("treegraft.evidence.claims.MANY_CHANGES", random.choice([2, 16])):
        for _ in range(6):
            turned = [each for each in matches if random.random() < 0.2]
            gone = by_word(each for each in turned if each in present)
            come = by_word(each for each in turned if each not in present)
            present = present.symmetric_difference(turned)
            for node, (old, new) in enumerate(zip(claims, afresh(present), strict=True)):
                leaving, entering = gone.get(node, []), come.get(node, [])
                without = afresh(set(old.ranked()) - set(leaving))[node]
                assert old.heirs(leaving) == {
                    name: without.winners.get(name)
                    for name, winner in old.winners.items()
                    if winner in leaving
                }
                assert set(old.by_hand(leaving)) == set(without.by_hand())
                claims[node] = ours = old.exchanged(leaving, entering)
                assert (ours.winners, ours.ranked()) == (new.winners, new.ranked())


@given(chances)
@settings(max_examples=30)
def test_each_rule_is_known_to_match_where_it_does_afresh(random):
    corpus, rules = folded_corpus(random, 12), some_rules(random, 25)
    evidence = Evidence(corpus, translator_of(rules))
    with (
        patch("treegraft.evidence.sentence_matches.MANY_CHANGES", random.choice([1, 64])),
        patch("treegraft.evidence.corpus_matches.MANY_ROOTS", random.choice([0, 60])),
    ):
        for _ in range(4):
            evidence = evidence.with_rules(rules := edit(random, rules))
    afresh = Evidence(corpus, translator_of(rules))
    for rule in evidence.rules:
        assert evidence.pairs_matched(rule) == afresh.pairs_matched(rule)
        assert evidence.effect(rule) == afresh.effect(rule)


@given(chances)
@settings(max_examples=20)
def test_counts_are_of_whole_bundles_under_the_translator_s_cover(random):
    corpus, rules = folded_corpus(random, 12), some_rules(random, 20)
    concordance, evidence = Concordance(corpus), Evidence(corpus, translator_of(rules))
    for _ in range(2):
        evidence = evidence.with_rules(rules := edit(random, rules))
        transfers = [translator_of(rules).transfer(pair.source).target for pair in corpus.pairs]
        classes = [each for t in transfers for each in translation_classes(t.source, t.cover)]
        described = corpus.with_translation_classes(classes)
        for rule in evidence.rules:
            counts = concordance.under(rule.bundles, evidence).counts(rule.rule)
            assert counts == Candidate.of(rule.rule, described, bundles=rule.bundles).counts
            assert counts.matches == evidence.usage(rule).matched or rule.rule.is_covering


@given(chances)
@settings(max_examples=40)
def test_a_rule_that_is_called_shadowed_never_wins(random):
    conventions = random_conventions(random)
    heading = "".join(f"@TOGETHER: {' '.join(bundle)}\n\n" for bundle in conventions.bundles)
    sides = ["$X", "$X [class=N]", "$X [Tr.class=N]"], ["adp=1", "det=2", "adp=2 det=1", "class=V"]

    def written():
        source, target = map(random.choice, sides)
        return f"@S: {source} @T: $X [{target}] @WEIGHT: 0.{random.randint(1, 9)}\n\n"

    texts = {"own": written() + written(), "induced": heading + written() + written() + written()}
    files = {name: parse_rules(text) for name, text in texts.items()}
    rules = [r for name in files for r in status.filed(files[name], Path(name), name == "own")]
    evidence = Evidence(folded_corpus(random, 8), translator_of(rules))
    for name, found in check_files(files, ["induced"]).items():
        lines = {each.span.line + 1 for each in found if each.code == "shadowed"}
        for rule in rules:
            assert (rule.path.name != name or rule.line not in lines) or not evidence.usage(
                rule
            ).used
