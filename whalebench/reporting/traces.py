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
    """The best value by `iteration` and by `evaluations`, and `diversity` if it was recorded."""
    targets: Floats | None
    """The share of targets reached within each of BUDGETS, if the optimum is known."""


def errors(best: "pd.Series[float]", function: FunctionRecord) -> "pd.Series[float]":
    """The distance of each value from the function's optimum, or NaN if that is unknown."""
    return (best - (np.nan if function.minimum is None else function.minimum)).abs()


def read_traces(
    study: ResultSet, as_errors: Collection[ProblemKey], average: Average
) -> dict[CaseKey, Trace]:
    curves = study.read("curves")
    if curves is None:
        return {}
    traces = {}
    for case, rows in groups(curves, CASE):
        function = study.functions.get(case[1:])
        rows = rows.dropna(subset=["iteration", "evaluations", "best"])
        if function and len(rows) and case[0] in study.algorithms:
            traces[case] = _trace(rows, function, function.key in as_errors, average)
    return traces


def _trace(rows: pd.DataFrame, function: FunctionRecord, as_error: bool, average: Average) -> Trace:
    rows = rows.assign(error=errors(rows["best"], function))
    known = function.minimum is not None
    y = "error" if as_error else "best"
    curves = {}
    if known or not as_error:
        curves = {x: average_curve(rows, x, y, average) for x in ("iteration", "evaluations")}
    if "diversity" in rows and len(recorded := rows.dropna(subset="diversity")):
        curves["diversity"] = average_curve(recorded, "iteration", "diversity", average)
    return Trace(curves, targets_reached(rows, BUDGETS) if known else None)
