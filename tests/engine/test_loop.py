import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from whalebench.algorithms import ALGORITHMS
from whalebench.engine import Algorithm, Budget, Recording, run_batch
from whalebench.engine.curves import checkpoints, diversity_index
from whalebench.problems import build

quick = settings(max_examples=30, derandomize=True, deadline=None, database=None)
SPHERE = build("sphere", 3)
WOA = ALGORITHMS["woa"]()


@quick
@given(st.integers(1, 100_000), st.integers(1, 200))
def test_checkpoints_rise_to_the_last_iteration(last, count):
    marks = checkpoints(last, count)
    assert (len(marks), marks[-1]) == (min(last, count), last)
    assert (np.diff(marks, prepend=0) > 0).all()


def test_checkpoints_are_dense_early():
    gaps = np.diff(checkpoints(1000, 100))
    assert gaps[:10].max() <= 3 < 15 <= gaps[-10:].min()


def test_an_iteration_budget_costs_one_more_population():
    outcome = run_batch(WOA, SPHERE, [1, 2], 5, Budget(40), Recording(checkpoints=7))
    assert outcome.evaluations.tolist() == [205, 205]
    assert outcome.curves["run"].tolist() == [0] * 8 + [1] * 8
    assert outcome.curves["iteration"].tolist() == [0, *checkpoints(40, 7)] * 2
    assert (outcome.curves["evaluations"] == 5 * (outcome.curves["iteration"] + 1)).all()


@quick
@given(st.sampled_from(["woa", "babc"]), st.integers(4, 9), st.integers(1, 120))
def test_an_evaluation_budget_is_spent_exactly(name, agents, limit):
    seen = []

    def objective(x):
        seen.append(math.prod(x.shape[:-1]))
        return SPHERE.objective(x)

    problem = replace(SPHERE, objective=objective)
    outcome = run_batch(ALGORITHMS[name](), problem, [1, 2], agents, Budget(evaluations=limit))
    assert (sum(seen), outcome.evaluations.tolist()) == (2 * limit, [limit, limit])
    assert outcome.curves[-1][["evaluations", "best"]].tolist() == (limit, outcome.best_y[1])


def test_equal_budgets_of_either_kind_give_the_same_run():
    by_iterations = run_batch(WOA, SPHERE, [1], 5, Budget(iterations=20))
    by_evaluations = run_batch(WOA, SPHERE, [1], 5, Budget(evaluations=105))
    assert by_iterations.curves.tobytes() == by_evaluations.curves.tobytes()


def test_a_budget_needs_a_limit():
    with pytest.raises(ValueError, match="iterations or evaluations"):
        Budget()


@pytest.mark.parametrize("budget", [Budget(10), Budget(evaluations=53)])
def test_maximising_mirrors_minimising(budget):
    upside_down = replace(SPHERE, objective=lambda x: -SPHERE.objective(x), sense="max")
    low, high = (run_batch(WOA, problem, [1, 2], 5, budget) for problem in (SPHERE, upside_down))
    assert high.best_x.tolist() == low.best_x.tolist()
    assert high.best_y.tolist() == (-low.best_y).tolist()
    assert high.curves["best"].tolist() == (-low.curves["best"]).tolist()


@pytest.mark.parametrize(("value", "flagged"), [(np.nan, True), (np.inf, False)])
def test_a_run_that_sees_only_nan_says_so(value, flagged):
    problem = replace(SPHERE, objective=lambda x: np.full(x.shape[:-1], value))
    outcome = run_batch(WOA, problem, [1], 5, Budget(3))
    assert (outcome.all_nan[0], outcome.best_y[0]) == (flagged, np.inf)


def test_numpys_global_state_is_untouched():
    def state():
        return pickle.dumps(np.random.get_state()), np.geterr(), np.getbufsize()  # noqa: NPY002

    before = state()
    for kind in ALGORITHMS.values():
        run_batch(kind(), build("quartic_noise", 3), [1], 10, Budget(2))
    run_batch(WOA, build("sphere", 1000), [1], 10, Budget(2))
    assert state() == before


def test_an_algorithm_that_evaluates_nothing_is_stopped():
    class Idle(Algorithm):
        def step(self, search):
            pass

    with pytest.raises(RuntimeError, match="Idle evaluates nothing"):
        run_batch(Idle(), SPHERE, [1], 5, Budget(evaluations=50))


@pytest.mark.parametrize("scale", [1, 1e-200])
def test_diversity_equals_a_plain_loop(scale):
    rng = np.random.default_rng(0)
    x, best, width = scale * rng.normal(size=(2, 5, 3)), scale * rng.normal(size=(2, 3)), [1, 2, 7]
    plain = [
        sum(math.dist(point / width, best[run] / width) for point in x[run]) / 5 for run in (0, 1)
    ]
    np.testing.assert_allclose(diversity_index(x, best, np.array(width)), plain, rtol=1e-13)
