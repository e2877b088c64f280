"""The chart that most reports are made of."""

from collections.abc import Sequence
from typing import Any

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
