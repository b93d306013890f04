"""Moved to whalebench.kernels."""

from whalebench.arrays import Floats
from whalebench.kernels import trigonometry
from whalebench.kernels.rows import cosines, dot, indices, per_dimension, squares, total

__all__ = ["cosines", "dot", "indices", "per_dimension", "sin", "sin_squared", "squares", "total"]


def sin(x: Floats, frequency: float = 1.0) -> Floats:
    return trigonometry.sin(x, frequency)


def sin_squared(x: Floats, frequency: float = 1.0) -> Floats:
    return trigonometry.sin_squared(x, frequency)
