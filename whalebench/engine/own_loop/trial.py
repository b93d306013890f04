"""Short runs that show how code with its own loop behaves, and what its iterations cost.

They use a sphere of their own, since the real objective may be slow and its every call counts.
"""

import hashlib
import math
import time
from dataclasses import dataclass

import numpy as np

from whalebench.arrays import Floats
from whalebench.engine.own_loop.contract import (
    OwnLoop,
    Run,
    is_cube,
    most_evaluations,
    on_trial_call,
)

_ITERATIONS = 40
_FEWER_ITERATIONS = (10, 20)  # some code fails with too few
_POPULATIONS = 10  # the budget, in populations, of code that takes no iterations
_POPULATIONS_COMPARED = 4


@dataclass(frozen=True)
class Trial:
    """A trial's findings are NaN where unknown. Only its seconds depend on the machine's load."""

    form: int
    """The index is of the first of `OwnLoop.forms` to work, or else the one that got furthest."""
    first: float = math.nan
    per_iteration: float = math.nan
    """T iterations cost `first` + `per_iteration` T evaluations."""
    false_best: bool = False
    repeats: float = math.nan
    """`repeats` is 1 if one seed gave the same points twice."""
    varies: float = math.nan
    """`varies` is 1 if two seeds gave different points."""
    seconds_to_start: float = 0.0
    seconds_per_evaluation: float = 0.0
    fault: BaseException | None = None
    """The fault says why no form works. The real run is still made, since it may succeed."""

    def cost(self, iterations: int, agents: int) -> int:
        if math.isnan(self.per_iteration):
            return agents * (iterations + 1)
        return max(1, round(self.first + self.per_iteration * iterations))

    def iterations_within(self, evaluations: int, agents: int) -> int:
        """Return the fewest iterations that spend the budget, so a schedule ends with it."""
        if math.isnan(self.per_iteration):
            return math.ceil(evaluations / agents)
        return max(1, math.ceil(round((evaluations - self.first) / self.per_iteration, 6)))


_made: dict[tuple[object, ...], Trial] = {}


def trial_of(algorithm: OwnLoop, agents: int, lower: Floats, upper: Floats) -> Trial:
    """Return the algorithm's trial, made once per process. Fixed seeds make processes agree."""
    cube = is_cube(lower, upper)
    probed = algorithm.in_columns, algorithm.first_form.get(cube, 0)
    key = algorithm.identity, *probed, agents, len(lower), cube
    trial = _made.get(key) or _Bench(agents, len(lower), cube).trial(algorithm)
    if not isinstance(trial.fault, OSError):  # an OSError is the machine's fault, and may pass
        _made[key] = trial
    return trial


@dataclass(frozen=True)
class _Result:
    run: Run
    fault: BaseException | None
    first_points: bytes
    seconds_to_start: float
    seconds_per_evaluation: float


@dataclass(frozen=True)
class _Bench:
    agents: int
    dimension: int
    is_cube: bool

    def trial(self, algorithm: OwnLoop) -> Trial:
        failures, first = [], algorithm.first_form.get(self.is_cube, 0)
        for place, form in enumerate(algorithm.forms(self.is_cube)[first:], first):
            whole = self._run(form, _ITERATIONS, seed=1)
            if whole.fault is None:
                return self._complete(form, place, whole)
            failures.append(whole)
        furthest = max(failures, key=lambda result: result.run.spent)
        return Trial(first + failures.index(furthest), fault=furthest.fault)

    def _complete(self, algorithm: OwnLoop, form: int, whole: _Result) -> Trial:
        compared = _POPULATIONS_COMPARED * self.agents
        again, other = (self._run(algorithm, _ITERATIONS, seed, compared) for seed in (1, 2))
        return Trial(
            form,
            *self._cost(algorithm, whole.run),
            false_best=whole.run.false_best,
            repeats=float(again.first_points == whole.first_points),
            varies=float(other.first_points != whole.first_points),
            seconds_to_start=again.seconds_to_start,  # the first run may also import
            seconds_per_evaluation=whole.seconds_per_evaluation,
        )

    def _cost(self, algorithm: OwnLoop, whole: Run) -> tuple[float, float]:
        """Return the start's and an iteration's evaluations, from this run and a shorter one."""
        if algorithm.takes_iterations and not whole.stopped:
            for iterations in _FEWER_ITERATIONS:
                shorter = self._run(algorithm, iterations, seed=1)
                if shorter.fault is None and shorter.run.spent < whole.spent:
                    each = (whole.spent - shorter.run.spent) / (_ITERATIONS - iterations)
                    return whole.spent - each * _ITERATIONS, each
        return math.nan, math.nan

    def _run(
        self, algorithm: OwnLoop, iterations: int, seed: int, limit: int | None = None
    ) -> _Result:
        lower = np.full(self.dimension, -100.0)
        upper = np.linspace(100.0, 100.0 if self.is_cube else 150.0, self.dimension)
        centre = np.linspace(-60, 40, self.dimension)
        first_points, unhashed = hashlib.sha256(), _POPULATIONS_COMPARED * self.agents
        times = []

        def objective(x: Floats) -> Floats:
            nonlocal unhashed
            on_trial_call.get()()
            first_points.update(x[:unhashed].tobytes())
            unhashed = max(unhashed - len(x), 0)
            times.append(time.perf_counter())
            np.fmin(np.fmax(x, lower, out=x), upper, out=x)
            y: Floats = 1 + np.square(x - centre).sum(axis=1)
            return y

        if algorithm.takes_iterations:
            told = most = most_evaluations(self.agents, iterations, self.dimension)
        else:
            told = _POPULATIONS * self.agents
            most = told + 3 * self.agents  # room to finish its last generation, and report
        run = Run(objective, lower, upper, self.agents, iterations, told, limit or most, seed)
        fault, started = None, time.perf_counter()
        try:
            with np.errstate(all="ignore"):
                run.make(algorithm)
        except (Exception, SystemExit) as error:
            fault = error
        first, last = (times[0], times[-1]) if times else (started, started)
        each = (last - first) / max(run.spent, 1)
        return _Result(run, fault, first_points.digest(), first - started, each)
