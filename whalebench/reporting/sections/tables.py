"""The papers' tables for one block of functions: a row group per function, a column each."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from whalebench.analysis.keys import CASE, PROBLEM
from whalebench.analysis.ranks import rank_matrix, standings
from whalebench.analysis.ranksum import ALL_EQUAL, FEWEST_RUNS, TOO_FEW_RUNS
from whalebench.analysis.significance import ALPHA
from whalebench.phrases import count, listed
from whalebench.reporting.caveats import unequal_evaluations
from whalebench.reporting.findings import Block, Findings
from whalebench.reporting.inputs.records import FunctionRecord
from whalebench.reporting.table import BLANK, Cell, Row, Table, number

TALLY = "+/=/-"
_MARKS = {1: "+", 0: "=", -1: "-"}
_DECIMALS = range(2, 7)

Record = dict[Any, Any]


def tally(tests: pd.DataFrame, algorithm: str) -> Cell:
    h = tests["h"][(tests["algorithm"] == algorithm) & (tests["note"] != TOO_FEW_RUNS)]
    return Cell("/".join(str((h == sign).sum()) for sign in _MARKS) if len(h) else BLANK)


def tally_note(findings: Findings) -> str:
    return (
        f"{TALLY}: the control, {findings.control}, is significantly better, not different or "
        f"worse by the rank-sum test at the {ALPHA} level."
    )


def left_out(summary: pd.DataFrame) -> list[str]:
    """Says so if the average ranks do not cover every function."""
    functions, ranked = len(summary[PROBLEM].drop_duplicates()), len(rank_matrix(summary))
    if ranked == functions:
        return []
    return [f"Average ranks cover the {ranked} of {functions} functions that all have a rank on."]


class BlockTables:
    def __init__(self, findings: Findings, block: Block) -> None:
        self.findings, self.block = findings, block
        self.summary = block.rows(findings.summary)
        self.tests = block.rows(findings.ranksum)
        self.algorithms = findings.algorithms(self.summary)
        self.rivals = findings.algorithms(self.tests)
        self.labels = ["Function", "D"] if block.fixed else ["Function"]
        self._results = self.summary.set_index(CASE).to_dict("index")
        self._tests = self.tests.set_index(CASE).to_dict("index")

    def compact(self) -> Table:
        groups = [[self._compact_row(function) for function in self.block.functions]]
        footer = self._standings(self.labels)
        notes = self._notes()
        if self._tested:
            tallies = [tally(self.tests, label) for label in self.algorithms]
            footer.insert(0, Row(self._footer(TALLY, self.labels), tallies))
            notes.insert(1, tally_note(self.findings))
        return Table(
            f"compact-{self.block.name}",
            self.block.caption(f"Mean (std) of the final {self._quantity}"),
            self.labels,
            self.algorithms,
            [*groups, footer],
            notes,
            parts=["mean", "std", "sign"],
            joined=True,
        )

    def statistics(self) -> Table:
        labels = [*self.labels, "Statistic"]
        groups = [list(self._statistic_rows(function)) for function in self.block.functions]
        return Table(
            f"statistics-{self.block.name}",
            self.block.caption(f"Best, worst, mean and std of the final {self._quantity}"),
            labels,
            self.algorithms,
            [*groups, self._standings(labels) + self._evaluations(labels)],
            self._notes(),
            printed=True,
            folded=True,
        )

    def ranksum(self) -> Table:
        def entry(test: Record) -> list[Cell]:
            p = Cell("NaN") if test["note"] == ALL_EQUAL else number(test["p"])
            return [p, number(test["h"], ".0f")]

        tallies = [tally(self.tests, label) for label in self.rivals]
        return Table(
            f"ranksum-{self.block.name}",
            self.block.caption(f"Rank-sum test against {self.findings.control}"),
            self.labels,
            self.rivals,
            [self._test_rows(entry), [Row(self._footer(TALLY, self.labels), tallies)]],
            [
                f"h is 1 (+) where {self.findings.control} is significantly better at the {ALPHA} "
                "level, -1 (-) where it is worse, and 0 (=) otherwise. Two-sided normal "
                "approximation with tie and continuity corrections; NaN if all values are equal.",
                *self._test_notes(),
            ],
            parts=["p", "h"],
            printed=True,
            folded=True,
        )

    def effects(self) -> Table:
        def entry(test: Record) -> list[Cell]:
            adjusted = number(test["p_holm"])
            return [number(test["p"]), adjusted, number(test["a12"], ".2f")]

        return Table(
            f"effects-{self.block.name}",
            self.block.caption(f"Adjusted p and effect size against {self.findings.control}"),
            self.labels,
            self.rivals,
            [self._test_rows(entry)],
            [
                "Holm p adjusts for the tests in its row. A12 is Vargha and Delaney's effect size: "
                f"the chance that a run of {self.findings.control} beats a run of the other, with "
                "ties counting half. 0.56 is small, 0.64 medium and 0.71 large.",
                *self._test_notes(),
            ],
            parts=["p", "Holm p", "A12"],
            folded=True,
        )

    def every(self) -> Iterator[Table]:
        yield from (self.compact(), self.statistics())
        if self._tested:
            yield from (self.ranksum(), self.effects())

    @property
    def _tested(self) -> bool:
        return bool((self.tests["note"] != TOO_FEW_RUNS).any())

    @property
    def _quantity(self) -> str:
        return " or ".join(sorted({self.findings.quantity(f) for f in self.block.functions}))

    def _label(self, function: FunctionRecord) -> list[str]:
        return [function.label, str(function.dimension)][: len(self.labels)]

    def _footer(self, title: str, labels: list[str]) -> list[str]:
        return [title] + [""] * (len(labels) - 1)

    def _column(self, function: FunctionRecord, statistic: str) -> list[float]:
        results = (self._results.get((label, *function.key)) for label in self.algorithms)
        return [result[statistic] if result else math.nan for result in results]

    def _cells(self, function: FunctionRecord, statistic: str) -> list[Cell]:
        values = self._column(function, statistic)
        maximise = function.sense == "max" and function.key not in self.findings.as_errors
        form = ".2E" if statistic == "std" else _form(self._column(function, "mean"), maximise)
        if self.findings.digits:
            form = f".{self.findings.digits - 1}E"
        choose = max if maximise and statistic != "std" else min
        best = choose((value for value in values if not math.isnan(value)), default=math.nan)
        contested = len(values) > 1 and math.isfinite(best)
        return [number(value, form, best=contested and value == best) for value in values]

    def _compact_row(self, function: FunctionRecord) -> Row:
        entries = []
        by_mean = self.findings.rank_by == "mean"
        means, stds = self._cells(function, "mean"), self._cells(function, "std")
        for label, mean, std in zip(self.algorithms, means, stds, strict=True):
            test = self._tests.get((label, *function.key))
            mark = _MARKS[test["h"]] if test and test["note"] != TOO_FEW_RUNS else ""
            spread = "" if mean.number is None else f"({std.text})"
            entries.append(
                [
                    Cell(mean.text, mean.number, mean.best and by_mean),
                    Cell(spread, std.number, std.best and not by_mean),
                    Cell(mark),
                ]
            )
        return Row(self._label(function), entries)

    def _statistic_rows(self, function: FunctionRecord) -> Iterator[Row]:
        label = self._label(function)
        for statistic in ("best", "worst", "mean", "std"):
            yield Row([*label, statistic.title()], self._cells(function, statistic))
        yield Row([*label, "Rank"], [number(rank, "g") for rank in self._column(function, "rank")])
        runs, failed = self._column(function, "runs"), self._column(function, "failed")
        if any(n != self.summary["runs"].max() for n in runs):
            yield Row([*label, "Runs"], [number(n, ",.0f") for n in runs])
        if any(n > 0 for n in failed):
            yield Row([*label, "Failed"], [number(n, ",.0f") for n in failed])

    def _standings(self, labels: list[str]) -> list[Row]:
        table = standings(rank_matrix(self.summary)).reindex(self.algorithms)
        rows = []
        for title, column, form in (
            ("Average rank", "average", ".2f"),
            ("Overall rank", "overall", "g"),
            ("Times best", "best", "g"),
            ("Times second", "second", "g"),
        ):
            leads = (table["overall"] == 1) & (column in ("average", "overall"))
            cells = [number(table[column][a], form, best=leads[a]) for a in self.algorithms]
            rows.append(Row(self._footer(title, labels), cells))
        return rows

    def _evaluations(self, labels: list[str]) -> list[Row]:
        used = self.summary.groupby("algorithm")["evaluations"].mean()
        cells = [number(used[label], ",.0f") for label in self.algorithms]
        return [Row(self._footer("Evaluations", labels), cells)] if used.notna().any() else []

    def _test_rows(self, entry: Callable[[Record], list[Cell]]) -> list[Row]:
        rows = []
        for function in self.block.functions:
            tests = [self._tests.get((label, *function.key)) for label in self.rivals]
            entries = [
                entry(test) if test and test["note"] != TOO_FEW_RUNS else [Cell(BLANK)]
                for test in tests
            ]
            rows.append(Row(self._label(function), entries))
        return rows

    def _test_notes(self) -> Iterator[str]:
        if (self.tests["note"] == TOO_FEW_RUNS).any():
            yield f"No test is made on fewer than {FEWEST_RUNS} runs."
        yield from self._readings()
        yield from unequal_evaluations(self.summary)

    def _notes(self) -> list[str]:
        findings, functions = self.findings, self.block.functions
        fewest, most = self.summary["runs"].agg(["min", "max"])
        runs = count(most, "run") if fewest == most else f"{fewest} to {most} runs"
        notes = [
            f"{runs} each. The best is marked, and ranks go by the unrounded {findings.rank_by}."
        ]
        if failed := self.summary["failed"].sum():
            notes.append(f"This leaves out {count(failed, 'failed run')}.")
        errors = [f.label for f in functions if f.key in findings.as_errors]
        if 0 < len(errors) < len(functions):
            notes.append(f"Errors for {listed(errors, len(errors))}; raw values for the rest.")
        if maximised := self.summary["function"][self.summary["maximise"]].unique().tolist():
            notes.append(f"Larger is better for {listed(maximised, len(maximised))}.")
        return [
            *notes,
            *left_out(self.summary),
            *self._readings(),
            *unequal_evaluations(self.summary),
        ]

    def _readings(self) -> Iterator[str]:
        algorithms = (self.findings.study.algorithms[label] for label in self.algorithms)
        unstated = [a for a in algorithms if a.reading and a.reading not in a.label.split()]
        if readings := [f"{a.label} {a.reading}" for a in unstated]:
            yield f"Readings: {', '.join(readings)}."


def _form(means: list[float], maximise: bool) -> str:
    """Three digits, or as many more as show why the best mean beats the next."""
    distinct = sorted({mean for mean in means if math.isfinite(mean)})
    rivals = distinct[-2:] if maximise else distinct[:2]
    forms = [f".{decimals}E" for decimals in _DECIMALS]
    return next((f for f in forms if len({format(m, f) for m in rivals}) == len(rivals)), forms[0])
