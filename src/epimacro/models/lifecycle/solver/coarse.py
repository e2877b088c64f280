"""A quarter of the points of the wealth grid. A sweep over those is cheap, and finds most of an equilibrium.

Prices, tastes and the disease stay as they are, so nothing is calibrated again.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from epimacro.models.lifecycle.solver.budget import Budget, cell_widths
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.drift import locate

_RATIO, _LEAST_COLUMNS, _LEAST_POINTS = 4, 24, 64
_FEW = 1e-4
"""The share of people who are richer than the coarse grid's top."""
_CROWDING = 1.5
"""Above 1, the points crowd towards the poor, whose choices bend most."""


@dataclass(frozen=True)
class CoarseGrid:
    grid: Floats
    columns: Ints
    """Those of the full arrays that are kept, the spenders' included."""
    gather: Floats
    """Mass by full column, times this, is mass by coarse column."""

    @classmethod
    def of(cls, steady: SteadyState) -> Self | None:
        """None if the full grid is too small to gain by it."""
        points, columns = len(steady.grid), len(steady.assets)
        if points < _LEAST_POINTS:
            return None
        count = max(points // _RATIO, _LEAST_COLUMNS) - (columns - points)
        richer = np.cumsum(steady.mass.sum(axis=0)[:points][::-1])
        top = min(max(int((richer > _FEW).sum()), count), points - 1)
        skipped = (top + 1 - count) * np.linspace(0, 1, count) ** _CROWDING
        kept = np.arange(count) + np.round(skipped).astype(int)
        cell, along = locate(steady.grid[kept], steady.grid)
        gather = np.zeros((columns, len(kept) + columns - points))
        gather[range(points), cell], gather[range(points), cell + 1] = 1 - along, along
        gather[points:, len(kept) :] = 1
        return cls(steady.grid[kept], np.append(kept, np.arange(points, columns)), gather)

    def budget(self, full: Budget) -> Budget:
        widths, entrants = cell_widths(self.grid, len(self.columns)), full.entrants @ self.gather
        return full._replace(grid=self.grid, assets=full.assets[self.columns], cell_widths=widths, entrants=entrants)
