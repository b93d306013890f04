"""A section for each dimension, and one for all functions of fixed dimension."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from whalebench.reporting.document import Item, Section
from whalebench.reporting.findings import Findings, FunctionBlock
from whalebench.reporting.sections.cells import budget_notes, footer, headers, labels_of
from whalebench.reporting.sections.friedman import across_functions
from whalebench.reporting.sections.plots import plots
from whalebench.reporting.sections.ranksum import ranksum_tables
from whalebench.reporting.sections.tables import BlockTables
from whalebench.reporting.table import Cell, Row, Table, number
from whalebench.results.keys import CASE


def block_sections(findings: Findings) -> Iterator[Section]:
    for block in findings.blocks:
        tables = BlockTables(findings, block)
        items: list[Item] = [tables.compact(), tables.statistics()]
        items += [*ranksum_tables(findings, block), *times(findings, block)]
        # A lone block's tests are those of the whole study, which stand under the ranking.
        if len(findings.blocks) > 1:
            summary = block.rows(findings.summary)
            items += across_functions(findings, summary, block.name, block.caption)
        if findings.options.figures:
            items += plots(findings, block)
        yield Section(f"at-{block.name}", block.title, items)


def times(findings: Findings, block: FunctionBlock) -> Iterator[Table]:
    runs = block.rows(findings.runs).dropna(subset=["value", "seconds"])
    if runs.empty:
        return
    seconds, algorithms = runs.groupby(CASE)["seconds"].mean().to_dict(), findings.algorithms(runs)
    grid = np.array(
        [[seconds.get((a, *f.key), np.nan) for a in algorithms] for f in block.functions]
    )
    rows = [
        Row(labels_of(block, f), _cells(row)) for f, row in zip(block.functions, grid, strict=True)
    ]
    notes = ["The least is bold.", *budget_notes(findings, block.rows(findings.summary))]
    if manifests := findings.study.manifests:
        notes.insert(0, "CPU time; runs that were computed together share theirs equally.")
    if len(findings.study.sources) > 1 or any(len(m.environments) > 1 for m in manifests):
        notes.append("The times may come from different machines.")
    yield Table(
        f"times-{block.name}",
        block.caption("Mean time of a run in seconds"),
        headers(block),
        algorithms,
        [rows, [Row(footer("Mean", headers(block)), _cells(grid.mean(axis=0)))]],
        notes,
        folded=True,
    )


def _cells(seconds: NDArray[np.float64]) -> list[Cell]:
    least = np.fmin.reduce(seconds) if len(seconds) > 1 else None
    return [number(x, "#.3G" if x < 99.95 else ",.0f", best=x == least) for x in seconds]
