"""Results as tidy tables, and as CSV that a spreadsheet cannot mistake for formulas."""

from collections.abc import Mapping
from dataclasses import fields
from functools import reduce
from typing import Any

import pandas as pd
import xarray as xr

from epimacro.results.outcome import Measures

_MEASURES = [field.name for field in fields(Measures)]
EVERYONE = "all"
_ROWS_AT_ONCE = 500


def measures_of(entry: Mapping[str, Any]) -> dict[str, Any]:
    """A policy's headline measures and its model's own, in one flat mapping."""
    return {name: entry.get(name) for name in _MEASURES} | entry.get("details", {})


def summary_table(policies: Mapping[str, Mapping[str, object]]) -> pd.DataFrame:
    """One row a policy."""
    frame = pd.DataFrame([measures_of(entry) for entry in policies.values()], dtype=float)
    return frame.set_axis(pd.Index(list(policies), name="policy"))


def group_table(policies: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """One row for each policy and group."""
    rows = {(name, group): each for name, entry in policies.items() for group, each in entry["groups"].items()}
    index = pd.MultiIndex.from_tuples(list(rows), names=["policy", "group"])
    return pd.DataFrame(list(rows.values()), index, dtype=float)


def series_table(data: xr.Dataset) -> pd.DataFrame:
    """One row for each policy, date, variable and group."""
    parts = []
    for name, variable in data.data_vars.items():
        if {"policy", "date"} <= set(variable.dims):
            frame = variable.to_series().dropna().rename("value").reset_index()
            labels = [frame[dim].astype(str) for dim in variable.dims if dim not in ("policy", "date")]
            group = reduce(lambda left, right: left + ", " + right, labels) if labels else EVERYONE
            parts.append(frame.assign(variable=name, group=group, unit=variable.attrs.get("units", "")))
    return pd.concat(parts)[["policy", "date", "variable", "group", "value", "unit"]]


def to_csv(frame: pd.DataFrame) -> bytes:
    """Text that starts like a formula gets a leading apostrophe."""

    def as_text(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) else value

    safe = frame.rename(columns=as_text)
    for column in safe.select_dtypes(exclude=["number", "datetime", "bool"]):
        safe[column] = safe[column].map({value: as_text(value) for value in safe[column].unique()})
    text = safe.to_csv(index=False, lineterminator="\n", chunksize=_ROWS_AT_ONCE)
    # Excel reads anything but ASCII correctly only after a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
