"""The level of every test, p values, and their correction for several comparisons."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

ALPHA = 0.05


def normal_p(z: float) -> float:
    """Two-sided."""
    return math.erfc(abs(z) / math.sqrt(2))


def tails_p(ways: NDArray[np.float64], observed: int) -> float:
    """Twice the smaller tail, where `ways` counts the outcomes that give each whole number."""
    smaller = min(ways[: observed + 1].sum(), ways[observed:].sum())
    return min(float(2 * smaller / ways.sum()), 1.0)


def holm(p: ArrayLike) -> NDArray[np.float64]:
    """Holm's step-down adjusted p values. A NaN is no test: it stays NaN and is not counted."""
    raw = np.asarray(p, dtype=float)
    tests = np.count_nonzero(~np.isnan(raw))
    order = np.argsort(raw)[:tests]
    adjusted = np.full_like(raw, np.nan)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(tests, 0, -1)).clip(max=1)
    return adjusted
