"""What a worker sends back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whalebench.engine import Outcome
from whalebench.engine.curves import Curves
from whalebench.runner.executing.machine import processor
from whalebench.usercode.origin import Line


@dataclass(frozen=True, eq=False)
class Finished:
    """Runs that ended well, as they are stored. docs/results.md lists the fields of `runs`."""

    runs: NDArray[np.void]
    curves: Curves
    numpy: str
    processor: str


@dataclass(frozen=True)
class Failure:
    runs: Sequence[int]
    reason: str
    line: Line | None = None


@dataclass(frozen=True)
class Pace:
    """How much of a batch was done in how long, by the clock. It is also sent along the way."""

    runs: float
    seconds: float
    together: int
    """The number of runs that shared their arrays."""
    in_objective: float = 0.0
    """The seconds that a user's objective and constraints took."""


@dataclass(frozen=True, eq=False)
class Receipt:
    """A batch's end. A run that is neither finished nor failed ran out of time, and is to do."""

    finished: Finished | None
    failures: Sequence[Failure]
    pace: Pace | None = None
    repeated: int = 0
    """How many runs were begun together, and had to start again one by one."""
    failure_together: Failure | None = None
    """Why they had to, unless the code drew random numbers of its own."""
    apart: bool = False
    """Whether more runs of this code had better be made one by one."""

    @property
    def ended(self) -> set[int]:
        finished = self.finished.runs["run"].tolist() if self.finished else ()
        return {*finished, *(run for failure in self.failures for run in failure.runs)}


def finished(outcome: Outcome, seeds: Mapping[int, int], seconds: float) -> Finished:
    """`seeds` is by the number of the run, and `seconds` is for all of them."""
    columns: dict[str, NDArray[Any] | None] = {
        "run": np.array(list(seeds), "<i8"),
        "seed": np.array(list(seeds.values()), "<i8"),
        "best": outcome.best_y,
        "evaluations": outcome.evaluations,
        "seconds": np.full(len(seeds), seconds / len(seeds)),
        "point": outcome.best_x,
        "violation": outcome.violation,
        "g": outcome.g,
        "h": outcome.h,
        "facts": _records(outcome.facts) if outcome.facts else None,
    }
    rows = _records({name: column for name, column in columns.items() if column is not None})
    curves = outcome.curves
    curves["run"] = rows["run"][curves["run"]]
    return Finished(rows, curves, np.__version__, processor())


def joined(parts: Sequence[Finished]) -> Finished | None:
    if len(parts) < 2:
        return parts[0] if parts else None
    runs, curves = [part.runs for part in parts], [part.curves for part in parts]
    return replace(parts[0], runs=np.concatenate(runs), curves=np.concatenate(curves))


def _records(columns: Mapping[str, NDArray[Any]]) -> NDArray[np.void]:
    fields = [(name, column.dtype, column.shape[1:]) for name, column in columns.items()]
    rows = np.empty(len(next(iter(columns.values()))), fields)
    for name, column in columns.items():
        rows[name] = column
    return rows
