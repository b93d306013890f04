"""One row per run, under our headers or any others."""

import re
from collections.abc import Collection, Mapping
from itertools import chain
from typing import Any

import numpy as np

from whalebench.files.numbers import is_number
from whalebench.files.sheet import Row, Sheet, tidy
from whalebench.files.table import Table, first_header, header_key, matching, read_table
from whalebench.reporting.inputs.columns import Labels, data_rows
from whalebench.reporting.inputs.grid import is_value
from whalebench.reporting.inputs.pooling import check_pooling, fold_checkpoints
from whalebench.reporting.inputs.reading import (
    MOST_RUNS,
    Choices,
    Context,
    Question,
    Reading,
    ShapeQuestion,
)
from whalebench.reporting.inputs.runs import CLEANERS, Floats, runs_table
from whalebench.reporting.inputs.vocabulary import (
    HEADERS,
    is_algorithm,
    is_function,
    run_number,
    statistic,
    step_number,
)

_NUMBERS = ("best", "error", "evaluations", "violation")
_SUCCESS = {"", "ok", "success", "done", "completed", "finished", "converged"}
_SENSES = {"": None} | {
    sense + ending: sense for sense in ("min", "max") for ending in ("", "imise", "imize", "imum")
}
_MAXIMISED = {"hv", "hypervolume"}
# A count such as 15.030 is likelier to be thousands than the fraction that it reads as.
_GROUPED = re.compile(r"\d{1,3}[.,]\d{3}")
_NOT_SECONDS = re.compile(r"\W(ms|min|h|hours?|minutes?|[uµn]s)\W*$", re.IGNORECASE)

Places = dict[str, int]
"""For each thing that the table holds, its column."""


def read(sheet: Sheet, context: Context) -> list[Reading]:
    for row in sheet.head:
        found = find_columns(row, context.choices)
        if not context.choices.axes and _heads_runs(sheet, row, found, context.choices):
            table = read_table(sheet, row, MOST_RUNS)
            return [read_rows(table, settle(sheet, row, found), context)[0]]
    return []


def find_columns(header: Row, choices: Choices) -> dict[str, list[int]]:
    """For each thing, the columns that could hold it."""
    if sum(map(is_number, header.cells[:20])) > len(header.cells[:20]) / 2:
        return {}
    free = dict(enumerate(header.cells))
    found = {}
    for role in dict.fromkeys([*choices.columns, *HEADERS]):
        chosen = choices.columns.get(role)
        patterns = HEADERS[role] if chosen is None else [re.escape(header_key(chosen))]
        places = [list(free)[n] for n in matching(list(free.values()), patterns)]
        if places and chosen != "":
            found[role] = [place for place in places if free[place] == chosen] or places
            free = {place: text for place, text in free.items() if place not in found[role]}
    return found


def settle(sheet: Sheet, header: Row, found: Mapping[str, list[int]]) -> Places:
    """One column for each thing. Those that a report can do without are dropped if in doubt."""
    for role in (*CLEANERS, "best", "error"):
        if len(names := [header.cells[place] for place in found.get(role, ())]) > 1:
            if role == "error" and "best" in found:
                continue
            reason = f"both {names[0]!r} and {names[1]!r} could be the column {role!r}."
            if len(set(names)) < len(names):
                raise sheet.error(header.line, f"{reason} Rename or remove one of them.")
            answers = [["--column", f"{role}={name}"] for name in names]
            raise Question(f"{sheet.place(header.line)}: {reason}", answers)
    return {role: places[0] for role, places in found.items() if len(places) == 1}


def _heads_runs(sheet: Sheet, row: Row, found: Mapping[str, list[int]], choices: Choices) -> bool:
    values = found.get("best") or found.get("error")
    labels = found.keys() & {"algorithm", "function", "run", "seed", "iteration"}
    if not values or not labels:
        return False
    if labels >= {"algorithm", "function", "run"} or choices.columns.keys() & {"best", "error"}:
        return True
    below = [cells for line, cells in sheet.head if line > row.line]
    others = {n: cell for n, cell in enumerate(row.cells) if n not in chain(*found.values())}
    if sum(run_number(cell) is not None for cell in others.values()) > 1:
        return False
    if not labels & {"run", "seed", "iteration"}:
        named = [{statistic(cell) for cell in others.values()}]
        named += [{statistic(cell) for cells in below for cell in cells[n : n + 1]} for n in others]
        if named[0] & {"mean", "std"} or any("mean" in n and None not in n for n in named[1:]):
            return False
    if labels >= {"algorithm", "function"}:
        return True
    # Otherwise `Best` may be a statistic of the columns beside it, or the winner's name.
    if any(is_algorithm(cell) or is_function(cell) for cell in others.values()):
        return False
    filled = [cells for cells in below if len(cells) > values[0] and is_number(cells[values[0]])]
    copied = (cells[values[0]] in [cells[n] for n in others if n < len(cells)] for cells in filled)
    return len(filled) > len(below) / 2 and (len(others) < 2 or not all(copied))


def ask_for_columns(sheet: Sheet, choices: Choices) -> None:
    """If labels repeat beside a column of values, but we do not know their headers."""
    if len(sheet.head) < 3:
        return
    line, headers = header = first_header(sheet)
    found = find_columns(header, choices)
    rows = [row.cells + [""] * len(headers) for row in sheet.head if row.line > line]
    columns = [[row[n] for row in rows if row[n]] for n in range(len(headers))]
    free = [n for n, cells in enumerate(columns) if cells and n not in chain(*found.values())]
    numeric = [n for n in free if sum(map(is_value, columns[n])) > len(columns[n]) / 2]
    worded = [n for n in free if n not in numeric]
    known = (statistic, run_number, step_number, is_algorithm, is_function, is_number)
    if not all(headers) or any(test(headers[n]) for n in numeric for test in known):
        return
    if any(statistic(cell) == "mean" for n in worded for cell in columns[n]):
        return
    missing = [role for role in ("algorithm", "function") if role not in found]
    labels = [*worded, *(found[role][0] for role in ("algorithm", "function") if role in found)]
    cases = {tuple(row[n] for n in labels) for row in rows}
    if (
        len(worded) < len(missing)
        or len(cases) > len(rows) / 2
        or (not numeric and "best" not in found)
    ):
        return
    worded.sort(key=lambda n: any(map(is_function, columns[n])), reverse=missing == ["function"])
    chosen = [f"{role}={headers[n]}" for role, n in zip(missing, worded, strict=False)]
    numeric.sort(key=lambda n: all(map(str.isdecimal, columns[n])))
    values = [[]] if "best" in found else [[f"best={headers[n]}"] for n in numeric[:6]]
    raise ShapeQuestion(
        f"{sheet.place(line)}: the header has no column named "
        f"{' or '.join(missing + ['best'] * ('best' not in found))}. "
        f"It reads: {', '.join(headers)[:200]}.",
        [[part for pair in chosen + value for part in ("--column", pair)] for value in values],
    )


def read_rows(
    table: Table, places: Places, context: Context, curve: Collection[int] = ()
) -> tuple[Reading, Table]:
    """Also gives the rows that were kept. The caller reads the columns of the `curve`."""
    reading = Reading("one row per run")
    headers, sheet = table.header.cells, table.sheet
    reading.headers_used = {h for role, h in context.choices.columns.items() if role in places}
    table, labels = data_rows(table, places, context.choices, reading)
    columns: dict[str, Any] = {
        role: labels[role].mapped(CLEANERS[role], table) for role in CLEANERS if role in labels
    }
    # A lone tidy file says all in its columns.
    if not (context.alone and columns.keys() >= {"algorithm", "function"}):
        named = context.missing_labels(context.names(sheet), columns)
        columns |= {role: CLEANERS[role](label) for role, label in named.items()}
    columns |= _values(table, places) | _outcomes(table, places)
    origin = sheet.place(0).removesuffix(" 0")
    runs = runs_table(len(table.lines), origin=origin, line=np.asarray(table.lines), **columns)
    runs, reading.curves, used = fold_checkpoints(table, places, runs, context.choices)
    used |= {role for role in places if role not in ("iteration", "seed", "seconds")}
    used |= {"seconds"} & columns.keys()
    spare = sorted(set(range(len(headers))) - {places[role] for role in used} - set(curve))
    if reading.curves is None and "run" not in context.choices.columns:
        reading.warnings += check_pooling(table, places, spare, runs)
    reading.runs = runs
    reading.ignored_columns = [
        headers[n] or f"number {n + 1}" for n in spare if headers[n] not in reading.headers_used
    ]
    if (value := headers[places.get("best", places.get("error", 0))]) != "best":
        reading.notes.append(f"The values are those of the column {value}.")
    if "sense" not in places and _holds_hypervolume(table, places, spare):
        runs["sense"] = "max"
        reading.notes.append("Larger is better, as they are hypervolumes.")
    return reading, table


def _values(table: Table, places: Places) -> dict[str, Any]:
    roles = [role for role in _NUMBERS if role in places]
    numbers = table.numbers([places[role] for role in roles])
    values: dict[str, Any] = dict(zip(roles, map(np.asarray, numbers), strict=True))
    if "best" not in values:
        values |= {"best": values["error"], "only_error": True}
    if "evaluations" in values and (fractions := values["evaluations"] < 1000).any():
        for row, cell in enumerate(table.cells(places["evaluations"])):
            if fractions[row] and _GROUPED.fullmatch(tidy(cell)):
                reason = f"evaluations is {cell!r}, which is ambiguous. Write it in digits alone."
                raise table.error(row, reason)
    if "violation" in values:
        values["violation"] = _violations(table, places["violation"], values)
    if "seconds" in places and (seconds := _seconds(table, places["seconds"])) is not None:
        values["seconds"] = seconds
    return values


def _violations(table: Table, column: int, values: Mapping[str, Floats]) -> Floats:
    violations = values["violation"]
    if not (violations >= 0).all():
        for row, cell in enumerate(map(tidy, table.cells(column))):
            if (
                not violations[row] >= 0
                and cell not in ("", "-")
                and not np.isnan(values["best"][row])
            ):
                raise table.error(row, f"violation is {cell!r}. Give 0 or more, or leave it empty.")
    return np.where(violations >= 0, violations, 0.0)


def _seconds(table: Table, column: int) -> Floats | None:
    """A column named time may hold a date, or other units."""
    if _NOT_SECONDS.search(table.header.cells[column]):
        return None
    try:
        return np.asarray(table.numbers([column])[0])
    except ValueError:
        return None


def _outcomes(table: Table, places: Places) -> dict[str, Any]:
    return {
        name: Labels.of(table, places[role]).mapped(meaning, table)
        for name, role, meaning in (("failure", "status", _failure), ("sense", "sense", _sense))
        if role in places
    }


def _failure(status: str) -> str:
    return "" if status.casefold() in _SUCCESS else status.removeprefix("failed: ")


def _sense(text: str) -> str | None:
    if text.casefold() not in _SENSES:
        raise ValueError(f"sense is {text!r}. Write min or max.")
    return _SENSES[text.casefold()]


def _holds_hypervolume(table: Table, places: Places, spare: list[int]) -> bool:
    names = [table.header.cells[places["best"]]] if "best" in places else []
    indicators = [n for n in spare if header_key(table.header.cells[n]).startswith("indicator")]
    names += [next(table.cells(column)) for column in indicators]
    return any(header_key(name) in _MAXIMISED for name in names)
