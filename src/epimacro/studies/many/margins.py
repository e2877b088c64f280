"""What a search by gradients needs of an outcome besides its summary."""

import numpy as np

from epimacro.results.outcome import Outcome
from epimacro.settings.tables import Table

_LEAST_MASS = 1e-8


def margins_of(outcome: Outcome) -> Table:
    """The series that each detail is the peak of, and what each kind of household gains."""
    peaks = {}
    for name, value in outcome.details.items():
        series = outcome.variables.get(name.removeprefix("peak_"))
        if value and series and series.dims == ("date",) and np.isclose(series.values.max(), value):
            peaks[f"details.{name}"] = series.values.tolist()
    if outcome.gains is None:
        return {"peaks": peaks}
    counted = outcome.gains.mass > _LEAST_MASS
    return {"peaks": peaks, "gain_pct": outcome.gains.pct[counted].tolist(), "mass": outcome.gains.mass[counted].tolist()}
