"""Opening what the user names: our own folders go to `results`, and all else to `reading`."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from whalebench.errors import InputError
from whalebench.files.delimited import read_sheet
from whalebench.files.headers import header_key
from whalebench.files.names import MANIFEST, STORE
from whalebench.importing.advice import offer_plan, plan_lines, read_or_advise
from whalebench.importing.choices import Choices, is_wanted
from whalebench.importing.following import Follower
from whalebench.importing.listing import SourceFiles
from whalebench.importing.plan_file import HEADER, read_plan
from whalebench.importing.propose.headers import find_columns
from whalebench.importing.surveying import Survey
from whalebench.phrases import listed
from whalebench.results.format import COLUMNS
from whalebench.results.manifest import Manifest, load_manifest
from whalebench.results.merging import ResultSet, merged
from whalebench.results.source import RUNS_CSV, Source, read_study


def read_results(
    paths: Sequence[Path], choices: Choices | None = None, skipped: Collection[Path] = ()
) -> ResultSet:
    """Read and merge the sources. The `skipped` files of a folder are not read."""
    if not paths:
        raise InputError("nothing to report. Name a result folder or a CSV.")
    choices, sources = choices or Choices(), []
    for path, survey in _surveys(paths, choices, skipped):
        if isinstance(survey, Manifest):
            choose = partial(_chosen_rows, choices=choices, path=path)
            sources.append(read_study(path, survey, choose))
        else:
            sources.append(_with_neighbours(read_or_advise(survey), path))
            survey.parts.clear()  # The parts hold a second copy of every run.
    try:
        return merged(sources)
    except InputError as fault:
        if len(sources) > 1 or sources[0].manifest or choices.plan:
            raise
        raise InputError("\n".join([str(fault), *offer_plan(paths[0], choices)])) from None


def read_means(path: Path) -> pd.DataFrame:
    """Read a paper's table, with the columns of `means_table`."""
    if (means := read_results([path]).sources[0].means).empty:
        raise InputError(
            f"{path} holds runs, and no table of means. Name it as one of the report's sources. "
            "If it does hold means, head its first column Function."
        )
    return means


def best_plan(paths: Sequence[Path], choices: Choices, skipped: Collection[Path]) -> Iterator[str]:
    """Yield the YAML of the plan that we would read these sources by."""
    yield HEADER
    for path, survey in _surveys(paths, choices, skipped):
        if isinstance(survey, Manifest):
            raise InputError(f"{path} is a study of whalebench's own, which needs no plan.")
        folder = path if path.is_dir() else path.parent
        prefix = f"{folder.as_posix()}/" if len(paths) > 1 and folder != Path() else ""
        yield from ["\n", *plan_lines(survey, prefix)]


def _surveys(
    paths: Sequence[Path], choices: Choices, skipped: Collection[Path]
) -> Iterator[tuple[Path, Manifest | Survey]]:
    """Yield the manifest of each study of ours, and a survey of each other source."""
    planned = read_plan(choices.plan) if choices.plan else []
    skipped = [*skipped, *filter(None, [choices.plan])]
    found: list[tuple[Path, Manifest | Survey]] = []
    followers = []
    for path in map(_whole_study, paths):
        if path.is_dir() and (manifest := load_manifest(path)):
            found.append((path, manifest))
            continue
        listing = SourceFiles(_results_in(path, skipped), skipped)
        # A source of which the plan names no file is guessed at.
        if planned and (follower := Follower(listing, planned)).entries:
            followers.append(follower)
            found.append((path, Survey(listing, choices, follower)))
        else:
            found.append((path, Survey(listing, choices, None)))
    files = {each.file for x in followers for own in x.entries.values() for each in own}
    if lost := next((each for each in planned if each.file not in files), None):
        raise InputError(
            f"{lost.place}: no source has a file {lost.file}. "
            "Name it from the source's folder down."
        )
    yield from found
    used = {place for follower in followers for place in follower.used}
    if lost := next((each for each in planned if each.place not in used), None):
        raise InputError(f"{lost.place}: {lost.file} has no sheet {lost.sheet}.")


def _whole_study(path: Path) -> Path:
    """Without the manifest beside it, a study's runs would lose their sense and their minima."""
    return path.parent if path.name == RUNS_CSV and path.with_name(MANIFEST).is_file() else path


def _results_in(path: Path, skipped: Collection[Path]) -> Path:
    """Return the runs.csv of a folder that is like ours but has no manifest, or else the path."""
    runs = path / RUNS_CSV
    if not runs.is_file() or any(map(runs.samefile, filter(Path.exists, skipped))):
        return path
    headers = (find_columns(row, Choices()).keys() for row in read_sheet(runs).head)
    return runs if any(x >= {"algorithm", "function", "run", "best"} for x in headers) else path


def _with_neighbours(source: Source, path: Path) -> Source:
    """Let a folder's runs.csv have the curves beside it, and tell of the folder's other files."""
    if source.path == path:
        return source
    others = sorted(each.name for each in path.glob("*.*") if each.stem not in COLUMNS)
    told = [f"Ignored beside it: {listed(others)}."] if others else []
    source = replace(source, folder=path, account=(*source.account, *told))
    if not (path / STORE).is_dir():
        return source
    warning = (
        f"{path} has lost its {MANIFEST}, so every function counts as minimised, and no setting is "
        "known. Run the study again, which writes it anew and keeps the stored runs."
    )
    return replace(source, warnings=(*source.warnings, warning))


def _chosen_rows(rows: pd.DataFrame, choices: Choices, path: Path) -> pd.DataFrame:
    """Apply the options of `convert` to our own runs.csv, after it has been read exactly."""

    def column(option: str, header: str) -> "pd.Series[Any]":
        if (name := header if header in rows else header_key(header)) not in rows:
            raise InputError(f"{option}: {path} has no such column as {header!r}.")
        return rows[name]

    if odd := {"--axes", "--variable", "--pattern"}.intersection(choices.options()[::2]):
        raise InputError(f"{min(odd)}: {path} is a study, with one row per run. Leave it out.")
    for header, values in choices.where.items():
        rows = rows[[is_wanted(str(cell), values) for cell in column("--where", header)]]
    if rows.empty:
        raise InputError(f"--where: {path} has no runs of that choice.")
    given = {role: column("--column", header) for role, header in choices.columns.items() if header}
    for role, cells in given.items():
        if role not in ("algorithm", "function", "run", "status") and cells.dtype == "category":
            raise InputError(f"--column: {cells.name} in {path} is text, but {role} is a number.")
    dropped = [role for role, header in choices.columns.items() if not header]
    return rows.drop(columns=dropped, errors="ignore").assign(**given)
