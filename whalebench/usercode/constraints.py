"""Adapting a user's functions to the engine's kind of constraints."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from whalebench.arrays import Floats
from whalebench.usercode.objective import BadValuesError, PackedFunction, real_values


@dataclass(eq=False)
class UserConstraints:
    """Each value must meet low <= function(x) <= high. Equal ends make an equality."""

    name: str
    function: Callable[[Floats], object]
    vectorized: bool
    low: Floats | float = -np.inf
    high: Floats | float = 0.0
    _count: int | None = field(default=None, init=False)
    _transposed: bool | None = field(default=None, init=False)

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        values = self.values(x)
        low, high = self.ends(values.shape[2])
        equal = low == high
        above, below = (high < np.inf) & ~equal, (low > -np.inf) & ~equal
        g = [values[..., above] - high[above], low[below] - values[..., below]]
        return np.concatenate(g, axis=2), values[..., equal] - low[equal]

    def values(self, x: Floats) -> Floats:
        x = x.copy()  # the function may alter its argument
        if self.vectorized:
            return np.array([self._of_points(points) for points in x])
        return np.array([[self._of_point(point) for point in points] for points in x])

    def ends(self, count: int) -> tuple[Floats, Floats]:
        try:
            return np.broadcast_to(self.low, count), np.broadcast_to(self.high, count)
        except ValueError:
            ends = max(np.size(self.low), np.size(self.high))
            raise self._fault(f"{count} values, but has bounds for {ends}.") from None

    def _of_point(self, point: Floats) -> Floats:
        values = self._numbers(point)
        if values.size != max(values.shape, default=1) and values.size:
            raise self._fault(
                f"the shape {values.shape} for one point. Return one number per constraint."
            )
        return self._counted(values.ravel())

    def _of_points(self, points: Floats) -> Floats:
        """Return a row per point. The function may give a row per constraint, as in `[g1, g2]`."""
        count, first = len(points), points[:1].copy()
        values = self._numbers(points)
        if values.shape == (count,):
            values = values[:, None]
        elif values.ndim != 2 or count not in values.shape:
            raise self._fault(
                f"the shape {values.shape} for points of shape {points.shape}. "
                f"Return the shape ({count}, constraints), or set vectorized to false."
            )
        elif values.shape != (count, count):
            self._transposed = len(values) != count
            values = values.T if self._transposed else values
        elif count > 1:
            if self._transposed is None:  # a square cannot tell, but one point's values can
                self._transposed = self._numbers(first).shape == (count, 1)
            values = values.T if self._transposed else values
        return self._counted(values)

    def _numbers(self, x: Floats) -> Floats:
        result = self.function(x)
        parts = result if isinstance(result, list | tuple) else [result]
        if any(isinstance(part, bool) or getattr(part, "dtype", None) == "?" for part in parts):
            raise self._fault("true or false. Return numbers, such as x - 5 to require x <= 5.")
        are_inequalities = isinstance(self.low, float) and self.low == -np.inf
        if are_inequalities and not self.vectorized and _is_pair(result):
            raise self._fault(
                "two lists, like MATLAB's (c, ceq). Return one number per constraint, in one list. "
                "Name equalities under `equalities`, or for minimize as "
                "NonlinearConstraint(h, 0, 0)."
            )
        try:
            return real_values(result)
        except BadValuesError:
            shown = " ".join(reprlib.repr(result).split())
            raise self._fault(f"{shown}. Return one real number per constraint.") from None

    def _counted(self, values: Floats) -> Floats:
        count = values.shape[-1]
        if self._count not in (None, count):
            raise self._fault(
                f"{self._count} values for one point and {count} for another. "
                "Return every constraint each time, met or not."
            )
        self._count = count
        return values

    def _fault(self, what: str) -> BadValuesError:
        error = BadValuesError(f"{self.name} returned {what}")
        error.line = self.function.code.line if isinstance(self.function, PackedFunction) else None
        return error


def _is_pair(result: object) -> bool:
    """Tell whether two sequences came back. A list of two arrays of one number each is no pair."""
    if not isinstance(result, list | tuple) or len(result) != 2:
        return False
    kinds = list | tuple | np.ndarray if isinstance(result, tuple) else list | tuple
    return any(isinstance(part, kinds) and getattr(part, "ndim", 1) for part in result)
