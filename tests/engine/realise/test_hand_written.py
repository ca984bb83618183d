"""What a hand-written rule decides reaches the text, or the realiser says why it cannot."""

from hypothesis import given, settings
from hypothesis import strategies as st

from shorthand import run
from treebanks import english, learned

PRESENT, PAST = "Tense=Pres|VerbForm=Fin", "Tense=Past|VerbForm=Fin"
THIRD = f"Number=Sing|Person=3|{PRESENT}"
NEGATED = [
    f"{subject}//PRON/3/nsubj {auxiliary}/do/AUX/3/aux/{cell} see//VERB/0/root/VerbForm=Inf"
    for subject, auxiliary, cell in [
        *[("France", "do", PRESENT)] * 30,
        ("she", "does", THIRD),
        ("we", "did", PAST),
    ]
]
REALISER = learned(*english(), *NEGATED)
# For each feature, the forms that show it.
SHOWN = {
    ("see", "Number=Sing"): {"sees"},
    ("see", "VerbForm=Inf"): {"see"},
    ("see", "Number[aux]=Sing"): {"does"},
    ("see", "Person[aux]=3"): {"does"},
    ("see", "Tense[aux]=Past"): {"did"},
    ("see", "form[aux]=doth"): {"doth"},
    ("see", "form=seeth"): {"seeth"},
    ("see", "Number[cop]=Plur"): set(),
    ("see", "Mood=Opt"): set(),
    ("see", "punct=,"): {","},
    ("see", "mark=if"): {"if"},
    ("rat", "Number=Plur"): {"rats"},
    ("rat", "Case=Abe"): set(),
    ("rat", "det=yon"): {"yon"},
    ("rat", "punct=("): {"("},
}


def written(word, features):
    pairs = (feature.split("=") for owner, feature in features if owner == word)
    return " ".join(f"{name}={{{value}}}" for name, value in pairs)


def test_an_auxiliary_takes_the_features_that_a_rule_gives_it():
    rule = "ver => see [class=VERB VerbForm=Inf aux=do Person[aux]=3 Number[aux]=Sing]"
    source, subject = "ver ( nsubj Francia )", "Francia => France [class=PRON]"
    assert "France do see" in REALISER.realise(run(source, induced=[rule, subject]).tree).text
    assert "France does see" in REALISER.realise(run(source, rule, subject).tree).text


@settings(max_examples=150, deadline=None)
@given(
    st.sets(st.sampled_from(sorted(SHOWN)), max_size=6),
    st.sampled_from(["nsubj", "obj"]),
    st.sampled_from(["", "[Number=Sing]", "[Tense[aux]=Pres Number=Plur]"]),
)
def test_each_decision_is_in_the_text_or_is_reported(features, relation, guessed):
    verb = f"ver => see [class=VERB aux=do {written('see', features)}]"
    noun = f"rata => rat [class=NOUN {written('rat', features)}]"
    induced = [f"$X => $X {guessed}"] if guessed else []
    said = REALISER.realise(run(f"ver ( {relation} rata )", verb, noun, induced=induced).tree)
    forms = {word.form.lower() for word in said.sentence.words}
    reported = {f"{each.attribute}={each.value}" for each in said.unheeded}
    for word, feature in features:
        layer = "[aux]" * ("[aux]" in feature)
        has_form = any(w == word and f.startswith(f"form{layer}=") for w, f in features)
        is_overwritten = has_form and feature[0].isupper()
        assert forms & SHOWN[word, feature] or feature in reported or is_overwritten, said.text
    if len(features) == 1:
        assert bool(reported) == (not SHOWN[min(features)])


def test_a_guess_that_cannot_show_the_feature_is_reported():
    nouns = [f"{word}//NOUN/0/root/Number=Sing" for word in ("rat", "owl", "elk", "emu", "yak")]
    plurals = [f"{word}//NOUN/0/root/Number=Plur" for word in ("sheep", "deer")]

    def reasons(*seen):
        tree = run("rata", "rata => rat [class=NOUN Number=Plur]").tree
        return [each.reason for each in learned(*nouns, *seen).realise(tree).unheeded]

    assert reasons(*plurals) == ["the target treebank has the guessed form, `rat`, only without it"]
    assert reasons("oxen/ox/NOUN/0/root/Number=Plur")[0].startswith("only `ox` has it")
    assert reasons(*(f"{w}s/{w}/NOUN/0/root/Number=Plur" for w in ("cat", "bat"))) == []


def test_a_mark_stays_where_a_rule_orders_it():
    rule = "ver ( obj $O ) => see [class=VERB punct=.] ( obj $O )"
    stopped = learned(*["see//VERB/0/root rat//NOUN/1/obj .//PUNCT/1/punct"] * 30)
    order = "$V ( obj $O ) => $V ( obj $O ) @ORDER: $V.punct < $O"
    tree = run("ver ( obj rata )", order, induced=[rule, "rata => rat [class=NOUN]"]).tree
    assert [word.form for word in stopped.realise(tree).sentence.words][-2:] == [".", "rat"]
