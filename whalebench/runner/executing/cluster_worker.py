"""Running a task in a Dask worker, a process whose settings whalebench did not choose."""

import ctypes
import multiprocessing
import platform
import threading
from functools import cache, partial

from threadpoolctl import threadpool_limits

from whalebench.engine.loop import REUSED_BYTES
from whalebench.files.printing import allow_any_text
from whalebench.runner.batches import Overrun, Receipt
from whalebench.runner.executing.crew import Crew
from whalebench.runner.executing.task import execute
from whalebench.workers import Died

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


def serve(pickled_task: bytes, timeout: float | None) -> Receipt | Overrun | Died:
    prepare_worker()
    if timeout is None:
        return execute(pickled_task)
    crew = _crew_of(threading.get_ident())
    crew.timeout = timeout
    return crew.call(partial(execute, pickled_task))


@cache
def _crew_of(_thread: int) -> Crew[None]:
    """Give the thread a process for its tasks, since a thread that hangs cannot be ended."""
    return Crew(None)


@cache
def prepare_worker() -> None:
    threadpool_limits(1)  # BLAS's rounding can depend on its number of threads
    multiprocessing.current_process().daemon = False  # a daemon's objective could not start a pool
    allow_any_text()
    if platform.libc_ver()[0] == "glibc":
        # Dask tells glibc to return freed memory at once, so each temporary array would be mapped
        # anew, which more than doubles a study's time. A local worker has these thresholds.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, REUSED_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 2 * REUSED_BYTES)
