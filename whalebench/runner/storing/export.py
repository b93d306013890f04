"""From the store to the tidy CSVs, one batch in memory at a time."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from whalebench.arrays import Floats
from whalebench.engine.curves import Curves
from whalebench.files.atomic import cannot_write, replacing
from whalebench.files.formulas import guarded
from whalebench.problems import Fit
from whalebench.runner.executing.task import Finished
from whalebench.runner.storing.store import Store

_COLUMNS = {
    "runs.csv": "seed,best,error,evaluations,seconds,status",
    "curves.csv": "iteration,evaluations,best",
    "points.csv": "variable,value",
    "fits.csv": "series,sample,plant,model,stable",
}
CSV_NAMES = tuple(_COLUMNS)

Failures = Mapping[str, Mapping[int, tuple[int, str]]]
"""By a case's key and a run's number, its seed and why it failed."""
Models = Mapping[str, Callable[[Floats], Fit]]
"""By a case's key, what simulates a model from its coefficients."""


def export(
    manifest: Mapping[str, Any], store: Store, out: Path, failures: Failures, models: Models
) -> dict[str, Any]:
    """Write the CSVs of the manifest's cases. Returns the manifest that goes with them."""
    functions = {(f["label"], f["dimension"]): f for f in manifest["functions"]}
    columns = {name: text for name, text in _COLUMNS.items() if models or name != "fits.csv"}
    with ExitStack() as stack:
        writer = _Writer({}, manifest["runs"], manifest["config"]["diversity"])
        for name, text in columns.items():
            path = stack.enter_context(replacing(out / name))
            file = stack.enter_context(path.open("w", encoding="utf-8", newline=""))
            more = ",diversity" if writer.diversity and name == "curves.csv" else ""
            file.write(f"algorithm,function,dimension,run,{text}{more}\n")
            writer.files[name] = file
        for algorithm, label, dimension, key in manifest["cases"]:
            case = _cells(guarded(algorithm), guarded(label), dimension)
            function = functions[label, dimension]
            best = writer.write_runs(case, function, store.batches(key), failures.get(key, {}))
            if best is not None:
                writer.write_point(case, best, function.get("variables"), models.get(key))
        # A full disk must show before the first file takes its place.
        for opened in writer.files.values():
            opened.flush()
    if not models:
        _remove(out / "fits.csv")
    environments = [
        {"numpy": numpy, "processor": processor, "runs": runs}
        for (numpy, processor), runs in writer.environments.items()
    ]
    return {**manifest, "environments": environments, "exported": True}


@dataclass
class _Writer:
    files: dict[str, TextIO]
    runs: int
    diversity: bool
    environments: Counter[tuple[str, str]] = field(default_factory=Counter)

    def write_runs(
        self,
        case: str,
        function: Mapping[str, Any],
        batches: Iterable[Finished],
        failures: Mapping[int, tuple[int, str]],
    ) -> np.void | None:
        """Write a case's runs and curves, and return its best run."""
        sign, optimum = 1 if function["sense"] == "min" else -1, function["minimum"]
        lines = {
            run: f"{seed},,,,,{_cells(f'failed: {reason}')}"
            for run, (seed, reason) in failures.items()
        }
        best = None
        for batch in batches:
            new = [run <= self.runs and run not in lines for run in batch.runs["run"].tolist()]
            rows = batch.runs[new]
            for row, (run, seed, value, evaluations, seconds, _) in zip(
                rows, rows.tolist(), strict=True
            ):
                error = "" if optimum is None else abs(value - optimum)
                lines[run] = f"{seed},{value},{error},{evaluations},{seconds:.4g},ok"
                if best is None or (sign * value, run) < (sign * best["best"], best["run"]):
                    best = row
            curves = batch.curves[np.isin(batch.curves["run"], rows["run"])]
            self.files["curves.csv"].write("".join(self._curve_lines(case, curves)))
            self.environments += {(batch.numpy, batch.processor): len(rows)}
        self.files["runs.csv"].writelines(f"{case},{run},{lines[run]}\n" for run in sorted(lines))
        return best

    def write_point(
        self,
        case: str,
        best: np.void,
        variables: Iterable[str] | None,
        model: Callable[[Floats], Fit] | None,
    ) -> None:
        start, point = f"{case},{best['run']}", np.array(best["point"])
        names = variables or (f"x{j}" for j in range(1, len(point) + 1))
        self.files["points.csv"].writelines(
            f"{start},{name},{value}\n" for name, value in zip(names, point.tolist(), strict=True)
        )
        if model:
            with np.errstate(all="ignore"):
                self.files["fits.csv"].writelines(_fit_lines(start, model(point)))

    def _curve_lines(self, case: str, curves: Curves) -> list[str]:
        if self.diversity:
            return [f"{case},{r},{t},{n},{best},{d}\n" for r, t, n, best, d in curves.tolist()]
        return [f"{case},{r},{t},{n},{best}\n" for r, t, n, best, _ in curves.tolist()]


def _fit_lines(start: str, fit: Fit) -> Iterator[str]:
    series = {"fit": (fit.plant, fit.model), "test": (fit.test_plant, fit.test_model)}
    for name, (plant, model) in series.items():
        if plant is not None and model is not None:
            for sample, pair in enumerate(zip(plant.tolist(), model.tolist(), strict=True), 1):
                yield f"{start},{name},{sample},{pair[0]},{pair[1]},{int(fit.stable)}\n"


def _cells(*values: object) -> str:
    """Quoted where needed. The numbers need none, and formatting them directly is faster."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(values)
    return text.getvalue()


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None
