"""Tables with years down one side, and weeks or months along the other."""

import numpy as np
import pandas as pd

from epimacro.data.reading.header import usual_kind
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.split_dates import Role, columns_holding, holds, number_in, split_dates
from epimacro.data.reading.values import read_numbers
from epimacro.data.reading.words import MONTH, says

_FEWEST_PERIODS = 6


def uncrossed(sheet: Sheet) -> Sheet:
    """The same counts with a row for each year and period. Any other table is returned as it is."""
    header = sheet.header
    years = [column for column, title in enumerate(header) if holds("year", title)]
    periods = [column for column, title in enumerate(header) if holds("week", title) or holds("month", title)]
    if not years and len(periods) < _FEWEST_PERIODS:
        return sheet
    roles = split_dates(sheet) or {}
    if len(roles) > 1 or any(sheet.kinds[column] == "date" for column in range(len(header))):
        return sheet
    if years and roles and not (sheet.hints.column or sheet.hints.year):
        return _stacked(sheet, next(iter(roles.values())), years, "year")
    if len(periods) >= _FEWEST_PERIODS and (down := columns_holding(sheet, "year")):
        numbers = [number_in(header[column]) for column in periods]
        if (
            not any(numbers)
            or (numbers == list(range(1, 13)) and not sheet.hints.weeks)
            or says(MONTH, header[periods[0]])
        ):
            return _stacked(sheet, down[0], periods, "month")
        # Single years of age would begin at 0.
        if numbers == list(range(1, len(numbers) + 1)) and not any(title == "54" for title in header):
            return _stacked(sheet, down[0], periods, "week")
    return sheet


def _stacked(sheet: Sheet, down: int, across: list[int], role: Role) -> Sheet:
    labels = [column for column in range(len(sheet.header)) if column != down and sheet.kinds[column] == "text"]
    cells = sheet.cells([*labels, down, *across])
    cells = cells[[usual_kind(row) == "number" for row in cells[across].to_numpy()]]
    counts = read_numbers(sheet, cells[across], counts=True)
    table = pd.concat([cells[[*labels, down]].rename(columns=sheet.title)] * len(across), ignore_index=True)
    table[role] = np.repeat([sheet.header[column] for column in across], len(cells))
    table["count"] = counts.ravel(order="F")
    # Such a table has a cell for each week 53, and for the months still to come.
    stacked = Sheet(table.dropna(), sheet.hints)
    stacked.stand_for(sheet)
    stacked.found["Table"] = f"{sheet.title(down)} runs down the side, and there is a column for each {role}"
    return stacked
