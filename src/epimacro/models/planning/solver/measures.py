"""A policy's restrictions, school closure and masks as paths. A period takes each one's mean over its days."""

from dataclasses import dataclass

import numpy as np

from epimacro.models.planning import equations
from epimacro.models.planning.settings.parameters import Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.numerics.arrays import Floats
from epimacro.policy.instrument import Instrument

_NEGLIGIBLE_LOSS = 1e-4


@dataclass(frozen=True)
class InForce:
    """Shares from 0 to 1, by period."""

    restrictions: Floats
    schools_closed: Floats
    mask_cut: Floats
    mask_cost: Floats
    lost_output: Floats
    """What the cap on outside hours is set to cost. With 0 there is no cap."""
    shops_closed: Floats


def days_of(parameters: Parameters, periods: int) -> Floats:
    return np.arange(periods * parameters.period, dtype=float)


def by_period(parameters: Parameters, daily: Floats) -> Floats:
    return daily.reshape(-1, parameters.period).mean(axis=1)


def in_force(policy: Policy, parameters: Parameters, periods: int) -> InForce:
    days = days_of(parameters, periods)
    running = days < parameters.vaccine.policies_end

    def path(instrument: Instrument | None) -> Floats:
        if instrument is None:
            return np.zeros(periods)
        return by_period(parameters, running * instrument.path(parameters.start_date, days))

    restrictions, mask_cut = path(policy.restrictions) / 100, path(policy.masks)
    adapted = equations.adaptation(restrictions, parameters.period)
    loss = equations.lost_output(
        restrictions, adapted, parameters.lost_output, parameters.hospitality_share, parameters.adaptation_weeks
    )
    return InForce(
        restrictions,
        path(policy.school_closure),
        mask_cut,
        equations.mask_cost(mask_cut, policy.masks.cost_weight if policy.masks else 0),
        np.where(loss < _NEGLIGIBLE_LOSS, 0, loss),
        parameters.closed_spending * loss,
    )
