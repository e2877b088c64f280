"""What a household takes as given in a period, laid out as the arguments of equations.py.

Arrays run over type, health and wealth. Where `t` is several periods, they come first.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.equations import Array, Values
from epimacro.models.lifecycle.solver.budget import INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.disease import PREVALENCE, SICK_CONSUMPTION, SICK_HOURS, Disease
from epimacro.numerics.arrays import Floats, Ints

Periods: TypeAlias = int | Ints
OfChoices: TypeAlias = Callable[[Values, Values], Values]
"""A function of consumption and hours."""


@dataclass(frozen=True)
class Continuation:
    """A cubic through each value with its derivative. A period's saving is too small for a straight line.

    Args:
        grid: The savers' wealth points.
        value: Discounted and expected. Its last axis is the grid, and then a column for any who never save.
        marginal_value: Its derivative by wealth.
    """

    grid: Floats
    value: Floats
    marginal_value: Floats

    def __call__(self, saved: Floats, saves: Array | bool = True) -> tuple[Floats, Floats]:
        """The value and marginal value of what is `saved`, which has the axes of `value`, the last of any length."""
        cell = np.clip(np.searchsorted(self.grid, saved) - 1, 0, len(self.grid) - 2)
        width = np.diff(self.grid)[cell]
        along = (saved - self.grid[cell]) / width
        index = cell + np.arange(0, self.value.size, self.value.shape[-1]).reshape(*self.value.shape[:-1], 1)
        low, high = self.value.take(index), self.value.take(index + 1)
        first, second = self.marginal_value.take(index), self.marginal_value.take(index + 1)
        start, finish = first * width - (high - low), second * width - (high - low)
        cubic = low + along * (high - low + (1 - along) * (start - along * (start + finish)))
        return np.where(saves, cubic, self.value[..., -1:]), first + along * (second - first)


Future: TypeAlias = tuple[Continuation, Continuation]
"""`if_spared` and `if_infected` of the Bellman equation."""


def prices(budget: Budget, t: Periods, take_up: Values) -> equations.Prices:
    """`take_up` is 1 for those who claim the subsidy, and 0 for those who do not."""
    return equations.Prices(
        budget.gross_return,
        budget.price[t, None, None, None],
        budget.wage[t][..., None] * budget.kept_earnings[t, None, None, None],
        budget.transfer[t][..., None, None] + take_up * budget.subsidy[t][..., None],
    )


def max_hours(budget: Budget, t: Periods, claims: Array | bool) -> Floats:
    allowed = budget.max_hours[t][..., None, None]
    return np.where(claims, np.minimum(allowed, budget.threshold[t, None, None, None]), allowed)


def outside_hours(budget: Budget, disease: Disease, t: Periods, hours: Values) -> Array:
    """Those who have no reason to stay at home work outside, as far as a lockdown allows."""
    outside = equations.outside_hours(hours, 1 - disease.outside_share[t][..., None])
    return np.minimum(outside, budget.outside_cap[t][..., None, None])


def infection_risk(disease: Disease, t: Periods, epidemic: Floats) -> OfChoices:
    """Eq. 2 for the susceptible, and 0 for the rest. `epidemic` is that of `t` alone."""
    met = (disease.contacts[disease.mixing_group] @ epidemic)[..., None, None]
    infected = equations.Infected(*(met[..., path, :, :] for path in (PREVALENCE, SICK_CONSUMPTION, SICK_HOURS)))
    betas = (disease.transmission[t, path, None, None, None] for path in (SICK_CONSUMPTION, SICK_HOURS, PREVALENCE))
    beta, at_home = equations.Transmission(*betas), 1 - disease.outside_share[t][..., None]
    exposed = (np.arange(3) == SUSCEPTIBLE)[:, None]
    return lambda c, hours: (
        exposed * equations.infection_risk(c, equations.outside_hours(hours, at_home), infected, beta)
    )


def fatality(disease: Disease, epidemic: Floats) -> Floats:
    """Eq. 20, by type."""
    infected = epidemic[..., PREVALENCE].sum(axis=-1, keepdims=True)
    return equations.fatality(disease.fatality, infected, disease.treatable, disease.untreated_ratio)


def health_transition(disease: Disease, t: Periods, fatality: Floats) -> Floats:
    """Eq. 3, or eq. 4 once there is a cure: a matrix for each type."""
    before = equations.health_transition(disease.exit_rate, fatality, disease.protection[t], disease.waning)
    cured = np.asarray(t >= disease.cure_period)[..., None, None, None]
    return np.where(cured, equations.health_transition_with_cure(), before)


def continuations(budget: Budget, health: Floats, value: Floats, marginal_value: Floats) -> Future:
    """From next period's values and the chances of `health`."""
    expected = [
        (budget.discounted_transition @ each.reshape(*each.shape[:-2], -1)).reshape(each.shape)
        for each in (value, marginal_value)
    ]
    sick = (np.repeat(each[..., [INFECTED], :], 3, axis=-2) for each in expected)
    return Continuation(budget.grid, *(health @ each for each in expected)), Continuation(budget.grid, *sick)
