"""A paper's table of means and standard deviations."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import pandas as pd

from whalebench.analysis.keys import CASE
from whalebench.files.numbers import NumberError, is_number, parse_numbers, plain_number
from whalebench.reporting.inputs.grid import Grid, decimal_of, split_pair
from whalebench.reporting.inputs.names import statistic_in
from whalebench.reporting.inputs.reading import Context, Reading, ShapeQuestion
from whalebench.reporting.inputs.roles import (
    looks_like_algorithms,
    own_labels,
    roles_of,
    wanted,
    with_role,
)
from whalebench.reporting.inputs.runs import cleaned
from whalebench.reporting.inputs.vocabulary import statistic

LAYOUT = "a table of means and stds, without runs"
STATISTICS = ["mean", "std", "best", "worst", "median"]

_OTHER_SPREAD = re.compile(r"\b(median|IQR|interquartile|standard error|SEM)\b", re.IGNORECASE)
_AXES = [["--axes", "function,algorithm"], ["--axes", "algorithm,function"]]


def holds_summary(grid: Grid, context: Context) -> bool:
    roles = roles_of(grid)
    if axes := context.choices.axes:
        return set(axes) == {"algorithm", "function"}
    if "statistic" in roles or _has_pairs(grid):
        return True
    if roles.keys() & {"run", "iteration"} or not grid.columns:
        return False
    # With one value for each case, there are no runs.
    labelled = [x for x in grid.rows if x.role or not all(map(is_number, own_labels(x)))]
    keys = list(zip(*(level.labels for level in labelled), strict=True))
    numbered = all(map(is_number, own_labels(grid.columns[0]))) and "function" not in {
        level.role for level in grid.columns
    }
    if not labelled:
        return statistic_in(context.names(grid.sheet)[:1]) in STATISTICS
    return len(set(keys)) > len(keys) / 2 and not numbered


def read(grid: Grid, context: Context) -> Reading:
    # The corner may name the one algorithm, as may a title or the file.
    corner = [
        x.header
        for x in grid.rows
        if x.role == "statistic" and looks_like_algorithms(replace(x, labels=[x.header]))
    ]
    names = [*corner, *grid.titles, *context.names(grid.sheet)]
    reading = Reading(LAYOUT)
    grid = wanted(_settled(grid, context), context.choices, reading)
    roles = roles_of(grid)
    named = statistic_in(context.names(grid.sheet)[:1]) or statistic_in(grid.titles[:1])
    paired = _has_pairs(grid)
    if "statistic" not in roles and not paired:
        if named == "other" or not all(grid.shape):
            return reading
        if named is None:
            reading.by_shape = True
            reading.notes.append("Each case has one value, which is taken as its mean.")
    if paired and (other := _OTHER_SPREAD.search(" ".join(names))):
        reading.warnings.append(
            f"{grid.sheet} speaks of the {other[1]}, but its pairs are read as mean and std."
        )
    fixed = context.missing_labels(names, roles)
    cells = list(_cells(grid, "mean" if paired or not named else named, reading))
    texts = [text for *_, text in cells]
    decimal = decimal_of(texts)
    try:
        parse_numbers(texts, decimal)
    except NumberError as error:
        raise grid.sheet.error(grid.lines[cells[error.index][0]], f"a value is {error}") from None
    printed = pd.DataFrame(cells, columns=["row", "column", "statistic", "text"])
    for role in CASE:
        if level := roles.get(role):
            places = printed["row" if any(level is x for x in grid.rows) else "column"]
            printed[role] = cleaned(role, level.labels, str(grid.sheet))[places.to_numpy(int)]
        else:
            printed[role] = cleaned(role, [fixed[role]], str(grid.sheet))[0]
    printed["text"] = [plain_number(text, decimal or ".") for text in texts]
    printed["place"] = [grid.sheet.place(grid.lines[row]) for row in printed["row"]]
    if (unnamed := printed[(printed["algorithm"] == "") | (printed["function"] == "")]).size:
        raise grid.sheet.error(
            grid.lines[unnamed["row"].iloc[0]], "a value has no label. Name its row and its column."
        )
    reading.printed = printed[printed["text"] != "nan"].drop(columns=["row", "column"])
    return reading


def _has_pairs(grid: Grid) -> bool:
    return any(is_number(split_pair(cell)[1]) for cell in chain(*grid.cells[:4]))


def _settled(grid: Grid, context: Context) -> Grid:
    for axis, role in enumerate(context.choices.axes):
        grid = with_role(grid, axis, role)
    for sure in (True, False):
        for axis in (1, 0):
            side = (grid.rows, grid.columns)[axis]
            missing = [role for role in ("algorithm", "function") if role not in roles_of(grid)]
            unknown = [
                x
                for x in side
                if x.role is None and len(set(own_labels(x))) > (axis == 0 and len(side) > 1)
            ]
            if not unknown or not missing:
                continue
            if "algorithm" in missing and looks_like_algorithms(unknown[0]) and (axis or not sure):
                grid = with_role(grid, axis, "algorithm")
            elif (
                len(missing) == 1
                and not sure
                and not (
                    axis == 0
                    and missing == ["algorithm"]
                    and "function" in {x.role for x in side}
                    and len(set(unknown[0].labels)) >= len(set(roles_of(grid)["function"].labels))
                )
            ):
                grid = with_role(grid, axis, missing[0])
    if not roles_of(grid).keys() & {"algorithm", "function"}:
        raise ShapeQuestion(f"{grid.sheet} does not say which labels are the algorithms.", _AXES)
    if "function" not in roles_of(grid) and not grid.rows and grid.shape[0] > 1:
        return with_role(grid, 0, "function")
    return grid


def _cells(grid: Grid, default: str, reading: Reading) -> Iterator[tuple[int, int, str, str]]:
    """Each number, with its row, its column and the statistic that it is."""
    level = roles_of(grid).get("statistic")
    down = any(level is x for x in grid.rows)
    kinds = [statistic(label) for label in level.labels] if level else []
    if level:
        ignored = reading.ignored_rows if down else reading.ignored_columns
        ignored += [
            x for x, kind in zip(level.labels, kinds, strict=True) if x and kind not in STATISTICS
        ]
    pairs = [[split_pair(cell) for cell in row] for row in grid.cells]
    # Whole numbers in brackets, up to the number of algorithms, are ranks.
    seconds = {second for row in pairs for _, second in row if second}
    ranks = "1" in seconds and seconds <= {f"{n / 2:g}" for n in range(2, 2 * max(grid.shape) + 1)}
    for row, cells in enumerate(pairs):
        for column, (first, second) in enumerate(cells):
            kind = kinds[row if down else column] if level else default
            if first and kind in STATISTICS:
                yield row, column, kind, first
            if second and (kind in ("mean", "std") or not first) and not ranks:
                yield row, column, "std", second
