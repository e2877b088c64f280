"""When a policy instrument is in force: a simple hold-then-fade shape, or a dated schedule."""

import datetime as dt
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, TypeVar

from pydantic import AfterValidator, Field

from epimacro.settings.fields import Date, Number, Settings

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats

DAYS_A_YEAR = 364
"""Fifty-two weeks, so that weekly and fortnightly periods fill a year."""

DAYS_A_MONTH = DAYS_A_YEAR / 12
MOST_STEPS = 2000
Months = Annotated[Number, Field(ge=0, le=240)]


class Step(Settings):
    """One entry of a dated schedule. A subclass adds the levels, which hold until the next entry."""

    date: Date
    """The first day on which this entry holds."""


AnyStep = TypeVar("AnyStep", bound=Step)


def _in_date_order(steps: tuple[AnyStep, ...]) -> tuple[AnyStep, ...]:
    ordered = tuple(sorted(steps, key=lambda step: step.date))
    for earlier, later in pairwise(ordered):
        if earlier.date == later.date:
            raise ValueError(f"has two entries for {later.date}; each date may appear once")
    return ordered


Schedule = Annotated[tuple[AnyStep, ...], Field(min_length=1, max_length=MOST_STEPS), AfterValidator(_in_date_order)]


class Timed(Settings):
    """An instrument that holds its level for some months and then fades."""

    start: Date | None = None
    """The first day. By default, the day the outbreak starts."""
    months: Months | None = None
    """Months at the full level."""
    fade_months: Months = 0
    """Further months over which it eases off, in a straight line."""
    gradual: bool = False
    """Whether a schedule moves in a straight line from each entry to the next, instead of in steps."""

    def check_shape_or_schedule(self, level: str, schedule: Sequence[Step] | None) -> None:
        """Raise unless either the field `level` and `months`, or else a schedule, is given."""
        shape = {name: getattr(self, name) for name in (level, "months", "start")}
        if schedule is None:
            if self.gradual:
                raise ValueError("is gradual but has no schedule; use fade_months, or add a schedule")
            if missing := [name for name in (level, "months") if shape[name] is None]:
                raise ValueError(f"needs {' and '.join(missing)}, or a dated schedule")
        elif given := [name for name, value in shape.items() if value is not None] + (
            ["fade_months"] if self.fade_months else []
        ):
            raise ValueError(f"has both a schedule and {', '.join(given)}; give one or the other")

    def strength(self, outbreak: dt.date, days: "Floats") -> "Floats":
        """1 at the full level and 0 when not in force, on each of `days` since the outbreak."""
        months = (days - ((self.start or outbreak) - outbreak).days) / DAYS_A_MONTH
        remaining = ((self.months or 0) + self.fade_months - months).round(9)
        return (months >= 0) * (remaining / max(self.fade_months, 1e-12)).clip(0, 1)

    def timing(self, easing: str) -> str:
        """The shape in words. `easing` says what happens during the fade."""
        text = f"for {amount(self.months or 0, 'month')}"
        if self.start:
            text += f" from {long_date(self.start)}"
        if self.fade_months:
            text += f", then {easing} over {amount(self.fade_months, 'month')}"
        return text


def scheduled(
    steps: Sequence[Step],
    levels: Sequence[float],
    before: float,
    outbreak: dt.date,
    days: "Floats",
    gradual: bool = False,
) -> "Floats":
    """The level in force on each of `days` since the outbreak: `before` until the first step."""
    import numpy as np

    first_days = [(step.date - outbreak).days for step in steps]
    if gradual:
        return np.interp(days, first_days, levels, left=before)
    return np.array([before, *levels], dtype=float)[np.searchsorted(first_days, days, side="right")]


def long_date(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"


def amount(count: float, unit: str) -> str:
    return f"{count:.3g} {unit}{'' if count == 1 else 's'}"
