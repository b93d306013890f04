"""The bee colonies, which evaluate in waves, against a loop that sends one bee at a time."""

import itertools

import numpy as np
import pytest

from tests.algorithms.plain import assert_same_points
from whalebench.algorithms.swarms.babc import BABC
from whalebench.algorithms.swarms.bee_colony import ABC
from whalebench.algorithms.swarms.bee_colony import fit as vectorized_fit
from whalebench.engine import Budget, run_batch
from whalebench.kernels.bees import in_waves
from whalebench.problems.problem import Problem


def fit(y):
    return 1 / (1 + y) if y >= 0 else 1 + abs(y)


class Colony:
    def __init__(self, run, limit):
        self.run, self.M, self.limit = run, run.N // 2, limit
        self.X, self.y = run.start(self.M)
        self.failures, self.scouts = [0] * self.M, 0
        for t in range(1, run.T + 1):
            self.neighbours(range(self.M))
            self.onlookers(self.targets())
            if max(self.failures) > limit:
                i = self.failures.index(max(self.failures))
                self.X[i] = run.clip(self.scout(i, t, run.rows(1).uniform(run.D)[0]))
                self.y[i], self.failures[i] = run.f(self.X[i]), 0
                self.scouts += 1

    def neighbours(self, targets):
        run, X, M = self.run, self.X, self.M
        draws = run.integers(run.D, M), run.integers(M - 1, M), run.uniform(M)
        for i, j, offset, u in zip(targets, *draws, strict=True):
            S = X[i].copy()
            S[j] += (2 * u - 1) * (X[i, j] - X[(i + 1 + offset) % M, j])
            self.select(i, S)

    def select(self, i, S):
        S = self.run.clip(S)
        if self.better(s := self.run.f(S), self.y[i]):
            self.X[i], self.y[i], self.failures[i] = S, s, 0
        else:
            self.failures[i] += 1

    def targets(self):
        P = [0.1 + 0.9 * fit(y) / max(map(fit, self.y)) for y in self.y]
        draws = self.run.uniform(min(self.M, 30), self.M).ravel()
        return [i for i, u in zip(itertools.cycle(range(self.M)), draws) if u < P[i]][: self.M]

    def onlookers(self, targets):
        self.neighbours(targets)

    def better(self, s, y):
        return fit(s) > fit(y)

    def scout(self, i, t, u):
        return self.run.lower + (self.run.upper - self.run.lower) * u


class BestSoFarColony(Colony):
    def onlookers(self, targets):
        run, X, g, fg = self.run, self.X, self.run.g, self.run.fg
        for i, j in zip(targets, run.integers(run.D, self.M), strict=True):
            u = run.rows(1).uniform(run.D)[0]
            self.select(i, [X[i, j] + (2 * u_d - 1) * fit(fg) * (X[i, j] - g[j]) for u_d in u])

    def better(self, s, y):
        return s < y

    def scout(self, i, t, u):
        return self.X[i] * (1 + (2 * u - 1) * (1 - 0.8 * t / self.run.T))


# Two sources make so few trials that a run can end without five failures in a row, and no scout.
@pytest.mark.parametrize(("agents", "limit"), [(4, 2), (13, 4), (70, 4)])
@pytest.mark.parametrize(("kind", "plain"), [(ABC, Colony), (BABC, BestSoFarColony)])
def test_a_colony_equals_a_plain_loop(kind, plain, agents, limit):
    colonies = []
    assert_same_points(
        kind(limit=limit), lambda run: colonies.append(plain(run, limit)), agents, 25
    )
    assert all(0 < colony.scouts < 25 for colony in colonies)


def test_fit_equals_its_definition():
    values = [-np.inf, -3.5, -1e-20, 0.0, 1e-20, 2.5, np.inf]
    assert vectorized_fit(np.array(values)).tolist() == [fit(y) for y in values]


def test_the_default_limit_is_sources_times_dimension():
    flat = Problem("flat", lambda x: np.zeros(x.shape[:-1]), np.zeros(3), np.ones(3))

    def scouts(cycles):
        return run_batch(ABC(), flat, [1], 8, Budget(cycles)).evaluations[0] - 4 - 8 * cycles

    # On a plateau each source fails twice a cycle, so it passes 4 x 3 failures in the seventh.
    assert (scouts(6), scouts(7)) == (0, 1)


@pytest.mark.parametrize(
    ("dimension", "groups"),
    [(10, [[0, 1, 3], [2, 4], [5]]), (60_000, [[0, 1], [3], [2, 4], [5]])],
)
def test_waves_keep_the_runs_in_order_and_are_cut_to_the_cache(dimension, groups):
    order, waves = in_waves(np.array([[0, 0, 1], [0, 1, 3]]), dimension)
    assert [order[wave].tolist() for wave in waves] == groups
