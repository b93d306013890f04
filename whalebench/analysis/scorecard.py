"""Verdicts on published means, and how often published tests agree with ours."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from whalebench.analysis.keys import CASE, groups
from whalebench.analysis.ranksum import TOO_FEW_RUNS, Samples
from whalebench.analysis.summary import mean

VERDICTS = ("match", "solved", "near", "differs", "impossible")
COVERAGE = 0.99
SOLVED = 1e-8
NEAR = 10
RESAMPLES = 10_000

_MEASURES = ["mean", "error", "runs", "low", "high"]


def score(cells: pd.DataFrame, runs: pd.DataFrame, paper_runs: int) -> pd.DataFrame:
    """Add our `mean`, its `low` and `high`, both errors, `orders_apart` and the `verdict`.

    `cells` has a case, its `published` mean, `printed_low`, `printed_high`, the `minimum`, a
    `reason` if it is impossible and `withheld` if it cannot be judged. `runs` has `value`s on the
    paper's scale, NaN if failed.
    """
    samples = _samples(runs)
    cases = cells[CASE].itertuples(index=False)
    measures = [
        _measure(samples.get(case, np.empty(0)), minimum, paper_runs)
        for case, minimum in zip(cases, cells["minimum"], strict=True)
    ]
    rows = cells.join(pd.DataFrame(measures, cells.index, _MEASURES))
    rows["published_error"] = (rows["published"] - rows["minimum"]).abs()
    errors = rows[["error", "published_error"]]
    smaller, larger = errors.min(axis="columns"), errors.max(axis="columns")
    with np.errstate(divide="ignore"):
        orders = np.log10(errors["error"]) - np.log10(errors["published_error"])
    rules = [
        ("", rows["withheld"] != ""),
        ("impossible", rows["reason"] != ""),
        ("", rows["runs"] == 0),
        ("match", (rows["printed_low"] <= rows["high"]) & (rows["low"] <= rows["printed_high"])),
        ("solved", larger <= SOLVED),
        ("near", larger <= NEAR * smaller),
    ]
    return rows.assign(
        orders_apart=np.where(errors["error"] == errors["published_error"], 0.0, orders),
        verdict=np.select([holds for _, holds in rules], [name for name, _ in rules], "differs"),
        reason=_reasons(rows, rows["runs"] == 0, "no run of ours has a result"),
    )


def resampled_range(values: NDArray[np.float64], runs: int) -> tuple[float, float]:
    """The central 99% of the means of `runs` values drawn from these with replacement."""
    ordered = np.sort(values)
    with np.errstate(over="ignore"):
        means = ordered[_draws(len(ordered), runs)].mean(axis=1)
    # Rounding must not take a mean past the values, and interpolating would turn inf into NaN.
    means = np.sort(means.clip(ordered[0], ordered[-1]))
    tail = round(RESAMPLES * (1 - COVERAGE) / 2)
    return float(means[tail]), float(means[-1 - tail])


def totals(scores: pd.DataFrame) -> pd.DataFrame:
    """Per algorithm: the count of each verdict, and the share of possible cells that `hold`."""
    judged = scores[scores["verdict"] != ""]
    counts = pd.crosstab(judged["algorithm"], judged["verdict"]).reindex(
        index=judged["algorithm"].unique(), columns=VERDICTS, fill_value=0
    )
    held = counts["match"] + counts["solved"] + counts["near"]
    return counts.assign(hold=held / (held + counts["differs"]))


def retest(tests: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Add our `p` and `h`, and `agrees`: 1, 0, or missing with a `reason`.

    `tests` has a case, its `control`, `published_h`, whether that is `signed`, and `reason` and
    `withheld` as for `score`.
    """
    samples = Samples(runs)
    ours = [samples.compare(*pair) for pair in tests[["control", *CASE]].itertuples(index=False)]
    rows = tests.assign(p=[test.p for test in ours], h=[test.h for test in ours])
    too_few = pd.Series([test.note == TOO_FEW_RUNS for test in ours], rows.index, bool)
    reason = _reasons(rows, too_few, TOO_FEW_RUNS)
    agrees = rows["h"].where(rows["signed"], rows["h"].abs()) == rows["published_h"]
    return rows.assign(agrees=agrees.astype("Int64").where(reason == ""), reason=reason)


def agreement(tests: pd.DataFrame) -> pd.DataFrame:
    """Per control and algorithm: how many `tests` were compared, and how many `agree`."""
    pairs = tests.dropna(subset="agrees").groupby(["control", "algorithm"], sort=False)
    return pairs.agg(tests=("agrees", "size"), agree=("agrees", "sum")).reset_index()


def _samples(runs: pd.DataFrame) -> dict[tuple[object, ...], NDArray[np.float64]]:
    return {case: rows["value"].dropna().to_numpy() for case, rows in groups(runs, CASE)}


def _measure(values: NDArray[np.float64], minimum: float, paper_runs: int) -> list[float]:
    if not len(values):
        return [math.nan, math.nan, 0, math.nan, math.nan]
    average = mean(values.tolist())
    return [average, abs(average - minimum), len(values), *resampled_range(values, paper_runs)]


def _reasons(rows: pd.DataFrame, lacking: "pd.Series[bool]", lack: str) -> "pd.Series[str]":
    reason = rows["reason"].mask(rows["withheld"] != "", rows["withheld"])
    return reason.mask(lacking & (reason == ""), lack)


@lru_cache(maxsize=4)
def _draws(values: int, runs: int) -> NDArray[np.int64]:
    """The same for every cell, so that a verdict does not depend on what else is in the study."""
    return np.random.default_rng(0).integers(values, size=(RESAMPLES, runs))
