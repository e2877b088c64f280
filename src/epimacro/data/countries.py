"""Each country's people, hospitals and living standard."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from math import ceil

from epimacro.data import iso3166
from epimacro.data.shipped import shipped_rows
from epimacro.errors import InputError, shorten, suggest

BAND_YEARS = 5
OLDEST = 105
_UNOFFICIAL = {"el": "GRC", "xk": "XKX", "xkx": "XKX", "kosovo": "XKX"}
"""Codes and names that publishers use and ISO does not."""


@dataclass(frozen=True)
class Country:
    code: str
    names: tuple[str, ...]
    people_by_band: tuple[int, ...]
    beds_per_1000: float | None
    beds_year: int | None
    consumption_per_head: float | None
    """Dollars a year, children included."""

    @property
    def name(self) -> str:
        return self.names[0]

    @property
    def missing(self) -> list[str]:
        figures = {"hospital beds": self.beds_per_1000, "consumption per head": self.consumption_per_head}
        return [name for name, figure in figures.items() if figure is None]

    def people(self, from_age: float = 0, to_age: float = OLDEST) -> float:
        """Those aged `from_age` or more and under `to_age`, taking ages as even within each band."""
        first = max(int(from_age // BAND_YEARS), 0) * BAND_YEARS
        starts = range(first, ceil(min(to_age, OLDEST)), BAND_YEARS)
        years = (max(min(to_age, start + BAND_YEARS) - max(from_age, start), 0) for start in starts)
        counts = self.people_by_band[first // BAND_YEARS :]
        return sum(count * covered for count, covered in zip(counts, years, strict=False)) / BAND_YEARS


@cache
def countries() -> dict[str, Country]:
    """By ISO code."""
    return {
        row["code"]: Country(
            row["code"],
            tuple(row["names"].split("|")),
            tuple(map(int, row["people_by_age"].split())),
            float(row["beds_per_1000"]) if row["beds_per_1000"] else None,
            int(row["beds_year"]) if row["beds_year"] else None,
            float(row["consumption_per_head"]) if row["consumption_per_head"] else None,
        )
        for row in shipped_rows("countries.csv")
    }


def _letters(name: str) -> str:
    """A name without its case, accents, punctuation or leading article."""
    plain = unicodedata.normalize("NFKD", name.strip().casefold().replace("&", "and"))
    return re.sub(r"^the[ _]|[\W_]", "", plain)


@cache
def _usual_names() -> dict[str, str]:
    return {_letters(name): code for code, country in countries().items() for name in (code, *country.names)}


@cache
def _other_names() -> dict[str, str]:
    """A translation that could mean two countries means neither."""
    meanings: dict[str, set[str]] = {}
    for name, code in iso3166.translated_names():
        meanings.setdefault(_letters(name), set()).add(code)
    clear = {
        name: codes.pop() for name, codes in meanings.items() if len(codes) == 1 and len(name) > 3 * name.isascii()
    }
    return clear | {_letters(name): code for name, code in iso3166.english_names()} | _UNOFFICIAL


def country_code(name: str) -> str | None:
    """The three-letter code of a country, from either ISO code or its name in any of some forty languages."""
    letters = _letters(name)
    if not letters.isalpha():
        return None
    return _usual_names().get(letters) or _other_names().get(letters)


def country_named(name: object) -> Country:
    """One of those that have figures, by any name that `country_code` knows."""
    code = country_code(name) if isinstance(name, str) else None
    if code in countries():
        return countries()[code]
    known = [each for country in countries().values() for each in (country.name, country.code)]
    advice = "`epimacro list` shows the codes and names."
    if code is None:
        problem = f"is not a known country. {suggest(str(name), known, otherwise=advice)}"
    else:
        problem = f"is not among the countries that have figures. {advice}"
    raise InputError(f"country = {shorten(name)} {problem}", field=("country",))
