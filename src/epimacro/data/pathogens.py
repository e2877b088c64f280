"""Diseases: the ones that ship with the package, and the table in which users describe their own."""

from contextlib import suppress
from functools import cache
from math import inf, log
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from epimacro.data.countries import BAND_YEARS, OLDEST
from epimacro.data.shipped import shipped_rows
from epimacro.epidemic.growth import doubling_days, seir_growth_rate
from epimacro.errors import InputError, shorten, suggest
from epimacro.settings.checking import checked
from epimacro.settings.describe import Allowed
from epimacro.settings.fields import Name, Number, Settings, Whole

MOST_DEATH_DAYS = 365
_COVID_DEATH_DAYS = 23
"""Flaxman et al. (2020)."""

_EXAMPLE = "{ 0 = 0.001, 65 = 0.05 }"


def _by_age(value: object) -> object:
    """One share holds from birth."""
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 1:
        return {0: value}
    for age in value if isinstance(value, dict) else ():
        with suppress(TypeError, ValueError):
            if float(age) in range(OLDEST):
                continue
        raise ValueError(f"{shorten(age)} is not an age. Give whole years from 0 to {OLDEST - 1}, as in {_EXAMPLE}")
    return value


def _from_birth(shares: dict[int, float]) -> dict[int, float]:
    if 0 not in shares:
        raise ValueError(f"needs an entry for age 0, as in {_EXAMPLE}")
    return dict(sorted(shares.items()))


ByAge = Annotated[
    dict[Annotated[Whole, Field(ge=0, lt=OLDEST)], Annotated[Number, Field(ge=0, le=1)]],
    BeforeValidator(_by_age),
    AfterValidator(_from_birth),
    Allowed(f"a share from 0 to 1 for all ages, such as 0.02 for 2%, or shares by age, such as {_EXAMPLE}"),
]


class Pathogen(Settings):
    name: Name = "your own pathogen"
    """What the report calls it."""
    r0: Number = Field(ge=0, le=20)
    """People infected by each case at the start, if nobody changed their behaviour."""
    infection_days: Number = Field(ge=1, le=120)
    """Mean days from infection until it can no longer be passed on."""
    fatality: ByAge
    """Share of infections that end in death: one for all ages, or one from each age until the next."""
    hospitalisation: ByAge | None = None
    """Share of infections that need a hospital, in the same form. Only some models use it."""
    latent_days: Annotated[Number, Field(ge=0, le=119)] | None = None
    """The first days of infection_days, in which it cannot yet be passed on. By default, none."""
    hospital_days: Annotated[Number, Field(ge=1, le=120)] | None = None
    """Mean days that a patient stays in hospital. Only the planning model uses it; by default, 8."""
    child_susceptibility: Annotated[Number, Field(ge=0, le=5)] | None = None
    """How readily the under-20s are infected, relative to adults. Only the planning model uses it; by default, 1."""
    death_days: Annotated[Number, Field(ge=1, le=MOST_DEATH_DAYS)] | None = None
    """Mean days from infection to a reported death. Only `fit` uses it; by default, 3 times infection_days."""

    @model_validator(mode="after")
    def _check_latent_days(self) -> Self:
        check_latent_days(self.latent_days or 0, self.infection_days)
        return self

    @property
    def doubling_days(self) -> float:
        """At the start of an SEIR epidemic in which nobody changes their behaviour. Infinite if it does not grow."""
        latent = self.latent_days or 0
        return doubling_days(seir_growth_rate(self.r0, latent, self.infection_days - latent))


def check_latent_days(latent_days: float, infection_days: float) -> None:
    if latent_days >= infection_days:
        raise ValueError(
            f"latent_days = {latent_days:g} must be less than infection_days = {infection_days:g}, which includes them"
        )


def longest_period(r0: float, latent_days: float, infectious_days: float) -> float:
    """ln(r0) / r, the days in which cases grow r0-fold. No model with a longer period can grow as fast as SEIR."""
    if r0 == 0:
        return inf
    return latent_days + infectious_days if r0 == 1 else log(r0) / seir_growth_rate(r0, latent_days, infectious_days)


@cache
def pathogens() -> dict[str, Pathogen]:
    def by_age(shares: str) -> dict[int, float]:
        return {BAND_YEARS * band: float(share) for band, share in enumerate(shares.split())}

    return {
        row["name"]: Pathogen(
            name=row["name"],
            r0=float(row["r0"]),
            infection_days=float(row["infection_days"]),
            fatality=by_age(row["fatality"]),
            hospitalisation=by_age(row["hospitalisation"]),
            latent_days=float(row["latent_days"]),
            hospital_days=float(row["hospital_days"]),
            child_susceptibility=float(row["child_susceptibility"]),
            death_days=_COVID_DEATH_DAYS if row["name"].startswith("covid-19") else None,
        )
        for row in shipped_rows("pathogens.csv")
    }


def pathogen_from(value: object) -> Pathogen:
    """A shipped pathogen's name, or the user's own table."""
    if isinstance(value, dict):
        return checked(Pathogen, value, "pathogen")
    if isinstance(value, str) and (name := value.strip().lower()) in pathogens():
        return pathogens()[name]
    raise InputError(f"pathogen = {shorten(value)} is not a known pathogen. {suggest(str(value), pathogens())}")
