"""What a sweep says: the spread of each measure, how often each policy wins, and which settings matter."""

from collections.abc import Collection, Mapping

import numpy as np
import numpy.typing as npt
import xarray as xr

from epimacro.numerics.arrays import Floats, Mask
from epimacro.studies.sweep.documents import AcrossPoints, AtGridValue, Spread, Statistics

RANKINGS = {"welfare": ("gain_pct", 1), "output": ("output_index", 1), "deaths": ("deaths_pct", -1)}
"""Each objective's measure, and the sign that makes more of it better."""

MOST_GRID_VALUES = 1000


def statistics(data: xr.Dataset, settings: Mapping[str, bool], variants: Collection[str]) -> Statistics:
    """`settings` says of each whether it was drawn from a distribution. Variants are no choices, so are not ranked."""
    solved = (data["error"] == "").values
    rankings = {name: rank for name, rank in RANKINGS.items() if data[rank[0]].notnull().any()}
    choices = ~data["policy"].isin(list(variants)).values
    # Policies are compared only at the points where all of them have a solution.
    ranked = solved[:, choices].all(axis=1)
    wins = {name: _wins(sign * data[measure].values[ranked], choices) for name, (measure, sign) in rankings.items()}
    measures = {name: each.values for name, each in data.data_vars.items() if each.ndim == 2}
    policies: dict[str, AcrossPoints] = {}
    for column, policy in enumerate(data["policy"].values):
        kept = solved[:, column]
        own = {name: values[kept, column] for name, values in measures.items()}
        policies[str(policy)] = {
            "failed": int((~solved[:, column]).sum()),
            "first_pct": {name: _percent(shares[:, column]) for name, shares in wins.items()},
            "pareto_pct": _percent(own["pareto_improvement"]),
            "deaths": spread(own["deaths"]),
            "deaths_pct": spread(own["deaths_pct"]),
            "output_index": spread(own["output_index"]),
            "welfare_pct": spread(own["welfare_pct"]),
            "gain_pct": spread(own["gain_pct"]),
            "support_pct": spread(own["support_pct"]),
            "lives_saved": spread(own["lives_saved"][~np.isnan(own["lives_saved"])]),
            "importance_pct": {
                measure: {
                    setting: explained_pct(data[setting].values[kept], own[measure], drawn)
                    for setting, drawn in settings.items()
                }
                for measure, _ in rankings.values()
            },
        }
    return {"points": len(solved), "failed": int((~solved.all(axis=1)).sum()), "policies": policies}


def at_each_grid_value(
    data: xr.Dataset, settings: Mapping[str, bool], draws: int, variants: Collection[str]
) -> list[AtGridValue]:
    """A grid's values are choices or cases, with no chances attached, so here only the draws are pooled."""
    grids, drawn = ([name for name, each in settings.items() if each == wanted] for wanted in (False, True))
    if not (grids and drawn) or data.sizes["point"] > MOST_GRID_VALUES * draws:
        return []
    parts = (data.isel(point=slice(start, start + draws)) for start in range(0, data.sizes["point"], draws))
    return [
        {
            "settings": {name: part[name].values[:1].tolist()[0] for name in grids},
            **statistics(part, dict.fromkeys(drawn, True), variants),
        }
        for part in parts
    ]


def _wins(scores: Floats, choices: Mask) -> Floats:
    """Each policy's share of first place at each point. Policies that tie split it."""
    scores = np.where(choices, np.nan_to_num(scores, nan=-np.inf), -np.inf)
    first = np.isclose(scores, scores.max(axis=1, keepdims=True), rtol=1e-7, atol=1e-9)
    return np.where(choices, first / np.maximum(first.sum(axis=1, keepdims=True), 1), np.nan)


def _percent(flags: Floats) -> float | None:
    return float(100 * flags.mean()) if len(flags) and not np.isnan(flags).any() else None


def spread(values: Floats) -> Spread | None:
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
    if drawn and values.dtype.kind == "O":
        if len(values) ** 2 > len(measure):  # Such as whole lists, which have no order to class them by.
            return None
    elif drawn:
        classes = classes * max(int(np.sqrt(len(values))), 2) // len(values)
    means = np.bincount(classes, measure)[classes] / np.bincount(classes)[classes]
    return float(100 * means.var() / measure.var())
