"""Cells and notes that several tables share."""

import math
import re
from collections.abc import Sequence

import pandas as pd

from whalebench.analysis.ranksum import TOO_FEW_RUNS
from whalebench.analysis.significance import ALPHA
from whalebench.analysis.summary import rank_matrix
from whalebench.reporting.caveats import unequal_evaluations
from whalebench.reporting.findings import Findings, FunctionBlock
from whalebench.reporting.table import BLANK, Cell, Row
from whalebench.results.keys import PROBLEM
from whalebench.results.manifest import FunctionRecord
from whalebench.results.sweeps import split_label

TALLY = "+/=/-"
MARKS = {1: "+", 0: "=", -1: "-"}


def headers(block: FunctionBlock) -> list[str]:
    return ["Function", "D"] if block.fixed else ["Function"]


def labels_of(block: FunctionBlock, function: FunctionRecord) -> list[str]:
    return [function.label, str(function.dimension)][: len(headers(block))]


def footer(title: str, labels: Sequence[str]) -> list[str]:
    """Return the labels of a row that sums up the others."""
    return [title] + [""] * (len(labels) - 1)


def tested(findings: Findings, block: FunctionBlock) -> pd.DataFrame:
    """Return the block's rank-sum tests that had enough runs."""
    return block.rows(findings.ranksum[findings.ranksum["note"] != TOO_FEW_RUNS])


def tallies(tests: pd.DataFrame, algorithms: Sequence[str], labels: Sequence[str]) -> Row:
    return Row(footer(TALLY, labels), [tally(tests, label) for label in algorithms])


def tally(tests: pd.DataFrame, algorithm: str) -> Cell:
    h = tests["h"][(tests["algorithm"] == algorithm) & (tests["note"] != TOO_FEW_RUNS)].tolist()
    return Cell("/".join(str(h.count(sign)) for sign in MARKS) if h else BLANK)


def tally_note(findings: Findings) -> str:
    return (
        f"{TALLY}: the control, {findings.control}, is significantly better, not different or "
        f"worse by the rank-sum test at the {ALPHA} level."
    )


def left_out(summary: pd.DataFrame) -> list[str]:
    """Return a note if the average ranks do not cover every function."""
    functions, ranked = len(summary[PROBLEM].drop_duplicates()), len(rank_matrix(summary))
    if ranked == functions:
        return []
    return [f"Average ranks cover the {ranked} of {functions} functions that all have a rank on."]


def budget_notes(findings: Findings, summary: pd.DataFrame) -> list[str]:
    """Return notes on the readings that the labels do not state, and on unequal evaluations."""
    readings: dict[str, set[str]] = {}
    for label in findings.algorithms(summary):
        reading = findings.study.algorithms[label].reading
        if reading and reading not in re.split("[ =]", label):
            readings.setdefault(split_label(label)[0], set()).add(reading)
    stated = ", ".join(f"{name} {' or '.join(sorted(own))}" for name, own in readings.items())
    return [f"Readings: {stated}."] * bool(stated) + unequal_evaluations(summary)


def share(value: float) -> Cell:
    """Return a percentage, rounded down so that 100% means all."""
    return Cell(BLANK) if math.isnan(value) else Cell(f"{math.floor(100 * value + 1e-9)}%", value)


def constrained(findings: Findings, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of constrained functions. Imported results show that by their columns."""
    study = findings.study
    told = any("violation" in source.runs and not source.manifest for source in study.sources)
    keys = {key for key, f in study.functions.items() if f.constraints or (told and not f.name)}
    keys.update(summary[PROBLEM][summary["violation"] > 0].itertuples(index=False, name=None))
    return summary[[key in keys for key in summary[PROBLEM].itertuples(index=False, name=None)]]
