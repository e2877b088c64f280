"""What a search by gradients needs of an outcome besides its summary."""

from dataclasses import dataclass

import numpy as np

from epimacro.results.outcome import Gains, Outcome, Overview
from epimacro.settings.tables import Table

_LEAST_MASS = 1e-8


@dataclass(frozen=True)
class Probe:
    start: list[float] | list[list[float]] | None
    """As in a nearby policy's answer."""


def probed(outcome: Outcome, overview: Overview) -> Table:
    """Where to start a nearby solve, the series that each detail is the peak of, and what each household gains."""
    peaks = {}
    for name, value in outcome.details.items():
        series = outcome.variables.get(name.removeprefix("peak_"))
        if value and series and series.dims == ("date",) and np.isclose(series.values.max(), value):
            peaks[f"details.{name}"] = series.values.tolist()
    margins: Table = {"peaks": peaks}
    if gains := outcome.gains or _by_group(outcome, overview):
        counted = gains.mass > _LEAST_MASS
        margins |= {"gain_pct": gains.pct[counted].round(7).tolist(), "mass": gains.mass[counted].round(10).tolist()}
    return {"margins": margins, "start": None if outcome.start is None else np.asarray(outcome.start).tolist()}


def _by_group(outcome: Outcome, overview: Overview) -> Gains | None:
    """In a model whose groups each support a policy as one."""
    groups = outcome.groups
    if not groups or any(each.gain_pct is None or each.support_pct not in (0, 100) for each in groups.values()):
        return None
    sizes = np.array([overview.group_sizes[name] for name in groups])
    return Gains(np.array([each.gain_pct for each in groups.values()]), sizes / sizes.sum())
