"""Deaths over time in one place, from any table of dates and counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from epimacro.data.reading import gaps, words
from epimacro.data.reading.columns import COUNT_ROWS, Subject
from epimacro.data.reading.crossed import uncrossed
from epimacro.data.reading.gaps import carried_forward
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.layout import Table, read_table
from epimacro.data.reading.sheet import Data, Sheet
from epimacro.data.reading.totals import Adder
from epimacro.data.reading.words import says
from epimacro.errors import InputError, shorten
from epimacro.notes import Note
from epimacro.wording import counted

_RARELY, _OFTEN = 0.1, 0.25
"""Shares of steps on which a series falls. Cumulative counts do so rarely, and new counts often."""
_STEPS_TO_TELL = {"daily": 7, "otherwise": 12}
"""New counts can rise this many times in a row when an epidemic begins."""
_SPACINGS = {1: "daily", 7: "weekly", 30: "monthly", 31: "monthly", 91: "quarterly", 92: "quarterly"}


@dataclass(frozen=True)
class DeathSeries:
    file: str
    place: str | None
    column: str | None
    cumulative: pd.Series
    """By date. Corrections are kept, so it can fall."""
    is_cumulative: bool
    """Whether the file's own counts are."""
    days_between: int
    """The usual step between dates."""
    days_ahead: int
    """Days past its date that a count runs to: 6 for weeks that are dated by their first day."""
    found: dict[str, str]
    notes: list[Note]
    country: str | None = None
    """The code of the country whose deaths these are, if the file shows it."""
    within: str | None = None
    """Otherwise that of the country whose regions the file lists."""
    unreported: pd.Series = field(default_factory=lambda: pd.Series(index=pd.DatetimeIndex([]), dtype=float))
    """By date, roughly how far a count is too low because some of its parts have no number."""
    blank_dates: pd.DatetimeIndex = field(default_factory=lambda: pd.DatetimeIndex([]))
    """Those that the file lists with no number at all."""


def _death_titles(titles: Sequence[str]) -> list[str]:
    named = [title for title in titles if says(words.DEATHS, title) and not says(words.DERIVED, title)]
    named = [title for title in named if not says(words.ABOUT_A_DEATH, title)]
    named = [title for title in named if not says(words.SUBSET, title)] or named
    # One count given twice, as new and as cumulative, is no doubt. The cumulative one includes what came before.
    totals = [title for title in named if says(words.CUMULATIVE_OR_TOTAL, title) and not says(words.NEW, title)]
    rest = [title for title in named if title not in totals]
    if len(totals) == 1 and all(says(words.NEW, title) or " " not in words.words(title) for title in rest):
        return totals
    new = [title for title in named if says(words.NEW, title)]
    if len(named) == 2 and len(new) == 1 and (plain := [title for title in rest if " " not in words.words(title)]):
        return [title for title in plain if title not in new] or named
    return named


_DEATHS = Subject("deaths", _death_titles, is_count=True)


def _death_sheets(titles: Sequence[str]) -> list[str]:
    return [title for title in titles if says(words.DEATHS, title)]


def read_deaths(file: Data, hints: Hints, usual_place: str | None = None) -> DeathSeries:
    """`usual_place` is taken from a file of several countries if the hints name no place."""
    sheet = uncrossed(Sheet(file, hints, _death_sheets))
    table = read_table(sheet, _DEATHS, usual_place)
    grid, dates = table.grid, pd.DatetimeIndex(table.grid.dates, name="date")
    is_cumulative, why = _is_cumulative(sheet, table, _usual_step(dates))

    cells = Adder(sheet, grid, is_cumulative, table.scope.claim).cells()
    names = [", ".join(filter(None, labels)) or "the row with no name" for labels in grid.parts.to_numpy()[cells.rows]]
    added = gaps.added(names, dates, grid.values[cells.rows], grid.written[cells.rows], cells.used, is_cumulative)
    counts = pd.Series(added.values, dates, name="cumulative_deaths").dropna()
    if counts.empty:
        raise InputError(f"{sheet.name} has no numbers in its row of totals. Pick other rows with --where.")
    cumulative = (counts if is_cumulative else counts.cumsum()).round(6)

    listed = dates[(grid.written[cells.rows] & cells.used).any(axis=0)]
    days_between = _usual_step(listed)
    if table.title:
        sheet.found["Column"] = table.title
    spacing = _SPACINGS.get(days_between, f"about every {days_between} days")
    sheet.found["Counts"] = f"{'cumulative' if is_cumulative else 'new'}, {spacing} ({why})"
    days_ahead = days_between - 1 if table.dates_start_periods else 0
    if days_ahead:
        sheet.note(f"Dates are the first days of periods, so each total runs {days_ahead} days past its date.")
    if not table.is_list:
        _note_what_is_counted(sheet, table.title)
    _note_falls_and_gaps(sheet, cumulative, dates, is_cumulative, days_between)
    return DeathSeries(
        sheet.name,
        sheet.found.get("Place"),
        table.title or None,
        cumulative,
        is_cumulative,
        days_between,
        days_ahead,
        sheet.found,
        [*sheet.notes, *added.notes, *sheet.idle_hints()],
        table.scope.country,
        table.scope.within,
        pd.Series(added.unreported, dates)[added.unreported > 0],
        listed.difference(counts.index),
    )


def _usual_step(dates: pd.DatetimeIndex) -> int:
    return int(np.median(np.diff(dates.to_numpy()) / np.timedelta64(1, "D"))) if len(dates) > 1 else 1


def _is_cumulative(sheet: Sheet, table: Table, days_between: int) -> tuple[bool, str]:
    """The verdict, and the reason for it."""
    values = table.grid.values
    if table.is_list:
        return False, "a row for each death"
    if sheet.hints.counts:
        return sheet.hints.counts == "cumulative", "as you said"
    if not np.nan_to_num(values).any():
        return True, "all are zero"
    before, after = carried_forward(values)[:, :-1], values[:, 1:]
    steps, falls = (before > 0) & ~np.isnan(after), (before > 0) & (after < before)
    share = falls.sum() / max(steps.sum(), 1)
    slides = (falls[:, 2:] & falls[:, 1:-1] & falls[:, :-2]).sum() > 0.01 * steps.sum()
    seems_new = (share >= _OFTEN and falls.sum() > 1) or slides
    seen = f"the series falls on {falls.sum():,} of {steps.sum():,} steps"

    if says(words.NEW, table.title) and not says(words.CUMULATIVE, table.title):
        if not falls.any() and steps.sum() > 60 and (after > before).any():
            raise _doubt(sheet, f"{shorten(table.title)} is named like new counts, but it never falls")
        return False, "as the column's name says"
    if says(words.CUMULATIVE, table.title):
        if share >= _OFTEN and falls.sum() > 2:
            raise _doubt(sheet, f"{shorten(table.title)} is named like cumulative counts, but {seen}")
        return True, "as the column's name says"
    if seems_new:
        return False, seen
    enough = _STEPS_TO_TELL["daily" if days_between == 1 else "otherwise"]
    if share <= _RARELY and steps.sum(axis=1).max() >= enough and (after > before).any():
        return True, seen
    if sheet.is_johns_hopkins:
        return True, "as in every Johns Hopkins file"
    if says(words.CUMULATIVE_OR_TOTAL, table.title) and not falls.any():
        return True, "as the column's name says"
    if (values < 0).any() or (falls & (after < before / 2)).sum() > _RARELY * steps.sum():
        return False, seen
    if not steps.any() and len(values) > values.shape[1] > 1:
        raise InputError(
            f"{sheet.name}: each row has a label of its own, as in a list of people. {COUNT_ROWS} "
            f"If {shorten(table.title)} is a number of deaths in each row, give --counts new.",
            field=("counts",),
        )
    raise _doubt(sheet, f"{seen}, which does not show whether its counts are cumulative or new each day or week")


def _doubt(sheet: Sheet, problem: str) -> InputError:
    return InputError(f"{sheet.name}: {problem}. Give --counts cumulative or --counts new.", field=("counts",))


def _note_what_is_counted(sheet: Sheet, title: str) -> None:
    if says(words.DERIVED, title):
        sheet.note(f"To judge by its name, {shorten(title)} is not a plain count. It was read as one.", "caveat")
    if says(words.DEATHS, title):
        return
    if says(words.OTHER_COUNTS, title or sheet.name) and not (not title and says(words.DEATHS, sheet.name)):
        sheet.note(
            f"To judge by its name, {shorten(title or sheet.name)} counts something other than deaths.", "caveat"
        )
    elif not says(words.DEATHS, f"{sheet.name} {sheet.found['Format']}") and not sheet.hints.column:
        sheet.note("Nothing in the file says that it counts deaths. It was taken to.", "assumed")


def _note_falls_and_gaps(
    sheet: Sheet, cumulative: pd.Series, dates: pd.DatetimeIndex, is_cumulative: bool, days_between: int
) -> None:
    changes = cumulative.diff()
    if falls := int((changes < 0).sum()):
        is_large = -changes.min() > max(cumulative.max() / 4, 20)
        doubt = " But so large a fall may be a count that restarts, or a code for a missing one." * bool(is_large)
        sheet.note(
            f"The total falls on {falls:,} of its dates, by as much as {-changes.min():,.0f} on "
            f"{changes.idxmin():%Y-%m-%d}. These corrections are kept.{doubt}",
            "caveat" if is_large else "remark",
        )
    skips = cumulative.index.to_series().diff().dt.days > 1.5 * days_between
    if skips.any():
        effect = "" if is_cumulative else " They count as no deaths."
        places = counted(int(skips.sum()), "place", "places")
        sheet.note(f"Dates are missing or empty in {places}, first before {skips.idxmax():%Y-%m-%d}.{effect}", "caveat")
    first, last = cumulative.index[[0, -1]]
    if last < dates[-1] or (first > dates[0] and not is_cumulative):
        sheet.note(f"Only the dates from {first:%Y-%m-%d} to {last:%Y-%m-%d} have numbers. The rest were left out.")
