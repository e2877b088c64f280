"""The parameters that follow from a country and a pathogen."""

from collections.abc import Iterator, Mapping

from epimacro.data.contacts import AGE_RANGES, CONTACTS_SOURCE, contacts_of
from epimacro.data.economies import economy_of
from epimacro.data.pathogens import Pathogen
from epimacro.data.place import PEOPLE_SOURCE, Input, MissingFigureError, Place
from epimacro.models.lifecycle.settings.localise import economy_inputs
from epimacro.models.planning.settings.parameters import Age, Parameters
from epimacro.notes import Note

_ASSUMED = {"latent_days": 0.0, "hospital_days": 8.0, "child_susceptibility": 1.0}
_MEANINGS = {
    "latent_days": "it is taken to have none, and to be passed on from the first day. That makes it spread faster",
    "hospital_days": "patients are taken to stay 8 days",
    "child_susceptibility": "children are taken to catch it as readily as adults",
}
_ADMISSIONS_A_DEATH = 4


def inputs(place: Place, preset: Parameters) -> Iterator[Input]:
    yield from _country(place, preset)
    if place.pathogen:
        yield from _disease(place, place.pathogen, preset)


def _country(place: Place, preset: Parameters) -> Iterator[Input]:
    country, contacts = place.country, contacts_of(place.country)
    hospitality = economy_of(country).hospitality

    def beds() -> float:
        if country.beds_per_1000 is None:
            raise MissingFigureError(f"hospital beds in {country.name}")
        return country.beds_per_1000

    yield Input("population", country.people, PEOPLE_SOURCE)
    yield Input("pupil_share", lambda: round(country.people(5, 20) / country.people(), 4), PEOPLE_SOURCE)
    yield Input("children_per_worker", lambda: round(country.people(5, 15) / country.people(25, 65), 4), PEOPLE_SOURCE)
    source, borrowed = CONTACTS_SOURCE, []
    if donor := contacts.borrowed_from:
        source += f", for {donor.name}"
        text = f"{country.name} has no contact matrix, so it takes that of {donor.name}, the country nearest in ages."
        borrowed = [Note(text, "assumed", ("parameters", "contacts"))]
    yield Input("contacts", lambda: contacts.by_setting, source, borrowed)
    yield Input("beds_per_1000", beds, f"Jameel Institute, {country.beds_year}")
    yield Input(
        "hospitality_share",
        lambda: hospitality.value,
        hospitality.source,
        hospitality.notes("parameters", "hospitality_share"),
    )
    yield from economy_inputs(place, preset)


def _disease(place: Place, pathogen: Pathogen, preset: Parameters) -> Iterator[Input]:
    need = pathogen.hospitalisation or {
        age: min(_ADMISSIONS_A_DEATH * share, 1) for age, share in pathogen.fatality.items()
    }

    def mean(shares: Mapping[int, float], ages: tuple[int, int]) -> float:
        return float(f"{place.mean_over_ages(shares, *ages):.5g}")

    text = f"The pathogen gives no hospitalisation, so it is taken to be {_ADMISSIONS_A_DEATH} times its fatality."
    guessed = [] if pathogen.hospitalisation else [Note(text, "assumed", ("pathogen", "hospitalisation"))]
    groups = [
        Age(
            name=age.name,
            share=round(place.country.people(*ages) / place.country.people(), 6),
            fatality=mean(pathogen.fatality, ages),
            hospitalisation=mean(need, ages),
        )
        for age, ages in zip(preset.ages, AGE_RANGES, strict=True)
    ]
    yield Input("ages", lambda: groups, f"Shares from {PEOPLE_SOURCE}. Severity from {place.fatality_source}", guessed)
    yield Input("r0", lambda: pathogen.r0, place.pathogen_source)
    yield Input("infection_days", lambda: pathogen.infection_days, place.pathogen_source)
    for name, assumed in _ASSUMED.items():
        yield _given_or_assumed(name, getattr(pathogen, name), assumed, place)


def _given_or_assumed(name: str, given: float | None, assumed: float, place: Place) -> Input:
    if given is not None:
        return Input(name, lambda: given, place.pathogen_source)
    note = Note(f"The pathogen gives no {name}, so {_MEANINGS[name]}.", "assumed", ("pathogen", name))
    return Input(name, lambda: assumed, "Assumed: the pathogen does not give it", [note])
