"""Rows of labels, dates and values, laid out with a row for each series and a column for each date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading.calendar import Days
from epimacro.data.reading.columns import COUNT_ROWS
from epimacro.data.reading.hints import EVERY
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import IDENTIFIER, place_level, says
from epimacro.errors import InputError
from epimacro.numerics.arrays import Floats, Mask

MOST_GRID_CELLS = 60_000_000
_MOST_LEVELS = 12
_MONTH_DAYS = 28


@dataclass(frozen=True)
class Grid:
    parts: pd.DataFrame
    """The labels that tell the rows apart, from the broadest to the finest."""
    classes: pd.DataFrame
    """Other labels, which sort the rows into a few classes."""
    dates: Days
    values: Floats
    """NaN where the file has no number."""
    written: Mask
    """Where the file has a cell, if only a blank one."""


def gridded(
    sheet: Sheet, labels: pd.DataFrame, days: Days, values: Floats, first_key: str | None, may_list: bool = False
) -> Grid:
    """`days` is one column for a long table, and one row for a wide one. `may_list` says that the values may be no
    counts, and each row a death.
    """
    when, distinct = pd.factorize(days.ravel().astype(np.int64), sort=True)
    slot = when if len(days) == len(labels) and days.shape[1] == 1 else np.zeros(len(labels), np.int64)
    keys, part = _telling_labels(labels, slot, first_key)
    if (part.max() + 1) * len(distinct) > MOST_GRID_CELLS:
        raise InputError(
            f"{sheet.name} has {part.max() + 1:,} series of {len(distinct):,} dates, and the limit is "
            f"{MOST_GRID_CELLS:,} numbers. Pick fewer with --place or --where."
        )
    grid = np.full((part.max() + 1, len(distinct)), np.nan)
    written = np.zeros(grid.shape, bool)
    at = part[:, None], when.reshape(days.shape)
    grid[at], written[at] = values, True
    if repeats := pd.Series(part * len(distinct) + slot).duplicated().sum():
        differs = (grid[at] != values) & ~(np.isnan(values) & np.isnan(grid[at]))
        if differs.any():
            row, column = np.argwhere(differs)[0]
            first, *_, last = labels.index[(part == part[row]) & (slot == slot[row])]
            raise InputError(
                f"{sheet.name}, rows {first} and {last}, give different numbers for "
                f"{np.broadcast_to(days, values.shape)[row, column]}. Delete one. If a column tells them apart, "
                f'give --where COLUMN=VALUE, or --where "COLUMN={EVERY}" to add them up.'
                + f" {COUNT_ROWS}"
                * bool(may_list and repeats > 2)
            )
        sheet.note(f"Rows that repeat another were counted once ({repeats:,} in all).", "caveat")
    firsts = labels.iloc[np.unique(part, return_index=True)[1]].reset_index(drop=True)
    classes = [title for title in labels if title not in keys and _is_class(labels[title], firsts[title], part)]
    return Grid(firsts[keys], firsts[classes], distinct.astype("datetime64[D]"), grid, written)


def tallied(days: Days, deaths: Floats) -> Grid:
    """The deaths on each date of a list. A day or a week that it skips has none."""
    steps = np.diff(np.unique(days)).astype(int)
    if len(steps) and steps.min() >= _MONTH_DAYS:
        dates = np.unique(days)
    else:
        dates = np.arange(days.min(), days.max() + 1, 7 if len(steps) > 2 and not (steps % 7).any() else 1)
    counts = np.bincount(np.searchsorted(dates, days), np.nan_to_num(deaths), len(dates)).astype(float)[None]
    nothing = pd.DataFrame(index=range(1))
    return Grid(nothing, nothing, dates, counts, np.ones(counts.shape, bool))


def _is_class(column: pd.Series, firsts: pd.Series, part: NDArray[np.int64]) -> bool:
    is_few = 1 < firsts.nunique() <= min(_MOST_LEVELS, len(firsts) - 1)
    return is_few and np.array_equal(firsts.cat.codes.to_numpy()[part], column.cat.codes)


def _telling_labels(
    labels: pd.DataFrame, slot: NDArray[np.int64], first_key: str | None
) -> tuple[list[str], NDArray[np.int64]]:
    """The labels that tell apart the rows of one date, and each row's series. A remark that changes is not one."""
    keys: list[str] = []
    part = np.zeros(len(labels), np.int64)
    slots = slot.max() + 1
    told = len(pd.unique(slot))
    sizes = {title: labels[title].nunique() for title in labels}

    def rank(title: str) -> tuple[bool, bool, int, int]:
        return title != first_key, says(IDENTIFIER, title), place_level(title), -sizes[title]

    for title in sorted(labels, key=rank):
        if told < len(labels) and sizes[title] > 1:
            column = labels[title].cat
            finer = pd.factorize(part * len(column.categories) + column.codes.to_numpy())[0]
            if (count := len(pd.unique(finer * slots + slot))) > told:
                keys, part, told = [*keys, title], finer, count
    return keys, part
