"""Years that a file writes with two digits, or not at all."""

import datetime as dt
from collections.abc import Collection, Sequence
from itertools import pairwise

from epimacro.data.reading.findings import Findings
from epimacro.errors import InputError, shorten

_HALF_A_YEAR = 183


def full_years(sheet: Findings, dates: Collection[dt.date], example: str) -> dict[int, int]:
    """The year that each two-digit one stands for. `dates` are as if all were in 2000 to 2099.

    The series begins after its widest gap, so 98, 99, 00 run on, and it ends as late as it can without being in the
    future.
    """
    written = sorted({date.year % 100 for date in dates})
    first = max(written, key=lambda year: (year - written[written.index(year) - 1] - 1) % 100)
    after_first = {year: (year - first) % 100 for year in written}
    century = sheet.hints.century
    if century is None:
        last = max((first + after_first[date.year % 100], date.month, date.day) for date in dates)
        today = dt.date.today().timetuple()[:3]
        century = next(start for start in (2000, 1900, 1800) if (start + last[0], *last[1:]) <= today)
        other = 1900 if century == 2000 else 2000
        if not sheet.is_johns_hopkins:
            sheet.note(
                f"Years have two digits, as in {shorten(example)}, and the first was taken to be {century + first}. "
                f"For {other + first}, give --century {other}.",
                "assumed",
            )
    else:
        sheet.found["Century"] = f"from {century + first}, as you said"
    return {year: century + first + later for year, later in after_first.items()}


def first_year(sheet: Findings, example: str) -> int:
    if sheet.hints.year is None:
        raise InputError(
            f"{sheet.name}: dates such as {shorten(example)} lack a year. Give that of the earliest, as in "
            "--year 2020.",
            field=("year",),
        )
    sheet.found["Year"] = f"from {sheet.hints.year}, as you said"
    return sheet.hints.year


def running_years(first: int, days_of_year: Sequence[int]) -> list[int]:
    """The year of each date in a file that runs forwards or backwards, and turns the year without saying so."""
    years = [0]
    for before, after in pairwise(days_of_year):
        years.append(years[-1] + (before - after > _HALF_A_YEAR) - (after - before > _HALF_A_YEAR))
    earliest = min(years)
    return [first + year - earliest for year in years]
