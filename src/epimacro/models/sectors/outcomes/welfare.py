"""Lifetime utility as a lasting change in consumption."""

from math import expm1

from epimacro.errors import InputError
from epimacro.models.sectors.symbols import LIFE, UTILITY
from epimacro.numerics.arrays import Floats

_LARGEST_LOG = 700
"""Beyond this an exponential overflows."""


def equivalent_pct(lifetime: Floats, reference: Floats, weights: Floats) -> float:
    """The rise in consumption, throughout `reference`, worth as much as `lifetime` to a planner with `weights`.

    Log utility gives it in closed form. `plain.py` solves for it under any utility.
    """
    log_change = float(weights @ (lifetime[UTILITY] - reference[UTILITY]) / (weights @ reference[LIFE]))
    if log_change > _LARGEST_LOG:
        raise InputError(
            "no amount of consumption is worth as much as the lives saved, because a year of life is valued at "
            "thousands of years of consumption. Set life_year_value to at most 100; the draft's is 9.03.",
            field=("parameters", "life_year_value"),
        )
    return 100 * expm1(log_change)
