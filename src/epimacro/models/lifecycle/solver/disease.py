"""The disease's surroundings over time: transmission, contacts between ages, and vaccination."""

import numpy as np

from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import DAYS_A_MONTH, scheduled


def transmission_path(parameters: Parameters, periods: int) -> Floats:
    """The multiplier on transmission in each period: 0 once there is a cure."""
    steps, numbers = parameters.transmission_schedule or (), np.arange(periods, dtype=float)
    multipliers = [step.multiplier for step in steps]
    path = scheduled(steps, multipliers, 1, parameters.start_date, numbers * parameters.period_days)
    return path * (numbers < parameters.cure_period(periods))


def arrival_chances(parameters: Parameters, periods: int) -> Floats:
    """The chance that a vaccine of unknown date comes in each period, if it has not yet."""
    chances = np.zeros(periods)
    if not parameters.vaccine_date_known:
        chances[1:], chances[-1] = parameters.vaccine_chance, 1
    return chances


def protected_shares(parameters: Parameters, periods: int) -> Floats:
    """By period and age: the share vaccinated by the period's end, times the efficacy."""
    shares = np.zeros((periods, len(parameters.ages)))
    if rollout := parameters.vaccine_rollout:
        names = [age.name for age in parameters.ages]
        months = (np.arange(periods) + 1 - parameters.vaccine_period) * parameters.period_days / DAYS_A_MONTH
        doses = rollout.share_per_month * months
        for index in map(names.index, rollout.order or names[::-1]):
            shares[:, index] = rollout.efficacy * np.clip(doses / parameters.age_shares[index], 0, 1)
            doses = doses - parameters.age_shares[index]
    return shares


def protection_chances(shares: Floats) -> Floats:
    """The chance that a susceptible person is protected in each period, so as to give `shares`."""
    before = np.vstack([np.zeros_like(shares[0]), shares[:-1]])
    return (shares - before) / np.maximum(1 - before, 1e-300)


def contact_weights(steady: SteadyState) -> Floats:
    """How much an infected person of each age (column) counts in the risk of each age (row).

    They are scaled so that the epidemic starts as fast as with even mixing. With no contact matrix
    there is one mixing group, and one weight.
    """
    if steady.parameters.contacts is None:
        return np.ones((1, 1))
    sizes = np.array(steady.parameters.age_shares)
    weights = np.array(steady.parameters.contacts) / sizes
    consumption, hours = (
        (steady.mass * each).sum(axis=1) @ steady.types.by_age / sizes
        for each in (steady.choices.consumption, steady.choices.hours)
    )
    by_consumption, by_work, other = steady.transmission
    next_generation = by_consumption * np.outer(consumption, consumption) + by_work * np.outer(hours, hours) + other
    even, uneven = (np.abs(np.linalg.eigvals(sizes[:, None] * next_generation * each)).max() for each in (1, weights))
    return weights * even / max(uneven, 1e-300)
