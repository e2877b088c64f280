"""Finding the dates that run down a long table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading import periods
from epimacro.data.reading.dates import is_date_number, is_day, lacks_year, read_dates
from epimacro.data.reading.numbers import is_missing, is_number
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.split_dates import Roles, joined, split_dates
from epimacro.data.reading.words import (
    BOOKKEEPING_DATE,
    DATE,
    DEATHS,
    END,
    MONTH,
    START,
    TOTAL,
    UNKNOWN,
    WEEK,
    key,
    says,
    some,
)
from epimacro.errors import InputError, shorten

Days = NDArray[np.datetime64]


@dataclass(frozen=True)
class DateColumns:
    columns: tuple[int, ...]
    roles: Roles = field(default_factory=dict)
    """What each holds, if the date is split."""
    other_end: int | None = None
    """A column with the day at the other end of each row's period."""

    @property
    def needed(self) -> list[int]:
        return [*self.columns, *([] if self.other_end is None else [self.other_end])]


@dataclass(frozen=True)
class RowDates:
    days: Days
    """NaT for a row that is no observation: a blank, a footnote, a total over all dates."""
    first: Days
    last: Days
    """The ends of each row's period, where the file shows them. Elsewhere both are its date."""
    faults: dict[int, InputError]
    """By position, the rows whose date is wrong. These matter only if they are among the rows wanted."""


def date_columns(sheet: Sheet) -> DateColumns:
    columns = [column for column in range(len(sheet.header)) if _holds_dates(sheet, column)]
    if sheet.hints.date_column:
        column = sheet.column(sheet.hints.date_column, field="date_column")
        roles = None if column in columns else split_dates(sheet, column)
        return DateColumns(tuple(roles.values()), roles) if roles else _with_other_end(sheet, column, columns)

    roles = split_dates(sheet)
    names = sheet.header
    own = [column for column in columns if not says(BOOKKEEPING_DATE, names[column])]
    if roles and len(roles) > 1 and ("day" in roles or not any(sheet.sample[each].nunique() > 1 for each in own)):
        is_coarser = "day" not in roles and any(_is_daily(sheet, roles, each) for each in columns)
        if not is_coarser:
            return DateColumns(tuple(roles.values()), roles)
    if columns:
        return _with_other_end(sheet, _best(sheet, own or columns), columns)
    for column, name in enumerate(names):
        if (says(DATE, name) or says(MONTH, name) or not column) and _mostly(sheet, column, lacks_year):
            return DateColumns((column,))
    if roles:
        return DateColumns(tuple(roles.values()), roles)
    raise InputError(
        f"{sheet.name} has no dates that can be read, in a column or across the header. Its columns are "
        f"{some(filter(None, sheet.header))}. Write dates as 2020-03-31, or give --date-column NAME.",
        field=("date_column",),
    )


def _is_daily(sheet: Sheet, roles: Roles, column: int) -> bool:
    """Whether a column of dates changes at least as often as the year and period do."""
    return sheet.sample[column].nunique() >= len(sheet.sample[list(roles.values())].drop_duplicates())


def _best(sheet: Sheet, columns: list[int]) -> int:
    names = sheet.header
    preferences: list[Callable[[int], bool]] = [
        lambda column: key(names[column]) == "date",
        lambda column: says(END, names[column]),
        lambda column: sheet.kinds[column] == "number" or _mostly(sheet, column, is_day),
        lambda column: _mostly(sheet, column, is_day),
        lambda column: says(DEATHS, names[column]),
    ]
    for prefer in preferences:
        columns = list(filter(prefer, columns)) or columns
    cells = sheet.sample[columns]
    fullest = cells[max(columns, key=lambda column: (cells[column] != "").sum())]
    if not (cells.eq(fullest, axis=0) | (cells == "")).all(axis=None):
        titles = some(map(sheet.title, columns))
        raise InputError(
            f"{sheet.name} has several columns of dates: {titles}. Give --date-column NAME.", field=("date_column",)
        )
    return fullest.name


def _with_other_end(sheet: Sheet, column: int, columns: list[int]) -> DateColumns:
    name = sheet.header[column]
    wanted = START if says(END, name) else END if says(START, name) else None
    others = [each for each in columns if wanted and each != column and says(wanted, sheet.header[each])]
    return DateColumns((column,), other_end=others[0] if others else None)


def _mostly(sheet: Sheet, column: int, holds: Callable[[str], bool]) -> bool:
    cells = sheet.sample[column].value_counts()
    cells = cells[[not is_missing(cell) for cell in cells.index]]
    return sum(count for cell, count in cells.items() if holds(cell)) > 0.8 * cells.sum()


def _holds_dates(sheet: Sheet, column: int) -> bool:
    name = sheet.header[column]
    if sheet.kinds[column] == "date":
        return True
    if says(DEATHS, name) and sheet.kinds[column] == "number" and not re.search("dat[eu]|fecha", key(name)):
        return False
    is_named = says(DATE, name) or says(WEEK, name) or says(MONTH, name)
    return is_named and _mostly(sheet, column, is_date_number)


def dates_start_periods(sheet: Sheet, dates: DateColumns) -> bool:
    column = dates.columns[0]
    is_marked = sheet.sample[column].str.startswith("w/c").any()
    return (says(START, sheet.header[column]) or is_marked) and not dates.roles


def row_dates(sheet: Sheet, dates: DateColumns, cells: pd.DataFrame, values: list[int]) -> RowDates:
    """`values` are the columns of counts. With none, every row counts."""
    if dates.roles:
        codes, distinct = pd.MultiIndex.from_frame(cells[list(dates.columns)]).factorize()
        texts = joined(sheet, dates.roles, list(distinct))
    else:
        codes, distinct = pd.factorize(cells[dates.columns[0]])
        texts = list(distinct)
    read = read_dates(sheet, texts, " ".join(sheet.header[column] for column in dates.columns))
    days = np.array([each and each.last for each in read], "datetime64[D]")[codes]
    first = days - np.array([max(each.days - 1, 0) if each else 0 for each in read], "timedelta64[D]")[codes]
    last = days
    if dates.other_end is not None:
        other = _other_end(sheet, cells[dates.other_end])
        first, last = np.fmin(first, other), np.fmax(last, other)
    sheet.found["Layout"] = f"long, with dates in {some(map(sheet.title, dates.columns))}"

    undated = np.flatnonzero(np.isnat(days))
    last_dated = np.flatnonzero(~np.isnat(days)).max(initial=-1)
    if values:
        numbers = cells[values].iloc[undated]
        counts = numbers.isin([text for text in pd.unique(numbers.to_numpy().ravel()) if is_number(text)]).any(axis=1)
    else:
        counts = (cells.iloc[undated] != "").any(axis=1) & (undated < last_dated)
    # Among weeks or months, a bare year heads that year's total.
    years = {str(each.last.year) for each in read if each and each.days}
    left_out, faults, rows = [], {}, cells.to_numpy()
    for position in undated[counts.to_numpy()]:
        text, row = texts[codes[position]].strip(), cells.index[position]
        is_wrong = re.search(r"\d", text) or (values and is_missing(text) and position < last_dated)
        is_wrong = is_wrong and text not in years
        if is_wrong and not (_is_unknown(text) or any(says(TOTAL, cell) for cell in rows[position])):
            where = f"{sheet.name}, row {row}" if dates.roles else sheet.cell(row, dates.columns[0])
            faults[position] = InputError(f"{where}: {shorten(text)} {_fault(text)}")
        else:
            left_out.append(f"{row} ({shorten(text, 30)})" if text else str(row))
    if left_out:
        more = f" and {len(left_out) - 3:,} more" if len(left_out) > 3 else ""
        sheet.note(f"Left out for having no date: row {', '.join(left_out[:3])}{more}.", "caveat")
    return RowDates(days, first, last, faults)


def _other_end(sheet: Sheet, cells: pd.Series) -> Days:
    codes, texts = pd.factorize(cells)
    try:
        read = read_dates(sheet.aside(), list(texts))
    except InputError:  # The first of each month does not show the order of its fields, but the last does.
        order = sheet.found.get("Order of dates", "day-first").partition(",")[0]
        read = read_dates(sheet.aside(dates=order), list(texts))
    return np.array([each and each.last for each in read], "datetime64[D]")[codes]


def _is_unknown(text: str) -> bool:
    week = periods.numbered(text)
    return says(UNKNOWN, text) or bool(week and week.is_unknown)


def _fault(text: str) -> str:
    week = periods.numbered(text)
    possible = [system for system in ("iso", "mmwr") if week and week.period(system)]
    if week and week.unit == "week" and possible:
        return f"is a week only by the other count of weeks. Give --weeks {possible[0]}, or correct it."
    return "is not a date. Correct it, or delete the row."
