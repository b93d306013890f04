"""A study's curves, reduced to what is plotted."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from whalebench.analysis.curves import BUDGETS, Average, Floats, average_curve, targets_reached
from whalebench.analysis.keys import CASE, groups
from whalebench.reporting.inputs.records import FunctionRecord
from whalebench.reporting.inputs.result_set import ProblemKey, ResultSet

CaseKey = tuple[str, str, int]


@dataclass(frozen=True)
class Trace:
    """The runs of one case, averaged."""

    curves: dict[str, pd.DataFrame]
    """The best value by `iteration` and by `evaluations`, and `diversity`, where recorded.

    A curve starts where its runs are feasible, and is empty if they never are.
    """
    targets: Floats | None = None
    """The share of targets reached within each of BUDGETS, if the optimum is known."""
    evaluations: tuple[float, float] = (0, 0)
    """The first and the last count that the targets rest on."""


def read_traces(
    study: ResultSet, as_errors: Collection[ProblemKey], average: Average
) -> dict[CaseKey, Trace]:
    curves = study.read("curves")
    if curves is None:
        return {}
    traces = {}
    for case, rows in groups(curves, CASE):
        function = study.functions.get(case[1:])
        if function and case[0] in study.algorithms:
            trace = _trace(rows, function, function.key in as_errors, average)
            if trace.curves:
                traces[case] = trace
    return traces


def _trace(rows: pd.DataFrame, function: FunctionRecord, as_error: bool, average: Average) -> Trace:
    if function.minimum is not None:
        rows = rows.assign(error=np.abs(rows["best"].to_numpy() - function.minimum))
    y = "error" if as_error else "best"
    worst = -np.inf if function.sense == "max" and not as_error else np.inf
    axes = {"iteration": ("iteration", y), "evaluations": ("evaluations", y)}
    axes["diversity"] = "iteration", "diversity"
    curves = {
        kind: average_curve(recorded, *pair, average, worst)
        for kind, pair in axes.items()
        if (recorded := _recorded(rows, *pair)) is not None
    }
    if (counted := _recorded(rows, "evaluations", "error")) is None:
        return Trace(curves)
    spent = counted["evaluations"].to_numpy()
    return Trace(curves, targets_reached(counted, BUDGETS), (spent.min(), spent.max()))


def _recorded(rows: pd.DataFrame, x: str, y: str) -> pd.DataFrame | None:
    """The rows that have both, if any do. Results made elsewhere may have only one axis."""
    if x not in rows or y not in rows:
        return None
    missing = np.isnan(rows[x].to_numpy(float)) | np.isnan(rows[y].to_numpy(float))
    return None if missing.all() else rows[~missing] if missing.any() else rows
