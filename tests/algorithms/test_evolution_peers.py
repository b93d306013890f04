"""DE against SciPy's and sep-CMA-ES against the cmaes package, by the spread of their results."""

import numpy as np
import pytest
from cmaes import SepCMA
from scipy import optimize, stats

from whalebench.algorithms.evolution.de import DE
from whalebench.algorithms.evolution.sep_cma_es import SepCMAES
from whalebench.engine import Budget, run_batch
from whalebench.problems.problem import Problem

D = 8
LOWER, UPPER = np.full(D, -10.0), np.full(D, 10.0)
SEEDS = range(30)
LEVEL = 0.001


def ellipsoid(x):
    return np.square(np.arange(1, D + 1) * (x - np.linspace(-2, 2, D))).sum(axis=-1)


def ours(algorithm, agents, iterations):
    problem = Problem("ellipsoid", ellipsoid, LOWER, UPPER)
    return run_batch(algorithm, problem, SEEDS, agents, Budget(iterations)).best_y


def alike(first, second):
    return stats.ks_2samp(first, second).pvalue > LEVEL


@pytest.mark.parametrize(
    ("strategy", "updating", "theirs"),
    [
        ("rand/1", "synchronous", {"strategy": "rand1bin", "updating": "deferred"}),
        ("best/1", "immediate", {"strategy": "best1bin", "updating": "immediate"}),
        (
            "current-to-best/1",
            "synchronous",
            {"strategy": "currenttobest1bin", "updating": "deferred"},
        ),
    ],
)
def test_de_does_as_well_as_scipys(strategy, updating, theirs):
    def scipys(seed):
        return optimize.differential_evolution(
            ellipsoid,
            optimize.Bounds(LOWER, UPPER),
            maxiter=50,
            popsize=24 // D,
            tol=0,
            mutation=0.6,
            recombination=0.5,
            polish=False,
            init="random",
            seed=seed,
            **theirs,
        ).fun

    reference = [scipys(seed) for seed in SEEDS]
    assert alike(ours(DE(strategy=strategy, updating=updating, f=0.6, cr=0.5), 24, 50), reference)
    # The comparison is sharp enough to notice a wrong constant.
    wrong = DE(strategy=strategy, updating=updating, f=0.8, cr=0.5)
    assert not alike(ours(wrong, 24, 50), reference)


def test_sep_cma_es_does_as_well_as_the_cmaes_package():
    def packages(seed):
        mean = np.random.default_rng(seed).uniform(LOWER, UPPER)
        strategy, best = SepCMA(mean, 0.3 * 20, seed=seed), np.inf
        for _ in range(100):
            x = np.clip([strategy.ask() for _ in range(strategy.population_size)], LOWER, UPPER)
            y = ellipsoid(x)
            strategy.tell(list(zip(x, y, strict=True)))
            best = min(best, y.min())
        return best

    reference = [packages(seed) for seed in SEEDS]
    assert alike(ours(SepCMAES(), 10, 99), reference)
    assert not alike(ours(SepCMAES(offspring=14), 10, 99), reference)
