"""What is missing from the cells that make up a series, and how many deaths that may hide."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from epimacro.data.reading.sums import between_ends
from epimacro.data.reading.words import some
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats, Mask

_FEW = 3
"""In a file that never writes 0, a missing row among counts this small stands for one."""
_LARGE_PART = 0.05


def carried_forward(values: Floats) -> Floats:
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    last_known = np.maximum.accumulate(np.where(gaps, 0, np.arange(values.shape[1])), axis=1)
    return np.take_along_axis(values, last_known, axis=1)


def omits_zeros(values: Floats, absent: int) -> bool:
    return absent > 2 and np.nanmin(abs(values)) == 1


def is_surely_zero(guess: Floats) -> Mask:
    return guess <= _FEW


@dataclass(frozen=True)
class Added:
    values: Floats
    """On each date, in the file's own terms: new or cumulative. NaN where no part has a number."""
    unreported: Floats
    """How far each may be too low for the parts that have no number, to judge by their neighbouring dates."""
    notes: list[Note]


def added(
    names: list[str], dates: pd.DatetimeIndex, values: Floats, written: Mask, used: Mask, cumulative: bool
) -> Added:
    """The sum of some series, each on the dates on which it is `used`."""
    known = ~np.isnan(values) & used
    filled = np.nan_to_num(carried_forward(values) if cumulative else values)
    dated = known.any(axis=0)
    used, notes = _without_replaced(used, known, filled, dates, cumulative)
    total = np.where(dated, (filled * used).sum(axis=0), np.nan)

    begun, lacking = np.maximum.accumulate(known, axis=1), used & ~known & dated
    holes = lacking & (begun | (written & (not cumulative)))
    unreported, days = np.zeros(len(dates)), dates.to_numpy().astype("datetime64[D]").astype(float)
    is_sparse = not cumulative and known.any() and omits_zeros(values[known], int((holes & ~written).sum()))
    for row in np.flatnonzero(holes.any(axis=1) & known.any(axis=1)):
        guess = np.interp(days, days[known[row]], values[row, known[row]])
        counts = holes[row] & (begun[row] if cumulative else ~(is_sparse & is_surely_zero(guess) & ~written[row]))
        unreported += counts * abs(guess - filled[row])

    if holes.any():
        row, column = np.argwhere(holes.T)[0][::-1]
        effect = "keeps its last total, if it has one" if cumulative else "counts as no deaths"
        notes.append(
            Note(
                f"Some dates are missing for {holes.any(axis=1).sum():,} of the {len(known):,} parts, first for "
                f"{names[row]} on {dates[column]:%Y-%m-%d}. There, each {effect}.",
                "caveat",
            )
        )
    if late := [names[row] for row in np.flatnonzero((lacking & ~holes).any(axis=1))]:
        notes.append(Note(f"These parts begin late, and count as no deaths until then: {some(late, 4)}."))
    if cumulative and (stopped := np.flatnonzero((lacking & begun & ~between_ends(known)).any(axis=1))).size:
        listed = some((names[row] for row in stopped), 4)
        notes.append(
            Note(f"These parts stop early: {listed}. One that goes on under another name is counted twice.", "caveat")
        )
    return Added(total, unreported, notes)


def _without_replaced(
    used: Mask, known: Mask, filled: Floats, dates: pd.DatetimeIndex, cumulative: bool
) -> tuple[Mask, list[Note]]:
    """When some parts end just as others of their size begin, the file has changed its bands or its names."""
    columns = np.flatnonzero(known.any(axis=0))
    has_any, first = known.any(axis=1), known.argmax(axis=1)
    last = known.shape[1] - 1 - known[:, ::-1].argmax(axis=1)
    used, notes = used.copy(), []
    for before, after in pairwise(columns):
        ending, starting = has_any & (last == before), has_any & (first == after)
        if not (ending.any() and starting.any() and used[ending, after].any()):
            continue
        ended, started = filled[ending, before].sum(), filled[starting, after].sum()
        is_large = ended >= max(_LARGE_PART * filled[used[:, before], before].sum(), 20)
        # In new counts, a band that goes on may take in those that end.
        if is_large and (started >= ended / 2 or not cumulative):
            used[ending, after:] = used[starting, :after] = False
            notes.append(Note(f"The file's parts change on {dates[after]:%Y-%m-%d}. The new ones replace the old."))
    return used, notes
