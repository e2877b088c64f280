"""Whether a column lists countries or the regions of one. This decides whether PE is Peru or Pernambuco."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from epimacro.data import iso3166
from epimacro.data.countries import countries, country_code
from epimacro.data.reading.words import COUNTRY, PLACE_LEVELS, TOTAL, UNKNOWN, key, place_level, says
from epimacro.data.shipped import shipped_rows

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
_MOST = 0.7
_ENOUGH_TO_TELL = 4
_NUTS = re.compile(r"[A-Z]{2}[0-9A-Z]{0,3}")


@dataclass(frozen=True)
class Listing:
    """What a column of places holds."""

    are_countries: bool
    within: str | None = None
    """The country whose regions they are, if only one fits."""

    def code(self, name: str) -> str | None:
        if self.are_countries:
            return country_code(name)
        return region_code(name, self.within) if self.within else None


@cache
def _states() -> dict[str, str]:
    states = {row["abbr"]: row["state"] for row in shipped_rows("states.csv")} | _BESIDE_STATES
    return {key(name): code for code, state in states.items() for name in (code, state)}


@cache
def _regions() -> dict[str, dict[str, str]]:
    """For each name or code of a region, its code in each country that has one so called."""
    found: dict[str, dict[str, str]] = {}
    for country, code, name, _ in iso3166.regions():
        spellings = [name.partition(" [")[0], *([code] if code.isalpha() else [])]
        for spelling in spellings:
            found.setdefault(key(spelling), {}).setdefault(country, code)
    for country, code, name in iso3166.regions_in_own_script():
        # Japanese tables add the kind of prefecture to its name.
        for ending in ("", "都", "府", "県") if country == "JPN" else ("",):
            found.setdefault(key(name + ending), {}).setdefault(country, code)
    for name, code in _states().items():
        found.setdefault(name, {})["USA"] = code
    return found


@cache
def largest_regions(country: str) -> frozenset[str]:
    """The codes of the regions directly below a country, none of which holds another."""
    return frozenset(code for within, code, _, is_largest in iso3166.regions() if within == country and is_largest)


def state_code(name: str) -> str | None:
    return _states().get(key(name))


def region_code(name: str, country: str) -> str | None:
    return state_code(name) if country == "USA" else _regions().get(key(name), {}).get(country)


def is_known_place(name: str) -> bool:
    """By its full name, since a garbled one may leave a few letters that make a code."""
    return not is_code(key(name)) and (key(name) in _regions() or country_code(name) is not None)


def is_code(name: str) -> bool:
    return len(name) <= 3 and name.isascii()


def country_among_regions(name: str) -> str | None:
    """There, two letters are a region's code."""
    return country_code(name) if (len(name) > 2 or not name.isascii() or name in ("US", "UK")) else None


def country_of(name: str, listing: Listing | None) -> str | None:
    """The country whose own row this is, if it is one's."""
    if listing is None:
        return None if state_code(name) else country_among_regions(name)
    if listing.are_countries:
        return country_code(name)
    if listing.code(name):
        return None
    if is_code(name):
        return listing.within if country_code(name) == listing.within else None
    return country_code(name)


def country_name(code: str) -> str:
    return countries()[code].name if code in countries() else code


def _places(names: Sequence[str]) -> list[str]:
    return [name for name in names[:500] if name and not says(TOTAL, name) and not says(UNKNOWN, name)]


def are_regions_of(country: str, names: Sequence[str]) -> bool:
    places = [name for name in _places(names) if region_code(name, country) or country_code(name) != country]
    return sum(region_code(name, country) is not None for name in places) > _MOST * len(places)


def are_peers(title: str, names: Sequence[str]) -> bool:
    """Whether all are regions of one rank in one country, so that none is a sum of others."""
    listing = listing_of(title, names) if len(names) >= _ENOUGH_TO_TELL else None
    if listing is None or listing.within is None:
        return False
    codes = [listing.code(name) for name in names]
    ranked = set(_states().values()) if listing.within == "USA" else largest_regions(listing.within)
    return len(set(codes)) == len(codes) and set(codes) <= ranked


def listing_of(title: str, names: Sequence[str]) -> Listing | None:
    """None if the names are not known as places."""
    is_regional = any(says(level, title) for level in PLACE_LEVELS[1:])
    if says(COUNTRY, title) and (not is_regional or "countr" in key(title)):
        return Listing(are_countries=True)
    places = _places(names)
    if not any(character.isalpha() for name in places for character in name):
        return None
    states = sum(state_code(name) is not None for name in places)
    if states == len(places):
        return Listing(False, "USA")
    nations = sum(country_code(name) is not None for name in places)
    if _are_nuts(places):
        return Listing(are_countries=True)
    are_codes = sum(map(is_code, places)) > _MOST * len(places)
    if not are_codes and nations > max(states, len(places) / 2):
        return Listing(are_countries=True)

    fits = Counter(country for name in places for country in _regions().get(key(name), ()))
    fits.update(
        code for name in places if (code := country_code(name)) and code in fits and not region_code(name, code)
    )
    regions = max(fits.values(), default=0)
    is_telling = is_regional or len(places) > _ENOUGH_TO_TELL
    if are_codes and nations > max(states, _MOST * len(places)) and (nations > regions or not is_telling):
        return Listing(are_countries=True) if len(places) > 1 or not is_regional else Listing(False)
    if regions <= _MOST * len(places):
        return None
    best = [country for country, count in fits.items() if count == regions]
    if states == regions:
        return Listing(False, "USA")
    if is_telling or (place_level(title) < len(PLACE_LEVELS) and not are_codes):
        return Listing(False, best[0] if len(best) == 1 and (regions >= _ENOUGH_TO_TELL or not are_codes) else None)
    return None


def _are_nuts(names: list[str]) -> bool:
    """Eurostat lists countries with their regions, whose codes begin with the country's: AT, AT1, AT11."""
    stems = {name[:2] for name in names if _NUTS.fullmatch(name) and re.search(r"\d", name)}
    nations = {name for name in names if name in stems and country_code(name)}
    return len(nations) > 1 and sum(name[:2] in nations for name in names) > len(names) / 2
