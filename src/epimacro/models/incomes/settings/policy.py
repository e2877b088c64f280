"""The two instruments (section 5.4): containment, and transfers to the low-income."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Schedule, Step, long_date
from epimacro.settings.fields import BasePolicy, Date, Number
from epimacro.settings.money import Dollars, dollars

MOST_CONTAINMENT = 0.9


def _leaves_enough(level: object) -> object:
    if isinstance(level, int | float) and not isinstance(level, bool) and level >= 1:
        raise ValueError(f"would push consumption down to subsistence; it is a share, from 0 to {MOST_CONTAINMENT}")
    return level


Level = Annotated[Number, Field(ge=0, le=MOST_CONTAINMENT), BeforeValidator(_leaves_enough)]


class Noticed(Instrument):
    start: Date | None = None
    """The first day. By default, the day people notice the epidemic."""


class ContainmentStep(Step):
    level: Level
    """The level from this date; 0 ends containment."""


class Containment(Noticed):
    levels = ("level",)

    level: Level | None = None
    """Share by which closures cut the appeal of consuming, and so a saver's spending above subsistence."""
    schedule: Schedule[ContainmentStep] | None = None
    """Dated levels, in place of level, start, months and fade_months."""

    def describe(self) -> str:
        most = f"{'up to ' if self.steps else ''}{100 * max(self.values()):.3g}%"
        return f"Containment cuts the appeal of consuming by {most} {_when(self, 'easing off')}."


class TransfersStep(Step):
    per_week: Dollars
    """Dollars a week from this date; 0 ends the transfers."""


class Transfers(Noticed):
    levels = ("per_week",)

    per_week: Dollars | None = None
    """Dollars a week for each low-income person. The shares of those who die stay with their households."""
    schedule: Schedule[TransfersStep] | None = None
    """Dated amounts, in place of per_week, start, months and fade_months."""

    def describe(self) -> str:
        most = max(self.values())
        amount = f"{'up to ' if self.steps else ''}{dollars(most)} a week"
        return f"Each low-income person gets {amount} {_when(self, 'falling to zero')}."


def _when(instrument: Containment | Transfers, easing: str) -> str:
    if not instrument.steps:
        return instrument.when(easing)
    end = "onwards" if instrument.lasts else f"to {long_date(instrument.steps[-1].date)}"
    return f"on a dated schedule from {long_date(instrument.steps[0].date)} {end}"


class Policy(BasePolicy):
    containment: Containment | None = None
    """Close businesses, which cuts demand."""
    transfers: Transfers | None = None
    """Pay the low-income, borrow to do so, and later tax the high-income."""

    def describe(self) -> str:
        sentences = [each.describe() for each in (self.containment, self.transfers) if each]
        return " ".join(sentences) or "No containment and no transfers: people protect themselves as they see fit."
