"""Diseases: the ones that ship with the package, and the table in which users describe their own."""

from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from epimacro.data.countries import BAND_YEARS, OLDEST
from epimacro.data.shipped import shipped_rows
from epimacro.errors import InputError, shorten, suggest
from epimacro.settings.checking import checked
from epimacro.settings.fields import Name, Number, Settings, Whole


def _from_birth(shares: dict[int, float]) -> dict[int, float]:
    if 0 not in shares:
        raise ValueError("needs an entry for age 0, as in { 0 = 0.001, 65 = 0.05 }")
    return dict(sorted(shares.items()))


ByAge = Annotated[
    dict[Annotated[Whole, Field(ge=0, lt=OLDEST)], Annotated[Number, Field(ge=0, le=1)]], AfterValidator(_from_birth)
]


class Pathogen(Settings):
    name: Name = "your own pathogen"
    """What the report calls it."""
    r0: Number = Field(ge=0, le=20)
    """People infected by each case at the start, if nobody changed their behaviour."""
    infection_days: Number = Field(ge=1, le=120)
    """Mean days from infection until it can no longer be passed on."""
    fatality: ByAge
    """Share of infections that end in death, from each age until the next: { 0 = 0.001, 65 = 0.05 }."""
    hospitalisation: ByAge | None = None
    """Share of infections that need a hospital, in the same form. Only some models use it."""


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
        )
        for row in shipped_rows("pathogens.csv")
    }


def pathogen_from(value: Any) -> Pathogen:
    """A shipped pathogen's name, or the user's own table."""
    if isinstance(value, dict):
        return checked(Pathogen, value, "pathogen")
    if isinstance(value, str) and (name := value.strip().lower()) in pathogens():
        return pathogens()[name]
    raise InputError(f"pathogen = {shorten(value)} is not a known pathogen. {suggest(str(value), pathogens())}")
