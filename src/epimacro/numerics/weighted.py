"""Order statistics of weighted points."""

import numpy as np
from numpy.typing import ArrayLike

from epimacro.numerics.arrays import Floats


def quantiles(values: Floats, weights: Floats, shares: ArrayLike) -> Floats:
    """For each share, the least value with that much of the weight at or below it."""
    order = np.argsort(values, axis=None)
    cumulative = np.cumsum(weights.ravel()[order])
    return values.ravel()[order][np.searchsorted(cumulative, np.asarray(shares) * cumulative[-1])]


def share_below_median(values: Floats, weights: Floats) -> Floats:
    """How much of each point lies in the lower half. Points at the median are split to make it a half."""
    levels, level_of = np.unique(values, return_inverse=True)
    weight = np.bincount(level_of, weights, len(levels))
    room = weight.sum() / 2 - (np.cumsum(weight) - weight)
    return (np.clip(room, 0, weight) / np.maximum(weight, 1e-300))[level_of]


def equal_slices(values: Floats, weights: Floats, count: int) -> Floats:
    """The weights in each of `count` equal slices, lowest values first. A point on a border is split."""
    order = np.argsort(values, axis=None, kind="stable")
    ordered = weights.ravel()[order]
    above, borders = np.cumsum(ordered), np.linspace(0, ordered.sum(), count + 1)[:, None]
    slices = np.empty((count, len(order)))
    slices[:, order] = np.diff(np.clip(borders - (above - ordered), 0, ordered), axis=0)
    return slices.reshape(count, *weights.shape)


def mid_ranks(values: Floats, weights: Floats) -> Floats:
    """For each point, the share of the weight below it, plus half of that at its own value."""
    levels, level_of = np.unique(values, return_inverse=True)
    weight = np.bincount(level_of, weights, len(levels))
    return ((np.cumsum(weight) - weight / 2) / weight.sum())[level_of]


def gini(values: Floats, weights: Floats) -> float:
    """The mean gap between two points drawn at random, over twice the mean."""
    order = np.argsort(values, axis=None)
    values, shares = values.ravel()[order], weights.ravel()[order] / weights.sum()
    return float((2 * np.cumsum(shares) - shares - 1) @ (shares * values) / (shares @ values))
