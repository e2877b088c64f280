"""An instrument of policy: a level that holds for some months and then fades, or follows a dated schedule."""

import datetime as dt
from collections.abc import Iterator, Sequence
from math import inf
from typing import TYPE_CHECKING, ClassVar, Self, cast

from pydantic import ValidationError, model_validator

from epimacro.policy.schedule import DAYS_A_MONTH, Months, Step, amount, long_date, scheduled
from epimacro.policy.trigger import Trigger
from epimacro.settings.fields import BasePolicy, Date, Settings

if TYPE_CHECKING:
    from epimacro.numerics.arrays import Floats


class Instrument(Settings):
    """A subclass declares its level as an optional field, and names it in `levels`.

    To take dates it also declares `schedule: Schedule[ItsStep] | None`, whose steps have fields of the same names.
    Days count from the `outbreak`. With no `start`, an instrument starts on the day `noticed`.
    """

    levels: ClassVar[tuple[str, ...]]
    off: ClassVar[float] = 0
    """The level at which it does nothing."""
    lasts_by_default: ClassVar[bool] = False
    """Whether `months` may be left out, to mean that it never ends."""
    levels_explained: ClassVar[str] = ""
    """A sentence that tells a brief's reader what its levels mean, if they are in no everyday unit."""
    timing: ClassVar[tuple[str, ...]] = ()
    """Any fields of its own that say when it applies, and that a schedule therefore replaces."""

    start: Date | None = None
    """The first day. By default, the day the outbreak starts."""
    months: Months | None = None
    """Months at the full level."""
    fade_months: Months = 0
    """Further months over which it eases off, in a straight line."""
    gradual: bool = False
    """Whether a schedule moves in a straight line from each entry to the next, instead of in steps."""
    trigger: Trigger | None = None
    """Switches it on and off by the state of the epidemic. Any start and months say when this rule applies."""

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if self.trigger and any(self.start is None or step.date >= self.start for step in self._earlier):
            raise ValueError("has both a trigger and schedule; give one or the other, or a start after the schedule")
        self.check_timing()
        if self.trigger:
            self._check_trigger()
        return self

    def _check_trigger(self) -> None:
        if "schedule" not in type(self).model_fields:
            raise ValueError("takes no dated schedule, and so no trigger")
        if self.fade_months:
            raise ValueError("has both a trigger and fade_months; give one or the other")
        try:
            self.switched_on(self.start or dt.date(2000, 1, 1), [0, 1])
        except ValidationError:
            raise ValueError(f"has a trigger, so it must hold one {self.levels[0]} while it is on") from None

    def switched_on(self, outbreak: dt.date, days: Sequence[int], first_review: int | None = None) -> Self:
        """With a schedule in place of its trigger: on from the first of `days`, off from the second, and so on.

        What held before the rule's start goes on until its `first_review`.
        """
        on, off = {name: self.values(name)[0] for name in self.levels}, dict.fromkeys(self.levels, self.off)
        steps = [{"date": outbreak + dt.timedelta(day), **(off if index % 2 else on)} for index, day in enumerate(days)]
        handover = self.start if first_review is None else outbreak + dt.timedelta(first_review)
        if self._earlier and handover not in [step["date"] for step in steps]:
            steps.insert(0, {"date": handover, **off})
        kept = self.model_fields_set - {*self.levels, "trigger", "start", "months"}
        schedule = [*self._earlier, *steps] or [{"date": outbreak, **off}]
        return self.model_validate({name: getattr(self, name) for name in kept} | {"schedule": schedule})

    def check_timing(self) -> None:
        """Raise ValueError unless it has a level and a length, or else a schedule."""
        given = [name for name in (*self.levels, "months", "start") if getattr(self, name) is not None]
        if self.steps:
            if given := given + ["fade_months"] * bool(self.fade_months):
                raise ValueError(f"has both a schedule and {', '.join(given)}; give one or the other")
            return
        if self.gradual:
            raise ValueError("is gradual but has no schedule; use fade_months, or add a schedule")
        missing = [] if set(given) & set(self.levels) else [" or ".join(self.levels)]
        missing += ["months"] * (self.months is None and not self.lasts_by_default and not self.trigger)
        if missing:
            raise ValueError(f"needs {' and '.join(missing)}, or a dated schedule")
        if self.fade_months and self.months is None:
            raise ValueError("has fade_months but never ends; add months")

    @property
    def steps(self) -> Sequence[Step]:
        return () if self.trigger else getattr(self, "schedule", None) or ()

    @property
    def _earlier(self) -> Sequence[Step]:
        """Beside a trigger, a schedule says what held until its start."""
        return (getattr(self, "schedule", None) or ()) if self.trigger else ()

    @property
    def begins_on(self) -> bool:
        """Whether its trigger takes over while it is in force."""
        return any(getattr(step, name) not in (None, self.off) for step in self._earlier[-1:] for name in self.levels)

    @property
    def terms(self) -> set[str]:
        """The fields that say whom it reaches and how, as against how much and when."""
        return type(self).model_fields.keys() - {*Instrument.model_fields, *self.levels, *self.timing, "schedule"}

    @property
    def faded(self) -> float:
        """The level that a fade heads for."""
        return self.off

    def values(self, level: str | None = None) -> list[float]:
        """What a level (by default the first) is set to: one number, or one for each step."""
        found = (getattr(each, level or self.levels[0]) for each in self.steps or cast(Sequence[object], [self]))
        return [self.off if value is None else value for value in found]

    def path(self, outbreak: dt.date, days: "Floats", level: str | None = None, noticed: int = 0) -> "Floats":
        """Its level on each day, as an array.

        Args:
            outbreak: The date of day 0.
            days: Days since then, such as 0, 7, 14 for a weekly model.
            level: Which of `levels`. By default the first.
            noticed: The day on which it starts if it has no `start`.
        """
        import numpy as np

        assert not self.trigger, "a trigger has no path until it is solved into a schedule"
        values = self.values(level)
        if self.steps:
            return scheduled(self.steps, values, self.off, outbreak, days, self.gradual)
        if self.months is None:
            return np.where(days >= self.first_day(outbreak, noticed), float(values[0]), self.off)
        strength = self.strength(outbreak, days, noticed)
        return np.where(strength > 0, self.faded + strength * (values[0] - self.faded), self.off)

    def strength(self, outbreak: dt.date, days: "Floats", noticed: int = 0) -> "Floats":
        """Of one that holds for its months and then fades: 1 at the full level, and 0 when not in force."""
        months = (days - self.first_day(outbreak, noticed)) / DAYS_A_MONTH
        remaining = ((self.months or 0) + self.fade_months - months).round(9)
        return (months >= 0) * (remaining / max(self.fade_months, 1e-12)).clip(0, 1)

    def _steps_on(self) -> list[bool]:
        return [any(value != self.off for value in row) for row in zip(*map(self.values, self.levels), strict=True)]

    def first_day(self, outbreak: dt.date, noticed: int = 0) -> int:
        """Of a schedule, its first step that does something."""
        if self.steps and any(on := self._steps_on()):
            return (self.steps[on.index(True)].date - outbreak).days
        return (self.start - outbreak).days if self.start else noticed

    def last_change(self, outbreak: dt.date, noticed: int = 0) -> float:
        """The day from which it stays as it is, whether on or off."""
        if self.steps:
            return (self.steps[-1].date - outbreak).days
        return self.first_day(outbreak, noticed) + ((self.months or 0) + self.fade_months) * DAYS_A_MONTH

    def spells(self, outbreak: dt.date, noticed: int = 0) -> Iterator[tuple[float, float]]:
        """The first day and the end of each stretch in which it is in force."""
        on = self._steps_on()
        if self.steps:
            days = [*((step.date - outbreak).days for step in self.steps), inf]
            rising = [self.gradual and after for after in (*on[1:], False)]
            yield from ((days[i], days[i + 1]) for i in range(len(on)) if on[i] or rising[i])
        elif on[0]:
            first, end = self.first_day(outbreak, noticed), self.last_change(outbreak, noticed)
            if self.lasts or first < end:
                yield first, inf if self.lasts else end

    @property
    def lasts(self) -> bool:
        """Whether it never ends."""
        return self._steps_on()[-1] if self.steps else self.months is None

    def end_day(self, outbreak: dt.date, noticed: int = 0) -> float:
        """The day from which it is off for good: infinite if it lasts, and minus infinity if it is never on."""
        return max((end for _, end in self.spells(outbreak, noticed)), default=-inf)

    def when(self, easing: str = "easing off") -> str:
        """Its dates in words. `easing` says what happens during the fade."""
        if self.steps:
            return f"on a dated schedule from {long_date(self.steps[0].date)}"
        since = f" from {long_date(self.start)}" if self.start else ""
        dates = since if self.months is None else f" for {amount(self.months, 'month')}{since}"
        if self.trigger:
            earlier = ", and before that on a dated schedule" * bool(self._earlier)
            return self.trigger.describe() + (f", under a rule that applies{dates}" if dates else "") + earlier
        if self.months is None:
            return f"{since.strip() or 'from the outbreak'} onwards"
        fade = f", then {easing} over {amount(self.fade_months, 'month')}" if self.fade_months else ""
        return dates.strip() + fade


def instruments_of(policy: BasePolicy) -> dict[str, Instrument]:
    """Those that it uses, by name."""
    return {name: value for name, value in policy if isinstance(value, Instrument)}


def end_day(policy: BasePolicy, outbreak: dt.date, noticed: int = 0) -> float:
    """The day from which all of a policy is off for good, and at least 0."""
    return max([0, *(each.end_day(outbreak, noticed) for each in instruments_of(policy).values())])


def last_change(policy: BasePolicy, outbreak: dt.date, noticed: int = 0) -> float:
    """The day from which a policy stays as it is, and at least 0."""
    return max([0, *(each.last_change(outbreak, noticed) for each in instruments_of(policy).values())])
