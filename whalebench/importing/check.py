"""The rules that every plan must keep, whether it was guessed or written by the user."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from whalebench.errors import InputError
from whalebench.files.sheet import tidy
from whalebench.importing.containers import Table, ioh
from whalebench.importing.containers.cells import Cells, is_value
from whalebench.importing.extract import Extract
from whalebench.importing.labelling import skipped_cells
from whalebench.importing.plan import ACROSS, DOWN, Area, Block, Entry, letters
from whalebench.results.runs import place

_MARKUP = re.compile(
    r"^&$|\\\\$|^:?-{3,}:?$|\\(hline|cline|(top|c?mid|bottom)rule|begin|end|multi(column|row))\b"
)
_MOST_NAMED = 6


def check_numbers(table: Table, entries: Sequence[Entry]) -> None:
    """Refuse the plan unless every number is a value, a label, or skipped for a reason."""
    named = {entry.values if isinstance(entry, Block) else entry.area for entry in entries}
    if named & {None, Area()} or isinstance(table, ioh.Experiment):
        return
    if isinstance(table, Cells):
        place, loose = str(table.sheet), list(islice(_loose(table, entries), _MOST_NAMED + 1))
    else:
        arrays = [name for name, array in table.arrays.items() if array.size > 1]
        place, loose = str(table.path), [x for x in (*arrays, *table.irregular) if x not in named]
    if loose:
        names = ", ".join(loose[:_MOST_NAMED]) + (" and more" if loose[_MOST_NAMED:] else "")
        raise InputError(
            f"{place}: nothing says what the numbers in {names} are. A plan must read each number "
            "as a value or a label, or skip it."
        )


def _loose(cells: Cells, entries: Sequence[Entry]) -> Iterator[str]:
    """Yield the addresses of numbers that no entry covers. Only uncovered cells are looked at."""
    covered = skipped_cells(cells, entries)
    for block in (entry for entry in entries if isinstance(entry, Block)):
        down, across = cells.span(block.area), slice(block.area.left, block.area.right + 1)
        columns = [*(along.at for along in block.along(DOWN).values()), *block.where]
        covered[down, across] = True
        covered[down, [n for n in columns if isinstance(n, int) and n < cells.width]] = True
        # A header goes with its column, whether that is read or skipped.
        for line in filter(None, (along.at for along in block.along(ACROSS).values())):
            covered[cells.span(Area.row(line))] |= covered[down].all(axis=0)
    for column in np.flatnonzero(~covered.all(axis=0)).tolist():
        rows = np.flatnonzero(~covered[:, column])
        for row, text in zip(rows, cells.column(column, rows), strict=True):
            if text and is_value(tidy(text)):
                yield f"{letters(column)}{cells.lines[row]}"


def check_labels(extract: Extract, block: Block) -> None:
    """Refuse a label that is empty, or that holds the markup of a table."""
    rows = extract.rows
    # In a table with a column for each label, users' text may be anything.
    is_tidy = block.along(DOWN).keys() >= {"algorithm", "function"} and block.of_runs
    for role in rows.columns.intersection(["algorithm", "function", "run", "statistic"]):
        labels = rows[role].unique().tolist()
        odd = filter(_MARKUP.search, () if is_tidy or role == "run" else labels)
        if (label := "" if "" in labels else next(odd, None)) is not None:
            row = rows.iloc[int((rows[role] == label).argmax())]
            fault = f"is {label}, which is markup. Remove it" if label else "is empty. Fill it in"
            raise InputError(f"{place(row)}: {role} {fault}.")
