"""The statistics as tidy rows, for programs to read."""

import pandas as pd

from whalebench.reporting.findings import Findings
from whalebench.reporting.inputs.records import NO_DIMENSION


def summary(findings: Findings) -> pd.DataFrame:
    rows = findings.summary
    problems = zip(rows["function"], rows["dimension"], strict=True)
    values = ["error" if problem in findings.as_errors else "raw" for problem in problems]
    return _with_blank_dimensions(rows.drop(columns="maximise").assign(values=values))


def ranksum(findings: Findings) -> pd.DataFrame:
    return _with_blank_dimensions(findings.ranksum)


def _with_blank_dimensions(rows: pd.DataFrame) -> pd.DataFrame:
    unstated = rows["dimension"] == NO_DIMENSION
    if not unstated.any():
        return rows
    return rows.assign(dimension=rows["dimension"].astype("Int64").mask(unstated))
