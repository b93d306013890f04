"""What a worker is given, and what it does with it."""

import math
import pickle
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from whalebench.engine import Algorithm, Budget, Recording, run_batch
from whalebench.engine.log import Status
from whalebench.engine.own_loop import OwnLoop
from whalebench.kernels.path import compiled, demanded
from whalebench.problems.problem import Problem
from whalebench.runner.executing.machine import cpu_seconds
from whalebench.runner.executing.results import Failure, Finished, Pace, Receipt, finished, joined
from whalebench.usercode.objective import BadValuesError
from whalebench.usercode.origin import summary, users_line
from whalebench.usercode.packing import PackedCode
from whalebench.usercode.runs import seeded

TURN_SECONDS = 5.0
"""What a batch of users' code should take. No further run is begun after that."""

_MOST_SECONDS_TOGETHER = 15.0
_NEARLY_DONE = 0.8
_SECONDS_BETWEEN_PACES = 1.0


@dataclass(frozen=True, eq=False)
class Task:
    algorithm: type[Algorithm] | PackedCode | OwnLoop
    parameters: Mapping[str, Any]
    problem: Problem
    objective: PackedCode | None
    """A user's, which `problem` calls."""
    population: int
    budget: Budget
    recording: Recording
    seeds: Mapping[int, int]
    """By the number of the run."""
    together: bool
    """Whether the runs share their arrays, or are made one after another."""
    compiled: bool

    @property
    def users_code(self) -> bool:
        return self.objective is not None or not isinstance(self.algorithm, type)


def execute(pickled_task: bytes, tell: Callable[[Pace], None] = lambda _: None) -> Receipt:
    """`tell` is given the pace of users' code now and then."""
    task: Task = pickle.loads(pickled_task)
    _load_code(task)
    with compiled(task.compiled and demanded() is not False):
        together = task.together and len(task.seeds) > 1
        return _together(task, tell) if together else _one_by_one(task, tell)


def serve(pickled_task: bytes, answer: Callable[[object], None]) -> None:
    """A local worker's job."""
    answer(execute(pickled_task, answer))


class Timer:
    """Watches a batch: tells its pace, and ends it if it would take over `most_seconds`."""

    def __init__(
        self,
        budget: Budget,
        tell: Callable[[Pace], None],
        together: int,
        most_seconds: float = math.inf,
    ) -> None:
        self.runs_ended = 0
        self.too_slow: Pace | None = None
        self._budget, self._tell, self._together = budget, tell, together
        self._most_seconds = most_seconds
        self._started = self._told = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def pace(self, runs: float) -> Pace:
        return Pace(runs, self.seconds, self._together)

    def __call__(self, status: Status, _: Algorithm) -> bool:
        if time.monotonic() < self._told + _SECONDS_BETWEEN_PACES:
            return False
        self._told, share = time.monotonic(), self._share(status)
        pace = self.pace(self.runs_ended + share * self._together)
        self._tell(pace)
        if share < _NEARLY_DONE and pace.seconds > self._most_seconds * share:
            self.too_slow = pace
        return self.too_slow is not None

    def _share(self, status: Status) -> float:
        if self._budget.evaluations:
            return float(status.evaluations.mean()) / self._budget.evaluations
        return min((status.iteration + 1) / ((self._budget.iterations or 0) + 1), 1.0)


def _load_code(task: Task) -> None:
    """Before the clocks start, as no run should be charged for it."""
    for code in (task.algorithm, task.objective):
        if isinstance(code, PackedCode):
            with suppress(Exception, SystemExit):  # each run will report it
                code.open()


def _together(task: Task, tell: Callable[[Pace], None]) -> Receipt:
    timer = Timer(task.budget, tell, len(task.seeds), _MOST_SECONDS_TOGETHER)
    result, drew = attempt(task, list(task.seeds), timer)
    if isinstance(result, Finished) and not drew:
        return (
            Receipt(None, [], timer.too_slow)
            if timer.too_slow
            else Receipt(result, [], timer.pace(len(task.seeds)))
        )
    # No run may fail, or draw other numbers, because of the batch that it shared.
    receipt = replace(_one_by_one(task, tell), repeated=len(task.seeds), apart=True)
    if isinstance(result, Finished):
        return receipt
    failures = [_as_seen_together(each, result, task) for each in receipt.failures]
    return replace(receipt, failures=failures, failure_together=result)


def _one_by_one(task: Task, tell: Callable[[Pace], None]) -> Receipt:
    timer, results, any_drew = Timer(task.budget, tell, together=1), [], False
    for run in task.seeds:
        result, drew = attempt(task, [run], timer)
        results.append(result)
        any_drew |= drew
        timer.runs_ended += 1
        if timer.seconds > TURN_SECONDS:
            break
    failures = [result for result in results if isinstance(result, Failure)]
    done = joined([result for result in results if isinstance(result, Finished)])
    return Receipt(done, failures, timer.pace(len(results)), apart=any_drew or bool(failures))


def attempt(task: Task, runs: list[int], timer: Timer) -> tuple[Finished | Failure, bool]:
    """Also returns whether users' code drew from generators of its own."""
    if not task.users_code:
        return _make(task, runs, None), False
    with seeded(task.seeds[runs[0]]) as generators:
        return _make(task, runs, timer), generators.drew


def _make(task: Task, runs: list[int], timer: Timer | None) -> Finished | Failure:
    seeds, started = {run: task.seeds[run] for run in runs}, cpu_seconds()
    try:
        outcome = run_batch(
            _algorithm(task),
            task.problem,
            list(seeds.values()),
            task.population,
            task.budget,
            task.recording,
            watch=timer,
        )
    except (Exception, SystemExit) as error:
        return failure_of(error, runs, task.objective)
    if outcome.all_nan.any():
        culprit = "the objective or a constraint" if task.problem.constrained else "the objective"
        line = task.objective.line if task.objective else None
        return Failure(runs, f"{culprit} was NaN at every point.", line)
    return finished(outcome, seeds, max(cpu_seconds() - started, 0.0))


def failure_of(error: BaseException, runs: list[int], objective: PackedCode | None) -> Failure:
    if isinstance(error, BadValuesError):
        return Failure(runs, str(error), error.line or (objective.line if objective else None))
    return Failure(runs, summary(error), users_line(error))


def _algorithm(task: Task) -> Algorithm:
    if isinstance(task.algorithm, OwnLoop):
        return task.algorithm
    kind = task.algorithm.open() if isinstance(task.algorithm, PackedCode) else task.algorithm
    return kind(**task.parameters)


def _as_seen_together(alone: Failure, together: Failure, task: Task) -> Failure:
    """A slip in a class's shapes is easier to see with the batch's own axis 0."""
    if task.objective or alone.line is None or alone.line != together.line:
        return alone
    if alone.reason == together.reason:
        return alone
    return replace(alone, reason=f"in a batch of {len(together.runs)} runs, {together.reason}")
