from concurrent.futures import ThreadPoolExecutor

import pytest

import tiny_project
from shorthand import rule
from treegraft.errors import InputError
from treegraft.project.filter_steps import FilterSteps, StepKind
from treegraft.project.ledger_index import Order
from treegraft.project.ledger_queries import LedgerTable, Query


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    project = tiny_project.write(tmp_path_factory.mktemp("ledger") / "tiny")
    tiny_project.induce_fixed(project)
    return LedgerTable(project.ledger())


def test_a_rule_is_found_however_it_is_written(table):
    ledger = table.ledger
    assert [ledger.find(each.rule()) for each in ledger] == list(ledger)
    other = "$V [lexeme={먹}] ( $Any 배 [aid=7] ) => {pear} [aid=7 class=NOUN] @NAME: mine"
    assert ledger.find(rule(other)).rank == 9
    assert ledger.find(rule("< root : 책 > -> < root : book [class=NOUN] >")).rank == 7
    assert ledger.find(rule("배 ( $R $G [lexeme=먹] ) => pear [class=NOUN]")) is None


def test_threads_that_ask_at_once_each_get_their_own_row(table):
    rows = list(table.ledger) * 100
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(table.ledger.at, [row.rank for row in rows])) == rows


@pytest.mark.parametrize(
    ("text", "ranks"),
    [
        ("rejected", [14, 17, 18]),
        ('reason:"no gain" lexeme:THE', [17]),
        ('kind:"word by governor" verdict:acc', [9]),
        ("lexeme:배 lexeme:먹", [9]),
        ("lexeme:[b]", [11]),
        ("lexeme:=1+1", [10]),
        ("lexeme:NOUN", []),
        ("gain>0 lexeme:배", [9]),
        ("gain<0", [14]),
        ("gain=0 rejected", [17, 18]),
        ("gain=0", [17, 18]),
        ("gain<1", [14, 17, 18]),
        ("gain>=0 reason:dictionary", []),
        ("Case=Acc", [15]),
        ("Tense VERB", [18]),
        ("det=_", [19]),
        ("'; DROP TABLE judgements; --", []),
    ],
)
def test_filters(table, text, ranks):
    query = Query.parse(text)
    assert table.select(query).tolist() == ranks
    assert Query.parse(str(query)) == query


@pytest.mark.parametrize("text", ["gain>x", "gain>", "reason:", "verdict:maybe", "kind:none"])
def test_a_bad_filter_says_what_is_allowed(table, text):
    with pytest.raises(InputError, match=r"one of|whole number"):
        table.select(Query.parse(text))


@pytest.mark.parametrize(
    ("order", "key"),
    [
        (Order.GAIN, lambda j: -j.gain),
        (Order.LLR, lambda j: -j.log_likelihood),
        (Order.WEIGHT, lambda j: -j.weight),
        (Order.HARMED, lambda j: -j.harmed),
        (Order.SUPPORT, lambda j: -j.counts.c12),
        (Order.KIND, lambda j: j.kind),
        (Order.SOURCE, lambda j: j.source),
        (Order.TARGET, lambda j: j.target),
    ],
)
@pytest.mark.parametrize("reverse", [False, True])
def test_sorting_is_as_pythons(table, order, key, reverse):
    found = table.ledger.rows(table.select(Query(), order, reverse))
    assert list(found) == sorted(table.ledger, key=key, reverse=reverse)


def test_the_next_verdict(table):
    steps = FilterSteps(table)
    assert steps.next(1, StepKind.REJECTED) == 14
    assert steps.next(19, StepKind.ACCEPTED, back=True) == 16
    assert steps.next(19, StepKind.ACCEPTED) is steps.next(1, StepKind.ACCEPTED, back=True) is None
    assert [steps.changes_by(step) for step in (8, 9, 19)] == [0, 1, 4]
