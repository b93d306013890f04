"""The figures for one block of functions: each function alone, and all of them in grids."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from whalebench.analysis.curves import BUDGETS, TARGETS
from whalebench.analysis.keys import CASE, groups
from whalebench.phrases import count
from whalebench.reporting.document import Figure, Gallery
from whalebench.reporting.figures.boxes import Boxes
from whalebench.reporting.figures.lines import MOST_BANDS, Line, Lines
from whalebench.reporting.figures.sheet import Panel, sheet
from whalebench.reporting.findings import Block, Findings
from whalebench.reporting.inputs.records import FunctionRecord

_MOST_PANELS = 30
_BANDS = {"mean": "from the best run to the worst", "median": "over the middle half of the runs"}


def figure(findings: Findings, name: str, caption: str, panels: Sequence[Panel]) -> Figure:
    """The panels, with a legend of the algorithms that have a line in any."""
    drawn = {line.look for panel in panels if isinstance(panel, Lines) for line in panel.lines}
    legend = [look for look in findings.looks.values() if look in drawn]
    return Figure(name, caption, partial(sheet, panels, legend))


def grids(findings: Findings, name: str, caption: str, panels: Sequence[Panel]) -> list[Figure]:
    """One grid, or several of like size where there are too many panels."""
    pages = math.ceil(len(panels) / _MOST_PANELS)
    size = math.ceil(len(panels) / pages)
    return [
        figure(findings, f"{name}-{n + 1}" if n else name, caption, panels[n * size :][:size])
        for n in range(pages)
    ]


def plots(findings: Findings, block: Block) -> Iterator[Gallery]:
    runs = block.rows(findings.runs).dropna(subset="value")
    finals = {case: rows["value"].to_numpy() for case, rows in groups(runs, CASE)}
    average = findings.average.title()
    band = f", shaded {_BANDS[findings.average]}" * (len(findings.looks) <= MOST_BANDS)

    def boxes(function: FunctionRecord) -> Boxes | None:
        cases = ((look, (label, *function.key)) for label, look in findings.looks.items())
        samples = [(look, finals[case]) for look, case in cases if case in finals]
        y_label = f"Final {findings.quantity(function)}"
        return Boxes(function.title, y_label, samples) if samples else None

    kinds: list[tuple[str, str, str, Callable[[FunctionRecord], Panel | None]]] = [
        (
            "convergence",
            "Convergence by iteration",
            f"{average} of the best so far{band}.",
            partial(_curves, findings, "iteration"),
        ),
        (
            "evaluations",
            "Convergence by evaluations",
            f"{average} of the best so far{band}.",
            partial(_curves, findings, "evaluations"),
        ),
        ("box", "Box plots", "Final results: quartiles, median and outliers.", boxes),
        (
            "diversity",
            "Diversity",
            f"{average} distance of the agents from the best point, in widths of the box{band}.",
            partial(_curves, findings, "diversity"),
        ),
    ]
    alone: dict[tuple[str, int], list[Figure]] = {f.key: [] for f in block.functions}
    folded = False
    for kind, title, explanation, make in kinds:
        panels = [(f, panel) for f in block.functions if (panel := make(f))]
        for function, panel in panels:
            name = findings.file_name(kind, function)
            caption = f"{title}: {function.title}. {explanation}"
            alone[function.key].append(figure(findings, name, caption, [panel]))
        if len(panels) > 1:
            caption = f"{block.caption(title)}. {explanation}"
            sheets = grids(findings, f"grid-{kind}-{block.name}", caption, [p for _, p in panels])
            yield Gallery(block.caption(title), sheets, folded)
            folded = True
    yield from _targets(findings, block)
    if singles := [single for figures in alone.values() for single in figures]:
        yield Gallery(block.caption("Figures of each function"), singles, folded)


def _curves(findings: Findings, kind: str, function: FunctionRecord) -> Lines | None:
    lines = []
    for label, look in findings.looks.items():
        trace = findings.traces.get((label, *function.key))
        if trace and kind in trace.curves:
            x, centre, low, high = trace.curves[kind].to_numpy().T
            band = (low, high) if len(findings.looks) <= MOST_BANDS else None
            lines.append(Line(look, x, centre, band))
    quantity = "diversity" if kind == "diversity" else f"best {findings.quantity(function)}"
    x_label = "Evaluations" if kind == "evaluations" else "Iteration"
    y_label = f"{findings.average.title()} {quantity}"
    return Lines(function.title, x_label, y_label, lines) if lines else None


def _targets(findings: Findings, block: Block) -> Iterator[Gallery]:
    """Over the functions that have a known optimum and a curve of every algorithm."""
    traces = {
        label: {
            function.key: trace
            for function in block.functions
            if (trace := findings.traces.get((label, *function.key))) and trace.targets is not None
        }
        for label in findings.looks
    }
    traces = {label: found for label, found in traces.items() if found}
    shared = [f.key for f in block.functions if all(f.key in found for found in traces.values())]
    if not traces or not shared:
        return
    lines = []
    for label, found in traces.items():
        spent = [found[key].curves["evaluations"]["x"] for key in shared]
        first, last = max(min(x.min() for x in spent), 1), max(x.max() for x in spent)
        shares = np.mean([np.asarray(found[key].targets) for key in shared], axis=0)
        # The budget just past the last evaluation holds the final share.
        start, stop = np.searchsorted(BUDGETS, [first, last])
        x = BUDGETS[start : stop + 1].clip(max=max(first, last))
        lines.append(Line(findings.looks[label], x, shares[start : stop + 1]))
    title = f"{block.title}, {count(len(shared), 'function')}"
    panel = Lines(title, "Evaluations", "Share of targets reached", lines, "log", "share")
    caption = (
        f"{block.caption('ECDF')}: the share of {len(TARGETS)} target errors from "
        f"{TARGETS[-1]:g} to {TARGETS[0]:.0E} reached, over all runs on "
        f"{count(len(shared), 'function')} with a known optimum."
    )
    ecdf = figure(findings, f"ecdf-{block.name}", caption, [panel])
    yield Gallery(block.caption("Targets reached"), [ecdf], folded=True)
