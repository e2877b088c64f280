"""Deaths over time in one place, from any table of dates and counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.reading import words
from epimacro.data.reading.hints import Hints
from epimacro.data.reading.layout import Grid, Subject, read_grid
from epimacro.data.reading.sheet import File, Sheet
from epimacro.data.reading.totals import Adder
from epimacro.data.reading.words import says
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Floats

_RARELY, _OFTEN = 0.1, 0.25
"""Shares of steps on which a series falls. Cumulative counts do so rarely, and new counts often."""
_STEPS_TO_TELL = {"daily": 7, "otherwise": 12}
"""New counts can rise this many times in a row when an epidemic begins."""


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
    notes: list[str]


def _death_titles(titles: Sequence[str]) -> list[str]:
    named = [title for title in titles if says(words.DEATHS, title) and not says(words.DERIVED, title)]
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


def read_deaths(file: File, hints: Hints, usual_place: str | None = None) -> DeathSeries:
    """`usual_place` is taken from a file of several countries if the hints name no place."""
    sheet = Sheet(file, hints, words.DEATHS)
    grid = read_grid(sheet, _DEATHS, usual_place)
    steps = np.diff(grid.dates).astype(int)
    days_between = int(np.median(steps)) if len(steps) else 1
    is_jhu = None not in (sheet.find("Province/State"), sheet.find("Country/Region"), sheet.find("Lat"))
    is_cumulative, why = _is_cumulative(sheet, grid, days_between, is_jhu)

    filled = _carried_forward(grid.values) if is_cumulative else np.nan_to_num(grid.values).cumsum(axis=1)
    total, rows = Adder(sheet, blank_is_part=is_jhu).total(grid.parts, np.nan_to_num(filled))
    known = ~np.isnan(grid.values[rows])
    cumulative = pd.Series(total, pd.DatetimeIndex(grid.dates, name="date"), name="cumulative_deaths")
    cumulative = cumulative[known.any(axis=0)].round(6)
    if cumulative.empty:
        raise InputError(f"{sheet.name} has no numbers in its row of totals. Pick other rows with --where.")

    if grid.title:
        sheet.found["Column"] = grid.title
    spacing = {1: "daily", 7: "weekly"}.get(days_between, f"about every {days_between} days")
    sheet.found["Counts"] = f"{'cumulative' if is_cumulative else 'new'}, {spacing} ({why})"
    days_ahead = days_between - 1 if grid.dates_start_periods else 0
    if days_ahead:
        sheet.notes.append(f"Dates are the first days of periods, so each total runs {days_ahead} days past its date.")
    sheet.notes += _warnings(sheet, grid.title, cumulative, known, is_cumulative, days_between)
    sheet.notes += _stopped_parts(grid.parts.iloc[rows], known) if is_cumulative else []
    return DeathSeries(
        sheet.name,
        sheet.found.get("Place"),
        grid.title or None,
        cumulative,
        is_cumulative,
        days_between,
        days_ahead,
        sheet.found,
        sheet.notes,
    )


def _carried_forward(values: Floats) -> Floats:
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    last_known = np.maximum.accumulate(np.where(gaps, 0, np.arange(values.shape[1])), axis=1)
    return np.take_along_axis(values, last_known, axis=1)


def _is_cumulative(sheet: Sheet, grid: Grid, days_between: int, is_jhu: bool) -> tuple[bool, str]:
    """The verdict, and the reason for it."""
    if sheet.hints.counts:
        return sheet.hints.counts == "cumulative", "as you said"
    if not np.nan_to_num(grid.values).any():
        return True, "all are zero"
    before, after = _carried_forward(grid.values)[:, :-1], grid.values[:, 1:]
    steps, falls = (before > 0) & ~np.isnan(after), (before > 0) & (after < before)
    share = falls.sum() / max(steps.sum(), 1)
    slides = (falls[:, 2:] & falls[:, 1:-1] & falls[:, :-2]).sum() > 0.01 * steps.sum()
    seems_new = (share >= _OFTEN and falls.sum() > 1) or slides
    seen = f"the series falls on {falls.sum():,} of {steps.sum():,} steps"

    if says(words.NEW, grid.title) and not says(words.CUMULATIVE, grid.title):
        if not falls.any() and steps.sum() > 60 and (after > before).any():
            raise _doubt(sheet, f"{shorten(grid.title)} is named like new counts, but it never falls")
        return False, "as the column's name says"
    if says(words.CUMULATIVE, grid.title):
        if share >= _OFTEN and falls.sum() > 2:
            raise _doubt(sheet, f"{shorten(grid.title)} is named like cumulative counts, but {seen}")
        return True, "as the column's name says"
    if seems_new:
        return False, seen
    enough = _STEPS_TO_TELL["daily" if days_between == 1 else "otherwise"]
    if share <= _RARELY and steps.sum(axis=1).max() >= enough and (after > before).any():
        return True, seen
    if is_jhu:
        return True, "as in every Johns Hopkins file"
    if says(words.CUMULATIVE_OR_TOTAL, grid.title) and not falls.any():
        return True, "as the column's name says"
    if (grid.values < 0).any() or (falls & (after < before / 2)).sum() > _RARELY * steps.sum():
        return False, seen
    raise _doubt(sheet, f"{seen}, which does not show whether its counts are cumulative or new each day or week")


def _doubt(sheet: Sheet, problem: str) -> InputError:
    return InputError(f"{sheet.name}: {problem}. Give --counts cumulative or --counts new.")


def _warnings(
    sheet: Sheet, title: str, cumulative: pd.Series, known: np.ndarray, is_cumulative: bool, days_between: int
) -> list[str]:
    notes = []
    if not says(words.DEATHS, title):
        if says(words.OTHER_COUNTS, title or sheet.name) and not (not title and says(words.DEATHS, sheet.name)):
            notes.append(f"To judge by its name, {shorten(title or sheet.name)} counts something other than deaths.")
        elif not says(words.DEATHS, f"{sheet.name} {sheet.found['Format']}") and not sheet.hints.column:
            notes.append("Nothing in the file says that it counts deaths. It was taken to.")
    changes = cumulative.diff()
    if falls := int((changes < 0).sum()):
        notes.append(
            f"The total falls on {falls:,} of its dates, by as much as {-changes.min():,.0f} on "
            f"{changes.idxmin():%Y-%m-%d}. These corrections are kept."
        )
    gaps = cumulative.index.to_series().diff().dt.days > 1.5 * days_between
    if gaps.any():
        effect = "" if is_cumulative else " They count as no deaths."
        notes.append(
            f"Dates are missing or empty in {gaps.sum():,} places, first before {gaps.idxmax():%Y-%m-%d}.{effect}"
        )
    elif not known[:, -1].any() or not (is_cumulative or known[:, 0].any()):
        first, last = cumulative.index[[0, -1]]
        notes.append(f"Only the dates from {first:%Y-%m-%d} to {last:%Y-%m-%d} have numbers. The rest were left out.")
    reported = known[:, known.any(axis=0)]
    if holes := int((np.maximum.accumulate(reported, axis=1) & ~reported).any(axis=1).sum()):
        effect = "keeps its last total" if is_cumulative else "counts as no deaths"
        notes.append(f"Some dates are missing for {holes:,} of the {len(known):,} parts. There, each {effect}.")
    return notes


def _stopped_parts(parts: pd.DataFrame, known: np.ndarray) -> list[str]:
    stopped = known.any(axis=1) & ~known[:, known.any(axis=0)][:, -1]
    names = [", ".join(labels) for labels in parts[stopped].itertuples(index=False)]
    if not names:
        return []
    return [f"These parts stop early: {words.some(names, 4)}. One that goes on under another name is counted twice."]
