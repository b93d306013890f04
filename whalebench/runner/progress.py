"""Telling the user how far a study has come: a bar on a terminal, plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from whalebench.runner.planning.backlog import Backlog

Show = Callable[[], None]

_SECONDS_BETWEEN_BARS = 0.25
_FIRST_LINE_SECONDS = 5.0
_MOST_SECONDS_BETWEEN_LINES = 60.0


@contextmanager
def progress(backlog: Backlog, quiet: bool) -> Iterator[Show]:
    """Call what it yields as often as you like."""
    if quiet or not backlog.runs:
        yield lambda: None
    elif sys.stdout.isatty():
        yield from _bar(backlog)
    else:
        yield _lines(backlog)


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60:,} h {minutes % 60} min"


def standing(backlog: Backlog, elapsed: float) -> tuple[float, str]:
    """The share of the work that is done, and a description."""
    share = backlog.share_done()
    text = f"{backlog.runs_ended:,} of {backlog.runs:,} runs, {duration(elapsed)} so far"
    if 0 < share < 1 and backlog.timed:
        text += f", about {duration(elapsed * (1 / share - 1))} left"
    return share, text


def _bar(backlog: Backlog) -> Iterator[Show]:
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    started, due = time.monotonic(), 0.0
    columns = BarColumn(bar_width=24), TaskProgressColumn(), "{task.description}"
    # Refreshing by itself would take a thread, and workers are forked only where there is none.
    with Progress(*columns, transient=True, auto_refresh=False) as bar:
        task = bar.add_task(standing(backlog, 0.0)[1], total=1.0)

        def show() -> None:
            nonlocal due
            if (elapsed := time.monotonic() - started) >= due:
                share, text = standing(backlog, elapsed)
                bar.update(task, completed=share, description=text, refresh=True)
                due = elapsed + _SECONDS_BETWEEN_BARS

        yield show


def _lines(backlog: Backlog) -> Show:
    started, due = time.monotonic(), _FIRST_LINE_SECONDS

    def show() -> None:
        nonlocal due
        if (elapsed := time.monotonic() - started) >= due:
            share, text = standing(backlog, elapsed)
            print(f"{share:4.0%}  {text}", flush=True)
            due = elapsed + min(elapsed, _MOST_SECONDS_BETWEEN_LINES)

    return show
