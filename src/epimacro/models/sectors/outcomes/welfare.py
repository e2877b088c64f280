"""Lifetime utility as a lasting change in consumption."""

from math import expm1

import numpy as np

from epimacro.errors import InputError
from epimacro.models.sectors.solver.terms import LIFE, UTILITY
from epimacro.numerics.arrays import Floats

EVERYONE = np.ones(3)

_LARGEST_LOG = 700
"""Beyond this an exponential overflows."""


def equivalent_pct(lifetime: Floats, reference: Floats, weights: Floats) -> float:
    """The rise in consumption, throughout `reference`, worth as much as `lifetime` to a planner with `weights`."""
    log_change = float(weights @ (lifetime[UTILITY] - reference[UTILITY]) / (weights @ reference[LIFE]))
    if log_change > _LARGEST_LOG:
        raise InputError(
            "no amount of consumption is worth as much as the lives saved. "
            "Lower value_of_life or life_year_value, or raise consumption_per_week."
        )
    return 100 * expm1(log_change)
