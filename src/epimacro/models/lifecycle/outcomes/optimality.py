"""How far the kernels' choices and values are from solving the households' problem in equations.py.

Nothing here knows the disease. Interpolation is poor at a few kinks however right the solver is, so each measure
is the median over a group of households: the largest such median, over periods and groups.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epimacro.checks import Check
from epimacro.models.lifecycle import equations, surroundings
from epimacro.models.lifecycle.equations import Array, Prices, Tastes, Values
from epimacro.models.lifecycle.outcomes.replay import mass_in, values_before, values_in
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.solver import households
from epimacro.models.lifecycle.solver.budget import IMMUNE, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import INFECTIONS
from epimacro.models.lifecycle.solver.funding import payments
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.models.lifecycle.surroundings import Continuation, Future, OfChoices
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.calculus import derivative

_SAMPLED_RANKS = np.linspace(0.05, 0.95, 10)
_SINGLE_PRECISION = 1e-6
_LEAST_GROUP = 0.02
"""A group with less than this share of the sample could lie wholly on a kink."""


class Gaps(NamedTuple):
    choices: Floats
    """In the first-order conditions, as a share of what the last unit consumed or earned is worth."""
    value: Floats
    """In the Bellman equation, as a share of a period's consumption."""


def _limit(steady: SteadyState) -> float:
    """Interpolation's error falls with the square of the grid's spacing."""
    spacing = np.log(steady.grid[-1] / steady.grid[-2])
    return float(max(0.01, 0.2 * spacing**2, 10 * steady.parameters.tolerance))


def _sample(steady: SteadyState) -> Ints:
    """Columns of wealth: none, ten that spread over those who hold some, and the spenders'."""
    held = np.cumsum(steady.mass.sum(axis=0)[1 : len(steady.grid)])
    return np.unique([0, *(1 + np.searchsorted(held, _SAMPLED_RANKS * held[-1])), *np.flatnonzero(~steady.saves)])


def _tastes(steady: SteadyState) -> Tastes:
    return Tastes(steady.parameters.risk_aversion, steady.parameters.frisch_elasticity, steady.work_disutility)


class _Problem(NamedTuple):
    """Arrays end with the axes of type, health and the sampled columns of wealth."""

    prices: Prices
    max_hours: Values
    utility: OfChoices
    risk: OfChoices
    future: Future


def _gaps(steady: SteadyState, problem: _Problem, c: Floats, hours: Floats, value: Floats, weights: Floats) -> Gaps:
    """Each gap is by health, and by period if there are any."""
    columns, (prices, max_hours, utility, risk, future) = _sample(steady), problem
    saves = steady.saves[columns]
    saved = equations.savings(steady.assets[columns], c, hours, prices)
    price = -derivative(lambda c: equations.savings(0.0, c, hours, prices), c)
    wage = derivative(lambda hours: equations.savings(0.0, c, hours, prices), hours)
    at_limit = ~saves | (saved < _SINGLE_PRECISION * c)
    marginal = equations.marginal_utility(c, steady.parameters.risk_aversion)
    (spared, spared_marginal), (infected, infected_marginal) = (each(saved, saves) for each in future)

    def worth(c: Values, hours: Values, more: Values = 0.0) -> Array:
        later = spared + more * spared_marginal, infected + more * infected_marginal
        return equations.bellman(utility(c, hours), risk(c, hours), *later)

    # What a unit of money is worth if it is spent, if it is saved, and to someone who must earn it.
    spent = derivative(lambda c: worth(c, hours), c) / price
    kept = derivative(lambda more: worth(c, hours, more), 0.0)
    earned = -derivative(lambda hours: worth(c, hours), hours) / np.where(wage > 0, wage, np.inf)
    per_money, usual_hours = price / marginal, steady.parameters.hours_per_week / WAKING_HOURS
    euler = (spent - kept) * per_money
    # A wish for other hours counts only as far as there is room for them.
    labour = np.clip((spent - earned) * per_money, -hours / usual_hours, (max_hours - hours) / usual_hours)

    def largest(gap: Floats, *groups: Array) -> Floats:
        return np.max([_median(np.abs(gap), weights * group, _LEAST_GROUP * weights) for group in groups], axis=0)

    return Gaps(
        np.maximum(
            largest(euler, ~at_limit),
            largest(labour, (max_hours > 0) & at_limit, (max_hours > 0) & ~at_limit),
        ),
        largest((worth(c, hours) - value) / (c * marginal), at_limit, ~at_limit),
    )


def _median(values: Floats, weights: Floats, least: Floats) -> Floats:
    """Over type and wealth. It is 0 where the weights add up to less than `least` does."""
    values, weights = (np.swapaxes(each, -3, -2) for each in np.broadcast_arrays(values, weights))
    values, weights = (each.reshape(*each.shape[:-2], -1) for each in (values, weights))
    order = np.argsort(values, axis=-1)
    below = np.cumsum(np.take_along_axis(weights, order, -1), axis=-1)
    middle = np.take_along_axis(order, np.argmax(below >= below[..., -1:] / 2, axis=-1, keepdims=True), -1)
    return np.where(below[..., -1] > least.sum(axis=(-3, -1)), np.take_along_axis(values, middle, -1)[..., 0], 0.0)


def steady_optimality(steady: SteadyState) -> list[Check]:
    columns, chosen, tastes = _sample(steady), steady.choices, _tastes(steady)
    c, hours, value, weights = (
        each[:, None, columns] for each in (chosen.consumption, chosen.hours, steady.value, steady.mass)
    )
    prices = Prices(steady.gross_return, 1.0, steady.net_wage[:, None, None], steady.pension[:, None, None])
    discounted = steady.discount_factor * steady.types.transition
    ahead = Continuation(steady.grid, *((discounted @ each)[:, None] for each in (steady.value, chosen.marginal_value)))

    def utility(c: Values, hours: Values) -> Array:
        return equations.period_utility(c, hours, steady.life_flow, tastes)

    stated = _Problem(prices, steady.types.works[:, None, None], utility, lambda *_: 0.0, (ahead, ahead))
    gaps = _gaps(steady, stated, c, hours, value, weights)
    # A wrong budget would upset every other equation, so the kernel's own is compared first.
    blank = households.Problem._make([0] * len(households.Problem._fields))
    problem = blank._replace(**dict(zip(("gross_return", "price", "wage", "transfer"), prices, strict=True)))  # type: ignore[arg-type]
    kernels = households.savings.py_func(steady.assets[columns], c, hours, problem)  # type: ignore[attr-defined]
    budget = np.abs(kernels - equations.savings(steady.assets[columns], c, hours, prices)) / c
    return [
        Check.of_equation("eq5_budget", "Eqs. 5 and 6, the budget", budget.max(), 1e-9),
        Check.of_equation(
            "eq1_steady_choices", "Eq. 1, utility, in steady-state choices", gaps.choices.max(), _limit(steady)
        ),
        Check.of_equation(
            "eq1_steady_value",
            "Eq. 1, utility, in the steady state's Bellman equation (5 and 6)",
            gaps.value.max(),
            _limit(steady),
        ),
    ]


@dataclass(frozen=True)
class Snapshots:
    """A few periods of a solved transition. Arrays run over those periods, type, health and wealth."""

    transition: Transition[Sweeper]
    periods: Ints
    mass: Floats
    consumption: Floats
    hours: Floats
    take_up: Floats
    value: Floats
    next_value: Floats
    next_marginal_value: Floats

    @classmethod
    def of(cls, transition: Transition[Sweeper]) -> "Snapshots":
        """The period with most new infections. If the policy is not in force then, also the first in which it is."""
        sweeper, budget = transition.sweeper, transition.budget
        in_force = (payments(budget, sweeper.totals) > 0) | (budget.outside_cap < 1).any(axis=1)
        peak = sweeper.totals[..., INFECTIONS].sum(axis=(1, 2)).argmax()
        periods = np.unique([peak, in_force.argmax() if in_force.any() and not in_force[peak] else peak])
        chosen, mass = sweeper.choices[periods].astype(float), mass_in(transition, list(periods))
        values = values_in(transition, [*(periods + 1), sweeper.periods - 1])
        later = values[:-1]
        now = np.array([values_before(transition, int(t), each) for t, each in zip(periods, later, strict=True)])
        # Whenever a cure of unknown date comes, that period is like the last.
        later += np.append(budget.arrival, 0)[periods + 1, None, None, None, None] * (values[-1] - later)
        return cls(
            transition,
            periods,
            mass,
            chosen[..., CONSUMPTION, :],
            chosen[..., HOURS, :],
            chosen[..., TAKE_UP, :],
            now[..., households.VALUE, :],
            later[..., households.VALUE, :],
            later[..., households.MARGINAL_VALUE, :],
        )


def transition_optimality(
    snapshots: Snapshots, health: Floats, risk: OfChoices, period_utility: OfChoices | None = None, about: str = "Eq. 2"
) -> list[Check]:
    """Checks of households' first-order conditions and Bellman equation, with any disease.

    Args:
        snapshots: The periods to check.
        health: By period and type, the chances of moving between health states, short of a new infection.
        risk: The chance of a new infection, from consumption and hours by period, type, health and wealth. It must
            be 0 for all but the susceptible, take complex numbers, and not itself vary with wealth.
        period_utility: Likewise, where that is not eq. 1 with the budget's `flow_utility`.
        about: The name of the equation that `risk` states.
    """
    steady, budget, t = snapshots.transition.sweeper.steady, snapshots.transition.budget, snapshots.periods
    columns, tastes = _sample(steady), _tastes(steady)
    c, hours, take_up, value = (
        each[..., columns] for each in (snapshots.consumption, snapshots.hours, snapshots.take_up, snapshots.value)
    )
    ahead = surroundings.continuations(budget, health, snapshots.next_value, snapshots.next_marginal_value)

    def utility(c: Values, hours: Values) -> Array:
        return equations.period_utility(c, hours, budget.flow_utility[:, None], tastes)

    # Where only some claim the subsidy, the choices are a mean of two plans.
    weights = steady.mass[:, None, columns] * ((take_up == 0) | (take_up == 1))
    prices, max_hours = surroundings.prices(budget, t, take_up), surroundings.max_hours(budget, t, take_up == 1)
    stated = _Problem(prices, max_hours, period_utility or utility, risk, ahead)
    gaps, limit = _gaps(steady, stated, c, hours, value, weights), _limit(steady)
    safe = gaps.choices[:, SUSCEPTIBLE + 1 : IMMUNE + 1].max()
    return [
        Check.of_equation("eq1_choices", "Eq. 1, utility, in the choices of those not at risk", safe, limit),
        Check.of_equation(
            "eq2_choices",
            f"{about}, the chance of infection, in the choices of the susceptible",
            gaps.choices[:, SUSCEPTIBLE].max(),
            limit,
        ),
        Check.of_equation("eq5_bellman", "Eqs. 5 and 6, the Bellman equation", gaps.value.max(), limit),
    ]
