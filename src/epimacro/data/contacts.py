"""Who meets whom in each country: daily contacts between five age groups, in four settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from epimacro.data.countries import OLDEST, Country, countries
from epimacro.data.shipped import shipped_rows

FIRST_AGES = (0, 20, 25, 45, 65)
AGE_RANGES = tuple(pairwise((*FIRST_AGES, OLDEST)))
SETTINGS = ("home", "work", "school", "other")
CONTACTS_SOURCE = "Prem, Cook and Jit (2017)"

Matrix = list[list[float]]


@dataclass(frozen=True)
class CountryContacts:
    by_setting: Mapping[str, Matrix]
    """For a person of each age group (a row), their daily contacts with each group (a column)."""
    borrowed_from: Country | None
    """The country nearest in ages, if the data have no matrix for the one asked for."""


def contacts_of(country: Country) -> CountryContacts:
    donor = None if country.code in _matrices() else _nearest_in_ages(country)
    sizes = [country.people(*ages) for ages in AGE_RANGES]
    matrices = _matrices()[(donor or country).code]
    return CountryContacts({setting: _reciprocal(matrices[setting], sizes) for setting in SETTINGS}, donor)


@cache
def _matrices() -> dict[str, dict[str, Matrix]]:
    def matrix(cell: str) -> Matrix:
        numbers, size = [float(each) for each in cell.split()], len(FIRST_AGES)
        return [numbers[start : start + size] for start in range(0, len(numbers), size)]

    return {row["code"]: {name: matrix(row[name]) for name in SETTINGS} for row in shipped_rows("contacts.csv")}


def _nearest_in_ages(country: Country) -> Country:
    """By the share of people who would have to change five-year band for the two to be alike."""

    def shares(each: Country) -> list[float]:
        everyone = sum(each.people_by_band)
        return [count / everyone for count in each.people_by_band]

    def distance(other: Country) -> float:
        return sum(abs(ours - theirs) for ours, theirs in zip(own, shares(other), strict=True))

    own = shares(country)
    return min((countries()[code] for code in _matrices()), key=distance)


def _reciprocal(matrix: Matrix, sizes: list[float]) -> Matrix:
    """Group j has as many contacts with group k as k has with j."""
    groups = range(len(sizes))
    return [[float(f"{(matrix[j][k] + matrix[k][j] * sizes[k] / sizes[j]) / 2:.3g}") for k in groups] for j in groups]
