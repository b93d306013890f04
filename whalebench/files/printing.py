"""Printing any text, whatever the encoding of the console, pipe or file that it goes to."""

import io
import sys
from contextlib import ExitStack

ERRORS = "backslashreplace"
"""Unlike question marks, escapes keep two labels apart in a log."""


def allow_any_text() -> ExitStack:
    """Have stdout and stderr escape what they cannot encode, until the returned stack is closed."""
    stack = ExitStack()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stack.callback(stream.reconfigure, errors=stream.errors)
            stream.reconfigure(errors=ERRORS)
    return stack
