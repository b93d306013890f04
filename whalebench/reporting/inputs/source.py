"""One thing to report on: a result folder of ours, or results made elsewhere."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from whalebench.analysis.keys import CASE
from whalebench.engine.own_loop import FACTS
from whalebench.errors import InputError
from whalebench.files.delimited import read_sheet
from whalebench.files.formulas import unguarded
from whalebench.files.manifest import MANIFEST
from whalebench.files.sheet import tidy
from whalebench.files.table import NoRowsError, header_key
from whalebench.phrases import count
from whalebench.reporting.inputs.elsewhere import account, joining
from whalebench.reporting.inputs.elsewhere.finding import find_results
from whalebench.reporting.inputs.layouts import long
from whalebench.reporting.inputs.reading import SHEET, Choices, Context, Reading, is_wanted
from whalebench.reporting.inputs.records import Manifest, load_manifest
from whalebench.reporting.inputs.rows.headers import find_columns

_RUNS = "runs.csv"
_CASE: dict[str, Any] = {"algorithm": "category", "function": "category", "dimension": "int32"}
_COLUMNS: dict[str, dict[str, Any]] = {
    "curves": {"run": "int32"} | dict.fromkeys(["iteration", "evaluations", "best"], float),
    "points": {"variable": str, "value": float},
    "constraints": {"run": "int32", "constraint": str, "value": float},
    "loops": dict.fromkeys(FACTS, float),
    "fits": {"series": "category"} | dict.fromkeys(["sample", "plant", "model", "stable"], float),
}
_OPTIONAL: dict[str, Any] = {"diversity": float, "violation": float}


@dataclass(frozen=True)
class Source:
    path: Path
    """As it was named, but for a folder with a runs.csv, that file."""
    folder: Path | None
    manifest: Manifest | None
    runs: pd.DataFrame
    means: pd.DataFrame = field(default_factory=lambda: joining.joined_means([]))
    """Cases without runs: `mean`, `std`, `best`, `worst`, `median`, the text of the first two as
    `printed_mean` and `printed_std`, and their `place` in the file."""
    curves: pd.DataFrame | None = None
    """Those that were read with the runs. `run` is a place in `runs`."""
    account: tuple[str, ...] = ()
    """What was read and what was ignored, for results made elsewhere."""
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        if self.manifest:
            return self.manifest.name
        return self.folder.resolve().name if self.folder else self.path.name

    @property
    def cases(self) -> pd.DataFrame:
        """Its runs or its means: a source has only one of these."""
        return self.runs if len(self.runs) else self.means

    def read(self, kind: str) -> pd.DataFrame | None:
        """The `curves`, `points`, `constraints` or `fits` beside its runs.csv, if it has any."""
        if self.folder in (None, self.path):
            return None
        path = self.path.with_name(f"{kind}.csv")
        if not path.exists():
            return None
        rows = _read_large(path, _CASE | _COLUMNS[kind])
        return None if rows.empty else rows


def read_source(
    path: Path, choices: Choices | None = None, skipped: Collection[Path] = ()
) -> Source:
    """The `skipped` files of a folder are not read."""
    # Without the manifest beside it, a study's runs would lose their sense and their minima.
    if path.name == _RUNS and path.with_name(MANIFEST).is_file():
        path = path.parent
    folder, choices = path if path.is_dir() else None, choices or Choices()
    if folder and (manifest := load_manifest(folder)):
        runs = _own_runs(folder / _RUNS, manifest, choices)
        return Source(folder / _RUNS, folder, manifest, runs)
    if (
        folder
        and _is_tidy(folder / _RUNS)
        and not any(map((folder / _RUNS).samefile, filter(Path.exists, skipped)))
    ):
        path = folder / _RUNS
    found = find_results(path, choices, skipped)
    if folder and path != folder:
        found.ignored += sorted(
            p.name for p in folder.glob("*.*") if p.stem not in (*_COLUMNS, "runs")
        )
    found.readings = [(title, _chosen(reading, choices)) for title, reading in found.readings]
    readings = [reading for _, reading in found.readings]
    _check_choices(path, choices, readings)
    (runs, curves), means = joining.joined_runs(readings), joining.joined_means(readings)
    if runs.empty and means.empty:
        raise InputError(
            f"{path} has neither runs nor means{' of that choice' * bool(choices.where)}."
        )
    told = tuple(account.what_was_read(path, found, runs, means))
    warnings = tuple(account.warnings(path, found, runs if len(runs) else means))
    return Source(path, folder, None, runs, means, curves, told, warnings)


def _is_tidy(path: Path) -> bool:
    """A folder like ours, but without a manifest."""
    headers = (
        (find_columns(row, Choices()) for row in read_sheet(path).head) if path.is_file() else ()
    )
    return any(found.keys() >= {"algorithm", "function", "run", "best"} for found in headers)


def _chosen(reading: Reading, choices: Choices) -> Reading:
    """Labels from the names of files have no header, so `where` goes by the tidy table's."""
    for header, values in choices.where.items():
        if header not in reading.headers_used and (column := header_key(header)) in CASE:
            runs, printed = (
                None if rows is None else rows[[is_wanted(str(x), values) for x in rows[column]]]
                for rows in (reading.runs, reading.printed)
            )
            used = reading.headers_used | {header}
            reading = replace(reading, runs=runs, printed=printed, curves=None, headers_used=used)
    return reading


def _check_choices(path: Path, choices: Choices, readings: list[Reading]) -> None:
    used = {"", SHEET, *(header for reading in readings for header in reading.headers_used)}
    for option, headers in (("--column", choices.columns.values()), ("--where", choices.where)):
        if unused := [header for header in headers if header not in used]:
            raise InputError(f"{option}: {path} has no such column as {unused[0]!r}.")
    if (choices.variable or "") not in used:
        raise InputError(f"--variable: {path} has no .mat file with {choices.variable}.")


def _own_runs(path: Path, manifest: Manifest, choices: Choices) -> pd.DataFrame:
    with suppress(NoRowsError):
        if path.exists():
            readings = long.read(read_sheet(path), Context(choices))
            _check_choices(path, choices, readings)
            if not readings or (runs := readings[0].runs) is None:
                raise InputError(f"{path} is damaged. Run the study again to rewrite it.")
            # Reading trims the labels, which must go on matching those of the other files.
            return runs.assign(
                algorithm=_respelled(runs["algorithm"], [a.label for a in manifest.algorithms]),
                function=_respelled(runs["function"], [f.label for f in manifest.functions]),
            )
    planned = count(len(manifest.algorithms) * len(manifest.functions) * manifest.runs, "run")
    raise InputError(
        f"{manifest.name} is unfinished, and {path} has none of its {planned} yet. "
        "Run the study again: it resumes where it stopped."
    )


def _respelled(labels: "pd.Series[str]", spellings: list[str]) -> "pd.Series[str]":
    return labels.replace({tidy(label): label for label in spellings if tidy(label) != label})


def _read_large(path: Path, columns: Mapping[str, Any]) -> pd.DataFrame:
    """With pandas, for its speed. Labels such as NA and 1.10 stay text."""
    types = {**columns, **_OPTIONAL}
    # Its own parser may miss a float's last digit, which would move a point off a constraint.
    exact = {"value": str} if "value" in columns else {}
    try:
        rows = pd.read_csv(
            path,
            usecols=lambda name: name in types,
            dtype=types | exact,
            keep_default_na=False,
            na_values={name: ["", "nan", "NaN"] for name in types if types[name] is float},
        )
        if missing := [name for name in columns if name not in rows]:
            raise ValueError(f"it has no column {missing[0]}")
        rows = rows.astype(dict.fromkeys(exact, float))
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot read {path}: {str(error).strip()}. "
            "Run the study again to rewrite it, or move it away to report without it."
        ) from None
    for name in ("algorithm", "function"):
        rows[name] = rows[name].map(unguarded).astype("category")
    return rows
