"""How the suite splits its variables into groups, and adds up their values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whalebench.arrays import Floats, Ints
from whalebench.kernels.rows import dot
from whalebench.problems.problem import Objective

_POINTS_AT_ONCE = 24  # their temporary arrays stay in the cache


@dataclass(frozen=True, eq=False)
class Groups:
    """Σ_k w_k g(R (x_k - o_k)) over the groups of one size, which share the matrix R."""

    function: Objective
    variables: Ints
    """(groups, size): which variables each group reads."""
    origins: Floats
    weights: Floats
    transposed_matrix: Floats | None = None

    def __call__(self, x: Floats) -> Floats:
        v = x.take(self.variables, axis=-1) - self.origins
        if self.transposed_matrix is not None:
            v = v @ self.transposed_matrix
        return dot(self.function(v), self.weights)


@dataclass(frozen=True, eq=False)
class Sum:
    """The sum over groups of all sizes. A point's bits depend on that point alone."""

    terms: Sequence[Groups]

    def __call__(self, x: Floats) -> Floats:
        points = x.reshape(-1, x.shape[-1])
        values = np.zeros(len(points))
        for first in range(0, len(points), _POINTS_AT_ONCE):
            some = slice(first, first + _POINTS_AT_ONCE)
            for term in self.terms:
                values[some] += term(points[some])
        return values.reshape(x.shape[:-1])
