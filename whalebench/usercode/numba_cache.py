"""Keeping the Numba cache of a user's file apart from the one that it has on its own.

A cached function names its module, and we run the file under a name that exists only here.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from whalebench import workers
from whalebench.kernels.translation.machine_code import cache_home

_VARIABLE = "NUMBA_CACHE_DIR"


@contextmanager
def cached_apart() -> Iterator[None]:
    """Send the functions that are defined in the block to our own cache."""
    before = os.environ.get(_VARIABLE)
    _set(str(cache_home() / "users"))
    try:
        yield
    finally:
        if not workers.scratch:  # A worker keeps it for the functions that a call defines.
            _set(before)


def _set(folder: str | None) -> None:
    if folder is None:
        os.environ.pop(_VARIABLE, None)
    else:
        os.environ[_VARIABLE] = folder
    if config := sys.modules.get("numba.core.config"):
        config.reload_config()
