"""Whether algorithms were compared at equal cost."""

import pandas as pd

from whalebench.analysis.keys import PROBLEM

# Counting the first population, or an occasional restart, makes a smaller difference than this.
UNEQUAL = 1.05


def relative_evaluations(summary: pd.DataFrame) -> "pd.Series[float]":
    """Per algorithm, its largest ratio of evaluations to the thriftiest on the same function."""
    known = summary[summary["evaluations"] > 0]
    ratios = known["evaluations"] / known.groupby(PROBLEM)["evaluations"].transform("min")
    return ratios.groupby(known["algorithm"], sort=False).max()
