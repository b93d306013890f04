"""What a study would cost, without running it."""

import heapq
from collections.abc import Iterator
from pathlib import Path

from whalebench.config.study import Contender, Study
from whalebench.kernels.path import compiled
from whalebench.listing import columns
from whalebench.runner.planning.cases import Case, cases_of
from whalebench.runner.planning.plan import choose_path, missing_runs, place, plan, workload
from whalebench.runner.planning.trials import try_users_code
from whalebench.runner.progress import duration
from whalebench.runner.remarks import at_the_start
from whalebench.runner.storing.folder import check_usable
from whalebench.runner.storing.store import Store


def preview(study: Study, folder: Path, workers: int, remote: bool = False) -> Iterator[str]:
    """Lines for the user. Nothing is written, but users' code is tried and timed."""
    check_usable(folder)
    cases = cases_of(study)
    missing = missing_runs(cases, study.runs, Store(folder))
    path = choose_path(missing, remote)
    # The trials use NumPy, as compiling would spoil their timings.
    with compiled(False):
        trials = try_users_code(study, [case for case in missing if case.users_code])
    with compiled(path.compiled):
        built_in = plan({c: runs for c, runs in missing.items() if not c.users_code}, workers)
    pieces = [(batch.case, batch.seconds) for batch in built_in]
    pieces += [(case, each) for case, each in trials.seconds.items() for _ in missing[case]]
    seconds = dict.fromkeys(study.contenders, 0.0)
    for case, cost in pieces:
        seconds[case.contender] += cost

    yield f"{study.name} is valid: {workload(cases, study.runs, missing)}."
    yield from columns(
        ("Algorithm", "Runs", "Evaluations per run", "Evaluations in all", "CPU time left"),
        [
            _row(contender, cases, study.runs, trials.evaluations, cost)
            for contender, cost in seconds.items()
        ],
    )
    yield from dict.fromkeys(at_the_start(study, path))
    yield from trials.notes
    estimate = duration(_time_to_finish([cost for _, cost in pieces], workers))
    yield f"Rough estimate: {estimate} {place(workers, path, remote)}. Folder: {folder}"


def _row(
    contender: Contender, cases: list[Case], runs: int, tried: dict[Case, int], seconds: float
) -> tuple[str, ...]:
    counts = [tried.get(case, case.evaluations) for case in cases if case.contender is contender]
    each = " to ".join(f"{n:,}" for n in sorted({min(counts), max(counts)}))
    all_runs, total = runs * len(counts), runs * sum(counts)
    return contender.label, f"{all_runs:,}", each, f"{total:,}", duration(seconds)


def _time_to_finish(pieces: list[float], workers: int) -> float:
    """Each piece goes to the worker that is free first, long ones first."""
    busy = [0.0] * workers
    for piece in sorted(pieces, reverse=True):
        heapq.heapreplace(busy, busy[0] + piece)
    return max(busy)
