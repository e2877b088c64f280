"""Dates that are spread over columns: a year or a season, and a week, a month or a day."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

from epimacro.data.reading import periods
from epimacro.data.reading.dates import lacks_year, with_year
from epimacro.data.reading.numbers import rough_number
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import DEATHS, MONTH, OTHER_COUNTS, SEASON, WEEK, YEAR, says, words
from epimacro.data.reading.years import first_year, running_years

Role = Literal["year", "season", "month", "day", "week", "quarter", "number", "unit", "day and month"]
Roles = dict[Role, int]
"""The column that holds each piece of a date."""

_SEASON = re.compile(r"((?:18|19|20)\d\d) ?[-/–_] ?(\d\d|\d{4})")
_COUNTED = re.compile(r"(?:[^\W\d]+[-. ]*)?(\d{1,4})(?:[.,]0*)?[ ]?[年月日週년월일주]?")
_UNITS = {"W": WEEK, "M": MONTH, "Q": re.compile(r"quart|trimest")}
_NOT_A_DATE = re.compile(rf"{OTHER_COUNTS.pattern}|ly\b|\bper\b|birth|geburt|\bage\b|\bcount\b|\btotal")
_DAYS_IN = {"week": 7, "month": 30}


def number_in(text: str) -> int | None:
    if parts := _COUNTED.fullmatch(text.strip()):
        return int(parts[1])
    number = rough_number(text)
    return int(number) if number.is_integer() else None


def _month(text: str) -> int | None:
    return number_in(text) or (periods.month_named(name) if (name := words(text)).isalpha() else None)


def _within(low: int, high: int, read: Callable[[str], int | None] = number_in) -> Callable[[str], bool]:
    return lambda text: (number := read(text)) is not None and low <= number <= high


def _unit(text: str) -> str | None:
    return next((letter for letter, pattern in _UNITS.items() if says(pattern, text)), None)


_ROLES: dict[Role, tuple[re.Pattern[str], Callable[[str], object]]] = {
    "year": (re.compile(rf"{YEAR.pattern}|^time$"), _within(periods.FIRST_YEAR, periods.LAST_YEAR)),
    "season": (re.compile(rf"{SEASON.pattern}|{YEAR.pattern}"), lambda text: _SEASON.fullmatch(text.strip())),
    "month": (MONTH, _within(1, 12, _month)),
    "day": (re.compile(r"^(day( endofweek| of month)?|date|tag|jour|giorno|dia|dag|日|일)$"), _within(1, 31)),
    "week": (WEEK, _within(0, 53)),
    "quarter": (_UNITS["Q"], _within(1, 4)),
    "number": (re.compile(r"^(time|period)( number| no)?$"), _within(1, 53)),
    "unit": (re.compile(r"unit|freq|type|resolution|interval"), _unit),
    "day and month": (re.compile(""), lacks_year),
}
_SHAPES: tuple[tuple[Role, ...], ...] = (
    ("year", "month", "day"),
    ("year", "number", "unit"),
    ("year", "week"),
    ("season", "week"),
    ("year", "day and month"),
    ("year", "month"),
    ("year", "quarter"),
    ("week",),
    ("month",),
)


def split_dates(sheet: Sheet, including: int | None = None) -> Roles | None:
    """The finest date that some columns make together."""
    found: dict[Role, list[int]] = {}
    for shape in _SHAPES:
        if all(
            (role in found and found[role]) or found.setdefault(role, columns_holding(sheet, role)) for role in shape
        ):
            last = including if including in found[shape[-1]] else found[shape[-1]][0]
            # MMWR Week goes with MMWR Year, and not with the calendar's.
            own = set(words(sheet.header[last]).split())
            roles = {
                role: max(found[role], key=lambda column: len(own & set(words(sheet.header[column]).split())))
                for role in shape[:-1]
            } | {shape[-1]: last}
            if including is None or including in roles.values():
                return roles
    return None


def holds(role: Role, text: str) -> bool:
    return bool(_ROLES[role][1](text))


def columns_holding(sheet: Sheet, role: Role) -> list[int]:
    name = _ROLES[role][0]
    columns = []
    for column, title in enumerate(sheet.header):
        is_count = says(_NOT_A_DATE, title) or (says(DEATHS, title) and not re.search("of death|death ", words(title)))
        if says(name, title) and not is_count:
            cells = [cell for cell in sheet.sample[column] if cell.strip()]
            verdicts = {cell: holds(role, cell) for cell in set(cells)}
            if sum(verdicts[cell] for cell in cells) > 0.7 * len(cells):
                columns.append(column)
    return sorted(columns, key=lambda column: len(sheet.header[column]))


def joined(sheet: Sheet, roles: Roles, rows: Sequence[tuple[str, ...]]) -> list[str]:
    """Each distinct row of those columns as one date. What makes none is left as it was written."""
    pieces = [dict(zip(roles, row, strict=True)) for row in rows]
    if "season" in roles:
        _years_from_seasons(pieces)
    elif "year" not in roles:
        _years_from_order(sheet, pieces, *roles)
    return [_date(each) or " ".join(row) for each, row in zip(pieces, rows, strict=True)]


def _years_from_seasons(pieces: list[dict[Role, str]]) -> None:
    dated = [
        (each, int(season[1]), week)
        for each in pieces
        if (season := _SEASON.fullmatch(each["season"].strip())) and (week := number_in(each["week"]))
    ]
    seasons: dict[int, list[int]] = {}
    for _, year, week in dated:
        seasons.setdefault(year, []).append(week)
    start = periods.season_start(seasons.values())
    for each, year, week in dated:
        each["year"] = str(year + (week < start))


def _years_from_order(sheet: Sheet, pieces: list[dict[Role, str]], role: Role) -> None:
    dated = [(each, number) for each in pieces if (number := _month(each[role]))]
    first = first_year(sheet, f"{role} {dated[0][1]}")
    years = running_years(first, [_DAYS_IN[role] * number for _, number in dated])
    for (each, _), year in zip(dated, years, strict=True):
        each["year"] = str(year)


def _date(pieces: dict[Role, str]) -> str | None:
    if (year := number_in(pieces.get("year", ""))) is None:
        return None
    if "day and month" in pieces:
        return with_year(pieces["day and month"], year)
    if "day" in pieces:
        month, day = _month(pieces["month"]), number_in(pieces["day"])
        return f"{year}-{month}-{day}" if month and day else None
    if "unit" in pieces:
        unit, number = _unit(pieces["unit"]), number_in(pieces["number"])
    elif "month" in pieces:
        unit, number = "M", _month(pieces["month"])
    else:
        unit, number = ("W", number_in(pieces["week"])) if "week" in pieces else ("Q", number_in(pieces["quarter"]))
    return f"{year}-{unit}{number}" if unit and number is not None else None
