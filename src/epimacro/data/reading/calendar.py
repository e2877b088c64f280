"""Finding a table's dates: across its header, down one column, or split over several."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading.dates import is_date, is_date_number, read_dates
from epimacro.data.reading.numbers import is_missing, is_number
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import BOOKKEEPING_DATE, DATE, END, START, TOTAL, WEEK, key, says, some
from epimacro.errors import InputError, shorten

Days = NDArray[np.datetime64]

_YEAR = ("year", "iso year", "jahr", "annee", "anno", "ano")
_MONTH = ("month", "monat", "mois", "mese", "mes")
_DAY = ("day", "day_endofweek", "tag", "jour", "giorno", "dia")
_WEEK = ("week", "iso week", "week number", "woche", "kalenderwoche", "kw", "semaine", "settimana", "semana")


@dataclass(frozen=True)
class DateColumns:
    columns: tuple[int, ...]
    pattern: str = "{}"
    """How their cells join into one date."""


def header_dates(sheet: Sheet) -> dict[int, np.datetime64]:
    """The date of each column of a wide table. Empty for a long one."""
    columns = [column for column, name in enumerate(sheet.header) if is_date(name) or is_date_number(name)]
    if len(columns) < 2 or sheet.hints.date_column:
        return {}
    dates = dict(zip(columns, read_dates(sheet, [sheet.header[column] for column in columns]), strict=True))
    seen = set()
    for column in range(columns[0], columns[-1] + 1):
        name = shorten(sheet.header[column])
        if dates.get(column) is None and (column in dates or re.search(r"\d", name)):
            raise InputError(f"{sheet.name}: the header of column {column + 1}, {name}, is not a date. Correct it.")
        if column in dates and dates[column] in seen:
            raise InputError(f"{sheet.name} has two columns for {name}. Keep one.")
        seen.add(dates.get(column))
    sheet.found["Layout"] = f"wide, with a column for each of {len(dates):,} dates"
    return {column: np.datetime64(date, "D") for column, date in dates.items()}


def date_columns(sheet: Sheet) -> DateColumns:
    if sheet.hints.date_column:
        return DateColumns((sheet.column(sheet.hints.date_column),))
    year, month, day, week = (_numeric(sheet, names) for names in (_YEAR, _MONTH, _DAY, _WEEK))
    if year is not None and month is not None and day is not None:
        return DateColumns((year, month, day), "{}-{}-{}")
    columns = [column for column in range(len(sheet.header)) if _holds_dates(sheet, column)]
    names = sheet.header
    columns = [column for column in columns if not says(BOOKKEEPING_DATE, names[column])] or columns
    columns = [column for column in columns if key(names[column]) == "date"] or columns
    columns = [column for column in columns if says(END, names[column])] or columns
    if len(columns) > 1 and any(not sheet.sample[column].equals(sheet.sample[columns[0]]) for column in columns):
        titles = some(map(sheet.title, columns))
        raise InputError(f"{sheet.name} has several columns of dates: {titles}. Give --date-column NAME.")
    if columns:
        return DateColumns((columns[0],))
    if year is not None and week is not None:
        return DateColumns((year, week), "{}-W{}")
    raise InputError(
        f"{sheet.name} has no dates that can be read, in a column or across the header. Its columns are "
        f"{some(filter(None, sheet.header))}. Write dates as 2020-03-31, or give --date-column NAME."
    )


def _numeric(sheet: Sheet, names: tuple[str, ...]) -> int | None:
    column = sheet.find(*names)
    return (
        column if column is not None and sheet.kinds[column] == "number" and not _holds_dates(sheet, column) else None
    )


def _holds_dates(sheet: Sheet, column: int) -> bool:
    if sheet.kinds[column] == "date":
        return True
    name = sheet.header[column]
    if not says(DATE, name):
        return False
    cells = [cell for cell in sheet.sample[column] if cell.strip()]
    return sum(is_date_number(cell, says(WEEK, name)) for cell in cells) > 0.8 * len(cells)


def dates_start_periods(sheet: Sheet, dates: DateColumns) -> bool:
    return says(START, sheet.header[dates.columns[0]])


def row_dates(sheet: Sheet, dates: DateColumns, cells: pd.DataFrame, values: list[int]) -> Days:
    """Each row's date, or NaT for a row that is no observation: a blank, a footnote, a total over all dates."""
    first, *others = dates.columns
    written: Any = cells[first]
    if others:
        parts = pd.MultiIndex.from_frame(cells[list(dates.columns)])
        codes, distinct = parts.factorize()
        written = np.array([_joined(dates.pattern, each) for each in distinct], dtype=object)[codes]
    codes, texts = pd.factorize(written)
    days = np.array(read_dates(sheet, list(texts), says(WEEK, sheet.header[first])), "datetime64[D]")[codes]
    sheet.found["Layout"] = f"long, with dates in {some(map(sheet.title, dates.columns))}"

    undated = np.flatnonzero(np.isnat(days))
    last_dated = np.flatnonzero(~np.isnat(days)).max(initial=-1)
    numbers = cells[values].iloc[undated]
    has_number = numbers.isin([text for text in pd.unique(numbers.to_numpy().ravel()) if is_number(text)]).any(axis=1)
    left_out = []
    for position in undated[has_number.to_numpy()]:
        text, row = texts[codes[position]].strip(), cells.index[position]
        is_total = any(says(TOTAL, cell) for cell in cells.iloc[position])
        if not is_total and (re.search(r"\d", text) or (is_missing(text) and position < last_dated)):
            where = f"{sheet.name}, row {row}" if others else sheet.cell(row, first)
            raise InputError(f"{where}: {shorten(text)} is not a date. Correct it, or delete the row.")
        left_out.append(f"{row} ({shorten(text, 30)})" if text else str(row))
    if left_out:
        more = f" and {len(left_out) - 3:,} more" if len(left_out) > 3 else ""
        sheet.notes.append(f"Left out for having no date: row {', '.join(left_out[:3])}{more}.")
    return days


def _joined(pattern: str, parts: tuple[str, ...]) -> str:
    try:
        return pattern.format(*(f"{float(part.replace(',', '.')):g}" for part in parts))
    except ValueError:
        return " ".join(parts)
