"""The paper's disease: transmission, contacts between ages, hospitals and vaccination."""

from typing import NamedTuple

import numpy as np

from epimacro.epidemic.transmission import transmission_path
from epimacro.epidemic.vaccine import protection_chances
from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.solver.budget import INFECTED, SUSCEPTIBLE, Budget, Risk, problem_in
from epimacro.models.lifecycle.solver.households import Problem
from epimacro.models.lifecycle.solver.period import NextHealth
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.jit import formula
from epimacro.policy.schedule import DAYS_A_MONTH

# An epidemic is Z of eq. 2, by period and mixing group: the infected, their consumption and their outside hours.
PREVALENCE, SICK_CONSUMPTION, SICK_HOURS = 0, 1, 2


class Disease(NamedTuple):
    """Index order is period, type, health, for those that apply."""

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
    entrants_immune: Floats
    cure_period: int


def disease_for(steady: SteadyState, parameters: Parameters, periods: int) -> Disease:
    types, cure_period = steady.types, parameters.cure_period(periods)
    protected, contacts = protected_shares(parameters, periods), contact_weights(steady, parameters)

    # The susceptible stay at home as far as they can. Everyone else is indifferent.
    outside_share = np.ones((periods, len(types.age), 3))
    outside_share[:cure_period, :, SUSCEPTIBLE] -= types.home_share
    if parameters.infected_work_from_home:
        outside_share[:cure_period, :, INFECTED] -= types.home_share
    # Both the buyer and the infected whom they meet are out less.
    betas = transmission_of(steady, parameters)
    channels = [betas.other, betas.consumption * (1 - parameters.home_consumption_share) ** 2, betas.work]

    return Disease(
        outside_share=outside_share,
        transmission=np.outer(_multipliers(parameters, periods), np.array(channels)),
        mixing_group=np.minimum(types.age, len(contacts) - 1),
        contacts=contacts,
        exit_rate=parameters.exit_rate,
        fatality=types.fatality,
        treatable=parameters.treatable_share,
        untreated_ratio=parameters.untreated_fatality_ratio,
        waning=parameters.waning_chance,
        protection=np.ascontiguousarray(protection_chances(protected)[:, types.age]),
        entrants_immune=protected[:, 0].copy(),
        cure_period=cure_period,
    )


def transmission_of(steady: SteadyState, parameters: Parameters) -> equations.Transmission:
    shares = parameters.consumption_transmission_share, parameters.work_transmission_share
    return equations.transmission(parameters.r0, parameters.exit_rate, *shares, steady.consumption, steady.hours)


def _multipliers(parameters: Parameters, periods: int) -> Floats:
    """On transmission in each period: 0 once there is a cure."""
    steps, numbers = parameters.transmission_schedule or (), np.arange(periods, dtype=float)
    days, multipliers = numbers * parameters.period_days, [step.multiplier for step in steps]
    when = parameters.start_date, days, parameters.vaccine
    path = transmission_path(*when, steps, multipliers, unexplained=parameters.unexplained)
    return path * (numbers < parameters.cure_period(periods))


def arrival_chances(parameters: Parameters, periods: int) -> Floats:
    """The chance that a vaccine of unknown date comes in each period, if it has not yet."""
    chances = np.zeros(periods)
    if not parameters.vaccine_date_known:
        chances[1:], chances[-1] = parameters.vaccine_chance, 1
    return chances


def protected_shares(parameters: Parameters, periods: int) -> Floats:
    """By period and age: the share vaccinated by the period's end, times the efficacy."""
    if not parameters.vaccine_rollout:
        return np.zeros((periods, len(parameters.ages)))
    months = (np.arange(1.0, periods + 1) - parameters.vaccine_period) * parameters.period_days / DAYS_A_MONTH
    shares = {age.name: share for age, share in zip(parameters.ages, parameters.age_shares, strict=True)}
    return parameters.vaccine_rollout.protected_shares(months, shares)


def contact_weights(steady: SteadyState, parameters: Parameters) -> Floats:
    """How much an infected person of each age (column) counts in the risk of each age (row).

    They are scaled so that the epidemic starts as fast as with even mixing. With no contact matrix
    there is one mixing group, and one weight.
    """
    if parameters.contacts is None:
        return np.ones((1, 1))
    sizes = np.array(parameters.age_shares)
    weights = np.array(parameters.contacts) / sizes
    consumption, hours = (
        (steady.mass * each).sum(axis=1) @ steady.types.by_age / sizes
        for each in (steady.choices.consumption, steady.choices.hours)
    )
    by_consumption, by_work, other = transmission_of(steady, parameters)
    next_generation = by_consumption * np.outer(consumption, consumption) + by_work * np.outer(hours, hours) + other
    even, uneven = (np.abs(np.linalg.eigvals(sizes[:, None] * next_generation * each)).max() for each in (1, weights))
    return weights * even / max(uneven, 1e-300)


@formula
def problem_of(budget: Budget, disease: Disease, epidemic: Floats, t: int, kind: int, health: int) -> Problem:
    prevalence = consumption = hours = 0.0
    if health == SUSCEPTIBLE:
        for group in range(len(disease.contacts)):
            weight = disease.contacts[disease.mixing_group[kind], group]
            prevalence += weight * epidemic[t, group, PREVALENCE]
            consumption += weight * epidemic[t, group, SICK_CONSUMPTION]
            hours += weight * epidemic[t, group, SICK_HOURS]
    risk = Risk(
        disease.transmission[t, SICK_CONSUMPTION] * consumption,
        disease.transmission[t, SICK_HOURS] * hours * disease.outside_share[t, kind, health],
        disease.transmission[t, PREVALENCE] * prevalence,
        False,
    )
    return problem_in(budget, t, kind, health, risk, 0.0)


@formula
def next_health(disease: Disease, epidemic: Floats, t: int, kind: int, health: int) -> NextHealth:
    """Chances of each health state next period, short of a new infection (eqs. 3 and 4). The rest die."""
    if t >= disease.cure_period:
        return 0.0, 0.0, 1.0
    if health != INFECTED:
        susceptible = 1 - disease.protection[t, kind] if health == SUSCEPTIBLE else disease.waning
        return susceptible, 0.0, 1 - susceptible
    prevalence = 0.0
    for group in range(len(disease.contacts)):
        prevalence += epidemic[t, group, PREVALENCE]
    untreated = 1 - disease.treatable / prevalence if prevalence > disease.treatable else 0.0
    fatality = disease.fatality[kind] * (1 + untreated * (disease.untreated_ratio - 1))  # Eq. 20
    return 0.0, 1 - disease.exit_rate, disease.exit_rate * (1 - fatality)
