"""What `minimize` shares with SciPy's `differential_evolution`, which is the reference."""

import math

import numpy as np
import pytest
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    OptimizeResult,
    differential_evolution,
    rosen,
)

import whalebench
from whalebench import Algorithm, InputError, get_problem, minimize
from whalebench.algorithms import ALGORITHMS

BOX = [(-3, 3)] * 2


def bowl(x, centre=2.0):
    return ((x - centre) ** 2).sum(axis=-1)


def solve(f=bowl, bounds=BOX, **settings):
    return minimize(f, bounds, "de", 1, **{"population": 15, "iterations": 100} | settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"args": (0.5,)},
        {"constraints": LinearConstraint([[1, 1]], -np.inf, 1)},
        {"constraints": NonlinearConstraint(lambda x: [x[0], x @ x], [1.2, 0], [3, 2])},
        {"constraints": [Bounds(-1, [0, 1]), NonlinearConstraint(lambda x: x[0] * x[1], -9, -0.5)]},
        {"args": (1.4,), "integrality": [True, False]},
        {"bounds": [(-2, 1), (0, 5)], "integrality": True},
        {"bounds": [(1, 1), (-3, 3)]},
    ],
)
def test_finds_what_scipy_finds(settings):
    settings = {"bounds": BOX} | settings
    ours = solve(**settings)
    theirs = differential_evolution(bowl, seed=1, tol=1e-5, maxiter=60, polish=False, **settings)
    assert ours.success
    assert ours.x == pytest.approx(theirs.x, abs=0.01)
    assert ours.fun == pytest.approx(theirs.fun, abs=0.01)


def test_only_the_integers_between_the_bounds_are_used():
    assert solve(bounds=[(-2.5, 1.7), (2.2, 3.9)], integrality=True).x.tolist() == [1, 3]


def test_a_plain_constraint_gets_the_keyword_arguments_too():
    result = solve(args={"centre": 1}, constraints=lambda x, centre: x - centre / 2)
    assert result.x == pytest.approx([0.5, 0.5], abs=1e-4)
    assert (result.g.tolist(), result.maxcv) == ((result.x - 0.5).tolist(), 0)


def test_equal_ends_make_an_equality_and_cost_no_second_call():
    calls = []
    both = NonlinearConstraint(lambda x: calls.append(x) or x, [1, -np.inf], [1, 0])
    result = solve(constraints=both, equality_tolerance=0.1)
    assert result.x == pytest.approx([1.1, 0], abs=1e-3)
    assert (len(calls), len(result.g), len(result.h)) == (result.nfev, 1, 1)


def test_a_dictionary_has_scipys_sign():
    assert solve(constraints={"type": "ineq", "fun": lambda x: 1 - x[0]}).x[0] <= 1


def test_an_infeasible_result_is_no_success_and_keeps_its_own_value():
    result = solve(constraints=lambda x: [5 + x[0], -1])
    assert (result.success, result.maxcv, result.violation) == (False, 2, 1)
    assert result.fun == bowl(result.x)


def test_a_weak_penalty_still_returns_the_best_feasible_point_seen():
    result = solve(constraints=lambda x: x[0], handler="penalty", penalty_weight=1e-3)
    assert (result.success, result.fun) == (True, bowl(result.x))
    assert result.x[0] <= 0


def test_constraints_add_to_those_of_a_design():
    result = solve(get_problem("three_bar_truss"), None, constraints=lambda x: x[1] - 0.3)
    assert (len(result.g), result.success) == (4, True)
    assert result.x[1] == pytest.approx(0.3, abs=1e-2)


@pytest.mark.parametrize("population", [4, 5], ids=["square", "oblong"])
@pytest.mark.parametrize("by_rows", [True, False])
def test_vectorized_constraints_give_the_scalar_result(population, by_rows):
    def limits(x):
        a, b = x.T
        return [a - 1, b - a, -2 - a, a + b]

    many = (lambda x: np.column_stack(limits(x))) if by_rows else limits
    one = solve(constraints=limits, population=population, iterations=5)
    other = solve(constraints=many, population=population, iterations=5, vectorized=True)
    assert (one.x.tolist(), one.g.tolist()) == (other.x.tolist(), other.g.tolist())


def test_a_nan_or_masked_constraint_is_broken():
    for missing in (np.nan, np.ma.masked):
        result = solve(constraints=lambda x, missing=missing: [missing if x[0] > 1 else -1.0])
        assert result.x == pytest.approx([1, 2], abs=1e-2)
    assert "NaN at every point" in solve(constraints=lambda x: np.nan, iterations=1).message


@pytest.mark.parametrize(
    ("limits", "vectorized", "advice"),
    [
        (lambda x: None, False, "returned None"),
        (lambda x: x[0] < 1, False, "true or false"),
        (lambda x: [x[0], x[1] < 1], False, "true or false"),
        (lambda x: x[x > 0], False, "every constraint each time"),
        (lambda x: np.eye(2), False, r"shape \(2, 2\) for one point"),
        (lambda x: 1j, False, "real number"),
        (lambda x: x[0], True, r"Return the shape \(15, constraints\)"),
        (NonlinearConstraint(lambda x: x, 0, [1, 1, 1]), False, "has bounds for 3"),
    ],
)
def test_a_constraint_that_returns_nonsense_gets_advice(limits, vectorized, advice):
    with pytest.raises(ValueError, match=f"constraints .*{advice}"):
        solve(constraints=limits, vectorized=vectorized)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_x0_is_the_first_point_of_every_algorithm(name):
    seen, x0 = [], [0.25, 1.0, 7.0, 0.5]
    bounds = [(-1, 1), (1, 1), {"integer": (0, 9)}, {"values": [0.1, 0.5]}]
    result = minimize(
        lambda x: seen.append(x.tolist()) or bowl(x, x0), bounds, name, 1, iterations=1, x0=x0
    )
    assert seen[0] == result.x.tolist() == x0


@pytest.mark.parametrize("budget", [{"iterations": 7}, {"iterations": None, "evaluations": 120}])
def test_a_callback_sees_every_iteration_and_changes_nothing(budget):
    seen = []

    def callback(intermediate_result):
        seen.append((intermediate_result.nit, intermediate_result.fun))
        assert intermediate_result.fun == bowl(intermediate_result.x)
        intermediate_result.x[:] = 0

    result = solve(callback=callback, **budget)
    assert [nit for nit, _ in seen] == list(range(1, 8))
    assert seen[-1][1] == result.fun == solve(**budget).fun
    assert result.success


def stop_iteration(intermediate_result):
    raise StopIteration


@pytest.mark.parametrize("callback", [stop_iteration, lambda x, convergence: True, lambda x: True])
def test_a_callback_stops_the_run(callback):
    result = solve(callback=callback)
    assert (result.nit, result.nfev, result.success) == (1, 30, False)


def test_convergence_passes_one_when_the_population_agrees():
    result = solve(lambda x: 1 + bowl(x), callback=lambda x, convergence: convergence > 1)
    assert 5 < result.nit < 100
    assert result.fun < 1.01


def test_an_algorithms_own_parameter_keeps_its_name():
    class Mine(Algorithm):
        x0: float = 0.0

        def step(self, search):
            search.evaluate(np.full_like(self.x, self.x0))

    assert minimize(bowl, BOX, Mine, iterations=1, x0=2.0).fun == 0


@pytest.mark.parametrize(
    "settings",
    [
        {"x0": [0, 4]},
        {"x0": [0]},
        {"x0": [0, np.nan]},
        {"callback": 3},
        {"integrality": [True] * 3},
        {"constraints": "x < 1"},
        {"constraints": LinearConstraint([[1, 1, 1]], 0, 1)},
        {"constraints": NonlinearConstraint(bowl, 2, 1)},
        {"handler": "deb"},
        {"equality_tolerance": -1},
    ],
)
def test_a_bad_argument_is_named(settings):
    with pytest.raises(InputError, match=f"^{next(iter(settings))}: "):
        solve(**settings)


@pytest.mark.parametrize("bounds", [[(-2, 2)] * 3, Bounds([-2] * 3, 2), np.array([[-2, 2]] * 3)])
def test_minimize_finds_rosenbrocks_minimum_and_counts_its_calls(bounds):
    calls = []
    result = whalebench.minimize(
        lambda x: calls.append(x) or rosen(x), bounds, "L-SHADE", seed=1, evaluations=6000
    )
    assert isinstance(result, OptimizeResult) and result.success
    assert result.x == pytest.approx([1, 1, 1], abs=1e-4)
    assert (result.fun, result.nfev, len(calls)) == (rosen(result.x), 6000, 6000)


def test_minimize_takes_parameters_and_repeats_with_its_seed():
    def attempt(**settings):
        return whalebench.minimize(rosen, [(-2, 2)] * 3, "de", iterations=9, **settings)

    first = attempt()
    assert first.nit == 9
    assert attempt(seed=first.seed).fun == first.fun
    assert (
        attempt(seed=1, options={"f": 0.7}).fun == attempt(seed=1, F=0.7).fun != attempt(seed=1).fun
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"bounds": (-1, 1)}, "pair per variable"),
        ({"algorithm": "wao"}, "Did you mean 'woa'"),
        ({"partnr": "whale"}, "Did you mean 'partner'"),
        ({"population": 0}, "^population: expected at least 1"),
        ({"seed": -1}, "^seed"),
    ],
)
def test_minimize_refuses_bad_arguments(settings, words):
    with pytest.raises(whalebench.InputError, match=words):
        whalebench.minimize(rosen, **{"bounds": [(-1, 1)] * 2} | settings)


def test_minimize_reports_an_objective_that_is_never_finite():
    assert not whalebench.minimize(lambda x: np.nan, [(0, 1)], iterations=1).success


@pytest.mark.parametrize("algorithm", ["de", "lshade", "abc", "scipy.optimize:dual_annealing"])
@pytest.mark.parametrize("handler", ["feasibility", "penalty"])
def test_the_objective_is_never_called_where_a_kept_constraint_is_broken(algorithm, handler):
    def cost(x):
        return x @ x - math.log(x[0] - x[1])

    gap = LinearConstraint([[1, -1]], 0.01, np.inf, keep_feasible=True)
    keys = {"constraints": gap, "handler": handler, "evaluations": 1500}
    result = whalebench.minimize(cost, [(-2, 2)] * 2, algorithm, 1, **keys)
    assert result.success and result.fun == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("vectorized", [False, True])
def test_only_the_marked_rows_are_kept_and_each_is_computed_once(vectorized):
    points, calls = [], []

    def cost(x):
        points.extend(np.atleast_2d(x))
        return x.sum(axis=-1)

    def limits(x):
        calls.extend(np.atleast_2d(x))
        return x

    both = NonlinearConstraint(limits, 0, np.inf, keep_feasible=[True, False])
    keys = {"constraints": both, "vectorized": vectorized, "evaluations": 300}
    whalebench.minimize(cost, [(-1, 1)] * 2, "random_search", 1, **keys)
    assert len(calls) == 300
    np.testing.assert_array_equal(points, [x for x in calls if x[0] >= 0])
    assert np.min(points, axis=0)[1] < 0


@pytest.mark.parametrize("algorithm", ["de", "cma_es", "lshade"])
def test_a_callback_sees_the_population_with_the_best_first(algorithm):
    def check(intermediate_result):
        x, y = intermediate_result.population, intermediate_result.population_energies
        assert len(x) > 3 and (x[:, 0] == np.round(x[:, 0])).all()
        assert y.tolist() == sorted(np.where(x[:, 1] <= 1, [rosen(each) for each in x], np.inf))
        checked.append(x)

    checked, keys = [], {"integrality": [True, False], "constraints": lambda x: x[1] - 1}
    whalebench.minimize(rosen, [(-3, 3)] * 2, algorithm, 1, iterations=9, callback=check, **keys)
    assert len(checked) > 1


@pytest.mark.parametrize(
    "pair", [([1.0], [2.0]), [[1.0], [2.0]], (np.ones(1), np.ones(1)), ([1, 2], []), ([1], [2, 3])]
)
def test_inequalities_and_equalities_as_a_pair_are_refused(pair):
    with pytest.raises(ValueError, match=r"like MATLAB's .* `equalities`"):
        whalebench.minimize(rosen, [(0, 1)] * 2, constraints=lambda x: pair)


@pytest.mark.parametrize("two", [(1.0, 2.0), [np.ones(1), 2 * np.ones(1)], np.array([[1], [2]])])
def test_two_inequalities_are_no_pair(two):
    result = whalebench.minimize(rosen, [(0, 1)] * 2, iterations=1, constraints=lambda x: two)
    assert result.g.tolist() == [1, 2]
