"""The parameters that follow from a country and a pathogen."""

from collections.abc import Iterator
from itertools import accumulate
from math import log

from epimacro.data.countries import OLDEST
from epimacro.data.economies import Statistic, economy_of
from epimacro.data.place import CONSUMPTION_SOURCE, PEOPLE_SOURCE, Input, Place
from epimacro.models.lifecycle.settings.economics import Economics
from epimacro.models.lifecycle.settings.households import FIRST_AGE, AgeGroup
from epimacro.models.lifecycle.settings.parameters import Parameters

_PERIODS = (14, 7, 6, 5, 4, 3, 2, 1)
_HIGHEST_PEAK_RISK = 0.75


def inputs(place: Place, preset: Parameters) -> Iterator[Input]:
    country, pathogen = place.country, place.pathogen
    sources = [f"Shares from {PEOPLE_SOURCE}"] if place.moved else []
    sources += [f"Fatality from {place.fatality_source}"] if pathogen else []
    yield Input("ages", lambda: _ages(place, preset), ". ".join([*sources, "Years and wages are the preset's"]))
    if place.moved:
        yield Input("population", lambda: country.people(FIRST_AGE), f"Aged {FIRST_AGE} and over ({PEOPLE_SOURCE})")
    yield from economy_inputs(place, preset)
    if place.moved:
        yield Input(
            "treatable_share", lambda: round(preset.treatable_share * place.relative_beds, 6), place.beds_source
        )
    if pathogen:
        yield Input("r0", lambda: pathogen.r0, place.pathogen_source)
        yield Input("infection_days", lambda: pathogen.infection_days, place.pathogen_source)
        source = "The longest period in which chances of infection and recovery stay well under 1"
        yield Input("period_days", lambda: period_days(pathogen.r0, pathogen.infection_days), source)
        yield Input("shortest_period_days", lambda: 1, "Because the period is chosen for the pathogen")
        deadliest = max(age.fatality for age in _ages(place, preset))
        if deadliest * preset.untreated_fatality_ratio > 1:
            yield Input(
                "untreated_fatality_ratio", lambda: max(0.999 / deadliest, 1), "Lowered so that fatality stays under 1"
            )


def economy_inputs(place: Place, preset: Economics) -> Iterator[Input]:
    """The country's income, and if `own_economy` asks for them, its inequality, savings and work."""
    if place.moved:
        yield Input("consumption_per_week", lambda: round(place.consumption_per_head / 52, 2), CONSUMPTION_SOURCE)
        yield Input("value_of_life", lambda: round(preset.value_of_life * place.relative_income), place.income_source)
    if not preset.own_economy:
        return
    economy = economy_of(place.country)

    def from_data(name: str, figure: Statistic) -> Input:
        return Input(name, lambda: figure.value, figure.source, figure.notes("parameters", name))

    yield from_data("gini", economy.gini)
    yield Input("gini_of", lambda: economy.survey, economy.gini.source)
    yield from_data("no_buffer_share", economy.no_buffer)
    yield from_data("home_work_ratio", economy.home_working)
    yield from_data("self_employed_share", economy.self_employed)


def _ages(place: Place, preset: Parameters) -> list[AgeGroup]:
    """The last group takes in everyone older."""
    starts = list(accumulate((age.years for age in preset.ages[:-1]), initial=float(FIRST_AGE)))
    groups = []
    for age, start, end in zip(preset.ages, starts, [*starts[1:], OLDEST], strict=True):
        changes = (
            {"share": round(place.country.people(start, end) / place.country.people(FIRST_AGE), 6)}
            if place.moved
            else {}
        )
        if place.pathogen:
            changes["fatality"] = float(f"{place.mean_over_ages(place.pathogen.fatality, start, end):.5g}")
        groups.append(age.model_copy(update=changes))
    return groups


def period_days(r0: float, infection_days: float) -> int:
    peak_infected = 1 - (1 + log(r0)) / r0 if r0 > 1 else 0  # In the SIR model, with no change in behaviour
    longest = infection_days * min(_HIGHEST_PEAK_RISK / max(r0 * peak_infected, 1e-9), 1)
    return next((days for days in _PERIODS if days <= longest), 1)
