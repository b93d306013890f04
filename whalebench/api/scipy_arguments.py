"""The arguments that `minimize` shares with SciPy's `differential_evolution`, and its result."""

import inspect
import reprlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult

from whalebench.api.keeping_feasible import KeptConstraints
from whalebench.arrays import Floats
from whalebench.engine import Algorithm
from whalebench.engine.encoding import Encoding
from whalebench.engine.log import Status, Watcher
from whalebench.engine.own_loop.contract import OwnLoop
from whalebench.errors import SettingError
from whalebench.problems import Problem, settings
from whalebench.problems.box import with_bounds
from whalebench.problems.constraints import ABOVE_ANY_FEASIBLE
from whalebench.usercode.constraints import UserConstraints

_TOL = 0.01  # SciPy measures convergence relative to this, its default tolerance
_EPSILON = np.finfo(float).eps


def bound(function: Callable[..., object], args: Any) -> Callable[[Floats], object]:
    """Bind `args`, and return a function of the point alone. A mapping gives keyword arguments."""
    if isinstance(args, Mapping):
        return lambda x: function(x, **args)
    is_several = isinstance(args, tuple | list) or (isinstance(args, np.ndarray) and args.ndim)
    extra = tuple(args) if is_several else (args,)
    return (lambda x: function(x, *extra)) if extra else function


def with_integers(problem: Problem, integrality: object) -> Problem:
    flags = np.asarray(integrality)
    if flags.dtype.kind not in "biuf" or flags.shape not in ((), (1,), (problem.dimension,)):
        expected = f"True or False for each of {problem.dimension} variables"
        raise SettingError("integrality", f"expected {expected}, not {reprlib.repr(integrality)}.")
    flags = np.broadcast_to(flags, problem.dimension)
    pairs = enumerate(zip(problem.lower, problem.upper, strict=True))
    return with_bounds(
        problem, [{"integer": p} if flags[j] and j not in problem.choices else p for j, p in pairs]
    )


def read_constraints(
    given: object, args: Any, vectorized: bool, dimension: int
) -> Iterator[UserConstraints]:
    several = given if isinstance(given, list | tuple) else [given]
    for place, each in enumerate(several):
        name = f"constraints[{place}]" if several is given else "constraints"
        if isinstance(each, NonlinearConstraint):
            yield _ranged(name, each.fun, vectorized, each)
        elif isinstance(each, LinearConstraint):
            matrix: Any = each.A  # dense or sparse
            if matrix.shape[1] != dimension:
                raise SettingError(name, f"A needs {dimension} columns, not {matrix.shape[1]}.")
            yield _ranged(name, matrix.dot, False, each)
        elif isinstance(each, Bounds):
            yield _ranged(name, np.asarray, False, each)
        elif isinstance(each, Mapping) and each.get("type") in ("eq", "ineq") and "fun" in each:
            function = bound(each["fun"], each.get("args", ()))
            most = 0.0 if each["type"] == "eq" else np.inf
            yield UserConstraints(name, function, vectorized, 0.0, most)
        elif callable(each):
            yield UserConstraints(name, bound(each, args), vectorized)
        else:
            raise SettingError(
                name,
                "expected a NonlinearConstraint, LinearConstraint or Bounds, or a function that "
                f"returns every g, not {reprlib.repr(each)}.",
            )


def _ranged(
    name: str, function: Callable[[Floats], object], vectorized: bool, constraint: Any
) -> UserConstraints:
    try:
        given = np.broadcast_arrays(constraint.lb, constraint.ub, constraint.keep_feasible)
        low, high, kept = np.array(given, dtype=np.float64).reshape(3, -1)
    except (TypeError, ValueError):
        reason = "lb, ub and keep_feasible must be numbers, and equally many."
        raise SettingError(name, reason) from None
    if not np.all((low <= high) & (low < np.inf) & (high > -np.inf)):
        raise SettingError(name, f"no value lies between lb = {low} and ub = {high}.")
    # As in SciPy, an equality cannot be kept.
    if (mask := (kept != 0) & (low < high)).any():
        return KeptConstraints(name, function, vectorized, low, high, kept=mask)
    return UserConstraints(name, function, vectorized, low, high)


def read_x0(x0: object, problem: Problem) -> Floats:
    expected = f"{problem.dimension} numbers"
    point = np.atleast_1d(settings.finite_array("x0", x0, expected))
    if point.shape != (problem.dimension,):
        raise SettingError("x0", f"expected {expected}, not values of shape {point.shape}.")
    whole = list(problem.integers)
    point[whole] = np.floor(point[whole] + 0.5)
    for j in np.flatnonzero((point < problem.lower) | (point > problem.upper)):
        bounds = f"[{problem.lower[j]:g}, {problem.upper[j]:g}]"
        raise SettingError("x0", f"x0[{j}] = {point[j]:g} lies outside its bounds {bounds}.")
    return point


def watcher(callback: Any, problem: Problem) -> Watcher:
    """Wrap a callback to be called as SciPy would, which tells its kind by its parameters."""
    if not callable(callback):
        raise SettingError("callback", f"expected a function, not {reprlib.repr(callback)}.")
    takes_result = _parameter_names(callback) == ["intermediate_result"]
    takes_convergence = _takes_two(callback)

    def watch(ask: Callable[[], Status], algorithm: Algorithm) -> bool:
        status = ask()
        result = as_result(status, problem)
        result["convergence"] = _convergence(algorithm)
        try:
            if takes_result:
                result.update(_population(algorithm, problem))
                return bool(callback(intermediate_result=result))
            if takes_convergence:
                return bool(callback(result.x, result["convergence"]))
            return bool(callback(result.x))
        except StopIteration:
            return True

    return watch


def as_result(status: Status, problem: Problem) -> OptimizeResult:
    result = OptimizeResult(  # type: ignore[call-arg]  # the stubs lack its constructor
        x=status.best_x[0].copy(),
        fun=float(status.best_y[0]),
        nfev=int(status.evaluations[0]),
        nit=status.iteration,
    )
    if status.violation is not None and status.g is not None and status.h is not None:
        g, h = status.g[0].copy(), status.h[0].copy()
        worst = float(problem.handling.excess(g, h).max(initial=0.0))
        violation = float(status.violation[0])
        result.update(violation=violation, g=g, h=h, maxcv=worst, constr_violation=worst)
    return result


def _population(algorithm: Algorithm, problem: Problem) -> dict[str, Floats]:
    """Return the agents and their values as SciPy does: the best first, and infeasible ones inf."""
    box = Encoding(problem)
    x, y = (np.asarray(getattr(algorithm, name, ()), dtype=np.float64) for name in "xy")
    if isinstance(algorithm, OwnLoop) or x.shape != (1, y.size, len(box.lower)):  # It is hidden.
        x, y = np.empty((1, 0, len(box.lower))), np.empty((1, 0))
    y = np.where(problem.constrained & (y >= ABOVE_ANY_FEASIBLE), np.inf, y).ravel()
    order = y.argsort(kind="stable")
    return {
        "population": box.decode(np.fmin(np.fmax(x[0, order], box.lower), box.upper)),
        "population_energies": y[order] if problem.sense == "min" else -y[order],
    }


def _convergence(algorithm: Algorithm) -> float:
    """Return SciPy's convergence, which exceeds 1 once values spread by under 1% of their mean."""
    y = np.asarray(getattr(algorithm, "y", np.nan))
    if not np.isfinite(y).all() or y.max() >= ABOVE_ANY_FEASIBLE:
        return 0.0
    return float(_TOL / (y.std() / (abs(y.mean()) + _EPSILON) + _EPSILON))


def _parameter_names(function: Callable[..., object]) -> list[str]:
    try:
        return list(inspect.signature(function).parameters)
    except ValueError:  # some built-in functions have no signature
        return []


def _takes_two(function: Callable[..., object]) -> bool:
    try:
        inspect.signature(function).bind(None, None)
    except (TypeError, ValueError):
        return False
    return True
