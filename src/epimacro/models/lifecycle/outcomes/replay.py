"""A solve keeps its totals and choices, but not every period's values and distribution. These find them again."""

from collections.abc import Sequence

import numpy as np

from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats, Ints


def values_in(transition: Transition[Sweeper], periods: Sequence[int]) -> Floats:
    """By period, type, health, value or marginal value, and wealth. The period after the last has the final values."""
    sweeper, found = transition.sweeper, np.empty((len(periods), *transition.sweeper.values.shape))
    reported, later = sweeper.values.copy(), sweeper.periods
    sweeper.values[:] = transition.final_values
    for index in np.argsort(periods)[::-1]:
        if (t := int(periods[index])) < later:
            sweeper.backward(transition.budget, range(t, later), transition.expected)
        found[index], later = sweeper.values, t
    sweeper.values[:] = reported
    return found


def values_before(transition: Transition[Sweeper], t: int, later: Floats) -> Floats:
    """Values in period `t` from those in the next, with the risk that arose in it and not the one expected.

    The two differ within the tolerance, but a life is worth so much that the Bellman equation would show it.
    """
    sweeper, reported = transition.sweeper, transition.sweeper.values.copy()
    sweeper.values[:] = later
    sweeper.backward(transition.budget, range(t, t + 1), transition.epidemic)
    found, sweeper.values[:] = sweeper.values.copy(), reported
    return found


def mass_in(transition: Transition[Sweeper], periods: Sequence[int]) -> Floats:
    """By period, type, health and wealth, on the branch on which a cure of unknown date has not come."""
    sweeper, mass, earlier = transition.sweeper, transition.sweeper.initial_mass.copy(), 0
    found = np.empty((len(periods), *mass.shape))
    epidemic, totals = transition.epidemic.copy(), np.zeros_like(transition.totals)
    for index in np.argsort(periods):
        if (t := int(periods[index])) > earlier:
            sweeper.forward(transition.budget, range(earlier, t), mass, epidemic, totals)
        found[index], earlier = mass, t
    return found


def mass_along(transition: Transition[Sweeper], like: Ints) -> Floats:
    """The same for every period, when each is like the solved period that `like` gives."""
    sweeper, mass = transition.sweeper, transition.sweeper.initial_mass.copy()
    found = np.empty((len(like), *mass.shape))
    epidemic, totals = transition.epidemic.copy(), np.zeros_like(transition.totals)
    for index, t in enumerate(like.tolist()):
        found[index] = mass
        sweeper.forward(transition.budget, range(t, t + 1), mass, epidemic, totals)
    return found
