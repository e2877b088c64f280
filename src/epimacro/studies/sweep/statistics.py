"""What a sweep says: the spread of each measure, how often each policy wins, and which settings matter."""

from collections.abc import Mapping

import numpy as np
import numpy.typing as npt
import pandas as pd
import xarray as xr

from epimacro.numerics.arrays import Floats
from epimacro.studies.sweep.documents import AcrossPoints, Spread, Statistics

RANKINGS = {"welfare": ("gain_pct", 1), "output": ("output_index", 1), "deaths": ("deaths_pct", -1)}
"""Each objective's measure, and the sign that makes more of it better."""


def statistics(data: xr.Dataset, settings: Mapping[str, bool]) -> Statistics:
    """`settings` says of each whether it was drawn from a distribution."""
    solved = (data["error"] == "").values
    # Policies are compared only at the points where all of them have a solution.
    complete = solved.all(axis=1)
    rankings = {name: rank for name, rank in RANKINGS.items() if data[rank[0]].notnull().any()}
    wins = {name: _wins(sign * data[measure].values[complete]) for name, (measure, sign) in rankings.items()}
    policies: dict[str, AcrossPoints] = {}
    for column, policy in enumerate(data["policy"].values):
        own = data.isel(policy=column, point=solved[:, column])
        policies[str(policy)] = {
            "failed": int((~solved[:, column]).sum()),
            "first_pct": {name: _percent(shares[:, column]) for name, shares in wins.items()},
            "pareto_pct": _percent(own["pareto_improvement"].values),
            "deaths": _spread(own["deaths"].values),
            "deaths_pct": _spread(own["deaths_pct"].values),
            "output_index": _spread(own["output_index"].values),
            "welfare_pct": _spread(own["welfare_pct"].values),
            "gain_pct": _spread(own["gain_pct"].values),
            "support_pct": _spread(own["support_pct"].values),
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
    scores = np.nan_to_num(scores, nan=-np.inf)  # A variant may have no gain.
    first = np.isclose(scores, scores.max(axis=1, keepdims=True), rtol=1e-7, atol=1e-9)
    return first / np.maximum(first.sum(axis=1, keepdims=True), 1)


def _percent(flags: Floats) -> float | None:
    return float(100 * flags.mean()) if len(flags) and not np.isnan(flags).any() else None


def _spread(values: Floats) -> Spread | None:
    if not len(values) or np.isnan(values).any():
        return None
    low, median, high = np.percentile(values, [5, 50, 95]).tolist()
    return {"p5": low, "median": median, "p95": high}


def explained_pct(setting: npt.ArrayLike, measure: Floats, drawn: bool) -> float | None:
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
