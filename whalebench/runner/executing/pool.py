"""What the runner needs from a set of workers, local or not."""

from collections.abc import Generator, Sequence
from typing import Protocol

from whalebench.runner.executing.task import Failure, Result
from whalebench.runner.planning.plan import Batch

Delivery = tuple[Batch, list[Result]]

POLL_SECONDS = 0.5


class Pool(Protocol):
    @property
    def workers(self) -> int: ...

    def results(self, batches: Sequence[Batch]) -> Generator[Delivery | None]:
        """Each batch's results as they come, and None now and then while none do."""


def lost(batch: Batch) -> list[Result]:
    reason = "its worker died at every attempt. Does the code crash, or run out of memory?"
    code = batch.case.target.code
    return [Failure(batch.runs, reason, code.line if code else None)]
