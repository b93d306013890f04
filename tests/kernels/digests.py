"""Print a digest of many small runs, one line each, by whichever whalebench is on the path.

It uses only what release f0f76bd had, so that the release can answer too.
"""

import hashlib
import json
import sys
from dataclasses import replace

import numpy as np

from whalebench.algorithms import ALGORITHMS
from whalebench.engine import Budget, run_batch
from whalebench.problems import FUNCTIONS, SUITES, build, describe

VARIANTS = {
    "woa": [{"partner": "whale"}],
    "de": [{"strategy": "best/1", "updating": "immediate"}, {"strategy": "current-to-best/1"}],
    "rewoa": [{"reinforcement": False, "inertia": False}],
    "obwoa": [{"selection": "pairwise"}],
    "abc": [{"limit": 2}],
    "babc": [{"limit": 2}],
}
QUICKER = {"woalam": {"interval": 4}, "cdewoa": {"stall_window": 2}, "woasat": {"steps": 2}}
SEEDS = [1, 2, 3, 4, 2**47]  # one more than the compiled generator takes at once


def digest(*arrays):
    plain = (np.where(a != a, 0.123, a).astype("<f8") for a in arrays)  # NaNs may differ in sign
    return hashlib.sha256(b"".join(a.tobytes() for a in plain)).hexdigest()[:16]


def with_holes(x):
    y = np.vecdot(x - 1, x - 1)
    y[x[..., 0] > 3] = np.nan
    y[x[..., 1] < -3] = np.inf
    return y


def algorithm_lines():
    ragged = build("rosenbrock", bounds=[[0, 3], [-2, 0], [-1, 7], [0.5, 2], [-9, 9]])
    holed = replace(build("rastrigin", 6), objective=with_holes)
    settings = {
        "noisy": (build("quartic_noise", 7), 12, Budget(12)),
        "long rows": (build("ackley", 259, shift=0.1), 6, Budget(evaluations=50)),
        "ragged box": (ragged, 9, Budget(evaluations=157)),
        "NaN and inf": (holed, 8, Budget(9)),
    }
    for name, kind in ALGORITHMS.items():
        variants = [{}, *VARIANTS.get(name, [])]
        if hasattr(kind, "reading"):
            variants.append({"reading": "inferred"})
        for variant in variants:
            algorithm = kind(**variant, **QUICKER.get(name, {}))
            for setting, (problem, agents, budget) in settings.items():
                found = run_batch(algorithm, problem, SEEDS, agents, budget)
                parts = found.best_x, found.best_y, found.evaluations, found.curves["best"]
                yield f"{name} {variant}, {setting}", digest(*parts)


def function_lines(names):
    for name in names:
        entry = describe(name)
        fixed = entry.dimension or entry.family == "identification"
        for dimension in [None] if fixed else [10] if entry.suite else [2, 30, 301]:
            problem = build(name, dimension)
            shape = 3, 7, problem.dimension
            x = np.random.default_rng(1).uniform(problem.lower, problem.upper, shape)
            x[:, :3] *= np.array([[1e-7], [1e-30], [0]])  # where the short forms take over
            x[0, 3, 0], x[1, 3, 1], x[2, 3, -1] = np.nan, np.inf, -1e200
            with np.errstate(all="ignore"):
                yield (
                    f"{name}, {dimension}",
                    digest(*map(problem.objective, (x, x[:1, 4:5].copy()))),
                )


if __name__ == "__main__":
    homes = "whalebench.kernels.trigonometry", "whalebench.problems.kernels"
    sines = next(sys.modules[home] for home in homes if home in sys.modules)
    sines.USE_TANGENT |= "tangent" in sys.argv  # the forms for AVX-512, on any processor
    facts = {"source": sines.__file__, "tangent": sines.USE_TANGENT}
    functions = [*FUNCTIONS, *(SUITES["cec2017"] if "cec" in sys.argv else ())]
    print(json.dumps(facts | dict([*algorithm_lines(), *function_lines(functions)]), indent=0))
