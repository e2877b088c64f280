"""A policy as paths over the model's periods. A period takes the policy in force on its first day."""

from dataclasses import dataclass

import numpy as np

from epimacro.errors import InputError
from epimacro.models.lifecycle.parameters import WAKING_HOURS, Parameters
from epimacro.models.lifecycle.policy import Lockdown, Policy, Subsidy
from epimacro.numerics.arrays import Floats
from epimacro.scenario.schedule import scheduled


@dataclass(frozen=True)
class Timeline:
    """Dollars and hours a week in each period. A cap of `WAKING_HOURS` is no cap."""

    subsidy: Floats
    threshold: Floats
    outside_cap: Floats
    taxes_consumption: bool
    taxes_labour: bool
    cut_short: bool
    """Whether the vaccine ends a policy that was set to run longer."""

    @property
    def acts(self) -> bool:
        return bool(self.subsidy.any() or (self.outside_cap < WAKING_HOURS).any())

    @property
    def tax_shape(self) -> Floats:
        return self.subsidy / max(self.subsidy.max(), 1e-300)


def timeline_of(policy: Policy, parameters: Parameters) -> Timeline:
    # Two periods past the last show whether the vaccine cuts the policy short.
    days = np.arange(parameters.periods + 2, dtype=float) * parameters.period_days
    amount, threshold = _subsidy_paths(policy.subsidy, parameters, days)
    cap = _cap_path(policy.lockdown, parameters, days)
    end = parameters.vaccine_period
    if policy.subsidy and _pays(policy.subsidy):
        _check_seen("subsidy", any(amount[:end] > 0), parameters)
    if policy.lockdown and _restricts(policy.lockdown):
        _check_seen("lockdown", any(cap[:end] < WAKING_HOURS), parameters)
    cut_short = bool((amount[end + 1 :] > 0).any() or (cap[end + 1 :] < WAKING_HOURS).any())
    amount[end:], cap[end:] = 0, WAKING_HOURS
    funding = policy.subsidy.funding if policy.subsidy else "consumption"
    return Timeline(amount[:-2], threshold[:-2], cap[:-2], funding != "labour", funding != "consumption", cut_short)


def _subsidy_paths(subsidy: Subsidy | None, parameters: Parameters, days: Floats) -> tuple[Floats, Floats]:
    if subsidy is None:
        return np.zeros_like(days), np.zeros_like(days)
    if steps := subsidy.schedule:
        thresholds = [subsidy.max_hours if step.max_hours is None else step.max_hours for step in steps]
        amounts = scheduled(steps, [step.per_week for step in steps], 0, parameters.start_date, days, subsidy.gradual)
        return amounts, scheduled(steps, thresholds, 0, parameters.start_date, days)
    amounts = (subsidy.per_week or 0) * subsidy.strength(parameters.start_date, days)
    return amounts, np.full_like(days, subsidy.max_hours)


def _cap_path(lockdown: Lockdown | None, parameters: Parameters, days: Floats) -> Floats:
    if lockdown is None:
        return np.full_like(days, WAKING_HOURS)
    if steps := lockdown.schedule:
        caps = [step.max_outside_hours for step in steps]
        return scheduled(steps, caps, WAKING_HOURS, parameters.start_date, days, lockdown.gradual)
    strength = lockdown.strength(parameters.start_date, days)
    cap = strength * (lockdown.max_outside_hours or 0) + (1 - strength) * lockdown.last_cap
    return np.where(strength > 0, cap, WAKING_HOURS)


def _pays(subsidy: Subsidy) -> bool:
    if subsidy.schedule:
        return any(step.per_week for step in subsidy.schedule)
    return bool(subsidy.per_week and (subsidy.months or subsidy.fade_months))


def _restricts(lockdown: Lockdown) -> bool:
    if lockdown.schedule:
        return any(step.max_outside_hours < WAKING_HOURS for step in lockdown.schedule)
    return lockdown.max_outside_hours != WAKING_HOURS and bool(lockdown.months or lockdown.fade_months)


def _check_seen(instrument: str, in_force: bool, parameters: Parameters) -> None:
    """A mistyped year must not pass for a policy that has no effect."""
    if not in_force:
        raise InputError(
            f"the {instrument} would never apply. It must be in force on the first day of at least one "
            f"{parameters.period_days}-day period between start_date = {parameters.start_date} and the vaccine, "
            f"{parameters.vaccine_months:g} months later."
        )
