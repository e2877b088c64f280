"""Welfare as consumption equivalents (footnote 17)."""

from typing import TypeVar

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.solver.budget import INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.households import VALUE
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import share_below_median

Number = TypeVar("Number", float, Floats)

_INDIFFERENCE = 1e-6
"""A change in lifelong consumption too small for the solver to sign."""

CELLS = ("low wealth, low wage", "low wealth, high wage", "high wealth, low wage", "high wealth, high wage")


def consumption_equivalents(steady: SteadyState, transition: Transition[Sweeper]) -> Floats:
    """The epidemic's worth by type and wealth, before anyone knows whether they are among its first cases."""
    seed, values = steady.parameters.initial_infected_share, transition.sweeper.values[:, :, VALUE]
    return equivalent(steady, (1 - seed) * values[:, SUSCEPTIBLE] + seed * values[:, INFECTED] - steady.value)


def equivalent(steady: SteadyState, change: Floats) -> Floats:
    """The lifelong change in steady-state consumption worth `change` utils. Hours and survival stay fixed."""
    lifetime, risk_aversion = steady.discounted_lifetime[:, None], steady.parameters.risk_aversion
    return equations.consumption_equivalent(change, steady.consumption_value, lifetime, risk_aversion)


def gain(welfare: Number, baseline: Number) -> Number:
    """The rise in lifelong consumption that takes someone from the baseline's equivalent to this one.

    Scaling consumption along the baseline's own path would not do: with risk aversion above 1 utility
    is bounded, and no amount of it makes up to the rich old for their risk of death.
    """
    return (1 + welfare) / (1 + baseline) - 1


def supports(welfare: Floats, baseline: Floats) -> Floats:
    """1 for those no worse off than with no policy."""
    return (welfare >= baseline - _INDIFFERENCE).astype(float)


def cell_weights(steady: SteadyState) -> Floats:
    """The mass in each cell of Table 3, by age, cell, type and wealth.

    Wealth is split at everyone's median, wages at all workers'. The retired are in both wage cells.
    """
    types = steady.types
    poor = share_below_median(steady.assets, steady.mass.sum(axis=0))
    low_paid = share_below_median(types.efficiency, types.mass * types.works)
    wage_halves = np.where(types.works, [low_paid, 1 - low_paid], 1)
    cells = np.einsum("ai,bk,ki->abki", [poor, 1 - poor], wage_halves, steady.mass).reshape(4, *steady.mass.shape)
    return np.einsum("kj,cki->jcki", types.by_age, cells)
