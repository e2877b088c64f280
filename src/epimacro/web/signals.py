"""What a trigger can watch. Only a solved model says which series it has."""

import numpy as np
import xarray as xr

from epimacro.results.run import label
from epimacro.settings.fields import BASELINE


def signals(data: xr.Dataset) -> dict[str, dict[str, object]]:
    """The series that start low and rise with the epidemic, each with its name in words and its peak with no policy."""
    found: dict[str, dict[str, object]] = {}
    baseline = list(data["policy"].values).index(BASELINE)
    for name, series in data.items():
        if series.dims == ("policy", "date"):
            path = series.values[baseline]
            path = path[np.isfinite(path)]
            if len(path) and path.max() > 2 * abs(path[0]):
                found[str(name)] = {"label": label(series), "peak": float(path.max())}
    return found
