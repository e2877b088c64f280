"""Periods that lie inside one another, such as weeks beside the months and years that hold them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epimacro.data.reading.rows import added_up
from epimacro.data.reading.sheet import Sheet
from epimacro.data.reading.words import some
from epimacro.errors import InputError, shorten
from epimacro.numerics.arrays import Mask

_MOST_KINDS = 8


def _nested(first: NDArray[np.datetime64], last: NDArray[np.datetime64]) -> tuple[Mask, Mask]:
    """Which of some periods have a shorter one wholly within them, and which lie wholly within a longer one."""
    codes, distinct = pd.MultiIndex.from_arrays([first.astype(np.int64), last.astype(np.int64)]).factorize()
    starts, ends = (distinct.get_level_values(level).to_numpy() for level in (0, 1))
    # In this order, those that follow a period start no earlier, so one of them is within it if it ends no later.
    order = np.lexsort((-ends, starts))
    ends = ends[order]
    outer, inner = np.zeros((2, len(order)), bool)
    outer[order[:-1]] = np.minimum.accumulate(ends[::-1])[::-1][1:] <= ends[:-1]
    inner[order[1:]] = np.maximum.accumulate(ends)[:-1] >= ends[1:]
    return outer[codes], inner[codes]


def repeat_others(first: NDArray[np.datetime64], last: NDArray[np.datetime64]) -> Mask:
    """The periods that hold those of the usual length, and stubs such as a month's first days within a week."""
    # Periods that all begin on one day are cumulative counts.
    if (last - first == last[:1] - first[:1]).all() or (first == first[0]).all():
        return np.zeros(len(first), bool)
    outer, days = _nested(first, last)[0], (last - first).astype(int)
    repeats = outer & (days > np.bincount(days[~outer]).argmax())
    repeats[~repeats] = _nested(first[~repeats], last[~repeats])[1]
    return repeats


def shortest_periods(
    sheet: Sheet, labels: pd.DataFrame, first: NDArray[np.datetime64], last: NDArray[np.datetime64]
) -> Mask:
    """The rows to keep, so that no death is counted in two periods."""
    outer = repeat_others(first, last)
    if not outer.any():
        return np.ones(len(labels), bool)
    for title in sorted(labels, key=lambda title: labels[title].nunique()):
        shares = pd.Series(outer, labels.index).groupby(labels[title], observed=True).mean()
        longer = shares.index[shares >= 0.5]
        if 0 < len(longer) < len(shares) <= _MOST_KINDS and (shares.drop(longer) == 0).all():
            outer = labels[title].isin(longer).to_numpy()
            if not added_up(sheet, title):
                raise same_deaths_twice(sheet, title, labels[title][~outer].mode()[0], list(longer))
            break
    sheet.note(f"{outer.sum():,} rows were left out, because other rows give the same periods in parts.")
    return ~outer


def same_deaths_twice(sheet: Sheet, title: str, shortest: str, longer: list[str]) -> InputError:
    return InputError(
        f"{sheet.name}: in {shorten(title)}, the rows of {some(longer)} count the same deaths again over longer "
        f'periods. Give --where "{title}={shortest}".',
        field=("where",),
    )
