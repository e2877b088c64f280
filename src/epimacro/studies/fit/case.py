"""All that a fit with the delay and the unexplained factor takes as given: dates, weeks, policy and unknowns."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Self

from epimacro.data.deaths import DeathSeries
from epimacro.models.fitting import Outbreak
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.policy.instrument import instruments_of
from epimacro.policy.schedule import long_date
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BasePolicy
from epimacro.settings.scenario import OWN
from epimacro.studies.fit import setting
from epimacro.studies.fit.delay import Delay, delay_of
from epimacro.studies.fit.forecast import forecast_days
from epimacro.studies.fit.request import DEPTH, Request
from epimacro.studies.fit.tracker import Tracked
from epimacro.studies.fit.unknowns import Unknown, unknowns_of
from epimacro.studies.fit.weeks import Weeks

NEW_YEAR = dt.date(2020, 1, 1)
"""For an outbreak of 2020 or 2021 the economy runs from here, so that its output can be set beside each quarter's."""
_LEAD_DELAYS = 1.8
"""The first infections come this many delays before the first week: six weeks, for covid-19."""
_SLACK_DAYS, _HELD_DAYS = 28, 182
_ALARM = 1e-6
"""People ignore the risk until this share of them have died."""


@dataclass(frozen=True)
class Case:
    scenario: AnyScenario
    policy: str
    """The name of the one in force."""
    steps: list[tuple[dt.date, float]] | None
    """The Oxford tracker's levels, for a model that follows them with its one lockdown."""
    weeks: Weeks
    request: Request
    unknowns: list[Unknown]
    delay: Delay
    outbreak: Outbreak
    notes: list[Note]

    @property
    def in_force(self) -> BasePolicy:
        return self.scenario.policies[self.policy]

    @property
    def has_unexplained(self) -> bool:
        return self.request.unexplained is not False

    def with_room_above(self, r0: float) -> Self | None:
        """The same case with settings that allow a higher r0, or None if there are none."""
        if not (recipe := model_for(self.scenario.preset).recipe()):
            return None
        now = self.scenario.parameters
        faster = recipe.prepared(now.model_copy(update={"r0": r0}), self.scenario.changed, self.outbreak)
        scenario = replace(self.scenario, parameters=faster.model_copy(update={"r0": now.r0}))
        if recipe.highest_r0(scenario.parameters) <= recipe.highest_r0(now):
            return None
        return replace(self, scenario=scenario, delay=delay_of(scenario, self.request.death_days)[0])


def case_of(
    scenario: AnyScenario, series: DeathSeries, weeks: Weeks, request: Request, policy: str, tracked: Tracked | None
) -> Case:
    """`policy` is the scenario's own that was in force, or the name to give to that of `tracked`."""
    recipe, last = model_for(scenario.preset).recipe(), weeks.dates[weeks.fitted - 1]
    start, outbreak, notes = _dates(scenario, series, weeks, request, tracked or scenario.policies[policy])
    parameters, steps = scenario.parameters.model_copy(update={"start_date": start}), None
    if request.unexplained is False and getattr(parameters, "unexplained", None):
        parameters = parameters.model_copy(update={"unexplained": None})
    if recipe:
        parameters = recipe.prepared(parameters, scenario.changed, outbreak)
        recipe.check_lasts(parameters, last)
    scenario = replace(scenario, parameters=parameters)
    if tracked and recipe:
        lifted = max(recipe.policies_end(parameters), last + dt.timedelta(_HELD_DAYS + 1))
        followed = recipe.policy(*tracked.steps(start, last, lifted))
        scenario = replace(scenario, policies={**scenario.policies, policy: followed})
    elif tracked:
        steps = list(tracked.steps(start, last, last + dt.timedelta(2 * _HELD_DAYS))[0])
        scenario = setting.under_lockdown(scenario, steps, getattr(request, DEPTH))
    if recipe and "estimate" not in request.model_fields_set:
        r0, *rest = request.estimate
        request = request.model_copy(update={"estimate": (r0, *recipe.prior_sds, *rest)})
    unknowns = unknowns_of(scenario, request, "" if tracked else policy)
    delay, remarks = delay_of(scenario, request.death_days)
    return Case(scenario, policy, steps, weeks, request, unknowns, delay, outbreak, notes + remarks)


def _dates(
    scenario: AnyScenario, series: DeathSeries, weeks: Weeks, request: Request, in_force: Tracked | BasePolicy
) -> tuple[dt.date, Outbreak, list[Note]]:
    """The model's first day, the outbreak's dates, and a note if the policy begins on a day that nobody chose."""
    delay_days = delay_of(scenario, request.death_days)[0].death_days + request.delay_days
    arrival = weeks.first_day - dt.timedelta(weeks=max(round(_LEAD_DELAYS * delay_days / 7), 2))
    given, has_recipe = scenario.parameters.start_date, bool(model_for(scenario.preset).recipe())
    outbreak = Outbreak(
        arrival, _alarm(scenario, series, weeks), dt.date.fromordinal(int(forecast_days(weeks)[-1]) + 1)
    )
    is_near = arrival - dt.timedelta(_SLACK_DAYS) <= given
    if scenario.sources.get("start_date") == OWN or (is_near and given <= weeks.first_day - dt.timedelta(14)):
        # It is the day on which the outbreak is noticed, unless it is too early to be that.
        return given, replace(outbreak, arrival=given, alarm=None) if is_near or not has_recipe else outbreak, []

    starts, notes = [arrival], []
    if isinstance(in_force, Tracked):
        starts.append(in_force.first_day)
    else:
        for name, each in instruments_of(in_force).items():
            starts.append(arrival + dt.timedelta(each.first_day(arrival)))
            if not (each.start or each.steps):
                text = (
                    f"No start is given for {name}, so it is taken to begin with the first infections, on "
                    f"{long_date(arrival)}. Give it the date on which it did begin."
                )
                notes.append(Note(text, "caveat", ("policy",)))
    if notes or not has_recipe:
        return arrival, outbreak, notes
    start = min(*starts, NEW_YEAR if NEW_YEAR.year <= arrival.year <= NEW_YEAR.year + 1 else arrival)
    return max(start, arrival - dt.timedelta(730)), outbreak, notes


def _alarm(scenario: AnyScenario, series: DeathSeries, weeks: Weeks) -> dt.date:
    """The day on which deaths pass one in a million, or the last day fitted if they have not yet."""
    population = getattr(scenario.parameters, "population", None) or setting.country_of(scenario).people()
    last = weeks.dates[weeks.fitted - 1]
    dead = series.cumulative.shift(series.days_ahead, "D")
    dead = dead[: str(last)].resample("D").mean().interpolate()
    passed = dead.index[dead >= _ALARM * population]
    return min(passed[0].date(), last) if len(passed) else last
