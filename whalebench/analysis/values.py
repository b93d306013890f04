"""What each run on one function counts as."""

import math

import numpy as np
import pandas as pd

COMPETITION_TOLERANCE = 1e-8
"""The rules of CEC and BBOB count an error this small as none."""
_FOUND_NOTHING = "the objective was NaN at every point"


def settle(
    runs: pd.DataFrame, optimum: float | None, maximise: bool, tolerance: float
) -> pd.DataFrame:
    """The runs with their `violation`, and with `best` and `error` as the statistics take them.

    A run that met only NaN has the worst value. An infeasible one has no error. One within the
    `tolerance` has reached the optimum, and if nothing says where that is, values count as errors.
    """
    worse = -1 if maximise else 1
    nothing = runs["failure"].astype(str).str.startswith(_FOUND_NOTHING)
    best = runs["best"].mask(nothing, worse * math.inf)
    violation = pd.Series(np.fmax(runs.get("violation", 0.0), 0.0), runs.index, float)
    if violation.any():
        violation = violation.mask(nothing, math.inf)
    error = runs["error"].fillna((best - (math.nan if optimum is None else optimum)).abs())
    error = error.mask(violation > 0)
    if tolerance:
        known = error.notna().any() or optimum is not None
        distance = error if known else best.mask(violation > 0)
        solved = distance.abs() <= tolerance
        if solved.any():
            if optimum is None:
                optimum = (best - worse * error)[error.abs().idxmin()] if known else 0.0
            best, error = best.mask(solved, optimum), error.mask(solved & known, 0.0)
    return runs.assign(best=best, error=error, violation=violation)


def has_errors(runs: pd.DataFrame) -> bool:
    """Whether every run with a result has an error too."""
    return bool(runs["error"].notna().any() and runs["error"].notna().equals(runs["best"].notna()))


def compared(runs: pd.DataFrame, as_error: bool, maximise: bool) -> pd.DataFrame:
    """With the `value` that is compared, and the columns that `Results.of_runs` takes."""
    if not as_error:
        return runs.assign(value=runs["best"], maximise=maximise, scale=0.0)
    # An error of 4e-16 from an optimum of 3.86 is one unit in the last place.
    finite = runs[np.isfinite(runs["error"]) & np.isfinite(runs["best"])]
    scale = abs(finite["best"][finite["error"].idxmin()]) if len(finite) else 0.0
    return runs.assign(value=runs["error"], maximise=False, scale=scale)
