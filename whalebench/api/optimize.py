"""Getting one problem or making one run, in this process and with no files."""

import secrets
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from whalebench.api.keeping_feasible import kept_feasible
from whalebench.config.algorithms import algorithm_setups
from whalebench.config.model import Config
from whalebench.config.validation import plainly
from whalebench.engine import Algorithm, Outcome, run_batch
from whalebench.engine.own_loop.contract import OwnLoop
from whalebench.errors import InputError, SettingError
from whalebench.kernels.backend import is_compiled
from whalebench.kernels.translation import machine_code
from whalebench.problems import Problem, build, make_box
from whalebench.problems.box import dimension_of, with_bounds
from whalebench.problems.constraints import HANDLING_KEYS
from whalebench.usercode.loading import UserFiles
from whalebench.usercode.objective import UserObjective

if TYPE_CHECKING:
    from scipy.optimize import Bounds, OptimizeResult


def get_problem(name: str, dimension: int | None = None, **settings: Any) -> Problem:
    """Return a built-in problem, callable on (..., D) arrays, with `lower`, `upper` and `minimum`.

    Args:
        name: Such as "rastrigin", "jin2021/F5" or "cec2017/F10".
        dimension: May be left out where the function has only one.
        settings: `bounds`, `shift`, `rotate` and the function's options, as in a config.

    Raises:
        InputError: The name or a setting cannot be used.
    """
    return build(name, dimension, **settings)


def minimize(
    f: Callable[..., Any],
    bounds: "ArrayLike | Sequence[object] | Bounds | None" = None,
    algorithm: str | type[Algorithm] | Callable[..., Any] = "woa",
    seed: int | None = None,
    *,
    population: int = 30,
    iterations: int | str | None = None,
    evaluations: int | str | None = None,
    vectorized: bool = False,
    options: Mapping[str, Any] | None = None,
    args: Any = None,
    x0: ArrayLike | None = None,
    callback: Callable[..., Any] | None = None,
    integrality: ArrayLike | None = None,
    constraints: Any = None,
    handler: str | None = None,
    penalty_weight: float | None = None,
    equality_tolerance: float | None = None,
    **parameters: Any,
) -> "OptimizeResult":
    """Make one run, and return SciPy's result with `x`, `fun`, `nfev`, `nit` and `success`.

    Constraints add `violation`, `maxcv`, `g` and `h`. An infeasible `x` is no success.

    Args:
        f: Takes a point of shape (D,) and returns a number. What it raises reaches the caller.
        bounds: One (low, high) pair, {"integer": (low, high)} or {"values": [...]} per variable,
            or SciPy's `Bounds`. A problem from `get_problem` needs none.
        algorithm: A name from `whalebench list algorithms`, a subclass of `Algorithm`, or code
            that owns its loop, as in a config.
        seed: The same seed gives the same result. A `seed` from runs.csv repeats that run.
        population: The number of agents.
        iterations: The budget. By default 500.
        evaluations: The budget, in place of iterations. Either may be text such as "10000*D".
        vectorized: Whether `f` and the constraints take (points, D), and give a row per point.
        options: The algorithm's parameters, for those whose names are taken, like DE's `f`.
        args: A tuple of further arguments for `f`, or a dict of keyword arguments.
        x0: A point that takes the place of the first agent.
        callback: Called after each iteration as `callback(intermediate_result)`, if its parameter
            has that name, or else as `callback(x, convergence)` or `callback(x)`. Returning True
            or raising `StopIteration` ends the run.
        integrality: Whether each variable takes whole numbers only.
        constraints: SciPy's `NonlinearConstraint`, `LinearConstraint` or `Bounds`; a function that
            takes `args` too and returns every g, feasible where g <= 0; or a list of these.
            `f` is never called where a constraint with `keep_feasible` is broken.
        handler: "feasibility", the default, "death" or "penalty".
        penalty_weight: Under "penalty", the weight of the summed violations. By default 1e6.
        equality_tolerance: How far an equality may be off. By default 1e-4.
        parameters: The algorithm's parameters.

    Raises:
        InputError: An argument cannot be used.
    """
    from whalebench.api import scipy_arguments as scipy

    named = {
        "args": args,
        "x0": x0,
        "callback": callback,
        "integrality": integrality,
        "constraints": constraints,
        "handler": handler,
        "penalty_weight": penalty_weight,
        "equality_tolerance": equality_tolerance,
    }
    given = {key: value for key, value in named.items() if value is not None}
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        # If the class has a parameter with one of these names, the value goes to the class.
        own = [each.name for each in fields(algorithm)]  # type: ignore[arg-type]
        parameters |= {key: given.pop(key) for key in own if key in given}

    problem = _as_problem(f, bounds, vectorized, given)
    start = scipy.read_x0(given["x0"], problem) if "x0" in given else None
    watch = scipy.watcher(given["callback"], problem) if "callback" in given else None
    seed = secrets.randbits(48) if seed is None else seed
    sizes = {"population": population, "iterations": iterations, "evaluations": evaluations}
    entry = {"name": algorithm, **sizes, **(options or {}), **parameters}
    try:
        with plainly():
            config = Config.model_validate({"seed": seed, "algorithms": entry, "functions": "f"})
        setup = next(algorithm_setups(config.algorithms[0], config, UserFiles(Path.cwd())))
    except SettingError as error:
        key = error.key.removeprefix("algorithms.0.")
        raise SettingError("algorithm" if key == "name" else key, error.reason) from None
    if isinstance(setup.instance, OwnLoop):
        from whalebench.adapters.habits import Needs, habits_of
        from whalebench.runner.probing import with_habits

        needs = Needs.of(setup.population, [problem], x0=start is not None)
        setup = with_habits(setup, habits_of(setup.instance, needs))
    for warning in setup.warnings:
        warnings.warn(warning, stacklevel=2)
    agents = setup.population
    budget = setup.budget.at(problem.dimension, agents)
    outcome = run_batch(
        setup.instance, problem, [config.seed], agents, budget, x0=start, watch=watch
    )
    if is_compiled() and (fallback := machine_code.fault()):
        warnings.warn(f"Compiled loops failed ({fallback}), so NumPy was used.", stacklevel=2)
    result, fault = scipy.as_result(outcome, problem), _fault(outcome, problem)
    is_early = bool(outcome.facts) and outcome.facts["evaluations"][0] < outcome.facts["budget"][0]
    ending = "The algorithm ended before its budget did." if is_early else "The budget is spent."
    result.update(success=not fault, message=fault or ending, seed=config.seed)
    return result


def _as_problem(
    f: Callable[..., Any], bounds: Any, vectorized: bool, given: Mapping[str, Any]
) -> Problem:
    from whalebench.api import scipy_arguments as scipy

    if not callable(f):
        raise InputError(f"f: expected a function, not {f!r}.")
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    args = given.get("args", ())
    if isinstance(f, Problem):
        problem = f
    elif bounds is None or dimension_of(bounds) is None:
        reason = "give one (low, high) pair per variable, as in [(-5, 5)] * 10."
        raise SettingError("bounds", reason)
    else:
        problem = Problem("f", UserObjective(scipy.bound(f, args), vectorized), *make_box(bounds))
    if bounds is not None:
        problem = with_bounds(problem, bounds)
    if "integrality" in given:
        problem = scipy.with_integers(problem, given["integrality"])
    limits = given.get("constraints", ())
    parts = list(scipy.read_constraints(limits, args, vectorized, problem.dimension))
    problem = kept_feasible(problem, parts).subject_to(*parts)
    return problem.handled(**{key: given[key] for key in HANDLING_KEYS if key in given})


def _fault(outcome: Outcome, problem: Problem) -> str | None:
    """Return the reason that the run is not a success, or None if it is one."""
    if outcome.called_off:
        return "The callback asked to stop early."
    if outcome.all_nan[0] and problem.constrained:
        return "The objective or a constraint was NaN at every point."
    if outcome.violation is not None and outcome.violation[0] > 0:
        return "No feasible point was found. x is the one that breaks the constraints least."
    if outcome.best_y[0] == (np.inf if problem.sense == "min" else -np.inf):
        return "Every value was NaN or infinite."
    return None
