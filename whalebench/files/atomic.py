"""Replacing a file in one step, so that no reader and no crash ever leaves half of it."""

import errno
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from whalebench.errors import InputError

_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6, 1.0)
_CANNOT_FLUSH = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which then takes the place of `path`.

    On any failure `path` stays as it was. The folder must exist.
    """
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        yield temporary
        # Otherwise a power cut could leave an empty file under the old one's name.
        _patiently(partial(_flush, temporary))
        _patiently(partial(temporary.replace, path))
    except BaseException as error:
        with suppress(OSError):
            temporary.unlink()
        if isinstance(error, OSError):
            raise cannot_write(path, error) from error
        raise


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        try:
            os.fsync(file)
        except OSError as error:
            if error.errno not in _CANNOT_FLUSH:
                raise


def _patiently(step: Callable[[], object]) -> None:
    """Try a step for 2 s, as a virus scanner or indexer on Windows may hold a new file."""
    for pause in _PAUSES:
        try:
            step()
            return
        except PermissionError:
            time.sleep(pause)
    step()


def cannot_write(path: Path, error: OSError) -> InputError:
    """Say why `path` could not be written, and what to do about it."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        fix = "The disk is full: free some space and run the command again."
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
        # Windows reports a file that is held open as one that may not be written.
        fix = (
            "If another program such as Excel holds it open, close it there. "
            "Otherwise check the folder's permissions, or choose another folder with --out."
        )
    else:
        fix = "Choose a folder that can be written with --out."
    return InputError(f"cannot write {path}: {error.strerror or error}. {fix}")
