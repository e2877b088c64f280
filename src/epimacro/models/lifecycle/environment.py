"""What households face in each period of the epidemic: prices, policy and the course of the disease."""

from typing import NamedTuple

import numpy as np

from epimacro.models.lifecycle.households import Problem
from epimacro.models.lifecycle.parameters import WAKING_HOURS
from epimacro.models.lifecycle.steady_state import SteadyState
from epimacro.models.lifecycle.timeline import Timeline
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula

SUSCEPTIBLE, INFECTED, RECOVERED = 0, 1, 2

# Columns of an epidemic path, Z in eq. 2: the infected, their consumption and their outside hours.
PREVALENCE, SICK_CONSUMPTION, SICK_HOURS = 0, 1, 2


class Environment(NamedTuple):
    """Index order is period, type, health, wealth, for those that apply."""

    grid: Floats
    cell_widths: Floats
    discounted_transition: Floats
    transposed_transition: Floats
    entrants: Floats

    gross_return: float
    work_cost: float
    flow: Floats
    wage: Floats
    pension: Floats
    price: Floats
    kept_earnings: Floats
    subsidy: Floats
    threshold: Floats
    max_hours: Floats
    outside_cap: Floats
    outside_share: Floats

    consumption_transmission: float
    work_transmission: float
    other_transmission: float
    exit_rate: float
    fatality: Floats
    treatable: float
    untreated_ratio: float
    vaccine_period: int


def environment_for(steady: SteadyState, timeline: Timeline) -> Environment:
    """The environment before any tax that funds the subsidy."""
    parameters, types, transmission = steady.parameters, steady.types, steady.transmission
    cap = timeline.outside_cap / WAKING_HOURS

    # The susceptible stay at home as far as they can. Everyone else is indifferent.
    outside_share = np.ones((parameters.periods, len(types.age), 3))
    outside_share[: parameters.vaccine_period, :, SUSCEPTIBLE] -= types.home_share
    if parameters.infected_work_from_home:
        outside_share[: parameters.vaccine_period, :, INFECTED] -= types.home_share

    return Environment(
        steady.grid,
        np.gradient(steady.grid),
        steady.terms.discount * types.transition,
        np.ascontiguousarray(types.transition.T),
        steady.entrants,
        steady.terms.gross_return,
        steady.terms.work_cost,
        steady.life_flow - np.array([0, parameters.sickness_cost * steady.mean_flow, 0]),
        steady.wage * np.outer(types.efficiency, [1, parameters.sick_efficiency, 1]),
        steady.terms.pension,
        np.ones(parameters.periods),
        np.full(parameters.periods, 1 - parameters.payroll_tax),
        np.outer(timeline.subsidy * parameters.period_days / 7 / steady.dollars, types.works),
        timeline.threshold / WAKING_HOURS,
        np.minimum(cap[:, None] / (1 - types.home_share), types.works),
        cap,
        outside_share,
        # Both the buyer and the infected whom they meet are out less.
        transmission.consumption * (1 - parameters.home_consumption_share) ** 2,
        transmission.work,
        transmission.other,
        steady.exit_rate,
        types.fatality,
        float(parameters.treatable_share),
        float(parameters.untreated_fatality_ratio),
        parameters.vaccine_period,
    )


def with_tax(untaxed: Environment, timeline: Timeline, rate: float) -> Environment:
    path = rate * timeline.tax_shape
    return untaxed._replace(
        price=untaxed.price + path * timeline.taxes_consumption,
        kept_earnings=untaxed.kept_earnings - path * timeline.taxes_labour,
    )


@formula
def problem_of(world: Environment, epidemic: Floats, t: int, kind: int, health: int) -> Problem:
    exposed = 1.0 if health == SUSCEPTIBLE and t < world.vaccine_period else 0.0
    return Problem(
        world.gross_return,
        world.price[t],
        world.wage[kind, health] * world.kept_earnings[t],
        world.pension[kind],
        world.max_hours[t, kind],
        world.work_cost,
        world.flow[health],
        exposed * world.consumption_transmission * epidemic[t, SICK_CONSUMPTION],
        exposed * world.work_transmission * epidemic[t, SICK_HOURS] * world.outside_share[t, kind, health],
        exposed * world.other_transmission * epidemic[t, PREVALENCE],
    )


@formula
def next_health(world: Environment, epidemic: Floats, t: int, kind: int, health: int) -> tuple[float, float, float]:
    """Chances of each health state next period, short of a new infection (eqs. 3 and 4). The rest die."""
    if health == RECOVERED or t >= world.vaccine_period:
        return 0.0, 0.0, 1.0
    if health == SUSCEPTIBLE:
        return 1.0, 0.0, 0.0
    prevalence = epidemic[t, PREVALENCE]
    untreated = 1 - world.treatable / prevalence if prevalence > world.treatable else 0.0
    fatality = world.fatality[kind] * (1 + untreated * (world.untreated_ratio - 1))  # Eq. 20
    return 0.0, 1 - world.exit_rate, world.exit_rate * (1 - fatality)
