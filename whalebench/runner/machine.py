"""This computer's processor and its instructions, and the CPU time that a worker has used."""

import os
import platform
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np


@cache
def processor() -> str:
    # On Linux, `platform` knows only the architecture.
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def instructions() -> str:
    """Name the vector instructions that NumPy uses. The last digits of results depend on them."""
    extensions: Any = np.show_config(mode="dicts")["SIMD Extensions"]
    return " ".join([*extensions.get("baseline", ()), *extensions.get("found", ())])


def cpu_seconds() -> float:
    """Return the CPU time used so far by this worker and its child processes, ended or not."""
    # A Dask worker runs tasks in threads, so there the process's time is not this task's.
    whole_process = threading.current_thread() is threading.main_thread()
    own = time.process_time() if whole_process else time.thread_time()
    ended = os.times()
    return own + ended.children_user + ended.children_system + _of_living_descendants()


def _of_living_descendants() -> float:
    if sys.platform != "win32" and hasattr(os, "waitid"):
        try:  # this test is far quicker than searching all processes for children
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return 0.0
    import psutil

    seconds = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:4])
    return seconds
