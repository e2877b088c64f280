"""A policy whose instruments move in straight lines between evenly spaced knots."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import ceil, floor, inf, log10

import numpy as np
from pydantic import ValidationError

from epimacro.numerics.arrays import Floats
from epimacro.policy.dated import Entry, step_of, with_schedule
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.schedule import DAYS_A_YEAR, long_date
from epimacro.settings.fields import BasePolicy
from epimacro.settings.search import Axis

_ROOM_TO_LENGTHEN = 1.5
_FAINT = 0.02
"""A level this near to off, as a share of the strongest, has ended."""
_OPEN_ENDED_DAYS = 2 * DAYS_A_YEAR
_LONGEST_DAYS = 10 * DAYS_A_YEAR


@dataclass(frozen=True)
class Calendar:
    outbreak: dt.date
    noticed_day: int
    policies_end: float

    def path(self, instrument: Instrument, level: str) -> Floats:
        return instrument.path(self.outbreak, np.arange(_LONGEST_DAYS + 1.0), level, self.noticed_day)

    def end(self, instrument: Instrument) -> float:
        """The day by which it has all but ended."""
        depth = np.max([np.abs(self.path(instrument, level) - instrument.off) for level in instrument.levels], axis=0)
        last = np.flatnonzero(depth > _FAINT * depth.max()).max(initial=-1)
        return inf if last == _LONGEST_DAYS else last + 1


@dataclass(frozen=True)
class _Course:
    """One instrument's knots."""

    name: str
    instrument: Instrument
    days: Sequence[int]
    lasts: bool
    """Whether the last knot holds for good."""
    axes: Mapping[str, Sequence[Axis]]
    """By level."""


class Knots:
    """The paths around `start`, within what the constant policies that were `tried` span. The best come first there."""

    def __init__(self, start: BasePolicy, tried: Sequence[BasePolicy], count: int, calendar: Calendar) -> None:
        self._calendar, self._count = calendar, count
        used: dict[str, list[Instrument]] = {}
        self._table: dict[str, object] = {}
        for policy in (start, *tried):
            for name, instrument in instruments_of(policy).items():
                used.setdefault(name, []).append(instrument)
        varied = {name: each for name, each in used.items() if len(set(each)) > 1 and step_of(each[0])}
        for policy in (start, *tried):
            if policy is start or instruments_of(policy).keys() & varied.keys() - self._table.keys():
                self._table = {name: getattr(policy, name) for name in policy.model_fields_set} | {
                    name: value for name, value in self._table.items() if value is not None
                }
        # An instrument that never varies, such as a furlough, stays as the start has it.
        for name in used.keys() - varied.keys() - instruments_of(start).keys():
            self._table.pop(name, None)
        self._start = start
        self._courses = [course for name, each in varied.items() if (course := self._course(name, each))]

    def _course(self, name: str, tried: Sequence[Instrument]) -> _Course | None:
        calendar, best, own = self._calendar, tried[0], instruments_of(self._start)
        first = max(best.first_day(calendar.outbreak, calendar.noticed_day), calendar.noticed_day)
        longest = max(tried, key=lambda each: each.end_day(calendar.outbreak, calendar.noticed_day))
        wanted = max(map(calendar.end, [best] if name in own else own.values() or [best]))
        last = min(first + _ROOM_TO_LENGTHEN * (wanted - first), calendar.policies_end)
        last = min(last, longest.end_day(calendar.outbreak, calendar.noticed_day))
        lasts = last == inf
        last = first + _OPEN_ENDED_DAYS if lasts else ceil(last) - 1
        days = sorted({round(day) for day in np.linspace(first, max(last, first + 1), self._count)})
        axes = {}
        for level in best.levels:
            values = [best.off, *(value for each in tried for value in each.values(level))]
            if (low := min(values)) < (high := max(values)):
                step = 10.0 ** floor(log10((high - low) / 200))
                axes[level] = [
                    Axis(f"{name}.{level}.{knot}", f"{name} on {long_date(self._date(day))}", low, high, step)
                    for knot, day in enumerate(days, 1)
                ]
        return _Course(name, best, days, lasts, axes) if axes else None

    def _date(self, day: int) -> dt.date:
        return self._calendar.outbreak + dt.timedelta(day)

    @property
    def axes(self) -> list[Axis]:
        return [axis for course in self._courses for axes in course.axes.values() for axis in axes]

    @property
    def off(self) -> Floats:
        """For each axis, the level that does nothing."""
        return np.array([each.instrument.off for each in self._courses for axes in each.axes.values() for _ in axes])

    def nearest(self) -> Floats:
        """The start's levels, averaged around each knot."""
        return np.fromiter(self._averages(), float)

    def _averages(self) -> Iterator[float]:
        for course in self._courses:
            own = instruments_of(self._start).get(course.name)
            days = np.arange(course.days[0], min(course.days[-1], _LONGEST_DAYS) + 1)
            for level in course.axes:
                path = self._calendar.path(own, level)[days] if own else np.full(len(days), course.instrument.off)
                for hat in np.eye(len(course.days)):
                    yield float(np.average(path, weights=np.interp(days, course.days, hat) + 1e-300))

    def policy(self, point: Mapping[str, float]) -> BasePolicy:
        table, unused = dict(self._table), []
        for course in self._courses:
            off = dict.fromkeys(course.instrument.levels, course.instrument.off)
            levels = [
                off | {level: point[axes[knot].name] for level, axes in course.axes.items()}
                for knot in range(len(course.days))
            ]
            entries: list[Entry] = [
                {"date": self._date(day), **each} for day, each in zip(course.days, levels, strict=True)
            ]
            if not course.lasts and levels[-1] != off:
                entries.append({"date": self._date(course.days[-1] + 1), **off})
            table[course.name] = with_schedule(course.instrument, entries, gradual=True)
            unused += [course.name] * all(each == off for each in levels)
        with suppress(ValidationError):  # Another instrument may need one that is never on.
            lean = self._start.model_validate({name: value for name, value in table.items() if name not in unused})
            idle = dict(lean.idle()).keys() - instruments_of(lean).keys()
            return lean.model_validate({name: getattr(lean, name) for name in lean.model_fields_set - idle})
        return self._start.model_validate(table)
