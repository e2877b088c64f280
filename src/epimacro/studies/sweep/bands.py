"""Percentiles across a sweep's points, over time and along its grids. A band never pools a grid with draws."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.exhibits import Chart
from epimacro.numerics.arrays import Floats
from epimacro.numerics.lattice import spread
from epimacro.results.charts import last_date_shown
from epimacro.results.run import POLICY, label, tidy
from epimacro.results.tidy import series_table
from epimacro.settings.fields import BASELINE
from epimacro.studies.sweep.documents import SweepSummary

BAND = {"5th percentile": 5, "median": 50, "95th percentile": 95}
GRID = "Grid"

_PATHS = {
    "infected_pct_path": "Current infections",
    "cumulative_deaths_pct_path": "Deaths",
    "output_index_path": "Output",
}
_SAVED = "lives_saved_path"
_MOST_BANDS, _MOST_INTERVALS = 4, 12
_MOST_LABEL = 40


def bands(data: xr.Dataset, with_lives_saved: bool = False) -> xr.Dataset:
    """Percentiles of each path across points, on the dates that at least half of them reach."""
    result = xr.Dataset(coords={"policy": data["policy"], "date": data["date"], "percentile": list(BAND)})
    dims, columns = ("percentile", "policy", "date"), range(data.sizes["policy"])
    for name in _PATHS:
        result[name] = dims, np.stack([_percentiles(data[name].values[:, n]) for n in columns], 1), data[name].attrs
    if with_lives_saved and "lives_saved" in data:  # Older results lack it.
        saved = np.stack([_percentiles(_saved(data, column)) for column in columns], 1)
        result[_SAVED] = dims, saved, {"long_name": "Lives saved", "units": "people"}
    return result


def _saved(data: xr.Dataset, column: int) -> Floats:
    """Against no policy at the same point."""
    paths, deaths, rates = (data[name].values for name in ("cumulative_deaths_pct_path", "deaths", "deaths_pct"))
    in_a_percent = np.divide(deaths[:, 0], rates[:, 0], out=np.zeros(len(deaths)), where=rates[:, 0] > 0)
    in_a_percent[np.isnan(data["lives_saved"].values[:, column])] = np.nan
    return (paths[:, 0] - paths[:, column]) * in_a_percent[:, None].astype(paths.dtype)


def _percentiles(paths: Floats) -> Floats:
    """As `numpy.nanpercentile`, which takes the dates one at a time."""
    reached, values = np.isfinite(paths).sum(axis=0), np.full((len(BAND), paths.shape[1]), np.nan)
    kept = np.flatnonzero((reached > 0) & (2 * reached >= reached.max()))
    ranks = np.outer(list(BAND.values()), reached[kept] - 1) / 100
    ordered = np.sort(paths, axis=0)
    below, above = (ordered[rounded(ranks).astype(int), kept] for rounded in (np.floor, np.ceil))
    values[:, kept] = below + (above - below) * (ranks % 1)
    return values


def grid_values(data: xr.Dataset, summary: SweepSummary, most: int | None = None) -> dict[str, xr.Dataset]:
    """The draws at each value of the grids, by its label, or at `most` evenly spread ones. Empty without both."""
    grids, draws = summary.get("grids", []), summary.get("draws", 1)
    if not grids or grids == summary["settings"]:
        return {}
    count, found = summary["points"] // draws, {}
    for number in spread(count - 1, most or count):
        part = data.isel(point=slice(number * draws, (number + 1) * draws))
        values = (f"{name.rpartition('.')[2]} {_short(part[name].values[0])}" for name in grids)
        text = ", ".join(values)
        found[f"{text} ({number + 1})" if text in found else text] = part
    return found


def _short(value: object) -> str:
    text = f"{value:,.10g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _MOST_LABEL else f"{text[: _MOST_LABEL - 1]}…"


def _caption(summary: SweepSummary, shown: int) -> str:
    if summary.get("grids") == summary["settings"]:
        return (
            "The median across the grid, in a band from the 5th to the 95th percentile. A grid's values carry no "
            "chances, so this is a range of cases and not of uncertainty."
        )
    if not shown:
        return "The median across points, in a band from the 5th to the 95th percentile."
    count = summary["points"] // summary["draws"]
    some = f" It shows {shown} of the {count:,} values; bands.csv and summary.csv have more." * (shown < count)
    return f"For each value of the grid, the median across draws, from the 5th to the 95th percentile.{some}"


def band_charts(data: xr.Dataset, summary: SweepSummary) -> Iterator[Chart]:
    parts = grid_values(data, summary, _MOST_BANDS)
    each = [bands(part, with_lives_saved=True) for part in parts.values() or [data]]
    percentiles = xr.concat(each, "grid").assign_coords(grid=list(parts)) if parts else each[0]
    low, middle, high = BAND
    infected = percentiles["infected_pct_path"].sel(percentile=high)
    end = last_date_shown(infected.max("grid") if parts else infected, summary["output_days"])
    percentiles = percentiles.sel(date=slice(None, end))
    for name, title in (_PATHS | {_SAVED: "Lives saved"}).items():
        if name not in percentiles:
            continue
        path = percentiles[[name]].drop_sel(policy=BASELINE) if name == _SAVED else percentiles[[name]]
        if not path[name].notnull().any():
            continue
        column, index = label(path[name]), [POLICY, *[GRID] * bool(parts), "Date"]
        frame = tidy(path).pivot(index=index, columns="Percentile", values=column)
        frame = frame.rename(columns=str).rename(columns={middle: column}).reset_index()
        colour, caption = GRID if parts else POLICY, _caption(summary, len(parts))
        chart = name.replace("_", "-")
        yield Chart(chart, title, frame, "Date", column, color=colour, panel=POLICY, band=(low, high), caption=caption)


def interval_charts(data: xr.Dataset, summary: SweepSummary) -> Iterator[Chart]:
    """Each policy's gain and lives saved, as a dot in a range."""
    parts, (low, _, high) = grid_values(data, summary, _MOST_INTERVALS), BAND
    policies = data["policy"].values.tolist()
    titles = {"gain_pct": ("Gain over no policy", "Gain (%)"), "lives_saved": ("Lives saved in all", "Lives saved")}
    for name, (title, column) in titles.items():
        rows = [
            (policy, value, *np.percentile(known, list(BAND.values())))
            for value, part in (parts or {"": data}).items()
            for policy, values in zip(policies, part[name].values.T if name in part else [], strict=False)
            if policy != BASELINE and len(known := values[np.isfinite(values)])
        ]
        if not rows:
            continue
        frame = pd.DataFrame(rows, columns=[POLICY, GRID, low, column, high])
        frame[POLICY] = pd.Categorical(frame[POLICY], policies)
        yield Chart(
            f"{name.removesuffix('_pct').replace('_', '-')}-range",
            title,
            frame if parts else frame.drop(columns=GRID),
            GRID if parts else POLICY,
            column,
            "point",
            POLICY,
            panel=POLICY if parts else None,
            band=(low, high),
            rules={"No policy": 0},
            caption=_caption(summary, len(parts)),
        )


def bands_table(data: xr.Dataset, summary: SweepSummary, most: int = 50) -> pd.DataFrame:
    """Lives saved too, and each value of the grids apart."""
    parts = grid_values(data, summary, most) or {"": data}
    tables = [series_table(bands(part, with_lives_saved=True)).assign(grid=value) for value, part in parts.items()]
    return pd.concat(tables).rename(columns={"group": "percentile"})
