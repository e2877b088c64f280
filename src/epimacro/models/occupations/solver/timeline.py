"""A policy as arrays over days."""

from math import log

import numpy as np

from epimacro.epidemic.transmission import transmission_path
from epimacro.models.occupations import equations
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Coverage, Policy, Testing
from epimacro.models.occupations.states import JOBS, Timeline
from epimacro.numerics.arrays import Floats
from epimacro.policy.instrument import Instrument, last_change
from epimacro.policy.schedule import scheduled

_NEGLIGIBLE_ODDS = 1e-3
"""Of obeying a lockdown. It then orders fewer people home than are there by choice."""


def timeline_of(policy: Policy, parameters: Parameters, first_day: int, end_day: int) -> Timeline:
    days = np.arange(first_day, end_day, dtype=float)
    contagious = transmission_path(parameters.start_date, days, parameters.vaccine)

    def path(instrument: Instrument | None) -> Floats:
        if instrument is None:
            return np.zeros(len(days))
        return contagious * instrument.path(parameters.start_date, days)

    test_rates, capacity, lockdown = np.zeros((len(days), 3, 2)), 0.0, np.zeros((len(days), JOBS))
    if policy.testing:
        test_rates[:] = contagious[:, None, None] * _test_rates(policy.testing, parameters, days)
        capacity = policy.testing.capacity_per_1000 / 1000 / (1 - parameters.old_share)
    if order := policy.lockdown:
        days_in = (days - order.first_day(parameters.start_date)).clip(0)
        obeyed = path(order) * equations.compliance(order.compliance, order.waning_per_day, days_in)
        lockdown[:] = np.outer(obeyed, order.low_skill.row + order.high_skill.row)
    antibodies, enforcement, visas = map(path, (policy.antibody_tests, policy.tracking, policy.visas))
    transmission = transmission_path(
        parameters.start_date, days, parameters.vaccine, unexplained=parameters.unexplained
    )
    return Timeline(test_rates, capacity, antibodies, enforcement, lockdown, visas, contagious, transmission)


def settled_day(policy: Policy, parameters: Parameters) -> float:
    """The day from which the policy no longer changes, so that it cannot let a waiting epidemic loose."""
    start = parameters.start_date
    days = [last_change(policy, start), parameters.unexplained.last_change(start) if parameters.unexplained else 0]
    if (order := policy.lockdown) and order.lasts and order.waning_per_day and order.compliance:
        odds = order.compliance / (1 - order.compliance)
        days.append(order.first_day(start) + log(odds / _NEGLIGIBLE_ODDS) / order.waning_per_day)
    return max(days)


def _test_rates(testing: Testing, parameters: Parameters, days: Floats) -> Floats:
    start, steps = parameters.start_date, testing.schedule or ()
    rates = np.stack([testing.path(start, days, level) for level in ("without_symptoms", "with_symptoms")], axis=-1)
    coverage = np.empty((len(days), 3))
    for column, group in enumerate(Coverage.model_fields):
        levels = [getattr(step.coverage or testing.coverage, group) for step in steps]
        varies = len(set(levels)) > 1
        constant = levels[0] if levels else getattr(testing.coverage, group)
        coverage[:, column] = scheduled(steps, levels, 0, start, days, testing.gradual) if varies else constant
    return coverage[:, :, None] * rates[:, None, :]
