"""Restrictions that are stated in lost output, as a cap on hours."""

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.numerics.arrays import Floats


def cap_for_loss(steady: SteadyState, loss: Floats) -> Floats:
    """For each share of output to be lost, the cap on outside hours a week that loses it.

    People are taken to work their usual hours as far as the cap allows, and capital to stay as it is.
    A loss of 0 gives `WAKING_HOURS`, which is no cap.
    """
    types, share = steady.types, steady.parameters.capital_share
    outside = equations.outside_hours(steady.choices.hours, types.home_share[:, None]).ravel()
    per_outside_hour = (steady.mass * (types.efficiency / (1 - types.home_share))[:, None]).ravel()
    order = np.argsort(outside)
    caps, weights = np.append(0, outside[order]), np.append(0, per_outside_hour[order])
    # Labour is linear in the cap between one household's hours and the next's.
    labour = np.cumsum(weights * caps) + caps * (weights.sum() - np.cumsum(weights))
    wanted = labour[-1] * (1 - np.clip(loss, 0, 1)) ** (1 / (1 - share))
    return np.where(np.greater(loss, 0), WAKING_HOURS * np.interp(wanted, labour, caps), WAKING_HOURS)
