import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from whalebench.engine.streams import MANTEGNA_SIGMA, Streams

quick = settings(max_examples=30, derandomize=True, deadline=None, database=None)
seeds = st.lists(st.integers(0, 2**63), min_size=1, max_size=4)


def test_sigma_is_mantegnas_for_an_index_of_one_and_a_half():
    ratio = math.gamma(2.5) * math.sin(0.75 * math.pi) / (math.gamma(1.25) * 1.5 * 2**0.25)
    assert pytest.approx(ratio ** (1 / 1.5), abs=5e-5) == MANTEGNA_SIGMA


def test_levy_steps_follow_mantegnas_formula_into_the_tails():
    z = np.random.default_rng(0).standard_normal((2, 300_000))
    plain = MANTEGNA_SIGMA * z[0] / np.abs(z[1]) ** (2 / 3)
    steps = Streams([1]).levy(300_000)[0]
    assert stats.ks_2samp(steps, plain).pvalue > 0.01
    edges = [-np.inf, -30, -5, -0.01, 0, 0.01, 5, 30, np.inf]
    counts = [np.histogram(sample, edges)[0] for sample in (steps, plain)]
    assert stats.chi2_contingency(counts).pvalue > 0.01


def test_each_kind_of_draw_has_its_distribution():
    rng = Streams([2])
    small = np.concatenate([rng.uniform(70)[0] for _ in range(400)])  # across several blocks
    assert len(set(small)) == len(small)
    assert stats.kstest(small, "uniform").pvalue > 0.01
    assert stats.kstest(rng.normal(20_000)[0], "norm").pvalue > 0.01
    for draws, values in [(rng.integers(5, 20_000), range(5)), (rng.signs(20_000), [-1, 1])]:
        seen, counts = np.unique(draws, return_counts=True)
        assert seen.tolist() == list(values)
        assert stats.chisquare(counts).pvalue > 0.01


# The extreme chances are decided by the bits beyond the first 16 alone.
@pytest.mark.parametrize("chance", [0, 0.25 / 65536, 0.3, 0.9, 1 - 0.25 / 65536, 1])
def test_coins_come_up_with_their_chance(chance):
    heads = Streams([3, 4]).coins(chance, 1001, 5001)
    assert stats.binomtest(np.count_nonzero(heads), heads.size, chance).pvalue > 0.01


def test_each_row_of_coins_can_have_its_own_chance():
    chance = np.array([[0, 0.2, 1], [0.7, 1, 0]])
    heads = Streams([5, 6]).coins(chance[..., None], 3, 200_000)
    np.testing.assert_allclose(heads.mean(axis=2), chance, rtol=0.02)


@quick
@given(seeds, st.lists(st.sampled_from([1, 7, 1024, 1025, 40_001]), min_size=1, max_size=4))
def test_a_run_draws_the_same_alone_and_in_a_batch(seeds, sizes):
    def draws(rng):
        for size in sizes:
            yield from (rng.uniform(size), rng.coins(0.3, size), rng.levy(size), rng.normal(size))

    together = list(draws(Streams(seeds)))
    for run, seed in enumerate(seeds):
        for alone, batch in zip(draws(Streams([seed])), together, strict=True):
            assert alone.tobytes() == batch[run].tobytes()


@quick
@given(st.lists(st.integers(0, 3), max_size=9).map(sorted))
def test_chosen_rows_draw_from_their_own_runs(rows):
    run = np.array(rows, dtype=np.int64)
    draws = Streams(range(4)).for_rows(run).uniform(3)
    for seed in range(4):
        alone = Streams([seed]).for_rows(np.zeros(rows.count(seed), dtype=np.int64))
        assert draws[run == seed].tolist() == alone.uniform(3).tolist()


@pytest.mark.parametrize(
    ("method", "arguments", "keywords"),
    [
        ("integers", (0, 10), {}),
        ("integers", (-3, 3, 5), {}),
        ("integers", (5,), {"size": 3}),
        ("uniform", (0, 1), {}),
        ("uniform", (0, 1, 30), {}),
        ("uniform", (-1, 1), {}),
        ("uniform", (0.5, 1.5), {}),
        ("uniform", ((30, 4),), {}),
        ("uniform", (np.zeros(4), np.ones(4)), {}),
        ("normal", (0, 1), {}),
        ("normal", (), {"scale": 2}),
    ],
)
def test_numpys_arguments_are_refused_with_the_right_form(method, arguments, keywords):
    streams = Streams([1, 2], dimension=4)
    for rng in (streams, streams.for_rows(np.array([1]))):
        with pytest.raises(ValueError, match=rf"the shape for each run.*Write .*rng\.{method}\("):
            getattr(rng, method)(*arguments, **keywords)


def test_no_points_can_be_drawn_but_numpys_methods_are_not_there():
    assert Streams([1, 2], dimension=4).uniform(0, 4).shape == (2, 0, 4)
    with pytest.raises(AttributeError, match=r"rng has no random\. It has uniform"):
        Streams([1]).random()
