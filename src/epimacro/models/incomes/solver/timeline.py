"""A policy and the season, as a number for each step of the solver."""

import datetime as dt
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from epimacro.epidemic.transmission import transmission_path
from epimacro.errors import InputError
from epimacro.models.incomes.settings.parameters import MOST_WEEKS, WEEKS_A_YEAR, Parameters
from epimacro.models.incomes.settings.policy import Policy
from epimacro.numerics.arrays import Floats
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.schedule import DAYS_A_MONTH


class Timeline(NamedTuple):
    containment: Floats
    transfers: Floats
    """Dollars a week, per head of the whole initial population."""
    transmission: Floats
    """As a share of the usual."""
    first_aware: int
    first_taxed: int


@lru_cache(maxsize=4)  # Each policy is solved twice, to split the gap in deaths.
def timeline_of(policy: Policy, parameters: Parameters, weeks: int) -> Timeline:
    """Each step takes the mean over its days, so that a change in mid-week counts in part."""
    steps = ceil(7 * weeks / parameters.period_days) * parameters.steps_a_period + 1
    samples, start = ceil(parameters.step_days), parameters.start_date
    days = (np.arange(steps * samples) * parameters.step_days / samples).round(9)
    first_aware = step_at(parameters.unaware_weeks, parameters)

    def by_step(values: Floats) -> Floats:
        return values.reshape(steps, samples).mean(axis=1)

    def felt(instrument: Instrument | None) -> Floats:
        if instrument is None:
            return np.zeros(steps)
        return by_step(instrument.path(start, days, noticed=parameters.noticed_day)) * (np.arange(steps) >= first_aware)

    falls, unexplained = parameters.transmission_fall, parameters.unexplained
    left = [1 - step.fall for step in falls]
    return Timeline(
        felt(policy.containment),
        felt(policy.transfers) * (1 - parameters.high_income_share),
        by_step(transmission_path(start, days, parameters.vaccine, falls, left, unexplained=unexplained)),
        first_aware,
        step_at(parameters.tax_free_weeks, parameters),
    )


def step_at(weeks: float, parameters: Parameters) -> int:
    """The first step that starts this many weeks after the outbreak, or later."""
    return ceil(round(7 * weeks / parameters.step_days, 9))


def fewest_weeks(policy: Policy, parameters: Parameters) -> int:
    return max(weeks_needed(policy, parameters).values())


def weeks_needed(policy: Policy, parameters: Parameters) -> dict[tuple[str, ...], int]:
    """The horizon that each setting calls for: past its last change, as the last step is taken to go on for ever."""
    start, last_allowed = parameters.start_date, 7 * (MOST_WEEKS - WEEKS_A_YEAR)
    days: dict[tuple[str, ...], int] = {
        (name,): ceil(instrument.last_change(start, parameters.noticed_day))
        for name, instrument in instruments_of(policy).items()
    }
    if falls := parameters.transmission_fall:
        days["parameters", "transmission_fall"] = (falls[-1].date - start).days
    if parameters.unexplained:
        days["parameters", "unexplained"] = parameters.unexplained.last_change(start)
    for field, day in days.items():
        if day > last_allowed:
            last, latest = start + dt.timedelta(day), start + dt.timedelta(last_allowed)
            raise InputError(
                f"{'.'.join(field)} runs until {last}. With this start_date, the last change must be by {latest}.",
                field=field,
            )
    changes = {field: day / 7 for field, day in days.items()} | {
        ("parameters", "vaccine_months"): (parameters.vaccine_months or 0) * DAYS_A_MONTH / 7,
        ("parameters", "unaware_weeks"): parameters.unaware_weeks,
        ("parameters", "tax_free_weeks"): parameters.tax_free_weeks,
        ("parameters", "first_wave_weeks"): parameters.first_wave_weeks or 0,
        ("parameters", "output_days"): parameters.output_days / 7,
    }
    needed = {field: ceil(weeks) + WEEKS_A_YEAR // 2 for field, weeks in changes.items()}
    return needed | {("parameters", "horizon_weeks"): parameters.horizon_weeks}
