"""WOA's three moves, which its variants share. Equation numbers are Mirjalili and Lewis's."""

from dataclasses import dataclass

import numpy as np

from whalebench.algorithms.parameters import Partner
from whalebench.algorithms.population import mix_coordinates
from whalebench.arrays import Floats, Mask
from whalebench.engine import Search
from whalebench.kernels import formula, pick
from whalebench.kernels.trigonometry import cos_of_few


@dataclass(frozen=True)
class Coefficients:
    """An iteration draws one of each per whale, as in the authors' code. All are (runs, agents)."""

    A: Floats
    C: Floats
    turn: Floats
    """The turn is the papers' l, which says how far along the spiral the whale goes."""
    p: Floats


def draw_coefficients(search: Search, a: Floats | None = None) -> Coefficients:
    """Draw with `a` falling from 2 to 0 by default. l widens to [-2, 1] as in the authors' code."""
    if a is None:
        a = 2 - 2 * search.progress
    u = search.rng.uniform(4, search.agents)
    return Coefficients(*_coefficients(a, search.progress, u[:, 0], u[:, 1], u[:, 2]), p=u[:, 3])


@formula
def _coefficients(
    a: Floats, progress: Floats, r1: Floats, r2: Floats, r3: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return A (eq. 2.3), C (eq. 2.4) and l."""
    return a * (2 * r1 - 1), 2 * r2, 1 - (2 + progress) * r3


def roles(c: Coefficients, hunting_share: float = 0.5) -> tuple[Mask, Mask, Mask]:
    """Return (runs, agents) masks of the whales that encircle, that explore and that spiral."""
    return _roles(c.p, c.A, hunting_share)


@formula
def _roles(p: Floats, A: Floats, hunting_share: float) -> tuple[Mask, Mask, Mask]:
    hunting, near = p < hunting_share, abs(A) < 1
    return hunting & near, hunting & ~near, ~hunting


def spiral_gain(turn: Floats) -> Floats:
    """Return the factor e^l cos(2πl) of eq. 2.5, with b = 1."""
    return np.exp(turn) * cos_of_few(turn, 2 * np.pi)


@formula
def _approach(leader: Floats, x: Floats, C: Floats, gain: Floats) -> Floats:
    """Apply eqs. 2.1 and 2.2 if the gain is -A, or eq. 2.5 if it is the spiral's and C = 1."""
    return leader + gain * abs(C * leader - x)


def approach(leader: Floats, x: Floats, C: Floats, gain: Floats) -> Floats:
    """Move the points x about their leaders, with one C and one gain per point."""
    return _approach(leader, x, C[..., None], gain[..., None])


def circle_best(search: Search, x: Floats, c: Coefficients, spiral: Mask) -> Floats:
    """Spiral towards the best point (eq. 2.5) where the mask holds, else encircle it (eq. 2.2)."""
    spiralling, C, gain = spiral.ravel().nonzero()[0], c.C.copy(), -c.A
    gain.put(spiralling, spiral_gain(c.turn.take(spiralling)))
    C.put(spiralling, 1.0)
    return approach(search.best_x[:, None], x, C, gain)


def explore(
    search: Search, x: Floats, c: Coefficients, who: Mask, partner: Partner, out: Floats
) -> None:
    """Write to `out` the move of the whales `who` towards random partners (eq. 2.8)."""
    run, agent = rows = who.nonzero()
    if not len(run):
        return
    rng = search.rng.for_rows(run)
    if partner == "whale":
        leader = pick(x, run, rng.integers(x.shape[1]))
    else:
        leader = mix_coordinates(rng, x, run)
    out[rows] = approach(leader, pick(x, run, agent), c.C[rows], -c.A[rows])


def whale_move(
    search: Search, x: Floats, partner: Partner = "coordinate", c: Coefficients | None = None
) -> Floats:
    """Return the population x after WOA's whole move, as a new array that is not yet clipped."""
    c, x = c or draw_coefficients(search), np.asarray(x, dtype=np.float64)
    if partner not in ("coordinate", "whale"):
        raise ValueError(f"whale_move takes the partner 'coordinate' or 'whale', not {partner!r}")
    if x.shape != (shape := (*c.A.shape, search.dimension)):
        raise ValueError(f"whale_move takes a population of shape {shape}, not {x.shape}")
    _, exploring, spiralling = roles(c)
    moved = circle_best(search, x, c, spiralling)
    explore(search, x, c, exploring, partner, out=moved)
    return moved
