"""Running and reporting studies from Python."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from whalebench.api import commands
from whalebench.config.load import load_study
from whalebench.config.source import ConfigLike
from whalebench.errors import InputError
from whalebench.files.printing import allow_any_text
from whalebench.problems.settings import whole_number
from whalebench.results.format import read_manifest

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

    from whalebench.reporting.report import Report

PathLike = str | os.PathLike[str]

_MOST_WORKERS = 1024


class Results:
    """The results of a study can stand in for its folder, as in `report(results)`."""

    folder: Path
    failed: int
    """This many runs failed. Their `status` in `runs` says why."""
    runs: "pd.DataFrame"
    """The table holds runs.csv, with one row per run."""

    def __init__(self, folder: Path, failed: int) -> None:
        self.folder, self.failed = folder, failed
        self._contents = self._current_contents()
        self.runs = self._read("runs")

    def __repr__(self) -> str:
        return f"<Results in {self.folder}: {len(self.runs):,} runs, {self.failed:,} failed>"

    def __fspath__(self) -> str:
        if self._current_contents() != self._contents:
            raise InputError(
                f"{self.folder} has since been given to another study. "
                "Run this one again, and give each study its own `name` or `out`."
            )
        return str(self.folder)

    @cached_property
    def curves(self) -> "pd.DataFrame":
        """Return curves.csv, which has one row per run and checkpoint."""
        return self._read("curves")

    @cached_property
    def points(self) -> "pd.DataFrame":
        """Return points.csv, which has one row per coordinate of each case's best point."""
        return self._read("points")

    def _current_contents(self) -> object:
        manifest = read_manifest(self.folder) or {}
        return manifest.get("cases"), manifest.get("runs")

    def _read(self, kind: str) -> "pd.DataFrame":
        from whalebench.results.reader import read_csv, with_plain_types

        return with_plain_types(read_csv(Path(self, f"{kind}.csv")), kind)


def run(
    config: ConfigLike,
    out: PathLike | None = None,
    workers: int | None = None,
    *,
    scheduler: "str | Path | Client | None" = None,
    quiet: bool = False,
) -> Results:
    """Run a study, or the part of it that `out` does not hold yet.

    Args:
        config: A YAML file, a shipped config's name, or a dict with the same keys. In a dict, an
            entry's `name` may be a function or an `Algorithm` subclass.
        out: The result folder. By default `results/<name>`.
        workers: The number of processes. By default one per core.
        scheduler: A Dask `Client`, or a scheduler's address or file, to run on a cluster.
        quiet: Print nothing.

    Raises:
        InputError: The config or the folder cannot be used. Failed runs raise nothing.
    """
    if workers is not None:
        workers = whole_number("workers", workers, 1, _MOST_WORKERS)
    with allow_any_text():
        folder, failed = commands.run(load_study(config), _out(out), workers, scheduler, quiet)
    return Results(folder.resolve(), failed)


def report(
    path: PathLike | Sequence[PathLike] | None = None,
    out: PathLike | None = None,
    control: str | None = None,
    *,
    values: Literal["raw", "error"] | None = None,
    rank_by: Literal["mean", "std"] = "mean",
    average: Literal["mean", "median"] = "mean",
    only: str | Sequence[str] | None = None,
    digits: int | None = None,
    figures: bool = True,
    tolerance: float | None = None,
    paper: PathLike | None = None,
    plan: PathLike | None = None,
    quiet: bool = True,
) -> "Report":
    """Write the tables, figures and page, and return the statistics as DataFrames.

    Args:
        path: A result folder or a CSV, or several. By default the study that was run last.
        out: The report's folder. By default `report` inside the result folder.
        control: The label of the algorithm that the others are tested against.
        values: Raw values or errors. By default errors for CEC and BBOB, else raw values.
        rank_by: The statistic that algorithms are ranked by.
        average: The line of the convergence plots.
        only: The labels of the algorithms, or of the functions, to keep to.
        digits: The significant digits of results in tables. By default 3, or more for a close call.
        figures: Set it to False to write the tables only, which is much faster.
        tolerance: Errors up to this count as 0. By default the config's, or 1e-8 for CEC and BBOB.
        paper: A table of published means to score, or the name of one of the five papers.
        plan: A plan by which to read files that were made elsewhere.
        quiet: Set it to False to print the summary as the command does.

    Raises:
        InputError: A file or an argument cannot be used.
    """
    paths = [] if path is None else path if isinstance(path, list | tuple) else [path]
    return commands.report(
        [_path("path", each) for each in paths],
        _out(out),
        quiet,
        control=control,
        values=values,
        rank_by=rank_by,
        average=average,
        only=only,
        digits=digits,
        figures=figures,
        tolerance=tolerance,
        paper=None if paper is None else str(_path("paper", paper)),
        plan=None if plan is None else _path("plan", plan),
    )


def _out(out: PathLike | None) -> Path | None:
    return None if out is None else _path("out", out)


def _path(argument: str, path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{argument}: expected a path, not a {type(path).__name__}.")
    return Path(path)
