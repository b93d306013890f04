"""What a worker is given, what it does and what it sends back."""

import pickle
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whalebench.engine import Algorithm, Budget, Outcome, Recording, run_batch
from whalebench.engine.curves import Curves
from whalebench.problems.problem import Problem
from whalebench.runner.executing.machine import processor
from whalebench.usercode.objective import BadValuesError
from whalebench.usercode.origin import Line, summary, users_line
from whalebench.usercode.packing import PackedCode

_RUN_FIELDS = [
    ("run", "<i8"),
    ("seed", "<i8"),
    ("best", "<f8"),
    ("evaluations", "<i8"),
    ("seconds", "<f8"),
]


@dataclass(frozen=True, eq=False)
class Finished:
    """Runs that ended well. `runs` also holds each one's best `point`."""

    runs: NDArray[np.void]
    curves: Curves
    numpy: str
    processor: str


@dataclass(frozen=True)
class Failure:
    runs: Sequence[int]
    reason: str
    line: Line | None = None


Result = Finished | Failure


@dataclass(frozen=True, eq=False)
class Task:
    algorithm: type[Algorithm] | PackedCode
    parameters: Mapping[str, Any]
    problem: Problem
    objective_line: Line | None
    population: int
    budget: Budget
    recording: Recording
    seeds: Mapping[int, int]
    """By the number of the run."""


def execute(pickled_task: bytes) -> list[Result]:
    task: Task = pickle.loads(pickled_task)
    results = _attempt(task, list(task.seeds))
    if len(task.seeds) > 1 and any(isinstance(result, Failure) for result in results):
        # One by one, so that no run fails because of the batch that it shared.
        return [result for run in task.seeds for result in _attempt(task, [run])]
    return results


def _attempt(task: Task, runs: list[int]) -> list[Result]:
    seeds, started = [task.seeds[run] for run in runs], time.thread_time()
    try:
        kind = task.algorithm.open() if isinstance(task.algorithm, PackedCode) else task.algorithm
        algorithm = kind(**task.parameters)
        outcome = run_batch(
            algorithm, task.problem, seeds, task.population, task.budget, task.recording
        )
    except BadValuesError as error:
        return [Failure(runs, str(error), task.objective_line)]
    except (Exception, SystemExit) as error:
        return [Failure(runs, summary(error), users_line(error))]
    if outcome.all_nan.any():
        return [Failure(runs, "the objective was NaN at every point.", task.objective_line)]
    return [_finished(outcome, runs, seeds, time.thread_time() - started)]


def _finished(outcome: Outcome, runs: list[int], seeds: list[int], seconds: float) -> Finished:
    rows = np.empty(len(runs), [*_RUN_FIELDS, ("point", "<f8", outcome.best_x.shape[1:])])
    rows["run"], rows["seed"], rows["seconds"] = runs, seeds, seconds / len(runs)
    rows["best"], rows["evaluations"] = outcome.best_y, outcome.evaluations
    rows["point"] = outcome.best_x
    curves = outcome.curves
    curves["run"] = rows["run"][curves["run"]]
    return Finished(rows, curves, np.__version__, processor())
