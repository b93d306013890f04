"""Runs down and algorithms across, or any other grid of runs."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whalebench.analysis.keys import CASE
from whalebench.files.numbers import parse_numbers
from whalebench.reporting.inputs.grid import Grid, Level, counts, decimal_of
from whalebench.reporting.inputs.names import labels_in
from whalebench.reporting.inputs.reading import Context, Reading, ShapeQuestion
from whalebench.reporting.inputs.roles import (
    looks_like_algorithms,
    own_labels,
    roles_of,
    wanted,
    with_role,
)
from whalebench.reporting.inputs.runs import (
    CLEANERS,
    Floats,
    cleaned,
    curves_table,
    falling,
    last_points,
    runs_of_array,
)
from whalebench.reporting.inputs.vocabulary import (
    is_acronym,
    is_algorithm,
    is_function,
    role_of_header,
    run_number,
    step_number,
)

_FALLS_OF_A_CURVE = 8
_MOST_STATISTICS = 6


def read(grid: Grid, context: Context) -> Reading:
    names = [*grid.titles, *context.names(grid.sheet)]
    if axes := context.choices.axes:
        if len(axes) != 2:
            raise ShapeQuestion(f"{grid.sheet} has 2 axes, not {len(axes)}.", _ANY_AXES)
        for axis, role in enumerate(axes):
            grid = with_role(grid, axis, role)
    else:
        grid = _settled(grid, names)
    reading = Reading("", by_shape=not axes)
    grid = wanted(grid, context.choices, reading)
    if not all(grid.shape):
        return reading
    fixed = context.missing_labels(names, roles_of(grid))
    reading.layout = f"{_along(grid.rows)} down and {_along(grid.columns)} across"
    return read_runs(grid, reading, fixed, ask=not axes)


def read_runs(grid: Grid, reading: Reading, fixed: dict[str, str], ask: bool = False) -> Reading:
    """`fixed` has the labels that the grid lacks. With `ask`, what may be curves is refused."""
    # The last axis is that of a curve's steps, or else of a case's runs.
    roles = [{level.role for level in side} - {None} for side in (grid.rows, grid.columns)]
    turned = "iteration" not in roles[1] and (bool(roles[0] & {"iteration", "run"}) or not roles[0])
    values, present = grid.numbers(), np.array([list(map(bool, row)) for row in grid.cells])
    axes = [_labels(side, str(grid.sheet)) for side in (grid.rows, grid.columns)]
    axes[0]["line"] = np.array(grid.lines)
    if turned:
        values, present, axes = values.T, present.T, axes[::-1]
    columns = {role: CLEANERS[role](label) for role, label in fixed.items()}
    origin = grid.sheet.place(0).removesuffix(" 0")
    if steps := roles_of(grid).get("iteration"):
        axes[0].setdefault("line", np.full(len(values), grid.lines[-1]))
        reading.runs = runs_of_array(last_points(values), axes[:1], origin, **columns)
        reading.curves = curves_table(values, *_steps(steps))
        return reading
    if not axes[1].keys() & set(CASE):
        size = _without_statistics(values)
        if size < values.shape[1]:
            ignored = reading.ignored_rows if turned else reading.ignored_columns
            ignored += ["unlabelled statistics"] * (values.shape[1] - size)
        if (
            ask
            and falling(values)
            and (values[:, 1:] < values[:, :-1]).sum() >= _FALLS_OF_A_CURVE
            and "run" not in (roles[0] | roles[1])
        ):
            other = next(iter(axes[0].keys() & set(CASE)), "algorithm")
            pairs = [(role, other) if turned else (other, role) for role in ("run", "iteration")]
            raise ShapeQuestion(
                f"{grid.sheet}: the values never rise, so they may be curves and not runs.",
                [["--axes", ",".join(pair)] for pair in pairs],
            )
        present[:, size:] = False
        # Empty cells at the end are runs that were never made. Before that, they failed.
        present = np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1]
    runs = runs_of_array(values, axes, origin, **columns)
    reading.runs = runs[present.ravel()].reset_index(drop=True)
    if fixed.get("function") is None and not any(x.header for x in grid.rows):
        reading.warnings += skipped_function(reading)
    return reading


def skipped_function(reading: Reading) -> list[str]:
    runs = reading.runs
    if runs is None or set(runs["function"]) != {f"F{n}" for n in range(1, 30)}:
        return []
    return ["The functions are F1 to F29. If they are CEC 2017's without F2, F2 here is its F3."]


_ANY_AXES = [
    ["--axes", axes] for axes in ("function,run", "run,function", "run,algorithm", "iteration,run")
]


def _settled(grid: Grid, names: list[str]) -> Grid:
    """Where labels and names leave one reading only."""
    where, (rows, columns) = grid.sheet, grid.shape
    if not grid.columns or not all(grid.columns[0].labels):
        if not grid.columns and columns == 1 and not grid.rows and _names_case(names):
            return grid
        if grid.columns:
            line = grid.lines[0]
            raise grid.sheet.error(line, "a column of values has no header. Name it or remove it.")
        known = [level.role for level in grid.rows if level.role in CASE]
        answers = (
            [["--axes", f"{known[0]},{x}"] for x in ("run", "iteration")] if known else _ANY_AXES
        )
        raise ShapeQuestion(f"{where} is {rows} × {columns} numbers, with no header.", answers)
    for axis, side in enumerate((grid.rows, grid.columns)):
        if "run" not in roles_of(grid) and "iteration" not in roles_of(grid):
            unsettled = [x for x in side if x.role is None and counts(own_labels(x))]
            if unsettled and (axis == 0 or grid.rows) and not any(x.role for x in side[:0]):
                grid = _as_runs(grid, axis, unsettled[0])
    roles = roles_of(grid)
    if "iteration" in roles and "run" not in roles:
        raise ShapeQuestion(
            f"{where} holds curves, which may be single runs or averages.",
            [["--axes", axes] for axes in _curve_axes(grid)],
        )
    for axis, side in ((1, grid.columns), (0, grid.rows)):
        unknown = [
            x for x in side if x.role is None and own_labels(x) and not counts(own_labels(x))
        ]
        missing = [role for role in ("algorithm", "function") if role not in roles_of(grid)]
        if (
            unknown
            and missing
            and not (
                axis == 0 and any(x.role in CASE for x in side) and "run" in {x.role for x in side}
            )
        ):
            grid = with_role(grid, axis, _role(grid, axis, unknown[0], missing, names))
    if not any(level.role for level in grid.columns) and grid.shape[1] > 1:
        raise ShapeQuestion(f"{where}: it is not clear what its columns are.", _ANY_AXES)
    if not grid.rows or not any(x.role in CASE or x.header for x in grid.rows):
        missing = [role for role in ("algorithm", "function") if role not in roles_of(grid)]
        if len(missing) == 1 and not labels_in(names, missing):
            other = "function" if missing == ["algorithm"] else "algorithm"
            raise ShapeQuestion(
                f"{where} does not say what its rows are, and its name is no {missing[0]}.",
                [["--axes", f"{role},{other}"] for role in ("run", missing[0])],
            )
    return grid


def _curve_axes(grid: Grid) -> list[str]:
    down = any(level.role == "iteration" for level in grid.rows)
    known = [x.role for x in (grid.columns if down else grid.rows) if x.role in CASE]
    roles = known[:1] or ["algorithm", "run"]
    return [f"iteration,{role}" if down else f"{role},iteration" for role in roles]


def _as_runs(grid: Grid, axis: int, level: Level) -> Grid:
    """Numbers label the runs, but do not prove that they are runs."""
    side = [replace(x, role="number") if x is level else x for x in (grid.rows, grid.columns)[axis]]
    return replace(grid, columns=side) if axis else replace(grid, rows=side)


def _names_case(names: list[str]) -> bool:
    labels = labels_in(names, ["algorithm", "function"])
    return len(labels) == 2 and is_function(labels["function"])


def _role(grid: Grid, axis: int, level: Level, missing: list[str], names: list[str]) -> str:
    if len(missing) == 1:
        return missing[0]
    name = labels_in(names, ["function"]).get("function", "")
    if is_function(name) or (looks_like_algorithms(level) and not is_algorithm(name)):
        return "algorithm"
    if not looks_like_algorithms(level) and (is_algorithm(name) or is_acronym(name)):
        return "function"
    pairs = [("run", role) if axis else (role, "run") for role in missing]
    raise ShapeQuestion(
        f"{grid.sheet}: {', '.join(own_labels(level)[:3])} may be algorithms or functions.",
        [["--axes", ",".join(pair)] for pair in pairs],
    )


def _along(levels: list[Level]) -> str:
    roles = [level.role for level in levels if level.role in (*CASE, "iteration")]
    return " and ".join(f"{role}s" for role in roles) or "runs"


def _labels(levels: list[Level], origin: str) -> dict[str, NDArray[Any]]:
    labels = {}
    for level in levels:
        if level.role in CASE:
            labels[level.role] = cleaned(level.role, level.labels, origin)
        elif level.role in ("run", "number") and all(level.labels):
            labels["run"] = cleaned("run", (run_number(x) or x for x in level.labels), origin)
    return labels


def _steps(level: Level) -> tuple[str, list[float]]:
    labels = [step_number(label) or label for label in level.labels]
    axis = "evaluations" if role_of_header(level.header) == "evaluations" else "iteration"
    try:
        return axis, parse_numbers(labels, decimal_of(labels))
    except ValueError:
        return "iteration", list(range(1, len(labels) + 1))


def _without_statistics(values: Floats) -> int:
    """How many of (cases, runs) are runs, if the last are their mean and the like, unlabelled."""
    size = values.shape[1]
    for runs in range(max(size - _MOST_STATISTICS, 3), size):
        own, rest = values[:, :runs], values[:, runs:]
        with np.errstate(all="ignore"):
            mean, std = own.mean(axis=1), own.std(axis=1, ddof=1)
            others = [own.std(axis=1), own.min(axis=1), own.max(axis=1), np.median(own, axis=1)]
            errors = np.abs(rest - np.array([mean, std, *others])[..., None])
            # Alone, a mean must be exact. Beside its std it may be rounded to three digits.
            exact = (errors[0] <= 1e-6 * std[:, None]).all(axis=0) & (rest % 1 != 0).any()
            fits = (errors <= 6e-3 * np.abs(rest)).all(axis=1)
        if (
            fits.any(axis=0).all()
            and (std > 0).any()
            and (exact.any() or (fits[0].any() and fits[1:3].any()))
        ):
            return runs
    return size
