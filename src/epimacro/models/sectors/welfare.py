"""Lifetime utility as a lasting change in consumption."""

import numpy as np

from epimacro.models.sectors.terms import LIFE, UTILITY
from epimacro.numerics.arrays import Floats

EVERYONE = np.ones(3)


def equivalent_pct(lifetime: Floats, reference: Floats, weights: Floats) -> float:
    """The rise in consumption, throughout `reference`, worth as much as `lifetime` to a planner with `weights`."""
    return float(100 * np.expm1(weights @ (lifetime[UTILITY] - reference[UTILITY]) / (weights @ reference[LIFE])))
