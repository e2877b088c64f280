"""Dates as publishers and spreadsheets write them. A time of day is dropped, and so is its zone."""

import datetime as dt
import re
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING

from epimacro.data.reading.words import words
from epimacro.errors import InputError, shorten

if TYPE_CHECKING:
    from epimacro.data.reading.sheet import Sheet

FIRST_YEAR, LAST_YEAR = 1800, 2200

# Month names begin like this in English, German, French, Italian, Spanish, Portuguese, Dutch and Swedish.
_MONTHS = (
    "jan|gen|ene", "feb|fev", "mar|mrz|maa|mrt", "apr|avr|abr", "ma[yijg]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "o[ckut]t", "nov", "de[cz]|dic",
)  # fmt: skip
_TIME = re.compile(r"[T\s,]+\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([AP]\.?M\.?)?\s*(Z|[A-Z]{3,4})?\s*([-+][\d:]+)?$", re.I)
_WEEKDAY = re.compile(r"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?|week (ending|ended))\s+", re.I)
_SEPARATOR = r"\s*[-/._ 年月년월]\s*"
_YEAR_FIRST = re.compile(rf"X?(\d{{4}}){_SEPARATOR}(\d\d?){_SEPARATOR}(\d\d?)[.日일Z]?")
_COMPACT = re.compile(r"((?:18|19|20|21)\d\d)([01]\d)([0-3]\d)(?:\.0)?")
_EITHER_ORDER = re.compile(r"X?(\d\d?)[-/._] ?(\d\d?)[-/._] ?(\d{4}|\d\d)")
_DAY_THEN_NAME = re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th|er)? ?(?:de )?(?P<month>[a-z]{3,10}) ?(?:de )?(?P<year>\d+)")
_NAME_THEN_DAY = re.compile(r"(?P<month>[a-z]{3,10}) ?(?P<day>\d\d?)(?:st|nd|rd|th)? (?P<year>\d+)")
_YEAR_THEN_NAME = re.compile(r"(?P<year>\d{4}) ?(?P<month>[a-z]{3,10}) ?(?P<day>\d\d?)")
_ISO_WEEK = re.compile(r"(\d{4})[-/ ]?K?W ?(\d\d?)", re.I)
_BARE_WEEK = re.compile(r"(\d{4})[-/_ ]?(\d\d)")
_SERIAL = re.compile(r"([3-6]\d{4})([.,]\d+)?")
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_POSITIONS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


def _bare(text: str) -> str:
    return _WEEKDAY.sub("", _TIME.sub("", unicodedata.normalize("NFKC", text[:80]).strip().lstrip("'")))


def _day(year: str, month: str | int, day: str) -> dt.date | None:
    full = int(year) if len(year) != 2 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return dt.date(full, int(month), int(day)) if FIRST_YEAR <= full <= LAST_YEAR else None
    except ValueError:
        return None


def _sunday(year: str, week: str) -> dt.date | None:
    try:
        return dt.date.fromisocalendar(int(year), int(week), 7) if FIRST_YEAR <= int(year) <= LAST_YEAR else None
    except ValueError:
        return None


def _unambiguous(text: str) -> dt.date | None:
    if parts := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _day(*parts.groups())
    if parts := _ISO_WEEK.fullmatch(text):
        return _sunday(*parts.groups())
    plain = words(text)
    if parts := _DAY_THEN_NAME.fullmatch(plain) or _NAME_THEN_DAY.fullmatch(plain) or _YEAR_THEN_NAME.fullmatch(plain):
        months = [number for number, start in enumerate(_MONTHS, start=1) if re.match(start, parts["month"])]
        return _day(parts["year"], months[0], parts["day"]) if months else None
    return None


def _from_number(text: str, weeks: bool) -> dt.date | None:
    if parts := _SERIAL.fullmatch(text):
        return _SPREADSHEET_EPOCH + dt.timedelta(days=int(parts[1]))
    return _sunday(*parts.groups()) if weeks and (parts := _BARE_WEEK.fullmatch(text)) else None


def is_date(text: str) -> bool:
    return len(text) > 5 and bool(_EITHER_ORDER.fullmatch(bare := _bare(text)) or _unambiguous(bare))


def is_date_number(text: str, weeks: bool = False) -> bool:
    """Whether it is a date in a column that is known to hold dates: a spreadsheet's day number, or 2020-13."""
    return _from_number(_bare(text), weeks) is not None


def read_dates(sheet: "Sheet", texts: Sequence[str], weeks: bool = False) -> list[dt.date | None]:
    """None for what is not a date. A week is dated by its Sunday. All the texts together settle the order."""
    bare = [_bare(text) for text in texts]
    triples = {text: parts.groups() for text in bare if (parts := _EITHER_ORDER.fullmatch(text))}
    readings = {
        order: {text: _day(*(fields[at] for at in positions)) for text, fields in triples.items()}
        for order, positions in _POSITIONS.items()
    }
    ordered = readings[sheet.hints.dates or _order(sheet, readings)] if triples else {}
    return [ordered[text] if text in ordered else _unambiguous(text) or _from_number(text, weeks) for text in bare]


def _order(sheet: "Sheet", readings: dict[str, dict[str, dt.date | None]]) -> str:
    day_first, month_first, year_first = readings.values()
    only_day = [text for text in day_first if day_first[text] and not month_first[text]]
    only_month = [text for text in day_first if month_first[text] and not day_first[text]]
    order = "month-first" if only_month else "day-first"
    if all(year_first.values()) and _span(year_first) < _span(readings[order]):
        raise InputError(
            f"{sheet.name}: dates such as {shorten(next(iter(day_first)))} may begin or end with the year. "
            f"Give --dates year-first or --dates {order}."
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
            "Give --dates day-first or --dates month-first."
        )
    return order


def _span(dates: dict[str, dt.date | None]) -> int:
    days = [date.toordinal() for date in dates.values() if date]
    return max(days, default=0) - min(days, default=0)
