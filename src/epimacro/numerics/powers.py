"""Logarithms and powers in plain arithmetic. A loop that calls the C library's cannot be vectorised."""

from math import factorial, log

import numpy as np

from epimacro.numerics.jit import formula

_LN_2 = log(2)
_FRACTION_BITS, _BIAS = 52, 1023
_ROOT_HALF_BITS = int(np.float64(0.5**0.5).view(np.int64))

# Highest order first. Each series is cut where its next term is under 1e-16.
_ATANH = tuple(2 / (_LN_2 * order) for order in range(19, 0, -2))
_EXP_2 = tuple(_LN_2**order / factorial(order) for order in range(13, -1, -1))


@formula
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for order in range(len(coefficients)):
        total = total * x + coefficients[order]
    return total


@formula
def _log_2(x: float) -> float:
    """Of a positive, normal number: it is split into a power of 2 and a factor near 1."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> _FRACTION_BITS
    factor = np.int64(bits - (exponent << _FRACTION_BITS)).view(np.float64)
    ratio = (factor - 1) / (factor + 1)
    return np.int32(exponent) + ratio * _polynomial(_ATANH, ratio * ratio)


@formula
def logarithm(x: float) -> float:
    """NaN unless x is positive and finite."""
    found = _LN_2 * _log_2(x)
    return found if (x > 0) & (x < np.inf) else np.nan


@formula
def power(x: float, exponent: float) -> float:
    """x ** exponent, to 14 digits while that is within 1e-15 and 1e15. NaN if x is negative or not finite."""
    level = min(max(exponent * _log_2(x), 1.0 - _BIAS), float(_BIAS))
    whole = np.floor(level + 0.5)
    scale = np.int64((np.int64(np.int32(whole)) + _BIAS) << _FRACTION_BITS).view(np.float64)
    found = scale * _polynomial(_EXP_2, level - whole)
    at_zero = 0.0 if exponent > 0 else np.inf
    otherwise = at_zero if x == 0 else np.nan
    return found if (x > 0) & (x < np.inf) else otherwise


@formula
def chance_from(hazard: float) -> float:
    """1 - exp(-hazard), within 1e-13 for a hazard up to 0.5 and 4e-8 for any above. It is far faster than `power`."""
    x = hazard * (1 / 8)
    square = x * x
    low = 1 + x + square * (1 / 2 + x * (1 / 6))
    high = 1 / 24 + x * (1 / 120) + square * (1 / 720 + x * (1 / 5040))
    growth = low + square * square * high
    for _ in range(3):
        growth *= growth
    return 1 - 1 / growth
