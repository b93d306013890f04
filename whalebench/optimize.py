"""Problems and algorithms one at a time, in this process and with no files."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from whalebench.arrays import Floats
from whalebench.config.algorithms import contenders
from whalebench.config.model import Config
from whalebench.config.validation import plainly
from whalebench.engine import Algorithm, run_batch
from whalebench.errors import InputError, SettingError
from whalebench.problems import Problem, build, make_box
from whalebench.problems.box import dimension_of
from whalebench.usercode.loading import Library
from whalebench.usercode.objective import UserObjective

if TYPE_CHECKING:
    from scipy.optimize import Bounds, OptimizeResult


def get_problem(name: str, dimension: int | None = None, **settings: Any) -> Problem:
    """A built-in function, callable on any (..., D) array, with `lower`, `upper` and `minimum`.

    Args:
        name: Such as "rastrigin", "jin2021/F5" or "cec2017/F10".
        dimension: May be left out where the function has only one.
        settings: `bounds`, `shift`, `rotate` and the function's options, as in a config.

    Raises:
        InputError: The name or a setting cannot be used.
    """
    return build(name, dimension, **settings)


def minimize(
    f: Callable[[Floats], Any],
    bounds: "ArrayLike | Bounds | None" = None,
    algorithm: str | type[Algorithm] = "woa",
    seed: int | None = None,
    *,
    population: int = 30,
    iterations: int | str | None = None,
    evaluations: int | str | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    **parameters: Any,
) -> "OptimizeResult":
    """Make one run, and return SciPy's result with `x`, `fun`, `nfev`, `nit` and `success`.

    Args:
        f: Takes a point of shape (D,) and returns a number. What it raises reaches the caller.
        bounds: One (low, high) pair per variable, or SciPy's `Bounds`. A problem from
            `get_problem` needs none.
        algorithm: A name from `whalebench list algorithms`, or a subclass of `Algorithm`.
        seed: The same seed gives the same result. A `seed` from runs.csv repeats that run.
        population: The number of agents.
        iterations: The budget. By default 500.
        evaluations: The budget, in place of iterations. Either may be text such as "10000*D".
        vectorized: Whether `f` takes (points, D) and returns (points,).
        options: The algorithm's parameters, for those whose names are taken, like DE's `f`.
        parameters: The algorithm's parameters.

    Raises:
        InputError: An argument cannot be used.
    """
    from scipy.optimize import OptimizeResult

    problem = _as_problem(f, bounds, vectorized)
    seed = secrets.randbits(48) if seed is None else seed
    sizes = {"population": population, "iterations": iterations, "evaluations": evaluations}
    entry = {"name": algorithm, **sizes, **(options or {}), **parameters}
    try:
        with plainly():
            config = Config.model_validate({"seed": seed, "algorithms": entry, "functions": "f"})
    except SettingError as error:
        raise SettingError(error.key.removeprefix("algorithms.0."), error.reason) from None
    contender = next(contenders(config.algorithms[0], config, Library(Path.cwd())))
    budget = contender.budget.at(problem.dimension, contender.population)
    outcome = run_batch(contender.algorithm, problem, [config.seed], contender.population, budget)
    found = bool(outcome.best_y[0] < np.inf)
    return OptimizeResult(  # type: ignore[call-arg]  # the stubs lack its constructor
        x=outcome.best_x[0],
        fun=float(outcome.best_y[0]),
        nfev=int(outcome.evaluations[0]),
        nit=int(outcome.curves["iteration"][-1]),
        success=found,
        message="The budget is spent." if found else "Every value was NaN or infinite.",
        seed=config.seed,
    )


def _as_problem(f: Callable[[Floats], Any], bounds: Any, vectorized: bool) -> Problem:
    if not callable(f):
        raise InputError(f"f: expected a function, not {f!r}.")
    if bounds is None and isinstance(f, Problem):
        return f
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    if isinstance(f, Problem):
        lower, upper = make_box(bounds, f.dimension)
        return replace(f, lower=lower, upper=upper)
    if bounds is None or dimension_of(bounds) is None:
        raise SettingError(
            "bounds", "give one (low, high) pair per variable, as in [(-5, 5)] * 10."
        )
    return Problem("f", UserObjective(f, vectorized), *make_box(bounds))
