"""Each country's currency, GDP and life table."""

from dataclasses import dataclass
from functools import cache

from epimacro.data.shipped import shipped_rows

PRICE_YEAR = 2019


@dataclass(frozen=True)
class Accounts:
    """In the prices of PRICE_YEAR."""

    currency: str
    per_us_dollar: float
    """The market exchange rate."""
    per_model_dollar: float
    """What buys as much household consumption as a dollar of `Country.consumption_per_head`."""
    gdp: float


@cache
def _rows() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in shipped_rows("treasury.csv")}


def accounts_of(code: str) -> Accounts | None:
    row = _rows()[code]
    if not row["currency"]:
        return None
    rates = float(row["per_us_dollar"]), float(row["per_model_dollar"])
    return Accounts(row["currency"], *rates, 1e6 * float(row["gdp_local_millions"]))


def years_left(code: str) -> list[float]:
    """Life expectancy at the ages 0, 5, ..., 100."""
    return list(map(float, _rows()[code]["years_left"].split()))
