"""Very short runs in which the sizes all differ, to see what code makes of each of its settings.

A name only suggests what an argument means. Here one setting at a time is varied, and the points
that the code then evaluates show whether it follows. Fixed seeds make every process agree.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from whalebench.arrays import Floats
from whalebench.engine.own_loop.contract import CEILINGS, OwnLoop, Run, below, on_trial_call

_MOST_AGENTS, _MOST_VARIABLES = 40, 100
_FIRST_POINTS = 5
_POPULATIONS_WATCHED = 5
_POPULATIONS_TO_PROGRESS = 25
_POPULATIONS_TO_END = 150


class Watched(NamedTuple):
    run: Run
    points: Floats
    """Each point is given as its place in the box, from 0 to 1 in every coordinate."""
    values: Floats
    fault: BaseException | None

    def agrees_until(self, other: "Watched") -> int:
        """Return the number of first points that two runs have in common."""
        size = min(len(self.points), len(other.points))
        same = np.isclose(self.points[:size], other.points[:size], equal_nan=True).all(axis=1)
        return size if same.all() else int(same.argmin())

    def equals(self, other: "Watched") -> bool:
        return len(self.points) == len(other.points) == self.agrees_until(other)


@dataclass(frozen=True)
class Probe:
    """A probe is one short run's settings, on a sphere that lies alike in any box."""

    agents: int
    dimension: int
    is_cube: bool
    evaluations: int
    limit: int
    iterations: int = 37
    seed: int = 1
    other_box: bool = False
    upside_down: bool = False
    with_x0: bool = False
    ceiling: float | None = None
    """With a ceiling, every point counts as infeasible, and the sphere is its violation."""

    @classmethod
    def of(cls, agents: int, is_cube: bool) -> "Probe":
        agents = min(agents, _MOST_AGENTS)
        # No usual number of points, such as N, N + 1, N / 2 or 2 N, may equal the dimension.
        dimension = next(n for n in (7, 11, 17, 19) if agents % n and abs(agents - n) > 1)
        limit = _POPULATIONS_WATCHED * max(agents, 10)
        return cls(agents, dimension, is_cube, _POPULATIONS_TO_PROGRESS * agents + 1, limit)

    def at(self, agents: int, dimension: int) -> "Probe":
        """Return a probe at a study's own sizes, as far as those stay quick."""
        agents, dimension = min(agents, 10 * _MOST_AGENTS), min(dimension, _MOST_VARIABLES)
        evaluations, limit = _POPULATIONS_TO_PROGRESS * agents, _POPULATIONS_WATCHED * agents
        return Probe(agents, dimension, self.is_cube, evaluations, limit)

    def whole(self) -> "Probe":
        """Return a probe with so small a budget that the code reaches its end."""
        limit = _POPULATIONS_TO_END * max(self.agents, _MOST_AGENTS)
        return replace(self, iterations=10, evaluations=10 * self.agents, limit=limit)

    def opening(self) -> "Probe":
        """Return a probe that has room for a large first generation, and a few more."""
        return replace(self, limit=self.whole().limit // 10)

    def long(self) -> "Probe":
        """Return a probe that leaves a search time to make progress."""
        return replace(self, iterations=_POPULATIONS_TO_PROGRESS - 1, limit=self.evaluations)

    def watch(self, algorithm: OwnLoop, **changes: object) -> Watched:
        return replace(self, **changes)._watch(algorithm)  # type: ignore[arg-type]

    def _watch(self, algorithm: OwnLoop) -> Watched:
        slope = np.linspace(0, 0 if self.is_cube else 1, self.dimension)
        lower, upper = np.full(self.dimension, -100.0), 100 + 50 * slope
        if self.other_box:
            lower, upper = 500 * slope - 300, 900 - 200 * slope
        centre = np.linspace(0.2, 0.7, self.dimension)
        points, values = [np.empty((0, self.dimension))], [np.empty(0)]

        def objective(x: Floats) -> Floats:
            on_trial_call.get()()
            points.append(place := (x - lower) / (upper - lower))
            y: Floats = np.square(np.fmin(np.fmax(place, 0), 1) - centre).sum(axis=1)
            values.append(y)
            y = self.dimension - y if self.upside_down else y
            return 1 + y if self.ceiling is None else below(self.ceiling, CEILINGS[0] * (1 + y))

        x0 = lower + centre * (upper - lower) if self.with_x0 else None
        sizes = self.agents, self.iterations, self.evaluations, self.limit
        run, fault = Run(objective, lower, upper, *sizes, self.seed, x0), None
        try:
            if x0 is not None:  # A real run evaluates it first too.
                run.evaluate(x0[None])
            with np.errstate(all="ignore"):
                run.make(algorithm)
        except (Exception, SystemExit) as error:
            fault = error
        return Watched(run, np.concatenate(points), np.concatenate(values), fault)


def follows_box(algorithm: OwnLoop, probe: Probe, usual: Watched) -> bool:
    """Tell whether the first points lie within the box, and move with it."""
    other = probe.watch(algorithm, other_box=True, limit=_FIRST_POINTS)
    size = min(len(usual.points), len(other.points))
    first, moved = usual.points[:size], other.points[:size]
    # A search may start from the corners, but one that stays in a corner has a box of no width.
    reach = 0.5001 if len(np.unique(first, axis=0)) > 1 else 0.5
    is_inside = (np.abs(np.stack([first, moved]) - 0.5) < reach).mean(axis=(0, 2)) > 0.5
    if (is_inside & (np.abs(first - moved).mean(axis=1) < 0.02)).any():
        return True
    # The points of code that seeds itself from the clock cannot be compared.
    is_spread = size > 0 and bool(np.ptp(moved) > 0.3)
    return bool(is_inside.any()) and is_spread and not _repeats(algorithm, probe, usual)


def _repeats(algorithm: OwnLoop, probe: Probe, usual: Watched) -> bool:
    again = probe.watch(algorithm, limit=_FIRST_POINTS)
    return again.agrees_until(usual) == len(again.points)


def starts_at_centre(algorithm: OwnLoop, probe: Probe, usual: Watched) -> bool:
    """Tell whether the first point is the centre, or the first few crowd round it for any seed."""

    def distance(points: Floats) -> float:
        """Random points give 0.29, and the means of five of them 0.13."""
        return float(np.sqrt(np.square(points - 0.5).mean()))

    if distance(usual.points[0]) < 1e-9:
        return True
    if distance(first := usual.points[:_FIRST_POINTS]) > 0.25:
        return False
    starts = [first, *(probe.watch(algorithm, seed=n, limit=len(first)).points for n in (2, 3, 4))]
    means = np.array([points.mean(axis=0) for points in starts if len(points)])
    return distance(np.concatenate(starts)) < 0.24 and distance(means) < 0.15


def follows_population(algorithm: OwnLoop, probe: Probe, usual: Watched) -> bool:
    """Tell whether more agents change anything: the points, or else their number."""
    more = 2 * probe.agents
    larger = probe.watch(algorithm, agents=more)
    repeats = _repeats(algorithm, probe, usual)
    if larger.fault or (repeats and not larger.equals(usual)):
        return True
    if algorithm.takes_iterations:
        return _spends_more(algorithm, probe.whole(), agents=more) is not False
    return not repeats


def _first_generation(algorithm: OwnLoop, probe: Probe, usual: Watched | None = None) -> int:
    """Count the points that the code evaluates before any value matters."""
    return (usual or probe.watch(algorithm)).agrees_until(probe.watch(algorithm, upside_down=True))


def sizes_first_generation(algorithm: OwnLoop, probe: Probe, usual: int, setting: str) -> bool:
    """Tell whether the first generation is once or twice as large as a setting of the probe."""

    def follows(size: int) -> bool:
        own = replace(probe, **{setting: size, "limit": 3 * size + 3})  # type: ignore[arg-type]
        return size <= _first_generation(algorithm, own) <= 2 * size + 2

    return follows(usual) and follows(3 * usual)


def has_own_first_generation(algorithm: OwnLoop, probe: Probe) -> bool:
    """Tell whether the code starts from scattered points, and no more of them for more agents."""
    probe = probe.opening()
    usual = probe.watch(algorithm)
    size = _first_generation(algorithm, probe, usual)
    # To a random search no value ever matters, and a walk from one point takes short steps.
    if not _FIRST_POINTS <= size < len(usual.points):
        return False
    if np.median(np.abs(np.diff(usual.points[:size], axis=0))) < 0.15:  # Random points give 0.29.
        return False
    larger = _first_generation(algorithm, replace(probe, agents=3 * probe.agents))
    return 0 < larger < size + max(probe.agents // 2, 3)


def follows_budget(algorithm: OwnLoop, probe: Probe) -> bool | None:
    """Tell whether the code ends later with a larger budget, or None if it does not end soon."""
    return _spends_more(algorithm, probe.whole(), iterations=20, evaluations=20 * probe.agents)


def works_in_columns(algorithm: OwnLoop, probe: Probe) -> bool | None:
    """Read square matrices each way in turn. Return None unless one way gets much further."""
    ways = (probe.long().watch(replace(algorithm, in_columns=way)) for way in (False, True))
    in_rows, in_columns = (math.inf if x.fault else x.values.min() for x in ways)
    return True if in_columns < in_rows / 3 else False if in_rows < in_columns / 3 else None


def _spends_more(algorithm: OwnLoop, probe: Probe, **changes: int) -> bool | None:
    if (first := _spent(algorithm, probe)) is None:
        return None
    second = _spent(algorithm, replace(probe, **changes))  # type: ignore[arg-type]
    return None if second is None else second > 1.05 * first


def _spent(algorithm: OwnLoop, probe: Probe) -> int | None:
    watched = probe.watch(algorithm, limit=probe.whole().limit)
    return None if watched.fault or watched.run.stopped else watched.run.spent


def own_population(algorithm: OwnLoop, probe: Probe) -> int | None:
    """Return the size of a population that the code sets itself, or None if that is unclear."""
    probe = probe.opening()
    watched = probe.watch(algorithm)
    if len(sizes := {matrix.points for matrix in watched.run.matrices}) == 1:
        return sizes.pop()
    if not algorithm.takes_iterations:
        return None
    short, long = (_spent(algorithm, replace(probe, iterations=n)) or 0 for n in (10, 20))
    each, rest = divmod(long - short, 10)
    # The start and an iteration each cost a whole number of populations.
    counts = [n for n in (each, abs(short - 10 * each)) if n]
    least = min([*counts, _first_generation(algorithm, probe, watched)])
    is_whole = short > 0 and not rest and least > 0 and not any(n % least for n in counts)
    return least if is_whole and each else None


def follows_x0(algorithm: OwnLoop, probe: Probe, usual: Watched) -> bool:
    """Given the optimum as x0, a search either starts near it or takes another course."""
    watched = probe.watch(algorithm, with_x0=True, limit=probe.limit + 1)
    x0, own = watched.points[0], watched._replace(points=watched.points[1:])
    is_near = (np.abs(own.points[:_FIRST_POINTS] - x0).mean(axis=1) < 0.05).any()
    return bool(is_near) or (not own.equals(usual) and _repeats(algorithm, probe, usual))


def maximises(algorithm: OwnLoop, probe: Probe) -> bool:
    """Tell whether the last points are bad, but good once the sphere is turned upside down."""

    def late(upside_down: bool) -> float:
        values = probe.long().watch(algorithm, upside_down=upside_down).values
        return float(np.median(values[-len(values) // 4 :])) if len(values) > 40 else math.nan

    # Half of all random points are better than a tenth of the dimension.
    plain = late(upside_down=False)
    return plain > probe.dimension / 8 and late(upside_down=True) < plain / 4


def highest_ceiling(algorithm: OwnLoop, probe: Probe) -> float | None:
    """Return the highest value under which the code still makes progress, or None for none.

    Code that starts from `best = 1e10` never finds a better one among values of 1e100.
    """

    def reached(ceiling: float | None, seed: int) -> float:
        watched = probe.long().watch(algorithm, ceiling=ceiling, seed=seed)
        return math.inf if watched.fault else float(watched.values.min())

    # Chance alone can spoil one run, so a ceiling has two. Random points do not reach 0.01.
    plain = [reached(None, 1)]
    for ceiling in CEILINGS:
        if reached(ceiling, 1) <= max(3 * plain[0], 0.01):
            return ceiling
        plain = plain if plain[1:] else [*plain, reached(None, 2)]
        if reached(ceiling, 2) <= max(1.5 * max(plain), 0.01):
            return ceiling
    return None
