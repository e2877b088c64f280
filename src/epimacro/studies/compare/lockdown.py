"""Finding the depth at which a model's own lockdown costs a given share of output."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from epimacro.models.protocol import Economy
from epimacro.models.registry import AnyModel
from epimacro.results.outcome import Outcome
from epimacro.settings.fields import BasePolicy

MATCHED_WITHIN = 1e-5
"""Of output."""

# Tried from the mildest up, because the deepest lockdowns are the hardest to solve and are seldom needed.
_DEPTHS = (0, 0.25, 0.5, 0.75, 0.9, 1)


@dataclass(frozen=True)
class Match:
    depth: float
    output_cost: float
    matched: bool


def match_lockdown(
    model: AnyModel, calm: Economy[BasePolicy], start: dt.date, months: float, output_cost: float
) -> Match:
    """`calm` is the model with no epidemic."""
    calm = model.for_trials(calm)
    usual = _output_on_impact(calm.evaluate(model.policy()), start)

    def cost_at(depth: float) -> float:
        return 1 - _output_on_impact(calm.evaluate(model.lockdown(start, months, depth)), start) / usual

    return depth_that_costs(output_cost, cost_at)


def depth_that_costs(target: float, cost_at: Callable[[float], float]) -> Match:
    """The strongest lockdown, unmatched, if even that costs less than the target."""
    cost_at, depth = cache(cost_at), 0.0
    for milder, depth in pairwise(_DEPTHS) if cost_at(0) < target else ():
        if cost_at(depth) >= target:
            depth = float(brentq(lambda each: cost_at(each) - target, milder, depth, xtol=1e-9))
            break
    cost = float(cost_at(depth))
    return Match(float(depth), cost, abs(cost - target) <= MATCHED_WITHIN)


def _output_on_impact(outcome: Outcome, start: dt.date) -> float:
    """In the model's first period that begins on or after `start`."""
    dates = np.asarray(outcome.coordinates["date"], "datetime64[D]")
    period = min(int(np.searchsorted(dates, np.datetime64(start))), len(dates) - 1)
    return float(outcome.variables["output_index"].values[period])
