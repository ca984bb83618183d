"""Work for workers to do, and a real Dask cluster on 127.0.0.1 to do it."""

import os
import signal
import socket
from contextlib import contextmanager
from pathlib import Path

import pytest


def pid_and_sum(common, shard):
    return os.getpid(), common + shard


def refuse(_, shard):
    from treegraft import InputError

    raise InputError("bad shard", "a.conllu", shard)


def die_once(flag, client):
    """The first worker to get here is killed, with no chance to clean up."""
    if os.getpid() != client:
        try:
            Path(flag).touch(exist_ok=False)
        except FileExistsError:
            return
        os.kill(os.getpid(), signal.SIGKILL)


def fatal(common, shard):
    flag, client, work, given = common
    if work.__name__ == "counted":
        die_once(flag, client)
    return work(given, shard)


def with_a_death(workers, flag):
    """The same workers, one of which dies in the middle of counting candidates."""
    over = workers.over
    workers.over = lambda work, given, shards: over(fatal, (flag, os.getpid(), work, given), shards)
    return workers


def closed_port():
    with socket.socket() as opened:
        opened.bind(("127.0.0.1", 0))
        return opened.getsockname()[1]


@contextmanager
def cluster(folder, workers=2):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
        silence_logs=50,
    ) as running:
        yield running.scheduler_address
