"""Resolving a whole config, and the checks that span its entries."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

import numpy as np
from pydantic_core import to_jsonable_python

from whalebench.config import limits
from whalebench.config.algorithms import contenders, labelled_by_source
from whalebench.config.budgets import budget_rule
from whalebench.config.functions import targets
from whalebench.config.model import DEFAULT_ITERATIONS, AlgorithmEntry, Config, FunctionEntry
from whalebench.config.source import ConfigLike, ConfigSource, read_source
from whalebench.config.study import Contender, Study, Target
from whalebench.config.validation import plainly
from whalebench.engine import Recording
from whalebench.errors import SettingError, unknown
from whalebench.published import PAPERS
from whalebench.sweeps import default_control
from whalebench.usercode.loading import Library

_SHOWN = ("iterations", "evaluations", "args")


def load_study(config_like: ConfigLike, overrides: Sequence[str] = ()) -> Study:
    """Raises InputError, with the file, line and key, for anything that cannot be run."""
    source = read_source(config_like, overrides)
    with source.at(), plainly():
        config = Config.model_validate(source.data)
        budget_rule(config.iterations, config.evaluations)
        paper = config.paper and _paper(config.paper, source.folder)
    library = Library(source.folder)
    entries = _all_contenders(config, source, library)
    algorithms = tuple(entries)
    with source.at():
        control = _control(config, source, algorithms)
    name = config.name or (source.path.stem if source.path else "study")
    return Study(
        name=name,
        seed=config.seed,
        runs=config.runs,
        control=control,
        paper=paper,
        tolerance=config.tolerance,
        recording=Recording(config.checkpoints, config.diversity),
        contenders=algorithms,
        targets=_all_targets(config, source, library, entries),
        config=_filled_in(config) | {"name": name, "control": control},
        warnings=(*source.warnings, *library.warnings()),
    )


def as_json(value: object) -> Any:
    return to_jsonable_python(value, fallback=_unusual, inf_nan_mode="strings")


def _unusual(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, PurePath):
        return str(value)
    return getattr(value, "__qualname__", type(value).__qualname__)


def _paper(name: str, folder: Path) -> str:
    if name.casefold() in PAPERS:
        return name.casefold()
    path = folder / os.path.expanduser(name.replace("\\", "/"))  # noqa: PTH111 - Path's can raise
    if os.path.isfile(path):  # noqa: PTH113 - Path's raises for a name that is too long
        return str(path.resolve())
    if path.suffix:
        raise SettingError("paper", f"{path} is no file. Paths start at the config's folder.")
    raise SettingError("paper", f"{unknown('paper', name, PAPERS)} Or name a table's file.")


def _all_contenders(config: Config, source: ConfigSource, library: Library) -> dict[Contender, int]:
    """Each with the place of its entry."""
    places = {}
    for place, entry in enumerate(config.algorithms):
        with source.at("algorithms", place), _inherited(entry, source):
            for contender in contenders(entry, config, library):
                places[contender] = place
                if len(places) > limits.ALGORITHMS:
                    raise SettingError("", f"the limit is {limits.ALGORITHMS:,} algorithms.")
    uses = Counter(contender.label.casefold() for contender in places)
    found: dict[str, tuple[Contender, int]] = {}
    for contender, place in places.items():
        if uses[contender.label.casefold()] > 1:
            contender = labelled_by_source(contender, config.algorithms[place])
        if contender.label.casefold() in found:
            reason = _repeated("algorithms", contender.label)
            raise source.error(("algorithms", place, "label"), reason)
        found[contender.label.casefold()] = contender, place
    return dict(found.values())


def _all_targets(
    config: Config, source: ConfigSource, library: Library, algorithms: Mapping[Contender, int]
) -> tuple[Target, ...]:
    found: dict[tuple[str, int], Target] = {}
    for place, entry in enumerate(config.functions):
        with source.at("functions", place), _inherited(entry, source):
            for target in _completed(entry, targets(entry, config, library)):
                key = target.label.casefold(), target.problem.dimension
                if found.setdefault(key, target) is not target:
                    raise SettingError("label", _repeated("functions", target.label))
                if len(found) > limits.PROBLEMS:
                    reason = f"the limit is {limits.PROBLEMS:,} functions times dimensions."
                    raise SettingError("", reason)
                _check_sizes(algorithms, target, source)
                if len(found) * len(algorithms) * config.runs > limits.RUNS:
                    reason = f"the study exceeds the limit of {limits.RUNS:,} runs. Split it."
                    raise source.error(("runs",), reason)
    return tuple(found.values())


def _completed(entry: FunctionEntry, found: Iterator[Target]) -> Iterator[Target]:
    """With the entry's own budget, and with its `args` as a manifest shows them."""
    budget = budget_rule(entry.iterations, entry.evaluations)
    shown = {key: value for key, value in _given(entry).items() if key in _SHOWN and value}
    return (replace(each, budget=budget, settings={**each.settings, **shown}) for each in found)


def _given(entry: AlgorithmEntry | FunctionEntry) -> dict[str, Any]:
    given = {name: value for name, value in entry if name in entry.model_fields_set}
    if isinstance(entry, FunctionEntry) and entry.args:
        given["args"] = {name: _briefly(value) for name, value in entry.args.items()}
    return given


def _briefly(value: object) -> object:
    """An argument may be a whole data set, which has no place in a manifest."""
    with suppress(TypeError, ValueError, RecursionError):
        if len(json.dumps(value, default=_small_array)) <= limits.ARGUMENT_LENGTH:
            return value
    return getattr(value, "__qualname__", f"<{type(value).__name__}>")


def _small_array(value: object) -> object:
    is_large = isinstance(value, np.ndarray) and value.size > limits.ARGUMENT_LENGTH
    if is_large or not isinstance(value, np.ndarray | np.generic | PurePath):
        raise TypeError
    return _unusual(value)


@contextmanager
def _inherited(entry: AlgorithmEntry | FunctionEntry, source: ConfigSource) -> Iterator[None]:
    """Blame the study's own key for a value that the entry only inherits."""
    try:
        yield
    except SettingError as error:
        key = "dimensions" if error.key == "dimension" else error.key
        is_own = key in entry.model_fields_set or key in getattr(entry, "sweep", ())
        if key in ("population", "iterations", "evaluations", "dimensions") and not is_own:
            raise source.error((key,), error.reason) from None
        raise SettingError(key, error.reason) from None


def _repeated(kind: str, label: str) -> str:
    return f"two {kind} are labelled {label!r}. Remove one, or give it a label of its own."


def _check_sizes(algorithms: Mapping[Contender, int], target: Target, source: ConfigSource) -> None:
    dimension = target.problem.dimension
    for contender, place in algorithms.items():
        with source.at("algorithms", place) if contender.own_budget else nullcontext():
            budget = contender.budget_on(target)
        agents = contender.algorithm.points_held(contender.population, dimension, budget)
        if agents * dimension > limits.COORDINATES:
            raise SettingError(
                "dimensions",
                f"{contender.label} would hold {agents:,} points of {dimension:,} dimensions, over "
                f"the limit of {limits.COORDINATES:,} numbers. Lower one of the two.",
            )


def _control(config: Config, source: ConfigSource, algorithms: Sequence[Contender]) -> str:
    wanted = (config.control or "").casefold()
    by_label = [c.label for c in algorithms if c.label.casefold() == wanted]
    by_name = [c.label for c in algorithms if c.name.casefold() == wanted]
    if by_label or len(by_name) == 1:
        return (by_label or by_name)[0]
    was_set_aside = "algorithms" in source.overrides and "control" not in source.overrides
    if config.control is None or was_set_aside:
        return default_control([c.label for c in algorithms])
    raise SettingError("control", unknown("label", config.control, [c.label for c in algorithms]))


def _filled_in(config: Config) -> dict[str, Any]:
    filled = dict(config)
    for key in ("algorithms", "functions"):
        filled[key] = list(map(_given, filled[key]))
    if not config.evaluations:
        filled["iterations"] = config.iterations or DEFAULT_ITERATIONS
    return dict(as_json({key: value for key, value in filled.items() if value is not None}))
