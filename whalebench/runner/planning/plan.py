"""Cutting the runs that are still missing into batches, long work first."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cloudpickle

from whalebench.engine.sizing import runs_per_batch, seconds_per_run
from whalebench.phrases import count
from whalebench.runner.planning.cases import Case
from whalebench.runner.storing.store import Store

_LONGEST_BATCH_SECONDS = 20.0  # what a fault may cost
_SHORTEST_SHARE_SECONDS = 0.2  # less does not repay starting a worker
_MOST_CHECKPOINTS = 100_000
_BATCHES_PER_WORKER = 4


@dataclass(frozen=True, eq=False)
class Batch:
    case: Case
    runs: Sequence[int]
    seconds: float
    """An estimate."""

    def pickled(self) -> bytes:
        return bytes(cloudpickle.dumps(self.case.task(self.runs)))


def missing_runs(cases: Sequence[Case], runs: int, store: Store) -> dict[Case, list[int]]:
    """Cases that differ only in their labels share a key, and are computed once."""
    missing = {}
    for case in {case.key: case for case in cases}.values():
        stored = store.runs(case.key)
        if absent := [run for run in range(1, runs + 1) if run not in stored]:
            missing[case] = absent
    return missing


def plan(missing: dict[Case, list[int]], workers: int) -> list[Batch]:
    sizes = {case: min(len(runs), _fastest_size(case)) for case, runs in missing.items()}
    total = sum(len(runs) * _seconds(case, sizes[case]) for case, runs in missing.items())
    longest = min(max(total / workers, _SHORTEST_SHARE_SECONDS), _LONGEST_BATCH_SECONDS)
    batches = []
    for case, runs in missing.items():
        size = min(sizes[case], math.ceil(longest / _seconds(case, sizes[case])))
        if case.target.code:
            # Its cost is unknown and may be large.
            size = min(size, math.ceil(len(runs) / (_BATCHES_PER_WORKER * workers)))
        batches += [
            Batch(case, part, len(part) * _seconds(case, len(part))) for part in _split(runs, size)
        ]
    return sorted(batches, key=lambda batch: -batch.seconds)


def workload(cases: Sequence[Case], runs: int, batches: Sequence[Batch]) -> str:
    """In words: the study's runs, and how many of them the batches compute."""
    total, to_do = len(cases) * runs, sum(len(batch.runs) for batch in batches)
    repeats = total - len({case.key for case in cases}) * runs
    parts = [count(total, "run")]
    if repeats:
        parts.append(f"{repeats:,} the same as others under another label")
    if stored := total - repeats - to_do:
        parts.append(f"{stored:,} stored already")
    return ", ".join([*parts, f"{to_do:,} to do"] if to_do < total else parts)


def _fastest_size(case: Case) -> int:
    contender = case.contender
    size = runs_per_batch(
        contender.algorithm, case.target.problem, contender.population, case.budget
    )
    return max(1, min(size, _MOST_CHECKPOINTS // case.recording.checkpoints))


def _seconds(case: Case, size: int) -> float:
    contender, problem = case.contender, case.target.problem
    return seconds_per_run(contender.algorithm, problem, contender.population, case.budget, size)


def _split(runs: list[int], size: int) -> Iterator[list[int]]:
    """Into nearly equal parts of at most `size`."""
    parts = math.ceil(len(runs) / size)
    for part in range(parts):
        yield runs[part * len(runs) // parts : (part + 1) * len(runs) // parts]
