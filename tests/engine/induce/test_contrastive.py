"""`induced.xfer` as a grammar: its order, its comments, and that it means what was induced."""

from difflib import unified_diff
from pathlib import Path

import pytest

from shorthand import corpus, rule, tree, unordered
from treegraft import Project
from treegraft.corpus import AlignedCorpus
from treegraft.formats.dictionary import DictionaryEntry
from treegraft.induce.candidates import Candidate
from treegraft.induce.contrastive.contents import Section
from treegraft.induce.contrastive.listings import listings
from treegraft.induce.contrastive.topics import topic_of
from treegraft.induce.generate.ties import break_ties
from treegraft.induce.judgements import CHOPPED, DICTIONARY, Induction
from treegraft.methods.method import InductionInputs
from treegraft.project.check import check
from treegraft.project.induced_file import grammar_text
from treegraft.project.rule_files import written_rules
from treegraft.transfer.bundles import bundled_effects
from treegraft.transfer.generality import decision_of
from treegraft.transfer.rulebook import Rulebook
from treegraft.transfer.status import in_force
from treegraft.transfer.transfer import transfer
from treegraft_grammar.document import Severity
from treegraft_grammar.formatter import format_text

BUNDLES = (("relation", "adp", "mark"), ("aux", "Tense"))
PAIRS = [
    (
        f"{head} [aid=1] ( nmod {noun} [aid=2 class={word_class} adp=de] )",
        f"{its_head} [aid=1] ( {modifier} )",
    )
    for head, noun, word_class, its_head, modifier in [
        ("casa", "Ana", "PROPN", "house", "compound Ann [aid=2]"),
        ("casa", "Roma", "PROPN", "house", "nmod Rome [aid=2 adp=of]"),
        ("casa", "madera", "NOUN", "house", "nmod wood [aid=2 adp=of]"),
        ("carta", "Ana", "PROPN", "letter", "nmod Ann [aid=2 adp=from]"),
        ("árbol", "Eva", "PROPN", "tree", "compound Eve [aid=2]"),
    ]
]


def induction_of(pairs, *rules):
    """Each rule is a kind and a text, in the order of rank."""
    aligned = corpus(*pairs)
    accepted = {
        rank: Candidate.of(rule(text), aligned, kind, BUNDLES)
        for rank, (kind, text) in enumerate(rules, 1)
    }
    rules = {rank: candidate.rule() for rank, candidate in accepted.items()}
    return Induction(rules, [], 0, 0, bundles=BUNDLES, accepted=accepted, corpus=aligned)


def text_of(induction, dictionary=()):
    return grammar_text(induction, listings(induction, dictionary), ("es", "en"))


def read(text):
    written = written_rules(text, Path("induced.xfer"))
    assert written.errors == []
    return written.rules


def test_the_file_reads_as_a_grammar():
    induction = induction_of(
        PAIRS,
        (DICTIONARY, "casa => house"),
        (DICTIONARY, "zorro => fox @WEIGHT: 0.5"),
        ("", "$G [lexeme=carta] ( $R $X [class=PROPN adp=de] ) => $X [adp=from] @WEIGHT: 0.6"),
        (DICTIONARY, "$X [adp=de] => $X [adp=of]"),
        ("", "$G ( $R $X [class=PROPN adp=de] ) => $G ( compound $X [adp=_] )"),
        (DICTIONARY, "árbol => tree"),
    )
    induction.corpus.pairs[4].source.sent_id = "5"
    text = text_of(induction, [DictionaryEntry("zorro", "fox", None)])
    lines = [line for line in text.splitlines() if line and line not in ("@ES:", "@EN:")]
    assert lines[lines.index("# == Adpositions and case ==") :] == [
        "# == Adpositions and case ==",
        "# -- adp=de --",
        "# In the dictionary: $X [adp=de] → $X [adp=of] · 2 of 5",
        "# 2 of 4 matches, in 2 pairs: “casa Ana” → “house Ann” (1)",
        "# Exception to the dictionary's $X [adp=de]",
        "$G ( $R $X [class=PROPN adp=de] )",
        "$G ( compound $X [adp=_] )",
        "@WEIGHT: 0.2857",
        "# 1 of 1 match, in 1 pair: “carta Ana” → “letter Ann” (4)",
        "# Exception to $G ( $R $X [class=PROPN adp=de] )",
        "$G [lexeme=carta] ( $R $X [class=PROPN adp=de] )",
        "$X [adp=from]",
        "@WEIGHT: 0.6",
        "# == Dictionary ==",
        "# “3 of 4”: the corpus bears the entry out in 3 of the word's 4 occurrences.",
        "# “doubtful”: it rests on one pair at most. “listed”: it is in your dictionary.",
        "# -- Function words --",
        # At "Roma", which comes first, the exception wins.
        "@ES: $X [adp=de] @EN: $X [adp=of] @WEIGHT: 0.25  # 2 of 5: “madera” → “wood” (3)",
        "# -- Words --",
        "@ES: árbol @EN: tree @WEIGHT: 0.25  # doubtful; 1 of 1 (5)",
        "@ES: casa @EN: house @WEIGHT: 0.5  # 3 of 3",
        "@ES: zorro @EN: fox @WEIGHT: 0.5  # listed",
    ]
    assert format_text(text) == text


@pytest.mark.parametrize(
    ("text", "section", "group"),
    [
        ("$G ( $R $X [class=ADJ] ) => $G ( amod $X )", Section.NOUN_PHRASE, "Adjectives"),
        ("$X [lexeme=vida det=el] => $X [det=_]", Section.NOUN_PHRASE, "det=el"),
        ("$X [Number=$v] => $X [Number=$v]", Section.NOUN_PHRASE, "Number"),
        ("$X [Tense=Fut] => $X [aux=will]", Section.VERB_FORMS, "Tense=Fut"),
        ("$X [class=VERB] => $X [Number=_]", Section.VERB_FORMS, "Agreement"),
        ("$X [Person=1] ( nsubj _ ) => $X ( nsubj I )", Section.ARGUMENTS, "Subjects"),
        ("$G ( obl:arg $X ) => $G ( obj $X )", Section.ARGUMENTS, "Objects"),
        ("$X [Case=Abl] => $X [adp=from]", Section.ADPOSITIONS, "Case=Abl"),
        ("$G ( por $X ) => $G ( by $X )", Section.ADPOSITIONS, "por"),
        ("$X ( advmod después ) => $X [adp=after]", Section.ADPOSITIONS, "después"),
        ("$X [mark=que] => $X [mark=to]", Section.CLAUSES, "mark=que"),
        ("$G ( $R $X [lexeme=decir] ) => $X ( ccomp $G )", Section.REATTACHMENT, "Head switches"),
        ("$G ( $R $P ( $S $X ) ) => $G ( obl $X )", Section.REATTACHMENT, "Promotions"),
        ("$P ( obj $W obl $X ) => $W ( nmod $X )", Section.REATTACHMENT, "Demotions"),
        ("él [Gender=Fem] => she", Section.WORD_CHOICE, "él"),
        ("$X ( expl se ) => $X", Section.DROPPED_WORDS, "se"),
        ("$G ( advcl $X ) => $X [punct=_]", Section.PUNCTUATION, ""),
        ("$X [Clusivity=In] => $X [Clusivity=In]", Section.OTHER, "Clusivity"),
    ],
)
def test_a_topic_is_found_from_the_rule(text, section, group):
    found = topic_of(rule(text), bundled_effects(rule(text), BUNDLES), {"por", "by"})
    assert found[:2] == (section, group)


def test_an_exception_follows_its_general_rule_out_of_its_own_topic():
    induction = induction_of(
        PAIRS,
        ("", "$G ( nmod $X [class=PROPN] ) => $G ( compound $X ) @WEIGHT: 0.6"),
        ("", "$G ( nmod $X ) => $G ( obj $X ) @WEIGHT: 0.3"),
    )
    found = [(each.rank, each.group, each.general) for each in listings(induction)]
    assert found == [(2, "Objects", None), (1, "Objects", 2)]


def test_corpus_text_stays_inside_its_comment():
    word = r"{a\n@ES: x @EN: y\u2028\u001b[2J\u202e}"
    pairs = [(f"{word} [aid=1 Number=Plur]", f"{word} [aid=1 Number=Plur]")]
    induction = induction_of(
        pairs,
        ("", "$X [Number=Plur] => $X [Number=Plur]"),
        ("", f"{word} => {word}".replace(" @", r"\u0020@")),
    )
    text = text_of(induction)
    assert all(line.isprintable() for line in text.split("\n"))
    assert len(read(text)) == 2
    assert format_text(text) == text


@pytest.mark.parametrize(
    ("source", "rivals"),
    [
        ("casa", [(DICTIONARY, "casa => {} @WEIGHT: 0.5")] * 2),
        ("casa", [(DICTIONARY, "casa => {} @WEIGHT: 0.5"), (CHOPPED, "casa => {} @WEIGHT: 0.5")]),
        ("casa ( nmod Ana )", [(CHOPPED, "casa ( nmod $X ) => {} ( nmod $X ) @WEIGHT: 0.5")] * 2),
    ],
)
@pytest.mark.parametrize("words", [("home", "house"), ("house", "home")])
def test_of_rules_that_tie_the_better_ranked_still_wins(source, rivals, words):
    rules = [(kind, text.format(word)) for (kind, text), word in zip(rivals, words, strict=True)]
    rulebook = Rulebook(in_force(read(text_of(induction_of(PAIRS, *rules)))))
    assert transfer(tree(source), rulebook).tree.root.lexeme == words[0]


def test_entries_of_folded_words_that_could_tie_get_different_weights():
    texts = (
        "$X [adp=a] => $X [adp=to]",
        "$X [adp=en] => $X [adp=in]",
        "$X [mark=si] => $X [mark=if]",
    )
    texts += ("$X [det=el] => $X [det=the]",)
    entries = [Candidate.of(rule(f"{t} @WEIGHT: 0.5"), corpus(*PAIRS), "", BUNDLES) for t in texts]
    break_ties(entries)
    assert [entry.weight for entry in entries] == [0.5, 0.5, 0.5001, 0.5]


@pytest.fixture(scope="module", params=["lavoie", "meyers"])
def learned(request, data, tmp_path_factory):
    """A project, and an induction from 200 of its pairs or from fewer."""
    folder = tmp_path_factory.mktemp(request.param)
    for language in "es", "en":
        sentences = (data / "pud" / f"{language}-train.conllu").read_text("utf-8").split("\n\n")
        (folder / f"{language}.conllu").write_text("\n\n".join(sentences[:200]) + "\n\n", "utf-8")
    project = Project.init(folder, folder / "es.conllu", folder / "en.conllu", method=request.param)

    def induce(skipped=0):
        kept = AlignedCorpus(project.corpus.pairs[skipped:], project.corpus.links[skipped:])
        return project.method.induce(InductionInputs(kept))

    return project, induce(), induce


def test_the_file_translates_as_the_induction_does(learned, data):
    project, induction, _ = learned
    text = text_of(induction)
    assert format_text(text) == text
    ours, theirs = project.translator(read(text)), project.translator(induction.filed())
    for source in project.read(data / "pud" / "es-test.conllu"):
        assert unordered(ours.transfer(source).tree.root) == unordered(
            theirs.transfer(source).tree.root
        )


def test_every_rule_has_an_example_and_follows_its_general_rules(learned):
    project, induction, _ = learned
    listed = [each for each in listings(induction) if each.section is not Section.DICTIONARY]
    assert all(each.illustration for each in listed)
    rules = [induction.accepted[each.rank] for each in listed if each.section != Section.CHOPPED]
    decisions = [decision_of(each.source.pattern, each.effects) for each in rules]
    nested = [
        (general, exception)
        for general, (decided, conditions) in enumerate(decisions)
        for exception, (same, more) in enumerate(decisions)
        if decided == same is not None and conditions < more
    ]
    assert nested or project.settings.method == "meyers"
    assert all(general < exception for general, exception in nested)


def test_one_pair_fewer_changes_few_lines(learned):
    _, induction, induce = learned
    before, after = text_of(induction).splitlines(), text_of(induce(skipped=1)).splitlines()
    changed = [line for line in unified_diff(before, after, n=0) if line[0] == "-"]
    assert 0 < len(changed) < len(before) / 10


def test_a_fresh_file_draws_no_warning(learned, data):
    project, _, _ = learned
    listed = (data / "pud" / "es-en-dictionary.tsv").read_text("utf-8").splitlines(keepends=True)
    (project.folder / "listed.tsv").write_text("".join(listed[::40]) + "so\tunder\tADP\n", "utf-8")
    settings = project.settings_path.read_text("utf-8")
    settings = settings.replace("[corpus]\n", '[corpus]\ndictionary = "listed.tsv"\n')
    project.settings_path.write_text(settings, "utf-8")
    project = Project.open(project.folder)
    project.induce()
    assert "[adp=so] @EN: $X [adp=under]" in project.text_of(project.induced_path)
    found = check([project.induced_path], project)[project.induced_path]
    assert [each.message for each in found if each.severity is not Severity.HINT] == []


@pytest.mark.parametrize("listed", [[], [DictionaryEntry("a veces", "sometimes", None)]])
def test_an_entry_of_several_words_is_called_listed_only_if_it_is(listed):
    pairs = [("a [aid=1] ( fixed vez )", "sometimes [aid=1]")] * 2
    text = text_of(induction_of(pairs, (DICTIONARY, "a ( fixed vez ) => sometimes")), listed)
    assert text.splitlines()[-1].endswith("# listed; 2 of 2" if listed else "# 2 of 2")
