"""Short trials of users' code in this process, for --dry-run: does it work, and how fast?"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from whalebench.adapters.rehearsal import rehearse
from whalebench.config.study import Contender, Study, Target
from whalebench.engine.encoding import Encoding
from whalebench.engine.own_loop import OwnLoop
from whalebench.errors import InputError
from whalebench.problems import build
from whalebench.runner.executing.results import Failure, Pace
from whalebench.runner.executing.task import attempt, failure_of
from whalebench.runner.executing.timer import Timer
from whalebench.runner.planning.cases import Case
from whalebench.runner.planning.plan import fastest_size
from whalebench.runner.planning.timings import Timings
from whalebench.runner.remarks import fails_together
from whalebench.usercode.origin import with_line
from whalebench.usercode.runs import seeded

_SECONDS_PER_OBJECTIVE, _MOST_CALLS, _FAILURES_TO_GIVE_UP = 0.5, 50, 3
_SECONDS_FOR_ONE_CALL_TO_DO = 10.0
_QUICK_SECONDS = 1e-3
_MOST_RUNS, _MOST_RUNS_ALONE = 8, 3


@dataclass
class Trials:
    seconds: dict[Case, float] = field(default_factory=dict)
    """Of one run."""
    evaluations: dict[Case, int] = field(default_factory=dict)
    """Of one run, where only a trial can tell."""
    notes: list[str] = field(default_factory=list)


def try_users_code(study: Study, cases: Sequence[Case]) -> Trials:
    """Raises `InputError` for an algorithm whose every run would fail."""
    trials, of_classes, in_all = Trials(), Timings(), Timings()
    timed = cache(lambda target, points: _time_objective(target, points, trials.notes))

    def per_point(case: Case) -> float:
        """A function that takes one point at a time is given more only if it is quick."""
        target, contender = case.target, case.contender
        if contender.algorithm.sequential:
            return timed(target, 1)
        at_once = target.settings.get("vectorized") or 0 < timed(target, 1) < _QUICK_SECONDS
        return timed(target, contender.population if at_once else 1)

    apart: set[Contender] = set()
    own_loops = {c.contender for c in cases if isinstance(c.contender.algorithm, OwnLoop)}
    rehearsals = {each: rehearse(each, study) for each in study.contenders if each in own_loops}
    trials.notes += [note for rehearsal in rehearsals.values() for note in rehearsal.notes]
    for case in cases:
        contender, target, evaluations = case.contender, case.target, case.evaluations
        if rehearsal := rehearsals.get(contender):
            evaluations = trials.evaluations[case] = rehearsal.evaluations[target]
            alone = rehearsal.seconds[target]
        else:
            if contender.code and not of_classes.has(case):
                of_classes.note(case, _try_class(case, study.runs, apart, trials.notes))
            alone = of_classes.seconds(case, 1)
        objective = evaluations * per_point(case) if target.code else 0.0
        in_all.note(case, Pace(1, alone + objective, 1, objective))
        pays = contender not in apart and in_all.sharing_pays(
            case, study.runs * len(study.contenders)
        )
        trials.seconds[case] = in_all.seconds(
            case, min(study.runs, fastest_size(case)) if pays else 1
        )
    trials.notes = list(dict.fromkeys(trials.notes))
    return trials


def _try_class(case: Case, runs: int, apart: set[Contender], notes: list[str]) -> Pace:
    """With the case's own budget, cut short if that is slow."""
    contender, problem = case.contender, case.target.problem
    task = case.task(range(1, min(runs, _MOST_RUNS, fastest_size(case)) + 1), together=True)
    if case.target.code:  # it may be slow, and its failures are not the class's
        sphere = build("sphere", problem.dimension)
        task = replace(task, problem=sphere, objective=None)

    def trial(runs: list[int]) -> Pace | Failure:
        timer = Timer(task.budget, lambda _: None, len(runs), most_seconds=0.0)
        result, drew = attempt(task, runs, timer)
        if drew:
            apart.add(contender)
        return result if isinstance(result, Failure) else timer.too_slow or timer.pace(len(runs))

    together = trial(list(task.seeds))
    if isinstance(together, Pace):
        return together
    alone = [trial([run]) for run in list(task.seeds)[:_MOST_RUNS_ALONE]]
    paces = [each for each in alone if isinstance(each, Pace)]
    reason = with_line(together.reason, together.line)
    if not paces:
        raise InputError(
            f"{contender.label} fails in every run of a trial of {len(task.seeds)}, at "
            f"{problem.dimension}D with {contender.population} agents: {reason}"
        )
    apart.add(contender)
    some_fail = f"{contender.label} fails in some runs of a trial: {reason}"
    notes.append(fails_together(contender, together) if paces == alone else some_fail)
    return paces[0]


def _time_objective(target: Target, points: int, notes: list[str]) -> float:
    """Seconds per point, with its constraints, when it is given so many at once."""
    problem, box, rng = target.problem, Encoding(target.problem), np.random.default_rng(0)
    seconds: list[float] = []
    failures: list[Failure] = []
    with np.errstate(all="ignore"), seeded(0):
        while not _enough(seconds) and len(failures) < _FAILURES_TO_GIVE_UP:
            x = box.decode(rng.uniform(box.lower, box.upper, (1, points, len(box.lower))))
            started = time.perf_counter()
            try:
                problem.objective(x)
                if problem.limits:
                    problem.limits(x)
                seconds.append(time.perf_counter() - started)
            except (Exception, SystemExit) as error:
                failures.append(failure_of(error, [], target.code))
    if failures:
        how_often = "some" if seconds else "all"
        reason = with_line(failures[0].reason, failures[0].line)
        notes.append(f"{target.label} fails at {how_often} of the points tried: {reason}")
    timed = seconds[1:] or seconds  # the first call also loads the code
    return sum(timed) / max(len(timed), 1) / points


def _enough(seconds: list[float]) -> bool:
    if len(seconds) == 1:
        return seconds[0] > _SECONDS_FOR_ONE_CALL_TO_DO
    return len(seconds) >= _MOST_CALLS or sum(seconds[1:]) > _SECONDS_PER_OBJECTIVE
