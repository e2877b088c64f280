"""The arrays of one transition. A model adds its disease, as a backward and a forward pass over them."""

from abc import ABC, abstractmethod
from copy import copy
from typing import Self

import numpy as np

from epimacro.models.lifecycle.solver.budget import Budget, budget_for
from epimacro.models.lifecycle.solver.coarse import CoarseGrid
from epimacro.models.lifecycle.solver.distribution import COLUMNS
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.take_up import scratch_for
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats, aligned_zeros, recycled_zeros
from epimacro.numerics.lottery import lottery_on

FEW_CERTAIN = 1e-4
"""A share of people so small that capping their chance of infection at 1 changes nothing."""


def steady_values(steady: SteadyState) -> Floats:
    """Values and marginal values by type and health after the epidemic: the usual ones, as prices are fixed."""
    return np.repeat(np.stack([steady.value, steady.choices.marginal_value], axis=1)[:, None], 3, axis=1)


class Sweeper(ABC):
    """An epidemic is whatever households must foresee: an array by period, group and path, never negative."""

    path_names: tuple[str, ...]
    """What each path of the epidemic is, for messages."""
    exit_rate: float
    """The chance that an infection ends in a period."""
    over = 1e-5
    """The share infected under which an epidemic that will not come back is over."""
    most_certain = FEW_CERTAIN
    """The share of people whose chance of infection may be capped at 1."""

    def __init__(self, steady: SteadyState, timeline: Timeline) -> None:
        seed = steady.parameters.initial_infected_share
        self.steady, self.timeline, self.periods = steady, timeline, len(timeline.threshold)
        self.budget = budget_for(steady, timeline)
        """Before any tax that funds the payments."""
        self.initial_mass = steady.mass[:, None, :] * np.array([1 - seed, seed, 0])[:, None]
        self.curvature = steady.curvature.specialised()
        self._allocate()

    def _allocate(self) -> None:
        """All that the passes write by wealth."""
        kinds, _, columns = self.initial_mass.shape
        self.scratch, self.lottery = scratch_for(columns), lottery_on(self.budget.grid)
        self.work, self.moved = aligned_zeros(2, columns), aligned_zeros(kinds, 3, columns)
        self.expected = aligned_zeros(kinds, 3, 2, columns)
        self.susceptible_future = recycled_zeros(self.periods, kinds, 4, columns)
        self._mass = aligned_zeros(kinds, 3, columns)
        self.values = aligned_zeros(kinds, 3, 2, columns)
        self.choices = recycled_zeros(self.periods, kinds, 3, 3, columns, dtype=np.float32)
        self.totals = aligned_zeros(self.periods, kinds, 3, COLUMNS)

    def on(self, coarse: CoarseGrid) -> Self:
        """The same policy and disease on a coarser grid. It is only for `sweep`: its `steady` is still the full one."""
        twin = copy(self)
        twin.budget, twin.initial_mass = coarse.budget(self.budget), self.initial_mass @ coarse.gather
        twin._allocate()
        return twin

    def sweep(self, budget: Budget, expected_epidemic: Floats, final_values: Floats) -> Floats:
        """The epidemic that happens when households expect `expected_epidemic`."""
        self.values[:] = final_values
        self.backward(budget, range(self.periods), expected_epidemic)
        epidemic = np.zeros_like(expected_epidemic)
        self._mass[:] = self.initial_mass
        self.forward(budget, range(self.periods), self._mass, epidemic, self.totals)
        return epidemic

    @abstractmethod
    def blank_epidemic(self) -> Floats:
        """No epidemic at all."""

    @abstractmethod
    def infected(self, epidemic: Floats) -> Floats:
        """The share of people infected in each period."""

    @abstractmethod
    def backward(self, budget: Budget, periods: range, epidemic: Floats) -> None:
        """Turn `values` after the last of `periods` into values in the first, and keep the plans for `forward`."""

    @abstractmethod
    def forward(self, budget: Budget, periods: range, mass: Floats, epidemic: Floats, totals: Floats) -> None:
        """Carry `mass` through `periods` with the last backward pass's plans, and fill `epidemic` and `totals`."""

    def for_ever(self, periods: int) -> Self:
        """A sweeper of `periods` that are all like this one's last, with no policy and no more vaccination.

        Only `horizon` calls it, for an epidemic that never ends.
        """
        raise NotImplementedError
