"""SciPy's `keep_feasible`: the objective is never called where such a constraint is broken."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from whalebench.arrays import Floats, Mask
from whalebench.problems.problem import Problem
from whalebench.usercode.constraints import UserConstraints


@dataclass(eq=False)
class KeptConstraints(UserConstraints):
    """These constraints are computed before the objective, and their values then used once more."""

    kept: Mask = field(kw_only=True)
    _ahead: Floats | None = field(default=None, init=False)

    def hold(self, x: Floats) -> Mask:
        values = self._ahead = super().values(x)
        low, high = self.ends(values.shape[2])
        return np.asarray((~self.kept | ((low <= values) & (values <= high))).all(axis=2))

    def values(self, x: Floats) -> Floats:
        ahead, self._ahead = self._ahead, None
        return super().values(x) if ahead is None else ahead


def kept_feasible(problem: Problem, parts: Sequence[UserConstraints]) -> Problem:
    """Return the problem with the worst value, and no call, wherever a kept constraint breaks."""
    kept = [part for part in parts if isinstance(part, KeptConstraints)]

    def objective(x: Floats) -> Floats:
        y = np.full(x.shape[:2], np.inf if problem.sense == "min" else -np.inf)
        for block, allowed in enumerate(np.all([part.hold(x) for part in kept], axis=0)):
            if allowed.any():
                y[block, allowed] = problem.objective(x[block, allowed][None])[0]
        return y

    return replace(problem, objective=objective) if kept else problem
