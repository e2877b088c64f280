"""The instruments: the paper's subsidy and lockdown (section 4.2), sick pay, transfers and a furlough."""

import datetime as dt
from collections.abc import Iterator
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from epimacro.models.lifecycle.settings.economics import Share
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Schedule, Step, amount, long_date
from epimacro.settings.fields import BasePolicy, Name, Number
from epimacro.settings.money import Dollars, dollars
from epimacro.settings.search import Range

Hours = Annotated[Number, Field(ge=0, le=WAKING_HOURS)]
Percentile = Annotated[Number, Field(ge=0, le=100)]
Groups = Annotated[tuple[Name, ...], Field(min_length=1, max_length=20)]
Funding = Literal["consumption", "labour", "both", "debt"]
Reach = Literal["everyone", "employees"]

_TAXES = {
    "consumption": "a consumption tax",
    "labour": "a tax on earnings",
    "both": "equal taxes on consumption and earnings",
}


class Targeted(Instrument):
    groups: Groups | None = None
    """The age groups that it applies to. By default, all."""
    wage_percentiles: Range[Percentile] | None = None
    """Limits it to workers whose hourly wage ranks in this range, such as [0, 50]."""

    def limits(self) -> list[str]:
        limits = [" and ".join(self.groups)] if self.groups else []
        if self.wage_percentiles:
            limits.append("wage percentiles {:g} to {:g}".format(*self.wage_percentiles))
        return limits

    def reach(self) -> str:
        """Who it is limited to, in brackets, or nothing."""
        return f" ({', '.join(self.limits())} only)" if self.limits() else ""


class Paid(Targeted):
    reaches: Reach = "everyone"
    """With "employees" it misses the self-employed, who are taken to be the lowest-paid, and the retired."""

    def limits(self) -> list[str]:
        return super().limits() + ["employees"] * (self.reaches == "employees")


class PaymentStep(Step):
    per_week: Dollars
    """Dollars a week from this date; 0 ends the payment."""


class Payment(Paid):
    levels = ("per_week",)

    per_week: Dollars | None = None
    """Dollars a week."""
    schedule: Schedule[PaymentStep] | None = None
    """Dated amounts, in place of per_week, start, months and fade_months."""

    def describe(self, to: str) -> str:
        if self.steps:
            most, first = max(self.values()), long_date(self.steps[0].date)
            return f"Up to {dollars(most)} a week to {to}{self.reach()}, on a dated schedule from {first}."
        return f"{dollars(self.per_week or 0)} a week to {to}{self.reach()}, {self.when('falling to zero')}."


class SubsidyStep(PaymentStep):
    max_hours: Hours | None = None
    """The hours threshold from this date. By default, the subsidy's own."""


class Subsidy(Payment):
    schedule: Schedule[SubsidyStep] | None = None
    """Dated amounts, in place of per_week, start, months and fade_months."""
    max_hours: Hours = 0
    """The most that a claimant may work in a week, at home or outside."""

    def idle(self) -> Iterator[tuple[str, str]]:
        yield from super().idle()
        if self.schedule and all(step.max_hours is not None for step in self.schedule if step.per_week):
            yield "max_hours", "each entry of the schedule has its own"

    def condition(self) -> str:
        if any(step.max_hours is not None for step in self.schedule or ()):
            return "who work few enough hours"
        return f"who work at most {amount(self.max_hours, 'hour')}" if self.max_hours else "who do not work"


class FurloughStep(Step):
    share: Share
    """The share from this date; 0 ends the furlough."""


class Furlough(Paid):
    levels = ("share",)
    lasts_by_default = True

    share: Share | None = None
    """Share of lost earnings, after tax, that it replaces. By default 0.8, for as long as hours are capped."""
    ceiling_per_week: Dollars | None = None
    """What it pays at most, in dollars a week, to someone who loses all their hours. By default, mean net earnings."""
    schedule: Schedule[FurloughStep] | None = None
    """Dated shares, in place of share, start, months and fade_months."""

    @model_validator(mode="before")
    @classmethod
    def _usual_share(cls, given: Any) -> object:
        is_unset = isinstance(given, dict) and given.get("share") is None and given.get("schedule") is None
        return given | {"share": 0.8} if is_unset else given

    def end_day(self, outbreak: dt.date, noticed: int = 0) -> float:
        """It pays nothing once hours are free, so it never keeps a policy going."""
        return -inf

    def describe(self) -> str:
        ceiling = "mean earnings" if self.ceiling_per_week is None else f"{dollars(self.ceiling_per_week)} a week"
        share = f"{'up to ' if self.schedule else ''}{max(self.values()):.0%}"
        is_dated = self.schedule or self.start or self.trigger or not self.lasts
        timing = f", {self.when('falling to zero')}" if is_dated else ""
        return f"A furlough pays {share} of earnings, at most {ceiling}, for the hours lost{self.reach()}{timing}."


class LockdownStep(Step):
    max_outside_hours: Hours
    """The cap from this date; 100 lifts it."""


class Lockdown(Targeted):
    levels = ("max_outside_hours",)
    off = WAKING_HOURS
    timing = ("fade_to_hours",)

    max_outside_hours: Hours | None = None
    """The most that anyone may work outside the home in a week."""
    fade_to_hours: Hours = 50
    """The cap rises to this while it fades, and is then lifted."""
    schedule: Schedule[LockdownStep] | None = None
    """Dated caps, in place of max_outside_hours, start, months and fade_months."""

    @property
    def faded(self) -> float:
        """Fading never tightens a cap."""
        return max(self.fade_to_hours, self.max_outside_hours or 0)

    def idle(self) -> Iterator[tuple[str, str]]:
        yield from super().idle()
        if not self.fade_months:
            yield "fade_to_hours", "the cap does not fade; set fade_months"
        elif self.fade_to_hours < self.faded:
            yield "fade_to_hours", "it is below max_outside_hours, and fading never tightens a cap"

    def describe(self) -> str:
        if self.steps:
            cap, timing = f"as little as {amount(min(self.values()), 'hour')}", self.when()
        else:
            cap = amount(self.max_outside_hours or 0, "hour")
            timing = self.when(f"easing to {amount(self.faded, 'hour')}")
        return f"Outside work capped at {cap} a week{self.reach()} {timing}."


class Payments(BasePolicy):
    """What the government pays households, and how it pays for that."""

    subsidy: Subsidy | None = None
    """Pay people of working age to work few hours or none."""
    sick_pay: Payment | None = None
    """Pay infected workers to stay off work. While a subsidy is paid they may work its max_hours, and get both."""
    transfer: Payment | None = None
    """Pay people whatever they do, the retired included."""
    furlough: Furlough | None = None
    """Replace a share of the earnings that workers lose to a cap on their hours."""
    funding: Funding = "consumption"
    """What is taxed to pay for it all, at a rate that rises and falls with the payments. With "debt", a flat tax
    on consumption pays later."""
    debt_years: Number = Field(10, ge=1, le=1000)
    """Years over which a debt is repaid, from parameters.debt_repaid_from. 1000 is as good as for ever."""

    def idle(self) -> Iterator[tuple[str, str]]:
        if not any(isinstance(each, Paid) for _, each in self):
            yield from ((name, "the policy pays nothing") for name in ("funding", "debt_years"))
        elif self.funding != "debt":
            yield "debt_years", 'funding is not "debt"'

    def describe_payments(self) -> list[str]:
        payments = {
            f"those {self.subsidy.condition() if self.subsidy else ''}": self.subsidy,
            "the infected who stay off work": self.sick_pay,
            "everyone": self.transfer,
        }
        sentences = [payment.describe(to) for to, payment in payments.items() if payment]
        if self.furlough:
            sentences.append(self.furlough.describe())
        if sentences and self.funding == "debt":
            years = f"{self.debt_years:g} year{'s' * (self.debt_years != 1)}"
            sentences.append(f"Paid for by debt, which a consumption tax repays over {years}.")
        elif sentences:
            sentences.append(f"Paid for by {_TAXES[self.funding]}.")
        return sentences


class Policy(Payments):
    lockdown: Lockdown | None = None
    """Cap the hours that people work outside the home."""

    @model_validator(mode="after")
    def _check_furlough(self) -> Self:
        if self.furlough and not self.lockdown:
            raise ValueError("has a furlough, which pays for hours lost to a lockdown, but no lockdown; add one")
        return self

    def describe(self) -> str:
        sentences = self.describe_payments()
        if self.lockdown:
            sentences.append(self.lockdown.describe())
        return " ".join(sentences) or "No policy: people protect themselves as they see fit."
