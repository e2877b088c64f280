"""The two instruments (section 4.2): a stay-at-home subsidy and a lockdown."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epimacro.models.lifecycle.parameters import WAKING_HOURS
from epimacro.scenario.fields import BasePolicy, Number
from epimacro.scenario.money import Dollars
from epimacro.scenario.schedule import Schedule, Step, Timed, long_date

Hours = Annotated[Number, Field(ge=0, le=WAKING_HOURS)]
Funding = Literal["consumption", "labour", "both"]

TAXES = {
    "consumption": "a consumption tax",
    "labour": "a tax on earnings",
    "both": "equal taxes on consumption and earnings",
}


def _span(dates: list[dt.date]) -> str:
    return f"on a dated schedule from {long_date(dates[0])}"


class SubsidyStep(Step):
    per_week: Dollars
    """Dollars a week from this date; 0 ends the subsidy."""
    max_hours: Hours | None = None
    """The hours threshold from this date. By default, the subsidy's own."""


class Subsidy(Timed):
    per_week: Dollars | None = None
    """Dollars a week, paid to anyone of working age who works few enough hours."""
    max_hours: Hours = 0
    """The most that a claimant may work in a week, at home or outside."""
    funding: Funding = "consumption"
    """What is taxed to pay for it. The rate rises and falls with the subsidy, and is solved for."""
    schedule: Schedule[SubsidyStep] | None = None
    """Dated amounts, in place of per_week, start, months and fade_months."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_shape_or_schedule("per_week", self.schedule)
        return self

    def describe(self) -> str:
        if self.schedule:
            amount = f"Up to ${max(step.per_week for step in self.schedule):,.0f} a week"
            timing = _span([step.date for step in self.schedule])
        else:
            amount, timing = f"${self.per_week:,.0f} a week", self.timing("falling to zero")
        if any(step.max_hours is not None for step in self.schedule or ()):
            who = "who work few enough hours"
        else:
            who = f"who work at most {self.max_hours:.3g} hours" if self.max_hours else "who do not work"
        return f"{amount} to those {who}, {timing}, paid for by {TAXES[self.funding]}."


class LockdownStep(Step):
    max_outside_hours: Hours
    """The cap from this date; 100 lifts it."""


class Lockdown(Timed):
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
            tightest = min(step.max_outside_hours for step in self.schedule)
            timing = _span([step.date for step in self.schedule])
            return f"Outside work capped at as little as {tightest:.3g} hours a week, {timing}."
        timing = self.timing(f"easing to {self.last_cap:.3g} hours")
        return f"Outside work capped at {self.max_outside_hours:.3g} hours a week {timing}."


class Policy(BasePolicy):
    subsidy: Subsidy | None = None
    """Pay people to stay at home."""
    lockdown: Lockdown | None = None
    """Order people to stay at home."""

    def describe(self) -> str:
        instruments = [each.describe() for each in (self.subsidy, self.lockdown) if each]
        return " ".join(instruments) or "No policy: people protect themselves as they see fit."
