"""Bans and pins."""

from shorthand import filed, starred, tree
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.status import in_force
from treegraft.transfer.transfer import transfer


def loaded(mine, induced):
    return Rulebook(in_force([*filed(*mine), *filed(*induced, hand_written=False)]))


def translate(source, mine, induced):
    return starred(transfer(tree(source), loaded(mine, induced)).tree)


def test_a_ban_holds_whatever_the_notation_the_variable_names_and_the_tags():
    induced = ["a ( s $B r $A ) => w ( r $A s $B ) @WEIGHT: 0.9", "a => x @WEIGHT: 0.5"]
    ban = "< root : a, r : x1, s : x2 > -> < root : w, r : Tr(x1), s : Tr(x2) > @STATUS: banned"
    assert translate("a ( r b s c )", [], induced) == "w ( r b* s c* )"
    assert translate("a ( r b s c )", [ban], induced) == "x ( r b* s c* )"


def test_a_ban_drops_every_rule_of_its_identity_and_no_other():
    rulebook = loaded(["a => x", "a => x @STATUS: banned"], ["a => x", "a [N=1] => x", "a => y"])
    assert [(f.rule.specificity, f.rule.target.head) for f in rulebook] == [(3, "x"), (2, "y")]


def test_a_pinned_rule_has_an_induced_rules_strength_so_its_exceptions_still_win():
    exception = ["a [N=1] => y @WEIGHT: 0.8"]
    source, rule = "a ( r a [N=1] )", "a => x @WEIGHT: 0.6"
    assert translate(source, [rule], exception) == "x ( r x )"
    assert translate(source, [f"{rule} @STATUS: pinned"], exception) == "x ( r y )"


def test_a_pin_stands_in_for_its_twin_and_takes_its_weight_only_if_it_has_none():
    twin = ["a => x @WEIGHT: 0.6"]
    assert [f.rule.weight for f in loaded(["a => x @STATUS: pinned"], twin)] == [0.6]
    assert [f.rule.weight for f in loaded(["a => x @STATUS: pinned @WEIGHT: 0.2"], twin)] == [0.2]


def test_a_rule_pinned_twice_still_takes_its_twins_weight():
    pins = ["a => x @STATUS: pinned @NAME: one", "a => x @STATUS: pinned @NAME: two"]
    assert [f.rule.weight for f in loaded(pins, ["a => x @WEIGHT: 0.6"])] == [0.6, 0.6]
