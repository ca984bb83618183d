"""Words that no rule translated."""

import pytest

from treebanks import copied, english, learned, linked, translating
from treegraft.realise.events import FormChosen, FormSource
from treegraft.realise.numerals import Numerals
from treegraft.realise.realiser import Realiser
from treegraft.realise.transliteration import Transliteration

STEMS = [
    f"{first}{second}ra" for first in "bcdfg" for second in ("ano", "eli", "imu", "oka", "use")
]


@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("McKay/mckay/PROPN/0/root", "McKay"),
        ("Alpes/Alpe/PROPN/0/root", "Alpes"),
        ("AP57'yi/ap57/PROPN/0/root", "AP57"),
        ("Moskvassa/Moskva/PROPN/0/root/Case=Ine", "Moskva"),
        ("BBC에게/BBC/PROPN/0/root//MSeg=BBC-에게", "BBC"),
        ("1,500/1500/NUM/0/root", "1,500"),
        ("casas/casa/NOUN/0/root", "casa"),
        ("kotikissan/koti#kissa/NOUN/0/root", "kotikissa"),
    ],
)
def test_a_name_or_number_keeps_its_spelling_without_its_ending(word, text):
    given = copied(word)
    given.root.attributes.pop("adp", None)
    assert learned().realise(given).text == text


def test_a_treebank_without_capitals_gets_none():
    model = learned("to//ADP/2/case rome/Rome/PROPN/0/root")
    assert model.realise(copied("Quito//PROPN/0/root")).text == "quito"


def named(*pairs):
    trees = [linked(f"{target}//PROPN/0/root", source) for source, target in pairs]
    return Realiser.learn(trees)


def said(model, word):
    realisation = model.realise(copied(word))
    return realisation.text, "Guessed" in realisation.sentence.words[0].misc


def test_a_name_is_romanised_where_the_corpus_shows_that_its_script_is():
    model = named(("Омск", "Omsk"), ("Иван", "Ivan"), ("東京", "Tokyo"), ("大阪", "Osaka"))
    assert said(model, "Москва//PROPN/0/root") == ("Moskva", True)
    for word in "京都//PROPN/0/root", "город//NOUN/0/root", "Łódź//PROPN/0/root":
        assert said(model, word) == (word.partition("/")[0], False)
    assert said(learned(*english()), "Москва//PROPN/0/root") == ("Москва", False)


def test_a_name_is_transliterated_as_the_linked_names_are():
    cyrillic = str.maketrans("abcdefgiklmnorsu", "абцдефгиклмнорсу")
    model = named(*((stem.title(), stem.translate(cyrillic).title()) for stem in STEMS))
    assert said(model, "Galina//PROPN/0/root") == ("Галина", True)
    assert said(model, "GDR//PROPN/0/root") == ("GDR", False)


def test_a_name_takes_the_targets_case():
    model = learned(*(f"{name}n/{name}/PROPN/0/root/Case=Gen" for name in ("Oslo", "Lima")))
    assert said(model, "Quito//PROPN/0/root/Case=Gen") == ("Quiton", False)


@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("menus/menu/NOUN/0/root/Case=Ine|Number=Plur", "menuissa"),
        ("menu//NOUN/0/root/Case=Ine|Number=Sing", "menussa"),
        ("menu//NOUN/0/root/Case=Nom|Number=Sing", "menu"),
    ],
)
def test_a_copied_noun_takes_the_targets_case(word, text):
    endings = {"Nom|Number=Sing": "", "Ine|Number=Sing": "ssa", "Ine|Number=Plur": "issa"}
    model = learned(
        *(
            f"{noun}{ending}/{noun}/NOUN/0/root/Case={cell}"
            for noun in ("talo", "koulu")
            for cell, ending in endings.items()
        )
    )
    assert said(model, word) == (text, False)


@pytest.mark.parametrize(
    ("features", "number", "text"),
    [("", "Plur", "cities"), ("", "Sing", "city"), ("Case=Gen|", "Plur", "city")],
)
def test_a_copied_noun_keeps_a_plain_plural_if_the_target_wants_one(features, number, text):
    model = learned("mar//NOUN/0/root/Number=Sing", "mares/mar/NOUN/0/root/Number=Plur")
    given = copied(f"cities/city/NOUN/0/root/{features}Number=Plur")
    given.root.attributes = {"class": "NOUN", "Number": number}
    assert model.realise(given).text == text


@pytest.mark.parametrize("lines", [[], ["город//NOUN/0/root"] * 2])
def test_no_name_is_romanised_unless_the_target_is_in_latin_letters(lines):
    assert learned(*lines).realise(copied("서울//PROPN/0/root")).text == "서울"


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("5 000", "5,000"),
        ("103,7", "103.7"),
        ("1.234.567,89", "1,234,567.89"),
        ("0,125", "0.125"),
        ("1,500.25", "1,500.25"),
        ("2015", "2015"),
        ("7:00", "7:00"),
        ("1.2.2016", "1.2.2016"),
    ],
)
def test_a_number_takes_the_targets_marks(given, written):
    numerals = learned("25,000//NUM/0/root", "1.5//NUM/0/root").numerals
    assert numerals.written(given) == written


def test_a_number_is_never_made_ambiguous():
    assert Numerals({"decimal": {".": 3}}).written("1.234,5") == "1.234,5"


def test_a_cognate_is_respelled_visibly():
    model = Realiser.learn([linked(f"{s}tion//NOUN/0/root", f"{s}ción") for s in [*STEMS, "vota"]])
    events = []
    assert model.realise(copied("aviación//NOUN/0/root"), events.append).text == "aviation"
    form = next(event for event in events if isinstance(event, FormChosen))
    assert (form.source, form.detail) == (FormSource.COPIED, "respelled as aviation")
    assert said(model, "aviación//NOUN/0/root") == ("aviation", True)


def test_a_sound_that_either_of_two_letters_may_write_is_written_once():
    pairs = [(f"{first}sch", "NOUN", [*first, "x", "", "", ""]) for first in ("ba", "da", "la")]
    pairs += [
        (f"{first}sch", "NOUN", [*first, "", "", "x", ""]) for first in ("bo", "do", "lo", "ro")
    ]
    assert Transliteration(pairs, set()).spell("rasch", "NOUN").letters == "rax"


def test_nothing_is_respelled_between_unrelated_languages():
    model = Realiser.learn([linked(f"{s}tion//NOUN/0/root", f"x{s[::-1]}ción") for s in STEMS])
    assert model.realise(copied("aviación//NOUN/0/root")).text == "aviación"


def test_a_word_that_is_unlike_the_cognates_is_left_alone():
    cognates = [linked(f"{s}tion//NOUN/0/root", f"{s}ción") for s in STEMS]
    others = [linked(f"x{s[::-1]}//VERB/0/root", f"{s}tar") for s in STEMS]
    model = Realiser.learn(cognates + others)
    assert said(model, "despertar//VERB/0/root") == ("despertar", False)


def test_untranslated_words_keep_their_spaces_where_the_target_has_none():
    model = learned(*["大//ADJ/2/amod +狗//NOUN/0/root"] * 9)
    assert model.realise(copied("old//ADJ/2/amod iron//NOUN/0/root")).text == "old iron"


def test_an_unseen_word_is_guessed_by_its_relative_where_relatives_agree():
    def corpus(translate):
        adverbs = [linked(f"{translate(s)}//ADV/0/root", f"{s}ly") for s in STEMS[1:]]
        return Realiser.learn([*adverbs, *(linked(f"x{s[::-1]}//ADV/0/root", s) for s in STEMS)])

    word = f"{STEMS[0]}ly"
    agreeing = corpus(lambda stem: f"x{stem[::-1]}sti")
    assert said(agreeing, f"{word}//ADV/0/root") == (f"x{STEMS[0][::-1]}", True)
    assert said(agreeing, f"{word}//PROPN/0/root") == (word, False)
    assert said(corpus(lambda stem: "zzz"), f"{word}//ADV/0/root") == (word, False)


def test_a_common_word_in_a_name_is_translated_where_the_corpus_does_so():
    def corpus(in_a_name):
        words = [(f"x{stem[::-1]}//NOUN/0/root", f"{stem}//NOUN/0/root") for stem in STEMS]
        words += [
            (f"{in_a_name(stem).title()}//PROPN/0/root", f"{stem.title()}//PROPN/0/root")
            for stem in STEMS[1:]
        ]
        return Realiser.learn([translating(*pair) for pair in words])

    name = "Banora//PROPN/0/root"
    assert said(corpus(lambda stem: f"x{stem[::-1]}"), name) == ("Xaronab", True)
    assert said(corpus(lambda stem: stem), name) == ("Banora", False)


def test_lemmas_that_differ_only_by_their_marks_are_relatives():
    def spelled(stem, mark):
        return stem[:1] + mark + stem[1:]

    words = [(f"x{stem[::-1]}//NOUN/0/root", stem) for stem in STEMS]
    trees = [linked(target, spelled(stem, "\u064e")) for target, stem in words]
    trees += [linked(target, spelled(stem, "\u064f")) for target, stem in words[1:]]
    assert said(Realiser.learn(trees), f"{STEMS[0]}//NOUN/0/root") == ("xaronab", True)


def test_an_unseen_compound_is_guessed_by_its_parts_where_the_corpus_bears_that_out():
    def corpus(translate):
        words = [(f"x{stem[::-1]}", stem) for stem in STEMS]
        words += [(translate(stem), f"suuri#{stem}") for stem in STEMS[1:]]
        return Realiser.learn([linked(f"{target}//NOUN/0/root", ours) for target, ours in words])

    agreeing = corpus(lambda stem: f"x{stem[::-1]}")
    assert said(agreeing, "belira#banora//NOUN/0/root") == ("xarileb xaronab", True)
    assert said(agreeing, "B-29#banora//NOUN/0/root") == ("B-29 xaronab", True)
    assert not said(corpus(lambda stem: "zzz"), "belira#banora//NOUN/0/root")[1]
