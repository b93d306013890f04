"""Each algorithm's best design, for problems with constraints or discrete variables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from whalebench.analysis.keys import PROBLEM, groups
from whalebench.analysis.summary import ranks_by
from whalebench.reporting.document import Section
from whalebench.reporting.findings import Findings
from whalebench.reporting.inputs.records import FunctionRecord
from whalebench.reporting.table import BLANK, Cell, Row, Table, number

_MOST_VARIABLES = 40
_DIGITS = 10


def is_design(function: FunctionRecord) -> bool:
    return bool(function.constraints or function.integers or function.choices)


def designs(findings: Findings) -> Iterator[Section]:
    functions = [f for block in findings.blocks for f in block.functions if is_design(f)]
    if not functions:
        return
    study = findings.study
    # A CSV may add runs to a case, but only a folder's runs have their points.
    folders = [place for place, source in enumerate(study.sources) if source.folder]
    own = study.runs[study.runs["source"].isin(folders)]
    runs, points, limits = (
        {} if rows is None else dict(groups(rows, PROBLEM))
        for rows in (own, study.read("points"), study.read("constraints"))
    )
    if tables := [
        _table(findings, f, runs[f.key], points[f.key], limits.get(f.key))
        for f in functions
        if f.key in points and f.key in runs
    ]:
        yield Section("designs", "Best designs", tables)


def _table(
    findings: Findings,
    function: FunctionRecord,
    runs: pd.DataFrame,
    points: pd.DataFrame,
    limits: pd.DataFrame | None,
) -> Table:
    best = _best_runs(runs, function)
    labels = [label for label in findings.algorithms(points) if label in best.index]
    variables = list(points["variable"].unique()) if function.dimension <= _MOST_VARIABLES else []
    summary = dict(groups(findings.summary, PROBLEM))[function.key]
    ranks = ranks_by(summary, "best")
    winners = set(summary["algorithm"][ranks == ranks.min()])
    rows = []
    for label, f, violation in best.loc[labels, ["best", "violation"]].itertuples():
        is_best = violation == 0 and label in winners and len(labels) > 1
        cells = [number(f, f".{findings.digits or _DIGITS}g", best=is_best)]
        if function.constraints:
            tolerance = function.constraints["equality_tolerance"]
            cells += [Cell("no" if violation else "yes"), _worst(limits, label, tolerance)]
        point = points[points["algorithm"] == label].set_index("variable")["value"]
        rows.append(Row([label], [*cells, *(_coordinate(point[name]) for name in variables)]))
    return Table(
        findings.file_name("design", function),
        f"Best design of each algorithm: {function.label}",
        ["Algorithm"],
        ["Objective", *(["Feasible", "Worst constraint"] * bool(function.constraints)), *variables],
        [rows],
        list(_notes(function)),
        printed=True,
    )


def _best_runs(runs: pd.DataFrame, function: FunctionRecord) -> pd.DataFrame:
    runs = runs.assign(violation=runs.get("violation", 0.0)).dropna(subset="best")
    ordered = runs.sort_values(["violation", "best"], ascending=[True, function.sense == "min"])
    return ordered.drop_duplicates("algorithm").set_index("algorithm")


def _worst(limits: pd.DataFrame | None, label: str, tolerance: float) -> Cell:
    """The constraint that is broken most, or nearest to being broken."""
    if limits is None or (own := limits[limits["algorithm"] == label]).empty:
        return Cell(BLANK)
    names, values = own["constraint"].astype(str), own["value"].to_numpy(float)
    excess = np.where(names.str.startswith("h"), np.abs(values) - tolerance, values)
    worst = int(excess.argmax())  # a NaN comes first
    value = "NaN" if np.isnan(values[worst]) else number(values[worst]).text
    return Cell(f"{names.iloc[worst]} = {value}")


def _coordinate(value: float) -> Cell:
    # As text alone, because a spreadsheet keeps only 15 digits of a number.
    return Cell(repr(float(value) + 0.0).removesuffix(".0"))


def _notes(function: FunctionRecord) -> Iterator[str]:
    if function.constraints:
        yield "From each algorithm's best run: the best feasible one, or else the least violating."
        tolerance = function.constraints["equality_tolerance"]
        equalities = f" and every |h| ≤ {tolerance:g}" * ("equalities" in function.settings)
        yield f"Feasible means every g ≤ 0{equalities}."
    else:
        yield "From each algorithm's best run."
    if function.dimension > _MOST_VARIABLES:
        yield "The variables are in points.csv."
    elif function.constraints:
        yield "The variables have all their digits, since rounding can make a design infeasible."
    if function.minimum is not None:
        yield f"The best known value is {function.minimum:.{_DIGITS}g}."
