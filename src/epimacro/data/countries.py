"""Each country's people, hospitals and living standard."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from epimacro.data.shipped import shipped_rows
from epimacro.errors import InputError, shorten, suggest

BAND_YEARS = 5
OLDEST = 105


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
        starts = range(0, OLDEST, BAND_YEARS)
        years = (max(min(to_age, start + BAND_YEARS) - max(from_age, start), 0) for start in starts)
        return sum(count * covered for count, covered in zip(self.people_by_band, years, strict=True)) / BAND_YEARS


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
    return re.sub(r"^the |[^a-z]", "", plain)


def country_named(name: object) -> Country:
    """By ISO code of two or three letters, or by any usual name."""
    for country in countries().values():
        if isinstance(name, str) and _letters(name) in map(_letters, (country.code, *country.names)):
            return country
    known = [each for country in countries().values() for each in (country.name, country.code)]
    advice = suggest(str(name), known, otherwise="`epimacro list` shows the codes and names.")
    raise InputError(f"country = {shorten(name)} is not a known country. {advice}")
