"""Finding and ending the programs that a worker has started.

Its group and its tree both miss a program that has left the one and lost its parent in the other.
So the worker also carries a mark in its environment, which every such program inherits.
"""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import psutil


def new_mark() -> str:
    """Return the name of a variable that no other process has."""
    return f"WHALEBENCH_WORKER_{os.urandom(12).hex().upper()}"


def descendants(pid: int | None) -> "list[psutil.Process]":
    import psutil

    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def kill(processes: "Sequence[psutil.Process]", marks: Collection[str]) -> None:
    """End these processes, and every other that has one of the marks."""
    for process in (*processes, *(_marked(set(marks)) if marks else ())):
        with suppress(Exception):  # it has ended, or is not ours to end
            process.kill()


def _marked(marks: set[str]) -> "Iterator[psutil.Process]":
    import psutil

    for pid in set(psutil.pids()) - {os.getpid()}:
        with suppress(psutil.Error, OSError):
            process = psutil.Process(pid)
            if not marks.isdisjoint(process.environ()):
                yield process
