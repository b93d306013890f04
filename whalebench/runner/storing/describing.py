"""Describing a study in its manifest.json."""

import json
import os
import platform
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from whalebench.arrays import Floats
from whalebench.config.load import as_json
from whalebench.config.study import Contender, Study, Target
from whalebench.engine.own_loop import OwnLoop
from whalebench.files.atomic import replacing
from whalebench.files.manifest import FORMAT, MANIFEST
from whalebench.problems import Problem
from whalebench.runner.executing.machine import processor
from whalebench.runner.planning.cases import Case
from whalebench.version import __version__


def describe_study(study: Study, cases: Sequence[Case]) -> dict[str, Any]:
    """The manifest of a study whose CSVs are yet to be written."""
    return {
        "format": FORMAT,
        "name": study.name,
        "seed": study.seed,
        "runs": study.runs,
        "control": study.control,
        "paper": study.paper,
        "tolerance": study.tolerance,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "exported": False,
        "versions": {
            "whalebench": __version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
        },
        "machine": {"system": platform.system(), "processor": processor(), "cores": os.cpu_count()},
        "environments": [],
        "config": study.config,
        "algorithms": [_algorithm(contender, study.targets) for contender in study.contenders],
        "functions": [_function(target) for target in study.targets],
        "cases": [
            [case.contender.label, case.target.label, case.target.problem.dimension, case.key]
            for case in cases
        ],
    }


def write_manifest(folder: Path, manifest: Mapping[str, Any]) -> None:
    with replacing(folder / MANIFEST) as path:
        path.write_text(json.dumps(manifest, indent=1) + "\n", encoding="utf-8", newline="\n")


def _algorithm(contender: Contender, targets: Sequence[Target]) -> dict[str, Any]:
    reading = contender.parameters.get("reading")
    return {
        "label": contender.label,
        "name": contender.name,
        "parameters": as_json(contender.parameters),
        "reading": reading if isinstance(reading, str) else None,
        "population": contender.population,
        "iterations": contender.budget.iterations,
        "evaluations": contender.budget.evaluations,
        "own_budget": contender.own_budget,
        "citation": contender.algorithm.citation,
        "basis": "user's code" if contender.code else contender.algorithm.basis,
        "own_loop": isinstance(contender.algorithm, OwnLoop),
        "starting_populations": _starting_populations(contender, targets),
        "warnings": list(contender.warnings),
    }


def _starting_populations(contender: Contender, targets: Sequence[Target]) -> list[int]:
    algorithm, agents = contender.algorithm, contender.population
    if not algorithm.own_generations:
        return []
    sizes = {
        algorithm.points_held(agents, target.problem.dimension, contender.budget_on(target))
        for target in targets
    }
    return sorted(sizes)


def _function(target: Target) -> dict[str, Any]:
    problem, entry = target.problem, target.entry
    return {
        "label": target.label,
        "dimension": problem.dimension,
        "name": problem.name,
        "suite": entry and entry.suite,
        "member": entry and entry.member,
        "fixed": target.fixed,
        "lower": _bound(problem.lower),
        "upper": _bound(problem.upper),
        "minimum": problem.minimum,
        "sense": problem.sense,
        "optimum": _where_optimum_lies(problem),
        "variables": problem.variables,
        "settings": as_json(target.settings),
        **problem.description(),
    }


def _bound(values: Floats) -> float | list[float]:
    return float(values[0]) if (values == values[0]).all() else list(values.tolist())


def _where_optimum_lies(problem: Problem) -> str | None:
    point = problem.minimiser
    if point is None:
        return None
    if not point.any() or np.array_equal(point, (problem.lower + problem.upper) / 2):
        return "centre"
    return "diagonal" if (point == point[0]).all() else "elsewhere"
