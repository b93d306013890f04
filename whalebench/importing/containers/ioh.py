"""IOHprofiler's folders: a JSON file for each function, and a .dat file for each dimension."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from whalebench.arrays import Floats
from whalebench.errors import InputError
from whalebench.files.delimited import LARGEST_FILE, read_sheet
from whalebench.files.numbers import NumberError, decimal_mark_of, parse_numbers
from whalebench.files.sheet import tidy
from whalebench.files.text import read_text
from whalebench.importing.extract import Extract
from whalebench.results.runs import runs_table

LAYOUT = "IOHprofiler's logs"
_UNNAMED = ("", "algorithm_name", "None")
_BBOB = [
    "Sphere",
    "Ellipsoid",
    "Rastrigin",
    "BuecheRastrigin",
    "LinearSlope",
    "AttractiveSector",
    "StepEllipsoid",
    "Rosenbrock",
    "RosenbrockRotated",
    "EllipsoidRotated",
    "Discus",
    "BentCigar",
    "SharpRidge",
    "DifferentPowers",
    "RastriginRotated",
    "Weierstrass",
    "Schaffers10",
    "Schaffers1000",
    "GriewankRosenbrock",
    "Schwefel",
    "Gallagher101",
    "Gallagher21",
    "Katsuura",
    "LunacekBiRastrigin",
]


class _Best(BaseModel):
    evals: int
    y: float | None


class _Run(BaseModel):
    evals: int
    best: _Best


class _Scenario(BaseModel):
    dimension: int = Field(gt=0, lt=10**9)
    path: str
    runs: list[_Run]


class _Algorithm(BaseModel):
    name: str


class _Content(BaseModel):
    function_id: int
    function_name: str
    maximization: bool
    algorithm: _Algorithm
    scenarios: list[_Scenario]


class Experiment(NamedTuple):
    path: Path
    content: _Content

    def data_files(self) -> list[Path]:
        return [_data_file(self.path, scenario) for scenario in self.content.scenarios]

    def extracts(self) -> list[Extract]:
        return [_read_scenario(*self, each) for each in self.content.scenarios if each.runs]


def is_log(path: Path) -> bool:
    return path.suffix.casefold() == ".json" and path.name.casefold().startswith("iohprofiler")


def read_log(path: Path) -> Experiment:
    try:
        return Experiment(path, _Content.model_validate_json(read_text(path, LARGEST_FILE)))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(
            f"{path} is damaged at {'.'.join(map(str, fault['loc'])) or 'its start'}: "
            f"{fault['msg']}. Mend it, or move it away."
        ) from None


def _data_file(path: Path, scenario: _Scenario) -> Path:
    return (path.resolve().parent / scenario.path.replace("\\", "/").replace("\0", "")).resolve()


def _read_scenario(path: Path, log: _Content, scenario: _Scenario) -> Extract:
    best = np.array([run.best.y for run in scenario.runs], float)
    name, number = tidy(log.algorithm.name), log.function_id
    may_be_bbob = 1 <= number <= len(_BBOB) and not log.maximization
    is_bbob = may_be_bbob and _BBOB[number - 1] == log.function_name
    extract = Extract()
    extract.runs = runs_table(
        len(best),
        algorithm=path.resolve().parent.name if name in _UNNAMED else name,
        function=tidy(log.function_name) or f"F{number}",
        dimension=scenario.dimension,
        best=best,
        evaluations=np.array([run.evals for run in scenario.runs], float),
        sense="max" if log.maximization else "min",
        # For BBOB's functions, IOHprofiler logs the distance from each instance's optimum.
        only_error=may_be_bbob and not (best < 0).any(),
        known_as=f"bbob/F{number}" if is_bbob else None,
        origin=str(path),
    )
    data = _data_file(path, scenario)
    if not data.is_relative_to(path.resolve().parent) or not data.is_file():
        extract.warnings.append(f"{path} has no curves, as {scenario.path} is not beside it.")
        return extract
    run, evaluations, values = _read_data(data)
    if run.max(initial=-1) + 1 < len(best):
        extract.warnings.append(f"{data} is left out, as it has no curve for each run.")
        return extract
    # A run that was cut short has its lines, but is not in the JSON.
    points = pd.DataFrame({"run": run, "evaluations": evaluations, "best": values})[run < len(best)]
    extract.curves = _improvements(points, scenario, -1 if log.maximization else 1)
    return extract


def _read_data(path: Path) -> tuple[Floats, Floats, Floats]:
    """Return the run, evaluations and value of each line of a .dat file. Headers start runs."""
    sheet, run = read_sheet(path), -1
    lines, runs, cells = [], [], []
    for line, row in sheet.rows():
        if "evaluation" in row[0].casefold():
            run += 1
        elif run >= 0 and len(row) > 1:
            lines.append(line)
            runs.append(run)
            cells += row[:2]
    try:
        evaluations, values = np.reshape(parse_numbers(cells, decimal_mark_of(cells)), (-1, 2)).T
    except NumberError as error:
        raise sheet.error(lines[error.index // 2], f"a value is {error}") from None
    return np.array(runs, int), evaluations, values


def _improvements(points: pd.DataFrame, scenario: _Scenario, sign: int) -> pd.DataFrame:
    """Keep each run's improvements. End on the JSON's exact best, not on the last evaluation."""
    ends = pd.DataFrame(
        [(n, run.best.evals, run.best.y) for n, run in enumerate(scenario.runs)],
        columns=points.columns,
    ).astype({"evaluations": float, "best": float})
    earlier = points[
        points["evaluations"].to_numpy() < ends["evaluations"].to_numpy()[points["run"]]
    ]
    costs = sign * earlier["best"]
    record = costs.groupby(earlier["run"]).cummin().groupby(earlier["run"]).shift(fill_value=np.inf)
    curves = pd.concat([earlier[costs < record], ends])
    return curves.sort_values(["run", "evaluations"], ignore_index=True)
