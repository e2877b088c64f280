"""A country and a pathogen, as the figures that a model needs in order to move there."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from epimacro.data.countries import OLDEST, Country, countries
from epimacro.data.pathogens import Pathogen, pathogens
from epimacro.errors import InputError
from epimacro.notes import Note

VALUE_OF_LIFE = 11_500_000
"""The US value of a statistical life, in dollars, that all neutral presets share."""

PEOPLE_SOURCE = "UN World Population Prospects 2019"
CONSUMPTION_SOURCE = "Penn World Table 10.01"


class MissingFigureError(Exception):
    """The data lack a figure. The message names it."""


@dataclass(frozen=True)
class Input:
    """A parameter that follows from the place.

    Args:
        name: A dotted path below `parameters`.
        value: A function that gives it, so that a figure missing from the data is an error only if the user has not
            set the parameter.
        source: The data and the rule, in a phrase.
        notes: Shown beside the results unless the user sets the parameter: that its figure was filled in, say.
    """

    name: str
    value: Callable[[], Any]
    source: str
    notes: Sequence[Note] = ()

    def __post_init__(self) -> None:
        if not callable(self.value):
            raise InputError(f"the model's Input for {self.name} needs a function, such as `lambda: {self.value}`.")


@dataclass(frozen=True)
class Place:
    """Where a scenario is set, and with what disease.

    Args:
        country: The one that was asked for, or else the preset's own. `country.people(from_age, to_age)` counts them.
        pathogen: With the fields of a scenario's `[pathogen]`. None keeps the preset's disease.
        moved: Whether a country was asked for. If not, it serves only to weight fatality by age.
    """

    country: Country
    pathogen: Pathogen | None
    moved: bool

    @property
    def consumption_per_head(self) -> float:
        """Dollars a year, children included."""
        if self.country.consumption_per_head is None:
            raise MissingFigureError(f"consumption per head in {self.country.name}")
        return self.country.consumption_per_head

    @property
    def relative_income(self) -> float:
        """Consumption per head over the US's. Money and the value of life scale in proportion to it."""
        return self.consumption_per_head / (countries()["USA"].consumption_per_head or 0)

    @property
    def relative_beds(self) -> float:
        """Hospital beds per head over the US's."""
        if self.country.beds_per_1000 is None:
            raise MissingFigureError(f"hospital beds in {self.country.name}")
        return self.country.beds_per_1000 / (countries()["USA"].beds_per_1000 or 0)

    @property
    def beds_source(self) -> str:
        return f"Scaled by hospital beds per head relative to the US (Jameel Institute, {self.country.beds_year})"

    @property
    def income_source(self) -> str:
        return f"Scaled by consumption per head relative to the US ({CONSUMPTION_SOURCE})"

    @property
    def pathogen_source(self) -> str:
        shipped = self.pathogen in pathogens().values()
        return f"{self.pathogen.name} (Jameel Institute)" if self.pathogen and shipped else "The scenario's pathogen"

    @property
    def fatality_source(self) -> str:
        return f"{self.pathogen_source}, weighted by the ages of {self.country.name}"

    def mean_over_ages(self, shares: Mapping[int, float], from_age: float = 0, to_age: float = OLDEST) -> float:
        """The mean of `shares`, such as a pathogen's fatality, among the people from `from_age` up to `to_age`."""
        ends = [*list(shares)[1:], OLDEST]
        bands = zip(shares.items(), ends, strict=True)
        total = sum(share * self.country.people(max(age, from_age), min(end, to_age)) for (age, share), end in bands)
        return total / self.country.people(from_age, to_age)
