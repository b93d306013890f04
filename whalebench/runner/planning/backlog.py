"""The runs that are still to do, handed out in batches small enough to lose in a crash.

Built-in work is planned at the start, and split again if it turns out far slower than planned.
Work with users' code is split off one batch at a time, as its cost becomes known.
"""

from collections import Counter, deque
from collections.abc import Hashable, Sequence

from whalebench.runner.batches import (
    TURN_SECONDS,
    Batch,
    Case,
    Failure,
    Overrun,
    Pace,
    Receipt,
    Silence,
)
from whalebench.runner.planning.plan import (
    LONGEST_BATCH_SECONDS,
    MOST_SECONDS_LOST,
    SHORTEST_SHARE_SECONDS,
    fastest_size,
    plan,
    split,
)
from whalebench.runner.planning.timings import Timings, code_of

_ATTEMPTS = 3
_FAR_LONGER = 10


class Backlog:
    def __init__(
        self, missing: dict[Case, list[int]], workers: int, timeout: float | None = None
    ) -> None:
        self.timeout = timeout
        self.runs = sum(map(len, missing.values()))
        self.runs_ended = 0
        self._timings = Timings()
        self._workers = workers
        self._planned = deque(plan({c: r for c, r in missing.items() if not c.users_code}, workers))
        self._planned_seconds = sum(batch.seconds for batch in self._planned)
        self._planned_seconds_ended = 0.0
        self._uncut = {case: runs for case, runs in missing.items() if case.users_code}
        self._sizes = {case: min(len(r), fastest_size(case)) for case, r in self._uncut.items()}
        self._totals = {case: len(runs) for case, runs in self._uncut.items()}
        self._runs_on = Counter(case.function for case, runs in self._uncut.items() for _ in runs)
        self._ended = Counter[Case]()
        self._underway: dict[Batch, float] = {}
        self._again: deque[Batch] = deque()
        self._deaths = Counter[tuple[Case, int]]()
        self._begun: set[Hashable] = set()
        self._sound: set[Hashable] = set()
        self._apart: set[Hashable] = set()

    @property
    def users_code(self) -> bool:
        return bool(self._totals)

    @property
    def timed(self) -> bool:
        """Tell whether all users' code has been timed."""
        return all(map(self._timings.has, self._totals))

    def share_done(self) -> float:
        done, total = self._planned_seconds_ended, self._planned_seconds
        for case, runs in self._totals.items():
            seconds = self._seconds(case)
            done, total = done + self._ended[case] * seconds, total + runs * seconds
        for batch, part in self._underway.items():
            case = batch.case
            done += part * (
                self._seconds(case) if case.users_code else batch.seconds / len(batch.runs)
            )
        return min(done / total, 1.0)

    def take(self) -> Batch | None:
        """Return the next batch, or None for now: a running batch may yet bring runs back."""
        if self._again:
            return self._again.popleft()
        if cases := [case for case, runs in self._uncut.items() if runs]:
            return self._cut(max(cases, key=self._urgency))
        return self._planned.popleft() if self._planned else None

    def note(self, batch: Batch, pace: Pace) -> None:
        """Learn from a batch that is under way."""
        if batch.case.users_code:
            self._timings.note(batch.case, pace)
        self._underway[batch] = pace.runs

    def settle(self, batch: Batch, receipt: Receipt) -> None:
        """Learn from a batch that has ended, and take back the runs that it left."""
        case, ended = batch.case, receipt.ended
        left = [run for run in batch.runs if run not in ended]
        self.runs_ended += len(ended)
        self._underway.pop(batch, None)
        if not case.users_code:
            self._planned_seconds_ended += batch.seconds * len(ended) / len(batch.runs)
            if left and receipt.pace:
                self._cut_again(batch, left, receipt.pace)
            else:
                self._one_by_one(batch, left)
            return
        self._ended[case] += len(ended)
        self._uncut[case] = sorted(self._uncut[case] + left)
        # A run that fails early says little about the others.
        if receipt.pace and (not receipt.failures or not self._timings.has(case)):
            self._timings.note(case, receipt.pace)
        (self._apart if receipt.apart else self._sound).add(_sharing(case))

    def after_death(self, batch: Batch) -> Receipt | None:
        """Queue each run of a dead worker's batch alone, or return a last attempt's failure."""
        case = batch.case
        self._underway.pop(batch, None)
        self._deaths.update((case, run) for run in batch.runs)
        self._apart.add(_sharing(case))
        if len(batch.runs) > 1 or self._deaths[case, batch.runs[0]] < _ATTEMPTS:
            self._one_by_one(batch, batch.runs)
            return None
        reason = "its worker died at every attempt. Does the code crash, or run out of memory?"
        return Receipt(None, [Failure(batch.runs, reason, case.line)], apart=True)

    def after_overrun(self, batch: Batch, overrun: Overrun) -> Receipt:
        """Fail the run that took too long. Of runs that shared arrays, none is to blame yet."""
        if len(overrun.runs) > 1:
            return Receipt(None, [], apart=True)
        what = "it" if overrun.runs else "loading or trying its code"
        reason = f"{what} took longer than the timeout of {self.timeout:g} s."
        return Receipt(None, [Failure(overrun.runs or batch.runs, reason)], apart=True)

    def is_overdue(self, batch: Batch, silence: Silence) -> bool:
        """Tell whether a batch has been silent for far longer than an iteration should take."""
        case = batch.case
        seconds = self._seconds(case) if case.users_code else batch.seconds / len(batch.runs)
        iteration = seconds * len(silence.runs) * case.algorithm.population / case.evaluations
        return silence.seconds > _FAR_LONGER * iteration

    def _one_by_one(self, batch: Batch, runs: Sequence[int]) -> None:
        self._again += [Batch(batch.case, [run], batch.seconds / len(batch.runs)) for run in runs]

    def _cut_again(self, batch: Batch, left: list[int], pace: Pace) -> None:
        """Split `left` and the case's other, equally slow batches anew. Keep their total time."""
        case, each = batch.case, batch.seconds / len(batch.runs)
        others = [other for other in self._planned if other.case is case]
        runs = sorted([*left, *(run for other in others for run in other.runs)])
        self._planned = deque(other for other in self._planned if other.case is not case)
        each = (each * len(left) + sum(other.seconds for other in others)) / len(runs)
        size = min(max(int(LONGEST_BATCH_SECONDS * pace.runs / pace.seconds), 1), pace.together)
        self._again += [Batch(case, part, each * len(part)) for part in split(runs, size)]

    def _urgency(self, case: Case) -> tuple[bool, float]:
        """Rank a case, so that code that is yet to be timed comes first, and then long runs."""
        return code_of(case) not in self._begun, self._seconds(case)

    def _cut(self, case: Case) -> Batch:
        runs, together, seconds = self._uncut[case], self._together(case), self._seconds(case)
        total = sum(count * self._seconds(each) for each, count in self._totals.items())
        share = max((total + self._planned_seconds) / self._workers, SHORTEST_SHARE_SECONDS)
        longest = LONGEST_BATCH_SECONDS if together > 1 else TURN_SECONDS
        size = max(int(min(share, longest) / seconds), 1)
        if together > 1:
            size = min(size, together)
        elif not self._timings.has(case):
            size = 1
        part = next(split(runs, size))
        self._uncut[case] = runs[len(part) :]
        self._begun.add(code_of(case))
        return Batch(case, part, len(part) * seconds, together > 1, MOST_SECONDS_LOST)

    def _seconds(self, case: Case) -> float:
        return self._timings.seconds(case, self._together(case))

    def _together(self, case: Case) -> int:
        """Return how many of the case's runs may share their arrays."""
        is_untried = case.function.code and case.function not in self._sound
        if is_untried or _sharing(case) in self._apart:
            return 1
        pays = self._timings.sharing_pays(case, self._runs_on[case.function])
        return self._sizes[case] if pays else 1


def _sharing(case: Case) -> Hashable:
    """Return what a failure counts against: a user's objective under any algorithm, or the case."""
    return case.function if case.function.code else case
