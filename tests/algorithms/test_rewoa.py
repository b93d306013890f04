import math

import numpy as np
import pytest

from tests.algorithms.plain import assert_same_points, partners
from tests.algorithms.plain_woa import coefficients, random_leader, toward
from whalebench.algorithms.whales.rewoa import REWOA


def spirals(run, X, t, settings):
    turn, W = 2 * run.uniform(run.N) - 1, [1.0] * run.N
    if settings.inertia:
        w, pr = 1 - (t / run.T) ** (1 / t), 1.2 - 0.9 * math.cos(math.pi * t / run.T)
        gate = settings.weight_gate or {"printed": "above", "inferred": "below"}[settings.reading]
        W = [w if (r > pr if gate == "above" else r < pr) else 1 for r in run.uniform(run.N)]
    gain = np.exp(turn) * np.cos(2 * math.pi * turn)
    return np.array([W[i] * run.g + abs(run.g - X[i]) * gain[i] for i in range(run.N)])


def hunt(run, X, V, t, whales):
    rng, a = run.rows(len(whales)), 2 - t / run.T
    G1, r1, G2, r2 = rng.normal(run.D), rng.uniform(run.D), rng.normal(run.D), rng.uniform(run.D)
    partner = rng.integers(run.N, run.D)
    for n, i in enumerate(whales):
        for j in range(run.D):
            A = a * (1 - G1[n, j]) / (2 * (1 + 2 * r1[n, j]))
            if abs(A) > 1:
                L = X[partner[n, j], j]
                V[i, j] = L - A * (2 * G2[n, j] * L - X[i, j]) ** 2
            else:
                RW = math.tan(math.pi * (r2[n, j] - 0.5)) / (4 * (1 + 0.5 * G2[n, j]))
                V[i, j] = run.g[j] - A * RW * abs(run.g[j] - X[i, j])


def hunt_as_woa(run, X, V, t, whales):
    A, C, _, _ = coefficients(run, t)
    for i in whales:
        leader = run.g if abs(A[i]) < 1 else random_leader(run, X, "coordinate")
        V[i] = toward(leader, X[i], A[i], C[i])


def mutate(run, X, V, whales):
    others, u, z = partners(run, 4), run.uniform(run.N, 2), run.normal(run.N, 2)
    for i in whales:
        x1, x2, x3, x4 = X[others[i]]
        b = 1 if u[i, 1] < 0.5 else 0
        V[i] = X[i] + u[i, 0] * (run.g - X[i]) + z[i, 0] * (x1 - x2 + x3 - x4) + b * z[i, 1]


def plain_rewoa(run, settings):
    X, y = run.start()
    everyone, printed, m = range(run.N), settings.reading == "printed", settings.min_crossover
    for t in range(1, run.T + 1):
        q, p = run.uniform(run.N), run.uniform(run.N)
        mutants = [i for i in everyone if settings.mutation and q[i] < settings.mutation_rate]
        rest = [i for i in everyone if i not in mutants]
        V = spirals(run, X, t, settings)
        move = hunt if settings.reinforcement else hunt_as_woa
        move(run, X, V, t, [i for i in rest if p[i] < 0.5])
        mutate(run, X, V, mutants)
        if settings.crossover:
            cr = m + (0.5 - m) * math.sin(math.pi * t / (2 * run.T))
            crossed = mutants if printed else rest
            for i, r in zip(crossed, run.rows(len(crossed)).uniform(run.D), strict=True):
                V[i] = [X[i, j] if r[j] < cr else V[i, j] for j in range(run.D)]
        V, v = run.settle(V)
        for i in everyone:
            selected = settings.selection and (i in mutants or not printed)
            if not selected or v[i] <= y[i]:
                X[i], y[i] = V[i], v[i]


@pytest.mark.parametrize("reading", ["printed", "inferred"])
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"mutation": False},
        {"crossover": False},
        {"selection": False},
        {"reinforcement": False},
        {"inertia": False},
        {"weight_gate": "above", "mutation_rate": 0.5},
        {"weight_gate": "below", "min_crossover": 0.25},
    ],
    ids=str,
)
def test_it_equals_a_plain_loop(reading, change):
    algorithm = REWOA(reading=reading, **change)
    assert_same_points(algorithm, lambda run: plain_rewoa(run, algorithm))
