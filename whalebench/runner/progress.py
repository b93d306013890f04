"""Telling the user how far a study has come: a bar on a terminal, plain lines in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from whalebench.runner.batches import Batch
from whalebench.runner.planning.backlog import Backlog

Show = Callable[[], None]

_SECONDS_BETWEEN_LOOKS = 0.25
_FIRST_LINE_SECONDS = 5.0
_MOST_SECONDS_BETWEEN_LINES = 60.0


@contextmanager
def progress(standing: "Standing", quiet: bool) -> Iterator[Show]:
    """Yield a function that shows the progress. It may be called as often as is convenient."""
    if quiet:
        yield lambda: None
    elif sys.stdout.isatty():
        yield from _bar(standing)
    else:
        yield _lines(standing)


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60:,} h {minutes % 60} min"


class Standing:
    """A standing tracks how far a study has come. Between reports, the time left counts down."""

    def __init__(self, backlog: Backlog) -> None:
        self.overdue: dict[Batch, tuple[str, float]] = {}
        """Each batch that is far overdue maps to its name, and the seconds of its silence."""
        self._backlog = backlog
        self._share = self._elapsed_then = 0.0

    def after(self, elapsed: float) -> tuple[float, str]:
        """Return the share of the work that is done after `elapsed` seconds, and a description."""
        backlog = self._backlog
        if (share := backlog.share_done()) != self._share:
            self._share, self._elapsed_then = share, elapsed
        text = f"{backlog.runs_ended:,} of {backlog.runs:,} runs, {duration(elapsed)} so far"
        if self.overdue:
            name, silence = max(self.overdue.values(), key=lambda each: each[1])
            others = f", and {len(self.overdue) - 1} more" if len(self.overdue) > 1 else ""
            text += f". Silent for {duration(silence)}: {name}{others}"
        elif share > 0 and backlog.timed and (left := self._elapsed_then / share - elapsed) >= 0.1:
            text += f", about {duration(left)} left"
        return share, text


def _bar(standing: Standing) -> Iterator[Show]:
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
    from rich.table import Column

    started, due = time.monotonic(), 0.0
    text = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=False))
    columns = BarColumn(bar_width=24), TaskProgressColumn(), text
    # Automatic refreshing needs a thread, and only a process without threads forks its workers.
    with Progress(*columns, transient=True, auto_refresh=False) as bar:
        task = bar.add_task(standing.after(0.0)[1], total=1.0)

        def show() -> None:
            nonlocal due
            if (elapsed := time.monotonic() - started) >= due:
                share, text = standing.after(elapsed)
                bar.update(task, completed=share, description=text, refresh=True)
                due = elapsed + _SECONDS_BETWEEN_LOOKS

        yield show


def _lines(standing: Standing) -> Show:
    started, look, due = time.monotonic(), 0.0, _FIRST_LINE_SECONDS

    def show() -> None:
        nonlocal look, due
        if (elapsed := time.monotonic() - started) < look:
            return
        share, text = standing.after(elapsed)
        look = elapsed + _SECONDS_BETWEEN_LOOKS
        if elapsed >= due:
            print(f"{share:4.0%}  {text}", flush=True)
            due = elapsed + min(elapsed, _MOST_SECONDS_BETWEEN_LINES)

    return show
