"""How the suite splits its variables into groups, and adds up their values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whalebench.arrays import Floats, Ints
from whalebench.kernels.rows import dot
from whalebench.problems.problem import Objective

_COORDINATES_AT_ONCE = 32_000  # their temporary arrays stay in the cache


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
        whole = self.variables.shape[1] == x.shape[1]  # the suite never permutes such a group
        v = (x[:, None] if whole else x.take(self.variables, axis=1)) - self.origins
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
        for term in self.terms:
            count = _COORDINATES_AT_ONCE // term.variables.size
            for first in range(0, len(points), count):
                values[first : first + count] += term(points[first : first + count])
        return values.reshape(x.shape[:-1])
