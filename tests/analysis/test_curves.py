import numpy as np
import pandas as pd
import pytest

from whalebench.analysis.curves import average_curve, targets_reached


def curves(*runs):
    rows = [(n, x, y) for n, run in enumerate(runs) for x, y in run.items()]
    return pd.DataFrame(rows, columns=["run", "evaluations", "error"])


def averaged(frame, average):
    return average_curve(frame, "evaluations", "error", average).to_numpy().tolist()


def test_runs_with_different_checkpoints_hold_their_last_value():
    frame = curves({5: 9, 10: 8, 30: 2}, {10: 4, 20: 0})
    assert averaged(frame[::-1], "mean") == [[10, 6, 4, 8], [20, 4, 0, 8], [30, 1, 0, 2]]


def test_the_median_and_its_band_ignore_an_infinite_run():
    frame = curves(*({1: y} for y in [1, 2, 3, 4, np.inf]))
    assert averaged(frame, "median") == [[1, 3, 2, 4]]
    assert averaged(frame, "mean") == [[1, np.inf, 1, np.inf]]


@pytest.mark.parametrize("value", [1.5e308, 5e-324])
def test_the_mean_keeps_the_largest_and_smallest_floats(value):
    assert averaged(curves({1: value}, {1: value}), "mean") == [[1, value, value, value]]


def test_many_checkpoints_are_thinned_but_keep_both_ends():
    points = averaged(curves({x: -x for x in range(1000)}), "mean")
    assert (len(points), points[0][0], points[-1][0]) == (200, 0, 999)


def test_a_target_counts_from_the_evaluation_that_met_it():
    frame = curves({10: 1e3, 20: 1.0, 30: 0.0}, {10: np.inf})
    # An error of 1 meets the 11 targets from 100 down to 1.
    shares = targets_reached(frame, np.array([5, 19, 20, 30, 99]))
    assert shares == pytest.approx([0, 0, 11 / 102, 0.5, 0.5])


def test_a_run_counts_from_its_first_feasible_point():
    rows = pd.DataFrame(
        {
            "run": np.repeat([1, 2, 3], 3),
            "evaluations": [1, 2, 3] * 3,
            "error": [6.0, 5, 4, 0, 8, 7, 0, 0, 1],
            "violation": [0, 0, 0, 1, 0, 0, 2, 1, 0],
        }
    )
    mean, median = (average_curve(rows, "evaluations", "error", way) for way in ("mean", "median"))
    assert mean[["x", "centre"]].to_numpy().tolist() == [[3, 4]]
    assert median[["x", "centre"]].to_numpy().tolist() == [[2, 8], [3, 4]]
    assert targets_reached(rows[rows["run"] == 3], np.array([2.0])) == 0
