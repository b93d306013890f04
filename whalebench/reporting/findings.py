"""A study with its statistics worked out: all that the sections of a report draw on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from whalebench.analysis.curves import Average
from whalebench.analysis.keys import PROBLEM, groups
from whalebench.analysis.ranksum import ranksum
from whalebench.analysis.summary import RankBy, summarise
from whalebench.errors import InputError, unknown
from whalebench.files.names import slugs
from whalebench.reporting.figures.style import Look, looks
from whalebench.reporting.inputs.records import NO_DIMENSION, FunctionRecord
from whalebench.reporting.inputs.result_set import ProblemKey, ResultSet
from whalebench.reporting.traces import CaseKey, Trace, errors, read_traces

Values = Literal["raw", "error"]


@dataclass(frozen=True)
class Block:
    """Functions that share tables: those of one dimension, or all of fixed dimension."""

    name: str
    title: str
    functions: Sequence[FunctionRecord]
    fixed: bool = False

    def rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        keys = [function.key for function in self.functions]
        return frame[pd.MultiIndex.from_frame(frame[PROBLEM]).isin(keys)]

    def caption(self, text: str) -> str:
        if self.fixed:
            return f"{text}, functions of fixed dimension"
        return text if self.functions[0].dimension == NO_DIMENSION else f"{text} at {self.title}"


@dataclass(frozen=True)
class Findings:
    study: ResultSet
    control: str
    values: Values | None
    rank_by: RankBy
    average: Average
    as_errors: set[ProblemKey]
    """The functions whose `value` is the error and not the objective's own value."""
    runs: pd.DataFrame
    summary: pd.DataFrame
    ranksum: pd.DataFrame
    traces: dict[CaseKey, Trace]
    blocks: Sequence[Block]
    looks: dict[str, Look]
    slugs: dict[str, str]
    """For each function's label, its part in file names."""

    def quantity(self, function: FunctionRecord) -> str:
        return "error" if function.key in self.as_errors else "value"

    def file_name(self, kind: str, function: FunctionRecord) -> str:
        stem = f"{kind}-{self.slugs[function.label]}"
        return stem if function.dimension == NO_DIMENSION else f"{stem}_{function.dimension}d"

    def algorithms(self, rows: pd.DataFrame) -> list[str]:
        """Those that occur in `rows`, in the study's order."""
        present = set(rows["algorithm"])
        return [label for label in self.study.algorithms if label in present]


def analyse(
    study: ResultSet, control: str | None, values: Values | None, rank_by: RankBy, average: Average
) -> Findings:
    control = _control(study, control)
    blocks = _blocks(study)
    runs, as_errors = _measure(study, blocks, values)
    if values == "error" and not as_errors:
        raise InputError(
            f"{study.name} has no errors to report, as no function's optimum is known. "
            "Report raw values, or add an error column."
        )
    return Findings(
        study=study,
        control=control,
        values=values,
        rank_by=rank_by,
        average=average,
        as_errors=as_errors,
        runs=runs,
        summary=summarise(runs, rank_by),
        ranksum=ranksum(runs, control),
        traces=read_traces(study, as_errors, average),
        blocks=blocks,
        looks=looks(study.algorithms),
        slugs=slugs(label for label, _ in study.functions),
    )


def _control(study: ResultSet, wanted: str | None) -> str:
    labels = list(study.algorithms)
    if wanted is None:
        configured = (manifest.control for manifest in study.manifests)
        return next((label for label in configured if label and label in labels), labels[-1])
    matches = [label for label in labels if label.casefold() == wanted.strip().casefold()]
    if wanted not in labels and not matches:
        raise InputError(f"control: {unknown('algorithm', wanted, labels)}")
    return wanted if wanted in labels else matches[0]


def _blocks(study: ResultSet) -> list[Block]:
    begun = {problem for problem, _ in groups(study.runs, PROBLEM)}
    functions = [function for key, function in study.functions.items() if key in begun]
    blocks = []
    for dimension in sorted({f.dimension for f in functions if not f.fixed}):
        members = [f for f in functions if f.dimension == dimension and not f.fixed]
        if dimension == NO_DIMENSION:
            blocks.append(Block("results", "Results", members))
        else:
            blocks.append(Block(f"{dimension}d", f"{dimension}D", members))
    if fixed := [function for function in functions if function.fixed]:
        blocks.append(Block("fixed", "Fixed dimension", fixed, fixed=True))
    return blocks


def _measure(
    study: ResultSet, blocks: Sequence[Block], values: Values | None
) -> tuple[pd.DataFrame, set[ProblemKey]]:
    """The runs in the report's order, each with the `value` that is compared."""
    by_problem = dict(groups(study.runs, PROBLEM))
    places = {label: place for place, label in enumerate(study.algorithms)}
    pieces, as_errors = [], set()
    for function in (function for block in blocks for function in block.functions):
        runs = by_problem[function.key]
        runs = runs.iloc[runs["algorithm"].map(places).argsort(kind="stable")]
        error = runs["error"].fillna(errors(runs["best"], function))
        known = error.notna().any() and error.notna().equals(runs["best"].notna())
        as_error = known and (values == "error" or (values is None and function.is_cec))
        if as_error:
            as_errors.add(function.key)
        value = error if as_error else runs["best"]
        maximise = function.sense == "max" and not as_error
        pieces.append(runs.assign(error=error, value=value, maximise=maximise))
    return pd.concat(pieces, ignore_index=True), as_errors
