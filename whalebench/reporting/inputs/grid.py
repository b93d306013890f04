"""A sheet as tables of values, each with labels at its left and above it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress, pairwise
from typing import Self

import numpy as np

from whalebench.errors import InputError
from whalebench.files.numbers import (
    NumberError,
    decimal_mark,
    is_number,
    parse_number,
    parse_numbers,
)
from whalebench.files.sheet import Row, Sheet
from whalebench.reporting.inputs.runs import Floats
from whalebench.reporting.inputs.vocabulary import (
    is_algorithm,
    is_function,
    role_of_header,
    statistic,
)

MOST_CELLS = 5_000_000

_SAMPLED_ROWS = 200
_LABEL_ROLES = ("algorithm", "function", "dimension", "run", "seed", "iteration")
# Numbers that describe a function or a row, and are no result.
_DESCRIPTION = re.compile(
    r"m|n|#|no\.?|id|index|s\.? ?no\.?|unnamed: ?0|f_?(min|opt|\*)|optimum|[lu]b|pop.*|(max)?fes?",
    re.IGNORECASE,
)
_VERDICT = r"(?:\s*(?:[-−–+=≈~*†‡§#]+|[(\[][-−–+=≈~][)\]]))*"
_PAIRS = [
    re.compile(pattern + _VERDICT, re.DOTALL)
    for pattern in (
        # ¡À is the ± of a Chinese code page.
        r"(.*?)\s*(?:±|\+/?[-−]|\\pm|¡À)\s*(.+?)(?:\s*[(\[][\d.]+[)\]])?",
        r"(.*?)[-−+=≈*†‡\s]*[(\[]\s*±?([^()]*[\dNn][^()]*)[)\]]",
        r"(.+?)()",
    )
]
_RULE = re.compile(r":?[-=_]{3,}:?")


@dataclass(frozen=True)
class Level:
    """A column of labels, or a row of them."""

    header: str
    labels: list[str]
    role: str | None = None


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    titles: list[str]
    """The nearest first."""
    lines: list[int]
    rows: list[Level]
    columns: list[Level]
    cells: list[list[str]]
    ignored_columns: list[str] = field(default_factory=list)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.cells), len(self.cells[0]) if self.cells else 0

    def only(self, rows: Sequence[bool], columns: Sequence[bool]) -> Self:
        return replace(
            self,
            lines=list(compress(self.lines, rows)),
            rows=[replace(x, labels=list(compress(x.labels, rows))) for x in self.rows],
            columns=[replace(x, labels=list(compress(x.labels, columns))) for x in self.columns],
            cells=[list(compress(row, columns)) for row in compress(self.cells, rows)],
        )

    def numbers(self) -> Floats:
        cells = list(chain.from_iterable(self.cells))
        try:
            return np.reshape(parse_numbers(cells, decimal_of(cells)), self.shape)
        except NumberError as error:
            line = self.lines[error.index // self.shape[1]]
            raise self.sheet.error(line, f"a value is {error}") from None


def decimal_of(cells: Sequence[str]) -> str | None:
    return decimal_mark(cells) if any("," in cell for cell in cells) else "."


def split_pair(cell: str) -> tuple[str, str]:
    """The two numbers of `1.2 ± 0.3 +` or `1.2 (0.3)`, without the verdict. Either may be ""."""
    found = (pair.fullmatch(cell) for pair in _PAIRS if len(cell) < 100)
    return next(((match[1], match[2]) for match in found if match), (cell, ""))


def is_value(cell: str) -> bool:
    if not cell or (cell[0].isalpha() and len(cell) != 3 and cell.casefold() != "infinity"):
        return False
    return is_number(cell) or is_number(next(filter(None, split_pair(cell)), ""))


def read_grids(sheet: Sheet) -> list[Grid]:
    """One for each stretch of rows between titles or headers."""
    grids: list[Grid] = []
    titles: list[str] = []
    headers: list[Row] = []
    top: list[str] = []
    for heading, body in _sections(sheet):
        own = [row for row in heading if sum(map(bool, row.cells)) > 1]
        if not own and heading and max(len(row.cells) for row in body) <= len(heading[-1].cells):
            own = heading[-1:]
        headers = own or headers
        titles = [_joined(row) for row in reversed(heading) if row not in own]
        grid = _grid(sheet, headers, body)
        grids.append(replace(grid, titles=[*titles[:1], *grid.titles, *titles[1:], *top]))
        top = top or titles[1:] or (titles if own else [])
    return [grid for grid in grids if all(grid.shape)]


def _joined(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _sections(sheet: Sheet) -> Iterator[tuple[list[Row], list[Row]]]:
    """Rows of text, and the rows of values under them."""
    heading: list[Row] = []
    body: list[Row] = []
    size, first = 0, True
    for row in sheet.rows():
        if (size := size + len(row.cells)) > MOST_CELLS:
            raise InputError(
                f"{sheet} has more than {MOST_CELLS:,} cells, the limit for a table that does not "
                "have one row per run."
            )
        if _RULE.fullmatch(row.cells[-1]) and all(map(_RULE.fullmatch, filter(None, row.cells))):
            continue
        if _holds_values(row.cells, body):
            body.append(row)
            continue
        if body and first and _are_remarks(heading, body, row):
            heading, body = heading + [Row(r.line, [_joined(r)]) for r in body], []
        elif body:
            yield heading, body
            heading, body, first = [], [], False
        heading.append(row)
    if body:
        yield heading, body


def _are_remarks(heading: list[Row], body: list[Row], following: Row) -> bool:
    """Lines such as `Dimension, 30` or `Table 4`, before the first header."""
    headed = any(len(row.cells) >= len(body[0].cells) for row in heading)
    worded = all(not is_number(row.cells[0]) for row in body)
    short = len(body) == 1 or all(len(row.cells) <= 2 for row in body)
    return (
        worded
        and short
        and not headed
        and not any(is_function(r.cells[0]) and len(following.cells) == 1 for r in body)
    )


def _holds_values(cells: list[str], above: list[Row]) -> bool:
    if not above:
        return any(map(is_value, reversed(cells))) and not _numbers_columns(cells)
    if is_number(cells[0]):
        return True
    if any(map(is_value, reversed(cells))):
        return not (_numbers_columns(cells) and len(cells) > 3 and role_of_header(cells[0]))
    # Among values stand rows of verdicts, of winners' names and of failures.
    filled = list(filter(None, cells))
    worded = sum(
        parse_number(cell, ".") is None and bool(re.search(r"\w\w", cell)) for cell in cells[1:]
    )
    labelled = is_function(cells[0]) or (statistic(filled[0]) and not all(map(statistic, filled)))
    return len(filled) > 1 and bool(labelled or worded < len(filled) / 2)


def _numbers_columns(cells: list[str]) -> bool:
    """A header such as `Function, 1, 2, 3` or `Function, 1, 2, 3, Mean`."""
    numbers = list(filter(is_number, cells[:60]))
    if role_of_header(cells[0]) in ("algorithm", "function", "run") and len(cells) > 2:
        return all(map(str.isdecimal, numbers))
    return (
        len(numbers) > 2
        and counts(numbers)
        and not is_function(cells[0])
        and not is_algorithm(cells[0])
    )


def counts(labels: Sequence[str]) -> bool:
    """Whether they count from 0 or 1, perhaps several times over."""
    numbers = [parse_number(label.replace(",", "."), ".") for label in labels[:_SAMPLED_ROWS]]
    if len(numbers) < 2 or numbers[0] not in (0, 1) or numbers[1] != numbers[0] + 1:
        return False
    return all(a is not None and b in (a + 1, numbers[0]) for a, b in pairwise(numbers))


def _grid(sheet: Sheet, headers: list[Row], body: list[Row]) -> Grid:
    width = max(len(row.cells) for row in body)
    heads, rows = [row.cells for row in headers[-4:]], [row.cells for row in body]
    if sheet.delimiter == " ":
        heads, rows = _realigned(heads, rows, width)
    elif heads and _lacks_corner(heads[-1], rows, width):
        heads[-1] = ["", *heads[-1]]
    width = max([width, *map(len, heads[-1:])])
    heads, rows = ([(row + [""] * width)[:width] for row in part] for part in (heads, rows))
    names = [next((h[n] for h in reversed(heads) if h[n]), "") for n in range(width)]
    samples = list(zip(*rows[:_SAMPLED_ROWS], strict=True))
    first = next((n for n in range(width) if not _is_label(n, names, samples)), width)
    named = [role_of_header(name) in _LABEL_ROLES and not is_algorithm(name) for name in names]
    labels = [n for n in range(width) if n < first or (named[n] and len(names[n]) > 1)]
    values = [n for n in range(first, width) if n not in labels and not _is_text(samples[n])]
    values = [n for n in values if any(row[n] for row in rows)]
    levels, titles = _column_levels(heads, first, values)
    return Grid(
        sheet,
        titles,
        [row.line for row in body],
        [Level(names[n], [row[n] for row in rows]) for n in labels if any(samples[n])],
        levels,
        [[row[n] for n in values] for row in rows],
        [names[n] for n in range(width) if names[n] and n not in values and n not in labels],
    )


def _lacks_corner(header: list[str], rows: list[list[str]], width: int) -> bool:
    """R writes no header over the names of rows."""
    labels = [row[0] for row in rows]
    corner = not header[0] or role_of_header(header[0])
    return len(header) == width - 1 and not corner and (_is_text(labels) or counts(labels))


def _realigned(
    heads: list[list[str]], rows: list[list[str]], width: int
) -> tuple[list[list[str]], list[list[str]]]:
    """Spaces cannot show an empty cell, so a short row of labelled values belongs to the right."""
    labelled = [not is_value(row[0]) for row in rows if len(row) == width]
    rows = [
        [""] * (width - len(row)) + row if statistic(row[0]) and all(labelled) else row
        for row in rows
    ]
    if heads and (not role_of_header(heads[-1][0]) or statistic(heads[-1][0])):
        heads = [*heads[:-1], [""] * (width - len(heads[-1])) + heads[-1]]
    return heads, rows


def _is_text(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell and not statistic(cell)] or list(filter(None, cells))
    values = sum(is_value(cell) or parse_number(cell, ".") is not None for cell in filled)
    return values < len(filled) / 2 or (bool(filled) and not values)


def _is_label(column: int, names: list[str], samples: list[tuple[str, ...]]) -> bool:
    name, cells = names[column], samples[column]
    if not any(cells) or _is_text(cells):
        return True
    if column == len(names) - 1 or is_algorithm(name) or is_function(name):
        return False
    if role_of_header(name) in (*_LABEL_ROLES, "evaluations") or _DESCRIPTION.fullmatch(name):
        return (
            len(name) > 1 or name not in "DFMN" or all(c.isdecimal() for c in cells if is_number(c))
        )
    numbers = list(filter(is_number, cells))
    unnamed = not name and any(names)
    return column == 0 and (unnamed or (len(numbers) > 2 and counts(numbers)))


def _column_levels(
    heads: list[list[str]], first: int, values: list[int]
) -> tuple[list[Level], list[str]]:
    """As many rows of the header as it takes to tell the columns apart. The rest are titles."""
    levels: list[Level] = []
    titles = []
    for head in reversed(heads):
        keys = list(zip(*(level.labels for level in levels), strict=True))
        lone_statistics = (
            len(levels) == 1
            and all(map(statistic, levels[0].labels))
            and head[first:][:1] != [""]
            and not any(head[first + 1 :])
        )
        if any(head[first:]) and (len(set(keys)) < len(values) or lone_statistics):
            # A merged cell has its text in one column only.
            labels = list(chain([""] * first, continued(head[first:]))) if levels else head
            levels.append(Level(head[first - 1] if first else "", [labels[n] for n in values]))
        elif levels:
            titles.append(" ".join(filter(None, head)))
    return levels, titles


def continued(labels: Sequence[str]) -> list[str]:
    """With each empty label as the one before."""
    last = ""
    return [last := label or last for label in labels]
