"""Real GDP in 2020-21, against 2019Q4 carried forward at the trend growth of 2015-19."""

from dataclasses import dataclass
from functools import cache

from epimacro.data.shipped import shipped_rows

QUARTERS = tuple(f"{year}Q{quarter}" for year in (2020, 2021) for quarter in (1, 2, 3, 4))
GDP_SOURCE = "World Bank, Global Economic Monitor"


@dataclass(frozen=True)
class RealGdp:
    index: dict[str, float]
    """By quarter, such as "2020Q2". The trend is 100."""
    doubt: str | None
    """Why the series is unreliable, if it is, as a clause that begins "it" or "its"."""


@cache
def _rows() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in shipped_rows("gdp.csv")}


def real_gdp_of(code: str) -> RealGdp | None:
    if (row := _rows().get(code)) is None:
        return None
    return RealGdp({quarter: float(row[quarter]) for quarter in QUARTERS}, row["doubt"] or None)
