"""The points of a sweep: every combination of its grids, crossed with its draws."""

import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np

from epimacro.numerics.arrays import Floats
from epimacro.scenario.writing import inline
from epimacro.settings.sweep import Column, Distribution, Spaced, Sweep, Varied
from epimacro.settings.tables import for_json

Point = tuple[object, ...]
"""A value for each varied setting."""


def points_of(sweep: Sweep) -> Iterator[Point]:
    """All the draws at the grids' first values, then all at the next."""
    over, count = dict(enumerate(each.over for each in sweep.varied())), sweep.draws()
    sampled = {index: each for index, each in over.items() if isinstance(each, Distribution)}
    rows = {index: each.values for index, each in over.items() if isinstance(each, Column)}
    grids = {index: _grid(each) for index, each in over.items() if isinstance(each, list | Spaced)}
    columns = [_quantiles(*each) for each in zip(sampled.values(), shares_of(sweep).T, strict=True)]
    draws = np.transpose(columns).tolist() if sampled else [[]] * count
    for on_grid, (number, drawn) in product(product(*grids.values()), enumerate(draws)):
        row = (column[number % len(column)] for column in rows.values())
        values = dict(zip((*grids, *sampled, *rows), (*on_grid, *drawn, *row), strict=True))
        yield tuple(values[index] for index in range(len(values)))


def shares_of(sweep: Sweep) -> Floats:
    """How far up each distribution each draw lies, from 0 to 1: one scrambled Sobol sample."""
    if not (distributions := sum(isinstance(each.over, Distribution) for each in sweep.varied())):
        return np.empty((sweep.draws(), 0))
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # It would rather have a power of 2.
        return qmc.Sobol(distributions, seed=sweep.seed).random(sweep.draws())


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def as_written(varied: Varied) -> str:
    over = varied.over
    if isinstance(over, Column):
        return f"{len(over.values):,} joint draws, in rows"
    return inline(for_json(over if isinstance(over, list) else over.model_dump(exclude_unset=True)))


def _grid(over: list[object] | Spaced) -> list[object]:
    if isinstance(over, Spaced):
        return [float(f"{value:.12g}") for value in np.linspace(over.low, over.high, over.points)]
    return list(over)


def _quantiles(distribution: Distribution, shares: Floats) -> Floats:
    from scipy import stats

    name, (first, second, *rest) = distribution.chosen
    if name == "triangular":
        return stats.triang.ppf(shares, (second - first) / (rest[0] - first), first, rest[0] - first)
    if name == "uniform":
        return first + (second - first) * shares
    if name == "log_uniform":
        return first * (second / first) ** shares
    normal = stats.norm.ppf(np.clip(shares, 1e-12, 1 - 1e-12))
    return first + second * normal if name == "normal" else first * np.exp(second * normal)
