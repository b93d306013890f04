"""A CSV of runs, whether whalebench wrote it or a person did."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from whalebench.files.formulas import unguarded
from whalebench.files.table import Table, read_table
from whalebench.reporting.inputs.records import NO_DIMENSION

_COLUMNS = {
    "algorithm": ["algo", "alg", "method", "optimizer", "optimiser", "solver"],
    "function": ["func", "problem", "benchmark"],
    "run": ["trial", "repeat", "repetition", "run id", "run no"],
    "best": ["value", "fitness", "best value", "best fitness", "best score"],
    "dimension": ["dim", "dimensions", "d"],
    "error": [],
    "evaluations": ["evals", "fes", "nfe", "nfev"],
    "violation": ["cv", "constraint violation"],
    "seconds": [],
    "status": [],
    "sense": [],
}
_OPTIONAL = ("dimension", "error", "evaluations", "violation", "seconds", "status", "sense")
_SUCCESS = {"", "ok", "success", "done", "completed", "finished", "converged"}
_SENSES = {"": None} | {
    sense + ending: sense for sense in ("min", "max") for ending in ("", "imise", "imize", "imum")
}
_LARGEST_DIMENSION = 10**9
# A count such as 15.030 is likelier to be thousands than the fraction that it reads as.
_GROUPED = re.compile(r"\d{1,3}[.,]\d{3}")


def read_runs(path: Path) -> pd.DataFrame:
    """One row per run, with its `line`. A run with a `failure` has NaN for `best` and `error`."""
    table = read_table(path, _COLUMNS, _OPTIONAL)
    blank = [""] * len(table.lines)
    text = {name: table.columns.get(name, blank) for name in _COLUMNS}
    for name in ("algorithm", "function", "run"):
        if "" in text[name]:
            raise table.error(text[name].index(""), f"{name} is empty. Fill it in on every row.")
    dimensions = [re.sub(r"^D\s*=?\s*|\s*-?D$", "", cell, flags=re.I) for cell in text["dimension"]]
    table = replace(table, columns=text | {"dimension": dimensions})
    numbers = table.numbers(["best", "error", "evaluations", "violation", "seconds", "dimension"])
    for row, cell in enumerate(text["evaluations"]):
        if _GROUPED.fullmatch(cell) and numbers["evaluations"][row] < 1000:
            raise table.error(
                row, f"evaluations is {cell!r}, which is ambiguous. Write it in digits alone."
            )
    runs = pd.DataFrame(
        {
            "algorithm": list(map(unguarded, text["algorithm"])),
            "function": list(map(unguarded, text["function"])),
            "dimension": [_dimension(table, *cell) for cell in enumerate(numbers.pop("dimension"))],
            # Programs that keep all numbers as floats write run 1 as 1.0.
            "run": [re.sub(r"^0*(\d+?)([.,]0*)?$", r"\1", run) for run in text["run"]],
            **numbers,
            "failure": list(map(_failure, text["status"], numbers["best"])),
            "sense": [_sense(table, *cell) for cell in enumerate(text["sense"])],
            "line": table.lines,
        }
    )
    runs.loc[runs["failure"] != "", ["best", "error", "evaluations"]] = math.nan
    if runs["violation"].isna().all():
        return runs.drop(columns="violation")
    return runs.fillna({"violation": 0.0})


def _dimension(table: Table, row: int, value: float) -> int:
    if math.isnan(value):
        return NO_DIMENSION
    if not (value.is_integer() and 1 <= value <= _LARGEST_DIMENSION):
        raise table.error(row, f"dimension is {value:g}. Give a whole number such as 30.")
    return int(value)


def _failure(status: str, best: float) -> str:
    if status.casefold() not in _SUCCESS:
        return status.removeprefix("failed: ")
    return "no value" if math.isnan(best) else ""


def _sense(table: Table, row: int, text: str) -> str | None:
    if text.casefold() not in _SENSES:
        raise table.error(row, f"sense is {text!r}. Write min or max.")
    return _SENSES[text.casefold()]
