"""Rougher and finer solves of the same economy."""

from typing import TypeVar

from epimacro.models.lifecycle.settings.economics import (
    LEAST_WEALTH_POINTS,
    LOOSEST_TOLERANCE,
    TIGHT_TOLERANCE,
    Economics,
)
from epimacro.models.protocol import Accuracy

ParametersT = TypeVar("ParametersT", bound=Economics)

_GRID_RATIO = 4


def at_accuracy(parameters: ParametersT, accuracy: Accuracy) -> ParametersT | None:
    """A rough tolerance is beyond what a user may set, so these parameters must not be validated again."""
    points, tolerance = parameters.wealth_points, parameters.tolerance
    few = max(points // _GRID_RATIO, LEAST_WEALTH_POINTS)
    points, tolerance = {
        "screening": (few, 1e-2),
        "coarse": (few, 2e-3),
        "quick": (points, LOOSEST_TOLERANCE),
        "tight": (points, min(tolerance, TIGHT_TOLERANCE)),
        "fine": (_GRID_RATIO * points, tolerance),
    }[accuracy]
    changed = parameters.model_copy(update={"wealth_points": points, "tolerance": tolerance})
    return changed if changed.fits_in_memory else None
