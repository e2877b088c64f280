"""What households face in each period of the epidemic: prices, policy and the course of the disease."""

from typing import NamedTuple

import numpy as np

from epimacro.models.lifecycle.settings.parameters import WAKING_HOURS
from epimacro.models.lifecycle.solver import disease
from epimacro.models.lifecycle.solver.households import Problem
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.jit import formula

SUSCEPTIBLE, INFECTED, IMMUNE = 0, 1, 2

# An epidemic is Z of eq. 2, by period and mixing group: the infected, their consumption and their outside hours.
PREVALENCE, SICK_CONSUMPTION, SICK_HOURS = 0, 1, 2


class Environment(NamedTuple):
    """Index order is period, type, health, wealth, for those that apply."""

    grid: Floats
    cell_widths: Floats
    discounted_transition: Floats
    transposed_flows: Floats
    entrants: Floats
    entrants_immune: Floats

    gross_return: float
    work_cost: float
    flow: Floats
    wage: Floats
    price: Floats
    kept_earnings: Floats
    transfer: Floats
    """The pension, and any lump sum."""
    subsidy: Floats
    """All that is paid for working at most `threshold`."""
    threshold: Floats
    max_hours: Floats
    outside_cap: Floats
    outside_share: Floats

    transmission: Floats
    """By period, and column of the epidemic."""
    mixing_group: Ints
    contacts: Floats
    exit_rate: float
    fatality: Floats
    treatable: float
    untreated_ratio: float
    waning: float
    protection: Floats
    cure_period: int
    arrival: Floats
    """The chance that a period turns out to be like the last, because the cure has come."""


def environment_for(steady: SteadyState, timeline: Timeline) -> Environment:
    """The environment before any tax that funds the payments."""
    parameters, types, periods = steady.parameters, steady.types, len(timeline.threshold)
    cure_period, cap = parameters.cure_period(periods), timeline.outside_cap / WAKING_HOURS
    per_weekly_dollar = parameters.period_days / 7 / steady.dollars
    protected, contacts = disease.protected_shares(parameters, periods), disease.contact_weights(steady)

    # The susceptible stay at home as far as they can. Everyone else is indifferent.
    outside_share = np.ones((periods, len(types.age), 3))
    outside_share[:cure_period, :, SUSCEPTIBLE] -= types.home_share
    if parameters.infected_work_from_home:
        outside_share[:cure_period, :, INFECTED] -= types.home_share
    # Both the buyer and the infected whom they meet are out less.
    by_consumption = steady.transmission.consumption * (1 - parameters.home_consumption_share) ** 2
    channels = [steady.transmission.other, by_consumption, steady.transmission.work]

    return Environment(
        grid=steady.grid,
        cell_widths=np.gradient(steady.grid),
        discounted_transition=steady.terms.discount * types.transition,
        transposed_flows=np.ascontiguousarray(types.flows.T),
        entrants=steady.entrants,
        entrants_immune=protected[:, 0].copy(),
        gross_return=float(steady.terms.gross_return),
        work_cost=float(steady.terms.work_cost),
        flow=steady.life_flow - np.array([0, parameters.sickness_cost * steady.mean_flow, 0]),
        wage=steady.wage * np.outer(types.efficiency, [1, parameters.sick_efficiency, 1]),
        price=np.ones(periods),
        kept_earnings=np.full(periods, 1 - parameters.payroll_tax),
        transfer=steady.terms.pension + per_weekly_dollar * timeline.transfer,
        subsidy=per_weekly_dollar * (timeline.subsidy[..., None] + timeline.sick_pay[..., None] * [0, 1, 0]),
        threshold=timeline.threshold / WAKING_HOURS,
        max_hours=np.minimum(cap / (1 - types.home_share), types.works),
        outside_cap=cap,
        outside_share=outside_share,
        transmission=np.outer(disease.transmission_path(parameters, periods), channels),
        mixing_group=np.minimum(types.age, len(contacts) - 1),
        contacts=contacts,
        exit_rate=steady.exit_rate,
        fatality=types.fatality,
        treatable=parameters.treatable_share,
        untreated_ratio=parameters.untreated_fatality_ratio,
        waning=parameters.waning_chance,
        protection=np.ascontiguousarray(disease.protection_chances(protected)[:, types.age]),
        cure_period=cure_period,
        arrival=disease.arrival_chances(parameters, periods),
    )


def with_tax(untaxed: Environment, timeline: Timeline, rate: float) -> Environment:
    path = rate * timeline.tax_shape
    return untaxed._replace(
        price=untaxed.price + path * timeline.taxes_consumption,
        kept_earnings=untaxed.kept_earnings - path * timeline.taxes_labour,
    )


@formula
def problem_of(world: Environment, epidemic: Floats, t: int, kind: int, health: int) -> Problem:
    prevalence = consumption = hours = 0.0
    if health == SUSCEPTIBLE:
        for group in range(len(world.contacts)):
            weight = world.contacts[world.mixing_group[kind], group]
            prevalence += weight * epidemic[t, group, PREVALENCE]
            consumption += weight * epidemic[t, group, SICK_CONSUMPTION]
            hours += weight * epidemic[t, group, SICK_HOURS]
    return Problem(
        world.gross_return,
        world.price[t],
        world.wage[kind, health] * world.kept_earnings[t],
        world.transfer[t, kind],
        world.max_hours[t, kind],
        world.work_cost,
        world.flow[health],
        world.transmission[t, SICK_CONSUMPTION] * consumption,
        world.transmission[t, SICK_HOURS] * hours * world.outside_share[t, kind, health],
        world.transmission[t, PREVALENCE] * prevalence,
    )


@formula
def next_health(world: Environment, epidemic: Floats, t: int, kind: int, health: int) -> tuple[float, float, float]:
    """Chances of each health state next period, short of a new infection (eqs. 3 and 4). The rest die."""
    if t >= world.cure_period:
        return 0.0, 0.0, 1.0
    if health != INFECTED:
        susceptible = 1 - world.protection[t, kind] if health == SUSCEPTIBLE else world.waning
        return susceptible, 0.0, 1 - susceptible
    prevalence = 0.0
    for group in range(len(world.contacts)):
        prevalence += epidemic[t, group, PREVALENCE]
    untreated = 1 - world.treatable / prevalence if prevalence > world.treatable else 0.0
    fatality = world.fatality[kind] * (1 + untreated * (world.untreated_ratio - 1))  # Eq. 20
    return 0.0, 1 - world.exit_rate, world.exit_rate * (1 - fatality)
