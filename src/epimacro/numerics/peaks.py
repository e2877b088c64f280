"""Which of many scattered points are peaks that a real valley parts from every higher one."""

from collections.abc import Sequence

import numpy as np

from epimacro.numerics.arrays import Floats


def prominent(places: Floats, reach: Floats, heights: Sequence[float], least_dip: float) -> list[int]:
    """The rows that are peaks, the highest first. Of equal heights, the earlier row counts as higher.

    Two points are neighbours if they share an axis, and on every axis that they share are within reach of each
    other. Lowering a water line joins neighbours into islands. A summit is a peak unless its island joins a higher
    one before the water has fallen `least_dip` below it.

    Args:
        places: By point and axis, NaN where a point has no such axis.
        reach: The same shape: how far each point sees along each axis.
        heights: By point.
        least_dip: The shallowest valley that counts.
    """
    order = np.argsort(-np.asarray(heights), kind="stable")
    places, reach, height = places[order].T.copy(), reach[order].T.copy(), np.asarray(heights)[order]
    summit, drowned = np.arange(len(order)), set()
    for point in range(len(order)):
        gaps = np.abs(places[:, :point] - places[:, [point]])
        apart = (gaps > np.minimum(reach[:, :point], reach[:, [point]])).any(axis=0) | np.isnan(gaps).all(axis=0)
        highest, *lower = sorted({*summit[:point][~apart].tolist(), point})
        drowned |= {each for each in lower if height[each] - height[point] <= least_dip}
        for each in lower:
            summit[summit == each] = highest
    return [int(row) for rank, row in enumerate(order) if rank not in drowned]
