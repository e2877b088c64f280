"""The national spending and employment files of the Opportunity Insights Economic Tracker."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.reading.calendar import date_columns, row_dates
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.sheet import File, Sheet
from epimacro.data.reading.values import read_numbers
from epimacro.errors import InputError
from epimacro.notes import Note

BOTTOM, MIDDLE, TOP = "bottom-quartile", "middle", "top-quartile"

# Each group's column in the 2021 layout and, where it differs, in the 2026 layout.
_COLUMNS: dict[str, dict[str, tuple[str, ...]]] = {
    "spending": {BOTTOM: ("spend_all_q1",), MIDDLE: ("spend_all_incmiddle",), TOP: ("spend_all_q4",)},
    "employment": {
        BOTTOM: ("emp_combined_inclow", "emp_incq1"),
        MIDDLE: ("emp_combined_incmiddle", "emp_incmiddle"),
        TOP: ("emp_combined_inchigh", "emp_incq4"),
    },
}


@dataclass(frozen=True)
class Tracked:
    file: str
    weekly_pct: pd.DataFrame
    """Percent change from January 2020, by group: means of weeks from Monday to Sunday, dated by the Sunday."""
    notes: list[Note]


def read_tracker(file: File, measure: str, hints: Hints) -> Tracked:
    """`measure` is "spending" or "employment"."""
    sheet = Sheet(file, hints)
    if lacking := [names for names in _COLUMNS[measure].values() if sheet.find(*names) is None]:
        raise InputError(
            f"{sheet.name} has no column {' or '.join(map(repr, lacking[0]))} in its header row. "
            f"Give the tracker's national file of {measure}."
        )
    columns = [sheet.column(*names) for names in _COLUMNS[measure].values()]
    dates = date_columns(sheet)
    cells = sheet.cells([*dates.needed, *columns])
    dated = row_dates(sheet, dates, cells, columns)
    for fault in dated.faults.values():
        raise fault
    days = dated.days
    cells, days = cells[~np.isnat(days)], pd.DatetimeIndex(days[~np.isnat(days)])
    if days.has_duplicates:
        day = days[days.duplicated()][0]
        first, second = cells.index[days == day][:2]
        raise InputError(
            f"{sheet.name}, rows {first} and {second}, are both for {day:%Y-%m-%d}. Give the national file."
        )
    changes = read_numbers(sheet, cells[columns])
    for position, at in np.argwhere(changes <= -1)[:1]:
        raise InputError(
            f"{sheet.cell(cells.index[position], columns[at])}: {changes[position, at]:g} is a fall of 100% or more. "
            "Changes must be fractions, as the tracker gives them: -0.25 is a fall of 25%."
        )
    table = pd.DataFrame(100 * changes, days, list(_COLUMNS[measure])).sort_index().loc["2020":]
    for group, column in zip(table, columns, strict=True):
        if table[group].loc[:"2020-02"].isna().all() or table[group].loc["2020-04":"2020-06"].isna().all():
            raise InputError(
                f"{sheet.name}, column '{sheet.title(column)}', does not cover the first wave. "
                "It needs numbers from before March 2020 and from April to June 2020."
            )
    return Tracked(sheet.name, table.resample("W-SUN").mean().dropna(how="all"), sheet.notes)
