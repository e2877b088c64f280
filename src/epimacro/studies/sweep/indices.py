"""Sobol's indices with intervals, from the sweep's own draws.

scipy's estimator needs thousands of further points in a design of its own, so it is run on an emulator of the solved
ones. Emulators fitted to random halves of them give the interval, and a test of the fit on the other half.
"""

from collections.abc import Sequence
from math import comb

import numpy as np
import xarray as xr

from epimacro.numerics.arrays import Floats, Ints
from epimacro.studies.sweep.documents import Estimate, Indices

MEASURES = ("deaths_pct", "lives_saved", "output_index", "gain_pct")

_EMULATED_POINTS = 1024
_MOST_FITTED = 512
_HALVES = 12
_T_95 = 2.18
"""Student's t, for that many halves."""
_LEAST_SOLVED = 0.9


def indices_of(data: xr.Dataset, settings: Sequence[str], shares: Floats) -> dict[str, dict[str, Indices]]:
    """By policy and measure. `shares` has a row for each draw. Any grids are averaged out, draw by draw."""
    found: dict[str, dict[str, Indices]] = {}
    if len(settings) < 2:
        return found
    alike: dict[bytes, dict[tuple[str, str], Floats]] = {}
    for measure in MEASURES:
        means = data[measure].values.reshape(-1, len(shares), data.sizes["policy"]).mean(axis=0)[:_MOST_FITTED]
        for policy, values in zip(data["policy"].values, means.T, strict=True):
            solved = values[known := np.isfinite(values)]
            is_enough = known.mean() >= _LEAST_SOLVED and len(solved) >= 4 * (len(settings) + 1)
            if is_enough and solved.std() > 1e-6 * max(abs(solved.mean()), 1e-3):
                alike.setdefault(known.tobytes(), {})[str(policy), measure] = solved
    for solved_at, columns in alike.items():
        places = shares[:_MOST_FITTED][np.frombuffer(solved_at, bool)]
        results = sobol_indices(places, np.transpose(list(columns.values())), settings)
        for (policy, measure), each in zip(columns, results, strict=True):
            found.setdefault(policy, {})[measure] = each
    return found


def sobol_indices(shares: Floats, outputs: Floats, settings: Sequence[str]) -> list[Indices]:
    """For each column of `outputs`, whose rows are at these points of the unit cube."""
    from scipy import stats
    from scipy.interpolate import RBFInterpolator

    (count, width), outputs = shares.shape, (outputs - outputs.mean(axis=0)) / outputs.std(axis=0)
    degree = 2 if count >= 4 * comb(width + 2, 2) else 1
    random = np.random.default_rng(0)

    def estimated(fitted: Ints, points: int) -> tuple[Floats, RBFInterpolator]:
        emulator = RBFInterpolator(shares[fitted], outputs[fitted], kernel="cubic", degree=degree)
        a, b = np.hsplit(stats.qmc.Sobol(2 * width, seed=random).random(points), 2)
        mixed = [emulator(np.where(np.arange(width) == column, b, a)).T for column in range(width)]
        result = stats.sobol_indices(
            func={"f_A": emulator(a).T, "f_B": emulator(b).T, "f_AB": np.array(mixed)}, n=points
        )
        return np.reshape([result.first_order, result.total_order], (2, -1, width)), emulator

    whole, _ = estimated(np.arange(count), 2 * _EMULATED_POINTS)
    gaps, misses = [], []
    for _ in range(_HALVES):
        fitted, left = np.array_split(random.permutation(count), 2)
        half, emulator = estimated(fitted, _EMULATED_POINTS // 2)
        gaps.append(half - whole)
        misses.append(np.mean((emulator(shares[left]) - outputs[left]) ** 2, axis=0))
    reach = _T_95 * np.sqrt(np.mean(np.square(gaps), axis=0))

    def estimate(*at: int) -> Estimate:
        value, low, high = np.clip(100 * (whole[at] + reach[at] * np.array([0, -1, 1])), 0, 100).tolist()
        return {"value": value, "low": low, "high": high}

    return [
        {
            "settings": {
                name: {"first_order_pct": estimate(0, output, column), "total_pct": estimate(1, output, column)}
                for column, name in enumerate(settings)
            },
            "emulated_pct": float(100 * max(1 - missed, 0)),
        }
        for output, missed in enumerate(np.mean(misses, axis=0))
    ]
