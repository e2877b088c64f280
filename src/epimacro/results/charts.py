"""What most reports are made of: charts over time, and each group's gain."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.exhibits import Chart
from epimacro.results.run import POLICY, AnySolved, label
from epimacro.settings.fields import BASELINE

GAIN = "Gain (% of lifelong consumption)"


def group_gains(solved: AnySolved, policies: Collection[str], group_title: str = "Group") -> pd.DataFrame:
    """A row for each of `policies` and each group, with its `GAIN` over no policy."""
    rows = [
        (name, group, measures["gain_pct"])
        for name, entry in solved.policies.items()
        for group, measures in entry["groups"].items()
        if name in policies
    ]
    return pd.DataFrame(rows, columns=[POLICY, group_title, GAIN])


def over_time(
    solved: AnySolved, variable: str, title: str, policies: Sequence[str] | None = None, **options: Any
) -> Chart:
    """A variable over calendar dates, with a line for each policy. `options` are further fields of the chart."""
    frame = solved.frame(variable)
    if policies is not None:
        frame = frame[frame[POLICY].isin(policies)]
    options = {"color": POLICY} | options
    return Chart(variable.replace("_", "-"), title, frame, "Date", label(solved.data[variable]), **options)


def last_date_shown(infected: xr.DataArray, output_days: int) -> np.datetime64:
    """Where charts stop, so that neither a long empty tail nor one smouldering policy flattens the rest."""
    dates, visible = infected["date"].values, infected > 0.005 * infected.max()

    def span(flags: xr.DataArray) -> np.timedelta64:
        return dates[flags.values].max(initial=dates[0]) - dates[0]

    window = np.timedelta64(output_days, "D")
    longest = 2 * max(span(visible.sel(policy=BASELINE)), window)
    return dates[0] + max(min(span(visible.any("policy")) * 1.2, longest), window)


def while_it_lasts(solved: AnySolved) -> AnySolved:
    end = last_date_shown(solved.data["infected_pct"], solved.summary["output_days"])
    return replace(solved, data=solved.data.sel(date=slice(None, end)))
