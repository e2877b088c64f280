"""Changes in transmission that cost nothing and happen under every policy: dated steps, seasons and the vaccine."""

import datetime as dt
from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING

from pydantic import Field

from epimacro.epidemic.unexplained import Unexplained
from epimacro.epidemic.vaccine import Vaccine
from epimacro.policy.schedule import DAYS_A_CALENDAR_YEAR, Step, scheduled
from epimacro.settings.fields import Number, Settings, Whole

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats


class TransmissionStep(Step):
    multiplier: Number = Field(ge=0, le=10)
    """Transmission from this date, as a multiple of the one that r0 gives."""


class Seasons(Settings):
    amplitude: Number = Field(ge=0, le=0.9)
    """Share by which transmission at its yearly peak is above its mean, and six months later below it."""
    peak_month: Whole = Field(1, ge=1, le=12)
    """The month in whose middle it peaks: 1 for a northern winter, 7 for a southern one."""

    def multipliers(self, outbreak: dt.date, days: "Floats") -> "Floats":
        import numpy as np

        peak = (dt.date(outbreak.year, self.peak_month, 15) - outbreak).days
        return 1 + self.amplitude * np.cos(2 * np.pi * (days - peak) / DAYS_A_CALENDAR_YEAR)


def transmission_path(
    outbreak: dt.date,
    days: "Floats",
    vaccine: Vaccine,
    steps: Sequence[Step] = (),
    multipliers: Sequence[float] = (),
    seasons: Seasons | None = None,
    unexplained: Unexplained | None = None,
) -> "Floats":
    """Transmission on each of `days` since the outbreak, as a multiple of the usual. One multiplier for each step."""
    path = scheduled(steps, multipliers, 1, outbreak, days) * (days < vaccine.transmission_ends)
    for factor in (seasons, unexplained):
        path = path * factor.multipliers(outbreak, days) if factor else path
    return path


def last_change(
    outbreak: dt.date, vaccine: Vaccine, steps: Sequence[Step] = (), unexplained: Unexplained | None = None
) -> int:
    """The day from which transmission stays as it is, seasons aside."""
    if vaccine.transmission_ends < inf:
        return int(vaccine.transmission_ends)
    stepped = (steps[-1].date - outbreak).days if steps else 0
    return max(stepped, unexplained.last_change(outbreak)) if unexplained else stepped
