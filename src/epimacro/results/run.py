"""A solved scenario: every policy's outcome, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.results.outcome import Outcome, Variable
from epimacro.scenario.scenario import ParametersT, PolicyT, Scenario

POLICY = "Policy"
"""The column of policy names in tables and charts."""


@dataclass(frozen=True)
class Solved(Generic[ParametersT, PolicyT]):
    """What a model draws its part of a report from."""

    scenario: Scenario[ParametersT, PolicyT]
    summary: dict[str, Any]
    """The document that `--json` prints."""
    data: xr.Dataset
    """The outcomes' variables, each with the extra dimension `policy`."""

    @property
    def policies(self) -> dict[str, dict[str, Any]]:
        """Each policy's entry in the summary, the baseline first."""
        return self.summary["policies"]

    def frame(self, *variables: str, **selection: Any) -> pd.DataFrame:
        return tidy(self.data[list(variables)].sel(selection, drop=True))


def label(variable: xr.DataArray) -> str:
    title, unit = variable.attrs["long_name"], variable.attrs.get("units")
    return f"{title} ({unit})" if unit else title


def tidy(data: xr.Dataset) -> pd.DataFrame:
    """A long table for a chart, with readable column names. Text columns keep their order."""
    frame = data.to_dataframe()
    # A series with no values is left out. One with gaps keeps them, so that its line breaks there.
    known = data.notnull().to_dataarray().any([dim for dim in ("variable", "date") if dim in (*data.dims, "variable")])
    frame = frame[known.broadcast_like(data).transpose(*frame.index.names).values.ravel()].reset_index()
    for dim in data.dims:
        if data[dim].dtype.kind in "OUT":
            frame[dim] = pd.Categorical(frame[dim], data[dim].values)
    names = {dim: str(dim).replace("_", " ").capitalize() for dim in data.dims}
    return frame.rename(columns=names | {name: label(data[name]) for name in data.data_vars})


def dataset_of(variables: Mapping[str, Variable], coordinates: Mapping[str, Any]) -> xr.Dataset:
    arrays = {
        name: (each.dims, each.values, {"long_name": each.title, "units": each.unit})
        for name, each in variables.items()
    }
    return xr.Dataset(
        arrays,
        {name: np.asarray(at, "datetime64[ns]") if name == "date" else list(at) for name, at in coordinates.items()},
    )


def side_by_side(outcomes: Mapping[str, Outcome]) -> xr.Dataset:
    """Where policies run for different lengths of time, the shorter are padded with NaN."""
    datasets = [dataset_of(each.variables, each.coordinates) for each in outcomes.values()]
    joined = xr.concat(datasets, "policy", data_vars="all", join="outer", combine_attrs="override")
    return joined.assign_coords(policy=list(outcomes))
