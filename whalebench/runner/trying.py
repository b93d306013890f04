"""Trying a study's users' code for a dry run: whether it works, and what its runs will cost."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar

from whalebench.adapters.habit_notes import sightings
from whalebench.config.study import AlgorithmSetup, FunctionSetup, Study
from whalebench.engine import Algorithm
from whalebench.engine.encoding import Encoding
from whalebench.engine.own_loop.contract import OwnLoop
from whalebench.engine.own_loop.pacing import Allowance
from whalebench.engine.own_loop.trial import Trial
from whalebench.errors import InputError
from whalebench.problems import build
from whalebench.runner.batches import Case, Failure, Overrun, Pace, Tell
from whalebench.runner.executing import short_trials
from whalebench.runner.executing.crew import Crew
from whalebench.runner.planning.cases import by_algorithm
from whalebench.runner.planning.plan import fastest_size
from whalebench.runner.planning.timings import Timings
from whalebench.runner.remarks import fails_together
from whalebench.workers import Died

_Result = TypeVar("_Result")

# Without a timeout, a dry run waits this long for a sign of life.
SECONDS_FOR_AN_ALGORITHM, SECONDS_FOR_AN_OBJECTIVE = 10.0, 30.0

_QUICK_SECONDS = 1e-3
_MOST_RUNS, _MOST_RUNS_ALONE = 8, 3


class _GivenUp(Exception):
    """The code was silent for too long, or ended its worker. A note says so."""


class Trials:
    """Trials show the seconds of one run of each case, and the evaluations of an own loop's.

    Making them raises `InputError` for an algorithm whose every run would fail.
    """

    def __init__(self, study: Study, cases: Sequence[Case], crew: Crew[None]) -> None:
        self.seconds: dict[Case, float] = {}
        self.evaluations: dict[Case, int] = {}
        self.notes: list[str] = []
        self.given_up: set[AlgorithmSetup | FunctionSetup] = set()
        self._study, self._crew = study, crew
        self._apart: set[AlgorithmSetup] = set()
        self._of_classes, self._in_all = Timings(), Timings()
        self._a_case_on = {case.function: case for case in cases}
        self._timed = cache(self._time_objective)
        for algorithm, own in by_algorithm(study, cases).items():
            try:
                self._try(algorithm, own)
            except _GivenUp:
                self.given_up.add(algorithm)

    def _try(self, algorithm: AlgorithmSetup, cases: Sequence[Case]) -> None:
        if cases and isinstance(algorithm.instance, OwnLoop):
            alone = self._try_own_loop(algorithm, algorithm.instance, cases)
        else:
            alone = [self._class_seconds(case) for case in cases]
        runs, timings = self._study.runs, self._in_all
        for case, seconds in zip(cases, alone, strict=True):
            evaluations = self.evaluations.get(case, case.evaluations)
            objective = evaluations * self._per_point(case) if case.function.code else 0.0
            timings.note(case, Pace(1, seconds + objective, 1, objective))
            pays = timings.sharing_pays(case, runs * len(self._study.algorithms))
            together = min(runs, fastest_size(case)) if pays and algorithm not in self._apart else 1
            self.seconds[case] = timings.seconds(case, together)

    def _call(self, who: str, errand: Callable[[Tell], _Result], patience: float) -> _Result:
        self._crew.timeout = self._study.timeout or patience
        answer = self._crew.call(errand)
        if isinstance(answer, Overrun):
            raise self._silent(who, patience)
        if isinstance(answer, Died):
            self.notes.append(f"{who} crashed its worker in a trial, or ran out of memory.")
            raise _GivenUp
        return answer

    def _silent(self, who: str, patience: float) -> Exception:
        if timeout := self._study.timeout:
            return InputError(
                f"{self._study.name}: {who} was silent in a trial for longer than the timeout of "
                f"{timeout:g} s, so its runs would fail. Check that it ends, or raise `timeout`."
            )
        self.notes.append(
            f"{who} was silent for {patience:g} s in a trial, and may hang. The study will take "
            "longer than estimated. Set `timeout` to wait longer here, and to limit each run."
        )
        return _GivenUp()

    def _class_seconds(self, case: Case) -> float:
        if case.algorithm.code and not self._of_classes.has(case):
            self._of_classes.note(case, self._try_class(case))
        return self._of_classes.seconds(case, 1)

    def _try_class(self, case: Case) -> Pace:
        """Time a batched class with the case's own budget."""
        algorithm, problem = case.algorithm, case.function.problem
        size = min(self._study.runs, _MOST_RUNS, fastest_size(case))
        task = case.task(range(1, size + 1), together=True)
        if case.function.code:  # A user's function may be slow, and its failures are its own.
            task = replace(task, problem=build("sphere", problem.dimension), objective=None)

        def trial(runs: list[int]) -> Pace | Failure:
            errand = partial(short_trials.try_class, task, runs)
            result, drew = self._call(algorithm.title, errand, SECONDS_FOR_AN_ALGORITHM)
            if drew:
                self._apart.add(algorithm)
            return result

        together = trial(list(task.seeds))
        if isinstance(together, Pace):
            return together
        alone = [trial([run]) for run in list(task.seeds)[:_MOST_RUNS_ALONE]]
        paces = [each for each in alone if isinstance(each, Pace)]
        if not paces:
            raise InputError(
                f"{algorithm.label} fails in every run of a trial of {size}, at "
                f"{problem.dimension}D with {algorithm.population} agents: {together}"
            )
        self._apart.add(algorithm)
        some_fail = f"{algorithm.label} fails in some runs of a trial: {together}"
        self.notes.append(fails_together(algorithm, together) if paces == alone else some_fail)
        return paces[0]

    def _try_own_loop(
        self, algorithm: AlgorithmSetup, loop: OwnLoop, cases: Sequence[Case]
    ) -> list[float]:
        """Note the evaluations of a run of each case. Return its seconds without the objective."""
        habits, seconds, faults = algorithm.habits, [], []
        if habits and habits.hangs:
            raise self._silent(algorithm.title, SECONDS_FOR_AN_ALGORITHM)
        constrained = any(case.function.problem.ranks_by_violation for case in cases)
        seen = list(sightings(loop, habits, constrained)) if habits else []
        for case in cases:
            errand = partial(short_trials.try_own_loop, case.task([], together=False))
            trial, fault = self._call(algorithm.title, errand, SECONDS_FOR_AN_ALGORITHM)
            dimension = len(Encoding(case.function.problem).lower)
            allowed = Allowance.of(loop, trial, case.budget, algorithm.population, dimension)
            spent = self.evaluations[case] = allowed.evaluations
            seconds.append(trial.seconds_to_start + spent * trial.seconds_per_evaluation)
            if fault:
                faults.append(fault)
                seen.append(f"fails a short run at {dimension}D. {fault}")
            else:
                seen += _notes(trial, dimension, case.budget.evaluations and allowed.iterations)
        if len(faults) == len(self._study.functions):
            name = self._study.name
            raise InputError(f"{name}: {algorithm.label} fails a short run. {faults[0]}")
        self.notes += (f"{algorithm.label} {note}" for note in seen)
        return seconds

    def _per_point(self, case: Case) -> float:
        """Time the objective. One that takes a point at a time gets more only if it is quick."""
        function, algorithm = case.function, case.algorithm
        if algorithm.instance.sequential:
            return self._timed(function, 1)
        is_vectorized = function.settings.get("vectorized")
        at_once = is_vectorized or 0 < self._timed(function, 1) < _QUICK_SECONDS
        return self._timed(function, algorithm.population if at_once else 1)

    def _time_objective(self, function: FunctionSetup, points: int) -> float:
        """Return the seconds per point of a function and its constraints, given so many at once."""
        task = replace(self._a_case_on[function].task([], together=False), algorithm=Algorithm)
        errand = partial(short_trials.time_objective, replace(task, parameters={}), points)
        try:
            calls = self._call(function.label, errand, SECONDS_FOR_AN_OBJECTIVE)
        except _GivenUp:
            self.given_up.add(function)
            return 0.0
        if calls.failures:
            where = f"at {'some' if calls.seconds else 'all'} of the points tried"
            self.notes.append(f"{function.label} fails {where}: {calls.failures[0]}")
        timed = calls.seconds[1:] or calls.seconds  # The first call may fill the code's caches.
        return sum(timed) / max(len(timed), 1) / points


def _notes(trial: Trial, dimension: int, fitted: int | None) -> Iterator[str]:
    if not math.isnan(trial.per_iteration):
        given = f", so the budget gives it {fitted:,} iterations" if fitted else ""
        cost = f"{round(trial.per_iteration, 1):,g} evaluations per iteration"
        yield f"at {dimension:,}D spends {cost}{given}."
    if trial.repeats == 0:
        yield "gives different runs for one seed."
    elif trial.varies == 0:
        yield "gives the same run for every seed."
    if trial.false_best:
        yield "reports a better value than any that it evaluated."
