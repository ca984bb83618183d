"""Notation, unseen forms, and what neighbours do to each other. The words are model-written."""

import pytest

from treebanks import learned, sentence, tree
from treegraft.deepen import deepen
from treegraft.realise.analogy import Analogy
from treegraft.realise.realiser import Realiser
from treegraft.realise.sounds import Sounds
from treegraft.sentences import MultiwordToken


def say(model, text):
    return model.realise(tree(text)).text


def pairs(text):
    return [tuple(each.split(">")) for each in text.split()]


def inflected(text, cell="Case=Ine"):
    return [f"{form}/{lemma}/NOUN/0/root/{cell}" for lemma, form in pairs(text)]


@pytest.mark.parametrize(
    ("seen", "lemma", "form"),
    [
        ("yö#juna>yöjunassa jää#kala>jääkalassa", "maa#talo", "maatalossa"),
        ("كَتَب>كتب دَرَس>درس", "جَلَس", "جلس"),
        ("stát-1>stát kolo-2>kolo", "oko-1", "oko"),
        ("yö#juna>yöjunassa käsi>kädessä", "oikea#käsi", "oikeakädessä"),
    ],
)
def test_a_lemmas_notation_stays_out_of_the_text(seen, lemma, form):
    assert say(learned(*inflected(seen)), f"{{{lemma}}} [class=NOUN Case=Ine]") == form


@pytest.mark.parametrize(
    ("seen", "lemma", "form"),
    [
        ("machen>gemacht sagen>gesagt", "lachen", "gelacht"),
        ("contar>cuenta mostrar>muestra", "volar", "vuela"),
        ("vater>väter garten>gärten", "mantel", "mäntel"),
        ("stop>stopped plan>planned", "grab", "grabbed"),
        ("gel>geliyor ver>veriyor sil>siliyor de>diyor ye>yiyor bekle>bekliyor", "iste", "istiyor"),
    ],
)
def test_prefixes_and_inner_changes_reach_unseen_words(seen, lemma, form):
    assert Analogy(pairs(seen), Sounds()).guesses(lemma)[0].letters == form


def test_vowel_harmony_reaches_a_suffix_that_was_seen_with_other_vowels():
    back, front = "at kan dal yaz saç taş bar", "ev el ses yer bel gez tel"
    plurals = [f"{stem}>{stem}lar" for stem in back.split()]
    plurals += [f"{stem}>{stem}ler" for stem in front.split()]
    model = learned(
        *inflected(" ".join(plurals), "Number=Plur"), *inflected("ev>evden", "Case=Abl")
    )
    assert say(model, "kar [class=NOUN Case=Abl]") == "kardan"


def test_a_stem_of_neutral_vowels_has_its_harmony_though_other_suffixes_share_the_place():
    def cell(stems, suffix):
        return [(stem, stem + suffix) for stem in stems.split()]

    back, front = "kala sana rata pata maha naru", "kesä pesä isä kylä hätä jää"
    inessive = cell(f"{back} kana", "ssa") + cell(front, "ssä")
    others = cell("tie vesi meri", "ssä") + cell("kivi tili", "sse")
    sounds = Sounds.learn([inessive + others, cell(back, "lla") + cell(front, "llä")])
    assert sounds.harmonised("piiri", "ssa") == "ssä"


def test_a_rare_cell_takes_the_stem_that_a_common_cell_would_have():
    starts = [consonant + vowel for consonant in "hjlmnprsv" for vowel in "ao"]
    endings = pairs("kko>kon lo>lon li>len")
    genitives = [f"{start}{a}>{start}{b}" for start in starts for a, b in endings]
    lines = inflected(" ".join(genitives), "Case=Gen")
    lines += inflected("talo>talossa kolo>kolossa tukko>tukossa kukko>kukossa")
    assert say(learned(*lines), "tuli [class=NOUN Case=Ine]") == "tulessa"


def test_a_seen_form_shows_the_stem_of_an_unseen_one():
    stems = pairs("talo>talo kala>kala auto>auto koti>kodi lahti>lahde sormi>sorme")
    lines = inflected(" ".join(f"{a}>{b}n" for a, b in [*stems, ("jalka", "jala")]), "Case=Gen")
    lines += inflected(" ".join(f"{a}>{b}ssa" for a, b in stems))
    assert say(learned(*lines), "jalka [class=NOUN Case=Ine]") == "jalassa"


@pytest.mark.parametrize(("noun", "text"), [("중국", "중국은"), ("우주", "우주는")])
def test_a_particle_goes_by_the_class_of_the_sound_before_it(noun, text):
    hosts = [("사람 학생 법 물", "은"), ("나라 학교 회사 시", "는")]
    lines = [
        f"{host}{particle}/{host}/NOUN/0/root//MSeg={host}-{particle}"
        for words, particle in hosts
        for host in words.split()
    ]
    model = learned(*lines * 2)
    assert [say(model, f"{noun} [class=NOUN adp={each}]") for each in "은는"] == [text] * 2


def test_an_elision_is_made_though_the_next_lexeme_also_follows_the_full_form():
    lines = [f"qu'/que/SCONJ/2/mark +{w}/x/VERB/0/root" for w in ("il", "elle", "on")]
    lines += [f"que//SCONJ/2/mark {w}/x/VERB/0/root" for w in ("tu", "je", "nous")]
    model = learned(*lines * 3)
    assert [say(model, f"{w} [mark=que]") for w in ("un", "cela")] == ["qu'un", "que cela"]


def test_a_host_changes_under_its_clitic_and_only_some_hosts_take_one():
    trees = []
    for stem in "com", "beb", "le":
        joined = sentence(f"{stem}iendo/{stem}er/VERB/0/root/VerbForm=Ger lo//PRON/1/obj")
        joined.tokens.append(MultiwordToken(0, 1, f"{stem}iéndolo"))
        apart = sentence(f"lo//PRON/2/obj {stem}ió/{stem}er/VERB/0/root/VerbForm=Fin")
        trees += [deepen(joined), deepen(apart)] * 4
    model = Realiser.learn(trees)
    assert say(model, "vender [class=VERB VerbForm=Ger] ( obj lo )") == "vendiéndolo"
    assert say(model, "vender [class=VERB VerbForm=Fin] ( obj lo )") == "lo vendió"


def test_a_prefix_that_no_feature_shows_goes_by_the_words_surroundings():
    nouns = ["bayt", "kitab", "madrasa", "walad", "qalam", "nahr"]
    lines = [f"al{noun}/{noun}/NOUN/0/root/Definite=Def" for noun in nouns]
    lines += [f"{noun}//NOUN/0/root/Definite=Def zayd//PROPN/1/nmod" for noun in nouns]
    model = learned(*lines)
    assert say(model, "jabal [class=NOUN Definite=Def]") == "aljabal"
    assert say(model, "jabal [class=NOUN Definite=Def] ( nmod zayd )") == "jabal zayd"
