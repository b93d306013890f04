"""The basic functions, each behind its transformations. Those run along one group of variables."""

import numpy as np

from whalebench.arrays import Floats
from whalebench.problems.functions import multimodal, unimodal
from whalebench.problems.kernels import per_dimension, sin

_TINY = 1e-300  # keeps the logarithm of 0 finite, so that 0 stays 0


@per_dimension
def _ramp(length: int) -> Floats:
    """r_j = (j - 1) / (n - 1)."""
    return np.linspace(0.0, 1.0, length)


@per_dimension
def _conditioning(length: int) -> Floats:
    """The diagonal of Λ: 10^(r_j / 2)."""
    return 10.0 ** (0.5 * _ramp(length))


def _log_size(v: Floats) -> Floats:
    return np.log(np.maximum(np.abs(v), _TINY))


def _wobble(v: Floats, h: Floats) -> Floats:
    """0.049 (sin(a h) + sin(b h)), with (a, b) = (10, 7.9) where v > 0 and (5.5, 3.1) below."""
    s = np.sign(v)
    return 0.049 * (sin((7.75 + 2.25 * s) * h) + sin((5.5 + 2.4 * s) * h))


def _times_exp(v: Floats, w: Floats) -> Floats:
    """v e^w for |w| < 0.1, where ten terms of the series reach the last bit."""
    tail = 1 / 120 + w * (1 / 720 + w * (1 / 5040 + w * (1 / 40320 + w * (1 / 362880))))
    return v * (1.0 + w * (1.0 + w * (1 / 2 + w * (1 / 6 + w * (1 / 24 + w * tail)))))


def _skew(z: Floats, h: Floats, w: Floats, r: Floats) -> Floats:
    """ln |z|^(0.2 r √|z|), given ln |z| = h + w."""
    return 0.2 * r * np.sqrt(np.abs(z)) * (h + w)


def _times_where_positive(z: Floats, factor: Floats) -> Floats:
    return np.where(z > 0, z * factor, z)


def oscillated(v: Floats) -> Floats:
    """T_osz(v) = v exp(0.049 (sin(a h) + sin(b h))), with h = ln |v|."""
    return _times_exp(v, _wobble(v, _log_size(v)))


def skewed(v: Floats) -> Floats:
    """T_asy(T_osz(v)), where T_asy(z) = z^(1 + 0.2 r √z) for z > 0. One logarithm serves both."""
    h = _log_size(v)
    w = _wobble(v, h)
    z = _times_exp(v, w)
    return _times_where_positive(z, np.exp(_skew(z, h, w, _ramp(v.shape[-1]))))


def elliptic(v: Floats) -> Floats:
    return unimodal.elliptic(oscillated(v))


def rastrigin(v: Floats) -> Floats:
    return multimodal.rastrigin(_conditioning(v.shape[-1]) * skewed(v))


def ackley(v: Floats) -> Floats:
    return multimodal.ackley(_conditioning(v.shape[-1]) * skewed(v))


def schwefel(v: Floats) -> Floats:
    return unimodal.schwefel_1_2(skewed(v))
