import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from whalebench.analysis.signedrank import signed_rank
from whalebench.analysis.summary import summarise


def signed(control, other, **columns):
    frame = pd.DataFrame(
        {
            "algorithm": ["C"] * len(control) + ["A"] * len(other),
            "function": [*range(len(control)), *range(len(other))],
            "value": [*control, *other],
        }
    ).assign(**{"dimension": 2, "maximise": False, "evaluations": 1} | columns)
    return next(signed_rank(summarise(frame), "C").itertuples())


@pytest.mark.parametrize("functions", [6, 23, 50, 80])
def test_p_agrees_with_scipy(functions):
    random = np.random.default_rng(functions)
    control, other = random.normal(size=functions), random.normal(0.5, size=functions)
    test, expected = signed(control, other), stats.wilcoxon(control, other)
    assert (min(test.r_plus, test.r_minus), test.p) == pytest.approx(tuple(expected))
    assert (test.better, test.worse) == ((control < other).sum(), (control > other).sum())


def test_ties_are_dropped_and_equal_gaps_share_ranks():
    other = [0, 0, 1, 1, -1, 2, 3, 3, 4]
    test = signed([0] * 9, other)
    assert (test.functions, test.equal, test.r_plus, test.r_minus) == (9, 2, 26, 2)
    assert test.p == pytest.approx(stats.wilcoxon(other, method=stats.PermutationMethod()).pvalue)
    assert math.isnan(signed([1, 2], [1, 2]).p)


def test_the_sign_follows_sense_and_feasibility():
    low, high = np.arange(8), np.arange(8) * 2 + 1
    assert signed(low, high).h == 1
    assert signed(low, high, maximise=True).h == -1
    assert signed(low, high, violation=[1] * 8 + [0] * 8).h == -1
