"""A solution as the starting point of another: one array, with the epidemic's paths and then the tax in each row."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from epimacro.errors import SolveError
from epimacro.numerics.arrays import Floats

Solved = TypeVar("Solved")


class Guess(NamedTuple):
    epidemic: Floats
    tax: float = 0.0

    def packed(self) -> Floats:
        periods = len(self.epidemic)
        return np.column_stack([self.epidemic.reshape(periods, -1), np.full(periods, self.tax)])

    def unpacked(self, start: ArrayLike | None) -> Self:
        """The guess that `start` holds, or this one if it is of another kind of economy."""
        rows = np.asarray(() if start is None else start, float)
        if rows.shape[1:] != (self.epidemic[0].size + 1,) or not (len(rows) and np.isfinite(rows).all()):
            return self
        rows = np.maximum(rows, 0)
        return type(self)(rows[:, :-1].reshape(len(rows), *self.epidemic.shape[1:]), float(rows[0, -1]))


def from_start(solve: Callable[[Guess], Solved], start: ArrayLike | None, usual: Guess) -> Solved:
    """A poor start never causes a failure: the usual one is tried after it."""
    if (guess := usual.unpacked(start)) is not usual:
        with suppress(SolveError):
            return solve(guess)
    return solve(usual)
