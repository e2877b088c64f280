"""Any model under a policy with triggers. The model itself only ever sees dated schedules."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import Any

import numpy as np

from epimacro.errors import InputError, SolveError, shorten, suggest
from epimacro.models.protocol import Economy
from epimacro.notes import Note
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.schedule import DAYS_A_YEAR, long_date
from epimacro.policy.switching import Breach, Dates, Rule, Signals, find_switches
from epimacro.policy.trigger import Trigger
from epimacro.results.outcome import Outcome, Switch, Switched
from epimacro.settings.fields import BasePolicy

MOST_MISS = 0.05
LONGEST_YEARS = 10
"""A rule with no months lapses after this long, unless a vaccine ends it first."""


def solve_policy(economy: Economy[Any], policy: BasePolicy) -> Outcome:
    """Use this in place of `economy.evaluate`, unless the policy is known to have no trigger."""
    if not any(each.trigger for each in instruments_of(policy).values()):
        return economy.evaluate(policy)
    return _Triggered(economy, policy).outcome()


@dataclass(frozen=True)
class _Watch:
    """Instruments with the same trigger and dates switch together."""

    trigger: Trigger
    first_day: int
    lapse_day: int


class _Triggered:
    def __init__(self, economy: Economy[Any], policy: BasePolicy) -> None:
        self._economy, self._policy = economy, policy
        self._instruments = {name: each for name, each in instruments_of(policy).items() if each.trigger}
        self._first_reviews: dict[str, int] = {}
        never = dt.date(2000, 1, 1)
        self._unswitched = economy.evaluate(self._scheduled(dict.fromkeys(self._instruments, ()), never))
        dates = np.asarray(self._unswitched.coordinates["date"], "datetime64[D]")
        self._outbreak: dt.date = dates[0].item()
        self._period = int((dates[1] - dates[0]).astype(int))
        self._review_days = self._period * max(round(7 / self._period), 1)
        self._watches: dict[_Watch, list[str]] = {}
        for name, instrument in self._instruments.items():
            self._watches.setdefault(self._watch(name, instrument), []).append(name)
        self._first_reviews = {
            name: min(self._rule(watch).first * self._review_days, watch.lapse_day)
            for watch, names in self._watches.items()
            for name in names
            if self._instruments[name].begins_on
        }
        no_switches = None if self._first_reviews else tuple(() for _ in self._watches)
        self._latest: tuple[Dates | None, Outcome] = (no_switches, self._unswitched)

    def _watch(self, name: str, instrument: Instrument) -> _Watch:
        trigger, overview = instrument.trigger, self._economy.overview
        assert trigger is not None
        series = [key for key, each in self._unswitched.variables.items() if each.dims == ("date",)]
        if trigger.signal not in series:
            raise InputError(
                f"{name}.trigger.signal = {shorten(trigger.signal)} is not a series of this model. "
                f"{suggest(trigger.signal, series)}",
                field=[name, "trigger", "signal"],
            )
        first = max(instrument.first_day(self._outbreak, overview.noticed_day), overview.noticed_day)
        end = inf if instrument.months is None else instrument.last_change(self._outbreak, overview.noticed_day)
        end = min(end, overview.vaccine.policies_end, inf if end < inf else first + LONGEST_YEARS * DAYS_A_YEAR)
        return _Watch(trigger, first, ceil(round(end, 6)))

    def _rule(self, watch: _Watch) -> Rule:
        least, first, lapse = (
            ceil(days / self._review_days) for days in (7 * watch.trigger.min_weeks, watch.first_day, watch.lapse_day)
        )
        begins_on = any(self._instruments[name].begins_on for name in self._watches[watch])
        return Rule(watch.trigger.on, watch.trigger.off, max(least, 1), first, lapse, begins_on)

    def _days(self, dates: Dates) -> dict[str, list[int]]:
        return {
            name: [min(review * self._review_days, watch.lapse_day) for review in switches]
            for (watch, names), switches in zip(self._watches.items(), dates, strict=True)
            for name in names
        }

    def _scheduled(self, days: Mapping[str, Sequence[int]], outbreak: dt.date) -> BasePolicy:
        dated = {
            name: each.switched_on(outbreak, days[name], self._first_reviews.get(name))
            for name, each in self._instruments.items()
        }
        return self._policy.model_copy(update=dated)

    def _solved(self, dates: Dates) -> Outcome:
        if dates != self._latest[0]:
            self._latest = dates, self._economy.evaluate(self._scheduled(self._days(dates), self._outbreak))
        return self._latest[1]

    def _signals(self, dates: Dates) -> Signals:
        """At each review, the latest value that is `delay_days` old. Before the outbreak there is none."""
        variables, signals = self._solved(dates).variables, []
        for watch in self._watches:
            values = variables[watch.trigger.signal].values
            seen = np.arange(0, len(values) * self._period, self._review_days) - watch.trigger.delay_days
            signals.append(np.where(seen < 0, 0, values[np.maximum(seen, 0) // self._period]).tolist())
        return signals

    def outcome(self) -> Outcome:
        dates, breaches = find_switches([self._rule(each) for each in self._watches], self._signals)
        outcome, days = self._solved(dates), self._days(dates)
        end = len(outcome.coordinates["date"]) * self._period
        switches = [
            Switch(name, self._outbreak + dt.timedelta(day), position % 2 == 0)
            for name in days
            for position, day in enumerate(days[name])
            if day < end
        ]
        in_force = {day for each in days.values() for on, off in _pairs(each) for day in range(on, min(off, end))}
        worst = max(breaches, key=lambda each: each.miss, default=None)
        notes = [*outcome.notes, *self._notes(days), *([self._miss_note(worst, len(breaches))] if worst else [])]
        switched = Switched(
            sorted(switches, key=lambda each: each.date),
            self._scheduled(days, self._outbreak),
            worst.miss if worst else 0.0,
        )
        details = {**outcome.details, "weeks_in_force": len(in_force) / 7}
        return replace(outcome, details=details, notes=notes, switched=switched)

    def _miss_note(self, worst: Breach, count: int) -> Note:
        watch, names = list(self._watches.items())[worst.rule]
        date = long_date(self._outbreak + dt.timedelta(worst.review * self._review_days))
        text = (
            f"dates were found that obey the trigger of {names[0]} exactly, because a switch that people foresee moves "
            f"the signal. The best disobey it at {count} {'review' if count == 1 else 'reviews'}, at worst on {date}, "
            f"when {watch.trigger.signal} is {100 * worst.miss:.2g}% from its threshold."
        )
        if worst.miss > MOST_MISS:
            raise SolveError(
                f"no {text} The limit is {MOST_MISS:.0%}. Move on or off by a tenth, raise min_weeks, or give a dated "
                "schedule in place of the trigger.",
                field=[names[0], "trigger"],
            )
        return Note(f"No {text}", "caveat", (names[0], "trigger"))

    def _notes(self, days: dict[str, list[int]]) -> Iterator[Note]:
        for watch, names in self._watches.items():
            trigger, field, switches = watch.trigger, (names[0], "trigger"), days[names[0]]
            name, lapse = " and ".join(names), long_date(self._outbreak + dt.timedelta(watch.lapse_day))
            if not switches:
                peak = np.nanmax(self._latest[1].variables[trigger.signal].values)
                why = f"peaks at {peak:,.3g}" if peak <= trigger.on else "is not above that at any of its reviews"
                text = f"{name} is never switched on: on = {trigger.on:,g}, and {trigger.signal} {why}."
                yield Note(text, "idle", field)
            elif switches[-1] == watch.first_day + LONGEST_YEARS * DAYS_A_YEAR:
                text = f"{name} is still on when its trigger lapses after {LONGEST_YEARS} years, on {lapse}."
                yield Note(f"{text} To choose when it ends, set its months.", "caveat", field)
        if not self._economy.overview.vaccine.date_known:
            text = "With a vaccine of unknown date, triggers read the path that is reported, not each possible one."
            yield Note(text, "caveat", (next(iter(days)), "trigger"))


def _pairs(days: Sequence[int]) -> Iterator[tuple[int, int]]:
    return zip(days[::2], days[1::2], strict=True)
