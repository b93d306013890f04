"""Cutting a sheet into its tables, side by side and one under another."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from whalebench.errors import InputError
from whalebench.files.numbers import is_number
from whalebench.files.sheet import SheetRow
from whalebench.importing.containers.cells import MOST_CELLS, Cells, is_value, is_word
from whalebench.importing.plan import END, NO_NUMBERS, Area, Skip
from whalebench.importing.propose.grid import SAMPLED, counts
from whalebench.importing.propose.vocabulary import (
    is_algorithm,
    is_function,
    role_of_header,
    statistic,
)

# This matches a rule under a header, or its units.
_ORNAMENT = re.compile(r":?[-=_]+:?|\(\D+\)|\[\D+\]")


class SheetSection(NamedTuple):
    """Rows of values stand under rows of text. Their cells start at the column `left`."""

    left: int
    heading: list[SheetRow]
    body: list[SheetRow]
    caption: str | None = None
    """A caption under the table takes the place of the titles above it."""


def sections(cells: Cells) -> Iterator[SheetSection | Skip]:
    rows: list[SheetRow] = []
    size = 0
    for row in cells.rows():
        if (size := size + len(row.cells)) > MOST_CELLS or len(rows) * cells.width > 2 * MOST_CELLS:
            raise InputError(
                f"{cells.sheet} has more than {MOST_CELLS:,} cells, the limit for a table that "
                "does not have one row per run."
            )
        if all(map(_ORNAMENT.fullmatch, filter(None, row.cells))):
            yield Skip(Area.row(row.line), NO_NUMBERS)
        else:
            rows.append(row)
    for left, stop, is_note in _strips(rows):
        own = [SheetRow(line, x) for line, row in rows if (x := _trimmed(row[left:stop]))]
        if not is_note:
            yield from _captioned([SheetSection(left, *parts) for parts in _stretches(own)])
        elif own:
            has_numbers = any(is_value(cell) for row in own for cell in row.cells)
            because = "a note beside the table" if has_numbers else NO_NUMBERS
            yield Skip(Area(own[0].line, left, own[-1].line, min(stop, cells.width) - 1), because)


def _captioned(own: list[SheetSection]) -> list[SheetSection]:
    """Titles stand under their tables if the first table has none, and one follows the last."""
    titles = [[row for row in x.heading if sum(map(bool, row.cells)) == 1] for x in own]
    if len(own) < 3 or titles[0] or own[-1].body or not all(titles[1:]):
        return own
    captions = [as_title(rows[0].cells) for rows in titles[1:]]
    return [x._replace(caption=text) for x, text in zip(own, [*captions, ""], strict=True)]


def is_text(cells: Sequence[str]) -> bool:
    """Tell whether a column is mostly words, apart from names of statistics under its values."""
    filled = [cell for cell in cells if cell and not statistic(cell)] or list(filter(None, cells))
    return sum(map(is_word, filled)) > len(filled) / 2


def as_title(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _strips(rows: list[SheetRow]) -> Iterator[tuple[int, int, bool]]:
    """Yield the columns of each table, and of each note. A gap alone may only part algorithms."""
    columns = list(zip_longest(*(row.cells for row in rows[:SAMPLED]), fillvalue=""))
    gaps = [not any(column) for column in columns]
    # Tables that touch can be told apart by the labels that each repeats.
    first = next((column for column in columns if any(map(is_function, islice(column, 9)))), None)

    def starts_table(column: tuple[str, ...]) -> bool:
        if first is None or column is first or not column[2:]:
            return False
        has_header = column[0] == first[0] and role_of_header(column[0]) == "function"
        return has_header or column[2:] == first[2:]

    later = enumerate(columns[1:], 1)
    starts = [n for n, column in later if not gaps[n] and (gaps[n - 1] or starts_table(column))]
    left, is_note = 0, False

    def with_values(start: int, stop: int) -> list[int]:
        return [n for column in columns[start:stop] for n, x in enumerate(column) if is_value(x)]

    for start, stop in zip(starts, [*starts[1:], END], strict=False):
        before, own = with_values(left, start), with_values(start, stop)
        if not before and not is_note:
            continue
        top = min(before, default=0)
        header = [column[top - 1] for column in columns[left:start] if top and column[top - 1]]
        headed = bool(header) and any(column[top - 1] for column in columns[start:stop])
        words = [
            cell for cell in columns[start][top:] if is_word(cell) and re.search(r"\w\w", cell)
        ]
        labelled = (is_text(columns[start][top:]) and words) or (
            columns[start][top - 1] in header[:1] and role_of_header(header[0])
        )
        aligned = headed or min(own, default=-1) == top
        note = not with_values(start, END) or (not aligned and len(own) < len(before) / 4)
        if note or is_note or labelled or not aligned:
            yield left, start, is_note
            left, is_note = start, note
    yield left, END, is_note


def _stretches(rows: list[SheetRow]) -> Iterator[tuple[list[SheetRow], list[SheetRow]]]:
    heading: list[SheetRow] = []
    body: list[SheetRow] = []
    at_top = True
    for row in rows:
        if _continues_body(row.cells) if body else _starts_body(row.cells, heading):
            body.append(row)
            continue
        if body and at_top and _are_remarks(heading, body):
            heading, body = heading + [SheetRow(x.line, [as_title(x.cells)]) for x in body], []
        elif body:
            yield heading, body
            heading, body, at_top = [], [], False
        heading.append(row)
    yield heading, body


def _starts_body(cells: list[str], heading: list[SheetRow]) -> bool:
    if not any(map(is_value, reversed(cells))) or _is_numbered_header(cells):
        return False
    if cells[0].endswith(":") and len(words := [x for x in cells[2:] if x]) > 1 and is_text(words):
        return False  # A remark such as `Dimension:, 30` stands in the corner of a header.
    # A row of 0, 1, 2 and so on numbers the columns, unless they have their names already.
    named = bool(heading) and len(heading[-1].cells) >= len(cells)
    labelled = is_function(cells[0]) or is_algorithm(cells[0])
    numbers = list(filter(is_number, cells[:SAMPLED]))
    numbering = len(numbers) > 2 and all(map(str.isdecimal, numbers)) and counts(numbers)
    return named or labelled or not numbering


def _continues_body(cells: list[str]) -> bool:
    if is_number(cells[0]):
        return True
    if any(map(is_value, reversed(cells))):
        return not _is_numbered_header(cells)
    # Among values stand rows of verdicts, of winners' names and of failures.
    filled = list(filter(None, cells))
    if len(filled) == 1:
        return False
    if is_function(cells[0]) or (statistic(filled[0]) and not all(map(statistic, filled))):
        return role_of_header(cells[0]) is None or not all(map(is_word, filled))
    words = sum(is_word(cell) and bool(re.search(r"\w\w", cell)) for cell in cells[1:])
    return words < len(filled) / 2


def _is_numbered_header(cells: list[str]) -> bool:
    """Tell whether a row is a header of numbers, such as `Function, 1, 2, 3, Mean`."""
    role = role_of_header(cells[0]) if len(cells[0]) > 1 and len(cells) > 2 else None
    numbers = list(filter(is_value, cells[:SAMPLED])) if role else []
    # A row of dimensions that repeat describes the functions above it.
    is_distinct = role == "dimension" and len(set(numbers)) == len(cells) - 1
    is_corner = is_distinct or role in ("algorithm", "function", "run")
    return is_corner and all(map(str.isdecimal, numbers))


def _are_remarks(heading: list[SheetRow], body: list[SheetRow]) -> bool:
    """Tell whether these rows above the first header are remarks, such as `Dimension, 30`."""
    headed = any(len(row.cells) >= len(body[0].cells) for row in heading)
    labelled = any(is_number(row.cells[0]) or is_function(row.cells[0]) for row in body)
    short = len(body) == 1 or all(len(row.cells) <= 2 for row in body)
    return short and not headed and not labelled
