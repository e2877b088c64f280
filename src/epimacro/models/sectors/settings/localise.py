"""The parameters that follow from a country and a pathogen."""

from collections.abc import Iterator

from epimacro.data.countries import OLDEST
from epimacro.data.pathogens import Pathogen
from epimacro.data.place import CONSUMPTION_SOURCE, PEOPLE_SOURCE, VALUE_OF_LIFE, Input, Place
from epimacro.models.sectors.settings.parameters import OLD_FROM, Parameters

MAX_OVERLOAD_RATIO = 2
"""Hur's (2020) fatality of the untreated. The draft's straight line, unbounded, would kill every patient."""


def inputs(place: Place, preset: Parameters) -> Iterator[Input]:
    if place.moved:
        country = place.country
        yield _known("population", country.people(), PEOPLE_SOURCE)
        yield _known("young_share", country.people(0, OLD_FROM) / country.people(), f"Under 65 ({PEOPLE_SOURCE})")
        yield Input("hospital_capacity", lambda: preset.hospital_capacity * place.relative_beds, place.beds_source)
        yield Input("consumption_per_week", lambda: place.consumption_per_head / 52, CONSUMPTION_SOURCE)
        yield Input("value_of_life", lambda: VALUE_OF_LIFE * place.relative_income, place.income_source)
    if place.pathogen:
        yield from _disease(place, place.pathogen, preset)


def _disease(place: Place, pathogen: Pathogen, preset: Parameters) -> Iterator[Input]:
    young = _severity(place, pathogen, 0, OLD_FROM, preset.young_hospital_fatality)
    old = _severity(place, pathogen, OLD_FROM, OLDEST, preset.old_hospital_fatality)
    symptomatic = max(preset.symptomatic_share, young[0], old[0])
    stretch = pathogen.infection_days / (preset.asymptomatic_days + symptomatic * preset.symptomatic_days)
    timing = f"{place.pathogen_source}: its length, split between the stages as in the draft"

    yield _known("r0", pathogen.r0, place.pathogen_source)
    yield _known("asymptomatic_days", stretch * preset.asymptomatic_days, timing)
    yield _known("symptomatic_days", stretch * preset.symptomatic_days, timing)
    if symptomatic > preset.symptomatic_share:
        yield _known("symptomatic_share", symptomatic, "Raised to the share of infections that need a hospital")
    for age, (hospitalised, fatality) in {"young": young, "old": old}.items():
        yield _known(f"{age}_hospital_share", hospitalised / symptomatic, place.fatality_source)
        yield _known(f"{age}_hospital_fatality", fatality, place.fatality_source)
    yield _known("max_overload_ratio", MAX_OVERLOAD_RATIO, "Fatality of the untreated in Hur (2020)")


def _severity(place: Place, pathogen: Pathogen, from_age: int, to_age: int, usual: float) -> tuple[float, float]:
    """The share of infections that reach hospital, and the share of those that die.

    Everyone who dies passes through hospital. With no figure for admissions, fatality there stays as `usual`.
    """
    fatality = min(place.mean_over_ages(pathogen.fatality, from_age, to_age), 1)
    admitted = fatality / usual
    if pathogen.hospitalisation:
        admitted = max(place.mean_over_ages(pathogen.hospitalisation, from_age, to_age), fatality)
    admitted = min(admitted, 1)
    return admitted, fatality / admitted if admitted else usual


def _known(name: str, value: float, source: str) -> Input:
    return Input(name, lambda: value, source)
