"""From a model's deaths by day to those that are reported in each week."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from epimacro.data.pathogens import pathogen_from
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.scenario.resolve import AnyScenario

SPREAD = 0.4
"""The standard deviation of the days from infection to death, over their mean: 9.2 and 23 for covid-19."""
_INFECTIONS_LONG = 3
_LEAST_SPREAD = 0.1


@dataclass(frozen=True)
class Delay:
    """A gamma distribution of the days that a reported death comes after the model's."""

    death_days: float
    """The mean from infection, of which the model's own infection is a part."""
    mean: float
    variance: float

    def share_within(self, days: Floats) -> Floats:
        if self.mean <= 0:
            return np.clip(days + 0.5, 0, 1)
        scale = self.variance / self.mean
        return gammainc(self.mean / scale, np.maximum(days, 0) / scale)

    def weights(self, first_day: int, days: int, last_days: Floats, length: int) -> Floats:
        """By day from `first_day` and by week: the share of the day's deaths that the week reports."""
        lags = last_days + 0.5 - (first_day + np.arange(days))[:, None]
        distinct, places = np.unique(lags, return_inverse=True)
        return (self.share_within(distinct) - self.share_within(distinct - length))[places].reshape(lags.shape)


def delay_of(scenario: AnyScenario, death_days: float | None) -> tuple[Delay, list[Note]]:
    """By default the pathogen's."""
    pathogen, recipe = pathogen_from(scenario.place.get("pathogen", "covid-19")), model_for(scenario.preset).recipe()
    infection_days = getattr(scenario.parameters, "infection_days", None) or pathogen.infection_days
    own, own_variance = recipe.days_to_death(scenario.parameters) if recipe else (infection_days, infection_days**2)
    notes = []
    if (days := death_days or pathogen.death_days) is None:
        days = _INFECTIONS_LONG * infection_days
        text = (
            f"The pathogen gives no death_days, so a death is taken to be reported {days:.3g} days after infection, "
            f"which is {_INFECTIONS_LONG} times infection_days."
        )
        notes.append(Note(text, "assumed", ("pathogen", "death_days")))
    if days <= own:
        text = f"death_days = {days:g} adds no delay: the model's own deaths come {own:.3g} days after infection."
        notes.append(Note(text, "idle", ("death_days",)))
    mean = max(days - own, 0)
    return Delay(days, mean, max((SPREAD * days) ** 2 - own_variance, (_LEAST_SPREAD * mean) ** 2)), notes
