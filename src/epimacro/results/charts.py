"""The chart that most reports are made of."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from epimacro.exhibits import Chart
from epimacro.results.run import POLICY, Solved, label


def over_time(
    solved: Solved[Any, Any], variable: str, title: str, policies: Sequence[str] | None = None, **options: Any
) -> Chart:
    """A variable over calendar dates, with a line for each policy. `options` are further fields of the chart."""
    frame = solved.frame(variable)
    if policies is not None:
        frame = frame[frame[POLICY].isin(policies)]
    options = {"color": POLICY} | options
    return Chart(variable.replace("_", "-"), title, frame, "Date", label(solved.data[variable]), **options)


def while_it_lasts(solved: Solved[Any, Any]) -> Solved[Any, Any]:
    """Without the long, empty tail of a run that goes on until the last infection."""
    infected, dates = solved.data["infected_pct"], solved.data["date"].values
    visible = (infected > 0.005 * infected.max()).any("policy").values
    last = dates[visible][-1] if visible.any() else dates[-1]
    end = max(last + (last - dates[0]) / 5, dates[0] + np.timedelta64(solved.summary["output_days"], "D"))
    return replace(solved, data=solved.data.sel(date=slice(None, end)))
