"""Outcomes' arrays, to be joined when they are first wanted. That takes xarray and pandas, which `--json` is spared."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from epimacro.results.outcome import Outcome, Variable

if TYPE_CHECKING:
    import xarray as xr


def side_by_side_later(outcomes: Mapping[str, Outcome]) -> "Callable[[], xr.Dataset]":
    """It keeps the outcomes' arrays, and none of the solver's."""
    return partial(_join, {name: (each.variables, each.coordinates) for name, each in outcomes.items()})


def _join(arrays: Mapping[str, tuple[Mapping[str, Variable], Mapping[str, Any]]]) -> "xr.Dataset":
    from epimacro.results.run import joined_arrays

    return joined_arrays(arrays)
