"""Finite Markov chains."""

from math import comb

import numpy as np

from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import inner, unsigned

_BLOCK = 7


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
    """target = weights @ source, skipping zeros. Adding a block of rows at once spares loads and stores."""
    rows, size = source.shape
    for row in range(len(target)):
        for i in range(size):
            target[row, i] = 0.0
        first = 0
        while first < rows:
            if weights[row, first] == 0:
                first += 1
            elif first + _BLOCK <= rows:
                for i in range(size):
                    total = target[row, i]
                    for k in range(_BLOCK):
                        total += weights[row, unsigned(first + k)] * source[unsigned(first + k), i]
                    target[row, i] = total
                first += _BLOCK
            else:
                for i in range(size):
                    target[row, i] += weights[row, first] * source[first, i]
                first += 1
