"""The instruments: restrictions, school closure and masks, and the life-cycle households' payments."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from epimacro.models.lifecycle.settings.economics import Share
from epimacro.models.lifecycle.settings.policy import Payment, Payments
from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Schedule, Step
from epimacro.settings.fields import Number

Level = Annotated[Number, Field(ge=0, le=100)]
Cut = Annotated[Number, Field(ge=0, le=0.95)]

_MASK_COST = 0.25


class RestrictionsStep(Step):
    level: Level
    """The level from this date; 0 lifts them."""


class Restrictions(Instrument):
    levels = ("level",)
    levels_explained = "Levels follow Oxford's index, on which the lockdowns of spring 2020 were about 70 to 90."

    level: Level | None = None
    """Oxford's stringency index, from 0 to 100. The lockdowns of spring 2020 were about 70 to 90."""
    schedule: Schedule[RestrictionsStep] | None = None
    """Dated levels, in place of level, start, months and fade_months."""

    def describe(self) -> str:
        return f"Restrictions at {_up_to(self)}level {max(self.values()):.3g} of 100 {self.when()}."


class ClosureStep(Step):
    share: Share
    """The share closed from this date; 0 opens them all."""


class SchoolClosure(Instrument):
    levels = ("share",)

    share: Share | None = None
    """Share of schools that are closed."""
    schedule: Schedule[ClosureStep] | None = None
    """Dated shares, in place of share, start, months and fade_months."""

    def describe(self) -> str:
        share = max(self.values())
        which = "Schools" if share == 1 else f"{_up_to(self).capitalize()}{100 * share:.3g}% of schools"
        return f"{which} closed {self.when('reopening')}."


class MasksStep(Step):
    transmission_cut: Cut
    """The cut from this date; 0 ends it."""


class Masks(Instrument):
    levels = ("transmission_cut",)

    transmission_cut: Cut | None = None
    """Share by which all transmission falls."""
    cost_share: Share | None = None
    """What its largest cut costs each person, as a share of their consumption. By default, 0.25 x the cut squared."""
    schedule: Schedule[MasksStep] | None = None
    """Dated cuts, in place of transmission_cut, start, months and fade_months."""

    @property
    def cost_weight(self) -> float:
        """The cost as a multiple of the cut squared."""
        largest = max(self.values())
        return _MASK_COST if self.cost_share is None or largest < 1e-9 else self.cost_share / largest**2

    def describe(self) -> str:
        cut = max(self.values())
        return (
            f"Masks or the like cut transmission by {_up_to(self)}{100 * cut:.3g}% {self.when()}, at a cost worth "
            f"{_up_to(self)}{100 * self.cost_weight * cut**2:.3g}% of consumption."
        )


class SickPay(Payment):
    aware_share: Share = 0.5
    """Share of the infected who know it, and so can claim."""


class Policy(Payments):
    restrictions: Restrictions | None = None
    """Limit gatherings, travel, shops and work outside the home."""
    school_closure: SchoolClosure | None = None
    """Close schools. Parents work less, and pupils learn less."""
    masks: Masks | None = None
    """Masks, or any other measure that cuts transmission at a stated cost a head."""
    sick_pay: SickPay | None = None
    """Pay workers who know that they are infected to stay off work."""

    @model_validator(mode="after")
    def _check_furlough(self) -> Self:
        if self.furlough and not self.restrictions:
            raise ValueError("has a furlough, which pays for hours lost to restrictions, but no restrictions; add some")
        return self

    def describe(self) -> str:
        sentences = [each.describe() for each in (self.restrictions, self.school_closure, self.masks) if each]
        sentences += self.describe_payments()
        if self.sick_pay:
            sentences.append(f"{100 * self.sick_pay.aware_share:.3g}% of the infected know it in time to claim.")
        return " ".join(sentences) or "No policy: people protect themselves as they see fit."


def _up_to(instrument: Instrument) -> str:
    return "up to " if instrument.steps else ""
