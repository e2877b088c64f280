"""The years of life that those who die would have had."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from epimacro.data.accounts import years_left
from epimacro.data.countries import BAND_YEARS, OLDEST, Country


@dataclass(frozen=True)
class LifeTable:
    country: Country
    fatality: Mapping[int, float]
    """The pathogen's, from each age until the next. Only its pattern matters."""

    def years_lost_by_a_death(self, first_age: float, end_age: float) -> float:
        """Life expectancy at these ages, weighted by people times fatality. Frailty is ignored."""
        at_birthdays, total, deaths, lived, people = years_left(self.country.code), 0.0, 0.0, 0.0, 0.0
        edges = {*range(0, OLDEST + 1, BAND_YEARS), *self.fatality, first_age, end_age}
        ages = sorted(age for age in edges if first_age <= age <= end_age)
        for low, high in pairwise(ages):
            band = min(int(low // BAND_YEARS), len(at_birthdays) - 1)
            left = (at_birthdays[band] + at_birthdays[min(band + 1, len(at_birthdays) - 1)]) / 2
            count = self.country.people(low, high) + 1e-9
            risk = self.fatality.get(max((age for age in self.fatality if age <= low), default=-1), 0.0)
            total, deaths = total + left * count * risk, deaths + count * risk
            lived, people = lived + left * count, people + count
        # A scenario can make deadly an age that the pathogen spares.
        return total / deaths if deaths else lived / people if people else at_birthdays[-1]
