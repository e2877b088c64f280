"""The parameters that follow from a country and a pathogen. Jobs and wages stay Korea's."""

from collections.abc import Iterator

from epimacro.data.place import PEOPLE_SOURCE, Input, Place
from epimacro.models.occupations.settings.parameters import ADULT, RETIRED


def inputs(place: Place, drop_counts: bool) -> Iterator[Input]:
    country, pathogen = place.country, place.pathogen
    if drop_counts:
        yield Input("reported_counts", lambda: "none", "Left out, as they describe the paper's country and virus")
    if place.moved:
        adults = country.people(ADULT)
        yield Input("population", lambda: adults, f"People aged {ADULT} or more ({PEOPLE_SOURCE})")
        old_source = f"Share of them aged {RETIRED} or more ({PEOPLE_SOURCE})"
        yield Input("old_share", lambda: country.people(RETIRED) / adults, old_source)
    if pathogen:
        fatality, source = pathogen.fatality, place.pathogen_source
        yield Input("r0", lambda: pathogen.r0, source)
        yield Input("exact_r0", lambda: True, "A pathogen's R0 is the true number of people infected by each case")
        yield Input("young.infection_days", lambda: pathogen.infection_days, source)
        yield Input("old.infection_days", lambda: pathogen.infection_days, source)
        yield Input("young.fatality", lambda: place.mean_over_ages(fatality, ADULT, RETIRED), place.fatality_source)
        yield Input("old.fatality", lambda: place.mean_over_ages(fatality, RETIRED), place.fatality_source)
