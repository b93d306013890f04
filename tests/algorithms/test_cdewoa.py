import numpy as np
import pytest

from tests.algorithms.plain import assert_same_points, partners
from tests.algorithms.plain_woa import coefficients, random_leader, spiral, toward
from whalebench.algorithms.whales.cdewoa import CDEWOA


def latin_hypercube(run):
    u, X = run.uniform(run.N, run.D), np.zeros((run.N, run.D))
    for j in range(run.D):
        for i, k in enumerate(sorted(range(run.N), key=u[:, j].__getitem__)):
            X[i, j] = run.lower[j] + (k + 0.5) * (run.upper[j] - run.lower[j]) / run.N
    return X


def candidates(run, X, t, settings):
    """Each whale's candidate, and the whales whose candidate is differential."""
    A, C, turn, p = coefficients(run, t)
    hunt_below, spiral_below = (0.33, 0.66) if settings.differential else (0.5, 1)
    V, evolving = X.copy(), []
    for i in range(run.N):
        if p[i] < hunt_below:
            leader = run.g if abs(A[i]) < 1 else random_leader(run, X, settings.partner)
            V[i] = toward(leader, X[i], A[i], C[i])
        elif p[i] < spiral_below:
            V[i] = spiral(run.g, X[i], turn[i])
        else:
            evolving.append(i)
    if settings.differential:
        others, sure = partners(run, 3), run.integers(run.D, run.N)
        F, w = settings.scale, (t - 1) / run.T
        for i, r in zip(evolving, run.rows(len(evolving)).uniform(run.D), strict=True):
            x1, x2, x3 = X[others[i]]
            H = w * (x1 + F * (x2 - x3)) + (1 - w) * (run.g + F * (x1 - x2))
            for j in range(run.D):
                if r[j] <= settings.crossover or j == sure[i]:
                    V[i, j] = H[j]
    return V, evolving


def jumps(run, X, B, t, history, settings):
    """Where each whale would jump to, or None if the run has not stalled."""
    s, F = settings.stall_window, settings.scale
    if not settings.jump or t < s + 2:
        return None
    others = partners(run, 2)
    change = history[t - 1] - history[t - s - 2]
    if (abs(change) if settings.stall_test == "absolute" else change) > settings.delta:
        return None
    return [X[i] + F * (B - X[i]) + F * (X[a] - X[b]) for i, (a, b) in enumerate(others)]


def plain_cdewoa(run, settings):
    X, y = run.settle(latin_hypercube(run)) if settings.latin_start else run.start()
    history = [run.fg]
    for t in range(1, run.T + 1):
        B = run.g
        V, evolving = candidates(run, X, t, settings)
        if settings.reading == "printed":
            for i in evolving:
                V[i] = run.clip(V[i]) if run.f(run.clip(V[i])) < y[i] else X[i]
            X, y = run.settle(jumps(run, V, B, t, history, settings) or V)
        else:
            V, v = run.settle(V)
            for i in range(run.N):
                if i not in evolving or v[i] < y[i]:
                    X[i], y[i] = V[i], v[i]
            J, values = run.settle(jumps(run, X, run.g, t, history, settings) or [])
            for i, value in enumerate(values):
                if value < y[i]:
                    X[i], y[i] = J[i], value
        history.append(run.fg)


@pytest.mark.parametrize("reading", ["printed", "inferred"])
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"latin_start": False},
        {"differential": False},
        {"jump": False},
        {"stall_test": "absolute", "delta": 5.0},
        {"partner": "coordinate", "scale": 0.8, "crossover": 0.3},
    ],
    ids=str,
)
def test_it_equals_a_plain_loop(reading, change):
    algorithm = CDEWOA(reading=reading, stall_window=2, **change)
    assert_same_points(algorithm, lambda run: plain_cdewoa(run, algorithm))
