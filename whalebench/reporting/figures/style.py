"""The look of every figure, and of each algorithm in it."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.font_manager import fontManager

# Okabe and Ito's colours without their yellow, then three of Paul Tol's. Both sets are made for
# colour-blind readers. Markers and dashes tell the lines apart in grey print.
_COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00"),
    *("#56B4E9", "#000000", "#882255", "#999933", "#332288"),
)
# One more marker than colours: 110 algorithms pass before a pair repeats.
_MARKERS = "os^Dv<P>X*h"
_DASHES = ("-", "--", "-.")
_FALLBACK_FONTS = ("Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC", "Arial Unicode MS")
_LONGEST_LABEL = 32

FONT_SIZE = 8
GREY = "#56616e"
_SETTINGS: dict[str, Any] = {
    "font.size": FONT_SIZE,
    "axes.titlesize": FONT_SIZE + 0.5,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.labelsize": FONT_SIZE - 0.5,
    "ytick.labelsize": FONT_SIZE - 0.5,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "grid.color": "#e4e7eb",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0,
    "legend.frameon": False,
    # A label is text, also where it has dollar signs.
    "text.parse_math": False,
}


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    marker: str = ""
    dashes: str = "-"
    width: float = 1.1

    def line(self, **changes: Any) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "linestyle": self.dashes} | changes


def looks(algorithms: Iterable[str], control: str | None = None) -> dict[str, Look]:
    """Each algorithm's look, by its place in the study."""
    return {
        label: Look(
            shorten(label),
            _COLOURS[place % len(_COLOURS)],
            _MARKERS[place % len(_MARKERS)],
            "-" if label == control else _DASHES[place % len(_DASHES)],
            2.0 if label == control else 1.0,
        )
        for place, label in enumerate(algorithms)
    }


def shorten(text: str, length: int = _LONGEST_LABEL) -> str:
    """On one line, and without its middle if too long: variants tend to differ at the end."""
    text = " ".join(text.split())
    half = (length - 1) // 2
    return text if len(text) <= length else f"{text[:half]}…{text[-half:]}"


def inches(text: str) -> float:
    """Roughly how wide `text` is. Measuring every label would take longer than drawing it."""
    ems = sum(1.0 if char > "\u2e7f" else 0.74 if char.isupper() else 0.6 for char in text)
    return ems * FONT_SIZE / 72


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings in place of the user's own, for as long as a figure is drawn and saved."""
    settings = _SETTINGS | {"font.family": _fonts()}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        # A character that no installed font has is drawn as a box, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
