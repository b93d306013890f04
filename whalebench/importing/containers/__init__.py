"""Opening files as cells with addresses, arrays with names or logs. Nothing here guesses."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from whalebench.errors import InputError
from whalebench.files.delimited import LARGEST_FILE, read_sheet
from whalebench.files.sheet import RowChunk, Sheet
from whalebench.files.text import load_text, read_text
from whalebench.importing.containers import ioh, markup, matlab, workbook
from whalebench.importing.containers.cells import Cells, is_value

Table = Cells | matlab.Variables | ioh.Experiment

SURE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
PRINTED_SUFFIXES = (".tex", ".md", ".markdown")
_OTHER_SUFFIXES = (".mat", ".txt", ".dat", ".tab", ".out", ".res", "")
_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_ARCHIVES = (".zip", ".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz")
_PICKLES = (".pkl", ".pickle", ".p", ".joblib")
_PICKLE_SIGNATURES = tuple(bytes([0x80, protocol]) for protocol in range(2, 6))
_LARGEST_TEXT = 16 * 2**20
_START = 2**16
_LINE_ENDS = re.compile(r"\n\s*")


def may_hold_results(path: Path) -> bool:
    """Tell by its name whether a file in a folder is worth opening."""
    if path.suffix.casefold() == ".json":
        return ioh.is_log(path) or path.stem.endswith(("_best_fit", "_convergence"))
    return path.suffix.casefold() in (*SURE_SUFFIXES, *PRINTED_SUFFIXES, *_OTHER_SUFFIXES)


def sheet_of(table: Table) -> str | None:
    return table.sheet.name if isinstance(table, Cells) else None


def open_file(path: Path, is_lone: bool = False) -> list[Table]:
    """Return the tables that hold anything. A lone file may be a CSV, whatever its suffix."""
    return [table for table in _tables(path, is_lone) if not isinstance(table, Cells) or table.head]


def _tables(path: Path, is_lone: bool) -> list[Table]:
    suffix, start = path.suffix.casefold(), b""
    if path.is_file() and suffix not in _PICKLES:
        with path.open("rb") as file:
            start = file.read(_START)
    if suffix in _PICKLES or start.startswith(_PICKLE_SIGNATURES):
        raise InputError(
            f"{path} is a pickle, which is never opened, as it could run any code. "
            "Have the program that wrote it save a CSV."
        )
    if suffix in _ARCHIVES:
        raise InputError(f"{path} is an archive. Unpack it, and name what it holds.")
    if start.startswith(workbook.SIGNATURES):
        return list(map(Cells, workbook.read_workbook(path)))
    if start.startswith(matlab.SIGNATURE) or suffix == ".mat":
        return [matlab.read_variables(path)]
    if ioh.is_log(path):
        return [ioh.read_log(path)]
    text = start.replace(b"\0", b"").replace(b"\r", b"\n").decode("latin-1")
    if suffix in _JSON_SUFFIXES and (not is_lone or "{" in text):
        return [Cells(_sheet(path, list(enumerate(_json_rows(path), 1))))]
    if suffix in PRINTED_SUFFIXES or (suffix != ".csv" and markup.holds_markup(text)):
        decoded = load_text(path, _LARGEST_TEXT)
        try:
            tables = markup.tables_of(decoded.open().read())
        except markup.MarkupError as error:
            raise InputError(f"{path}, {error}") from None
        names = [f"table {n + 1}" if len(tables) > 1 else None for n in range(len(tables))]
        sheets = map(partial(_sheet, path), tables, names)
        if tables or not (is_lone and "," in text.partition("\n")[0]):
            return [Cells(replace(x, code_page=decoded.code_page, printed=True)) for x in sheets]
    sheet = read_sheet(path)
    return [
        Cells(replace(sheet, chunks=partial(_aligned, sheet)) if sheet.delimiter == " " else sheet)
    ]


def _sheet(path: Path, rows: markup.Rows, name: str | None = None) -> Sheet:
    return Sheet(path, lambda: [([line for line, _ in rows], [cells for _, cells in rows])], name)


def _json_rows(path: Path) -> list[list[str]]:
    """Read a table as pandas writes one: records in a list or on lines, or columns of values."""
    text = read_text(path, LARGEST_FILE).strip()
    try:
        has_lines = text.partition("\n")[0].rstrip().endswith("}") and "\n" in text
        content = json.loads(f"[{_LINE_ENDS.sub(',', text)}]" if has_lines else text)
        if isinstance(content, list):
            keys = dict.fromkeys(key for record in content for key in record)
            content = {key: [record.get(key) for record in content] for key in keys}
        columns = (x if isinstance(x, list) else x.values() for x in content.values())
        rows = [list(content), *zip(*columns, strict=True)]
        return [[x if isinstance(x, str) else json.dumps(x) for x in row] for row in rows]
    except (ValueError, AttributeError, TypeError, RecursionError):
        raise InputError(
            f"{path} is not a table of records or of columns. Save it as CSV."
        ) from None


def _aligned(sheet: Sheet) -> Iterator[RowChunk]:
    """Spaces cannot show an empty cell, so `Std 1 2` is moved to the right under `F1 Mean 3 4`."""
    above: list[str] = []
    for lines, chunk in sheet.chunks():
        rows = [row[:-1] if row[-1:] == [""] else row for row in chunk]
        for row in filter(None, rows):
            if (gap := len(above) - len(row)) in (1, 2) and row[0][:1].isalpha():
                numbers = list(map(is_value, row))
                if any(numbers) and list(map(is_value, above[gap:])) == numbers:
                    row[:0] = [""] * gap
            above = row
        yield lines, rows
