"""Who lost work and who cut spending in the fitted United States, in the groups of the Economic Tracker."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.data.tracker import BOTTOM, MIDDLE, TOP, Tracked
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import equal_slices
from epimacro.studies.backtest.documents import Change, Distribution, GroupPaths
from epimacro.studies.backtest.places import END
from epimacro.studies.evidence.recession import as_path, fall
from epimacro.studies.evidence.recession_report import series_of

TRACKED_COUNTRY = "USA"
_QUARTILES = {BOTTOM: [0], MIDDLE: [1, 2], TOP: [3]}
_SHOWN = slice("2020-01-01", END.isoformat())


def changes_by_group(households: xr.Dataset) -> GroupPaths:
    """Hours by quartile of the wage, and spending by quartile of the wage or, among the retired, of wealth.

    The tracker ranks spenders by their ZIP code's income, so each of its groups has people of every age.
    """
    steady = xr.Dataset({name: households[f"steady_{name}"] for name in ("mass", "hours", "consumption")})
    wage = households["hourly_wage"]
    before, during = _means(steady.expand_dims(date=[0]), wage), _means(households, wage)
    days = pd.DatetimeIndex(households["date"].values)
    every_day = pd.date_range(days[0], days[-1])

    def weekly(change: Floats) -> dict[str, float]:
        daily = pd.Series(100 * (change - 1), days).reindex(every_day, method="ffill")
        return as_path(daily[_SHOWN].resample("W-SUN").mean().round(3))

    return {
        measure: {group: weekly(path / before[measure][group]) for group, path in groups.items()}
        for measure, groups in during.items()
    }


def _means(households: xr.Dataset, wage: xr.DataArray) -> dict[str, dict[str, Floats]]:
    """For each measure and group, the mean a head by date."""
    mass = households["mass"]
    totals = xr.Dataset({"mass": mass, "hours": mass * households["hours"], "spent": mass * households["consumption"]})
    totals = totals.sum([name for name in mass.dims if name not in ("date", "age", "wage", "wealth")])
    workers = totals.drop_sel(wage=0).sum("wealth").transpose("date", "age", "wage")
    at_work = _by_quartile(workers, wage.drop_sel(wage=0).fillna(0).values)
    retired = _by_quartile(totals.sel(wage=0).sum("age").transpose("date", "wealth"), totals["wealth"].values)
    adults = {name: at_work[name] + retired[name] for name in at_work}

    def a_head(sums: Mapping[str, Floats], name: str) -> dict[str, Floats]:
        return {group: sums[name][:, at].sum(1) / sums["mass"][:, at].sum(1) for group, at in _QUARTILES.items()}

    return {"employment": a_head(at_work, "hours"), "spending": a_head(adults, "spent")}


def _by_quartile(totals: xr.Dataset, rank: Floats) -> dict[str, Floats]:
    """Each total by date and quartile. A cell on a border is split."""
    mass = totals["mass"].values.reshape(-1, rank.size)
    shares = np.array([equal_slices(rank.ravel(), each, 4) / np.maximum(each, 1e-300) for each in mass])
    return {
        str(name): np.einsum("tqc,tc->tq", shares, each.values.reshape(mass.shape)) for name, each in totals.items()
    }


def tracked_paths(tracked: Mapping[str, Tracked]) -> GroupPaths:
    return {
        measure: {group: as_path(each.weekly_pct[group][_SHOWN]) for group in _QUARTILES}
        for measure, each in tracked.items()
    }


def compared(model: GroupPaths, data: GroupPaths) -> Distribution:
    def change(statistic: Callable[[pd.Series], float | None], measure: str, group: str) -> Change:
        real = statistic(series_of(data[measure][group])) if measure in data else None
        return {"model": statistic(series_of(model[measure][group])) or 0.0, "data": real}

    return {
        measure: {
            group: {"trough": change(_trough, measure, group), "year": change(_year, measure, group)}
            for group in groups
        }
        for measure, groups in model.items()
    }


def _trough(path: pd.Series) -> float:
    return float(fall(path)["trough_pct"])


def _year(path: pd.Series) -> float | None:
    """None for a file that stops early."""
    return float(path.loc["2020-04":].mean()) if path.index[-1].date() >= END else None
