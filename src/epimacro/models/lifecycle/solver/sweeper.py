"""The arrays of one transition, and the backward and forward passes over them."""

import numpy as np

from epimacro.models.lifecycle.solver.backward import backward_pass
from epimacro.models.lifecycle.solver.distribution import COLUMNS, forward_pass
from epimacro.models.lifecycle.solver.environment import Environment
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.take_up import scratch_for
from epimacro.numerics.arrays import Floats, aligned_zeros
from epimacro.numerics.lottery import lottery_on


def steady_values(steady: SteadyState) -> Floats:
    """Values and slopes by type and health once the epidemic is over. Prices are fixed, so they are the usual."""
    return np.repeat(np.stack([steady.value, steady.choices.slope], axis=1)[:, None], 3, axis=1)


class Sweeper:
    def __init__(self, steady: SteadyState, periods: int) -> None:
        (kinds, points), seed = steady.mass.shape, steady.parameters.initial_infected_share
        self.initial_mass = steady.mass[:, None, :] * np.array([1 - seed, seed, 0])[:, None]
        self._curvature = steady.curvature.specialised()
        self._scratch, self._lottery = scratch_for(steady.grid), lottery_on(steady.grid)
        self._work, self._moved = aligned_zeros(3, points), aligned_zeros(kinds, 3, points)
        self._expected, self._cured = aligned_zeros(2, kinds, 3, 2, points)
        self._susceptible_future = aligned_zeros(periods, kinds, 4, points)
        self._mass = aligned_zeros(kinds, 3, points)
        self.values = aligned_zeros(kinds, 3, 2, points)
        self.choices = aligned_zeros(periods, kinds, 3, 3, points, dtype=np.float32)
        self.totals = aligned_zeros(periods, kinds, 3, COLUMNS)

    def sweep(self, world: Environment, expected_epidemic: Floats, final_values: Floats) -> Floats:
        """The epidemic that happens when households expect `expected_epidemic`."""
        self.backward(world, expected_epidemic, final_values)
        epidemic = np.zeros_like(expected_epidemic)
        self._mass[:] = self.initial_mass
        self.forward(world, range(len(epidemic)), self._mass, epidemic, self.totals)
        return epidemic

    def backward(self, world: Environment, epidemic: Floats, final_values: Floats) -> None:
        self.values[:] = final_values
        plans = self._susceptible_future, self.choices
        backward_pass(world, epidemic, self._curvature, self._scratch, self._expected, self._cured, self.values, *plans)

    def forward(self, world: Environment, periods: range, mass: Floats, epidemic: Floats, totals: Floats) -> None:
        """Carry `mass` through `periods`, with the plans of the last backward pass."""
        scratch = self._scratch, self._lottery, self._work, self._moved
        plans = self._susceptible_future, self.choices
        forward_pass(world, periods.start, periods.stop, self._curvature, *scratch, *plans, mass, epidemic, totals)
