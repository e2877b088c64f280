"""A policy and the season, as a number for each step of the solver."""

import datetime as dt
from math import ceil
from typing import NamedTuple

import numpy as np

from epimacro.errors import InputError
from epimacro.models.incomes.settings.parameters import MOST_WEEKS, WEEKS_A_YEAR, Parameters
from epimacro.models.incomes.settings.policy import Containment, Policy, Transfers
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import DAYS_A_MONTH, scheduled


class Timeline(NamedTuple):
    appeal: Floats
    """Of consuming: 1 less containment."""
    transfers: Floats
    """Dollars a week, per head of the whole initial population."""
    transmission: Floats
    """As a share of the usual."""
    first_aware: int
    first_taxed: int


def timeline_of(policy: Policy, parameters: Parameters, weeks: int) -> Timeline:
    """Each step takes the mean over its days, so that a change in mid-week counts in part."""
    steps = ceil(7 * weeks / parameters.period_days) * parameters.steps_a_period + 1
    samples = ceil(parameters.step_days)
    days = (np.arange(steps * samples) * parameters.step_days / samples).round(9)

    def by_step(values: Floats) -> Floats:
        return values.reshape(steps, samples).mean(axis=1)

    falls = parameters.transmission_fall
    transmission = 1 - scheduled(falls, [step.fall for step in falls], 0, parameters.start_date, days)
    if parameters.vaccine_months is not None:
        transmission *= days < round(parameters.vaccine_months * DAYS_A_MONTH)
    first_aware = step_at(parameters.unaware_weeks, parameters)
    containment, transfers = (
        by_step(_levels(each, parameters, days)) * (np.arange(steps) >= first_aware)
        for each in (policy.containment, policy.transfers)
    )
    return Timeline(
        1 - containment,
        transfers * (1 - parameters.high_income_share),
        by_step(transmission),
        first_aware,
        step_at(parameters.tax_free_weeks, parameters),
    )


def step_at(weeks: float, parameters: Parameters) -> int:
    """The first step that starts this many weeks after the outbreak, or later."""
    return ceil(round(7 * weeks / parameters.step_days, 9))


def fewest_weeks(policy: Policy, parameters: Parameters) -> int:
    """A horizon that ends after the last foreseen change, because the last step is taken to go on for ever."""
    dated = {
        "containment": _last_day(policy.containment, parameters),
        "transfers": _last_day(policy.transfers, parameters),
        "parameters.transmission_fall": max((step.date for step in parameters.transmission_fall), default=dt.date.min),
    }
    latest = parameters.start_date + dt.timedelta(weeks=MOST_WEEKS - WEEKS_A_YEAR)
    for name, date in dated.items():
        if date > latest:
            raise InputError(f"{name} runs until {date}. With this start_date, the last change must be by {latest}.")
    changes = (
        (max(dated.values()) - parameters.start_date).days / 7,
        (parameters.vaccine_months or 0) * DAYS_A_MONTH / 7,
        parameters.unaware_weeks,
        parameters.tax_free_weeks,
        parameters.first_wave_weeks or 0,
        parameters.output_days / 7,
    )
    return max(parameters.horizon_weeks, ceil(max(changes)) + WEEKS_A_YEAR // 2)


def starts_unnoticed(policy: Policy, parameters: Parameters) -> bool:
    """Whether an instrument is in force on a day before people can respond to it."""
    instruments = [each for each in (policy.containment, policy.transfers) if each]
    first = min(
        (each.schedule[0].date if each.schedule else each.start or dt.date.max for each in instruments),
        default=dt.date.max,
    )
    days = np.arange((first - parameters.start_date).days, 7.0 * parameters.unaware_weeks)
    return any(_levels(each, parameters, days).any() for each in instruments)


def _levels(instrument: Containment | Transfers | None, parameters: Parameters, days: Floats) -> Floats:
    if instrument is None:
        return np.zeros_like(days)
    if instrument.schedule:
        return scheduled(instrument.schedule, instrument.levels, 0, parameters.start_date, days, instrument.gradual)
    return instrument.levels[0] * instrument.strength(parameters.aware_date, days - 7 * parameters.unaware_weeks)


def _last_day(instrument: Containment | Transfers | None, parameters: Parameters) -> dt.date:
    if instrument is None:
        return dt.date.min
    if instrument.schedule:
        return instrument.schedule[-1].date
    months = (instrument.months or 0) + instrument.fade_months
    return (instrument.start or parameters.aware_date) + dt.timedelta(days=ceil(months * DAYS_A_MONTH))
