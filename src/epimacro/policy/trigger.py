"""A rule that switches an instrument on and off as the epidemic rises and falls."""

from typing import Self

from pydantic import Field, model_validator

from epimacro.policy.schedule import amount
from epimacro.settings.fields import Name, Number, Settings, Whole


class Trigger(Settings):
    signal: Name
    """The series to watch, such as infected_pct. It is reviewed about once a week."""
    on: Number = Field(gt=0, le=1e12)
    """The instrument is switched on when the signal is above this."""
    off: Number = Field(ge=0, le=1e12)
    """It is switched off when the signal is below this."""
    min_weeks: Number = Field(2, ge=0, le=104)
    """The least time between one switch and the next."""
    delay_days: Whole = Field(0, ge=0, le=90)
    """How old the data are at each review."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.off > self.on:
            raise ValueError(f"has off = {self.off:g} above on = {self.on:g}; off must be at most on")
        return self

    def describe(self) -> str:
        seen = f", as seen {amount(self.delay_days, 'day')} late," if self.delay_days else ""
        least = f", with at least {amount(self.min_weeks, 'week')} between switches" if self.min_weeks else ""
        return f"from when {self.signal}{seen} passes {self.on:,g} until it falls below {self.off:,g}{least}"
