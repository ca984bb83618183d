"""Inflection, agreement, variants and capitals."""

import pytest

from shorthand import run
from treebanks import PLUR, SING, english, learned, sentence, translating, tree
from treegraft.deepen import deepen
from treegraft.realise.analogy import Analogy
from treegraft.realise.edits import Change, Ending
from treegraft.realise.events import FormChosen, FormSource
from treegraft.realise.realiser import Realiser
from treegraft.realise.sounds import Sounds
from treegraft.sentences import MultiwordToken
from treegraft.trees import Node, Tree

REGULAR = [
    "cat",
    "dog",
    "bird",
    "road",
    "hand",
    "word",
    "car",
    "map",
    "pen",
    "cup",
    "hat",
    "book",
    "room",
    "tree",
]


@pytest.fixture(scope="module")
def realiser():
    return learned(*english())


def say(model, text):
    return model.realise(tree(text)).text


def nouns(*pairs):
    return [
        line
        for one, many in pairs
        for line in (f"{one}//NOUN/0/root/{SING}", f"{many}/{one}/NOUN/0/root/{PLUR}")
    ]


def test_an_unseen_word_takes_a_suffix_rule(realiser):
    events = []
    assert realiser.realise(tree("rat [class=NOUN Number=Plur]"), events.append).text == "Rats."
    form = next(event for event in events if isinstance(event, FormChosen))
    assert (form.source, form.detail) == (FormSource.SUFFIX_RULE, "- → -s")


def test_a_guess_that_changes_nothing_says_so():
    assert str(Ending(Change())) == "no ending"


@pytest.mark.parametrize(
    ("lexeme", "form"), [("field", "fields"), ("grandchild", "grandchildren"), ("fly", "flies")]
)
def test_an_exception_reaches_only_its_own_family(lexeme, form):
    pairs = [(word, f"{word}s") for word in REGULAR]
    pairs += [("child", "children"), ("schoolchild", "schoolchildren")]
    pairs += [("ally", "allies"), ("rally", "rallies"), ("city", "cities"), ("reply", "replies")]
    assert Analogy(pairs, Sounds()).guesses(lexeme)[0].letters == form


def test_a_suppletive_form_teaches_nothing():
    assert Analogy([("go", "went")], Sounds()).guesses("forgo") == []


def test_a_frequent_word_gets_no_form_that_it_never_had():
    plurals = nouns(*((word, f"{word}s") for word in REGULAR)) * 10
    model = learned(*plurals, *[f"advice//NOUN/0/root/{SING}"] * 80, f"rat//NOUN/0/root/{SING}")
    assert say(model, "advice [Number=Plur]") == "advice"
    assert say(model, "rat [Number=Plur]") == "rats"


@pytest.mark.parametrize(
    ("lexeme", "word_class", "features", "text"),
    [
        ("see the", "VERB", {"Number": "Sing"}, "Sees the."),
        ("sea eagle", "NOUN", {"Number": "Plur"}, "Sea eagles."),
        ("cat the eagle", "NOUN", {"Number": "Plur"}, "Cats the eagle."),
    ],
)
def test_a_lexeme_of_several_words_inflects_its_head(realiser, lexeme, word_class, features, text):
    node = Node(lexeme, {"class": word_class, **features})
    assert realiser.realise(Tree.join([node], [None])).text == text


@pytest.mark.parametrize(("number", "text"), [("Sing", "Dog is old."), ("Plur", "Dogs are old.")])
def test_a_copula_agrees_with_its_subject(realiser, number, text):
    assert say(realiser, f"old [cop=be] ( nsubj dog [Number={number}] )") == text


@pytest.mark.parametrize("given", ["", "[Number=Sing]"])
def test_a_verb_agrees_with_its_subject_whatever_a_rule_guessed(realiser, given):
    assert say(realiser, f"see {given} ( nsubj dog [Number=Plur] )") == "Dogs see."


def test_a_noun_keeps_its_own_gender():
    lines = [
        f"{article}/el/DET/2/det/Gender={gender} {stem}{ending}//NOUN/0/root/Gender={gender}"
        for stem in ("cas", "mes", "libr", "puert", "barc", "plat")
        for article, ending, gender in (("el", "o", "Masc"), ("la", "a", "Fem"))
    ]
    assert say(learned(*lines * 3), "casa [Gender=Masc det=el]") == "la casa"


@pytest.mark.parametrize(("noun", "text"), [("otter", "an otter"), ("duck", "a duck")])
def test_a_variant_goes_by_the_next_letter(realiser, noun, text):
    said = say(realiser, f"see ( nsubj dog obj {noun} [class=NOUN Number=Sing det=a] )")
    assert said.endswith(f" {text}.")


def test_an_optional_contraction_is_said_in_full():
    short = "we//PRON/3/nsubj +'ve/have/AUX/3/aux won//VERB/0/root"
    full = "we//PRON/3/nsubj have//AUX/3/aux won//VERB/0/root"
    assert say(learned(short, short, full), "won [aux=have] ( nsubj cats )") == "cats have won"


def test_an_obligatory_elision_is_kept():
    lines = [f"l'/le/DET/2/det +{noun}//NOUN/0/root" for noun in ("ami", "avion", "an")]
    lines += [f"le//DET/2/det {noun}//NOUN/0/root" for noun in ("chat", "pain", "vin")]
    model = learned(*lines * 3)
    assert [say(model, f"{noun} [det=le]") for noun in ("arbre", "pont")] == ["l'arbre", "le pont"]


def test_two_words_are_written_as_the_treebank_contracts_them():
    seen = sentence("de//ADP/3/case el//DET/3/det mar//NOUN/0/root")
    seen.tokens.append(MultiwordToken(0, 1, "del"))
    assert say(Realiser.learn([deepen(seen)]), "sol [adp=de det=el]") == "del sol"


def test_a_typo_is_not_learned():
    assert say(learned("n/in/ADP/2/case/Typo=Yes May//PROPN/0/root"), "May [adp=in]") == "in May"


def test_the_capital_of_a_title_is_not_the_words_own():
    title = "The/the/DET/3/det Digital/digital/ADJ/3/amod cat//NOUN/0/root"
    assert say(learned(title, *english()), "cat [det=the] ( amod digital )") == "The digital cat."


def test_the_capital_of_a_letter_is_the_languages_own():
    assert say(learned("İyi/iyi/ADJ/0/root"), "ilk [class=ADJ]") == "İlk"


def test_a_hand_written_rule_gets_its_form_though_the_word_never_had_it():
    plurals = nouns(*((word, f"{word}s") for word in REGULAR)) * 10
    model = learned(*plurals, *[f"fruit//NOUN/0/root/{SING}"] * 80)
    rule = "meyve => fruit [class=NOUN Number=Plur]"
    assert model.realise(run("meyve", induced=[rule]).tree).text == "fruit"
    assert model.realise(run("meyve", rule).tree).text == "fruits"


def test_a_frequent_word_that_lacks_one_form_gets_no_guess_at_another():
    ing, ed = "Tense=Pres|VerbForm=Part", "Tense=Past|VerbForm=Part"
    lines = [f"{word}ing/{word}/VERB/0/root/{ing}" for word in REGULAR] * 8
    lines += [f"{word}ed/{word}/VERB/0/root/{ed}" for word in REGULAR[:4]]
    lines += ["are/be/VERB/0/root/Mood=Ind|Tense=Pres|VerbForm=Fin"] * 60
    assert say(learned(*lines), "be [class=VERB Tense=Pres VerbForm=Part]") == "are"


def test_a_relative_pronoun_agrees_with_its_antecedent():
    lines = [
        f"{word}{ending}/{word}/NOUN/0/root/{number} {pronoun}/joka/PRON/3/nsubj/{number} "
        "on//VERB/1/acl:relcl"
        for word in REGULAR
        for ending, pronoun, number in (("", "joka", SING), ("t", "jotka", PLUR))
    ]
    clause = "( acl:relcl on ( nsubj joka [class=PRON Number=Sing] ) )"
    assert say(learned(*lines), f"cat [Number=Plur] {clause}") == "catt jotka on"


@pytest.mark.parametrize(("adposition", "text"), [("in", "koulussa"), ("from", "koulusta")])
def test_the_source_word_shows_a_feature_that_no_rule_gave(adposition, text):
    model = Realiser.learn(
        [
            translating(
                f"{noun}{ending}/{noun}/NOUN/0/root/Case={case}",
                f"{marker}//ADP/2/case house//NOUN/0/root",
            )
            for noun in ("talo", "auto", "kolo")
            for marker, ending, case in (("in", "ssa", "Ine"), ("from", "sta", "Ela"))
        ]
    )
    given = translating("koulu//NOUN/0/root", f"{adposition}//ADP/2/case school//NOUN/0/root")
    assert model.realise(given).text == text


def test_a_verb_agrees_with_an_unsaid_subject_whatever_a_rule_guessed():
    def pair(form, lexeme, number, source_number):
        return translating(
            f"{form}/{lexeme}/VERB/0/root/Number={number}",
            f"go//VERB/0/root/Number={source_number}|Person=1",
        )

    stems = ["habl", "cant", "mir", "tom"]
    model = Realiser.learn(
        [pair(f"{stem}o", f"{stem}ar", "Sing", "Sing") for stem in stems]
        + [pair(f"{stem}amos", f"{stem}ar", "Plur", "Plur") for stem in stems]
    )
    assert model.realise(pair("hablar", "hablar", "Sing", "Plur")).text == "hablamos"
    # With no source, nothing speaks against the tree's own features.
    assert model.realise(tree("hablar [class=VERB Number=Sing]")).text == "hablo"
    assert model.realise(tree("hablar [class=VERB Number=Plur]")).text == "hablamos"


def test_a_word_that_does_not_inflect_gets_the_usual_features_of_its_class():
    model = learned(*["ka//VERB/0/root/Mood=Ind"] * 5, "po//VERB/0/root/Voice=Pass")
    assert model.realise(tree("o [class=VERB]")).sentence.words[0].features == {"Mood": "Ind"}
