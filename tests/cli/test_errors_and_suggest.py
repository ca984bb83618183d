import json

from commands import INIT, done, read, refusal, treegraft, write

TOM = "@ES: $V ( nsubj gato )\n@EN: $V ( nsubj tom [class=NOUN] )\n"


def test_errors_gives_the_keys_and_warns_of_the_test_set(induced):
    assert "0 errors in 4 sentences." in treegraft("errors").out
    write("rules.xfer", TOM)
    ran = treegraft("errors --json")
    (error,) = json.loads(ran.out)
    assert error.keys() >= {"kind", "count", "summary", "sentences", "blame", "rules"}
    assert (error["kind"], error["sentences"], error["blame"]) == (
        "wrong",
        ["test-1"],
        "rules.xfer:1",
    )
    assert "no longer gives a fair score" in ran.err
    assert treegraft("errors --json --kind unknown").out.strip() == "[]"
    assert "fair score" not in treegraft("errors --folds 2").err


def test_errors_says_what_the_counts_of_the_kinds_add_up_to(induced):
    write("rules.xfer", "@ES: gato\n@EN: tom [class=NOUN]\n")
    assert treegraft("errors").out.splitlines()[-2:] == [
        "1 error in 4 sentences, made 2 times in all; 1 listed.",
        "    2× wrong word (--kind wrong)",
    ]


def test_suggest_applies_the_chosen_rules(induced):
    text, before = "the cat follows the kid", read("rules.xfer")
    first = json.loads(done("suggest test-1", text, "--json"))[0]
    assert first.keys() >= {"rules", "text", "improved", "harmed"}
    assert first["text"] == text and read("rules.xfer") == before
    assert "suggestion" in refusal("suggest test-1", text, "--apply", "9")
    assert treegraft("suggest test-1", text, "--apply", "1").code == 0
    assert read("rules.xfer").endswith(first["rules"])
    assert done("translate es-test.conllu").splitlines()[0] == text
    assert "No rule brings the output nearer" in treegraft("suggest test-1", text).err


def test_a_method_of_phrases_has_word_errors_and_no_suggestions(corpus):
    write("es-test.conllu", read("es-test.conllu").replace("gato", "lince"))
    done(INIT, "--method", "paco", "--links", "train.align")
    done("induce")
    listed = json.loads(treegraft("errors --json").out)
    assert "“lince” is not translated" in [error["summary"] for error in listed]
    assert not any(error["rules"] or error["blame"] for error in listed)
    assert "only for the methods" in refusal("suggest test-1", "the lynx")
