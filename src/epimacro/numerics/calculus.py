"""Derivatives and inverses that follow from a function, so that nobody writes its algebra twice."""

from collections.abc import Callable
from typing import Any

import numpy as np

from epimacro.numerics.arrays import Floats

_STEP = 1e-100
_TABULATED = np.linspace(-35, 35, 14001)  # Logs


def derivative(function: Callable[[Any], Any], at: Floats | float) -> Floats:
    """The derivative of an elementwise function, exact to rounding, by a complex step.

    The function must take complex numbers, as numpy's arithmetic, exp, log, minimum and maximum do. abs does not.
    """
    return np.imag(function(np.asarray(at, dtype=float) + _STEP * 1j)) / _STEP


def inverse(function: Callable[[Floats], Floats]) -> Callable[[Floats | float], Floats]:
    """The inverse of a positive, strictly monotone function of a positive number.

    It interpolates a table in logs, so it is exact for a power, and good to about five digits otherwise. Only
    the last stretch on which the function is monotone counts, and values beyond its range give its ends.
    """
    with np.errstate(all="ignore"):
        logs = np.log(function(np.exp(_TABULATED)))
    arguments, logs = _TABULATED[np.isfinite(logs)], logs[np.isfinite(logs)]
    steps = np.sign(np.diff(logs))
    direction = 1 if steps.sum() > 0 else -1
    first = np.flatnonzero(np.append(True, steps == -direction))[-1]
    arguments, logs = (np.ascontiguousarray(each[first:][::direction]) for each in (arguments, logs))
    return lambda values: np.exp(np.interp(np.log(np.maximum(values, 1e-300)), logs, arguments))


def gradient(function: Callable[[Any], Any], at: Floats) -> Floats:
    """The derivatives of a function of the last axis of `at`, along that axis. It must allow a further leading one."""
    size = at.shape[-1]
    steps = (_STEP * 1j * np.eye(size)).reshape(size, *[1] * (at.ndim - 1), size)
    return np.moveaxis(np.imag(function(at + steps)), 0, -1) / _STEP
