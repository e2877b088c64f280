"""The restrictions and school closing that were in force, from the Oxford tracker or the record that ships."""

import datetime as dt
from dataclasses import dataclass, field

import pandas as pd

from epimacro.data.countries import Country
from epimacro.data.deaths import DeathSeries
from epimacro.data.oxford import Strictness
from epimacro.data.pandemic import DEATHS_SOURCE, record_of
from epimacro.errors import InputError
from epimacro.models.fitting import Steps
from epimacro.notes import Note

RECORD = "the record of 2020-21"
RECORD_END = dt.date(2021, 3, 28)
"""A fit of the record ends here by default: later weeks were shaped by vaccines and variants."""


@dataclass(frozen=True)
class Tracked:
    stringency: Strictness
    schools: Strictness | None
    notes: list[Note] = field(default_factory=list)

    def steps(self, start: dt.date, last: dt.date, lifted: dt.date) -> tuple[Steps, Steps]:
        """Each one's weekly means from `start` until `last`. The last week's then hold until `lifted`."""
        schools = _steps(self.schools, start, last, lifted) if self.schools else []
        return _steps(self.stringency, start, last, lifted), schools

    @property
    def first_day(self) -> dt.date:
        """On which anything was in force."""
        shares = [each.share for each in (self.stringency, self.schools) if each]
        return min((each.index[each > 0][0].date() for each in shares if each.any()), default=dt.date.max)


def _steps(strictness: Strictness, start: dt.date, last: dt.date, lifted: dt.date) -> Steps:
    share = strictness.share
    first, final = share.index[0].date(), share.index[-1].date()
    if final < last or first > last or (first > start + dt.timedelta(31) and share.iloc[0] > 0):
        raise InputError(
            f"{strictness.file} runs from {first} to {final}, and must cover the model's weeks, "
            f"from {start} to {last}.",
            field=("oxford",),
        )
    days = pd.date_range(start, last)
    week_starts = (days - pd.to_timedelta((days - days[-1]).days.map(lambda day: (day - 1) % 7), "D")).date
    weekly = share.reindex(days, fill_value=0).groupby(week_starts).mean().round(4)
    weekly[lifted] = 0
    changes = weekly[weekly != weekly.shift(fill_value=0)]
    return [(max(date, start), level) for date, level in changes.items()] or [(start, 0.0)]


def recorded_policy(country: Country) -> Tracked | None:
    if (record := record_of(country.code)) is None:
        return None
    days = pd.date_range(record.sundays[0] - dt.timedelta(6), record.sundays[-1])

    def daily(weekly: tuple[float, ...], top: float) -> pd.Series:
        return pd.Series(weekly, pd.DatetimeIndex(record.sundays)).reindex(days, method="bfill") / top

    return Tracked(
        Strictness(RECORD, "stringency index over 100", daily(record.stringency, 100)),
        Strictness(RECORD, "level of school closing over 3", daily(record.schools, 1)),
    )


def recorded_deaths(country: Country) -> DeathSeries:
    if (record := record_of(country.code)) is None:
        raise InputError(
            f"no record of 2020-21 ships for {country.name}. Give its deaths with --deaths FILE.", field=("deaths",)
        )
    sundays = pd.DatetimeIndex([record.sundays[0] - dt.timedelta(7), *record.sundays], name="date")
    cumulative = pd.Series([0, *record.deaths], sundays, float).cumsum()
    found = {"Source": DEATHS_SOURCE, "Place": country.name, "Counts": "new in each week from Monday to Sunday"}
    return DeathSeries(RECORD, country.name, None, cumulative, True, 7, 0, found, [], country.code)
