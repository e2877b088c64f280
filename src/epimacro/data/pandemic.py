"""The weekly record of 2020-21 that ships: reported deaths, restrictions and school closing."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from epimacro.data.shipped import shipped_rows

FIRST_SUNDAY, LAST_SUNDAY = date(2020, 1, 5), date(2021, 12, 26)
DEATHS_SOURCE = "JHU CSSE COVID-19 Data; Dong, Du and Gardner (2020)"
POLICY_SOURCE = "Oxford COVID-19 Government Response Tracker; Hale et al. (2021)"


@dataclass(frozen=True)
class WeeklyRecord:
    """Weeks run from Monday to Sunday, and policy is each week's mean."""

    sundays: tuple[date, ...]
    deaths: tuple[int, ...]
    """New in each week. Corrections are kept, so a few are negative."""
    stringency: tuple[float, ...]
    """From 0 to 100."""
    schools: tuple[float, ...]
    """Oxford's level of school closing over its top level: from 0 to 1."""


@cache
def _rows() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in shipped_rows("pandemic.csv")}


def recorded_countries() -> list[str]:
    return list(_rows())


def record_of(code: str) -> WeeklyRecord | None:
    if (row := _rows().get(code)) is None:
        return None
    deaths = tuple(map(int, row["deaths"].split()))
    return WeeklyRecord(
        tuple(FIRST_SUNDAY + timedelta(weeks=week) for week in range(len(deaths))),
        deaths,
        tuple(map(float, row["stringency"].split())),
        tuple(map(float, row["schools"].split())),
    )
