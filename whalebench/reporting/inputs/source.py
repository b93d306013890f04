"""One thing to report on: a result folder or a CSV."""

import unicodedata
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from whalebench.errors import InputError
from whalebench.files.formulas import unguarded
from whalebench.files.manifest import MANIFEST
from whalebench.files.table import NoRowsError, tidy
from whalebench.phrases import count
from whalebench.reporting.inputs.records import Manifest, load_manifest
from whalebench.reporting.inputs.runs import read_runs

_RUNS = "runs.csv"
_CASE: dict[str, Any] = {"algorithm": "category", "function": "category", "dimension": "int32"}
_COLUMNS: dict[str, dict[str, Any]] = {
    "curves": {"run": "int32"} | dict.fromkeys(["iteration", "evaluations", "best"], float),
    "points": {"variable": str, "value": float},
    "constraints": {"run": "int32", "constraint": str, "value": float},
    "fits": {"series": "category"} | dict.fromkeys(["sample", "plant", "model", "stable"], float),
}
_OPTIONAL: dict[str, Any] = {"diversity": float, "violation": float}


@dataclass(frozen=True)
class Source:
    path: Path
    """Of the CSV of runs."""
    folder: Path | None
    manifest: Manifest | None
    runs: pd.DataFrame
    account: tuple[str, ...] = ()
    """What was read and what was ignored, for results made elsewhere."""
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        if self.manifest:
            return self.manifest.name
        return self.folder.resolve().name if self.folder else self.path.name

    def read(self, kind: str) -> pd.DataFrame | None:
        """The folder's `curves`, `points` or `fits`, if it has any."""
        if self.folder is None or not (path := self.folder / f"{kind}.csv").exists():
            return None
        rows = _read_large(path, _CASE | _COLUMNS[kind])
        return None if rows.empty else rows


def read_source(path: Path) -> Source:
    # Without the manifest beside it, a study's runs would lose their sense and their minima.
    if path.name == _RUNS and path.with_name(MANIFEST).is_file():
        path = path.parent
    if not path.is_dir():
        return Source(path, None, None, _typed_runs(path))
    manifest = load_manifest(path)
    if manifest is None and not (path / _RUNS).exists():
        raise InputError(
            f"{path} holds no results: it has no {_RUNS}. "
            "Name a folder that `whalebench run` wrote, or a CSV."
        )
    runs = _own_runs(path / _RUNS, manifest) if manifest else _typed_runs(path / _RUNS)
    return Source(path / _RUNS, path, manifest, runs)


def _typed_runs(path: Path) -> pd.DataFrame:
    """People type one label in several ways. The commonest stands for them all.

    Labels that were meant to differ are not merged in silence: their runs become duplicates.
    """
    runs = read_runs(path)
    for column in ("algorithm", "function"):
        spellings: dict[str, str] = {}
        for label, _ in Counter(runs[column]).most_common():
            spellings.setdefault(_fold(label), label)
        runs[column] = [spellings[_fold(label)] for label in runs[column]]
    return runs


def _fold(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def _own_runs(path: Path, manifest: Manifest) -> pd.DataFrame:
    with suppress(NoRowsError):
        if path.exists():
            runs = read_runs(path)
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
    try:
        rows = pd.read_csv(
            path,
            usecols=lambda name: name in types,
            dtype=types,
            keep_default_na=False,
            float_precision=None if "iteration" in columns else "round_trip",
            na_values={name: ["", "nan", "NaN"] for name in types if types[name] is float},
        )
        if missing := [name for name in columns if name not in rows]:
            raise ValueError(f"it has no column {missing[0]}")
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot read {path}: {str(error).strip()}. "
            "Run the study again to rewrite it, or move it away to report without it."
        ) from None
    for name in ("algorithm", "function"):
        rows[name] = rows[name].map(unguarded).astype("category")
    return rows
