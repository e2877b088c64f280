"""The scenario as it is fitted: its country, its first day and the policy that was in force."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy.optimize import brentq

from epimacro.data.countries import OLDEST, Country, countries, country_named
from epimacro.data.deaths import DeathSeries
from epimacro.data.oxford import Strictness
from epimacro.data.pathogens import pathogen_from
from epimacro.data.place import Place
from epimacro.data.reading.places import country_name
from epimacro.errors import InputError, shorten, suggest
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.scenario.reading import read_file
from epimacro.scenario.resolve import AnyScenario, Source
from epimacro.settings.fields import BASELINE
from epimacro.settings.scenario import OWN
from epimacro.studies.fit.request import DELAY, MOST_DELAY_DAYS, Request
from epimacro.studies.fit.weeks import Weeks, outbreak_of

OXFORD_POLICY = "in-force"
LEAD_DAYS = 28
"""How long before the first fitted week an outbreak starts, if its preset has no date near the data's."""
_FOLLOWED_DAYS = 364


def country_of(scenario: AnyScenario) -> Country:
    return country_named(scenario.place.get("country") or model_for(scenario.preset).presets[scenario.preset].home)


def names_a_country(scenario: AnyScenario, source: Source, overrides: Mapping[str, Any]) -> bool:
    written = source if isinstance(source, Mapping) else read_file(scenario.source) if scenario.source else {}
    return "country" in written or "country" in overrides


def names_its_people(scenario: AnyScenario, source: Source, overrides: Mapping[str, Any]) -> bool:
    """Whether the user gave a country or a population."""
    return names_a_country(scenario, source, overrides) or scenario.sources.get("population") == OWN


def country_to_move_to(scenario: AnyScenario, series: DeathSeries) -> str | None:
    """The data's country, if the scenario is set elsewhere."""
    return series.country if series.country in countries() and series.country != country_of(scenario).code else None


def place_notes(scenario: AnyScenario, series: DeathSeries, is_chosen: bool) -> list[Note]:
    """Whether the model's people may not be the data's. `is_chosen` says that the user picked the model's."""
    country = country_of(scenario)
    if series.country == country.code or scenario.sources.get("population") == OWN:
        return []
    if series.place:
        region = f", in {country_name(series.within)}" if series.within and not series.country else ""
        finding = f"The deaths are those of {series.place}{region}, but"
    elif series.within and series.within != country.code:
        finding = f"The deaths are those of regions of {country_name(series.within)}, but"
    elif not is_chosen and not series.within:
        finding = "Neither the scenario nor the data name a country, so"
    else:
        return []
    text = (
        f"{finding} the model has the population of {country.name}. Set country, or for a region parameters.population."
    )
    return [Note(text, "caveat", ("country",))]


def covered_share(scenario: AnyScenario) -> float:
    """The share of a country's deaths that fall on people whom the model covers.

    A model that leaves anyone out leaves out the youngest, so its population in a country shows from what age.
    """
    country, pathogen = country_of(scenario), pathogen_from(scenario.place.get("pathogen", "covid-19"))
    place = Place(country, None, moved=True)
    inputs = model_for(scenario.preset).localise(place, scenario.parameters)
    covered = next((each.value() for each in inputs if each.name == "population"), country.people())
    everyone = place.mean_over_ages(pathogen.fatality) * country.people()
    if covered >= country.people() - 1 or not everyone:
        return 1.0
    age = brentq(lambda age: country.people(age) - covered, 0, OLDEST)
    if not (share := place.mean_over_ages(pathogen.fatality, age) * covered / everyone):
        raise InputError(
            f"the pathogen kills nobody aged {age:.0f} or more, whom alone this model covers.", field=("pathogen",)
        )
    return min(share, 1.0)


def kept_start(scenario: AnyScenario, series: DeathSeries, request: Request) -> dt.date | None:
    """The scenario's start_date, unless it is only the preset's and is far from the data."""
    start, first = scenario.parameters.start_date, request.start or outbreak_of(series)
    last = min(series.cumulative.index[-1].date(), request.end or dt.date.max)
    if scenario.sources.get("start_date") == OWN:
        if not first - dt.timedelta(730) <= start < last:
            raise InputError(
                f"parameters.start_date = {start} is far from the weeks to fit, which begin about {first}. "
                "Set it a few weeks before them, or leave it out.",
                field=("parameters", "start_date"),
            )
        return start
    return start if first - dt.timedelta(365) <= start <= min(last, first + dt.timedelta(60)) else None


def start_before(weeks: Weeks, request: Request, mean_delay: float) -> dt.date:
    longest_delay = MOST_DELAY_DAYS if DELAY in request.estimate else 0
    return weeks.first_day - dt.timedelta(max(LEAD_DAYS + round(request.delay_days + mean_delay), longest_delay))


def policy_in_force(scenario: AnyScenario, request: Request) -> tuple[str, list[Note]]:
    """Its name, and a note if it was not asked for."""
    if request.policy is not None:
        if request.policy not in scenario.policies:
            advice = suggest(request.policy, scenario.policies)
            raise InputError(
                f"policy = {shorten(request.policy)} is not a policy of the scenario. {advice}", field=("policy",)
            )
        if request.policy in scenario.variants:
            raise InputError(
                f"policy = {shorten(request.policy)} is a variant of the world, and a fit is of the scenario's own. "
                "Move its changes to [parameters] and [pathogen], or name another policy.",
                field=("policy",),
            )
        return request.policy, []
    others = [name for name in scenario.policies if name != BASELINE and name not in scenario.variants]
    name = others[0] if len(others) == 1 else BASELINE
    if (named := getattr(scenario.studies.get("search"), "in_force", None)) in others:
        name = named
    text = f"Policy '{name}' was taken to be in force. Give --policy NAME or --oxford FILE."
    return name, [Note(text, "assumed", ("policy",))] * bool(others)


def oxford_steps(strictness: Strictness, start: dt.date, weeks: Weeks) -> list[tuple[dt.date, float]]:
    """Each week's mean strictness from `start`. It is lifted when the file ends, or a year after the data used."""
    share = strictness.share
    first, last = share.index[0].date(), share.index[-1].date()
    if last < weeks.dates[-1] or (first > start and share.iloc[0] > 0) or first > weeks.dates[-1]:
        raise InputError(
            f"{strictness.file} runs from {first} to {last}, and must cover the model's weeks, "
            f"from {start} to {weeks.dates[-1]}.",
            field=("oxford",),
        )
    days = pd.date_range(start, min(last, weeks.dates[-1] + dt.timedelta(_FOLLOWED_DAYS)))
    weekly = share.reindex(days, fill_value=0).resample("7D").mean().round(3)
    weekly[weekly.index[-1] + pd.Timedelta(days=7)] = 0
    changes = weekly[weekly != weekly.shift(fill_value=0)]
    return [(date.date(), level) for date, level in changes.items()] or [(start, 0.0)]


def depths(steps: list[tuple[dt.date, float]], top_depth: float) -> list[tuple[dt.date, float]]:
    return [(date, min(top_depth * level, 1)) for date, level in steps]


def under_lockdown(scenario: AnyScenario, steps: list[tuple[dt.date, float]], top_depth: float) -> AnyScenario:
    policy: Any = model_for(scenario.preset).lockdown_schedule(depths(steps, top_depth))
    return replace(scenario, policies={**scenario.policies, OXFORD_POLICY: policy})
