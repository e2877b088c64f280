"""What a sweep says: the spread of each measure, how often each policy wins, and which settings matter."""

import calendar
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.numerics.arrays import Floats

RANKINGS = {"welfare": ("gain_pct", 1), "output": ("output_index", 1), "deaths": ("deaths_pct", -1)}
"""Each objective's measure, and the sign that makes more of it better."""

_SPREAD_OF = ("deaths", "deaths_pct", "output_index", "welfare_pct", "gain_pct", "support_pct")
_FIGURE = re.compile("|".join([r"[\d.,+-]+", *calendar.month_name[1:]]))
_PERCENTILES = {"p5": 5, "median": 50, "p95": 95}


def statistics(data: xr.Dataset, settings: Mapping[str, bool]) -> dict[str, Any]:
    """`settings` says of each whether it was drawn from a distribution."""
    solved = (data["error"] == "").values
    # Policies are compared only at the points where all of them have a solution.
    complete = solved.all(axis=1)
    rankings = {name: rank for name, rank in RANKINGS.items() if data[rank[0]].notnull().any()}
    wins = {name: _wins(sign * data[measure].values[complete]) for name, (measure, sign) in rankings.items()}
    policies = {}
    for column, policy in enumerate(data["policy"].values):
        own = data.isel(policy=column, point=solved[:, column])
        policies[str(policy)] = {
            "failed": int((~solved[:, column]).sum()),
            "first_pct": {name: _percent(shares[:, column]) for name, shares in wins.items()},
            "pareto_pct": _percent(own["pareto_improvement"].values),
            **{measure: _spread(own[measure].values) for measure in _SPREAD_OF},
            "importance_pct": {
                measure: {
                    setting: explained_pct(own[setting].values, own[measure].values, drawn)
                    for setting, drawn in settings.items()
                }
                for measure, _ in rankings.values()
            },
        }
    return {"points": len(solved), "failed": int((~complete).sum()), "policies": policies}


def _wins(scores: Floats) -> Floats:
    """Each policy's share of first place at each point. Policies that tie split it."""
    first = np.isclose(scores, scores.max(axis=1, keepdims=True), rtol=1e-7, atol=1e-9)
    return first / np.maximum(first.sum(axis=1, keepdims=True), 1)


def notes_across(notes: xr.DataArray) -> list[str]:
    """One line for each kind of note that the points raised, whatever figures and dates it held."""
    kinds: dict[str, dict[str, set[tuple[int, str]]]] = {}
    for (point, policy), lines in notes.to_series().items():
        for note in lines.splitlines():
            kinds.setdefault(_FIGURE.sub("", note), {}).setdefault(note, set()).add((point, policy))
    summaries = []
    for wordings in kinds.values():
        points, policies = map(set, zip(*set().union(*wordings.values()), strict=True))
        named = [name for name in notes["policy"].values if name in policies]
        where = [] if len(named) == notes.sizes["policy"] else named
        if len(points) < notes.sizes["point"] or len(wordings) > 1:
            varying = " (its figures vary; summary.csv has each)" * (len(wordings) > 1)
            where.append(f"{'at' if where else 'At'} {len(points):,} of {notes.sizes['point']:,} points{varying}")
        summaries.append(f"{', '.join(where)}{': ' * bool(where)}{next(iter(wordings))}")
    return summaries


def _percent(flags: Floats) -> float | None:
    return float(100 * flags.mean()) if len(flags) and not np.isnan(flags).any() else None


def _spread(values: Floats) -> dict[str, float] | None:
    if not len(values) or np.isnan(values).any():
        return None
    return {name: float(np.percentile(values, rank)) for name, rank in _PERCENTILES.items()}


def explained_pct(setting: Any, measure: Floats, drawn: bool) -> float | None:
    """The share of a measure's variance that a setting explains alone: its first-order Sobol index.

    A grid's values are its classes. Draws are cut into classes, about the square root of their number.
    """
    if len(measure) < 2 or not measure.std() > 1e-6 * max(abs(measure.mean()), 1e-3):
        return None
    values, classes = np.unique(setting, return_inverse=True)
    if drawn:
        classes = classes * max(int(np.sqrt(len(values))), 2) // len(values)
    means = pd.Series(measure).groupby(classes).transform("mean")
    return float(100 * means.var(ddof=0) / measure.var())
