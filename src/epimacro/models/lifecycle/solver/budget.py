"""What households face in each period, whatever the disease: prices, payments, taxes and limits on work."""

from typing import NamedTuple

import numpy as np

from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.solver.households import Problem
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula

SUSCEPTIBLE, INFECTED, IMMUNE = 0, 1, 2


class Budget(NamedTuple):
    """Index order is period, type, health, wealth, for those that apply."""

    grid: Floats
    assets: Floats
    """The wealth of each column: the grid's, and then the spenders' 0."""
    cell_widths: Floats
    discounted_transition: Floats
    transposed_flows: Floats
    entrants: Floats

    gross_return: float
    work_disutility: float
    consumption_weight: Floats
    flow_utility: Floats
    """The flow value of life, by health."""
    wage: Floats
    """Before tax, by period, type and health."""
    tax: float
    """The peak rate of the tax that funds the policy. It is in `price` and `kept_earnings`."""
    price: Floats
    kept_earnings: Floats
    pension: Floats
    transfer: Floats
    """The pension, and all else that is paid whatever people do."""
    subsidy: Floats
    """All that is paid for working at most `threshold`."""
    threshold: Floats
    max_hours: Floats
    outside_cap: Floats
    arrival: Floats
    """The chance that a period turns out to be like the last, because a cure of unknown date has come."""
    irons: bool
    """Whether marginal values are held to the slopes of the values. Only a solve that has stalled asks for it."""


class Risk(NamedTuple):
    """The risk of infection, which is linear in consumption and hours (eq. 2)."""

    per_consumption: float
    per_hour: float
    ambient: float
    is_hazard: bool


def cell_widths(grid: Floats, columns: int) -> Floats:
    """The range of wealth that each column stands for. The spenders' has none."""
    return np.append(np.gradient(grid), 0)[:columns]


def budget_for(steady: SteadyState, timeline: Timeline) -> Budget:
    """The budget before any tax that funds the payments."""
    parameters, types, periods = steady.parameters, steady.types, len(timeline.threshold)
    cap, per_weekly_dollar = timeline.outside_cap / WAKING_HOURS, parameters.period_days / 7 / steady.dollars
    return Budget(
        grid=steady.grid,
        assets=steady.assets,
        cell_widths=cell_widths(steady.grid, len(steady.assets)),
        discounted_transition=steady.discount_factor * types.transition,
        transposed_flows=np.ascontiguousarray(types.flows.T),
        entrants=steady.entrants,
        gross_return=float(steady.gross_return),
        work_disutility=float(steady.work_disutility),
        consumption_weight=np.ones(periods),
        flow_utility=steady.life_flow - np.array([0, parameters.sickness_cost * steady.mean_flow, 0]),
        wage=np.tile(steady.wage * np.outer(types.efficiency, [1, parameters.sick_efficiency, 1]), (periods, 1, 1)),
        tax=0.0,
        price=np.ones(periods),
        kept_earnings=np.full(periods, 1 - parameters.payroll_tax),
        pension=steady.pension,
        transfer=steady.pension + per_weekly_dollar * (timeline.transfer + timeline.furlough),
        subsidy=per_weekly_dollar * (timeline.subsidy[..., None] + timeline.sick_pay[..., None] * [0, 1, 0]),
        threshold=timeline.threshold / WAKING_HOURS,
        max_hours=np.minimum(cap / (1 - types.home_share), types.works),
        outside_cap=cap,
        arrival=np.zeros(periods),
        irons=False,
    )


@formula
def problem_in(budget: Budget, t: int, kind: int, health: int, risk: Risk, extra_flow_utility: float) -> Problem:
    return Problem(
        budget.gross_return,
        budget.price[t],
        budget.wage[t, kind, health] * budget.kept_earnings[t],
        budget.transfer[t, kind],
        budget.max_hours[t, kind],
        budget.work_disutility,
        budget.consumption_weight[t],
        budget.flow_utility[health] + extra_flow_utility,
        risk.per_consumption,
        risk.per_hour,
        risk.ambient,
        risk.is_hazard,
    )
