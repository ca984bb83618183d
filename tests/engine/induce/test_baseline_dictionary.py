"""The baseline dictionary, from the links and from the user's list."""

from judging import judge
from shorthand import corpus, rule, starred, tree
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.generate.dictionary import baseline_dictionary
from treegraft.induce.generate.feature_system import FeatureSystem
from treegraft.induce.order import in_order
from treegraft.transfer.rulebook import FiledRule, Rulebook
from treegraft.transfer.status import Twins
from treegraft.transfer.transfer import transfer

PAIRS = corpus(
    *[("banco [aid=1]", "bank [aid=1 class=NOUN]")] * 3,
    ("banco [aid=1]", "bench [aid=1 class=NOUN]"),
    ("mar [aid=1] ( r se )", "water [aid=1]"),
)


def translate(source, listed=(), banned=()):
    bans = [rule(f"{text} @STATUS: banned") for text in banned]
    listed = [DictionaryEntry(*row) for row in listed]
    entries = baseline_dictionary(PAIRS, listed, Twins(bans), FeatureSystem(PAIRS.target))
    rules = judge(PAIRS, in_order(entries), [FiledRule(ban) for ban in bans]).rules.values()
    return starred(transfer(tree(source), Rulebook.of(induced=rules)).tree)


def test_a_word_gets_its_commonest_translation_with_its_class():
    assert translate("banco") == "bank [class=NOUN]"


def test_a_word_that_was_never_linked_gets_no_entry():
    assert translate("se") == "se*"


def test_the_next_best_takes_the_place_of_a_banned_entry():
    assert translate("banco", banned=["banco => bank [class=NOUN]"]) == "bench [class=NOUN]"


def test_the_users_entries_cover_unseen_words_by_class():
    listed = [("bajo", "low", "ADJ"), ("bajo", "bass", "NOUN")]
    assert translate("bajo [class=NOUN]", listed) == "bass [class=NOUN]"
    assert translate("bajo [class=ADJ]", listed) == "low [class=ADJ]"


def test_of_a_words_entries_the_one_that_the_target_treebank_uses_wins():
    assert translate("agua", [("agua", "aqua"), ("agua", "water")]) == "water"


def test_of_entries_that_the_treebank_lacks_the_one_spelled_most_alike_wins():
    assert translate("régimen", [("régimen", "diet"), ("régimen", "regime")]) == "regime"


def test_a_listed_entry_beats_one_link_but_not_several():
    listed = [("mar", "sea"), ("banco", "shoal")]
    assert translate("mar ( r banco )", listed) == "sea ( r bank [class=NOUN] )"
