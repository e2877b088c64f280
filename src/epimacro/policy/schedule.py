"""The calendar: months, and dated schedules of levels."""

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

DAYS_A_CALENDAR_YEAR = 365.25
"""For seasons, and for shares of a year's GDP."""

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
    return f"{count:.{4 if 4 * count % 1 == 0 else 3}g} {unit}{'' if count == 1 else 's'}"
