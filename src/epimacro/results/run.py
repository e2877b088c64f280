"""A solved scenario: every policy's outcome, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.results.outcome import Outcome, Variable
from epimacro.settings.fields import BASELINE
from epimacro.settings.scenario import ParametersT, PolicyT, Scenario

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
    variants: Mapping[str, ParametersT] = field(default_factory=dict)
    """The parameters of those policies that change the scenario's."""

    @property
    def policies(self) -> dict[str, dict[str, Any]]:
        """Each policy's entry in the summary, the baseline first."""
        return self.summary["policies"]

    @property
    def with_gains(self) -> list[str]:
        """The policies that have a gain over the baseline. Some variants have none."""
        return [name for name, entry in self.policies.items() if name != BASELINE and entry["gain_pct"] is not None]

    def frame(self, *variables: str, **selection: Any) -> pd.DataFrame:
        return tidy(self.data[list(variables)].sel(selection, drop=True))


AnySolved = Solved[Any, Any]


def label(variable: xr.DataArray) -> str:
    title, unit = variable.attrs["long_name"], variable.attrs.get("units")
    return f"{title} ({unit})" if unit else title


def tidy(data: xr.Dataset) -> pd.DataFrame:
    """A long table for a chart, with readable column names. Text columns keep their order."""
    sizes = dict(data.sizes)
    dims, shape = list(sizes), tuple(sizes.values())
    variables: Mapping[Any, Any] = data.variables  # Variable.set_dims has no types.
    values = {name: variables[name].set_dims(sizes).values for name in data.data_vars}
    # A series with no values is left out. One with gaps keeps them, so that its line breaks there.
    known = np.any([pd.notna(each) for each in values.values()], axis=0)
    if "date" in dims:
        known = np.broadcast_to(known.any(dims.index("date"), keepdims=True), shape)
    columns: dict[str, Any] = {}
    for dim, places in zip(dims, np.nonzero(known), strict=True):
        at = data[dim].values
        column = pd.Categorical.from_codes(places, at) if at.dtype.kind in "OUT" else at[places]
        columns[str(dim).replace("_", " ").capitalize()] = column
    return pd.DataFrame(columns | {label(data[name]): each[known] for name, each in values.items()})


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
    return joined_arrays({name: (each.variables, each.coordinates) for name, each in outcomes.items()})


def joined_arrays(outcomes: Mapping[str, tuple[Mapping[str, Variable], Mapping[str, Any]]]) -> xr.Dataset:
    datasets = [dataset_of(*each) for each in outcomes.values()]
    joined = xr.concat(datasets, "policy", data_vars="all", join="outer", combine_attrs="override")
    for dim in joined.indexes:
        if joined[dim].dtype.kind in "OUT":  # A join sorts the names when a variant has other groups.
            names = list(dict.fromkeys(name for each in datasets if dim in each.indexes for name in each.indexes[dim]))
            joined = joined if names == list(joined.indexes[dim]) else joined.sel({dim: names})
    return joined.assign_coords(policy=list(outcomes))


def on_common_dates(data: xr.Dataset) -> xr.Dataset:
    """For charts. A variant's dates may fall between the others', which would break every line, so those are filled."""
    dated = data[[name for name, each in data.items() if "date" in each.dims]]
    known = data["infected_pct"].notnull().transpose("policy", "date").values
    if all(np.all(np.diff(np.flatnonzero(row)) == 1) for row in known):
        return data
    filled = [dated.isel(policy=[at], date=row).interp(date=data["date"]) for at, row in enumerate(known)]
    return data.assign(xr.concat(filled, "policy", data_vars="all", join="exact"))
