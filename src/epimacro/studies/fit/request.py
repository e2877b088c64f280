"""What the user asks of a fit."""

from typing import Annotated

from pydantic import Field, StrictBool

from epimacro.data.pathogens import MOST_DEATH_DAYS
from epimacro.settings.fields import Date, Number, Settings, Text, Whole

REPORTING, DELAY, DEPTH = "reporting_ratio", "delay_days", "lockdown_depth"
MOST_UNKNOWNS = 8
MOST_DELAY_DAYS = 42


class Link(Settings):
    """What lies between the model and the data. These can be estimated like any parameter."""

    reporting_ratio: Number = Field(1, gt=0)
    """Reported deaths over true deaths."""
    delay_days: Number = Field(0, ge=0, le=MOST_DELAY_DAYS)
    """Days from a death in the model to its date in the file."""
    lockdown_depth: Number = Field(1, ge=0, le=3)
    """The depth of lockdown at the top of the Oxford tracker's scale. Above 1, lower levels reach the strongest."""


class Request(Link):
    estimate: Annotated[tuple[Text, ...], Field(min_length=1, max_length=MOST_UNKNOWNS)] = (
        "r0",
        "initial_infected_share",
        REPORTING,
    )
    policy: Text | None = None
    start: Date | None = None
    end: Date | None = None
    holdout_weeks: Whole = Field(4, ge=0, le=52)
    death_days: Annotated[Number, Field(ge=1, le=MOST_DEATH_DAYS)] | None = None
    unexplained: StrictBool | None = None
    """By default, only for a model that has a recipe."""
