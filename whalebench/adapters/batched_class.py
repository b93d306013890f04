"""The adapter that reads and checks a subclass of `Algorithm`, whether built in or a user's."""

import dataclasses
import inspect
import typing
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from whalebench.adapters.recipe import Made, Recipe
from whalebench.adapters.stray_draws import stray_draw
from whalebench.engine import Algorithm
from whalebench.errors import InputError, SettingError
from whalebench.usercode.loading import UserFiles
from whalebench.usercode.origin import is_users_module, summary, users_line, with_line
from whalebench.usercode.packing import PackedCode

_ENTRY_KEYS = {"name", "label", "population", "iterations", "evaluations", "sweep"}


def class_recipe(name: str, kind: type[Algorithm], user_files: UserFiles) -> Recipe:
    return Recipe(name, kind.label, None, parameter_types(kind, user_files), partial(_make, kind))


def users_class_recipe(kind: type[Algorithm], code: PackedCode, user_files: UserFiles) -> Recipe:
    if kind.step is Algorithm.step:
        raise SettingError("name", f"{code.name} needs a method step(self, search).")
    for attribute, expected in {"label": str, "citation": str, "min_population": int}.items():
        if not isinstance(getattr(kind, attribute), expected):
            raise SettingError(
                "name", f"{code.name}.{attribute} must be of type {expected.__name__}."
            )
    if reserved := {field.name for field in _fields(kind)} & _ENTRY_KEYS:
        reason = f"{code.name} cannot have a parameter called {min(reserved)}. Rename it."
        raise SettingError("name", reason)
    return dataclasses.replace(
        class_recipe(code.name, kind, user_files),
        code=code,
        refusals={
            name.casefold(): f"{_lacks_type(kind, name, value)}, so it is no parameter. "
            f"{_with_type(name, value)}"
            for name, value in _unannotated(kind).items()
        },
        warnings=tuple(_warnings(kind)),
    )


def parameter_types(kind: type[Algorithm], user_files: UserFiles) -> dict[str, Any]:
    return {field.name: _resolved(field, kind, user_files) for field in _fields(kind)}


def _warnings(kind: type[Algorithm]) -> Iterator[str]:
    if draw := stray_draw(kind):
        source, line = draw
        reason = with_line(f"{kind.label} draws from {source}", line)
        yield (
            f"{reason}, which all runs share. So a study makes them one by one, many times "
            "slower, and in minimize a seed does not repeat. Draw from search.rng instead."
        )
    own = _unannotated(kind)
    for field in _fields(kind):
        if field.name in own and own[field.name] is not _default(field):
            yield (
                f"{_lacks_type(kind, field.name, own[field.name])}, so the inherited default "
                f"{_default(field)!r} holds. {_with_type(field.name, own[field.name])}"
            )


def _unannotated(kind: type[Algorithm]) -> dict[str, object]:
    """Return the plain class attributes that the user's classes set without a type annotation."""
    found: dict[str, object] = {}
    for base in reversed(kind.__mro__):
        if is_users_module(base.__module__):
            annotated = inspect.get_annotations(base)
            found = {name: value for name, value in found.items() if name not in annotated}
            found |= {
                name: value
                for name, value in vars(base).items()
                if isinstance(value, int | float | str | tuple | list | None)
                and not (name.startswith("_") or name in annotated or hasattr(Algorithm, name))
            }
    return found


def _lacks_type(kind: type[Algorithm], name: str, value: object) -> str:
    return f"{kind.__name__} sets {name} = {value!r} without a type"


def _with_type(name: str, value: object) -> str:
    hint = "float | None" if value is None else type(value).__name__
    return f"Write `{name}: {hint} = {value!r}` in the class."


def _make(kind: type[Algorithm], given: Mapping[str, Any], population: int) -> Made:
    algorithm = _instantiate(kind, given, population)
    values, changed = {}, set()
    for field in _fields(kind):
        value, default = getattr(algorithm, field.name), _default(field)
        is_default = (value == default) is True
        # A value of 2.0 given for a default of 2 must not count as a different setting.
        values[field.name] = default if is_default else value
        if not is_default:
            changed.add(field.name)
    return Made(algorithm, values, frozenset(changed))


def _instantiate(
    kind: type[Algorithm], parameters: Mapping[str, Any], population: int
) -> Algorithm:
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


def _fields(kind: Any) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(kind) if field.init]


def _default(field: dataclasses.Field[Any]) -> object:
    return (
        field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    )


def _resolved(field: dataclasses.Field[Any], kind: type[Algorithm], user_files: UserFiles) -> Any:
    """Return a field's type. A postponed annotation is text, and is evaluated in its own file."""
    if not isinstance(field.type, str):
        return field.type
    owner = next(base for base in kind.__mro__ if field.name in inspect.get_annotations(base))
    holder = type("Holder", (), {"__annotations__": {"value": field.type}})
    try:
        hints = typing.get_type_hints(holder, user_files.namespace(owner), include_extras=True)
        return hints["value"]
    except NameError:  # the name is imported only for type checkers
        return Any
    except Exception as error:
        reason = f"the type of {kind.__name__}.{field.name} cannot be read. {summary(error)}"
        raise SettingError("name", reason) from None
