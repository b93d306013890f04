"""The scorecard's figure: the verdicts on each rival, and each claim's lead beside ours."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from whalebench.analysis.claims import VERDICTS, tally
from whalebench.reporting.figures.style import GREY, shorten

# Colour, marker and the colour of text on it. The markers tell them apart in grey print.
_LOOKS = {
    "confirmed": ("#0072B2", "o", "white"),
    "weaker": ("#8FCBEE", "s", "black"),
    "absent": ("#B4B9C0", "D", "black"),
    "reversed": ("#D55E00", "v", "white"),
}
_TICKS = (0, 1, 10, 100, np.inf)
# No two doubles are further apart than 632 orders of magnitude.
_LARGEST, _INFINITE = 632, 2000


def claims_figure(claims: pd.DataFrame) -> Figure:
    counts = tally(claims, "verdict", VERDICTS)
    figure = Figure(figsize=(7, max(3.0, 0.9 + 0.2 * len(counts))), layout="constrained")
    bars, dots = figure.subplots(1, 2, width_ratios=[1, 1.1])
    _bars(bars, counts)
    _dots(dots, claims)
    figure.legend(*dots.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _bars(axes: Axes, counts: pd.DataFrame) -> None:
    controls = counts.index.unique("control")
    labels = [
        shorten(rival) if len(controls) == 1 else f"{shorten(control)} over {shorten(rival)}"
        for control, rival in counts.index
    ]
    rows, left = np.arange(len(counts)), np.zeros(len(counts))
    longest = counts.sum(axis="columns").max()
    for verdict, (colour, _, ink) in _LOOKS.items():
        bars = axes.barh(rows, counts[verdict], 0.7, left, color=colour)
        texts = [str(n) if n > longest / 25 else "" for n in counts[verdict]]
        axes.bar_label(bars, texts, label_type="center", color=ink)
        left = left + counts[verdict].to_numpy()
    axes.set_yticks(rows, labels)
    # With few rivals, bars keep their thickness.
    spare = max(4 - len(counts), 0) / 2
    axes.set_ylim(len(counts) - 0.4 + spare, -0.6 - spare)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel(f"Claimed wins of {shorten(controls[0])}" if len(controls) == 1 else "Claims")


def _dots(axes: Axes, claims: pd.DataFrame) -> None:
    ends = _place([1, np.inf])
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(ends, ends, color=GREY, linewidth=0.6, linestyle="--")
    axes.annotate("as published", _place([250, 330]).tolist(), ha="right", color=GREY)
    for verdict, (colour, marker, _) in _LOOKS.items():
        rows = claims[claims["verdict"] == verdict]
        x, y = _place(rows["published_orders"]), _place(rows["orders"])
        axes.plot(x, y, marker, color=colour, alpha=0.8, label=verdict)
    lowest = min(claims["orders"].min(), -1)
    ticks = [-tick for tick in _TICKS[1:] if -tick >= lowest] + list(_TICKS)
    axes.set_xticks(_place(_TICKS[1:]), map(_text, _TICKS[1:]))
    axes.set_yticks(_place(ticks), map(_text, ticks))
    axes.set_xlabel("Published lead, in orders of magnitude")
    axes.set_ylabel("Lead in our runs")


def _place(orders: ArrayLike) -> NDArray[np.float64]:
    """Linear near 0 and logarithmic beyond, with infinity a step past all numbers."""
    leads = np.asarray(orders, float)
    return np.arcsinh(np.where(abs(leads) > _LARGEST, np.copysign(_INFINITE, leads), leads))


def _text(orders: float) -> str:
    return f"{orders:g}".replace("inf", "∞").replace("-", "−")
