"""What code with its own loop really does with its settings, as probes find it out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from whalebench.adapters.plain_function import PlainFunction
from whalebench.adapters.roles import counts_something, role_suggested
from whalebench.adapters.signature import UNKNOWN
from whalebench.engine.encoding import Encoding
from whalebench.engine.own_loop import probe as probes
from whalebench.engine.own_loop.contract import CEILINGS, Matrix, OwnLoop, is_cube
from whalebench.engine.own_loop.probe import Probe, Watched
from whalebench.problems import Problem

_MOST_HUNCHES = 6
_LARGEST_DEFAULT = 1000
_BUDGETS = ("iterations", "evaluations")


class Needs(NamedTuple):
    """Only what a study needs is probed: its population, its kinds of box, and so on."""

    agents: int
    dimensions: tuple[int, ...]
    """These are the study's least and greatest dimension, or its only one."""
    cubes: tuple[bool, ...]
    infeasible_points: bool
    x0: bool = False

    @classmethod
    def of(cls, agents: int, problems: Sequence[Problem], x0: bool = False) -> Self:
        sizes = [problem.dimension for problem in problems]
        dimensions = tuple(sorted({min(sizes), max(sizes)}))
        cubes = tuple(sorted(set(map(_is_cube, problems))))
        return cls(agents, dimensions, cubes, any(x.ranks_by_violation for x in problems), x0)


@dataclass
class Habits:
    """Habits are plain data. Their defaults are those of code that does as it is told."""

    was_probed: bool = True
    """Of code that fails in every probe, nothing is known."""
    hangs: bool = False
    """The code was silent in a probe for longer than the timeout, so its runs are not made."""
    roles: dict[str, str] = field(default_factory=dict)
    """These arguments have defaults, but their names and a probe agree on a role for each."""
    hunches: dict[str, str] = field(default_factory=dict)
    """A probe alone suggests these roles, so the user must confirm them."""
    first_form: dict[bool, int] = field(default_factory=dict)
    misled_in: set[bool] = field(default_factory=set)
    """For cubes or other boxes, an earlier form of bounds ran, but put its points elsewhere."""
    follows_box: bool = True
    starts_at_centre: bool = False
    span: float | None = None
    """The first population covers this share of the box's width."""
    matrices: set[Matrix] = field(default_factory=set)
    has_squares: bool = False
    """The code passed a square matrix even in a probe, where the sizes differ."""
    probed_agents: int = 0
    follows_population: bool = True
    own_population: int | None = None
    mix_up: dict[str, str] | None = None
    """The population goes to an argument that means something else. These roles may mend that."""
    follows_iterations: bool = True
    ends_after: int | None = None
    """Code that takes no budget ended by itself after so few evaluations."""
    maximises: bool = False
    follows_x0: bool = True
    ceiling: float | None = CEILINGS[0]
    """None means that the code makes no progress among infeasible points under any ceiling."""
    data: str = ""
    """This is a digest of the data files that the code read."""

    @property
    def in_columns(self) -> bool | None:
        ways = {matrix.in_columns for matrix in self.matrices}
        return ways.pop() if len(ways) == 1 else None

    def applied(self, algorithm: OwnLoop) -> OwnLoop:
        if self.roles and isinstance(algorithm, PlainFunction):
            algorithm = algorithm.with_roles(self.roles)
        ceiling = min(algorithm.ceiling, self.ceiling or CEILINGS[0])
        return replace(
            algorithm, in_columns=self.in_columns, first_form=self.first_form, ceiling=ceiling
        )

    def corrections(self, algorithm: OwnLoop, agents: int, problem: Problem) -> Iterator[object]:
        """Yield all that makes these runs differ from those of release a74968e, for their key."""
        # Of code that hangs nothing is known, so no stored run may be taken for its own.
        yield from filter(None, [self.roles, self.data, self.hangs])
        if _is_cube(problem) in self.misled_in:
            yield "another form of bounds"
        if problem.ranks_by_violation and algorithm.ceiling != CEILINGS[0]:
            yield algorithm.ceiling
        if self.in_columns is not None and any(x.in_columns != x.has_extra for x in self.matrices):
            # Only a square matrix was misread. Of sizes other than the population, any may recur.
            is_population = {x.points for x in self.matrices} == {self.probed_agents}
            if problem.dimension == agents or not (is_population and self.follows_population):
                yield "square matrices"


def _is_cube(problem: Problem) -> bool:
    box = Encoding(problem)
    return is_cube(box.lower, box.upper)


_observed: dict[tuple[str, Needs], Habits] = {}


def habits_of(algorithm: OwnLoop, needs: Needs) -> Habits:
    """Return the code's habits, which a process observes only once."""
    if (key := (algorithm.identity, needs)) not in _observed:
        _observed[key] = observe(algorithm, needs)
    return _observed[key]


def observe(algorithm: OwnLoop, needs: Needs) -> Habits:
    """Probe the code. If it fails here, its runs are still made, and will say why they fail."""
    habits = Habits()
    habits.roles = _dimension_by_trial(algorithm, Probe.of(needs.agents, needs.cubes[0]))
    algorithm, working = habits.applied(algorithm), []
    for cube in needs.cubes:
        probe = Probe.of(needs.agents, cube)
        if found := _choose_form(algorithm, probe, habits):
            working.append((probe, *found))
    if not working:
        return replace(habits, was_probed=False)
    probe, form, usual = working[0]
    if isinstance(form, PlainFunction):
        _follow_hunches(form, probe, habits)
        form = form.with_roles(habits.roles)
        usual = probe.watch(form) if habits.roles else usual
        _judge_matrices(form, probe, usual, habits)
        form = replace(form, in_columns=habits.in_columns)
        habits.maximises = probes.maximises(form, probe)
    habits.starts_at_centre = not needs.x0 and probes.starts_at_centre(form, probe, usual)
    _judge_budget(form, probe, usual, habits)
    _judge_population(form, probe, needs, habits)
    if habits.follows_population:
        habits.span = float(np.ptp(usual.points[: probe.agents], axis=0).mean())
    habits.follows_x0 = not needs.x0 or probes.follows_x0(form, probe, usual)
    if needs.infeasible_points and form.ceiling == CEILINGS[0]:
        habits.ceiling = probes.highest_ceiling(form, probe)
    return habits


def _counts(function: PlainFunction) -> list[str]:
    """Return the arguments that keep a whole number of their own, with telling names first."""
    counts = [name for name, x in function.defaults().items() if type(x) is int and x > 1]
    counts.sort(key=lambda name: (role_suggested(name) is None, not counts_something(name)))
    return counts[:_MOST_HUNCHES]


def _dimension_by_trial(algorithm: OwnLoop, probe: Probe) -> dict[str, str]:
    """If the code fails as it is, find the argument that makes it work as the dimension."""

    def works(function: OwnLoop) -> bool:
        return any(not probe.watch(form, limit=1).fault for form in function.forms(probe.is_cube))

    if not isinstance(algorithm, PlainFunction) or "dimension" in algorithm.binding.roles:
        return {}
    if algorithm.binding.is_listed or not _counts(algorithm) or works(algorithm):
        return {}
    tries = ({name: "dimension"} for name in _counts(algorithm))
    return next((roles for roles in tries if works(algorithm.with_roles(roles))), {})


def _choose_form(
    algorithm: OwnLoop, probe: Probe, habits: Habits
) -> tuple[OwnLoop, Watched] | None:
    """Return the first form of bounds that the code follows, or else the first that runs."""
    astray = None
    for place, form in enumerate(algorithm.forms(probe.is_cube)):
        if (usual := probe.watch(form)).fault:
            continue
        if probes.follows_box(form, probe, usual):
            habits.first_form[probe.is_cube] = place
            habits.misled_in |= {probe.is_cube} if astray else set()
            return form, usual
        astray = astray or (form, usual)
    habits.follows_box &= astray is None
    return astray


def _follow_hunches(function: PlainFunction, probe: Probe, habits: Habits) -> None:
    """Try each argument with a whole number for its default in the roles that no other has."""
    has_budget = function.takes_iterations or function.takes_evaluations
    wanted = {"population": not function.takes_population} | dict.fromkeys(_BUDGETS, not has_budget)
    for role in wanted:
        for name in _counts(function) if wanted[role] else ():
            found: Mapping[str, str] = habits.roles | habits.hunches
            suggested = role_suggested(name)
            if name in found or suggested not in (role, None):
                continue
            candidate = function.with_roles({**found, name: role})
            if _bears_out(candidate, role, function.defaults()[name], bool(suggested), probe):
                is_sure = suggested and not function.binding.is_listed
                (habits.roles if is_sure else habits.hunches)[name] = role
                wanted |= dict.fromkeys(_BUDGETS if role in _BUDGETS else (), False)
                break


def _bears_out(
    function: PlainFunction, role: str, default: int, is_named: bool, probe: Probe
) -> bool:
    def sizes_first(setting: str) -> bool:
        is_small = default <= _LARGEST_DEFAULT
        return is_small and probes.sizes_first_generation(function, probe, default, setting)

    if role != "population":  # A larger population spends more too, and yet is no budget.
        return bool(probes.follows_budget(function, probe)) and (is_named or not sizes_first(role))
    if not is_named:
        return sizes_first("agents")
    # Any count changes the points, so this confirms no more than a telling name.
    usual = probe.watch(function)
    return not usual.fault and probes.follows_population(function, probe, usual)


def _judge_matrices(form: OwnLoop, probe: Probe, usual: Watched, habits: Habits) -> None:
    """Some code passes a matrix only late in its run, and some passes none but square ones."""
    runs = usual.run, probe.whole().watch(form).run
    habits.matrices = {matrix for run in runs for matrix in run.matrices}
    squares = {has_extra for run in runs for has_extra in run.squares}
    habits.has_squares, habits.probed_agents = bool(squares), probe.agents
    if (
        squares
        and not habits.matrices
        and (way := probes.works_in_columns(form, probe)) is not None
    ):
        habits.matrices = {Matrix(way, has_extra, 0) for has_extra in squares}


def _judge_budget(form: OwnLoop, probe: Probe, usual: Watched, habits: Habits) -> None:
    if form.takes_iterations:
        habits.follows_iterations = probes.follows_budget(form, probe) is not False
    elif not form.takes_evaluations and not usual.run.stopped:
        habits.ends_after = usual.run.spent


def _judge_population(form: OwnLoop, probe: Probe, needs: Needs, habits: Habits) -> None:
    """A line such as `N = max(N, 4 * dim)` shows only at the study's own sizes."""
    sizes = [probe.at(needs.agents, dimension) for dimension in needs.dimensions]
    if not isinstance(form, PlainFunction):  # A library's classes say what they take.
        habits.follows_population = form.takes_population
    elif spare := [name for name, role in habits.hunches.items() if role == "population"]:
        habits.follows_population, habits.own_population = False, form.defaults()[spare[0]]
    else:
        is_used = form.takes_population and all(_follows(form, own) for own in sizes)
        if is_used and not probes.has_own_first_generation(form, probe):
            return
        if (roles := _true_roles(form, probe)) or is_used:
            habits.follows_population, habits.mix_up = False, roles
            habits.own_population = form.defaults().get(next(iter(roles), ""))
            return
        found = {probes.own_population(form, own) for own in sizes}
        habits.own_population = found.pop() if len(found) == 1 else None
        habits.follows_population = form.takes_population and habits.own_population == needs.agents


def _true_roles(function: PlainFunction, probe: Probe) -> dict[str, str]:
    """Find the argument that does size the first generation, and a role for the one mistaken."""
    binding = function.binding
    budgets = {name: role for role in _BUDGETS if (name := binding.name_of(role))}
    for name in [*budgets, *_counts(function)] if (wrong := binding.name_of("population")) else ():
        role = budgets.get(name) or (UNKNOWN if budgets else "iterations")
        roles = {name: "population"} | ({} if role == UNKNOWN else {wrong: role})
        if probes.sizes_first_generation(function.with_roles(roles), probe, probe.agents, "agents"):
            return roles | {wrong: role}
    return {}


def _follows(form: OwnLoop, probe: Probe) -> bool:
    usual = probe.watch(form)
    return bool(usual.fault) or probes.follows_population(form, probe, usual)
