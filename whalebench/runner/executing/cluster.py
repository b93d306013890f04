"""Workers of a Dask cluster. They need no files: each task carries its code and data."""

import logging
import re
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from whalebench.errors import InputError
from whalebench.runner.executing.pool import POLL_SECONDS, Delivery, lost
from whalebench.runner.executing.task import Result
from whalebench.runner.planning.plan import Batch
from whalebench.version import __version__

_ADDRESS = re.compile(r"(tcp://)?([\w.-]+|\[[\da-fA-F:]+\]):(?P<port>\d{1,5})")
_CONNECT_SECONDS = 5
_TASKS_PER_THREAD = 2
_LEAST_WINDOW = 64  # enough waiting work for a cluster that grows on demand to see


@contextmanager
def connected(address: str) -> Iterator[Any]:
    match = _ADDRESS.fullmatch(address)
    if not match or int(match["port"]) >= 2**16:
        raise InputError(f"--scheduler: expected tcp://HOST:PORT, not {address!r}.")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with `pip install "dask[distributed]"`, '
            "or install whalebench with its `cluster` extra."
        ) from None
    # Several of Dask's loggers give a traceback for a fault that is explained here in a sentence.
    before = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, AssertionError) as error:
            raise InputError(
                f"--scheduler: cannot reach {address} ({str(error).rstrip('.')}). "
                "Check that `dask scheduler` is running at that address."
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=1)
    finally:
        logging.disable(before)


class ClusterPool:
    def __init__(self, client: Any) -> None:
        self._client = client
        with _explaining_loss():
            versions = client.run(_version_probe())
        for address, version in versions.items():
            _check_version(f"the worker at {address}", version)

    @property
    def workers(self) -> int:
        with _explaining_loss():
            return int(sum(self._client.nthreads().values()))

    def results(self, batches: Sequence[Batch]) -> Generator[Delivery | None]:
        waiting, job = enumerate(batches), _job()
        busy: dict[Any, Batch] = {}
        news = threading.Event()
        try:
            with _explaining_loss():
                while True:
                    window = max(_TASKS_PER_THREAD * self.workers, _LEAST_WINDOW)
                    for place, batch in islice(waiting, max(window - len(busy), 0)):
                        future = self._client.submit(
                            job, batch.pickled(), pure=False, priority=-place
                        )
                        future.add_done_callback(lambda _: news.set())
                        busy[future] = batch
                    if not busy:
                        return
                    if not news.wait(POLL_SECONDS):
                        yield None
                    news.clear()
                    for future in [future for future in busy if future.done()]:
                        yield busy[future], _results(future, busy.pop(future))
        finally:
            for future in busy:
                future.release()


def _results(future: Any, batch: Batch) -> list[Result]:
    from distributed import KilledWorker

    try:
        version, results = future.result()
    except KilledWorker:  # the scheduler has retried it as often as it allows
        return lost(batch)
    _check_version("a worker", version)
    return list(results)


def _check_version(worker: str, version: str | None) -> None:
    if version != __version__:
        found = f"whalebench {version}" if version else "no whalebench"
        raise InputError(f"{worker} has {found}. Install whalebench {__version__} on every worker.")


@contextmanager
def _explaining_loss() -> Iterator[None]:
    from concurrent.futures import CancelledError

    from distributed.client import ClosedClientError

    try:
        yield
    except (OSError, CancelledError, ClosedClientError):
        raise InputError(
            "the connection to the Dask scheduler was lost. Finished batches are kept: "
            "start the scheduler and run the same command again."
        ) from None


# Nested functions travel by value, so these two also run where whalebench is missing or different.


def _version_probe() -> Callable[[], str | None]:
    def probe() -> str | None:
        try:
            from whalebench.version import __version__ as version
        except ImportError:
            return None
        return version

    return probe


def _job() -> Callable[[bytes], tuple[str | None, list[Result]]]:
    probe, wanted = _version_probe(), __version__

    def whalebench_batch(task: bytes):  # type: ignore[no-untyped-def]  # hints would travel too
        if (version := probe()) != wanted:
            return version, []
        from whalebench.runner.executing.cluster_worker import execute_on_cluster

        return version, execute_on_cluster(task)

    return whalebench_batch
