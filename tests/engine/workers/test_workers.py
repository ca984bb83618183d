"""However the work is shared out, and whoever dies at it, the bytes are the same."""

import multiprocessing
import os
import shutil
import sys
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path

import pytest

import crews
from commands import done, edit, posix, read, refusal, treegraft, with_cycle, write
from treegraft import InputError, Project
from treegraft.align.lexical import LexicalAligner
from treegraft.events import Notice, Progress
from treegraft.formats.conllu import parse_conllu, pieces
from treegraft.trees import Node, Tree
from treegraft.workers import ALONE, Workers, hired
from treegraft.workers.local import START, Processes
from treegraft.workers.pickling import packed, unpacked

DEMO = files("treegraft_cli") / "demo_data" / "es-en"


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with crews.cluster(tmp_path_factory.mktemp("dask")) as address:
        yield address


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """A project of 40 pairs, one of them bad, induced by one process."""
    folder = tmp_path_factory.mktemp("alone")
    for name in "es-train.conllu", "en-train.conllu":
        sentences = (DEMO / name).read_text(encoding="utf-8").split("\n\n")[:40]
        sentences[30] = with_cycle(sentences[30])
        write(folder / name, "\n\n".join(sentences) + "\n\n")
    Project.init(folder, folder / "es-train.conllu", folder / "en-train.conllu").induce()
    return folder


@pytest.fixture
def fresh(alone, tmp_path, monkeypatch):
    ignored = shutil.ignore_patterns(".treegraft", "induced.xfer")
    monkeypatch.chdir(shutil.copytree(alone, tmp_path / "project", ignore=ignored))


@pytest.fixture(params=["two jobs", "three jobs", "cluster"])
def shared_out(request):
    if request.param == "cluster":
        return f"--scheduler {request.getfixturevalue('scheduler')}"
    return "--jobs 2" if request.param == "two jobs" else "--jobs 3"


def assert_same_results(alone):
    for name in "induced.xfer", ".treegraft/links.json", ".treegraft/realiser.json":
        assert Path(name).read_bytes() == (alone / name).read_bytes()
    assert done("audit --format csv") == done("audit --format csv --project", alone)


def test_workers_write_the_same_rules_and_translations_as_one_process(alone, fresh, shared_out):
    ran = treegraft(f"induce {shared_out}")
    assert ran.code == 0
    assert "done here" not in ran.err
    assert "cycle" in ran.err
    assert_same_results(alone)
    command = "translate es-train.conllu --format conllu"
    assert treegraft(f"{command} {shared_out}") == treegraft(f"{command} --jobs 1")


@pytest.mark.parametrize("command", ["evaluate --json --baseline --folds 3", "align --aligner lca"])
def test_folds_and_tree_aligners_give_the_same_too(fresh, scheduler, command):
    expected = treegraft(f"{command} --jobs 1")
    assert expected.code == 0
    for option in "--jobs 2", f"--scheduler {scheduler}":
        shutil.rmtree(".treegraft", ignore_errors=True)
        assert treegraft(f"{command} {option}") == expected


def test_the_lexical_aligner_pools_its_batches_alike_with_any_workers(
    alone, scheduler, monkeypatch
):
    pairs = Project.open(alone).pairs

    def probabilities(workers=ALONE):
        aligner = LexicalAligner(pairs, workers=workers)
        return [p for number in range(len(pairs)) for p in aligner.probabilities(number).values()]

    in_one_batch = probabilities()
    monkeypatch.setattr("treegraft.align.lexical._BATCH", 500)
    in_batches = probabilities()
    assert in_batches != in_one_batch
    assert in_batches == pytest.approx(in_one_batch)
    events = []
    for choice in {"jobs": 2}, {"jobs": 3}, {"scheduler": scheduler}:
        with hired(**choice, watch=events.append) as workers:
            assert probabilities(workers) == in_batches
    assert not events


@pytest.mark.parametrize("method", ["meyers", "dot", "paco"])
def test_the_other_methods_run_on_a_cluster(fresh, scheduler, method):
    for name in "es-train.conllu", "en-train.conllu":
        write(name, "\n\n".join(read(name).split("\n\n")[:6]) + "\n\n")
    edit("treegraft.toml", '"lavoie"', f'"{method}"')
    results = []
    for option in "--jobs 1", f"--scheduler {scheduler}":
        shutil.rmtree(".treegraft", ignore_errors=True)
        assert "done here" not in treegraft(f"induce {option}").err
        commands = "translate es-train.conllu", "evaluate --folds 2"
        results.append([read("induced.xfer"), *(treegraft(f"{c} {option}") for c in commands)])
    assert results[0] == results[1]


def _niceness(*_):
    return os.nice(0)


@posix
def test_only_background_workers_have_a_lower_priority():
    workers = Processes(2, start="fork")
    found = []
    for each in workers.in_background(), workers:
        with each.over(_niceness, None, [None]) as answers:
            found += answers
    assert found == [min(_niceness() + 10, 19), _niceness()]


def _process(*_):
    return os.getpid()


@posix
def test_a_single_worker_does_all_the_shards():
    with Processes(2, start="fork").single().over(_process, None, [1, 2, 3]) as answers:
        found = set(answers)
    assert len(found) == 1
    assert os.getpid() not in found


def test_the_realiser_is_learned_once_beside_the_induction(alone, fresh):
    log = []

    class Noting(Workers):
        def over(self, work, common, shards):
            log.append(work.__name__)
            return super().over(work, common, shards)

    def watch(event):
        log.append(event.stage if isinstance(event, Progress) else None)

    Project.open(watch=watch, workers=Noting()).induce()
    assert log.index("_realiser_as_json") < log.index("generating candidates")
    assert log.count("_realiser_as_json") == 1
    assert_same_results(alone)


def test_a_large_corpus_has_its_realiser_learned_first(alone, fresh, monkeypatch):
    monkeypatch.setattr("treegraft.project.training_data._BESIDE_AT_MOST", 10)
    log = treegraft("induce --jobs 2").err
    assert log.index("learning the realiser: 100%") < log.index("generating candidates")
    assert_same_results(alone)


@posix
@pytest.mark.parametrize("where", ["here", "cluster"])
def test_a_killed_worker_changes_nothing(alone, fresh, request, tmp_path, where):
    choice = {"jobs": 2} if where == "here" else {"scheduler": request.getfixturevalue("scheduler")}
    events, flag = [], tmp_path / "killed"
    with hired(**choice, watch=events.append) as workers:
        Project.open(workers=crews.with_a_death(workers, flag)).induce()
    assert flag.exists()
    assert_same_results(alone)
    # On a cluster the other worker takes over, and there is nothing to say.
    assert sum(isinstance(event, Notice) for event in events) == (where == "here")


def test_an_unreachable_scheduler_is_one_clear_error(fresh, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("treegraft.workers.cluster.CONNECT_SECONDS", 0.3)
    address = f"tcp://127.0.0.1:{crews.closed_port()}"
    message = refusal("induce --scheduler", address)
    assert message == f"cannot reach a Dask scheduler at {address}: nothing answers there"
    assert not Path("induced.xfer").exists()


def test_a_scheduler_without_workers_is_refused(fresh, tmp_path, monkeypatch):
    monkeypatch.setattr("treegraft.workers.cluster.PATIENCE_SECONDS", 0.2)
    with crews.cluster(tmp_path, workers=0) as address:
        assert refusal("induce --scheduler", address).endswith("has no workers")


def test_workers_of_another_version_are_refused(fresh, scheduler, monkeypatch):
    monkeypatch.setattr("treegraft.workers.cluster.engine_digest", os.getpid)
    assert "another version" in refusal("induce --scheduler", scheduler)


def test_the_work_is_done_here_when_the_scheduler_goes(tmp_path):
    events = []
    with ExitStack() as staying:
        with crews.cluster(tmp_path, workers=1) as address:
            workers = staying.enter_context(hired(scheduler=address, watch=events.append))
        with workers.over(crews.pid_and_sum, 10, range(2)) as results:
            assert list(results) == [(os.getpid(), 10), (os.getpid(), 11)]
    assert ["done here" in event.message for event in events] == [True]


def test_bad_options_are_refused(fresh, monkeypatch):
    assert "at least 1" in refusal("induce --jobs 0")
    assert "not both" in refusal("induce --jobs 2 --scheduler tcp://127.0.0.1:1")
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "`cluster` extra" in refusal("induce --scheduler tcp://127.0.0.1:1")


def test_small_work_starts_no_workers_unless_asked():
    with hired() as default, hired(2) as asked:
        assert default.suited_to(100) is ALONE
        assert asked.suited_to(100) is asked


@pytest.mark.parametrize("start", sorted({START, "spawn"}))
def test_shards_are_done_elsewhere_and_come_back_in_order(start):
    with Processes(2, start=start).over(crews.pid_and_sum, 10, range(5)) as results:
        pids, sums = zip(*results, strict=True)
    assert sums == (10, 11, 12, 13, 14)
    assert len(set(pids) - {os.getpid()}) == 2


def test_a_workers_error_is_raised_here_and_stops_the_others():
    before = set(multiprocessing.active_children())
    with (
        pytest.raises(InputError, match=r"a\.conllu:1: bad shard"),
        Processes(2).over(crews.refuse, None, range(1, 9)) as results,
    ):
        list(results)
    assert set(multiprocessing.active_children()) <= before


def test_a_tree_deeper_than_the_stack_can_travel():
    nodes = [Node(str(number), id=f"n{number}") for number in range(4000)]
    tree = unpacked(packed(Tree.join(nodes, [None, *range(3999)])))
    assert [(node.index, node.id) for node in tree.root.walk()] == [(n.index, n.id) for n in nodes]
    assert tree.nodes[-1].governor is tree.nodes[-2]


def test_conllu_reads_the_same_wherever_it_is_cut(alone):
    text = "\n\n".join(read(alone / "es-train.conllu").split("\n\n")[28:33])
    text = text.replace("\n3\t", "\n\n3\t", 1).replace("\n# text", "\n\n# text", 1)
    parts = pieces(text, range(0, len(text), 7))
    apart = [each for part, line in parts for each in parse_conllu(part, Path("a"), line)]
    assert len(parts) == 5
    assert list(map(repr, apart)) == list(map(repr, parse_conllu(text, Path("a"))))
