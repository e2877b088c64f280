"""Finding the dates that run across the header of a wide table."""

import re

import numpy as np

from epimacro.data.reading import periods
from epimacro.data.reading.dates import is_date, is_date_number, lacks_year, read_dates
from epimacro.data.reading.nesting import repeat_others
from epimacro.data.reading.numbers import rough_number
from epimacro.data.reading.periods import Period
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import TOTAL, UNKNOWN, says, some
from epimacro.errors import InputError, shorten

_RANGE = re.compile(r"\D*\d+ ?(to|-|–|bis|à|a) ?\d+\D*|\d{4}", re.I)


def header_dates(sheet: Sheet) -> dict[int, np.datetime64]:
    """The date of each column of a wide table, without its subtotals. Empty for a long table."""
    header = sheet.header
    if sheet.hints.date_column:
        return {}
    columns = [column for column, name in enumerate(header) if is_date(name) or is_date_number(name)]
    if len(columns) < 2:
        # Bands of ages, such as 10-14, look like days too, but they stand beside a column of dates.
        columns = [column for column, name in enumerate(header) if lacks_year(name) and not _RANGE.fullmatch(name)]
        if len(columns) < 5 or any(sheet.kinds[column] == "date" for column in range(len(header))):
            return {}
    read = read_dates(sheet, [header[column] for column in columns], header[0])
    dates = {column: period for column, period in zip(columns, read, strict=True) if period}

    undated, subtotals = [], []
    for column in range(columns[0], columns[-1] + 1):
        name = header[column]
        if column in dates or not re.search(r"\d", name):
            continue
        if says(UNKNOWN, name) or ((week := periods.numbered(name)) and week.is_unknown):
            undated += [name] * bool(np.nansum(_numbers(sheet, column)))
        elif column not in columns and (says(TOTAL, name) or _RANGE.fullmatch(name) or _is_sum(sheet, column, dates)):
            subtotals.append(name)
        elif sheet.kinds[column] != "empty":
            raise InputError(
                f"{sheet.name}: the header of column {column + 1}, {shorten(name)}, is not a date. Correct it."
            )
    for column in _outer(dates) if dates else ():
        subtotals.append(header[column])
        del dates[column]
    if subtotals:
        sheet.note(f"These columns were left out as totals over several dates: {some(subtotals, 4)}.")
    if undated:
        sheet.note(f"These columns were left out for having no date: {some(undated, 4)}.", "caveat")

    seen = set()
    for column, period in dates.items():
        if period.last in seen:
            raise InputError(f"{sheet.name} has two columns for {shorten(header[column])}. Keep one.")
        seen.add(period.last)
    sheet.found["Layout"] = f"wide, with a column for each of {len(dates):,} dates"
    return {column: np.datetime64(period.last, "D") for column, period in dates.items()}


def _numbers(sheet: Sheet, column: int) -> np.ndarray:
    return np.array([rough_number(cell) for cell in sheet.sample[column]])


def _is_sum(sheet: Sheet, column: int, dates: dict[int, Period]) -> bool:
    """Whether a column is the sum of two or more of the dates just before it, or just after it."""
    own = np.nan_to_num(_numbers(sheet, column))
    for side in ([each for each in dates if each < column][::-1], [each for each in dates if each > column]):
        running = np.nancumsum([_numbers(sheet, each) for each in side[:400]], axis=0)[1:]
        if own.sum() > 20 and any(np.allclose(own, each) for each in running):
            return True
    return False


def _outer(dates: dict[int, Period]) -> list[int]:
    last = np.array([period.last for period in dates.values()], "datetime64[D]")
    first = last - np.array([max(period.days - 1, 0) for period in dates.values()], "timedelta64[D]")
    return [column for column, is_outer in zip(dates, repeat_others(first, last), strict=True) if is_outer]
