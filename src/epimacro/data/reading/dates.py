"""Dates as publishers and spreadsheets write them. A time of day is dropped, and so is its zone."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from epimacro.data.reading import periods
from epimacro.data.reading.findings import Findings
from epimacro.data.reading.periods import FIRST_YEAR, LAST_YEAR, Numbered, Period, Unit, WeekSystem, month_named
from epimacro.data.reading.words import MMWR, MONTH, SEASON, WEEK, says, words
from epimacro.data.reading.years import first_year, full_years, running_years
from epimacro.errors import InputError, shorten

_TIME = re.compile(r"[T\s,]+\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([AP]\.?M\.?)?\s*(Z|[A-Z]{3,4})?\s*([-+][\d:]+)?$", re.I)
_WEEKDAY = re.compile(r"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?|week (ending|ended)|w/[ec])\s+|\s*\(\D\)$", re.I)
_FIRST_OF_TWO = re.compile(r"^\d[\w ./-]{3,16}?(?: [-–] | to | bis |(?<=-\d\d-\d\d)/)(?=\d[\w ./-]{7,}$)")
"""A period that is written with both its ends is dated by the last."""
_SEPARATOR = r"\s*[-/._ 年月년월]\s*"
_YEAR_FIRST = re.compile(rf"X?(\d{{4}}){_SEPARATOR}(\d\d?){_SEPARATOR}(\d\d?)[.日일Z]?")
_REIWA = re.compile(r"^(?:令和|R)(\d\d?|元)(?=[年./]\d)")
_COMPACT = re.compile(r"((?:18|19|20|21)\d\d)([01]\d)([0-3]\d)(?:\.0)?")
_EITHER_ORDER = re.compile(r"X?(\d\d?)[-/._] ?(\d\d?)[-/._] ?(\d{4}|\d\d)")
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?", r"(?P<month>[a-z]{3,10})"
_DAY_THEN_NAME = re.compile(rf"{_DAY} ?(?:de )?{_NAME} ?(?:de )?(?P<year>\d{{4}}|\d\d)")
_NAME_THEN_DAY = re.compile(rf"{_NAME} ?{_DAY} (?P<year>\d{{4}}|\d\d)")
_YEAR_THEN_NAME = re.compile(rf"(?P<year>\d{{4}}) ?{_NAME} ?(?P<day>\d\d?)")
_NO_YEAR = re.compile(r"\d\d?/\d\d?|\d\d-\d\d|\d\d?\.\d\d?\.|(?P<eastern>\d\d?[月월] ?\d\d?[日일])")
_MONTH_AND_YEAR = re.compile(r"([^\W\d]{3,10})[- ](\d\d)")
_SERIAL = re.compile(r"([3-6]\d{4})([.,]\d+)?")
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_LEAP_YEAR = 2000
_POSITIONS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_WEEKS_END = {"iso": "ISO weeks, which end on Sundays", "mmwr": "MMWR weeks, which end on Saturdays"}

Fields = tuple[str, str, str]
"""A year, a month and a day, in digits."""


def _bare(text: str) -> str:
    text = _WEEKDAY.sub("", _TIME.sub("", unicodedata.normalize("NFKC", text[:80]).strip().lstrip("'")))
    text = _FIRST_OF_TWO.sub("", text)
    return _REIWA.sub(lambda era: str(2018 + int(era[1].replace("元", "1"))), text)


def _day(fields: Fields | None) -> dt.date | None:
    """A year of two digits is put in the 2000s for now."""
    if fields is not None:
        year, month, day = map(int, fields)
        year += 2000 * (len(fields[0]) == 2)
        with suppress(ValueError):
            return dt.date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    return None


def _unambiguous(text: str) -> Fields | None:
    if parts := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return parts[1], parts[2], parts[3]
    plain = words(text)
    parts = _DAY_THEN_NAME.fullmatch(plain) or _NAME_THEN_DAY.fullmatch(plain) or _YEAR_THEN_NAME.fullmatch(plain)
    month = month_named(parts["month"]) if parts else None
    return (parts["year"], str(month), parts["day"]) if parts and month else None


def is_day(text: str) -> bool:
    return len(text) > 5 and bool(_EITHER_ORDER.fullmatch(bare := _bare(text)) or _day(_unambiguous(bare)))


def is_date(text: str) -> bool:
    """Whether it is a day, a week, a month or a quarter, wherever it stands."""
    return len(text) > 5 and (is_day(text) or periods.numbered(_bare(text)) is not None)


def is_date_number(text: str) -> bool:
    """Whether it is a date where dates are expected: a spreadsheet's day number, or 2020-13."""
    bare = _bare(text)
    return bool(_SERIAL.fullmatch(bare) or ((parts := periods.year_and_number(bare)) and 0 < parts[1] <= 53))


def with_year(text: str, year: int | str) -> str | None:
    """A day that lacks a year, such as 12 March, with this one. None for anything else."""
    bare = _bare(text)
    if parts := _NO_YEAR.fullmatch(bare):
        return f"{year}年{bare}" if parts["eastern"] else f"{bare.rstrip('.')}/{year}"
    return f"{bare} {year}" if not bare.isdecimal() and _unambiguous(f"{bare} {year}") else None


def lacks_year(text: str) -> bool:
    return with_year(text, _LEAP_YEAR) is not None


def read_dates(sheet: Findings, texts: Sequence[str], title: str = "") -> list[Period | None]:
    """None for what is not a date. All the texts together, and their column's title, settle what each leaves open."""
    bare = [_bare(text) for text in texts]
    days = _days(sheet, bare)
    named = _periods(sheet, [text for text in bare if text not in days], title)
    if not days and not named:
        short = [text for text in bare if lacks_year(text)]
        named = _months_of_short_years(sheet, short)
        days = {} if named else _days_without_years(sheet, short)
    return [Period(days[text], 0) if text in days else named.get(text) for text in bare]


def _days(sheet: Findings, texts: Sequence[str]) -> dict[str, dt.date]:
    triples = {text: parts.groups() for text in texts if (parts := _EITHER_ORDER.fullmatch(text))}
    readings: dict[str, dict[str, Fields]] = {
        order: {text: (each[year], each[month], each[day]) for text, each in triples.items()}
        for order, (year, month, day) in _POSITIONS.items()
    }
    ordered = readings[sheet.hints.dates or _order(sheet, readings)] if triples else {}
    fields = {text: each for text in texts if (each := ordered.get(text) or _unambiguous(text))}
    days = {text: day for text, each in fields.items() if (day := _day(each))}
    if short := {text: day for text, day in days.items() if len(fields[text][0]) == 2}:
        years = full_years(sheet, short.values(), next(iter(short)))
        moved = {text: _day((str(years[day.year % 100]), *fields[text][1:])) for text, day in short.items()}
        days = {text: day for text, day in (days | moved).items() if day}
    serials = {text: int(parts[1]) for text in texts if (parts := _SERIAL.fullmatch(text))}
    return days | {text: _SPREADSHEET_EPOCH + dt.timedelta(days=number) for text, number in serials.items()}


def _periods(sheet: Findings, texts: Sequence[str], title: str) -> dict[str, Period]:
    found = {text: each for text in texts if (each := periods.numbered(text))}
    if not found and (pairs := {text: pair for text in texts if (pair := periods.year_and_number(text))}):
        unit = _unit(sheet, pairs, title)
        found = {text: Numbered(year, unit, number) for text, (year, number) in pairs.items()}
    weeks = [each for each in found.values() if each.unit == "week"]
    system = _week_system(sheet, weeks, title) if weeks else "iso"
    return {text: period for text, each in found.items() if (period := each.period(system))}


def _unit(sheet: Findings, pairs: dict[str, tuple[int, int]], title: str) -> Unit:
    if says(MONTH, title):
        return "month"
    if says(WEEK, title) or sheet.hints.weeks or any(number > 12 for _, number in pairs.values()):
        return "week"
    if len({year for year, _ in pairs.values()}) == 1:
        example = shorten(next(iter(pairs)))
        sheet.note(f"Dates such as {example} were taken for months. If they are weeks, give --weeks iso.", "assumed")
    return "month"


def _week_system(sheet: Findings, weeks: list[Numbered], title: str) -> WeekSystem:
    system: WeekSystem
    if sheet.hints.weeks:
        system, why = sheet.hints.weeks, "as you said"
    elif shown := periods.system_shown(weeks):
        system, why = shown, "as the years with a week 53 show"
    elif says(MMWR, title):
        system, why = "mmwr", "as the column's name says"
    elif says(SEASON, title) and "season" in words(title) and "iso" not in words(title):
        system, why = "mmwr", "as in the CDC's seasons; otherwise give --weeks iso"
    else:
        system, why = "iso", "unless you give --weeks mmwr"
    sheet.found["Weeks"] = f"{_WEEKS_END[system]} ({why})"
    return system


def _months_of_short_years(sheet: Findings, texts: Sequence[str]) -> dict[str, Period]:
    """A spreadsheet writes March 2020 as Mar-20. Days would change their number more often than their name."""
    parts = {text: each for text in texts if (each := _MONTH_AND_YEAR.fullmatch(text))}
    firsts = {text: day for text, each in parts.items() if (day := _day(_unambiguous(f"1 {each[1]} {each[2]}")))}
    spanned = [12 * day.year + day.month for day in firsts.values()]
    if len({day.month for day in firsts.values()}) < 3 or max(spanned) - min(spanned) > 1.2 * len(spanned):
        return {}
    years = full_years(sheet, firsts.values(), next(iter(firsts)))
    months = {text: Numbered(years[day.year % 100], "month", day.month) for text, day in firsts.items()}
    return {text: period for text, month in months.items() if (period := month.period("iso"))}


def _days_without_years(sheet: Findings, texts: Sequence[str]) -> dict[str, dt.date]:
    if not texts:
        return {}
    first = first_year(sheet, texts[0])
    completed = {text: with_year(text, _LEAP_YEAR) or "" for text in texts}
    read = _days(sheet, list(completed.values()))
    days = {text: read[each] for text, each in completed.items() if each in read}
    years = running_years(first, [day.toordinal() for day in days.values()])
    return {
        text: dated
        for (text, day), year in zip(days.items(), years, strict=False)
        if (dated := _day((str(year), str(day.month), str(day.day))))
    }


def _order(sheet: Findings, fields: dict[str, dict[str, Fields]]) -> str:
    readings = {order: {text: _day(each) for text, each in read.items()} for order, read in fields.items()}
    day_first, month_first, year_first = readings.values()
    only_day = [text for text in day_first if day_first[text] and not month_first[text]]
    only_month = [text for text in day_first if month_first[text] and not day_first[text]]
    order = "month-first" if only_month else "day-first"
    if all(year_first.values()) and _span(year_first) < _span(readings[order]):
        raise InputError(
            f"{sheet.name}: dates such as {shorten(next(iter(day_first)))} may begin or end with the year. "
            f"Give --dates year-first or --dates {order}.",
            field=("dates",),
        )
    if only_day and only_month:
        raise InputError(
            f"{sheet.name} has dates with the day first ({shorten(only_day[0])}) and with the month first "
            f"({shorten(only_month[0])}). Write them all in one order."
        )
    if only_day or only_month:
        sheet.found["Order of dates"] = f"{order}, as {(only_day or only_month)[0]} shows"
    elif doubtful := [text for text in day_first if day_first[text] != month_first[text]]:
        raise InputError(
            f"{sheet.name}: {shorten(doubtful[0])} may be {day_first[doubtful[0]]} or {month_first[doubtful[0]]}, and "
            "no day is above 12 to show whether the day or the month is first. "
            "Give --dates day-first or --dates month-first.",
            field=("dates",),
        )
    return order


def _span(dates: dict[str, dt.date | None]) -> int:
    """In days, around the century if that is shorter."""
    days = sorted(date.toordinal() for date in dates.values() if date)
    if not days:
        return 0
    widest = max((after - before for before, after in pairwise(days)), default=0)
    return min(days[-1] - days[0], abs(36_525 - widest))
