"""A policy as arrays over days."""

from math import log

import numpy as np

from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Coverage, Instrument, Lockdown, Policy, Testing
from epimacro.models.occupations.solver.states import JOBS, Timeline
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import scheduled

_NEGLIGIBLE_ODDS = 1e-3
"""Of obeying a lockdown. It then orders fewer people home than are there by choice."""


def timeline_of(policy: Policy, parameters: Parameters, first_day: int, end_day: int) -> Timeline:
    days = np.arange(first_day, end_day, dtype=float)
    contagious = (days < (parameters.vaccine_day or np.inf)).astype(float)

    def path(instrument: Instrument | None) -> Floats:
        if instrument is None:
            return np.zeros(len(days))
        return contagious * instrument.path(instrument.levels[0], parameters.start_date, days)

    test_rates, capacity, lockdown = np.zeros((len(days), 3, 2)), 0.0, np.zeros((len(days), JOBS))
    if policy.testing:
        test_rates[:] = contagious[:, None, None] * _test_rates(policy.testing, parameters, days)
        capacity = policy.testing.capacity_per_1000 / 1000 / (1 - parameters.old_share)
    if order := policy.lockdown:
        obeyed = path(order) * _compliance(order, days - order.first_day(parameters.start_date))
        lockdown[:] = np.outer(obeyed, order.low_skill.row + order.high_skill.row)
    antibodies, enforcement, visas = map(path, (policy.antibody_tests, policy.tracking, policy.visas))
    return Timeline(test_rates, capacity, antibodies, enforcement, lockdown, visas, contagious)


def settled_day(policy: Policy, parameters: Parameters) -> float:
    """The day from which the policy no longer changes, so that it cannot let a waiting epidemic loose."""
    start = parameters.start_date
    days = [instrument.last_change(start) for instrument in policy.instruments]
    if (order := policy.lockdown) and order.lasts and order.waning_per_day and order.compliance:
        odds = order.compliance / (1 - order.compliance)
        days.append(order.first_day(start) + log(odds / _NEGLIGIBLE_ODDS) / order.waning_per_day)
    return max(days, default=0)


def _test_rates(testing: Testing, parameters: Parameters, days: Floats) -> Floats:
    start, steps = parameters.start_date, testing.steps
    rates = np.stack([testing.path(level, start, days) for level in ("without_symptoms", "with_symptoms")], axis=-1)
    coverage = np.empty((len(days), 3))
    for column, group in enumerate(Coverage.model_fields):
        levels = [getattr(step.coverage or testing.coverage, group) for step in steps]
        varies = len(set(levels)) > 1
        constant = levels[0] if levels else getattr(testing.coverage, group)
        coverage[:, column] = scheduled(steps, levels, 0, start, days, testing.gradual) if varies else constant
    return coverage[:, :, None] * rates[:, None, :]


def _compliance(lockdown: Lockdown, days_in: Floats) -> Floats:
    """The logistic factor of eq. 13."""
    obeying = lockdown.compliance * np.exp(-lockdown.waning_per_day * days_in.clip(0))
    return obeying / (obeying + (1 - lockdown.compliance))
