"""What users' code costs, which only running it can tell."""

from collections.abc import Hashable
from functools import cache

from whalebench.runner.executing.results import Pace
from whalebench.runner.planning.cases import Case
from whalebench.runner.planning.plan import estimate

# One failure among runs that share their arrays repeats the calls of all. So runs share a user's
# objective only where that saves this much of each run, and this many seconds in all.
_LEAST_SHARE_SAVED, _LEAST_SECONDS_SAVED = 0.25, 0.05


def code_of(case: Case) -> Hashable:
    """Equal for cases that run the same users' code, whose timings hold for each other."""
    contender, target = case.contender, case.target
    return contender.code and contender, target if target.code else target.problem.dimension


class Timings:
    """Keeps the latest seconds per evaluation beyond the estimate, by case and by code."""

    def __init__(self) -> None:
        self._extra: dict[Hashable, float] = {}
        self._estimate = cache(estimate)

    def note(self, case: Case, pace: Pace) -> None:
        extra = max(pace.seconds / pace.runs - self._estimate(case, pace.together), 0.0)
        self._extra[case] = self._extra[code_of(case)] = extra / case.evaluations

    def has(self, case: Case) -> bool:
        return code_of(case) in self._extra

    def seconds(self, case: Case, together: int) -> float:
        """Of one run, among so many that share their arrays."""
        extra = self._extra.get(case, self._extra.get(code_of(case), 0.0))
        return self._estimate(case, together) + extra * case.evaluations

    def sharing_pays(self, case: Case, together: int) -> bool:
        alone = self.seconds(case, 1)
        saved = alone - self.seconds(case, together)
        enough = saved >= _LEAST_SHARE_SAVED * alone and saved * together >= _LEAST_SECONDS_SAVED
        return enough or not case.target.code
