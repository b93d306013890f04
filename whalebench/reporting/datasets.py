"""The statistics as tidy rows, for programs to read."""

import pandas as pd

from whalebench.analysis.summary import VIOLATIONS
from whalebench.reporting.findings import Findings
from whalebench.reporting.inputs.records import NO_DIMENSION

_SUMMARY = [
    *("algorithm", "function", "dimension", "runs", "best", "worst", "mean", "median", "std"),
    *("rank", "evaluations", "failed", "values", "feasible"),
]


def summary(findings: Findings) -> pd.DataFrame:
    rows = findings.summary
    problems = zip(rows["function"], rows["dimension"], strict=True)
    values = ["error" if problem in findings.as_errors else "raw" for problem in problems]
    columns = [*_SUMMARY, *(VIOLATIONS.values() if findings.any_infeasible else ())]
    return with_blank_dimensions(rows.assign(values=values)[columns])


def ranksum(findings: Findings) -> pd.DataFrame:
    return with_blank_dimensions(findings.ranksum)


def with_blank_dimensions(rows: pd.DataFrame) -> pd.DataFrame:
    unstated = rows["dimension"] == NO_DIMENSION
    if not unstated.any():
        return rows
    return rows.assign(dimension=rows["dimension"].astype("Int64").mask(unstated))
