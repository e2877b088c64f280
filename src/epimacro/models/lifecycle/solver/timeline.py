"""A policy as paths over the model's periods. A period takes the policy in force on its first day."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf

import numpy as np

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.households import WAKING_HOURS, HouseholdParameters
from epimacro.models.lifecycle.settings.policy import Furlough, Lockdown, Paid, Payments, Targeted
from epimacro.models.lifecycle.solver.repayment import Repayment
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import mid_ranks
from epimacro.policy.instrument import end_day, instruments_of
from epimacro.policy.schedule import scheduled
from epimacro.settings.idle import idle_note


@dataclass(frozen=True)
class Timeline:
    """Dollars and hours a week, by period and type. A cap of `WAKING_HOURS` is no cap."""

    subsidy: Floats
    sick_pay: Floats
    transfer: Floats
    furlough: Floats
    outside_cap: Floats
    threshold: Floats
    """By period alone."""
    taxes_consumption: bool
    taxes_labour: bool
    repayment: Repayment | None
    """Of the debt, if the policy borrows."""
    notes: tuple[Note, ...]
    """On settings that do nothing in this economy."""

    @property
    def payments(self) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in ("subsidy", "sick_pay", "transfer", "furlough")}

    @property
    def offered(self) -> Floats:
        """The sum of the payments on offer in each period."""
        return np.sum([each.max(axis=1) for each in self.payments.values()], axis=0)

    @cached_property
    def tax_shape(self) -> Floats:
        """The tax in each period, as a share of its peak."""
        offered = self.offered
        return self.repayment.is_due(len(offered)) if self.repayment else offered / max(offered.max(), 1e-300)


def timeline_of(policy: Payments, steady: SteadyState, periods: int, outside_cap: Floats | None = None) -> Timeline:
    """`outside_cap` is in hours a week, by period and type. By default there is none."""
    parameters = steady.parameters
    days = np.arange(periods, dtype=float) * parameters.period_days
    subsidy, sick_pay, transfer, furloughed = (
        _laid_out(name, getattr(policy, name), steady, periods)
        for name in ("subsidy", "sick_pay", "transfer", "furlough")
    )
    threshold = np.full(periods, policy.subsidy.max_hours if policy.subsidy else 0.0)
    if policy.subsidy and (steps := policy.subsidy.schedule):
        hours = [policy.subsidy.max_hours if step.max_hours is None else step.max_hours for step in steps]
        threshold = scheduled(steps, hours, policy.subsidy.max_hours, parameters.start_date, days)
    cap = lockdown_cap(None, steady, periods) if outside_cap is None else outside_cap
    furlough = _furlough_pay(policy.furlough, furloughed, cap, steady) if policy.furlough else furloughed
    borrows = policy.funding == "debt" and any(each.any() for each in (subsidy, sick_pay, transfer, furlough))
    return Timeline(
        subsidy=subsidy,
        sick_pay=sick_pay,
        transfer=transfer,
        furlough=furlough,
        outside_cap=cap,
        threshold=threshold * subsidy.any(axis=1),  # Sick pay alone allows no work.
        taxes_consumption=policy.funding != "labour",
        taxes_labour=policy.funding in ("labour", "both"),
        repayment=Repayment(steady, policy.debt_years, periods) if borrows else None,
        notes=tuple(_idle(policy, steady, furlough)),
    )


def lockdown_cap(lockdown: Lockdown | None, steady: SteadyState, periods: int) -> Floats:
    return _laid_out("lockdown", lockdown, steady, periods, Lockdown.off)


def periods_in_force(policy: Payments, parameters: HouseholdParameters) -> float:
    """From the outbreak until the policy's end. Infinite for a schedule that never ends."""
    days = end_day(policy, parameters.start_date)
    return days if days == inf else ceil(round(days / parameters.period_days, 9))


def rounding_errors(policy: Payments, parameters: HouseholdParameters, periods: int) -> Iterator[tuple[str, float]]:
    """For each instrument, the share by which whole periods overstate its level summed over days."""
    days = np.arange(periods * parameters.period_days, dtype=float)
    for name, instrument in instruments_of(policy).items():
        if isinstance(instrument, Targeted):
            depth = np.abs(instrument.path(parameters.start_date, days) - instrument.off)
            if depth.any():
                yield name, depth[:: parameters.period_days].mean() / depth.mean() - 1


def _idle(policy: Payments, steady: SteadyState, furlough: Floats) -> Iterator[Note]:
    for name, payment in instruments_of(policy).items():
        if isinstance(payment, Paid) and payment.reaches == "employees":
            everyone = payment.model_copy(update={"reaches": "everyone"})
            if (_reach(name, payment, steady) == _reach(name, everyone, steady)).all():
                share = steady.parameters.self_employed_share
                yield idle_note((name, "reaches"), f"with self_employed_share = {share:g}, it misses nobody")
    if policy.furlough and any(policy.furlough.values()) and not furlough.any():
        reason = "while it is on offer, no cap keeps those whom it reaches below their usual hours"
        yield idle_note(("furlough",), "its ceiling is 0" if policy.furlough.ceiling_per_week == 0 else reason)


def _furlough_pay(furlough: Furlough, share: Floats, cap: Floats, steady: SteadyState) -> Floats:
    """It follows each type's usual hours, and not what anyone chooses, so it bends no choice."""
    types = steady.types
    hours = (steady.mass * steady.choices.hours).sum(axis=1) / types.mass
    earnings = steady.net_wage * hours * steady.dollars * 7 / steady.parameters.period_days
    ceiling = furlough.ceiling_per_week
    if ceiling is None:
        ceiling = float(np.average(earnings, weights=types.mass * types.works))
    outside = WAKING_HOURS * equations.outside_hours(hours, types.home_share)
    return np.minimum(share * earnings, ceiling) * np.maximum(1 - cap / np.maximum(outside, 1e-300), 0)


def _laid_out(name: str, instrument: Targeted | None, steady: SteadyState, periods: int, off: float = 0) -> Floats:
    parameters = steady.parameters
    if instrument is None:
        return np.full((periods, len(steady.mass)), float(off))
    days = np.arange(periods, dtype=float) * parameters.period_days
    running = np.arange(periods) < parameters.cure_period(periods)
    path = np.where(running, instrument.path(parameters.start_date, days), off)
    # A mistyped year must not pass for a policy that has no effect.
    if (path == off).all() and any(instrument.spells(parameters.start_date)):
        raise InputError(
            f"the {name} would never apply. It must be in force on the first day of at least one "
            f"{parameters.period_days}-day period from start_date = {parameters.start_date} until "
            f"{parameters.date_of(running.sum())}, when the epidemic ends.",
            field=(name, "schedule" if instrument.steps else "start"),
        )
    return np.where(_reach(name, instrument, steady), path[:, None], off)


def _reach(name: str, instrument: Targeted, steady: SteadyState) -> Floats:
    """1 for each type that the instrument applies to."""
    parameters, types = steady.parameters, steady.types
    reached = np.ones(len(types.age)) if name == "transfer" else types.works
    names = [age.name for age in parameters.ages]
    if instrument.groups:
        for group in set(instrument.groups) - set(names):
            message = f"{name}.groups has {shorten(group)}, which is not an age group. {suggest(group, names)}"
            raise InputError(message, field=(name, "groups"))
        reached = reached * np.isin(names, instrument.groups)[types.age]
    ranks, field = 100 * mid_ranks(types.efficiency, types.mass * types.works), "groups"
    if instrument.wage_percentiles and reached @ types.works:
        field = "wage_percentiles"
    if instrument.wage_percentiles:
        low, high = instrument.wage_percentiles
        reached = reached * types.works * (low <= ranks) * (ranks <= high)
    if not reached.any():
        wages = ", ".join(f"{rank:.3g}" for rank in np.unique(ranks[types.works > 0]))
        raise InputError(
            f"the {name} reaches nobody. Its groups must include workers, and its wage_percentiles one of the "
            f"model's wage levels, which are at {wages}.",
            field=(name, field),
        )
    if isinstance(instrument, Paid) and instrument.reaches == "employees":
        reached = reached * types.works * (ranks >= 100 * parameters.self_employed_share)
        if not reached.any():
            raise InputError(
                f"the {name} reaches nobody: all whom it is meant for are retired, or among the lowest-paid "
                f'{parameters.self_employed_share:.0%} of workers, who are self-employed. Set reaches = "everyone".',
                field=(name, "reaches"),
            )
    return reached
