"""The one instrument (section 3.3): the share of the luxury sector that is shut."""

import datetime as dt
from collections.abc import Mapping
from math import ceil
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from epimacro.models.sectors.settings.parameters import Share
from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Schedule, Step, long_date
from epimacro.settings.fields import BasePolicy, Number

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

MidpointDays = Annotated[Number, Field(ge=0, le=3650)]
ReopeningDays = Annotated[Number, Field(ge=1, le=2000)]

_LOGISTIC_REACH = 4
"""This many times reopening_days after its midpoint, a logistic path is below 2e-7."""

_SAMPLES_A_DAY = 6
"""Half a month is a whole number of these."""


def logistic(share: float, midpoint_days: float, reopening_days: float, days: "Floats") -> "Floats":
    """The draft's path, whose slope coefficient is -4 / reopening_days. tanh cannot overflow."""
    import numpy as np

    return share / 2 * (1 - np.tanh(2 * (days - midpoint_days) / reopening_days))


def logistic_end(midpoint_days: float, reopening_days: float) -> int:
    return ceil(midpoint_days + _LOGISTIC_REACH * reopening_days)


class ShutdownStep(Step):
    share: Share
    """Share of the luxury sector that is shut from this date; 0 reopens it."""


class Shutdown(Instrument):
    levels = ("share",)
    timing = ("midpoint_days", "reopening_days")

    share: Share | None = None
    """Share of the luxury sector that is shut."""
    midpoint_days: MidpointDays | None = None
    """For the draft's logistic path, in place of months: days until half of what was shut has reopened."""
    reopening_days: ReopeningDays | None = None
    """Days around that midpoint in which three quarters of the reopening happens."""
    schedule: Schedule[ShutdownStep] | None = None
    """Dated shares, in place of all the rest. The last holds for ever."""

    def check_timing(self) -> None:
        if self.midpoint_days is None and self.reopening_days is None:
            super().check_timing()
        elif missing := [name for name in ("share", "midpoint_days", "reopening_days") if getattr(self, name) is None]:
            raise ValueError(f"is a logistic path and needs {' and '.join(missing)}")
        elif extra := [
            name
            for name in ("months", "fade_months", "gradual", "schedule")
            if getattr(self, name) != type(self).model_fields[name].default
        ]:
            raise ValueError(f"has both midpoint_days and {', '.join(extra)}; give one or the other")

    @property
    def lasting_share(self) -> float:
        return self.schedule[-1].share if self.schedule else 0.0

    def last_change(self, outbreak: dt.date, noticed: int = 0) -> float:
        if self.midpoint_days is not None and self.reopening_days:
            return self.first_day(outbreak, noticed) + logistic_end(self.midpoint_days, self.reopening_days)
        return super().last_change(outbreak, noticed)

    def path(self, outbreak: dt.date, days: "Floats", level: str | None = None, noticed: int = 0) -> "Floats":
        """The share shut at each of `days` since the outbreak. It jumps only between whole days."""
        import numpy as np

        if self.steps:
            return super().path(outbreak, days, level, noticed)
        if self.midpoint_days is not None and self.reopening_days:
            since = days - self.first_day(outbreak, noticed)
            return (since >= 0) * logistic(self.share or 0, self.midpoint_days, self.reopening_days, since)
        # Months end part of the way through a day, so each day gets its mean.
        in_force = max(min(int(days.max()), ceil(self.last_change(outbreak, noticed))), 0) + 1
        samples = (np.arange(in_force * _SAMPLES_A_DAY) + 0.5) / _SAMPLES_A_DAY
        daily = super().path(outbreak, samples, level, noticed).reshape(-1, _SAMPLES_A_DAY).mean(axis=1)
        return daily.take(days.astype(int), mode="clip")

    def describe(self) -> str:
        if self.steps:
            return f"Up to {100 * max(self.values()):.3g}% of the luxury sector shut, {self.when()}."
        shut = f"{100 * (self.share or 0):.3g}% of the luxury sector shut"
        if self.midpoint_days is None:
            return f"{shut} {self.when('reopening')}."
        since = f" from {long_date(self.start)}" if self.start else ""
        return (
            f"{shut}{since}, reopening over about {self.reopening_days:.0f} days around day {self.midpoint_days:.0f}."
        )


class Policy(BasePolicy):
    shutdown: Shutdown | None = None
    """Send luxury-sector workers home. Transfers to everyone out of work follow by themselves."""

    def describe(self) -> str:
        return self.shutdown.describe() if self.shutdown else "Nothing is shut."


def logistic_policy(point: Mapping[str, float]) -> Policy:
    return Policy(shutdown=Shutdown.model_validate(point)) if point["share"] else Policy()
