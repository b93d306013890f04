"""Rows of a population that a compiled formula reads where they lie, without a copy."""

from typing import NamedTuple, cast

import numpy as np

from whalebench.arrays import Floats, Ints
from whalebench.kernels.path import is_compiled


class Picked(NamedTuple):
    rows: Floats
    """Contiguous, (rows, D)."""
    place: Ints

    def copied(self) -> Floats:
        return self.rows.take(self.place, axis=0)

    def operands(self) -> tuple[Floats, Ints]:
        """Two arrays that broadcast to the shape of the copy: the first row, and each row's own."""
        return self.rows[0], self.place[..., None]


def pick(x: Floats, run: Ints, agent: Ints | None = None) -> Floats:
    """x[run] of (runs, D), or x[run, agent] of (runs, agents, D), as a formula's argument only."""
    if not x.flags.c_contiguous or x.dtype != np.float64:
        return x[run] if agent is None else x[run, agent]
    picked = Picked(x.reshape(-1, x.shape[-1]), run if agent is None else run * x.shape[1] + agent)
    return cast(Floats, picked) if is_compiled() and x.shape[-1] > 1 else picked.copied()
