"""Deciding midway: the policy in force holds until `[search] start`, and each candidate takes over from there."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import numpy as np

from epimacro.errors import InputError, shorten, suggest
from epimacro.models.protocol import Economy
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.policy.dated import Entry, entries_for, step_of, with_schedule
from epimacro.policy.instrument import Instrument, instruments_of
from epimacro.policy.schedule import long_date
from epimacro.results.outcome import Outcome
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.settings.search import BaseSearch, Family
from epimacro.studies.triggered import solve_policy
from epimacro.wording import listed, people, percent, quoted

_FIELD = ("search", "start")
_UNNOTICED = 1e-4
"""A change in past deaths, as a share of them, that is no more than a solver's error."""


@dataclass(frozen=True)
class Decision:
    date: dt.date
    outbreak: dt.date
    noticed_day: int
    in_force: str
    """The name of the policy that holds until then."""
    past: BasePolicy
    """That policy, with any triggers as the dates that they came to."""

    @property
    def day(self) -> int:
        return (self.date - self.outbreak).days

    def joined(self, candidate: BasePolicy) -> BasePolicy:
        """The policy in force, and then the candidate, whose months count from the decision."""
        used = self._used()
        table = {name: getattr(candidate, name) for name in candidate.model_fields_set}
        if used:
            idle = {name for name, _ in self.past.idle()}
            for name in type(candidate).model_fields.keys() - {"note", *idle}:
                if not isinstance(value := getattr(self.past, name), Instrument | None):
                    table |= {name: value} if value != getattr(candidate, name) else {}
        later = instruments_of(self.postponed(candidate))
        return candidate.model_validate(
            table | later | {name: self._then(used[name], later.get(name)) for name in used}
        )

    def postponed(self, candidate: BasePolicy) -> BasePolicy:
        """The candidate alone, from the decision on."""
        later = {name: self._postponed(each) for name, each in instruments_of(candidate).items()}
        return candidate.model_copy(update=later)

    def ongoing(self) -> set[str]:
        """The instruments that would go on beyond the decision."""
        return {
            name
            for name, instrument in self._used().items()
            if any(last > self.day for _, last in instrument.spells(self.outbreak, self.noticed_day))
        }

    def _used(self) -> dict[str, Instrument]:
        return {
            name: instrument
            for name, instrument in instruments_of(self.past).items()
            if any(first < self.day for first, _ in instrument.spells(self.outbreak, self.noticed_day))
        }

    def _postponed(self, instrument: Instrument) -> Instrument:
        if instrument.steps:
            return self._then(None, instrument)
        first = self.outbreak + dt.timedelta(instrument.first_day(self.outbreak, self.noticed_day))
        return instrument.model_copy(update={"start": max(first, self.date)})

    def _then(self, before: Instrument | None, after: Instrument | None) -> Instrument:
        """One schedule for both. Terms that its entries cannot carry stay those of the past."""
        kept = before or after
        assert kept is not None
        if after and after.trigger:
            entries, _ = self._entries(kept, before, None, may_be_gradual=False)
            earlier = [entry for entry in entries if str(entry["date"]) < str(after.start)]
            own = {name: getattr(after, name) for name in after.model_fields_set}
            terms = {name: getattr(kept, name) for name in kept.terms if name in kept.model_fields_set}
            return after.model_validate(own | terms | {"schedule": earlier})
        return with_schedule(kept, *self._entries(kept, before, after))

    def _entries(
        self, kept: Instrument, before: Instrument | None, after: Instrument | None, may_be_gradual: bool = True
    ) -> tuple[list[Entry], bool]:
        last = max(self.day, after.last_change(self.outbreak, self.noticed_day) if after else 0)
        days = np.arange(ceil(last) + 2.0)

        def path(instrument: Instrument | None, level: str) -> Floats | float:
            # Rounding ends a path that only dwindles.
            return instrument.path(self.outbreak, days, level, self.noticed_day).round(6) if instrument else kept.off

        paths = {level: np.where(days < self.day, path(before, level), path(after, level)) for level in kept.levels}
        changes, entries, is_gradual = entries_for(paths, self.outbreak, may_be_gradual)
        for day, entry in zip(changes, entries, strict=True):
            entry |= self._own_terms(before if day < self.day else after, day, kept)
        if self.day not in changes and (terms := self._own_terms(after, self.day, kept)):
            entries.append({"date": self.date, **{level: each[self.day] for level, each in paths.items()}, **terms})
        return entries, is_gradual

    def _own_terms(self, instrument: Instrument | None, day: int, kept: Instrument) -> Entry:
        """Those that an entry can carry, such as a subsidy's hours, where they differ from the schedule's."""
        if instrument is None or (step := step_of(instrument)) is None:
            return {}
        current = [each for each in instrument.steps if (each.date - self.outbreak).days <= day][-1:]
        terms: Entry = {}
        for name in step.model_fields.keys() & kept.terms:
            value = next(each for part in (*current, instrument) if (each := getattr(part, name)) is not None)
            terms |= {name: value} if value != getattr(kept, name) else {}
        return terms

    def overruled(self, candidate: BasePolicy) -> list[str]:
        """The candidate's settings that give way to those of the policy in force."""
        joined, names = self.joined(candidate), []
        for name in sorted(candidate.model_fields_set):
            if not isinstance(own := getattr(candidate, name), Instrument):
                names += [name] * (own != getattr(joined, name))
            elif step := step_of(own):
                fixed = sorted(own.terms - step.model_fields.keys())
                names += [f"{name}.{key}" for key in fixed if getattr(own, key) != getattr(getattr(joined, name), key)]
        return names


@dataclass(frozen=True)
class Midway:
    """With no `decision`, the search starts with the outbreak and nothing here changes it."""

    decision: Decision | None = None
    course: Outcome | None = None
    """Of the policy in force."""
    remarks: Sequence[Note] = ()

    def families(self, families: Sequence[Family]) -> Sequence[Family]:
        if (decision := self.decision) is None:
            return families
        return [replace(each, policy=partial(_joined_at, decision, each.policy)) for each in families]

    def postponed(self, candidate: BasePolicy) -> BasePolicy:
        return self.decision.postponed(candidate) if self.decision else candidate

    def notes(self, families: Sequence[Family], chosen: Mapping[str, Outcome]) -> Iterator[Note]:
        """`families` are as the model gave them, and `chosen` has the outcomes of the best policies."""
        yield from self.remarks
        if (decision := self.decision) is None or self.course is None:
            return
        held = "there is no policy" if decision.in_force == BASELINE else f"{quoted(decision.in_force)} holds"
        yield Note(
            f"The decision is taken on {long_date(decision.date)}. Until then {held}, and months count from then. "
            "Deaths, output and welfare cover the whole epidemic, and gain and support are over no policy at all. "
            + _foresight(decision, self.course, chosen),
            "caveat",
            _FIELD,
        )
        fullest = [family.policy({axis.name: axis.high for axis in family.axes}) for family in families]
        if ended := decision.ongoing() - {name for policy in fullest for name in instruments_of(policy)}:
            text = f"Every policy tried ends {listed(sorted(ended))} on that day, because the search does not cover it."
            yield Note(text, "caveat", _FIELD)
        if names := dict.fromkeys(name for policy in fullest for name in decision.overruled(policy)):
            text = f"{listed(names)} cannot change midway, so every policy keeps what {quoted(decision.in_force)} has."
            yield Note(text, "caveat", _FIELD)


def midway_of(scenario: AnyScenario, search: BaseSearch, economy: Economy[BasePolicy]) -> Midway:
    if search.start is None:
        return Midway()
    name, remarks = _in_force(scenario, search)
    course = solve_policy(economy, scenario.policies[name])
    dates, overview = np.asarray(course.coordinates["date"], "datetime64[D]"), economy.overview
    outbreak: dt.date = dates[0].item()
    if (day := (search.start - outbreak).days) <= 0:
        text = f"search.start has no effect: the outbreak starts on {long_date(outbreak)}, so there is no past to keep."
        return Midway(remarks=[Note(text, "idle", _FIELD)] * (day < 0))
    if day >= (end := min(overview.vaccine.transmission_ends, (dates[-1].item() - outbreak).days)):
        raise InputError(
            f"search.start = {search.start} leaves nothing to decide. It must be before the epidemic ends, on "
            f"{outbreak + dt.timedelta(end)}.",
            field=_FIELD,
        )
    past = course.switched.policy if course.switched else scenario.policies[name]
    for key, instrument in instruments_of(past).items():
        if step_of(instrument) is None:
            message = f"policies.{name}.{key} takes no dated schedule, so a search cannot take over from it midway."
            raise InputError(f'{message} Set search.in_force = "{BASELINE}", or remove search.start.', field=_FIELD)
    decision = Decision(search.start, outbreak, overview.noticed_day, name, past)
    return Midway(decision, course, remarks)


def _in_force(scenario: AnyScenario, search: BaseSearch) -> tuple[str, list[Note]]:
    field = ("search", "in_force")
    names = [name for name in scenario.policies if name not in scenario.variants]
    if search.in_force is None:
        if len(others := [name for name in names if name != BASELINE]) < 2:
            return next(iter(others), BASELINE), []
        text = f"No policy is taken to be in force before the decision. To name one of {listed(map(quoted, others))}"
        return BASELINE, [Note(f"{text}, set search.in_force.", "assumed", field)]
    if search.in_force not in names:
        what = "a variant of the world" if search.in_force in scenario.variants else "not a policy of the scenario"
        message = f"search.in_force = {shorten(search.in_force)} is {what}. {suggest(search.in_force, names)}"
        raise InputError(message, field=field)
    return search.in_force, []


def _joined_at(
    decision: Decision, policy: Callable[[Mapping[str, float]], BasePolicy], point: Mapping[str, float]
) -> BasePolicy:
    return decision.joined(policy(point))


def _foresight(decision: Decision, course: Outcome, chosen: Mapping[str, Outcome]) -> str:
    """Whether people foresee the change shows in whether it moves the past."""

    def deaths_before(outcome: Outcome) -> float:
        past = np.asarray(outcome.coordinates["date"], "datetime64[D]") < np.datetime64(decision.date)
        return float(outcome.variables["cumulative_deaths_pct"].values[past][-1])

    actual = deaths_before(course)
    moved = max((abs(deaths_before(each) - actual) for each in chosen.values()), default=0)
    if moved <= _UNNOTICED * actual:
        return "Nobody acts on the change before it comes, so the past is the same under every policy."
    deaths = moved * course.measures.deaths / course.measures.deaths_pct
    return (
        "People foresee the change, and any tax for it, from the outbreak. That moves the deaths before the decision "
        f"by up to {percent(100 * moved / actual)} ({people(deaths)} people)."
    )
