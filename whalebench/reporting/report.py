"""From results on disk to a report on disk."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import get_args

import pandas as pd
from rich.console import Console

from whalebench.analysis.curves import Average
from whalebench.analysis.summary import RankBy
from whalebench.errors import InputError, unknown
from whalebench.phrases import count
from whalebench.reporting import datasets
from whalebench.reporting.caveats import caveats
from whalebench.reporting.document import Document, Gallery, Note
from whalebench.reporting.findings import Findings, Values, analyse
from whalebench.reporting.inputs.result_set import ResultSet, read_results
from whalebench.reporting.names import Names
from whalebench.reporting.publish import publish
from whalebench.reporting.sections import SECTIONS
from whalebench.reporting.sections.own_loops import code_warnings
from whalebench.reporting.selection import select

_MOST_DIGITS = 17


@dataclass(frozen=True, eq=False)
class Report:
    """Where a report was written, the rows of its summary.csv and ranksum.csv, and its warnings."""

    folder: Path
    summary: pd.DataFrame = field(repr=False)
    ranksum: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]


def make_report(
    sources: Sequence[Path],
    out: Path | None = None,
    control: str | None = None,
    *,
    values: Values | None = None,
    rank_by: RankBy = "mean",
    average: Average = "mean",
    only: str | Sequence[str] | None = None,
    digits: int | None = None,
    figures: bool = True,
    tolerance: float | None = None,
    paper: str | None = None,
    console: Console | None = None,
) -> Report:
    """Write the tables, figures and page for these result folders and CSVs, taken together.

    `control` is the algorithm that the others are tested against. `values` is "raw" or "error";
    by default errors for CEC functions and raw values otherwise. `rank_by` is "mean" or "std".
    `average` is the line of the convergence plots, "mean" or "median". `only` names the
    algorithms or functions to keep, and `digits` the significant digits of results. Only with a
    `console` is anything printed. Raises InputError for a file or argument that cannot be used.
    """
    _check("values", values or "raw", get_args(Values))
    _check("rank_by", rank_by, get_args(RankBy))
    _check("average", average, get_args(Average))
    if digits is not None and not (type(digits) is int and 1 <= digits <= _MOST_DIGITS):
        raise InputError(f"digits: give a whole number from 1 to {_MOST_DIGITS}, not {digits!r}.")
    study = read_results(sources)
    if only is not None:
        study = select(study, only, control)
    findings = analyse(study, control, values, rank_by, average, tolerance, paper)
    findings = replace(findings, digits=digits, figures=figures)
    sections = [section for build in SECTIONS for section in build(findings)]
    document = Document(
        study.name,
        _subtitle(findings),
        [*code_warnings(study), *caveats(findings)],
        sections,
        findings.control,
        Names.of(study.algorithms, study.functions.values()),
        [line for source in study.sources for line in source.account],
    )
    folder = out or _default_folder(study)
    document = publish(document if figures else document.without(Gallery), folder, console)
    notes = (note.text for note in document.every(Note) if note.warning and note.printed)
    warnings = (*document.warnings, *notes)
    return Report(folder, datasets.summary(findings), datasets.ranksum(findings), warnings)


def _check(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name}: {unknown('choice', str(value), choices)}")


def _default_folder(study: ResultSet) -> Path:
    if len(study.sources) > 1:
        return Path("combined-report")
    (source,) = study.sources
    if source.folder:
        return source.folder / "report"
    return source.path.with_name(f"{source.path.stem}-report")


def _subtitle(findings: Findings) -> str:
    sizes = [count(findings.summary[noun].nunique(), noun) for noun in ("algorithm", "function")]
    runs = f"{count(len(findings.runs), 'run')} in all" if len(findings.runs) else "no single runs"
    return f"{', '.join(sizes)}, {runs}. The control is {findings.control}."
