"""The instruments: the paper's subsidy and lockdown (section 4.2), sick pay, and lump-sum transfers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.policy.schedule import Schedule, Step, Timed, amount, long_date
from epimacro.settings.fields import BasePolicy, Name, Number
from epimacro.settings.money import Dollars, dollars
from epimacro.settings.search import Range

Hours = Annotated[Number, Field(ge=0, le=WAKING_HOURS)]
Percentile = Annotated[Number, Field(ge=0, le=100)]
Groups = Annotated[tuple[Name, ...], Field(min_length=1, max_length=20)]
Funding = Literal["consumption", "labour", "both"]

_TAXES = {
    "consumption": "a consumption tax",
    "labour": "a tax on earnings",
    "both": "equal taxes on consumption and earnings",
}


class Targeted(Timed):
    groups: Groups | None = None
    """The age groups that it applies to. By default, all."""
    wage_percentiles: Range[Percentile] | None = None
    """Limits it to workers whose hourly wage ranks in this range, such as [0, 50]."""

    def reach(self) -> str:
        """Who it is limited to, in brackets, or nothing."""
        limits = [" and ".join(self.groups)] if self.groups else []
        if self.wage_percentiles:
            limits.append("wage percentiles {:g} to {:g}".format(*self.wage_percentiles))
        return f" ({', '.join(limits)} only)" if limits else ""


class PaymentStep(Step):
    per_week: Dollars
    """Dollars a week from this date; 0 ends the payment."""


class Payment(Targeted):
    per_week: Dollars | None = None
    """Dollars a week."""
    schedule: Schedule[PaymentStep] | None = None
    """Dated amounts, in place of per_week, start, months and fade_months."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_shape_or_schedule("per_week", self.schedule)
        return self

    def describe(self, to: str) -> str:
        if self.schedule:
            most, first = max(step.per_week for step in self.schedule), long_date(self.schedule[0].date)
            return f"Up to {dollars(most)} a week to {to}{self.reach()}, on a dated schedule from {first}."
        return f"{dollars(self.per_week or 0)} a week to {to}{self.reach()}, {self.timing('falling to zero')}."


class SubsidyStep(PaymentStep):
    max_hours: Hours | None = None
    """The hours threshold from this date. By default, the subsidy's own."""


class Subsidy(Payment):
    schedule: Schedule[SubsidyStep] | None = None
    """Dated amounts, in place of per_week, start, months and fade_months."""
    max_hours: Hours = 0
    """The most that a claimant may work in a week, at home or outside."""

    def condition(self) -> str:
        if any(step.max_hours is not None for step in self.schedule or ()):
            return "who work few enough hours"
        return f"who work at most {amount(self.max_hours, 'hour')}" if self.max_hours else "who do not work"


class LockdownStep(Step):
    max_outside_hours: Hours
    """The cap from this date; 100 lifts it."""


class Lockdown(Targeted):
    max_outside_hours: Hours | None = None
    """The most that anyone may work outside the home in a week."""
    fade_to_hours: Hours = 50
    """The cap rises to this while it fades, and is then lifted."""
    schedule: Schedule[LockdownStep] | None = None
    """Dated caps, in place of max_outside_hours, start, months and fade_months."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_shape_or_schedule("max_outside_hours", self.schedule)
        return self

    @property
    def last_cap(self) -> float:
        """Fading never tightens a cap."""
        return max(self.fade_to_hours, self.max_outside_hours or 0)

    def describe(self) -> str:
        if self.schedule:
            cap = f"as little as {amount(min(step.max_outside_hours for step in self.schedule), 'hour')}"
            timing = f"on a dated schedule from {long_date(self.schedule[0].date)}"
        else:
            cap = amount(self.max_outside_hours or 0, "hour")
            timing = self.timing(f"easing to {amount(self.last_cap, 'hour')}")
        return f"Outside work capped at {cap} a week{self.reach()} {timing}."


class Payments(BasePolicy):
    """What the government pays households, and how it pays for that."""

    subsidy: Subsidy | None = None
    """Pay people of working age to work few hours or none."""
    sick_pay: Payment | None = None
    """Pay infected workers to stay off work. While a subsidy is paid they may work its max_hours, and get both."""
    transfer: Payment | None = None
    """Pay people whatever they do, the retired included."""
    funding: Funding = "consumption"
    """What is taxed to pay for it all. The rate rises and falls with the payments, and is solved for."""

    def describe_payments(self) -> list[str]:
        payments = {
            f"those {self.subsidy.condition() if self.subsidy else ''}": self.subsidy,
            "the infected who stay off work": self.sick_pay,
            "everyone": self.transfer,
        }
        sentences = [payment.describe(to) for to, payment in payments.items() if payment]
        if sentences:
            sentences.append(f"Paid for by {_TAXES[self.funding]}.")
        return sentences


class Policy(Payments):
    lockdown: Lockdown | None = None
    """Cap the hours that people work outside the home."""

    def describe(self) -> str:
        sentences = self.describe_payments()
        if self.lockdown:
            sentences.append(self.lockdown.describe())
        return " ".join(sentences) or "No policy: people protect themselves as they see fit."
