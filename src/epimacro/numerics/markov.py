"""Finite Markov chains."""

from math import comb

import numpy as np

from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import inner, unsigned

_BLOCK, _STRIP = 7, 144


def rouwenhorst(states: int, persistence: float, deviation: float) -> tuple[Floats, Floats, Floats]:
    """Points, transition matrix and stationary shares for an AR(1) with this unconditional deviation."""
    stay = (1 + persistence) / 2
    last = states - 1

    def binomial(trials: int, chance: float) -> Floats:
        return np.array([comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(trials + 1)])

    # State i counts the switches that are on, out of `last` that flip independently.
    transition = np.array([np.convolve(binomial(i, stay), binomial(last - i, 1 - stay)) for i in range(states)])
    points = deviation * np.sqrt(last) * np.linspace(-1, 1, states)
    return points, transition, binomial(last, 0.5)


@inner
def mix(weights: Floats, source: Floats, target: Floats) -> None:
    """target = weights @ source, skipping zeros. It takes columns in strips that stay in the nearest cache."""
    size = source.shape[1]
    strips = max(size // _STRIP, 1)
    for strip in range(strips):
        start, stop = unsigned(strip * _STRIP), unsigned((strip + 1) * _STRIP if strip + 1 < strips else size)
        for row in range(len(target)):
            _mix_row(weights[row], source, start, stop, target[row])


@inner
def _mix_row(weights: Floats, source: Floats, start: int, stop: int, target: Floats) -> None:
    """Adding a block of rows at once spares loads and stores."""
    for i in range(start, stop):
        target[i] = 0.0
    first = 0
    while first < len(source):
        if weights[first] == 0:
            first += 1
        elif first + _BLOCK <= len(source):
            for i in range(start, stop):
                total = target[i]
                for k in range(_BLOCK):
                    total += weights[unsigned(first + k)] * source[unsigned(first + k), i]
                target[i] = total
            first += _BLOCK
        else:
            for i in range(start, stop):
                target[i] += weights[first] * source[first, i]
            first += 1
