"""Moving mass along a grid, with each destination split between the two grid points around it."""

from typing import NamedTuple

import numpy as np

from epimacro.numerics.arrays import Floats, aligned_zeros
from epimacro.numerics.jit import inner, unsigned


class Lottery(NamedTuple):
    """A grid, the inverse widths of the cells above and below each point, and scratch space."""

    grid: Floats
    per_step_up: Floats
    per_step_down: Floats
    far: Floats
    rising: Floats
    falling: Floats


def lottery_on(grid: Floats) -> Lottery:
    per_step, size = 1 / np.diff(grid), len(grid)
    scratch = aligned_zeros(size), aligned_zeros(size + 1), aligned_zeros(size + 1)
    return Lottery(grid, np.append(per_step, 0), np.append(0, per_step), *scratch)


@inner
def redistribute(lottery: Lottery, destinations: Floats, mass: Floats) -> None:
    """Move `mass` in place. Its total is kept, and so is its mean unless a destination is off the grid."""
    grid, per_step_up, per_step_down, far, rising, falling = lottery

    # Most mass moves less than a cell, which needs no search and vectorises.
    searched = 0
    for i in range(len(grid)):
        step = destinations[i] - grid[i]
        up, down = max(step * per_step_up[i], 0.0), max(-step * per_step_down[i], 0.0)
        near = mass[i] if up + down <= 1 else 0.0
        far[i] = mass[i] - near
        rising[i + 1], falling[i], mass[i] = up * near, down * near, (1 - up - down) * near
        searched = max(searched, 0 if up + down <= 1 else i + 1)
    for i in range(len(grid)):
        mass[i] += rising[i] + falling[i + 1]

    j, one = unsigned(0), unsigned(1)
    for i in range(searched):
        destination = min(max(destinations[i], grid[0]), grid[len(grid) - 1])
        while destination > grid[j + one]:
            j += one
        while destination < grid[j]:
            j -= one
        upper = far[i] * min((destination - grid[j]) * per_step_up[j], 1.0)
        mass[j] += far[i] - upper
        mass[j + one] += upper
