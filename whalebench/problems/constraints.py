"""How far a point is from feasible, and the value that an algorithm is given for it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whalebench.arrays import Floats

Constraints = Callable[[Floats], Floats]
"""Like an objective, but gives each point's m values: (blocks, points, m)."""

_ABOVE_ANY_FEASIBLE = 1e100


@dataclass(frozen=True)
class Handling:
    handler: Literal["feasibility", "death", "penalty"] = "feasibility"
    penalty_weight: float = 1e6
    equality_tolerance: float = 1e-4

    def excess(self, g: Floats, h: Floats) -> Floats:
        """By how much each constraint is broken, the inequalities first."""
        if h.shape[-1]:
            g = np.concatenate([g, np.abs(h) - self.equality_tolerance], axis=-1)
        return np.maximum(g, 0.0)

    def judge(self, f: Floats, g: Floats, h: Floats) -> tuple[Floats, Floats]:
        """The values for an algorithm to minimise, and the violations. A NaN makes both NaN.

        The violation is the mean excess, as in the CEC 2020 real-world suite.
        """
        excess = self.excess(g, h)
        total = np.where(np.isnan(f), np.nan, excess.sum(axis=-1))
        violation = total / max(excess.shape[-1], 1)
        if self.handler == "penalty":
            infeasible = f + self.penalty_weight * total
        elif self.handler == "death":
            infeasible = total * np.inf
        else:
            # Deb's (2000) rules as one number. A sum would round the violation away.
            infeasible = _ABOVE_ANY_FEASIBLE * (1 + violation)
        return np.where(violation == 0, f, infeasible), violation
