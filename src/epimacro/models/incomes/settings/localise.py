"""The parameters that follow from a country and a pathogen."""

from collections.abc import Iterator

from epimacro.data.pathogens import Pathogen
from epimacro.data.place import CONSUMPTION_SOURCE, PEOPLE_SOURCE, Input, Place
from epimacro.models.incomes.settings.parameters import Parameters


def inputs(place: Place, preset: Parameters) -> Iterator[Input]:
    if place.moved:
        yield from _country(place, preset)
    if place.pathogen:
        yield from _pathogen(place, place.pathogen, preset)


def _country(place: Place, preset: Parameters) -> Iterator[Input]:
    from epimacro.models.incomes.solver.steady_state import calibrated

    years_of_income = preset.wealth_per_person / preset.income_per_year
    value_of_life = preset.value_of_life or calibrated(preset).mean_value_of_life
    yield Input("population", place.country.people, f"All ages ({PEOPLE_SOURCE})")
    yield Input(
        "income_per_year",
        lambda: place.consumption_per_head,
        f"Consumption per head, because all income is consumed in this model ({CONSUMPTION_SOURCE})",
    )
    yield Input(
        "wealth_per_person",
        lambda: round(years_of_income * place.consumption_per_head),
        f"{years_of_income:.3g} years of income, as in the preset",
    )
    yield Input(
        "value_of_life",
        lambda: round(value_of_life * place.relative_income),
        f"{place.income_source}, from the preset's ${value_of_life / 1e6:.3g} million",
    )


def _pathogen(place: Place, pathogen: Pathogen, preset: Parameters) -> Iterator[Input]:
    mean, high_share = place.mean_over_ages(pathogen.fatality), preset.high_income_share
    ratio = preset.low_income_fatality / preset.high_income_fatality
    low = min(mean * ratio / (ratio * (1 - high_share) + high_share), 1)
    high = min((mean - (1 - high_share) * low) / high_share, 1)
    split = f"{place.fatality_source}; {ratio:.2g} times as high on a low income, as in the paper"
    yield Input("r0", lambda: pathogen.r0, place.pathogen_source)
    yield Input("infection_days", lambda: pathogen.infection_days, place.pathogen_source)
    yield Input("low_income_fatality", lambda: low, split)
    yield Input("high_income_fatality", lambda: high, split)
    yield Input("period_days", lambda: 1, "Daily, to follow a disease that is faster than the paper's")
