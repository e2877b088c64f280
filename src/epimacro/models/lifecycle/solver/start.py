"""A solution as the starting point of another."""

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
    on_coarse_grid: Floats | None = None
    """The same epidemic as a coarse grid has it."""
    is_near: bool = False
    """Whether it solves much the same problem, so that a coarse grid would add nothing."""

    def lasting(self, periods: int) -> Self:
        """Cut short, or with its last period repeated."""
        rows, coarse = np.minimum(np.arange(periods), len(self.epidemic) - 1), self.on_coarse_grid
        return self._replace(epidemic=self.epidemic[rows], on_coarse_grid=None if coarse is None else coarse[rows])

    def packed(self) -> Floats:
        """One array, with the epidemic's paths and then the tax in each row."""
        periods = len(self.epidemic)
        return np.column_stack([self.epidemic.reshape(periods, -1), np.full(periods, self.tax)])

    def unpacked(self, start: ArrayLike | None) -> Self:
        """The guess that `start` holds, or this one if it is of another kind of economy."""
        rows = np.asarray(() if start is None else start, float)
        if rows.shape[1:] != (self.epidemic[0].size + 1,) or not (len(rows) and np.isfinite(rows).all()):
            return self
        rows = np.maximum(rows, 0)
        return type(self)(rows[:, :-1].reshape(len(rows), *self.epidemic.shape[1:]), float(rows[0, -1]), is_near=True)


def from_start(solve: Callable[[Guess], Solved], start: ArrayLike | None, baseline: Guess, is_baseline: bool) -> Solved:
    """A poor start never causes a failure: the baseline is tried after it. That itself is always solved alike."""
    if is_baseline:
        return solve(baseline._replace(is_near=True))
    if (guess := baseline.unpacked(start)) is not baseline:
        with suppress(SolveError):
            return solve(guess)
    return solve(baseline)
