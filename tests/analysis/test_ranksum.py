import math

import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from whalebench.analysis.ranksum import ALL_EQUAL, TOO_FEW_RUNS, ranksum
from whalebench.analysis.significance import holm

values = st.sampled_from([-math.inf, -1.0, 0.0, 5e-324, 1.0, 2.0, 1e308, math.inf])
samples = st.lists(values, min_size=4, max_size=12).map(np.array)


def runs(samples, maximise=False):
    rows = [(label, value) for label, sample in samples.items() for value in sample]
    frame = pd.DataFrame(rows, columns=["algorithm", "value"])
    return frame.assign(function="f", dimension=2, maximise=maximise)


def compare(control, other):
    return next(ranksum(runs({"A": other, "C": control}), "C").itertuples())


@pytest.mark.parametrize(
    ("n", "disjoint", "constant"),
    [(30, "3.02E-11", "1.21E-12"), (20, "6.80E-08", "8.01E-09"), (10, "1.83E-04", "6.39E-05")],
)
def test_the_p_values_that_recur_in_the_papers(n, disjoint, constant):
    worse = 100.0 + np.arange(n)
    assert f"{compare(worse - 100, worse).p:.2E}" == disjoint
    assert f"{compare(np.zeros(n), worse).p:.2E}" == constant


def test_h_is_positive_where_the_control_is_better():
    low, high = np.arange(10.0), np.arange(10.0) + 100
    assert [compare(*pair).h for pair in [(low, high), (high, low), (low, low + 0.5)]] == [1, -1, 0]
    assert list(ranksum(runs({"A": high, "C": low}, maximise=True), "C")["h"]) == [-1]


@pytest.mark.parametrize(
    ("control", "other", "note"),
    [
        ([0] * 20, [0] * 20, ALL_EQUAL),
        ([math.inf] * 5, [math.inf] * 5, ALL_EQUAL),
        ([1, 2, 3], [4, 5, 6, 7], TOO_FEW_RUNS),
        ([-3.86] * 30, [np.nextafter(-3.86, 0)] * 15 + [-3.86] * 15, ALL_EQUAL),
        ([], [4, 5, 6, 7], TOO_FEW_RUNS),
    ],
)
def test_an_impossible_test_gives_a_note_and_no_number(control, other, note):
    (row,) = ranksum(runs({"A": other, "C": control}), "C").itertuples()
    assert math.isnan(row.p) and math.isnan(row.p_holm)
    assert (row.h, row.note) == (0, note)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(samples, samples)
def test_a12_counts_the_pairs_won_and_swapping_mirrors_the_test(control, other):
    test, swapped = compare(control, other), compare(other, control)
    won = (control[:, None] < other).mean() + (control[:, None] == other).mean() / 2
    assert test.a12 == pytest.approx(won)
    assert (test.p, test.h) == pytest.approx((swapped.p, -swapped.h), nan_ok=True)


def test_p_agrees_with_scikit_posthocs():
    random = np.random.default_rng(1)
    frame = runs({label: random.integers(0, 9, 20) + n for n, label in enumerate("ABCD")})
    expected = scikit_posthocs.posthoc_mannwhitney(frame, "value", "algorithm")["D"][:3]
    found = ranksum(frame, "D")
    assert list(found["p"]) == pytest.approx(list(expected))
    assert list(found["p_holm"]) == pytest.approx(holm(expected))


def test_holm_agrees_with_scikit_posthocs():
    random = np.random.default_rng(2)
    groups = [random.normal(shift / 3, size=15) for shift in range(5)]
    raw, adjusted = (
        scikit_posthocs.posthoc_mannwhitney(groups, p_adjust=way).to_numpy()[np.triu_indices(5, 1)]
        for way in (None, "holm")
    )
    assert holm(raw) == pytest.approx(adjusted)


def test_holm_does_not_count_missing_tests():
    np.testing.assert_allclose(holm([0.04, np.nan, 0.01]), [0.04, np.nan, 0.02])


def test_ackleys_floors_differ():
    assert f"{compare([8.88e-16] * 30, [4.44e-15] * 30).p:.2E}" == "1.69E-14"


def test_small_samples_get_the_exact_test():
    test = compare([0] * 7, [0, 0, 0, 1, 2, 3, 4])
    assert (test.p, test.h) == (pytest.approx(2 * math.comb(10, 7) / math.comb(14, 7)), 0)


@pytest.mark.parametrize(("m", "n"), [(4, 4), (5, 7), (9, 10), (4, 15), (10, 10), (4, 16)])
def test_the_exact_test_ends_where_matlabs_does(m, n):
    random = np.random.default_rng(m * n)
    control, other = random.normal(size=m), random.normal(1, size=n)
    expected = stats.mannwhitneyu(control, other, method="exact" if m + n < 20 else "asymptotic")
    assert compare(control, other).p == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("seed", range(4))
def test_the_exact_test_with_ties_agrees_with_all_permutations(seed):
    random = np.random.default_rng(seed)
    control, other = random.integers(0, 3, 5), random.integers(0, 5, 6)
    ranks = stats.rankdata([*control, *other])
    expected = stats.permutation_test((ranks[:5], ranks[5:]), lambda a, b: a.sum(), n_resamples=1e6)
    assert compare(control, other).p == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("maximise", [False, True])
def test_failed_runs_come_last(maximise):
    sign = -1 if maximise else 1
    frame = runs({"A": [sign * 1] * 4 + [math.nan] * 26, "C": [sign * 2] * 30}, maximise)
    assert list(ranksum(frame, "C")["h"]) == [1]


def test_infeasible_runs_follow_the_feasible_in_the_order_of_their_violations():
    frame = runs({"A": [0, 1, 2, 3, 50], "C": [10, 11, 12, 13, -5]})
    frame["violation"] = [0.1, 0.2, 0.3, 0.4, 0, 0, 0, 0, 0, 0.15]
    (row,) = ranksum(frame, "C").itertuples()
    places = compare([1, 2, 3, 4, 7], [6, 8, 9, 10, 5])
    assert (row.p, row.a12) == (places.p, places.a12)
