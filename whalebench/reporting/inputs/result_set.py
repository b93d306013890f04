"""Sources merged into one study, with every clash between them refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from whalebench.analysis.keys import CASE, PROBLEM, groups
from whalebench.errors import InputError
from whalebench.reporting.inputs.records import (
    NO_DIMENSION,
    AlgorithmRecord,
    FunctionRecord,
    Manifest,
    Sense,
)
from whalebench.reporting.inputs.source import Source, read_source

ProblemKey = tuple[str, int]
"""A function's label and a dimension."""

_ALGORITHM_IDENTITY = ("name", "parameters", "reading", "population", "iterations", "evaluations")
_FUNCTION_IDENTITY = ("name", "lower", "upper", "minimum", "sense", "settings")


@dataclass(frozen=True)
class ResultSet:
    sources: Sequence[Source]
    algorithms: dict[str, AlgorithmRecord]
    functions: dict[ProblemKey, FunctionRecord]
    """Both in the order of the sources, and with those that have no runs yet."""
    runs: pd.DataFrame

    @property
    def name(self) -> str:
        return " + ".join(source.name for source in self.sources)

    @property
    def manifests(self) -> list[Manifest]:
        return [source.manifest for source in self.sources if source.manifest]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(warning for source in self.sources for warning in source.warnings)

    def read(self, kind: str) -> pd.DataFrame | None:
        """The `curves`, `points` or `fits` of all sources, if there are any."""
        frames = [rows for source in self.sources if (rows := source.read(kind)) is not None]
        if len(frames) > 1:
            return pd.concat(frames, ignore_index=True)
        return next(iter(frames), None)


def read_results(paths: Sequence[Path]) -> ResultSet:
    if not paths:
        raise InputError("nothing to report. Name a result folder or a CSV.")
    sources = [read_source(path) for path in paths]
    runs = pd.concat(
        [source.runs.assign(source=n) for n, source in enumerate(sources)], ignore_index=True
    )
    if "violation" in runs:
        runs = runs.fillna({"violation": 0.0})
    _refuse_repeated_source(sources)
    algorithms = _algorithms(sources)
    runs = _match_functions(runs, sources)
    _refuse_duplicate_runs(runs, sources)
    return ResultSet(sources, algorithms, _functions(runs, sources), runs)


def _refuse_repeated_source(sources: Sequence[Source]) -> None:
    paths = [source.path.resolve() for source in sources]
    for place, path in enumerate(paths):
        if path in paths[:place]:
            raise InputError(f"{sources[place].path} is named twice. Name it once.")


def _algorithms(sources: Sequence[Source]) -> dict[str, AlgorithmRecord]:
    algorithms: dict[str, AlgorithmRecord] = {}
    origins: dict[str, tuple[AlgorithmRecord, Source]] = {}
    for source in sources:
        declared = {a.label: a for a in source.manifest.algorithms} if source.manifest else {}
        for label in dict.fromkeys([*declared, *source.runs["algorithm"].unique()]):
            algorithm = declared.get(label) or AlgorithmRecord(label=label)
            first, origin = origins.setdefault(label.casefold(), (algorithm, source))
            if first.label != label and not (origin is source and declared):
                raise InputError(
                    f"the algorithms {first.label!r} in {origin.path} and {label!r} in "
                    f"{source.path} differ only in case. Spell them alike or rename one."
                )
            if first.label == label and _difference(first, algorithm, _ALGORITHM_IDENTITY):
                raise InputError(
                    f"the label {label!r} stands for different algorithms or settings in "
                    f"{origin.path} and {source.path}. Rename it in one of them."
                )
            algorithms.setdefault(label, algorithm)
    return algorithms


def _match_functions(runs: pd.DataFrame, sources: Sequence[Source]) -> pd.DataFrame:
    """A CSV may spell a function in another case, and leave out its only dimension."""
    in_folder = runs["source"].map(lambda n: sources[n].folder is not None).astype(bool)
    spellings: dict[str, str] = {}
    for label in [*runs["function"][in_folder].unique(), *runs["function"].unique()]:
        spellings.setdefault(label.casefold(), label)
    exact = in_folder | runs["function"].isin(runs["function"][in_folder])
    respelled = runs["function"].map(lambda label: spellings[label.casefold()])
    runs = runs.assign(function=runs["function"].where(exact, respelled))
    for (label,), rows in groups(runs, ["function"]):
        unstated = rows[rows["dimension"] == NO_DIMENSION]
        stated = sorted(set(rows["dimension"]) - {NO_DIMENSION})
        if len(unstated) and len(stated) > 1:
            raise InputError(
                f"{_place(unstated.iloc[0], sources)}: {label} has no dimension here, but other "
                f"runs have it at {', '.join(map(str, stated))}. Add a dimension column."
            )
        if stated:
            runs.loc[unstated.index, "dimension"] = stated[0]
    return runs


def _refuse_duplicate_runs(runs: pd.DataFrame, sources: Sequence[Source]) -> None:
    key = [*CASE, "run"]
    repeats = runs[runs.duplicated(key)]
    if repeats.empty:
        return
    repeat = repeats.iloc[0]
    first = runs[(runs[key] == repeat[key]).all(axis="columns")].iloc[0]
    function = FunctionRecord(label=repeat["function"], dimension=repeat["dimension"])
    fixes = "Remove or renumber one, or give the algorithms different labels"
    if function.dimension == NO_DIMENSION:
        fixes += ", or add a dimension column"
    raise InputError(
        f"{_place(repeat, sources)}: run {repeat['run']} of {repeat['algorithm']} on "
        f"{function.title} is a duplicate of {_place(first, sources)}. {fixes}."
    )


def _functions(runs: pd.DataFrame, sources: Sequence[Source]) -> dict[ProblemKey, FunctionRecord]:
    functions: dict[ProblemKey, FunctionRecord] = {}
    origins: dict[ProblemKey, Source] = {}
    for source in sources:
        for function in source.manifest.functions if source.manifest else ():
            first = functions.setdefault(function.key, function)
            origin = origins.setdefault(function.key, source)
            if key := _difference(first, function, _FUNCTION_IDENTITY):
                raise InputError(
                    f"the label {function.label!r} stands for different functions in {origin.path} "
                    f"and {source.path}: they differ in {key}. Rename it in one of them."
                )
    for (label, dimension), rows in groups(runs, PROBLEM):
        stated = rows.dropna(subset="sense")
        sense: Sense = next(iter(stated["sense"]), "min")
        function = FunctionRecord(label=label, dimension=dimension, sense=sense)
        function = functions.setdefault(function.key, function)
        if len(against := stated[stated["sense"] != function.sense]):
            raise InputError(
                f"{_place(against.iloc[0], sources)}: other runs of {label} have sense "
                f"{function.sense}. Give a function one sense."
            )
    return functions


def _difference(one: object, other: object, keys: Sequence[str]) -> str | None:
    return next((key for key in keys if getattr(one, key) != getattr(other, key)), None)


def _place(run: "pd.Series[int]", sources: Sequence[Source]) -> str:
    return f"{sources[run['source']].path}, line {run['line']}"
