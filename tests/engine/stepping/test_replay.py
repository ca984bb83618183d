import json
import shutil
from dataclasses import replace
from importlib.resources import files
from itertools import product

import pytest

import tiny_project
from treegraft import Project
from treegraft.corpus import AlignedCorpus
from treegraft.events import Progress
from treegraft.evidence.concordance import Concordance
from treegraft.evidence.evidence import Evidence
from treegraft.induce.counts import Counts
from treegraft.induce.judgements import Judgement, Pruning, Reason, Verdict
from treegraft.induce.thresholds import Thresholds
from treegraft.project.check import check
from treegraft.project.filter_steps import FilterSteps, StepKind
from treegraft.project.ledger_queries import LedgerTable, Query
from treegraft.stepping.pair import candidates_of, subtree_pairs, why_untried
from treegraft.stepping.replay import Replay
from treegraft_cli.main import run
from treegraft_grammar.document import Severity
from treegraft_grammar.parser import parse_rules
from treegraft_grammar.printer import print_pattern

OWN = """
@KO: $X [class=PRON] @EN: $X [PronType=Prs]

@KO: $X [Tr.class=PROPN] @EN: $X [det=_]

@KO: $X [det=이] @EN: $X [det=this] @STATUS: banned

@KO: $X [Case=Acc] @EN: $X [Number=Sing] @STATUS: pinned @WEIGHT: 0.5
"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The demo corpus under the default constraints, with a rule, a ban and a pin of the user's."""
    folder = tmp_path_factory.mktemp("demo")
    assert run(["demo", str(folder), "--no-tui"]) == 0
    project = Project.open(folder)
    project.rules_path.write_text(OWN, encoding="utf-8")
    project.induce()
    return project


def replay_of(project):
    return Replay(project, FilterSteps(LedgerTable(project.ledger())))


def errors_at(replay, step):
    """The objective once this step has been taken, counted afresh."""
    return sum(
        replay._transfer(number, replay._rules(pair.source, step)).errors
        for number, pair in enumerate(replay.corpus.pairs)
    )


def test_the_ledger_agrees_with_the_induced_file(demo):
    accepted = [j for j in demo.ledger() if j.verdict is Verdict.ACCEPTED]
    written = [entry.rule for entry in parse_rules(demo.text_of(demo.induced_path)).entries]
    assert {replace(each.rule(), log_likelihood=None) for each in accepted} == set(written)
    assert len(written) == demo.ledger().summary.rules


def test_the_replayed_steps_end_at_the_objective_of_the_induced_file(demo):
    replay = replay_of(demo)
    steps = replay.steps
    assert len(steps.ends) == 2
    assert {steps.at(number).round for number in steps.changes} == {1, 2}
    assert steps.prunings
    assert errors_at(replay, 0) == steps.table.ledger.summary.baseline_errors
    for step in map(steps.at, steps.changes):
        gains = [each.before - each.after for each in replay.effects(step, every=True)]
        assert sum(gains) == (-step.trial.gain if step.pruning else step.trial.gain)
        assert len(gains) == step.trial.improved + step.trial.harmed
        assert errors_at(replay, step.number) == step.trial.errors
    errors = steps.errors()[-1]
    evidence = Evidence(demo.corpus, demo.translator())
    assert errors == errors_at(replay, len(steps))
    assert errors == sum(map(evidence.errors_of, range(len(demo.corpus))))


def test_a_rejected_step_changes_the_pairs_that_the_ledger_says(demo):
    replay = replay_of(demo)
    steps, table = replay.steps, replay.steps.table
    harmful = list(table.ledger.rows(table.select(Query(reason=Reason.HARMFUL))))
    assert harmful
    for judgement in harmful[:: len(harmful) // 20 or 1]:
        step = steps.at(steps.turn_of(judgement.rank))
        gains = [each.before - each.after for each in replay.effects(step, every=True)]
        assert (sum(gains), sum(gain < 0 for gain in gains)) == (judgement.gain, judgement.harmed)


def test_the_replay_is_of_the_rules_that_induction_saw(demo, tmp_path):
    edited = Project.open(shutil.copytree(demo.folder, tmp_path / "copy"))
    edited.rules_path.write_text("", encoding="utf-8")
    replay = replay_of(edited)
    assert errors_at(replay, len(replay.steps)) == edited.ledger().summary.errors


def test_the_curve_ends_at_the_score_of_the_test_set(tmp_path):
    project = tiny_project.write(tmp_path / "tiny")
    tiny_project.induce_fixed(project)
    *_, points = replay_of(project).curve()
    assert [point.changes for point in points] == [0, 1, 2, 3, 4]
    evidence = Evidence(project.corpus, project.translator(), project.test_pairs)
    assert points[0].test < points[-1].test == evidence.test_accuracy().f
    assert [point.training for point in points] == sorted({point.training for point in points})


def test_the_filter_of_meyers_is_replayed_without_the_pieces_it_held_out(tmp_path):
    project = tiny_project.write(tmp_path / "tiny", 'method = "meyers"')
    summary = project.induce()
    replay = replay_of(project)
    assert (errors_at(replay, 0), errors_at(replay, len(replay.steps))) == (
        summary.baseline_errors,
        summary.errors,
    )


def test_the_steps_are_the_events_of_the_filter(demo, tmp_path):
    project, events = Project.open(shutil.copytree(demo.folder, tmp_path / "copy")), []
    project.induce(events.append)
    steps = FilterSteps(LedgerTable(project.ledger()))
    every = [steps.at(number) for number in range(1, len(steps) + 1)]
    told = [event for event in events if isinstance(event, Judgement | Pruning)]
    assert [step.pruning or step.at_its_turn for step in every] == told
    kinds = ["pruned" if step.pruning else step.at_its_turn.verdict for step in every]
    for kind, number in product(StepKind, [1, *steps.starts(), len(steps)]):
        found = [at for at, its in enumerate(kinds, 1) if its == kind]
        assert steps.next(number, kind) == min((n for n in found if n > number), default=None)
        assert steps.next(number, kind, True) == max((n for n in found if n < number), default=None)
    stages = {}
    for event in events:
        if isinstance(event, Progress):
            assert event.done >= stages.get(event.stage, 0), event
            stages[event.stage] = event.done
    assert {"filtering", "filtering (round 2)"} <= stages.keys()


def test_the_audit_gives_a_pruned_rule_s_two_trials(demo, capsys):
    pruning = demo.ledger().rounds.prunings[0]

    def audited(condition):
        assert run(["audit", condition, "--format", "json", "--project", str(demo.folder)]) == 0
        return {row["rank"]: row for row in json.loads(capsys.readouterr().out)}

    assert audited("reason:pruned").keys() == {p.rank for p in demo.ledger().rounds.prunings}
    row = audited(f"reason:{pruning.reason}")[pruning.rank]
    assert (row["verdict"], row["pruning_step"]) == ("rejected", 1)
    assert row["gain"] > row["pruning_gain"] == pruning.gain


def test_a_rule_s_counts_are_the_ledger_s(demo):
    evidence = Evidence(demo.corpus, demo.translator())
    concordance = Concordance(demo.corpus).under(demo.ledger().rounds.bundles, evidence)
    assert any("Tr.class" in judgement.source for judgement in demo.ledger())
    assert [j for j in demo.ledger() if concordance.counts(j.rule()) != j.counts] == []


def test_a_fresh_induction_draws_no_warning(demo):
    (found,) = check([demo.induced_path], demo).values()
    assert [each for each in found if each.severity is not Severity.HINT] == []


@pytest.fixture(scope="module")
def spanish(tmp_path_factory):
    data = files("treegraft_cli") / "demo_data" / "es-en"
    sides = (str(data / f"{language}-train.conllu") for language in ("es", "en"))
    project = Project.init(tmp_path_factory.mktemp("spanish"), *sides)
    project.induce()
    return project


@pytest.mark.parametrize(("name", "has_copy"), [("demo", False), ("spanish", True)])
def test_a_pair_shows_each_candidate_that_it_bears_out(name, has_copy, request):
    """The pair's steps write candidates out by themselves, and must not drift from induction."""
    demo = request.getfixturevalue(name)
    table, corpus, translator = LedgerTable(demo.ledger()), demo.corpus, demo.translator()
    evidence, kinds = Evidence(corpus, translator), set()
    judged = [(judgement, judgement.rule()) for judgement in table.ledger]
    copies = [each for each, _ in judged if (each.kind, each.reason) == ("copy", "gain")]
    ids = [pair.id for pair in corpus.pairs]
    for number in 0, 40, 96, *(ids.index(each.better[0]) for each in copies):
        pair, links = corpus.pairs[number], corpus.links[number]
        shown = {
            each.judgement.rank
            for selected in subtree_pairs(demo, pair, links)
            for each in candidates_of(selected, corpus, table, translator)
            if each.judgement
        }
        alone = Concordance(AlignedCorpus([pair], [links]))
        alone = alone.under(table.ledger.rounds.bundles, evidence)
        for judgement, rule in judged:
            if alone.counts(rule).c12:
                assert judgement.rank in shown, judgement
                kinds.add((judgement.kind, rule.is_covering))
    assert {("dictionary", False), ("dictionary", True)} <= kinds
    assert (("copy", False) in kinds) is has_copy


def test_a_rare_candidate_is_told_how_many_pairs_its_kind_needs(demo):
    steps = {s.name: s for s in subtree_pairs(demo, demo.pairs[0], demo.links[0])}
    refining, covering = parse_rules("@KO: $X @EN: $X [det=a]\n\n@KO: 역 @EN: station").entries
    counts = Counts(c1=7, c2=7, c12=7, n=4900, matches=7, agreeing=7)

    def why(kind, entry, **settings):
        return why_untried(counts, Thresholds(**settings), entry.rule, steps[kind])

    assert why("attribute by child", refining) == (
        "too rare: 7 of the 10 pairs that it needs with a @CONTEXT (5 otherwise)"
    )
    assert why("deletion", covering) == (
        "too rare: 7 of the 8 pairs that it needs to move or delete a word (3 otherwise)"
    )
    assert why("attribute", refining).startswith("passed over")
    assert why("word by child", covering).startswith("passed over")
    assert why("deletion", covering, min_count=8) == "too rare: 7 of the 8 pairs that it needs"
    assert why_untried(counts, Thresholds()).startswith("passed over")


def test_what_each_attribute_constraint_strikes_out(tmp_path):
    project = tiny_project.write(tmp_path / "tiny")
    verb = subtree_pairs(project, project.pairs[0], project.links[0])[-1]
    excluded = {
        (print_pattern(each.rule.source), each.excluded_by)
        for each in candidates_of(verb, project.corpus, None)
    }
    assert ("$X [Polite=Form]", "@INDEPENDENT: never Polite") in excluded
    assert ("$X [lexeme=보 class=VERB]", "@INDEPENDENT: at most 1 on source") in excluded
    assert ("$X", "@INDEPENDENT: never lexeme class on target") in excluded
    assert ("$X [Tense=Pres]", None) in excluded
