"""From an entry under `algorithms` to the variants that it stands for."""

import dataclasses
import inspect
import math
import typing
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from whalebench.algorithms import ALGORITHMS
from whalebench.config import limits
from whalebench.config.budgets import budget_rule
from whalebench.config.model import AlgorithmEntry, Config, Effort, Population
from whalebench.config.study import Contender
from whalebench.config.validation import checked
from whalebench.engine import Algorithm
from whalebench.errors import InputError, SettingError, unknown
from whalebench.usercode.loading import Library, names_code
from whalebench.usercode.origin import summary, users_line, with_line
from whalebench.usercode.packing import PackedCode

_SIZES = {"population": Population, "iterations": Effort, "evaluations": Effort}


def contenders(entry: AlgorithmEntry, config: Config, library: Library) -> Iterator[Contender]:
    name, kind, code = find_algorithm(entry.name, library)
    hints = parameter_types(kind, library) | _SIZES
    # The entry's own keys are listed so that a misspelt one is recognised.
    given = checked(
        entry.model_extra or {},
        hints | {"label": str, "sweep": dict},
        f"{kind.label} parameter",
    )
    given |= {key: size for key in _SIZES if (size := getattr(entry, key))}
    for swept in _combinations(entry.sweep, hints, kind.label):
        if clash := given.keys() & swept.keys():
            raise SettingError(f"sweep.{min(clash)}", "it is also set outside sweep. Keep one.")
        settings = given | swept
        population = settings.pop("population", config.population)
        own = budget_rule(settings.pop("iterations", None), settings.pop("evaluations", None))
        budget = own or config.budget
        algorithm = instantiate(kind, settings, population)
        parameters, changed = _parameters(algorithm)
        label = " ".join([entry.label or kind.label, *map(_spelled, swept.items())])
        yield Contender(
            label, name, algorithm, parameters, changed, population, budget, code, bool(own)
        )


def find_algorithm(
    name: object, library: Library
) -> tuple[str, type[Algorithm], PackedCode | None]:
    if isinstance(name, str) and not names_code(name):
        key = name.strip().casefold().replace("-", "_").replace(" ", "_")
        labels = {kind.label.casefold(): known for known, kind in ALGORITHMS.items()}
        key = labels.get(name.casefold(), key)
        if key not in ALGORITHMS:
            raise SettingError("name", unknown("algorithm", name, ALGORITHMS))
        return key, ALGORITHMS[key], None
    kind, code = library.fetch(name)
    if not (isinstance(kind, type) and issubclass(kind, Algorithm)):
        raise SettingError("name", f"{code.name} must be a subclass of whalebench.Algorithm.")
    if kind.step is Algorithm.step:
        raise SettingError("name", f"{code.name} needs a method step(self, search).")
    for attribute, expected in {"label": str, "citation": str, "min_population": int}.items():
        if not isinstance(getattr(kind, attribute), expected):
            raise SettingError(
                "name", f"{code.name}.{attribute} must be of type {expected.__name__}."
            )
    if reserved := {field.name for field in _fields(kind)} & AlgorithmEntry.model_fields.keys():
        reason = f"{code.name} cannot have a parameter called {min(reserved)}. Rename it."
        raise SettingError("name", reason)
    return code.name, kind, code


def parameter_types(kind: type[Algorithm], library: Library) -> dict[str, Any]:
    return {field.name: _resolved(field, kind, library) for field in _fields(kind)}


def instantiate(kind: type[Algorithm], parameters: Mapping[str, Any], population: int) -> Algorithm:
    if population < kind.min_population:
        reason = f"{kind.label} needs at least {kind.min_population} agents, not {population}."
        raise SettingError("population", reason)
    for field in _fields(kind):
        if field.name not in parameters and _default(field) is dataclasses.MISSING:
            raise SettingError(field.name, f"{kind.label} has no default for it. Give a value.")
    try:
        algorithm = kind(**parameters)
    except InputError:
        raise
    except Exception as error:
        raise SettingError("", f"{kind.label} refuses its parameters: {error}") from None
    _check_estimate(algorithm, population)
    return algorithm


def _check_estimate(algorithm: Algorithm, population: int) -> None:
    try:
        if algorithm.evaluations_per_iteration(population, 2) > 0:
            return
        fault = ""
    except Exception as error:
        fault = f" {with_line(summary(error), users_line(error))}"
    method = f"{algorithm.label}.evaluations_per_iteration(self, agents, dimension)"
    raise SettingError("name", f"{method} must return a number above 0.{fault}")


def _combinations(
    sweep: Mapping[str, list[Any]], hints: Mapping[str, Any], label: str
) -> Iterator[dict[str, Any]]:
    if (count := math.prod(map(len, sweep.values()))) > limits.ALGORITHMS:
        raise SettingError(
            "sweep", f"{count:,} variants exceed the limit of {limits.ALGORITHMS:,}."
        )
    for values in product(*sweep.values()):
        try:
            yield checked(dict(zip(sweep, values, strict=True)), hints, f"{label} parameter")
        except SettingError as error:
            raise SettingError(f"sweep.{error.key}", error.reason) from None


def _spelled(setting: tuple[str, object]) -> str:
    key, value = setting
    return f"{key}={str(value).lower() if isinstance(value, bool) else value}"


def _parameters(algorithm: Algorithm) -> tuple[dict[str, Any], frozenset[str]]:
    """Every parameter's value, and the names of those that differ from their defaults."""
    values, changed = {}, set()
    for field in _fields(type(algorithm)):
        value, default = getattr(algorithm, field.name), _default(field)
        is_default = (value == default) is True
        # 2.0 given for a default of 2 must not pass for another setting.
        values[field.name] = default if is_default else value
        if not is_default:
            changed.add(field.name)
    return values, frozenset(changed)


def _fields(kind: Any) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(kind) if field.init]


def _default(field: dataclasses.Field[Any]) -> object:
    return (
        field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    )


def _resolved(field: dataclasses.Field[Any], kind: type[Algorithm], library: Library) -> Any:
    """Under `from __future__ import annotations` a hint is text, to be read in its own file."""
    if not isinstance(field.type, str):
        return field.type
    owner = next(base for base in kind.__mro__ if field.name in inspect.get_annotations(base))
    holder = type("Holder", (), {"__annotations__": {"value": field.type}})
    try:
        return typing.get_type_hints(holder, library.namespace(owner), include_extras=True)["value"]
    except NameError:  # imported only for type checkers
        return Any
    except Exception as error:
        reason = f"the type of {kind.__name__}.{field.name} cannot be read. {summary(error)}"
        raise SettingError("name", reason) from None
