"""A file's deaths in each week, and whether each week's count is whole."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epimacro.data.deaths import DeathSeries
from epimacro.data.reading.gaps import is_surely_zero, omits_zeros
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats, Mask

_NEAR_DAYS = 3
_NEGLIGIBLE = 0.02
"""A week stays in if its missing parts would hardly add this share to it."""
_MOST_NAMED = 12


@dataclass(frozen=True)
class Counts:
    deaths: Floats
    usable: Mask
    notes: list[Note]


class Tally:
    """Deaths so far, as a function of the day. Days are ordinals."""

    def __init__(self, series: DeathSeries) -> None:
        self._series = series
        self.days, self._totals = self._ordinals(series.cumulative.index), series.cumulative.to_numpy()
        self._gaps = np.empty((0, 2))
        """Each runs from the day after one day to another, and no count covers it."""
        if not series.is_cumulative:
            self._add_gaps()

    def _ordinals(self, dates: pd.Index) -> Floats:
        return np.array([date.toordinal() + self._series.days_ahead for date in dates], float)

    def _add_gaps(self) -> None:
        """A new count belongs to its own day or week, and not to the gap before it."""
        step = self._series.days_between
        days, totals = np.append(self.days[0] - step, self.days), np.append(0, self._totals)
        new, after = np.diff(totals), np.flatnonzero(np.diff(days) > 1.5 * step)
        gaps = np.column_stack([days[after], days[after + 1] - step])
        self.days, self._totals = np.insert(days, after + 1, gaps[:, 1]), np.insert(totals, after + 1, totals[after])
        if omits_zeros(new, int(np.diff(gaps).sum() / step)):
            blank = self._ordinals(self._series.blank_dates)
            has_blank = ((gaps[:, :1] < blank) & (blank <= gaps[:, 1:])).any(axis=1)
            gaps = gaps[has_blank | ~is_surely_zero((new[after - 1] + new[after]) / 2)]
        self._gaps = gaps

    def weeks(self, ends: Floats, length: int) -> Counts:
        starts = ends - length
        deaths = np.interp(ends, self.days, self._totals) - np.interp(starts, self.days, self._totals)
        distance = np.maximum(self._distance(starts), self._distance(ends))
        overlaps = np.minimum(ends[:, None], self._gaps[:, 1]) - np.maximum(starts[:, None], self._gaps[:, 0])
        missing_days = overlaps.clip(min=0).sum(axis=1)
        lacks_parts = self._unreported(starts, ends) > np.maximum(_NEGLIGIBLE * deaths, 1)

        # A gap in most weeks is how the publisher reports, as when weekends are added to Mondays.
        usual_days = min(np.quantile(missing_days, 0.4, method="lower"), length - 1) if len(ends) else 0
        usable = (missing_days <= usual_days) & (deaths >= 0) & (~lacks_parts | (2 * lacks_parts.sum() > len(ends)))
        is_bridged = self._series.is_cumulative or self._series.days_between > 1
        usable &= (distance <= _NEAR_DAYS) | (not is_bridged)
        remarks = {
            "Left out for gaps or a negative count": ~usable,
            "Fitted as they stand, though days or parts are missing": usable & ((missing_days > 0) | lacks_parts),
            "Interpolated, for want of a total on the first or last day": usable & (distance > 0) & is_bridged,
        }
        return Counts(
            deaths, usable, [_naming(remark, ends[which]) for remark, which in remarks.items() if which.any()]
        )

    def _distance(self, days: Floats) -> Floats:
        return abs(days[:, None] - self.days).min(axis=1)

    def _unreported(self, starts: Floats, ends: Floats) -> Floats:
        days, deaths = self._ordinals(self._series.unreported.index), self._series.unreported.to_numpy()
        if self._series.is_cumulative:
            return abs((ends[:, None] == days) @ deaths - (starts[:, None] == days) @ deaths)
        return ((starts[:, None] < days) & (days <= ends[:, None])) @ deaths


def _naming(remark: str, ends: Floats) -> Note:
    dates = ", ".join(str(dt.date.fromordinal(int(day))) for day in ends[:_MOST_NAMED])
    more = f" and {len(ends) - _MOST_NAMED} more" if len(ends) > _MOST_NAMED else ""
    return Note(f"{remark} ({len(ends)}): weeks ending {dates}{more}.", "caveat", ("deaths",))
