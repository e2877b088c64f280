"""Dates that fall outside the run. A mistyped year must not pass for a policy that has no effect."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from math import inf

from epimacro.notes import Note
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.schedule import Step, amount, long_date
from epimacro.settings.fields import BasePolicy, Settings


@dataclass(frozen=True)
class Window:
    """The days, counted from the outbreak, on which something can have an effect."""

    outbreak: dt.date
    first: int
    end: float
    ended_by: str
    """Such as "the run ends"."""
    period_days: int = 1

    def date(self, day: float) -> str:
        return long_date(self.outbreak + dt.timedelta(day))

    @property
    def opening(self) -> str:
        return f"{'people notice the outbreak' if self.first else 'the outbreak starts'}, on {self.date(self.first)}"

    @property
    def closing(self) -> str:
        return f"{self.ended_by}, on {self.date(self.end)}"


def idle_instruments(policy: BasePolicy, window: Window) -> Iterator[Note]:
    for name, instrument in instruments_of(policy).items():
        for text in _unused(instrument, window):
            yield Note(f"{name} {text}", "idle", (name,))


def _unused(instrument: Instrument, window: Window) -> Iterator[str]:
    spells = list(instrument.spells(window.outbreak, window.first))
    if not spells:
        yield "has no effect: as set, it is never in force."
        return
    first, end = spells[0][0], spells[-1][1]
    advice = "Move its dates, or set parameters.start_date."
    if end <= window.first:
        yield f"has no effect: it ends on {window.date(end)}, before {window.opening}. {advice}"
    elif first >= window.end:
        yield f"has no effect: it starts on {window.date(first)}, after {window.closing}. {advice}"
    elif not any(start < window.end and stop > window.first for start, stop in spells):
        yield f"has no effect: it is off from the day that {window.opening}, until {window.closing}. {advice}"
    else:
        if first < window.first:
            yield f"starts {amount(window.first - first, 'day')} before {window.opening}. Those days do nothing."
        # Months seldom end with a period, and a policy with no end is meant to last until something stops it.
        if spells[-1][0] >= window.end or window.end + window.period_days < end < inf:
            yield f"is set to go on after {window.closing}. That part does nothing."


def idle_schedules(parameters: Settings, window: Window, own: Collection[str]) -> Iterator[Note]:
    """For dated changes in transmission. One that is only partly unused is noted if the user set it."""
    for name, steps in parameters:
        if isinstance(steps, tuple) and steps and isinstance(steps[0], Step):
            for text in _unused_steps(steps, window, name in own):
                yield Note(f"{name} {text}", "idle", ("parameters", name))


def _unused_steps(steps: Sequence[Step], window: Window, in_part: bool) -> Iterator[str]:
    days = [(step.date - window.outbreak).days for step in steps]
    if days[0] >= window.end:
        yield f"has no effect: it starts after {window.closing}."
    elif len(days) > 1 and days[-1] <= window.first:
        yield f"ends before {window.opening}, so only its last entry counts, and holds throughout."
    elif in_part:
        if len(days) > 1 and days[1] <= window.first:
            yield f"has entries that do nothing, because later ones replace them before {window.opening}."
        if days[-1] >= window.end:
            yield f"has entries that do nothing, because they come after {window.closing}."
