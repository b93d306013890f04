"""Local worker processes, which leave Ctrl-C to the main one and never outlive it.

A fresh worker imports this module first, so the module imports little.
"""

import gc
import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

from whalebench import offspring
from whalebench.errors import InputError
from whalebench.files.printing import allow_any_text

_Result = TypeVar("_Result")

Job = Callable[[bytes, Callable[[object], None]], None]
"""A job handles a worker's request. It answers through the second argument, at least once."""

_WATCH_SECONDS = 0.1
_GRACE_SECONDS = 2.0  # for users' code to flush its files and close what it opened
_REMOVALS = 20
_DESCRIPTORS_PER_WORKER = 3
_SPARE_DESCRIPTORS = 24
_MOST_PIPES_ON_WINDOWS = 60  # that can be awaited at once
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

scratch: str | None = None
"""An isolated worker keeps temporary files in this folder, which is removed however it ends."""


class Died:
    """An instance stands for the answer of a worker that has ended."""


class Worker:
    """A worker is one process with its own pipe, so that its death costs no other worker's work.

    An `isolated` one is for users' code. It is a fresh interpreter, and whatever it starts ends
    with it. Any other is forked where that is safe, which saves it every import.
    """

    def __init__(self, job: Job, isolated: bool) -> None:
        self.isolated = isolated
        self._pipe, far_end = multiprocessing.Pipe()
        self._scratch = tempfile.mkdtemp(prefix="whalebench-") if isolated else None
        self._mark = offspring.new_mark() if isolated else ""
        arguments = pickle.dumps(job), far_end, os.getpid(), self._mark, self._scratch
        self._process: multiprocessing.process.BaseProcess
        with far_end:
            if sys.platform == "linux" and not isolated and _can_fork():
                fork = multiprocessing.get_context("fork")
                self._process = fork.Process(target=_serve, args=arguments)
            else:
                self._process = _fresh_process(arguments, {self._mark: "1"} if isolated else {})
            self._process.daemon = True  # or Python's exit would wait for one that `stop` missed
            with _stop_signals_held():
                self._process.start()

    def send(self, request: bytes) -> None:
        with suppress(OSError):  # `answers` reports the worker's death
            self._pipe.send_bytes(request)

    def signal(self, number: int) -> None:
        """Signal an isolated worker's whole group."""
        if sys.platform != "win32" and self.isolated and self._process.pid:
            with suppress(OSError):
                os.killpg(self._process.pid, number)

    def _answer(self) -> Any:
        """Return the answer, or None if none came. A dead worker's child may keep its pipe open."""
        alive = self._process.is_alive()
        try:
            return self._pipe.recv() if self._pipe.poll() else None if alive else Died()
        except (EOFError, OSError):
            return Died()

    def _kill(self) -> None:
        number = getattr(signal, "SIGKILL", signal.SIGTERM)  # On Windows, any signal is fatal.
        self.signal(number)
        if (pid := self._process.pid) and self._process.is_alive():
            with suppress(OSError):
                os.kill(pid, number)
        self._process.join()
        self._pipe.close()


def answers(workers: Sequence[Worker], seconds: float) -> list[tuple[Worker, Any]]:
    """Return at most one answer from each worker, waiting up to `seconds` for the first."""
    pipes = [worker._pipe for worker in workers]
    if sys.platform == "win32" and len(pipes) > _MOST_PIPES_ON_WINDOWS:
        pipes, seconds = pipes[:_MOST_PIPES_ON_WINDOWS], min(seconds, _WATCH_SECONDS)
    wait(pipes, seconds)
    return [(worker, answer) for worker in workers if (answer := worker._answer()) is not None]


def stop(workers: Sequence[Worker], idle: bool) -> None:
    """End the workers and all that they started. Those that are `idle` may first tidy up."""
    isolated = [worker for worker in workers if worker.isolated]
    started = [child for each in isolated for child in offspring.descendants(each._process.pid)]
    try:
        if idle:
            deadline = time.monotonic() + _GRACE_SECONDS
            for worker in isolated:
                worker.send(b"")
            for worker in isolated:
                worker._process.join(max(deadline - time.monotonic(), 0.001))
    finally:
        for worker in workers:
            worker._kill()
        offspring.kill(started, [worker._mark for worker in isolated])
        for worker in isolated:
            _remove(worker._scratch)


def in_parallel(
    function: Callable[[Any], _Result], items: Sequence[object], count: int
) -> Generator[_Result]:
    """Yield the function's value at each item in order. Close the generator to stop the workers."""
    import cloudpickle

    waiting, results = enumerate(items), dict[int, Any]()
    workers: list[Worker] = []
    busy: dict[Worker, int] = {}
    try:
        workers.extend(Worker(_call, isolated=False) for _ in range(room_for(count)))
        for wanted in range(len(items)):
            while wanted not in results:
                idle = [worker for worker in workers if worker not in busy]
                for worker, (place, item) in zip(idle, waiting, strict=False):
                    worker.send(cloudpickle.dumps((function, item)))
                    busy[worker] = place
                results |= {busy.pop(worker): answer for worker, answer in answers(list(busy), 1.0)}
            if isinstance(results[wanted], Died):
                raise InputError("a worker process died. Did the computer run out of memory?")
            if isinstance(results[wanted], Exception):
                raise results[wanted]
            yield results.pop(wanted)[0]
    finally:
        stop(workers, idle=False)


def _call(request: bytes, answer: Callable[[object], None]) -> None:
    function, item = pickle.loads(request)
    try:
        answer([function(item)])  # in a list, since None is no answer
    except Exception as error:
        error.add_note(traceback.format_exc())
        answer(error)


def cores() -> int:
    """Count the cores that this process may use, within a container's limits too."""
    import loky

    return int(loky.cpu_count())


def room_for(count: int) -> int:
    """Raise the limit on open files as needed and return how many of `count` workers it allows."""
    if sys.platform == "win32":
        return count
    import resource

    try:
        spare = _SPARE_DESCRIPTORS + len(list(Path("/dev/fd").iterdir()))
    except OSError:
        spare = 2 * _SPARE_DESCRIPTORS
    needed = spare + count * _DESCRIPTORS_PER_WORKER
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return count
    with suppress(ValueError, OSError):
        wanted = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        soft = wanted
    return max((soft - spare) // _DESCRIPTORS_PER_WORKER, 1)


@contextmanager
def pausing_with_this_process(workers: Sequence[Worker]) -> Iterator[None]:
    """Pass Ctrl-Z on to isolated workers, whose groups the terminal does not signal."""
    if (
        sys.platform == "win32"
        or threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGTSTP) != signal.SIG_DFL
    ):
        yield
        return

    def pause(*_: object) -> None:
        for worker in workers:
            worker.signal(signal.SIGSTOP)
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTSTP)
        signal.signal(signal.SIGTSTP, pause)
        for worker in workers:
            worker.signal(signal.SIGCONT)

    signal.signal(signal.SIGTSTP, pause)
    try:
        yield
    finally:
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)


def _can_fork() -> bool:
    """Tell if forking is safe. A fork keeps our BLAS, and could hang on another thread's lock."""
    if not _ONE_THREAD.items() <= os.environ.items():
        return False
    try:
        return len(list(Path("/proc/self/task").iterdir())) == 1
    except OSError:
        return False


def _fresh_process(arguments: tuple[object, ...], variables: Mapping[str, str]) -> Any:
    """Return a loky process, which unlike Python's own never runs the user's `__main__`."""
    from multiprocessing import resource_tracker

    from loky.backend import get_context
    from loky.backend import resource_tracker as lokys_tracker

    if sys.platform != "win32":
        # Starting the trackers later would release the held signals.
        resource_tracker.ensure_running()
        lokys_tracker.ensure_running()
    env = {**_ONE_THREAD, **variables}
    return get_context("loky").Process(target=_serve, args=arguments, env=env)


@contextmanager
def _stop_signals_held() -> Iterator[None]:
    """Block SIGINT and SIGTERM. A new process inherits the block, so neither breaks its start."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(job: bytes, pipe: Connection, parent_id: int, mark: str, folder: str | None) -> None:
    """Answer requests until told to stop. Only an isolated worker has a mark and a folder."""
    global scratch
    scratch = folder
    allow_any_text()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        if mark:
            os.setpgid(0, 0)
            for number in (signal.SIGTTIN, signal.SIGTTOU):  # they would stop a background group
                signal.signal(number, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, signal.SIGTERM})
    # A process pool in the user's code must start as it would outside a worker.
    multiprocessing.current_process().daemon = False
    multiprocessing.set_start_method(None, force=True)
    gc.set_threshold(50_000)  # the default rate of collecting slows the imports
    threading.Thread(target=_end_with, args=(parent_id, mark), daemon=True).start()
    work: Job = pickle.loads(job)
    try:
        while request := pipe.recv_bytes():
            work(request, pipe.send)
    except (EOFError, ConnectionError):
        _end_family(mark)


def _end_with(parent_id: int, mark: str) -> None:
    if sys.platform == "win32":
        import psutil

        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent_id).wait()
    else:
        while os.getppid() == parent_id:
            time.sleep(_WATCH_SECONDS)
    _end_family(mark)


def _end_family(mark: str) -> None:
    if mark:
        offspring.kill(offspring.descendants(os.getpid()), [mark])
        _remove(scratch)
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def _remove(folder: str | None) -> None:
    """Remove the folder repeatedly, since the worker's main thread may still be writing there."""
    for _ in range(_REMOVALS):
        if folder and Path(folder).exists():
            shutil.rmtree(folder, ignore_errors=True)
