"""Workers on a Dask cluster. All that they need is sent to them, so they share no disk."""

import logging
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Final
from uuid import uuid4

from treegraft.digests import engine_digest
from treegraft.errors import InputError
from treegraft.events import Notice, Watch
from treegraft.workers.base import Workers
from treegraft.workers.pickling import packed, unpacked

CONNECT_SECONDS: Final = 3
PATIENCE_SECONDS: Final = 10
"""How long a cluster may be without any worker."""

_unpacked_common = threading.local()


class Cluster(Workers):
    """The workers of a Dask scheduler."""

    def __init__(self, address: str, watch: Watch = None):
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: `pip install distributed` (the `cluster` extra)"
            ) from None
        if not address.strip():
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        # What goes wrong is said once, in our words.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._address = address
        self._watch = watch
        self._failed = False
        self._sent: tuple[object, str, Any] | None = None
        """What the latest shards had in common, with its name and the future of its bytes."""
        dask: Any = distributed
        try:
            with warnings.catch_warnings(action="ignore"):
                self._client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask has no one kind for a bad address and a deaf one.
            why = "nothing answers there" if isinstance(error, OSError) else _first_line(error)
            raise InputError(f"cannot reach a Dask scheduler at {address}: {why}") from None
        try:
            self._check()
        except BaseException:
            self.close()
            raise

    def _check(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
            engines = self._client.run(engine_digest)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {self._address} has no workers") from None
        except Exception as error:
            message = f"the workers at {self._address} cannot run Treegraft: {_first_line(error)}"
            raise InputError(message) from None
        if others := sorted(name for name, each in engines.items() if each != engine_digest()):
            raise InputError(f"the worker {others[0]} has another version of Treegraft than this")
        self.jobs = max(len(engines), 2)

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)

    @contextmanager
    def over[C, S, R](
        self, work: Callable[[C, S], R], common: C, shards: Sequence[S]
    ) -> Iterator[Iterator[R]]:
        futures: list[Any] = []
        if not self._failed:
            # Dask warns of the size. But scattered data dies with its worker, and a task does not.
            with self._falling_back(), warnings.catch_warnings(action="ignore"):
                submit = self._client.submit
                if self._sent is None or self._sent[0] is not common:
                    name = f"treegraft-common-{uuid4().hex}"
                    self._sent = common, name, submit(bytes, packed(common), key=name)
                futures = [
                    submit(_run_shard, work, *self._sent[1:], packed(shard), pure=False)
                    for shard in shards
                ]
        try:
            answers = (self._answer(futures, at) for at in range(len(shards)))
            yield (
                unpacked(answer) if answer else work(common, shard)
                for shard, answer in zip(shards, answers, strict=True)
            )
        finally:
            if not self._failed:
                with suppress(Exception):
                    self._client.cancel(futures)

    def _answer(self, futures: list[Any], at: int) -> bytes | None:
        """Dask gives a lost worker's shards to the others. With none left, they come back here."""
        last_had_workers = time.monotonic()
        with self._falling_back():
            while not self._failed:
                with suppress(TimeoutError):
                    answer: bytes | None = futures[at].result(timeout=1)
                    return answer
                if self._client.nthreads():
                    last_had_workers = time.monotonic()
                elif time.monotonic() - last_had_workers > PATIENCE_SECONDS:
                    raise OSError("it has no workers left")
        return None

    @contextmanager
    def _falling_back(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._failed = True
            if self._watch:
                self._watch(
                    Notice(f"the cluster failed, so the rest is done here: {_first_line(error)}")
                )


def _run_shard(
    work: Callable[[Any, Any], Any], name: str, common: bytes, shard: bytes
) -> bytes | None:
    """On a worker. What the shards have in common is unpacked once by each of its threads."""
    if getattr(_unpacked_common, "name", None) != name:
        _unpacked_common.name = _unpacked_common.common = None
        _unpacked_common.common = unpacked(common)
        _unpacked_common.name = name
    try:
        return packed(work(_unpacked_common.common, unpacked(shard)))
    except InputError:  # The client does this shard again, and raises in earnest.
        return None


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
