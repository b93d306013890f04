"""What the labels of a grid stand for: algorithms, functions, dimensions, runs or statistics."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from whalebench.files.numbers import is_number
from whalebench.files.table import header_key
from whalebench.reporting.inputs.columns import is_wanted
from whalebench.reporting.inputs.grid import Grid, Level, continued, counts
from whalebench.reporting.inputs.names import bare, dimension_in
from whalebench.reporting.inputs.reading import Choices, Reading
from whalebench.reporting.inputs.vocabulary import (
    is_acronym,
    is_algorithm,
    is_function,
    role_of_header,
    run_number,
    statistic,
    step_number,
)

ROLES = ("algorithm", "function", "dimension", "run", "iteration")
_SAMPLED = 200


def with_roles(grid: Grid, choices: Choices) -> Grid:
    """Each role goes to at most one level. Levels with none are left for the layout to settle."""
    rows, columns = (
        [part for x in side for part in _parted(x)] for side in (grid.rows, grid.columns)
    )
    levels = [*rows, *columns]
    roles: dict[int, str] = {}
    chosen = {header_key(header): role for role, header in choices.columns.items() if header}
    tests: list[Callable[[Level], str | None]] = [
        lambda level: chosen.get(header_key(level.header)),
        _by_labels,
        lambda level: _by_header(level) if level in rows or level is not columns[0] else None,
    ]
    for test in tests:
        for place, level in enumerate(levels):
            if place not in roles and (role := test(level)) and role not in roles.values():
                roles[place] = role
    levels = [replace(level, role=roles.get(place)) for place, level in enumerate(levels)]
    return replace(grid, rows=_filled(levels[: len(rows)]), columns=levels[len(rows) :])


def roles_of(grid: Grid) -> dict[str, Level]:
    return {level.role: level for level in (*grid.rows, *grid.columns) if level.role}


def with_role(grid: Grid, axis: int, role: str) -> Grid:
    """Give `role` to the rows (axis 0) or columns. Where they have no labels, they get numbers."""
    sides = [list(grid.rows), list(grid.columns)]
    if any(level.role == role for level in sides[axis]):
        return grid
    sides = [[replace(x, role=None) if x.role == role else x for x in side] for side in sides]
    levels = sides[axis]
    candidates = [x for x in levels if x.role not in ("statistic", "dimension")]
    if role != "run" or len(candidates) == 1:
        # A name goes before a number.
        candidates.sort(key=lambda x: (x.role is not None, all(map(is_number, x.labels[:5]))))
    else:
        candidates = [x for x in candidates if x.role is None and counts(own_labels(x))]
    level = candidates[0] if candidates else None
    if (
        level
        and not (role == "run" and not own_labels(level))
        and not (
            role in ("algorithm", "function") and level.labels[0] == "0" and counts(level.labels)
        )
    ):
        levels[levels.index(level)] = replace(level, role=role)
    elif role != "run":
        levels.append(Level("", numbered_labels(role, grid.shape[axis]), role))
    return replace(grid, rows=sides[0], columns=sides[1])


def numbered_labels(role: str, size: int) -> list[str]:
    prefix = {"algorithm": "Algorithm ", "function": "F"}.get(role, "")
    return [f"{prefix}{n + 1}" for n in range(size)]


def own_labels(level: Level) -> list[str]:
    """Some of those that are no statistic."""
    return [label for label in level.labels[:_SAMPLED] if label and not statistic(label)]


def looks_like_algorithms(level: Level) -> bool:
    return any(map(is_acronym, own_labels(level)))


def wanted(grid: Grid, choices: Choices, reading: Reading) -> Grid:
    """Without the rows and columns of statistics among labels, or those that are not asked for."""
    masks = []
    for levels, size, ignored in (
        (grid.rows, grid.shape[0], reading.ignored_rows),
        (grid.columns, grid.shape[1], reading.ignored_columns),
    ):
        kept = [True] * size
        has_statistics = any(level.role == "statistic" for level in levels)
        for level in levels:
            if level.role != "statistic" and (level.role or not has_statistics):
                for place, label in enumerate(level.labels):
                    if kept[place] and label and not label.isdecimal() and statistic(label):
                        kept[place] = False
                        ignored.append(label)
            for header, values in choices.where.items():
                if header_key(header) in (header_key(level.header), level.role):
                    reading.headers_used.add(header)
                    kept = [
                        k and is_wanted(x, values) for k, x in zip(kept, level.labels, strict=True)
                    ]
        masks.append(kept)
    chosen = {header_key(header): header for header in choices.columns.values()}
    for level in grid.rows:
        if header := chosen.get(header_key(level.header)):
            reading.headers_used.add(header)
        elif level.header and not level.role and level.header not in reading.headers_used:
            reading.ignored_columns.append(level.header)
    reading.ignored_columns += grid.ignored_columns
    return grid.only(*masks)


def _by_labels(level: Level) -> str | None:
    labels = own_labels(level)

    def most(test: Callable[[str], object]) -> bool:
        return sum(bool(test(label)) for label in labels) > len(labels) / 2

    for role, test in (("run", run_number), ("iteration", step_number)):
        if most(test):
            return role
    if most(lambda label: dimension_in([label]) and not bare(label)):
        return "dimension"
    if most(is_function):
        return "function"
    if any(map(is_algorithm, labels)):
        return "algorithm"
    named = [statistic(label) for label in level.labels[:_SAMPLED] if label]
    mostly = {"mean", "std"} <= set(named) or len(labels) <= len(named) / 2
    if mostly and {"mean", "std"} & set(named) and level.labels[0] and not most(is_number):
        return "statistic"
    return "function" if any(map(is_function, labels)) else None


def _by_header(level: Level) -> str | None:
    role = role_of_header(level.header)
    role = {"seed": "run", "evaluations": "iteration"}.get(role or "", role)
    if role == "iteration" and len(set(level.labels)) < len(level.labels) / 2 < len(level.labels):
        return None
    return role if role in ROLES else None


def _parted(level: Level) -> Iterator[Level]:
    """Labels such as `WOA mean` and `WOA std` hold two levels."""
    if len(level.labels) > 10 * _SAMPLED:
        yield level
        return
    pairs = [_name_and_statistic(label) for label in level.labels]
    found = [statistic(kind) for _, kind in pairs if kind]
    if "mean" not in found or len(found) <= len(pairs) / 2:
        yield level
        return
    yield Level(level.header, [name for name, _ in pairs])
    yield Level("", [kind or name for name, kind in pairs])


def _name_and_statistic(label: str) -> tuple[str, str]:
    if statistic(label) or len(label) > 80:
        return label, ""
    text = label.removesuffix(")") if label.count("(") == 1 else label
    cuts = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r"[\s_.:(/-]+", text)]
    # The longest statistic first: that of `WOA best mean` is not just `mean`.
    for name, kind in [*cuts, *(cut[::-1] for cut in reversed(cuts))]:
        if name and len(kind) > 1 and statistic(kind):
            return name + ")" * (name.count("(") - name.count(")")), kind
    return label, ""


def _filled(levels: Sequence[Level]) -> list[Level]:
    """A merged label may stand beside any one of the statistics that it spans."""
    kinds = next((level.labels for level in levels if level.role == "statistic"), None)
    filled = []
    for level in levels:
        labels = level.labels
        if kinds and level.role != "statistic" and not labels[0]:
            starts = [n for n, kind in enumerate(kinds) if kind == kinds[0]]
            labels = [
                label or next(filter(None, labels[start:stop]), "")
                for start, stop in pairwise([*starts, len(kinds)])
                for label in labels[start:stop]
            ]
        merged = level.role in ("algorithm", "function", "dimension") or (
            level.role is None and labels[0] and not is_number(labels[0])
        )
        filled.append(replace(level, labels=continued(labels) if merged else labels))
    return filled
