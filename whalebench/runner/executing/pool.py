"""What the runner needs from a set of workers, local or not."""

from collections.abc import Generator, Sequence
from typing import Protocol

from whalebench.runner.batches import Batch, Overrun, Pace, Receipt, Sign, Silence
from whalebench.runner.planning.backlog import Backlog
from whalebench.workers import Died

Answer = Receipt | Pace | Sign | Silence | Overrun | Died
News = tuple[Batch, Answer]


class Pool(Protocol):
    remote: bool

    @property
    def workers(self) -> int: ...

    @property
    def remarks(self) -> Sequence[str]:
        """Return what the user should be told about these workers."""

    def work_off(self, backlog: Backlog) -> Generator[News | None]:
        """Run the backlog. Yield news of each batch, and None now and then while there is none.

        The caller passes the news on to the backlog, which may then have more batches to take.
        """
