"""a^b in plain arithmetic, good to about 1e-13. Unlike a call of pow, a loop of it compiles to vector instructions."""

import math

import numpy as np

from slopedsl.mechanics.runtime.kernels import kernel

_LN_2 = math.log(2)
# The bits of sqrt(1/2), and where the exponent of a float starts.
_ROOT_OF_A_HALF, _EXPONENT = 0x3FE6A09E667F3BCD, 52
_WIDEST = 1e30


@kernel
def is_ordinary(base: float, exponent: float) -> bool:
    """Whether `power` holds for them."""
    return bool((base > 1 / _WIDEST) & (base < _WIDEST) & (abs(exponent) < 10))


@kernel
def power(base: float, exponent: float) -> float:
    return _exp(min(max(exponent * _ln(base), -700.0), 700.0))


@kernel
def _ln(value: float) -> float:
    """With value = m 2^k and m near 1, ln m = 2 atanh((m - 1) / (m + 1))."""
    bits = np.float64(value).view(np.int64)
    doublings = (bits - _ROOT_OF_A_HALF) >> _EXPONENT
    rest = np.int64(bits - (doublings << _EXPONENT)).view(np.float64)
    ratio = (rest - 1) / (rest + 1)
    r2 = ratio * ratio
    series = 1 / 9 + r2 * (1 / 11 + r2 * (1 / 13 + r2 / 15))
    return float(
        np.int32(doublings) * _LN_2 + 2 * ratio * (1 + r2 * (1 / 3 + r2 * (1 / 5 + r2 * (1 / 7 + r2 * series))))
    )


@kernel
def _exp(value: float) -> float:
    doublings = np.floor(value / _LN_2 + 0.5)
    r = value - doublings * _LN_2
    series = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800 + r / 39916800))))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * series)))))
    return float(series * np.int64((np.int64(np.int32(doublings)) + 1023) << _EXPONENT).view(np.float64))
