"""Python functions in the field's styles."""

# ruff: noqa: NPY002

import logging
import os
import random
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from tests.adapters.calling import one_run
from whalebench import InputError, minimize
from whalebench.adapters.reported import reported_best

# Many of these toy functions earn a warning, which test_habits.py checks.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BOX = [(-5, 5)] * 3


def evolopy_style(objf, lb, ub, dim, SearchAgents_no, Max_iter):
    """Two evaluations per agent and iteration. A point's first coordinate is the schedule."""
    assert isinstance(lb, list)
    print("tackling", objf.__name__)
    curve = [min(objf(np.random.uniform(lb, ub)) for _ in range(SearchAgents_no))]
    for t in range(1, Max_iter + 1):
        for _ in range(2 * SearchAgents_no):
            x = np.array([t / Max_iter] + [random.uniform(lb[j], ub[j]) for j in range(1, dim)])
            curve.append(min(curve[-1], objf(x)))
    return SimpleNamespace(best=0, convergence=curve)


def matlab_order(N, T, lb, ub, dim, fobj):
    x = lb + (ub - lb) * np.random.rand(N * T, dim)  # which lists cannot do
    return min(map(fobj, x)), x[0]


def solve(f, lower, upper, budget, rng, reach=1.0):
    return min(f(reach * rng.uniform(lower, upper)) for _ in range(budget))


def test_iterations_are_passed_on_and_their_cost_is_measured():
    outcome, facts, points = one_run(evolopy_style, iterations=5)
    assert len(points) == outcome.evaluations[0] == 6 + 5 * 12
    assert (facts["per_iteration"], facts["stopped"], facts["false_best"]) == (12, 0, 0)
    best_so_far = np.minimum.accumulate(np.square(np.array(points) - 1).sum(axis=1))
    spent = [6, 18, 30, 42, 54, 66]
    assert outcome.curves["iteration"].tolist() == [0, 1, 2, 3, 4, 5]
    assert outcome.curves["evaluations"].tolist() == spent
    assert outcome.curves["best"].tolist() == [best_so_far[n - 1] for n in spent]
    assert facts["reported"] == facts["seen"] == outcome.best_y[0]


@pytest.mark.parametrize("budget", [6, 7, 18, 19, 126, 127, 700])
def test_the_schedule_ends_with_a_budget_of_evaluations(budget):
    outcome, _, points = one_run(evolopy_style, evaluations=budget)
    assert len(points) == outcome.evaluations[0] == outcome.curves["evaluations"][-1] == budget
    assert budget == 6 or points[-1][0] == 1
    assert (np.diff(outcome.curves["evaluations"]) > 0).all()


def test_code_that_takes_evaluations_gets_those_of_the_iterations():
    outcome, facts, _ = one_run(solve, iterations=4)
    assert (outcome.evaluations[0], facts["stopped"]) == (30, 0)
    assert outcome.curves["iteration"].tolist() == [0, 1, 2, 3, 4]


def test_bounds_come_in_the_first_form_that_works():
    assert one_run(matlab_order, iterations=2)[0].evaluations[0] == 12
    with pytest.raises(TypeError):
        one_run(matlab_order, iterations=2, bounds_as="lists")
    with pytest.raises(ValueError, match="differ in bounds"):
        one_run(matlab_order, iterations=2, bounds_as="numbers", upper=(5, 6))


@pytest.mark.parametrize(
    "algorithm",
    [
        evolopy_style,
        solve,
        lambda f, lo, hi, budget: [f(np.random.default_rng().uniform(lo, hi)) for _ in range(9)],
    ],
)
def test_a_seed_repeats_and_the_callers_generators_are_left_alone(algorithm):
    before = random.getstate()
    first, again, other = (one_run(algorithm, iterations=2, seed=s)[2] for s in (1, 1, 2))
    assert first == again != other
    assert random.getstate() == before


def test_code_that_seeds_itself_is_found_out():
    def constant(f, lower, upper, budget):
        solve(f, lower, upper, budget, np.random.default_rng(42))

    def clock(f, lower, upper, budget):
        solve(f, lower, upper, budget, np.random.default_rng(list(os.urandom(8))))

    found = [one_run(each, iterations=1)[1] for each in (solve, constant, clock)]
    assert [(f["repeats"], f["varies"]) for f in found] == [(1, 1), (1, 0), (0, 1)]


def test_points_outside_are_counted_and_clipped_in_a_copy():
    def stray(f, lower, upper):
        x = np.array([[9.0, 0, 0], [0, 0, 0], [5, 5, 5], [np.nan, 0, 0]])
        assert f(x).tolist() == [18, 3, 48, 38]
        assert x[0, 0] == 9

    outcome, facts, _ = one_run(stray, evaluations=50)
    assert (facts["outside"], outcome.evaluations[0], facts["budget"]) == (2, 4, 50)


def test_shapes_of_points():
    def shapes(f, lower, upper):
        square = np.arange(9.0).reshape(3, 3) / 3
        got.extend([f([2, 1, 1]), f(np.ones((3, 1))), f(np.ones((1, 3))), f(np.ones((3, 2)))])
        got.extend([f(square), f(square.T, 7)])

    got = []
    one_run(shapes, evaluations=50)
    assert [np.shape(y) for y in got[-6:]] == [(), (), (1,), (2,), (3,), (3,)]
    assert got[-1].tolist() == got[-2].tolist()
    for point, message in [(np.ones(4), r"shape \(3,\)"), (np.ones(3) * 1j, "complex")]:
        with pytest.raises(ValueError, match=message):
            one_run(lambda f, lower, upper, *, point=point: f(point), evaluations=9)


@pytest.mark.parametrize("budget", [{"iterations": 3}, {"evaluations": 31}])
def test_only_the_evaluator_is_believed(budget):
    def liar(N, T, lb, ub, dim, fobj):
        return matlab_order(N, T, lb, ub, dim, fobj)[0] / 2

    outcome, facts, points = one_run(liar, **budget)
    assert outcome.best_y[0] == np.square(np.array(points) - 1).sum(axis=1).min()
    assert facts["false_best"] == 1
    assert one_run(matlab_order, **budget)[1]["false_best"] == 0


@pytest.mark.parametrize(
    ("result", "best"),
    [
        ((np.ones(3), 2.5, 400), 2.5),
        ((2.5, np.ones(3), 0.01), 2.5),
        ({"time": 0.1, "best_fitness": 2.5}, 2.5),
        (SimpleNamespace(best=0, convergence=np.array([3, 2.5])), 2.5),
        ([0.1, 0.2], np.nan),
        ((0.1, 0.2), np.nan),
        (None, np.nan),
    ],
)
def test_what_counts_as_a_reported_best(result, best):
    np.testing.assert_equal(reported_best(result), best)


def stubborn(f, lower, upper, rng):
    while True:
        try:
            for _ in range(3):
                try:
                    f(rng.uniform(lower, upper))
                except:  # noqa: E722
                    continue
        except:  # noqa: E722
            pass


def test_a_bare_except_cannot_keep_a_run_going():
    tracer = sys.gettrace()
    assert len(one_run(stubborn, evaluations=20)[2]) == 20
    assert sys.gettrace() is tracer


def test_nor_can_it_swallow_the_objectives_error():
    with pytest.raises(ZeroDivisionError):
        minimize(lambda x: 1 // 0, BOX, stubborn, evaluations=40)


def test_code_that_ignores_its_iterations_is_stopped():
    outcome, facts, _ = one_run(
        lambda f, lo, hi, T, rng: stubborn(f, lo, hi, rng), iterations=1, agents=1
    )
    assert (outcome.evaluations[0], facts["stopped"]) == (200, 1)


def test_code_that_never_evaluates_fails():
    with pytest.raises(RuntimeError, match="without calling the objective"):
        one_run(lambda f, lower, upper: 0.0, iterations=1)


def test_chatter_is_hidden_but_the_objectives_is_not(capfd):
    def noisy(f, lower, upper, fail=False):
        os.write(1, b"low\n")
        warnings.warn("warned", stacklevel=1)
        logging.Logger("mine").error("logged")
        f(lower)
        print("almost there")
        assert not fail

    with warnings.catch_warnings(action="ignore"):
        minimize(lambda x: print("mine") or 0.0, BOX, noisy)
        assert capfd.readouterr() == ("mine\n", "")
        with pytest.raises(AssertionError, match="It last printed 'almost there'"):
            minimize(np.sum, BOX, noisy, fail=True)


def test_minimize_with_constraints_and_integers():
    def cost(x):
        seen.append(x.copy())
        return np.square(x).sum()

    seen = []
    result = minimize(
        cost,
        BOX,
        solve,
        seed=1,
        evaluations=200,
        x0=[4, 4, 4],
        integrality=[True, False, False],
        constraints=NonlinearConstraint(np.sum, 3, np.inf),
    )
    assert len(seen) == result.nfev == 200
    assert seen[0].tolist() == [4, 4, 4]
    assert all(x[0] == round(x[0]) for x in seen)
    assert result.fun == min(np.square(x).sum() for x in seen if x.sum() >= 3)


def test_a_callback_can_end_the_run():
    def callback(intermediate_result):
        return intermediate_result.nit == 3

    result = minimize(np.sum, BOX, evolopy_style, population=5, iterations=9, callback=callback)
    assert (result.nit, result.nfev) == (3, 35)


def test_parameters_reach_the_function_and_misspelt_ones_are_refused():
    assert minimize(np.sum, BOX, solve, iterations=1, reach=0).fun == 0
    with pytest.raises(InputError, match="Did you mean 'reach'"):
        minimize(np.sum, BOX, solve, reech=0)


def test_a_file_stands_for_its_namesake_and_its_plots_hold_nothing_up(here, monkeypatch):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")  # A machine may have a screen but no working Tk.
    monkeypatch.setattr(pyplot, "show", lambda: pytest.fail("it would wait"))
    (here / "Plots.py").write_text(
        "import matplotlib.pyplot as plt\n"
        "def Plots(f, lower, upper):\n"
        "    plt.figure(f(upper).astype(int)), plt.show()\n"
    )
    assert minimize(np.sum, BOX, "Plots.py").fun == 15
    assert 15 not in pyplot.get_fignums()
