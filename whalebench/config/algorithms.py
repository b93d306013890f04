"""From an entry under `algorithms` to the variants that it stands for."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from whalebench.adapters.finding import find_algorithm
from whalebench.adapters.recipe import Recipe
from whalebench.config import limits
from whalebench.config.budgets import budget_rule
from whalebench.config.model import AlgorithmEntry, Config, Effort, Population
from whalebench.config.study import Contender
from whalebench.config.validation import checked
from whalebench.errors import SettingError
from whalebench.usercode.loading import Library

_SIZES = {"population": Population, "iterations": Effort, "evaluations": Effort}


def contenders(entry: AlgorithmEntry, config: Config, library: Library) -> Iterator[Contender]:
    recipe = find_algorithm(entry.name, library)
    # The entry's own keys are listed so that a misspelt one is recognised.
    given = _checked(entry.model_extra or {}, recipe, {"label": str, "sweep": dict})
    given |= {key: size for key in _SIZES if (size := getattr(entry, key))}
    for swept in _combinations(entry.sweep, recipe):
        if clash := given.keys() & swept.keys():
            raise SettingError(f"sweep.{min(clash)}", "it is also set outside sweep. Keep one.")
        settings = given | swept
        population = settings.pop("population", config.population)
        own = budget_rule(settings.pop("iterations", None), settings.pop("evaluations", None))
        made = recipe.make(settings, population)
        yield Contender(
            label=" ".join([entry.label or recipe.label, *map(_spelled, swept.items())]),
            name=recipe.name,
            algorithm=made.algorithm,
            parameters=made.parameters,
            changed=made.changed,
            population=population,
            budget=own or config.budget,
            code=recipe.code,
            own_budget=bool(own),
            warnings=recipe.warnings,
        )


def labelled_by_source(contender: Contender, entry: AlgorithmEntry) -> Contender:
    """For code whose default label is another's too, as in [hho, HHO.m]. Others are kept."""
    if entry.label or not contender.code or not isinstance(entry.name, str):
        return contender
    place, _, attribute = entry.name.rpartition(":")
    is_module = place and not place.endswith(".py")
    source = f"{place.partition('.')[0]}:{attribute}" if is_module else entry.name
    swept = re.search(r" \w+=.*", contender.label) if entry.sweep else None
    label = source + (swept[0] if swept else "")
    note = f"Two algorithms are called {contender.label}, so one is labelled {label}."
    return replace(contender, label=label, warnings=(*contender.warnings, note))


def _checked(given: Mapping[str, Any], recipe: Recipe, more: Mapping[str, Any]) -> dict[str, Any]:
    hints = {**recipe.hints, **_SIZES, **more}
    known = {name.casefold() for name in hints}
    for key in given:
        if key.casefold() not in known:
            if reason := recipe.refusals.get(key.casefold()):
                raise SettingError(key, reason)
            if recipe.takes_any_key:
                hints[key] = Any
    return checked(given, hints, f"{recipe.label} parameter")


def _combinations(sweep: Mapping[str, list[Any]], recipe: Recipe) -> Iterator[dict[str, Any]]:
    if (count := math.prod(map(len, sweep.values()))) > limits.ALGORITHMS:
        raise SettingError(
            "sweep", f"{count:,} variants exceed the limit of {limits.ALGORITHMS:,}."
        )
    for values in product(*sweep.values()):
        try:
            yield _checked(dict(zip(sweep, values, strict=True)), recipe, {})
        except SettingError as error:
            raise SettingError(f"sweep.{error.key}", error.reason) from None


def _spelled(setting: tuple[str, object]) -> str:
    key, value = setting
    return f"{key}={str(value).lower() if isinstance(value, bool) else value}"
