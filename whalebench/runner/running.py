"""Running what a study's folder still lacks, and bringing its CSVs up to date."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from whalebench.config.study import Study
from whalebench.phrases import count
from whalebench.runner.executing.pool import Pool
from whalebench.runner.executing.task import Failure
from whalebench.runner.planning.cases import Case, cases_of
from whalebench.runner.planning.plan import Batch, missing_runs, plan, workload
from whalebench.runner.progress import duration, progress
from whalebench.runner.storing.describing import describe_study, write_manifest
from whalebench.runner.storing.export import Failures, export
from whalebench.runner.storing.folder import claimed
from whalebench.runner.storing.store import Store
from whalebench.usercode.origin import with_line

_MOST_FAILURES_SHOWN = 10


def run_study(study: Study, folder: Path, pool: Pool, quiet: bool = False) -> int:
    """Returns the number of failed runs."""

    def say(text: str) -> None:
        if not quiet:
            print(text, flush=True)

    started, cases, store = time.monotonic(), cases_of(study), Store(folder)
    with claimed(folder):
        manifest = describe_study(study, cases)
        write_manifest(folder, manifest)
        batches = plan(missing_runs(cases, study.runs, store), max(pool.workers, 1))
        work = workload(cases, study.runs, batches)
        say(f"{study.name}: {work}{_place(pool.workers) if batches else '.'}")
        failures = _compute(batches, pool, store, quiet)
        models = {case.key: fit for case in cases if (fit := case.target.problem.fit)}
        write_manifest(folder, export(manifest, store, folder, failures, models))
    for line in _failure_lines(cases, failures):
        say(line)
    failed = sum(len(failures.get(case.key, ())) for case in cases)
    ending = (
        f"{count(failed, 'run')} failed, and will be tried again next time" if failed else "Done"
    )
    say(f"{ending}. It took {duration(time.monotonic() - started)}. Results: {folder}")
    return failed


def _compute(batches: Sequence[Batch], pool: Pool, store: Store, quiet: bool) -> Failures:
    failures: dict[str, dict[int, tuple[int, str]]] = defaultdict(dict)
    runs, cost = sum(len(b.runs) for b in batches), sum(b.seconds for b in batches)
    with progress(runs, cost, quiet) as advance, closing(pool.results(batches)) as deliveries:
        for delivery in deliveries:
            if delivery is None:
                advance(0, 0)
                continue
            batch, results = delivery
            case = batch.case
            for result in results:
                if isinstance(result, Failure):
                    reason = with_line(result.reason, result.line)
                    failures[case.key] |= {run: (case.seed(run), reason) for run in result.runs}
                else:
                    store.save(case.key, result)
            advance(len(batch.runs), batch.seconds)
    return failures


def _place(workers: int) -> str:
    return f", on {count(workers, 'worker')}." if workers else ". Waiting for a worker to join."


def _failure_lines(cases: Sequence[Case], failures: Failures) -> Iterator[str]:
    failed = [case for case in cases if case.key in failures]
    for case in failed[:_MOST_FAILURES_SHOWN]:
        runs, target = failures[case.key], case.target
        yield (
            f"{case.contender.label} on {target.label}, {target.problem.dimension}D: "
            f"{len(runs):,} failed. Run {min(runs)}: {runs[min(runs)][1]}"
        )
    if len(failed) > _MOST_FAILURES_SHOWN:
        yield f"{len(failed) - _MOST_FAILURES_SHOWN:,} more cases failed. runs.csv says why."
