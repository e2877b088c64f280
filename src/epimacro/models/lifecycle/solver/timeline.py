"""A policy as paths over the model's periods. A period takes the policy in force on its first day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf

import numpy as np

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.lifecycle.settings.households import WAKING_HOURS, HouseholdParameters
from epimacro.models.lifecycle.settings.policy import Lockdown, Payment, Payments, Targeted
from epimacro.models.lifecycle.solver.population import Types
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import mid_ranks
from epimacro.policy.schedule import DAYS_A_MONTH, Step, scheduled

_PAYMENTS = ("subsidy", "sick_pay", "transfer")


@dataclass(frozen=True)
class Timeline:
    """Dollars and hours a week, by period and type. A cap of `WAKING_HOURS` is no cap."""

    subsidy: Floats
    sick_pay: Floats
    transfer: Floats
    outside_cap: Floats
    threshold: Floats
    """By period alone."""
    taxes_consumption: bool
    taxes_labour: bool

    @property
    def offered(self) -> Floats:
        """The sum of the payments on offer in each period."""
        return self.subsidy.max(axis=1) + self.sick_pay.max(axis=1) + self.transfer.max(axis=1)

    @cached_property
    def tax_shape(self) -> Floats:
        offered = self.offered
        return offered / max(offered.max(), 1e-300)


def timeline_of(policy: Payments, steady: SteadyState, periods: int, outside_cap: Floats | None = None) -> Timeline:
    """`outside_cap` is in hours a week, by period and type. By default there is none."""
    parameters = steady.parameters
    days = np.arange(periods, dtype=float) * parameters.period_days
    threshold = np.full(periods, policy.subsidy.max_hours if policy.subsidy else 0.0)
    if policy.subsidy and (steps := policy.subsidy.schedule):
        hours = [policy.subsidy.max_hours if step.max_hours is None else step.max_hours for step in steps]
        threshold = scheduled(steps, hours, policy.subsidy.max_hours, parameters.start_date, days)
    payments = [_laid_out(name, getattr(policy, name), 0.0, steady, periods) for name in _PAYMENTS]
    threshold = threshold * payments[0].any(axis=1)  # Sick pay alone allows no work.
    cap = lockdown_cap(None, steady, periods) if outside_cap is None else outside_cap
    subsidy, sick_pay, transfer = payments
    return Timeline(
        subsidy, sick_pay, transfer, cap, threshold, policy.funding != "labour", policy.funding != "consumption"
    )


def lockdown_cap(lockdown: Lockdown | None, steady: SteadyState, periods: int) -> Floats:
    return _laid_out("lockdown", lockdown, float(WAKING_HOURS), steady, periods)


def _laid_out(
    name: str, instrument: Payment | Lockdown | None, idle: float, steady: SteadyState, periods: int
) -> Floats:
    parameters, types = steady.parameters, steady.types
    if instrument is None:
        return np.full((periods, len(types.age)), idle)
    days = np.arange(periods, dtype=float) * parameters.period_days
    running = np.arange(periods) < parameters.cure_period(periods)
    path = np.where(running, _path(instrument, parameters, days), idle)
    # A mistyped year must not pass for a policy that has no effect.
    if _days_in_force(instrument, parameters) > -inf and (path == idle).all():
        raise InputError(
            f"the {name} would never apply. It must be in force on the first day of at least one "
            f"{parameters.period_days}-day period from start_date = {parameters.start_date} until "
            f"{parameters.date_of(running.sum())}, when the epidemic ends."
        )
    return np.where(_reach(name, instrument, parameters, types), path[:, None], idle)


def periods_in_force(policy: Payments, parameters: HouseholdParameters) -> float:
    """From the outbreak until the policy's end. Infinite for a schedule that never ends."""
    instruments = [each for _, each in policy if isinstance(each, Payment | Lockdown)]
    days = max([0, *(_days_in_force(each, parameters) for each in instruments)])
    return days if days == inf else ceil(round(days / parameters.period_days, 9))


def rounding_errors(policy: Payments, parameters: HouseholdParameters, periods: int) -> Iterator[tuple[str, float]]:
    """For each instrument, the share by which whole periods overstate its level summed over days."""
    days = np.arange(periods * parameters.period_days, dtype=float)
    for name, instrument in policy:
        if isinstance(instrument, Payment | Lockdown):
            depth = np.abs(_path(instrument, parameters, days) - _levels(instrument)[2])
            if depth.any():
                yield name, depth[:: parameters.period_days].mean() / depth.mean() - 1


def _levels(instrument: Payment | Lockdown) -> tuple[Sequence[Step], list[float], float]:
    """Its schedule, if any; the levels that it takes; and the level at which it does nothing."""
    if isinstance(instrument, Payment):
        payments = instrument.schedule or ()
        return payments, [step.per_week for step in payments] or [instrument.per_week or 0], 0
    caps = instrument.schedule or ()
    return caps, [step.max_outside_hours for step in caps] or [instrument.max_outside_hours or 0], WAKING_HOURS


def _path(instrument: Payment | Lockdown, parameters: HouseholdParameters, days: Floats) -> Floats:
    steps, levels, idle = _levels(instrument)
    if steps:
        return scheduled(steps, levels, idle, parameters.start_date, days, instrument.gradual)
    strength = instrument.strength(parameters.start_date, days)
    faded = instrument.last_cap if isinstance(instrument, Lockdown) else 0
    return np.where(strength > 0, faded + strength * (levels[0] - faded), idle)


def _days_in_force(instrument: Payment | Lockdown, parameters: HouseholdParameters) -> float:
    """The day of its end, counted from the outbreak. Minus infinity if it is set to do nothing."""
    steps, levels, idle = _levels(instrument)
    active = [index for index, level in enumerate(levels) if level != idle]
    months = (instrument.months or 0) + instrument.fade_months
    if not active or not (steps or months):
        return -inf
    if not steps:
        return ((instrument.start or parameters.start_date) - parameters.start_date).days + months * DAYS_A_MONTH
    return inf if active[-1] + 1 == len(steps) else (steps[active[-1] + 1].date - parameters.start_date).days


def _reach(name: str, instrument: Targeted, parameters: HouseholdParameters, types: Types) -> Floats:
    """1 for each type that the instrument applies to."""
    reached = np.ones(len(types.age)) if name == "transfer" else types.works
    names = [age.name for age in parameters.ages]
    if instrument.groups:
        for group in set(instrument.groups) - set(names):
            raise InputError(f"{name}.groups has {shorten(group)}, which is not an age group. {suggest(group, names)}")
        reached = reached * np.isin(names, instrument.groups)[types.age]
    ranks = 100 * mid_ranks(types.efficiency, types.mass * types.works)
    if instrument.wage_percentiles:
        low, high = instrument.wage_percentiles
        reached = reached * types.works * (low <= ranks) * (ranks <= high)
    if not reached.any():
        levels = ", ".join(f"{rank:.3g}" for rank in np.unique(ranks[types.works > 0]))
        raise InputError(
            f"the {name} reaches nobody. Its groups must include workers, and its wage_percentiles one of the "
            f"model's wage levels, which are at {levels}."
        )
    return reached
