"""What code printed is kept off the terminal, but its end may explain a failure."""

import os

_MOST_BYTES = 160


def last_words(log: int) -> str:
    """A sentence with the last line of this open file, or nothing if that is empty."""
    os.lseek(log, max(os.fstat(log).st_size - _MOST_BYTES, 0), os.SEEK_SET)
    lines = os.read(log, _MOST_BYTES).decode(errors="replace").strip().splitlines()
    return f"It last printed {' '.join(lines[-1].split())!r}." if lines else ""
