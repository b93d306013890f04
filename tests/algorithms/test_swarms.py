"""Each swarm against a plain loop written from its equations."""

import math

import numpy as np
import pytest

from tests.algorithms.plain import assert_same_points, partners, unpicked
from whalebench.algorithms.swarms.ba import BA
from whalebench.algorithms.swarms.eegwo import EEGWO
from whalebench.algorithms.swarms.fpa import FPA
from whalebench.algorithms.swarms.gsa import GSA
from whalebench.algorithms.swarms.gwo import GWO
from whalebench.algorithms.swarms.mfo import MFO
from whalebench.algorithms.swarms.pso import PSO
from whalebench.algorithms.swarms.psogsa import PSOGSA
from whalebench.algorithms.swarms.ssa import SSA


class Pack:
    def __init__(self, run):
        self.run, self.L, self.s = run, np.zeros((3, run.D)), [math.inf] * 3

    def scan(self, X, y):
        L, s = self.L, self.s
        for i in range(len(X)):
            if y[i] < s[0]:
                L[0], s[0] = X[i], y[i]
            if s[0] < y[i] < s[1]:
                L[1], s[1] = X[i], y[i]
            if max(s[0], s[1]) < y[i] < s[2]:
                L[2], s[2] = X[i], y[i]

    def hunt(self, X, a):
        total = np.zeros(X.shape)
        for L in self.L:
            C, A = 2 * self.run.uniform(*X.shape), a * (2 * self.run.uniform(*X.shape) - 1)
            for i, j in np.ndindex(X.shape):
                total[i, j] += L[j] - A[i, j] * abs(C[i, j] * L[j] - X[i, j])
        return total / 3


@pytest.mark.parametrize("agents", [2, 8])  # two wolves leave a leader's place empty
def test_gwo_equals_a_plain_loop(agents):
    def loop(run):
        (X, y), pack = run.start(), Pack(run)
        for t in range(run.T):
            pack.scan(X, y)
            X, y = run.settle(pack.hunt(X, a=2 - 2 * t / run.T))

    assert_same_points(GWO(), loop, agents)


@pytest.mark.parametrize(
    ("eegwo", "b1", "b2", "mu"), [(EEGWO(), 0.1, 0.9, 1.5), (EEGWO(b1=1, b2=0.3, mu=2), 1, 0.3, 2)]
)
def test_eegwo_equals_a_plain_loop(eegwo, b1, b2, mu):
    def loop(run):
        (X, y), pack = run.start(), Pack(run)
        for t in range(run.T):
            pack.scan(X, y)
            Y = pack.hunt(X, a=2 - 2 * (1 - t / run.T) ** mu)
            u, other, v = run.uniform(run.N, run.D), partners(run, 1), run.uniform(run.N, run.D)
            for i, j in np.ndindex(X.shape):
                Y[i, j] = b1 * u[i, j] * Y[i, j] + b2 * v[i, j] * (X[other[i][0], j] - X[i, j])
            X, y = run.settle(Y)

    assert_same_points(eegwo, loop)


@pytest.mark.parametrize(
    ("pso", "c1", "c2", "v_max"), [(PSO(), 2, 2, 6), (PSO(c1=1, c2=1.5, v_max=2), 1, 1.5, 2)]
)
def test_pso_equals_a_plain_loop(pso, c1, c2, v_max):
    def loop(run):
        X, y = run.start()
        V, P, fP = np.zeros(X.shape), X.copy(), y.copy()
        for t in range(1, run.T + 1):
            w, u, v = 0.9 - 0.7 * t / run.T, run.uniform(run.N, run.D), run.uniform(run.N, run.D)
            for i, j in np.ndindex(X.shape):
                pull = c1 * u[i, j] * (P[i, j] - X[i, j]) + c2 * v[i, j] * (run.g[j] - X[i, j])
                V[i, j] = min(max(w * V[i, j] + pull, -v_max), v_max)
            X, y = run.settle(X + V)
            for i in range(run.N):
                if y[i] < fP[i]:
                    P[i], fP[i] = X[i], y[i]

    assert_same_points(pso, loop)


def test_mfo_equals_a_plain_loop():
    def loop(run):
        X, y = run.start()
        flames, last_moths = [], list(zip(y, X, strict=True))
        for t in range(1, run.T + 1):
            flames = sorted(last_moths + flames, key=lambda pair: pair[0])[: run.N]
            last_moths = list(zip(y, X, strict=True))
            L, n = [x for _, x in flames], math.floor(run.N - t * (run.N - 1) / run.T + 0.5)
            turn, moved = 1 - (2 + t / run.T) * run.uniform(run.N, run.D), X.copy()
            for i, j in np.ndindex(X.shape):
                gain = math.exp(turn[i, j]) * math.cos(2 * math.pi * turn[i, j])
                moved[i, j] = abs(L[i][j] - X[i, j]) * gain + L[min(i, n - 1)][j]
            X, y = run.settle(moved)

    assert_same_points(MFO(), loop)


def test_psogsa_equals_a_plain_loop():
    def loop(run):
        X, y = run.start()
        V = 0.3 * run.normal(run.N, run.D)
        for t in range(run.T):
            m = [(value - 0.99 * max(y)) / (min(y) - max(y)) for value in y]
            for i in range(run.N):
                m[i] = 5 * m[i] / sum(m)
            G, pair = math.exp(-3 * t / run.T), [run.uniform(run.N, run.D) for _ in X]
            u, v, w = (run.uniform(run.N, run.D) for _ in range(3))
            for i, j in np.ndindex(X.shape):
                pulls = [pair[k][i, j] * m[k] * np.sign(X[k, j] - X[i, j]) for k in range(run.N)]
                V[i, j] = u[i, j] * V[i, j] + 0.5 * v[i, j] * G * sum(pulls)
                V[i, j] += 1.5 * w[i, j] * (run.g[j] - X[i, j])
            X, y = run.settle(X + V)

    assert_same_points(PSOGSA(alpha=3), loop)


def test_gsa_equals_a_plain_loop():
    redrawn = []

    def loop(run):
        X, y = run.start()
        V = np.zeros(X.shape)
        for t in range(1, run.T + 1):
            m = (y - max(y)) / (min(y) - max(y))
            m, G = m / sum(m), 100 * math.exp(-8 * t / run.T)
            count = math.floor(run.N * (2 + 98 * (1 - t / run.T)) / 100 + 0.5)
            acceleration = np.zeros(X.shape)
            for k in sorted(range(run.N), key=lambda k: -m[k])[:count]:
                u = run.uniform(run.N, run.D)
                for i, j in np.ndindex(X.shape):
                    distance = math.dist(X[k], X[i]) + 2.2e-16
                    acceleration[i, j] += G * u[i, j] * m[k] * (X[k, j] - X[i, j]) / distance
            V = run.uniform(run.N, run.D) * V + acceleration
            X = X + V
            for i, j in np.ndindex(X.shape):
                if not run.lower[j] <= X[i, j] <= run.upper[j]:
                    X[i, j] = run.lower[j] + (run.upper - run.lower)[j] * run.rows(1).uniform()[0]
                    redrawn.append((i, j))
            X, y = run.settle(X)

    assert_same_points(GSA(alpha=8), loop)
    assert redrawn


def test_ba_equals_a_plain_loop():
    def loop(run):
        X, y = run.start()
        V = np.zeros(X.shape)
        for _ in range(run.T):
            q, pulse, loud = -0.2 - 0.5 * run.uniform(run.N), run.uniform(run.N), run.uniform(run.N)
            for i in range(run.N):
                V[i] += q[i] * (X[i] - run.g)
                S = X[i] + V[i]
                if pulse[i] > 0.6:
                    S = run.g + 0.001 * run.rows(1).normal(run.D)[0]
                S = run.clip(S)
                if (s := run.f(S)) <= y[i] and loud[i] < 0.7:
                    X[i], y[i] = S, s

    assert_same_points(BA(loudness=0.7, pulse_rate=0.6, f_min=-0.2, f_max=0.3), loop)


def test_fpa_equals_a_plain_loop():
    def loop(run):
        X, y = run.start()
        S = X.copy()
        for _ in range(run.T):
            switch, u = run.uniform(run.N), run.uniform(run.N)
            first, second = run.integers(run.N, run.N), run.integers(run.N - 1, run.N)
            levy = iter(0.01 * run.rows(sum(switch > 0.8)).levy(run.D))
            for i in range(run.N):
                a, b = unpicked(range(run.N), [first[i], second[i]])
                if switch[i] > 0.8:
                    S[i] = run.clip(X[i] + next(levy) * (X[i] - run.g))
                else:
                    S[i] = run.clip(S[i] + u[i] * (X[a] - X[b]))
                if (s := run.f(S[i])) <= y[i]:
                    X[i], y[i] = S[i], s

    assert_same_points(FPA(), loop)


@pytest.mark.parametrize("agents", [7, 8])
def test_ssa_equals_a_plain_loop(agents):
    def loop(run):
        X, _ = run.start()
        for t in range(1, run.T + 1):
            c, h = 2 * math.exp(-((4 * t / run.T) ** 2)), run.N // 2
            u, sign = run.uniform(h, run.D), run.signs(h, run.D)
            for i, j in np.ndindex(X.shape):
                if i < h:
                    point = run.lower[j] + (run.upper[j] - run.lower[j]) * u[i, j]
                    X[i, j] = run.g[j] + sign[i, j] * c * point
                else:
                    X[i, j] = (X[i, j] + X[i - 1, j]) / 2
            X, _ = run.settle(X)

    assert_same_points(SSA(), loop, agents)
