"""The one table model from which every format is written."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

BLANK = "–"


@dataclass(frozen=True)
class Cell:
    """What a reader sees, and the unrounded number, if any, that a spreadsheet gets."""

    text: str
    number: float | None = None
    best: bool = False
    mark: str = ""
    """A sign beside the text, which leaves the column's digits in line."""


_EMPTY = Cell("")


def number(value: float, form: str = ".2E", *, best: bool = False) -> Cell:
    """A number in a Python format. NaN, which stands for no result, is a dash."""
    if math.isnan(value):
        return Cell(BLANK)
    text = format(value + 0.0, form) if math.isfinite(value) else str(value).replace("i", "I")
    return Cell(text, float(value), bool(best))


@dataclass(frozen=True)
class Row:
    """`labels` say what the row is. Each entry is one cell, or a cell for each part."""

    labels: Sequence[str]
    entries: Sequence[Cell | Sequence[Cell]]

    def cells(self, parts: int = 1) -> list[list[Cell]]:
        """Each entry's cells, filled up with empty ones to `parts`."""
        entries = [[entry] if isinstance(entry, Cell) else list(entry) for entry in self.entries]
        return [cells + [_EMPTY] * (parts - len(cells)) for cells in entries]


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """Names the table's files and its sheet: unique, and safe as a file name."""
    title: str
    labels: Sequence[str]
    """The headers of the columns that label a row."""
    columns: Sequence[str]
    groups: Sequence[Sequence[Row]]
    """A rule parts each group of rows from the next, and no page breaks inside one."""
    notes: Sequence[str] = ()
    parts: Sequence[str] = ()
    """Headers under each column, such as p and h."""
    stacked: Sequence[str] = ()
    """Titles under which readers see the first parts as rows. One more part marks the top row."""
    prose: bool = False
    """The entries are words, to be set flush left and wrapped."""
    printed: bool = False
    """Shown in the terminal too, if the screen has room."""
    minor: Sequence[str] = ()
    """The columns that a narrow terminal leaves out, in that order."""
    aside: Sequence[str] = ()
    """The columns that have no place in a paper, which only spreadsheets hold."""
    folded: bool = False
    """Closed on the page until it is clicked."""

    @property
    def span(self) -> int:
        return max(len(self.parts), 1)

    def header(self) -> list[str]:
        """The headers in one line."""
        parts = self.parts or [""]
        return [*self.labels, *(f"{c} {part}".strip() for c in self.columns for part in parts)]

    def lines(self, *, repeat_labels: bool = False) -> Iterator[list[list[Cell]]]:
        """Each group as lines of cells. A label that repeats the one above it is left empty."""
        for group in self.groups:
            lines: list[list[Cell]] = []
            above: Sequence[str] = ()
            for row in group:
                labels = [
                    _EMPTY if not repeat_labels and row.labels[:n] == above[:n] else Cell(label)
                    for n, label in enumerate(row.labels, start=1)
                ]
                lines.append(labels + [cell for entry in row.cells(self.span) for cell in entry])
                above = row.labels
            yield lines

    def for_reading(self) -> "Table":
        """Without the columns `aside`, and with `stacked` parts under one another."""
        if self.aside:
            kept = [n for n, title in enumerate(self.columns) if title not in self.aside]
            return replace(self.with_columns(kept), aside=()).for_reading()
        if not self.stacked:
            return self
        groups: list[Sequence[Row]] = []
        for group in self.groups:
            if all(isinstance(entry, Cell) for row in group for entry in row.entries):
                groups.append([Row([*row.labels, ""], row.entries) for row in group])
            else:
                groups += map(self._stack, group)
        return replace(self, labels=[*self.labels, ""], groups=groups, parts=(), stacked=())

    def with_columns(self, places: Sequence[int]) -> "Table":
        groups = [
            [Row(row.labels, [row.entries[n] for n in places]) for row in group]
            for group in self.groups
        ]
        return replace(self, columns=[self.columns[n] for n in places], groups=groups)

    def _stack(self, row: Row) -> list[Row]:
        height = len(self.stacked)
        entries = row.cells(height + 1)
        for cells in entries:
            cells[0] = replace(cells[0], mark=cells[height].text)
        return [
            Row([*row.labels, title], [cells[n] for cells in entries])
            for n, title in enumerate(self.stacked)
            if n == 0 or any(cells[n].text for cells in entries)
        ]
