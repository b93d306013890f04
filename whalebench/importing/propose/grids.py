"""Finding a sheet's grids: which rows head each, and which columns label it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from whalebench.files.headers import header_key
from whalebench.files.numbers import is_number, parse_number
from whalebench.files.sheet import SheetRow
from whalebench.importing.choices import AXES, Choices
from whalebench.importing.containers.cells import Cells, is_value
from whalebench.importing.plan import HEADING, NO_NUMBERS, Area, Skip
from whalebench.importing.propose.grid import SAMPLED, Grid, Level, continued, counts, keys
from whalebench.importing.propose.names import dimension_in
from whalebench.importing.propose.sections import SheetSection, as_title, is_text, sections
from whalebench.importing.propose.vocabulary import (
    is_algorithm,
    is_function,
    role_of_header,
    statistic,
)

_MOST_HEADER_ROWS = 4
_LONGEST_TITLE = 500
# Columns under these headers describe a function or a row, and hold no results.
_DESCRIPTION = re.compile(
    r"m|n|#|no\.?|id|index|s\.? ?no\.?|unnamed: ?0|[lu]b|pop.*|(max)?fes?|size|bias|f\(x\*\)|ideal"
    r"|exp(eriment)?|f[_ ]?(min|opt|bias|\*)|([oó]ptim(um|al|o))([_ ]value)?|理论最优值?"
    r"|(global|known|true|theoretical)[_ ]?(min(imum)?|opt(imum|imal)?|best|value)([_ ]value)?",
    re.IGNORECASE,
)


def find_grids(cells: Cells, choices: Choices) -> Iterator[Grid | Skip]:
    """Yield a grid for each stretch of values. A header or a main title holds until the next."""
    headers: list[SheetRow] = []
    main_titles: list[str] = []
    strip = 0
    chosen = {header_key(header) for role, header in choices.columns.items() if role in AXES}
    for section in sections(cells):
        if isinstance(section, Skip):
            yield section
            continue
        left, heading, body, caption = section
        if left != strip:  # A table's header says nothing of what stands beside it.
            headers, strip = [], left
        skips, own = list(_heading_skips(cells, section)), _own_headers(section)
        headers = own or headers
        titles = [as_title(row.cells) for row in reversed(heading) if row not in own]
        titles = titles if caption is None else [caption]
        grid = _grid(cells, section._replace(heading=headers), chosen - {""}) if body else None
        if grid and all(grid.shape):
            every = [*titles[:1], *grid.titles, *titles[1:], *main_titles]
            every = [title[:_LONGEST_TITLE] for title in every]
            yield replace(grid, titles=every, skips=[*skips, *grid.skips])
        else:
            yield from skips
            if body:
                right = left + max(len(row.cells) for row in body) - 1
                yield Skip(Area(body[0].line, left, body[-1].line, right), "no table of results")
        main_titles = main_titles or titles[1:] or (titles if own and caption is None else [])


def _own_headers(section: SheetSection) -> list[SheetRow]:
    """Return the rows of a heading that are no titles. One column has a header of one cell."""
    _, heading, body, _ = section
    if wide := [row for row in heading if sum(map(bool, row.cells)) > 1]:
        return wide
    is_covered = body and heading and all(len(x.cells) <= len(heading[-1].cells) for x in body)
    return heading[-1:] if is_covered else []


def _heading_skips(cells: Cells, section: SheetSection) -> Iterator[Skip]:
    """Skip the rows of a heading that hold numbers."""
    for line, row in section.heading:
        whole = cells.row(line)[section.left :]
        last = len(row) - 1
        if len(row) == 1:  # The cells of a remark have been joined into one.
            ends = accumulate(len(cell) + 1 if cell else 0 for cell in whole)
            last = next((n for n, end in enumerate(ends) if end > len(row[0])), 0)
        if any(map(is_value, whole[: last + 1])):
            yield Skip(Area(line, section.left, line, section.left + last), HEADING)


def _grid(cells: Cells, section: SheetSection, chosen: set[str]) -> Grid:
    left, headers, body, _ = section
    headers = headers[-_MOST_HEADER_ROWS:]
    heads, rows = _aligned(cells, [row.cells for row in headers], [row.cells for row in body])
    places = range(len(rows[0]))
    names = [next((head[n] for head in reversed(heads) if head[n]), "") for n in places]
    samples = list(zip(*rows[:SAMPLED], strict=True))
    named = [n for n in places if header_key(names[n]) in chosen]
    first = next(
        (n for n in places if not (n in named or _leads(n, names, samples[n]))), len(places)
    )
    labels = [n for n in places if n < first or n in named or _is_label(names[n], samples[n])]
    # Further right, words are verdicts or remarks.
    values = [n for n in places if n not in labels and not _is_remark(names[n], samples[n])]
    values = [n for n in values if any(row[n] for row in rows)]
    levels, titles = _column_levels(heads, [row.line for row in headers], first, values)
    side = [
        Level(names[n], [row[n] for row in rows], left + n)
        for n in labels
        if any(row[n] for row in rows)
    ]
    titles += [names[n] for n in range(first) if dimension_in([names[n]])]
    lines = [row.line for row in body]
    skips = []
    for n in sorted(set(places) - {*labels, *values}):
        is_told = any(samples[n]) and (names[n] or any(map(is_value, samples[n])))
        area = Area(lines[0], left + n, lines[-1], left + n)
        skips.append(Skip(area, "words" if is_told else NO_NUMBERS, names[n]))
    texts = [[row[n] for n in values] for row in rows]
    return Grid(cells, (lines, [left + n for n in values]), (side, levels), texts, titles, skips)


def _aligned(cells: Cells, heads: list[list[str]], rows: list[list[str]]) -> list[list[list[str]]]:
    """Give all rows one width. R writes no header over the names of rows, and spaces show none."""
    width = max(map(len, rows))
    if heads and (corner := heads[-1][0]) and (statistic(corner) or not role_of_header(corner)):
        labels = [row[0] for row in rows[:SAMPLED]]
        short = len(heads[-1]) == width - 1 and (is_text(labels) or counts(labels))
        if short or cells.sheet.delimiter == " ":
            heads = [*heads[:-1], [""] * (width - len(heads[-1])) + heads[-1]]
    width = max([width, *map(len, heads[-1:])])
    return [[(row + [""] * width)[:width] for row in part] for part in (heads, rows)]


def _leads(column: int, names: list[str], cells: Sequence[str]) -> bool:
    """Tell whether this column, like all at its left, labels the rows."""
    name, numbers = names[column], list(filter(is_number, cells))
    if not any(cells) or is_text(cells):
        return True
    if column == len(names) - 1 or is_algorithm(name) or is_function(name):
        return False
    if _is_label(name, cells) or role_of_header(name) == "evaluations":
        return True
    # Before columns of statistics, whole numbers under another word are a setting.
    is_setting = name and not statistic(name) and all(map(str.isdecimal, filter(None, cells)))
    if is_setting and statistic(names[column + 1]) and "mean" in map(statistic, names[column:]):
        return True
    return column == 0 and ((not name and any(names)) or (len(numbers) > 2 and counts(cells)))


def _is_label(name: str, cells: Sequence[str]) -> bool:
    if any(statistic(cell) == "mean" for cell in cells):
        return True
    if not name:
        return len(cells) > 3 and counts(cells)
    role = role_of_header(name)
    if role not in (*AXES, "seed") and not _DESCRIPTION.fullmatch(name):
        return False
    # D and RUN are algorithms too, and Step is a function, so values must bear the header out.
    values = [parse_number(cell.replace(",", "."), ".") for cell in cells if is_value(cell)]
    whole = [value for value in values if value is not None and value.is_integer()]
    if role == "run":
        return values == whole and min(whole, default=0) >= 0 and (len({*whole}) != 1 or 1 in whole)
    if is_function(name):
        return values == whole and len(whole) > 2 and whole == sorted(set(whole))
    return len(name) > 1 or (values == whole and min(whole, default=1) >= 1)


def _is_remark(name: str, cells: Sequence[str]) -> bool:
    """An algorithm's column is none, even if most of its runs are words such as `crashed`."""
    has_results = any(is_value(cell) and not cell.isdecimal() for cell in cells)
    return is_text(cells) and not (has_results and (is_algorithm(name) or is_function(name)))


def _column_levels(
    heads: list[list[str]], lines: list[int], first: int, values: list[int]
) -> tuple[list[Level], list[str]]:
    """Take as many rows of the header as tell the columns apart. The rest are titles."""
    levels: list[Level] = []
    titles = []
    for line, head in zip(reversed(lines), reversed(heads), strict=True):
        if any(head[first:]) and len(keys(levels)) < len(values):
            labels = [""] * first + continued(head[first:]) if levels else head
            levels.append(
                Level(head[first - 1] if first else "", [labels[n] for n in values], line)
            )
        elif levels:
            titles.append(as_title(head[first:] if sum(map(bool, head[first:])) == 1 else head))
    return levels, titles
