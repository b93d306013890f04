"""What a study would cost, without running it."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from whalebench.config.study import Contender, Study, Target
from whalebench.listing import columns
from whalebench.phrases import count
from whalebench.runner.planning.cases import cases_of
from whalebench.runner.planning.plan import Batch, missing_runs, plan, workload
from whalebench.runner.progress import duration
from whalebench.runner.storing.folder import check_usable
from whalebench.runner.storing.store import Store


def preview(study: Study, folder: Path, workers: int) -> Iterator[str]:
    """Lines for the user. Nothing is written, but a user's objective is called to time it."""
    check_usable(folder)
    cases = cases_of(study)
    batches = plan(missing_runs(cases, study.runs, Store(folder)), workers)
    per_call = {target: _time_one_call(target) for target in study.targets if target.code}
    seconds = dict.fromkeys(study.contenders, 0.0)
    longest = 0.0
    for batch in batches:
        cost = _seconds(batch, per_call.get(batch.case.target, 0.0))
        seconds[batch.case.contender] += cost
        longest = max(longest, cost)

    yield f"{study.name} is valid: {workload(cases, study.runs, batches)}."
    yield from columns(
        ("Algorithm", "Runs", "Evaluations per run", "Evaluations in all", "CPU time left"),
        [_row(contender, study, cost) for contender, cost in seconds.items()],
    )
    estimate = duration(max(sum(seconds.values()) / workers, longest))
    yield f"Rough estimate: {estimate} on {count(workers, 'worker')}. Folder: {folder}"


def _row(contender: Contender, study: Study, seconds: float) -> tuple[str, ...]:
    counts = [_evaluations(contender, target) for target in study.targets]
    each = " to ".join(f"{n:,}" for n in sorted({min(counts), max(counts)}))
    runs, total = study.runs * len(counts), study.runs * sum(counts)
    return contender.label, f"{runs:,}", each, f"{total:,}", duration(seconds)


def _evaluations(contender: Contender, target: Target) -> int:
    """Expected, where an algorithm's count depends on chance."""
    agents, budget = contender.population, contender.budget_on(target)
    each = contender.algorithm.evaluations_per_iteration(agents, target.problem.dimension)
    return budget.evaluations or round(agents + each * (budget.iterations or 0))


def _seconds(batch: Batch, per_call: float) -> float:
    calls = len(batch.runs) * _evaluations(batch.case.contender, batch.case.target)
    return max(batch.seconds, calls * per_call)


def _time_one_call(target: Target) -> float:
    problem, seconds = target.problem, 0.0
    point = np.random.default_rng(0).uniform(problem.lower, problem.upper)
    with suppress(Exception, SystemExit):  # the run itself reports a failure, with its line
        problem(point)  # the first call also unpacks the code
        started = time.perf_counter()
        problem(point)
        seconds = time.perf_counter() - started
    return seconds
