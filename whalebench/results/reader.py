"""The one reader of our own CSVs. It goes by exact names and types, and keeps every row."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from whalebench.errors import InputError
from whalebench.files.escaping import unguarded
from whalebench.files.names import MANIFEST
from whalebench.results.format import COLUMNS, FAILED, OK, OPTIONAL_COLUMNS, RUN_COLUMNS
from whalebench.results.runs import runs_table

# Before pandas 3.1, the default parser can miss a float's last digit.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD else {}
_MEASURES = ("best", "error", "evaluations", "seconds", "violation")
_RUN_TYPES = RUN_COLUMNS | {"run": str} | dict.fromkeys(_MEASURES, float)


def read_csv(path: Path) -> pd.DataFrame:
    """Read one of a study's CSVs into little memory.

    Text comes as categories. Counts come as floats, since a failed run leaves them empty.
    """
    columns = COLUMNS[path.stem]
    numbers = [name for name, kind in (columns | OPTIONAL_COLUMNS).items() if kind is not str]
    types: dict[str, Any] = {"dimension": "int32", "run": "int32"} | dict.fromkeys(numbers, float)
    try:
        is_ours = path.with_name(MANIFEST).exists()
        if is_ours and not _ends_a_line(path):  # A number that has lost its end is still a number.
            raise ValueError("it stops within a line, so it may have been cut short")
        rows: pd.DataFrame = pd.read_csv(
            path,
            dtype=defaultdict(lambda: "category", types),
            keep_default_na=False,  # NA is a label like any other.
            na_values={name: ["", "nan", "NaN"] for name in numbers},
            **_EXACT_FLOATS,
        )
        needed = [*RUN_COLUMNS, *(["best"] if path.stem == "runs" else columns)]
        if missing := [name for name in needed if name not in rows]:
            raise ValueError(f"it has no column {missing[0]}")
        if is_ours and (blank := rows[["algorithm", "function"]].eq("").any(axis=1)).any():
            raise ValueError(f"row {blank.argmax() + 2} lacks its algorithm or its function")
    except (OSError, OverflowError, ValueError) as error:
        other_way = "to report without it"
        if path.stem == "runs":
            other_way = "from its manifest to read it as a file that was made elsewhere"
        raise InputError(
            f"cannot read {path}: {str(error).strip()}. "
            f"Run the study again to rewrite it, or move it away {other_way}."
        ) from None
    for name in ("algorithm", "function"):
        rows[name] = rows[name].map(unguarded).astype("category")
    return rows


def _ends_a_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        return file.read() in (b"\n", b"\r")


def with_plain_types(rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Give the rows of `read_csv` strings for text, and integers for counts that have no gaps."""
    columns = (RUN_COLUMNS | COLUMNS[kind]).items()
    whole = [name for name, kind in columns if kind is int and rows[name].notna().all()]
    text = rows.select_dtypes("category")
    return rows.astype(dict.fromkeys(whole, "int64")).astype(dict.fromkeys(text, str))


def as_runs(rows: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Turn the rows of a runs.csv into the table of runs."""
    columns: dict[str, Any] = {
        name: rows[name].astype(kind) for name, kind in _RUN_TYPES.items() if name in rows
    }
    columns["line"] = rows.index + 2
    if "status" in rows:
        columns["failure"] = rows["status"].astype(str).replace(OK, "").str.removeprefix(FAILED)
    arrays = {name: column.to_numpy() for name, column in columns.items()}
    return runs_table(len(rows), origin=f"{path}, line", **arrays)
