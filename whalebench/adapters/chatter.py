"""What code printed is kept off the terminal, but its end may explain a failure."""

import os
from typing import IO

_MOST_BYTES = 160


def last_words(log: IO[bytes]) -> str:
    """A sentence with the last line of the log, or nothing if that is empty."""
    log.seek(max(log.seek(0, os.SEEK_END) - _MOST_BYTES, 0))
    lines = log.read().decode(errors="replace").strip().splitlines()
    return f"It last printed {' '.join(lines[-1].split())!r}." if lines else ""
