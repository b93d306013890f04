"""Workers of a Dask cluster. They need no files: each task carries its code and data."""

import asyncio
import sys
import threading
import uuid
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

from whalebench.errors import InputError
from whalebench.phrases import listed
from whalebench.runner.batches import Batch, Overrun, Receipt
from whalebench.runner.executing.cluster_client import check_dask, our_dask
from whalebench.runner.executing.crew import POLL_SECONDS
from whalebench.runner.executing.pool import News
from whalebench.runner.planning.backlog import Backlog
from whalebench.usercode.origin import summary
from whalebench.version import __version__
from whalebench.workers import Died

_ANSWER_SECONDS = 5
_TASKS_PER_THREAD = 2
_LEAST_WINDOW = 64  # a cluster that grows on demand must see enough waiting work

# These two expressions are sent as text. A function would go as bytecode, which crashes another
# Python, or by name, which the scheduler would have to import.
_VERSIONS = """(
    '%d.%d' % __import__('sys').version_info[:2],
    __import__('distributed').__version__,
    __import__('importlib.util').util.find_spec('whalebench')
    and getattr(__import__('whalebench'), '__version__', None),
)"""
_JOB = f"""(
    found := {_VERSIONS},
    found == wanted
    and __import__('whalebench.runner.executing.cluster_worker', fromlist=['_']).serve(*task),
)"""


@dataclass(frozen=True)
class _Sent:
    batch: Batch
    only_on: frozenset[str] | None
    alone: bool


class ClusterPool:
    remote = True

    def __init__(self, client: Any) -> None:
        self._client = client
        self._places = count()
        self._news = threading.Event()
        self._wary = False
        self._timeout: float | None = None
        with _explaining_loss(client):
            self._silent = {address: self._ask_versions(address) for address in client.nthreads()}
            wait(self._silent.values(), _ANSWER_SECONDS)
            self._threads()

    @property
    def workers(self) -> int:
        with _explaining_loss(self._client):
            return sum(self._threads().values())

    @property
    def remarks(self) -> list[str]:
        text = f"Workers that do not answer are left out until they do: {listed(self._silent)}."
        return [text] if self._silent else []

    def work_off(self, backlog: Backlog) -> Generator[News | None]:
        sent: dict[Any, _Sent] = {}
        suspects: list[Batch] = []
        self._timeout = backlog.timeout
        try:
            with _explaining_loss(self._client):
                while True:
                    threads = self._threads()
                    if threads or not self._silent:
                        self._fill(sent, backlog, suspects, threads)
                    if not sent and backlog.runs_ended == backlog.runs:
                        return
                    if not self._news.wait(POLL_SECONDS):
                        yield None
                    self._news.clear()
                    yield from self._collect(sent, suspects, threads)
        finally:
            for future in sent:
                future.release()

    def _fill(
        self,
        sent: dict[Any, _Sent],
        backlog: Backlog,
        suspects: list[Batch],
        threads: dict[str, int],
    ) -> None:
        """Submit batches. Dask blames a worker's death on every task that it held, so after a
        death each worker gets one batch at a time, and a further death is that batch's alone."""
        if self._wary:
            if all(each.alone for each in sent.values()):
                taken = {address for each in sent.values() for address in each.only_on or ()}
                for address in threads.keys() - taken:
                    if batch := suspects.pop(0) if suspects else backlog.take():
                        self._submit(sent, _Sent(batch, frozenset([address]), alone=True))
            return
        only_on = frozenset(threads) if self._silent else None
        window = max(_TASKS_PER_THREAD * sum(threads.values()), _LEAST_WINDOW)
        while len(sent) < window and (batch := backlog.take()):
            self._submit(sent, _Sent(batch, only_on, alone=False))

    def _submit(self, sent: dict[Any, _Sent], what: _Sent) -> None:
        task = what.batch.pickled(), self._timeout
        future = self._client.submit(
            partial(eval, _JOB, {"task": task, "wanted": _our_versions()}),
            key=f"whalebench-{uuid.uuid4().hex}",
            workers=what.only_on and sorted(what.only_on),
            priority=-next(self._places),
        )
        future.add_done_callback(lambda _: self._news.set())
        sent[future] = what

    def _collect(
        self, sent: dict[Any, _Sent], suspects: list[Batch], threads: dict[str, int]
    ) -> Iterator[News]:
        for future, what in list(sent.items()):
            stranded = what.only_on is not None and what.only_on.isdisjoint(threads)
            if stranded or future.done():
                answer = Died() if stranded else self._answer(future)
                if answer is None:
                    continue
                del sent[future]
                future.release()
                if isinstance(answer, Died) and not what.alone:
                    suspects.append(what.batch)
                    self._wary = True
                else:
                    yield what.batch, answer

    def _answer(self, future: Any) -> Receipt | Overrun | Died | None:
        """Return the outcome, or None if it was lost with its worker and Dask is redoing it."""
        from distributed import KilledWorker

        try:
            versions, receipt = future.result(timeout=_ANSWER_SECONDS)
        except KilledWorker:  # the scheduler has retried it as often as it allows
            return Died()
        except TimeoutError:
            return None
        except Exception as error:
            if future.status != "error":
                raise
            raise InputError(
                f"a worker could not start a batch ({summary(error)}). "
                "Install the same whalebench and packages on every worker as here."
            ) from None
        _check_versions("a worker", *versions)
        return receipt  # type: ignore[no-any-return]

    def _ask_versions(self, address: str) -> Any:
        asking = self._client.run(eval, _VERSIONS, {}, workers=[address], asynchronous=True)
        return asyncio.run_coroutine_threadsafe(asking, self._client.loop.asyncio_loop)

    def _threads(self) -> dict[str, int]:
        """Return each worker's thread count, leaving out workers that have never answered."""
        threads = self._client.nthreads()
        for address, asking in list(self._silent.items()):
            if address not in threads:
                del self._silent[address]
            elif asking.done() and isinstance(asking.exception(), OSError):
                self._silent[address] = self._ask_versions(address)
            elif asking.done():
                del self._silent[address]
                if not asking.exception():  # otherwise its first task reports its versions
                    _check_versions(f"the worker at {address}", *asking.result()[address])
        return {address: n for address, n in threads.items() if address not in self._silent}


def _our_versions() -> tuple[str, str, str]:
    return f"{sys.version_info.major}.{sys.version_info.minor}", our_dask(), __version__


def _check_versions(worker: str, python: str, dask: str, whalebench: str | None) -> None:
    ours = _our_versions()[0]
    if python != ours:
        raise InputError(
            f"{worker} runs Python {python}, and this computer {ours}. "
            "Code cannot travel between them: use one version of Python on both."
        )
    check_dask(worker, dask)
    if whalebench != __version__:
        found = f"whalebench {whalebench}" if whalebench else "no whalebench"
        raise InputError(f"{worker} has {found}. Install whalebench {__version__} on every worker.")


@contextmanager
def _explaining_loss(client: Any) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # What a closed client raises depends on Dask's version.
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise InputError(
            "the connection to the Dask scheduler was lost. Finished batches are kept: "
            "start the scheduler and run the same command again."
        ) from None
