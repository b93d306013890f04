"""CSO, LLSO, HHO and SCA against plain loops, and against figures from elsewhere."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.algorithms.plain import LOWER, UPPER, assert_same_points
from whalebench.algorithms.swarms.cso import CSO
from whalebench.algorithms.swarms.hho import HHO
from whalebench.algorithms.swarms.llso import LLSO
from whalebench.algorithms.swarms.sca import SCA
from whalebench.engine import Budget, run_batch
from whalebench.problems import Problem, build


@pytest.mark.parametrize("agents", [8, 7])
def test_cso_equals_a_plain_loop(agents):
    def loop(run):
        (X, y), V, pairs = run.start(), np.zeros((run.N, run.D)), run.N // 2
        for _ in range(run.T):
            mean, order = X.mean(axis=0), np.argsort(run.uniform(run.N))
            r1, r2, r3 = (run.uniform(pairs, run.D) for _ in range(3))
            for k in range(pairs):
                a, b = order[k], order[pairs + k]
                i, winner = (a, b) if y[a] > y[b] else (b, a)
                V[i] = r1[k] * V[i] + r2[k] * (X[winner] - X[i]) + 0.2 * r3[k] * (mean - X[i])
                X[i] = run.clip(X[i] + V[i])
                y[i] = run.f(X[i])

    assert_same_points(CSO(phi=0.2), loop, agents)


@pytest.mark.parametrize(
    ("dimension", "phi"), [(499, 0), (500, 0.05), (1000, 0.1), (2000, 0.2), (5000, 0.2)]
)
def test_csos_phi_follows_the_dimension(dimension, phi):
    def best(algorithm):
        return run_batch(algorithm, build("sphere", dimension), [1], 6, Budget(12)).best_y

    assert best(CSO()) == best(CSO(phi=phi)) != best(CSO(phi=phi + 0.05))


@pytest.mark.parametrize(
    ("agents", "levels", "pool"), [(23, None, [4, 6, 8, 10]), (11, 3, [3]), (7, None, [3])]
)
def test_llso_equals_a_plain_loop(agents, levels, pool):
    def loop(run):
        (X, y), V, N, gains = run.start(), np.zeros((run.N, run.D)), run.N, [1.0] * len(pool)
        for _ in range(run.T):
            chances = np.exp(7 * np.array(gains))
            k = int(np.searchsorted(chances.cumsum() / chances.sum(), run.uniform(1)[0]))
            L, n, ranked, old = pool[k], N // pool[k], np.argsort(y, kind="stable"), min(y)
            u1, u2, u3, u4 = (run.uniform(N) for _ in range(4))
            r1, r2, r3 = (run.rows(N - n).uniform(run.D) for _ in range(3))
            for rank in reversed(range(n, N)):  # worst first, so that no guide has moved
                level = min(rank // n, L - 1)
                left = list(range(n if level == 1 else level))
                a, b = sorted(left.pop(int(u[rank] * len(left))) for u in (u1, u2))
                if level > 1:
                    a, b = a * n + int(u3[rank] * n), b * n + int(u4[rank] * n)
                i, A, B, row = ranked[rank], X[ranked[a]], X[ranked[b]], rank - n
                V[i] = r1[row] * V[i] + r2[row] * (A - X[i]) + 0.4 * r3[row] * (B - X[i])
                X[i] = run.clip(X[i] + V[i])
            for i in ranked[n:]:
                y[i] = run.f(X[i])
            gains[k] = abs(old - min(y)) / abs(old)

    assert_same_points(LLSO(levels=levels), loop, agents)


def test_sca_equals_a_plain_loop():
    def loop(run):
        X, _ = run.start()
        for t in range(1, run.T + 1):
            r1 = 1.5 - t * 1.5 / run.T
            r2, r3 = 2 * math.pi * run.uniform(run.N, run.D), 2 * run.uniform(run.N, run.D)
            for i, j in np.ndindex(X.shape):
                X[i, j] += r1 * math.sin(r2[i, j]) * abs(r3[i, j] * run.g[j] - X[i, j])
            X, _ = run.settle(X)

    assert_same_points(SCA(a=1.5), loop)


def test_hho_equals_a_plain_loop():
    taken = set()

    def move(x, other, rabbit, mean, E, q, r1, r2, J):
        if abs(E) >= 1 and q >= 0.5:
            return "family", other - r1 * abs(other - 2 * r2 * x)
        if abs(E) >= 1:
            return "tree", (rabbit - mean) - r1 * (LOWER + r2 * (UPPER - LOWER))
        if q >= 0.5 and abs(E) >= 0.5:
            return "soft", (rabbit - x) - E * abs(J * rabbit - x)
        if q >= 0.5:
            return "hard", rabbit - E * abs(rabbit - x)
        if abs(E) >= 0.5:
            return "soft dive", rabbit - E * abs(J * rabbit - x)
        return "hard dive", rabbit - E * abs(J * rabbit - mean)

    def loop(run):
        X, y = run.start()
        for t in range(run.T):
            u, q, r1, r2, r5 = (run.uniform(run.N) for _ in range(5))
            others = X[run.integers(run.N, run.N)]
            rabbit, mean, failed = run.g, X.mean(axis=0), []
            for i in range(run.N):
                E, J = 2 * (2 * u[i] - 1) * (1 - t / run.T), 2 * (1 - r5[i])
                kind, Y = move(X[i], others[i], rabbit, mean, E, q[i], r1[i], r2[i], J)
                taken.add(kind)
                value = run.f(Y := run.clip(Y))
                if "dive" in kind and value >= y[i]:
                    failed.append((i, Y))
                else:
                    X[i], y[i] = Y, value
            S, flights = run.rows(len(failed)).uniform(run.D), run.rows(len(failed)).levy(run.D)
            for k, (i, Y) in enumerate(failed):
                if (value := run.f(Z := run.clip(Y + S[k] * 0.5 * flights[k]))) < y[i]:
                    X[i], y[i] = Z, value
                    taken.add("flight")

    assert_same_points(HHO(levy=0.5), loop, 12)
    assert len(taken) == 7


FUNCTIONS = {
    "sphere": lambda x: np.square(x).sum(axis=-1),
    "ellipsoid": lambda x: np.square(np.arange(1, 11) * (x - np.linspace(-2, 2, 10))).sum(axis=-1),
    "rosenbrock": build("rosenbrock", 10).objective,
}
# The quartiles of 40 runs of the authors' HHO.m and SCA.m in GNU Octave, on [-10, 10]^10 with 20
# agents and 100 iterations.
QUARTILES = {
    HHO: {
        "sphere": [3.55e-30, 9.58e-28, 2.54e-26],
        "ellipsoid": [15.1, 20.4, 25.4],
        "rosenbrock": [0.00874, 0.0572, 0.143],
    },
    SCA: {
        "sphere": [0.00513, 0.0256, 0.139],
        "ellipsoid": [52.0, 72.8, 112.0],
        "rosenbrock": [9.64, 18.9, 74.5],
    },
}


def fits_the_authors_code(algorithm, function):
    problem = Problem(function, FUNCTIONS[function], np.full(10, -10.0), np.full(10, 10.0))
    ours = run_batch(algorithm, problem, range(60), 20, Budget(99)).best_y
    counts = np.bincount(np.searchsorted(QUARTILES[type(algorithm)][function], ours), minlength=4)
    return stats.chi2_contingency([counts, [10] * 4]).pvalue > 0.001


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("algorithm", [HHO(), SCA()], ids=["hho", "sca"])
def test_results_spread_like_those_of_the_authors_code(algorithm, function):
    assert fits_the_authors_code(algorithm, function)


@pytest.mark.parametrize("wrong", [HHO(levy=100), SCA(a=1)], ids=["hho", "sca"])
def test_that_comparison_notices_a_wrong_constant(wrong):
    assert not all(fits_the_authors_code(wrong, function) for function in FUNCTIONS)


@pytest.mark.parametrize(("algorithm", "expected"), [(CSO(), 3.3e10), (LLSO(), 1.2e9)])
def test_the_large_scale_swarms_reach_what_another_implementation_does(algorithm, expected):
    """One run of separate code, at the first checkpoint. The two are a factor of 27 apart."""
    problem, budget = build("cec2013_lsgo/F12"), Budget(evaluations=120_000)
    assert expected / 2 < run_batch(algorithm, problem, [1], 500, budget).best_y[0] < expected * 2
