import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from whalebench.analysis.ranksum import Samples
from whalebench.analysis.scorecard import agreement, measure, resampled_range, retest, score, totals

CASE = {"algorithm": "A", "function": "f", "dimension": 2}
CLEAR = {"reason": "", "withheld": ""}


def judge(published, values, half_unit=0.0, minimum=0.0, violation=0.0, **changes):
    printed = {"printed_low": published - half_unit, "printed_high": published + half_unit}
    cell = CASE | CLEAR | printed | {"published": published} | changes
    runs = pd.DataFrame(CASE | {"value": np.array(values, float)})
    ours = measure(runs.assign(minimum=minimum, violation=violation), 30)
    return score(pd.DataFrame([cell]), ours).iloc[0]


@pytest.mark.parametrize(
    ("published", "values", "verdict"),
    [
        (2.1, [1, 2, 3], "match"),
        (0, [0, 0], "match"),
        (0.1, [0.1] * 7, "match"),
        (1e-9, [0.9e-9, 1.1e-9], "match"),
        (0, [1e-300, 2e-300], "solved"),
        (1e-8, [1e-80], "solved"),
        (2e-9, [1e-9], "solved"),
        (2e-8, [1e-8], "near"),
        (2.9, [1, 2, 3], "near"),
        (20, [2], "near"),
        (2, [20], "near"),
        (20.1, [2], "differs"),
        (2, [20.1], "differs"),
        (0, [1.1e-8], "differs"),
        (1e300, [math.inf] * 3, "differs"),
        (2, [1] * 29 + [math.inf], "match"),
    ],
)
def test_the_first_rule_that_applies_gives_the_verdict(published, values, verdict):
    assert judge(published, values)["verdict"] == verdict


def test_printed_digits_widen_a_match():
    values, minimum = [-1.0316284] * 5, -1.0316285
    assert judge(-1.0316, values, half_unit=5e-5, minimum=minimum)["verdict"] == "match"
    assert judge(-1.0316, values, half_unit=5e-6, minimum=minimum)["verdict"] == "differs"


def test_near_compares_errors_and_not_values():
    cell = judge(-999, [-900], minimum=-1000)
    assert (cell["verdict"], cell["orders_apart"]) == ("differs", 2)


@pytest.mark.parametrize(
    ("published", "ours", "orders"),
    [(1e-20, 1e-320, -300), (0, 1e-20, math.inf), (1e-20, 0, -math.inf), (0, 0, 0)],
)
def test_orders_apart(published, ours, orders):
    assert judge(published, [ours])["orders_apart"] == pytest.approx(orders)


def test_impossible_outranks_a_match_and_a_changed_protocol_outranks_both():
    assert judge(1, [1], reason="why")[["verdict", "reason"]].tolist() == ["impossible", "why"]
    changed = judge(1, [1], reason="why", withheld="changed")
    assert changed[["verdict", "reason"]].tolist() == ["", "changed"]


def test_failed_runs_are_left_out():
    assert judge(1, [1, math.nan])[["verdict", "mean", "runs"]].tolist() == ["match", 1, 1]
    failed = judge(1, [math.nan])
    assert failed["verdict"] == ""
    assert "no run" in failed["reason"]


@pytest.mark.parametrize("runs", [20, 50])
def test_the_range_is_the_central_99_percent_at_the_papers_number_of_runs(runs):
    values = stats.norm.ppf((np.arange(200) + 0.5) / 200)
    expected = stats.norm.interval(0.99, scale=values.std() / math.sqrt(runs))
    # An end of the range rests on 50 resamples, which gives it a standard error of 2%.
    assert resampled_range(values, runs) == pytest.approx(expected, rel=0.06)
    assert resampled_range(values[::-1], runs) == resampled_range(values, runs)


def test_totals_count_verdicts_and_leave_impossible_cells_out_of_the_share():
    verdicts = ["match", "near", "solved", "differs", "impossible", "", "differs", ""]
    sums = totals(pd.DataFrame({"algorithm": list("BBBBBBAC"), "verdict": verdicts}))
    assert list(sums.index) == ["B", "A"]
    assert sums.to_numpy().tolist() == [[1, 1, 1, 1, 1, 0.75], [0, 0, 0, 1, 0, 0]]


def test_our_h_agrees_only_in_the_same_direction():
    samples = {"C": range(10, 20), "worse": range(20, 30), "better": range(10), "few": [0, 1]}
    runs = pd.concat(
        pd.DataFrame(CASE | {"algorithm": label, "value": np.array(values, float)})
        for label, values in samples.items()
    )
    printed = [
        {"algorithm": "worse", "published_h": 1},
        {"algorithm": "worse", "published_h": 0},
        {"algorithm": "better", "published_h": 1},
        {"algorithm": "better", "published_h": 1, "signed": False},
        {"algorithm": "better", "published_h": -1},
        {"algorithm": "better", "published_h": -1, "reason": "impossible p"},
        {"algorithm": "few", "published_h": 0},
    ]
    common = CASE | CLEAR | {"control": "C", "signed": True}
    tests = retest(pd.DataFrame(common | test for test in printed), Samples(runs))
    assert tests["agrees"].tolist() == [1, 0, 0, 1, 1, pd.NA, pd.NA]
    counts = agreement(tests).set_index("algorithm")[["tests", "agree", "always_1"]]
    assert counts.T.to_dict("list") == {"worse": [2, 1, 1], "better": [3, 2, 2]}


def test_a_mean_with_an_infeasible_run_does_not_hold():
    cell = judge(1, [1, 1], violation=[0, 1e-9])
    assert (cell["verdict"], cell["reason"]) == ("differs", "a run of ours is infeasible")


def test_also_holds_lists_the_others_that_would_pass():
    values = {"A": 1e-3, "matches": 5.0, "near": 45.0, "far": 55.0}
    runs = pd.DataFrame(CASE | {"algorithm": label, "value": v} for label, v in values.items())
    cell = CASE | CLEAR | {"published": 5.0, "printed_low": 4.5, "printed_high": 5.5}
    cells = pd.DataFrame([cell, cell | {"algorithm": "far", "reason": "impossible"}])
    scores = score(cells, measure(runs.assign(minimum=0.0, violation=0.0), 30))
    assert scores["also_holds"].tolist() == [["matches", "near"], []]
