import math

import numpy as np
import pytest

from tests.algorithms.plain import assert_same_points, unpicked
from tests.algorithms.plain_woa import coefficients, random_leader, spiral, toward, woa_move
from whalebench.algorithms.whales.lwoa import LWOA
from whalebench.algorithms.whales.mwoa import MWOA
from whalebench.algorithms.whales.woa import WOA


@pytest.mark.parametrize("partner", ["coordinate", "whale"])
def test_woa_equals_a_plain_loop(partner):
    def loop(run):
        X, _ = run.start()
        for t in range(1, run.T + 1):
            X, _ = run.settle(woa_move(run, X, t, partner))

    assert_same_points(WOA(partner=partner), loop)


@pytest.mark.parametrize("partner", ["coordinate", "whale"])
@pytest.mark.parametrize("reading", ["printed", "inferred"])
def test_lwoa_equals_a_plain_loop(reading, partner):
    def loop(run):
        X, _ = run.start()
        for t in range(1, run.T + 1):
            X = woa_move(run, X, t, partner)
            s = run.signs(run.N)
            if reading == "printed":
                L, u = run.levy(run.N, run.D), run.uniform(run.N)
                for i, j in np.ndindex(X.shape):
                    X[i, j] += u[i] * s[i] * L[i, j]
            else:
                u, L = run.uniform(run.N, run.D), run.levy(run.N)
                for i, j in np.ndindex(X.shape):
                    X[i, j] += u[i, j] * s[i] * L[i] * X[i, j]
            X, _ = run.settle(X)

    assert_same_points(LWOA(reading=reading, partner=partner), loop)


def vertex(reading, g, fg, Y, fY, Z, fZ):
    n, d = np.zeros(len(g)), np.zeros(len(g))
    for j in range(len(g)):
        n[j] = (Y[j] ** 2 - Z[j] ** 2) * fg + (Z[j] ** 2 - g[j] ** 2) * fY
        n[j] += (g[j] ** 2 - Y[j] ** 2) * fZ
        d[j] = (Y[j] - Z[j]) * fg + (Z[j] - g[j]) * fY + (g[j] - Y[j]) * fZ
    with np.errstate(all="ignore"):
        x = 0.5 * n / d if reading == "printed" else np.full(len(g), 0.5 * (n @ d) / (d @ d))
    return [g[j] if math.isnan(x[j]) else x[j] for j in range(len(g))]


@pytest.mark.parametrize("reading", ["printed", "inferred"])
def test_mwoa_equals_a_plain_loop(reading):
    def loop(run):
        X, y = run.start()
        for t in range(1, run.T + 1):
            A, C, turn, p = coefficients(run, t, a=2 * math.cos((t - 1) / run.T))
            q = run.uniform(run.N)
            moved, flying, interpolating = X.copy(), [], []
            for i in range(run.N):
                if p[i] < 0.5 and abs(A[i]) < 1:
                    flying.append(i)
                elif p[i] < 0.5:
                    moved[i] = toward(random_leader(run, X, "whale"), X[i], A[i], C[i])
                elif q[i] < 0.6:
                    moved[i] = spiral(run.g, X[i], turn[i])
                else:
                    interpolating.append(i)
            rng = run.rows(len(flying))
            for i, L, s in zip(flying, rng.levy(run.D), rng.signs(), strict=True):
                for j in range(run.D):
                    moved[i, j] += s * 0.01 * L[j] * (X[i, j] - run.g[j]) / math.sqrt(t)
            rng = run.rows(len(interpolating))
            picks = zip(rng.integers(run.N), rng.integers(run.N - 1), strict=True)
            for i, pick in zip(interpolating, picks, strict=True):
                a, b = unpicked(range(run.N), pick)
                moved[i] = vertex(reading, run.g, run.fg, X[a], y[a], X[b], y[b])
            X, y = run.settle(moved)

    assert_same_points(MWOA(reading=reading), loop, iterations=8)
