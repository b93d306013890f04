"""Worker processes on this computer."""

from collections import Counter, deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

import loky

from whalebench.runner.executing.pool import POLL_SECONDS, Delivery, lost
from whalebench.runner.executing.task import Result, execute
from whalebench.runner.planning.plan import Batch
from whalebench.workers import Workers

_ATTEMPTS = 3


class LocalPool:
    def __init__(self, workers: int | None) -> None:
        self.workers: int = workers or loky.cpu_count()

    def results(self, batches: Sequence[Batch]) -> Generator[Delivery | None]:
        waiting, deaths = deque(batches), Counter[Batch]()
        processes = [_Process() for _ in range(min(self.workers, len(batches)))]
        busy: dict[Future[list[Result]], tuple[_Process, Batch]] = {}

        def assign(process: _Process) -> None:
            if waiting:
                batch = waiting.popleft()
                busy[process.submit(batch)] = process, batch

        try:
            for process in processes:
                assign(process)
            while busy:
                done, _ = wait(busy, POLL_SECONDS, FIRST_COMPLETED)
                if not done:
                    yield None
                for future in done:
                    process, batch = busy.pop(future)
                    died = isinstance(future.exception(), BrokenExecutor)
                    deaths[batch] += died
                    if retry := died and deaths[batch] < _ATTEMPTS:
                        waiting.appendleft(batch)
                    assign(process)
                    if not retry:
                        yield batch, lost(batch) if died else future.result()
        finally:
            for process in processes:
                process.stop(kill=bool(busy or waiting))


class _Process:
    """One worker with an executor of its own, so that its death costs no other worker's batch."""

    def __init__(self) -> None:
        self._worker = Workers(1)

    def submit(self, batch: Batch) -> Future[list[Result]]:
        task = batch.pickled()
        try:
            return self._worker.submit(execute, task)
        except BrokenExecutor:
            self.stop(kill=True)
            self._worker = Workers(1)
            return self._worker.submit(execute, task)

    def stop(self, kill: bool) -> None:
        self._worker.stop(kill)
