"""Running what a study's folder still lacks, and bringing its CSVs up to date."""

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from functools import cache
from pathlib import Path

from whalebench.config.study import Study
from whalebench.phrases import count
from whalebench.runner import remarks
from whalebench.runner.executing.pool import Pool
from whalebench.runner.executing.results import Pace, Receipt
from whalebench.runner.planning.backlog import Backlog
from whalebench.runner.planning.cases import cases_of
from whalebench.runner.planning.plan import Batch, missing_runs, workload
from whalebench.runner.progress import duration, progress
from whalebench.runner.storing.describing import describe_study, write_manifest
from whalebench.runner.storing.export import Failures, check_overwrites_nothing, export
from whalebench.runner.storing.folder import claimed
from whalebench.runner.storing.store import Store
from whalebench.usercode.origin import with_line
from whalebench.workers import Died


def run_study(study: Study, folder: Path, pool: Pool, quiet: bool = False) -> int:
    """Returns the number of failed runs."""

    @cache  # nothing is said twice
    def say(text: str) -> None:
        if not quiet:
            print(text, flush=True)

    started, cases, store = time.monotonic(), cases_of(study), Store(folder)
    with claimed(folder, say):
        manifest = describe_study(study, cases)
        check_overwrites_nothing(manifest, folder)
        write_manifest(folder, manifest)
        backlog = Backlog(missing_runs(cases, study.runs, store), max(pool.workers, 1))
        work = workload(cases, study.runs, backlog.runs)
        say(f"{study.name}: {work}{_place(pool.workers) if backlog.runs else '.'}")
        for remark in (*pool.remarks, *(w for each in study.contenders for w in each.warnings)):
            say(remark)
        failures = _compute(backlog, pool, store, say, quiet)
        models = {case.key: fit for case in cases if (fit := case.target.problem.fit)}
        write_manifest(folder, export(manifest, store, folder, failures, models))
    for line in remarks.failure_lines(cases, failures):
        say(line)
    failed = sum(len(failures.get(case.key, ())) for case in cases)
    ending = (
        f"{count(failed, 'run')} failed, and will be tried again next time" if failed else "Done"
    )
    say(f"{ending}. It took {duration(time.monotonic() - started)}. Results: {folder}")
    return failed


def _compute(
    backlog: Backlog, pool: Pool, store: Store, say: Callable[[str], None], quiet: bool
) -> Failures:
    failures: dict[str, dict[int, tuple[int, str]]] = defaultdict(dict)

    def receive(batch: Batch, answer: Receipt | Pace | Died) -> None:
        case = batch.case
        if isinstance(answer, Pace):
            backlog.note(batch, answer)
        elif isinstance(answer, Receipt):
            if answer.finished:
                store.save(case.key, answer.finished)
            for failure in answer.failures:
                reason = with_line(failure.reason, failure.line)
                failures[case.key] |= {run: (case.seed(run), reason) for run in failure.runs}
            for text in remarks.repeats(case, answer):
                say(text)
            backlog.settle(batch, answer)
        elif receipt := backlog.after_death(batch):
            receive(batch, receipt)
        else:
            say(remarks.death(case))

    with progress(backlog, quiet) as show, closing(pool.work_off(backlog)) as all_news:
        for news in all_news:
            if news:
                receive(*news)
            show()
    return failures


def _place(workers: int) -> str:
    return f", on {count(workers, 'worker')}." if workers else ". Waiting for a worker to join."
