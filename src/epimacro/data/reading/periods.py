"""Weeks, months and quarters, each dated by its last day."""

import calendar
import datetime as dt
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal, NamedTuple

from epimacro.data.reading.words import words

FIRST_YEAR, LAST_YEAR = 1800, 2200

WeekSystem = Literal["iso", "mmwr"]
Unit = Literal["week", "month", "quarter"]

# Month names begin like this in English, German, French, Italian, Spanish, Portuguese, Dutch and Swedish.
_MONTHS = (
    "jan|gen|ene", "feb|fev", "mar|mrz|maa|mrt", "apr|avr|abr", "ma[yijg]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "o[ckut]t", "nov", "de[cz]|dic",
)  # fmt: skip
_YEAR = r"(?P<year>(?:18|19|20|21)\d\d)"
_WEEK = r"(?:k?w|wk|week|woche|semaine|semana|uge|uke|vecka|[suv])"
_SPELLINGS: dict[Unit, tuple[re.Pattern[str], ...]] = {
    "week": (
        re.compile(rf"{_YEAR} ?{_WEEK} ?(?P<number>\d\d?)"),
        re.compile(rf"{_WEEK} ?(?P<number>\d\d?) (?:of )?{_YEAR}"),
        re.compile(rf"kalw {_YEAR}(?P<number>\d\d)"),
        re.compile(rf"{_YEAR}[年년] ?[第제]?(?P<number>\d\d?)[週周주]"),
    ),
    "month": (
        re.compile(rf"{_YEAR} ?mm? ?(?P<number>\d\d?)"),
        re.compile(rf"{_YEAR}[年년] ?(?P<number>\d\d?)[月월]"),
        re.compile(rf"(?P<number>[a-z]{{3,10}}) ?(?:de )?{_YEAR}"),
        re.compile(rf"{_YEAR} ?(?P<number>[a-z]{{3,10}})"),
    ),
    "quarter": (re.compile(rf"{_YEAR} ?q(?P<number>[1-4])"), re.compile(rf"q(?P<number>[1-4]) {_YEAR}")),
}
_BARE = (re.compile(rf"{_YEAR}(?:[-/_ ]|(?=\d\d$))(?P<number>\d\d?)"), re.compile(rf"(?P<number>\d\d?)[-/]{_YEAR}"))
_UNKNOWN_WEEK = 99
_USUAL_SEASON_START = 40


class Period(NamedTuple):
    last: dt.date
    days: int
    """0 for a plain date, which may stand for a day or for the week that it ends."""


class Numbered(NamedTuple):
    """Such as week 13 of 2020."""

    year: int
    unit: Unit
    number: int

    @property
    def is_unknown(self) -> bool:
        """Statistical offices put deaths of no known week in week 99."""
        return self.unit == "week" and self.number == _UNKNOWN_WEEK

    def period(self, system: WeekSystem) -> Period | None:
        """None if the year has no such week or month."""
        try:
            if self.unit == "week":
                from epiweeks import Week

                return Period(Week(self.year, self.number, "cdc" if system == "mmwr" else "iso").enddate(), 7)
            months = 3 if self.unit == "quarter" else 1
            first = dt.date(self.year, months * (self.number - 1) + 1, 1)
        except ValueError:
            return None
        month = months * self.number
        last = dt.date(self.year, month, calendar.monthrange(self.year, month)[1])
        return Period(last, (last - first).days + 1)


def month_named(name: str) -> int | None:
    return next((number for number, start in enumerate(_MONTHS, start=1) if re.match(start, name)), None)


def numbered(text: str) -> Numbered | None:
    """A period that says what it is: 2020-W13, 2020M03, March 2020, 2020-Q1."""
    plain = words(text)
    for unit, spellings in _SPELLINGS.items():
        for spelling in spellings:
            if parts := spelling.fullmatch(plain):
                number = int(parts["number"]) if parts["number"].isdecimal() else month_named(parts["number"])
                return None if number is None else Numbered(int(parts["year"]), unit, number)
    return None


def year_and_number(text: str) -> tuple[int, int] | None:
    """Of a period that does not say what it is: 2020-13, 202013, 03/2020."""
    parts = _BARE[0].fullmatch(text) or _BARE[1].fullmatch(text)
    return (int(parts["year"]), int(parts["number"])) if parts else None


def system_shown(weeks: Iterable[Numbered]) -> WeekSystem | None:
    """The only system in which these weeks exist. 2014 and 2025 have a week 53 under MMWR, and 2015 under ISO."""
    last = [week for week in weeks if week.number == 53]
    systems: tuple[WeekSystem, ...] = ("iso", "mmwr")
    possible = [system for system in systems if all(week.period(system) for week in last)]
    return possible[0] if len(possible) == 1 else None


def season_start(seasons: Iterable[list[int]]) -> int:
    """The first week of a season, from each season's weeks in the order of the file."""
    starts, every = [], set()
    for weeks in seasons:
        every |= set(weeks)
        for order in (weeks, weeks[::-1]):
            turns = [(before, after) for before, after in pairwise(order) if after < before]
            if len(turns) == 1 and turns[0][0] - turns[0][1] > 26 and order[-1] < order[0]:
                starts.append(order[0])
    if starts:
        return min(_USUAL_SEASON_START, *starts)
    if every >= {_USUAL_SEASON_START - 1, _USUAL_SEASON_START} and min(every) > 1:
        return min(every)
    return _USUAL_SEASON_START
