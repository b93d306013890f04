import math
import statistics

import numpy as np
import pytest

from tests.algorithms.plain import LOWER, UPPER, assert_same_points, bumpy
from tests.algorithms.plain_woa import coefficients, spiral, toward, woa_move
from whalebench.algorithms.whales.woa import WOA
from whalebench.algorithms.whales.woalam import WOALam
from whalebench.engine import Budget, run_batch
from whalebench.problems.problem import Problem


def good_points(run):
    prime = 19  # the least from 3 D = 18
    X = np.zeros((run.N, run.D))
    for i, k in np.ndindex(X.shape):
        z = 2 * (i + 1) * math.cos(2 * math.pi * (k + 1) / prime)
        X[i, k] = run.lower[k] + (run.upper[k] - run.lower[k]) * (z - math.floor(z))
    return X


def learners(run, t, y, q, S, c0):
    potential = [
        abs(y[i] - q[i]) / max(t - S[i], 1) + math.sqrt(c0 * math.log(t) / S[i])
        for i in range(run.N)
    ]
    K = sum(value > np.mean(potential) for value in potential)
    m = math.floor(K - (K - 1) * t / run.T + 0.5) if K else 0
    return sorted(sorted(range(run.N), key=lambda i: -potential[i])[:m])


def local_search(run, X, y, chosen, settings):
    SL, rng = max(1, run.D // settings.window_divisor), run.rows(len(chosen))
    windows = [run.g[first : first + SL] for first in rng.integers(max(run.D - SL, 1))]
    picks = rng.integers(SL, run.D) if settings.reading == "inferred" else None
    for k in range(run.D):
        for n, i in enumerate(chosen):
            for value in windows[n] if picks is None else [windows[n][picks[n, k]]]:
                trial = X[i].copy()
                trial[k] = value
                trial = run.clip(trial)
                if (trial_y := run.f(trial)) < y[i]:
                    X[i], y[i] = trial, trial_y


def guided_move(run, X, t, leader):
    A, C, turn, p = coefficients(run, t)
    return [
        spiral(run.g, X[i], turn[i])
        if p[i] >= 0.5
        else toward(run.g if abs(A[i]) < 1 else leader, X[i], A[i], C[i])
        for i in range(run.N)
    ]


def plain_woalam(run, settings):
    X, y = run.settle(good_points(run)) if settings.good_points else run.start()
    q, S, history = y.copy(), [1] * run.N, [run.fg]

    def note_improvements():
        for i in range(run.N):
            if y[i] < q[i]:
                q[i], S[i] = y[i], S[i] + 1

    for t in range(1, run.T + 1):
        variance = statistics.pvariance(history[-settings.variance_window :])
        calm = settings.variance_threshold is None or variance <= settings.variance_threshold
        if settings.local_search and t % settings.interval == 0 and t < run.T and calm:
            local_search(run, X, y, learners(run, t, y, q, S, settings.c0), settings)
            note_improvements()
        if settings.guided_exploration:
            X = guided_move(run, X, t, X[min(range(run.N), key=lambda i: y[i] - q[i])])
        else:
            X = woa_move(run, X, t)
        X, y = run.settle(X)
        note_improvements()
        history.append(run.fg)


@pytest.mark.parametrize("reading", ["printed", "inferred"])
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"good_points": False},
        {"local_search": False},
        {"guided_exploration": False},
        {"variance_threshold": 1.0, "variance_window": 3},
        {"window_divisor": 1, "c0": 500.0},
    ],
    ids=str,
)
def test_it_equals_a_plain_loop(reading, change):
    algorithm = WOALam(reading=reading, interval=3, **change)
    assert_same_points(algorithm, lambda run: plain_woalam(run, algorithm))


def test_with_every_part_off_it_is_woa():
    bare = WOALam(good_points=False, local_search=False, guided_exploration=False)
    problem = Problem("bumpy", bumpy, LOWER, UPPER)
    ours, woa = (run_batch(a, problem, [1, 2], 8, Budget(60)) for a in (bare, WOA()))
    assert ours.best_x.tobytes() == woa.best_x.tobytes()
