"""Telling countries and US states by any of their names."""

from collections.abc import Sequence
from functools import cache
from typing import Literal

from epimacro.data.countries import countries
from epimacro.data.reading.words import COUNTRY, OWN_COUNTRY_NAMES, key, says
from epimacro.data.shipped import shipped_rows

Gazetteer = Literal["countries", "states"]

NEW_YORK_CITY = "NYC"
_BESIDE_STATES = {
    "DC": "District of Columbia",
    "PR": "Puerto Rico",
    "GU": "Guam",
    "VI": "Virgin Islands",
    "AS": "American Samoa",
    "MP": "Northern Mariana Islands",
    NEW_YORK_CITY: "New York City",
}


@cache
def _codes(gazetteer: Gazetteer) -> dict[str, str]:
    if gazetteer == "countries":
        names = {key(name): code for code, country in countries().items() for name in (code, *country.names)}
        return names | OWN_COUNTRY_NAMES
    states = {row["abbr"]: row["state"] for row in shipped_rows("states.csv")} | _BESIDE_STATES
    return {key(name): code for code, state in states.items() for name in (code, state)}


def code_of(name: str, gazetteer: Gazetteer) -> str | None:
    return _codes(gazetteer).get(key(name))


def gazetteer_of(title: str, names: Sequence[str]) -> Gazetteer | None:
    """What a column lists. This decides whether DE is Germany or Delaware."""
    keys = [key(name) for name in names[:500] if name]
    as_countries, as_states = (sum(each in _codes(kind) for each in keys) for kind in ("countries", "states"))
    if says(COUNTRY, title) or (as_countries > max(as_states, len(keys) / 2)):
        return "countries"
    return "states" if as_states > 0.7 * len(keys) else None
