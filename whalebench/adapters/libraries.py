"""Adapters that run the optimizers of SciPy, cma, mealpy, pymoo and nevergrad as an `OwnLoop`."""

import inspect
import math
import pkgutil
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from typing import Any

from whalebench.adapters import library_calls as calls
from whalebench.adapters.library_calls import Options, PointObjective, descends, keywords, lineage
from whalebench.adapters.recipe import Made, Recipe, plain_defaults
from whalebench.engine.own_loop.contract import CEILINGS, OwnLoop, Run
from whalebench.errors import SettingError, unknown
from whalebench.phrases import count
from whalebench.usercode.fingerprint import Fingerprint
from whalebench.usercode.origin import summary
from whalebench.usercode.packing import PackedCode, pack_object

_FEWEST_FOR_DE = 5
_SCIPY = ("differential_evolution", "dual_annealing", "direct", "shgo", "basinhopping", "minimize")
_CMA = ("fmin2", "fmin", "CMAEvolutionStrategy")


def _cma_options(optimizer: Any) -> list[str]:
    import cma

    return ["sigma0", *calls.cma_keywords(optimizer), *cma.CMAOptions()]


@dataclass(frozen=True)
class _Library:
    solve: Callable[[Any, PointObjective, Run, Options], None]
    optimizers: tuple[str, ...]
    """An optimizer is recognised by having one of these names, or a base class that does."""
    example: str
    install: str
    ours: str
    """The study sets these arguments, so an entry cannot. Spaces separate them."""
    replaced: str = ""
    """An entry can set these arguments, but their defaults do not hold."""
    options: Callable[[Any], list[str]] = keywords
    takes_iterations: bool = False
    ceiling: float = CEILINGS[0]


_LIBRARIES = {
    "scipy": _Library(
        calls.scipy,
        _SCIPY,
        f"scipy.optimize:NAME for {', '.join(_SCIPY)}",
        "scipy",
        ours="func fun bounds args rng seed workers callback constraints integrality vectorized",
        replaced="maxiter maxfun niter popsize tol atol polish vol_tol len_tol disp",
    ),
    "cma": _Library(
        calls.cma,
        _CMA,
        "cma:fmin2",
        "cma",
        ours="objective_function x0 options inopts args bounds seed parallel_objective",
        options=_cma_options,
    ),
    "mealpy": _Library(
        calls.mealpy,
        ("Optimizer",),
        "mealpy.swarm_based.WOA:OriginalWOA",
        "--no-deps mealpy==3.0.3",  # its dependencies would downgrade NumPy
        ours="epoch pop_size",
        takes_iterations=True,
    ),
    "pymoo": _Library(
        calls.pymoo,
        ("Algorithm",),
        "pymoo.algorithms.soo.nonconvex.de:DE",
        "pymoo",
        ours="pop_size seed termination",
    ),
    "nevergrad": _Library(
        calls.nevergrad,
        ("Optimizer", "ConfiguredOptimizer"),
        "nevergrad.optimizers:NGOpt",
        "nevergrad",
        ours="parametrization budget num_workers",
        ceiling=CEILINGS[1],  # it cuts every value to 5e20
    ),
}


class LibraryOptimizer(OwnLoop):
    library: str
    code: PackedCode
    options: Mapping[str, Any]

    def load(self) -> None:
        with suppress(Exception, SystemExit):
            self._optimizer()

    def solve(self, run: Run) -> float:
        from whalebench.adapters.in_process import objective_for

        self._optimizer()  # importing a library may draw, which must not shift the run's draws
        with objective_for(run) as objective:
            solve = _LIBRARIES[self.library].solve
            try:
                solve(self._optimizer(), objective, run, dict(self.options))
            except Exception as error:  # too few agents are a common cause, seldom named
                sizes = f"{count(run.population, 'agent')} at {run.dimension}D"
                error.add_note(f"(in {self.library}, with {sizes})")
                raise
        return math.nan

    def defaults(self) -> Mapping[str, Any]:
        library, optimizer = _LIBRARIES[self.library], self._optimizer()
        found: dict[str, Any] = {"sigma0": calls.CMA_SIGMA}
        if self.library != "cma":
            found = plain_defaults(inspect.signature(optimizer).parameters.values())
        unused = {*library.ours.split(), *library.replaced.split(), *self.options}
        return {name: value for name, value in found.items() if name not in unused}

    def mended(self, dimension: int, evaluations: int) -> Sequence[str]:
        optimizer, options = self._optimizer(), dict(self.options)
        has_design = isinstance(options.get("init"), str) and "popsize" not in options
        is_minimize = descends(optimizer, "minimize")
        faults = {
            "another population": descends(optimizer, "differential_evolution") and has_design,
            "no box": "minimizer_kwargs" in options and descends(optimizer, "basinhopping"),
            "cut short": is_minimize and evaluations > calls.own_caps(options, dimension)[1],
            "stock strategy": self.library == "cma" and calls.is_cma_subclass(optimizer),
            "narrow start": self.library == "nevergrad"
            and not descends(optimizer, *calls.FROM_ONE_POINT),
        }
        return [fault for fault, was_made in faults.items() if was_made]

    def _optimizer(self) -> Any:
        thing = self.code.open()
        return thing.resolved() if isinstance(thing, _Named) else thing


@dataclass(frozen=True)
class _Named:
    """A library's own optimizer is sent to workers by its name."""

    module: str
    attribute: str

    def resolved(self) -> Any:
        # Unlike an import, this finds nevergrad.optimizers, which is only an attribute.
        return getattr(pkgutil.resolve_name(self.module), self.attribute)


def installed_optimizer(name: object) -> tuple[object, PackedCode] | None:
    """Return the object that `module:object` names and its code, if it is in a known library."""
    place, _, attribute = (part.strip() for part in str(name).rpartition(":"))
    package = place.partition(".")[0]
    if not isinstance(name, str) or package not in _LIBRARIES or place.endswith(".py"):
        return None
    if package not in sys.modules and find_spec(package) is None:
        install = _LIBRARIES[package].install
        raise SettingError("name", f"{package} is not installed. Run: pip install {install}")
    try:
        module = pkgutil.resolve_name(place)
    except Exception as error:
        reason = f"cannot load {place}: {summary(error)}. {_advice(package)}"
        raise SettingError("name", reason) from None
    if not hasattr(module, attribute):
        public = [key for key in dir(module) if not key.startswith("_")]
        raise SettingError("name", f"{place}: {unknown('name', attribute, public)}")
    code = pack_object(_Named(place, attribute), f"{place}:{attribute}")
    return getattr(module, attribute), code


def library_recipe(thing: object, code: PackedCode) -> Recipe | None:
    """Return the recipe for a library's optimizer or a user's subclass of one, or else None."""
    homes = (str(each.__module__).partition(".")[0] for each in lineage(thing))
    if (package := next((home for home in homes if home in _LIBRARIES), None)) is None:
        return None
    library = _LIBRARIES[package]
    is_pure_cma = str(getattr(thing, "__module__", "")).endswith(".purecma")  # it takes no box
    if not callable(thing) or not descends(thing, *library.optimizers) or is_pure_cma:
        raise SettingError(
            "name", f"{code.name} is no optimizer that can be run. {_advice(package)}"
        )
    code = replace(code, digest=f"{code.digest} {package} {_version(package)}")

    names = library.options(thing)

    def make(options: Mapping[str, Any], population: int) -> Made:
        if is_de := descends(thing, "differential_evolution"):
            _check_de(options, population)
        has_agents = package == "mealpy" or "pop_size" in names
        algorithm = LibraryOptimizer(
            takes_population=has_agents or (is_de and "popsize" not in options),
            population_key="popsize" if package == "cma" and "popsize" not in options else "",
            ceiling=library.ceiling,
            identity=Fingerprint(code.digest, code.signatures, dict(options)).digest,
            takes_iterations=library.takes_iterations,
            library=package,
            code=code,
            options=options,
        )
        return Made(algorithm, options, frozenset(options))

    ours = library.ours.split()
    return Recipe(
        name=code.name,
        label=code.name.rpartition(":")[2],
        code=code,
        hints={name: Any for name in names if name not in ours},
        make=make,
        refusals=dict.fromkeys(ours, "the study sets it. Use population and a budget instead."),
    )


def _check_de(options: Mapping[str, Any], population: int) -> None:
    if population < _FEWEST_FOR_DE:
        reason = f"SciPy's DE needs at least {_FEWEST_FOR_DE} agents, not {population}."
        raise SettingError("population", reason)
    if options.get("polish") and not options.keys() & {"maxiter", "tol", "atol"}:
        raise SettingError(
            "polish",
            "DE would spend the whole budget before it polishes. Set maxiter or tol as well, so "
            "that it ends sooner.",
        )


def spelling_advice(name: str) -> str | None:
    """Return advice if `name` is a bare library, or an optimizer with a dot for the colon."""
    package, (module, _, attribute) = name.partition(".")[0], name.rpartition(".")
    if package not in _LIBRARIES:
        return None
    return f"Write {module}:{attribute}, with a colon." if module else _advice(package)


def _advice(package: str) -> str:
    return f"Write, for example, {_LIBRARIES[package].example}."


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # the library's folder was copied, not installed
        return str(getattr(sys.modules[package], "__version__", ""))
