"""What is believed of each unknown before the deaths are seen, on the scale on which it is normal."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, log
from typing import Any, Literal

import numpy as np
from scipy.special import expit

from epimacro.models.registry import model_for
from epimacro.numerics.arrays import Floats
from epimacro.scenario.inherited import Inherited
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.fit.request import REPORTING
from epimacro.studies.fit.unknowns import REPORTING_SD, Unknown

R0, SEED = "r0", "initial_infected_share"
R0_SD, SHOCK_SD = 0.4, 0.21
"""Of logs. The first shocks have twice the second."""
_EARLY_SHOCKS = 3
_SEED_MEAN, _SEED_SD, _LEAST_SEED = -11, 10, -60


@dataclass(frozen=True)
class Prior:
    unknown: Unknown
    scale: Literal["log", "plain", "range"]
    """The last is the unknown's own, which has no bounds."""
    mean: float
    sd: float
    low: float = -inf
    high: float = inf

    @property
    def name(self) -> str:
        return self.unknown.name

    def free(self, value: float) -> float:
        if self.scale == "range":
            return self.unknown.free(value)
        return log(max(value, 1e-300)) if self.scale == "log" else value

    def value(self, free: Floats) -> Floats:
        low, high = self.unknown.low, self.unknown.high
        if self.scale == "range":
            return low + (np.exp(np.minimum(free, 100)) if high is None else (high - low) * expit(free))
        return np.exp(free) if self.scale == "log" else free


def priors_of(scenario: AnyScenario, unknowns: list[Unknown]) -> list[Prior]:
    """They centre on the scenario's values, unless an earlier fit set those: the same deaths must not count twice."""
    recipe, place = model_for(scenario.preset).recipe(), scenario.place
    sds = recipe.prior_sds if recipe else {}
    unfitted: Mapping[str, Any] = {}
    if getattr(scenario.parameters, "unexplained", None):
        unfitted = Inherited.of(scenario.preset, place.get("country"), place.get("pathogen")).parameters()

    def prior(each: Unknown) -> Prior:
        centre, top = unfitted.get(each.name) or each.start, each.high or inf
        if each.name == R0:
            top = recipe.highest_r0(scenario.parameters) if recipe else top
            return Prior(each, "log", log(centre), R0_SD, high=log(top) - 1e-9)
        if each.name == SEED:
            return Prior(each, "log", _SEED_MEAN, _SEED_SD, _LEAST_SEED, log(top) - 1e-9)
        if each.name == REPORTING:
            return Prior(each, "log", log(each.start), REPORTING_SD)
        if each.name in sds:
            return Prior(each, "plain", centre, sds[each.name], each.low, top)
        return Prior(each, "range", each.free(each.start), each.prior_sd)

    return [prior(each) for each in unknowns]


def shock_sds(count: int) -> Floats:
    return SHOCK_SD * (1 + (np.arange(count) < _EARLY_SHOCKS))
