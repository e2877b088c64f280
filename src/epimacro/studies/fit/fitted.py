"""A fit with the delay and the unexplained factor, before any report."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from epimacro.numerics.arrays import Floats
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.fit.case import Case
from epimacro.studies.fit.descent import Local, descend
from epimacro.studies.fit.expectation import STRAY_DEATHS
from epimacro.studies.fit.forecast import Forecast, forecast_of
from epimacro.studies.fit.likelihood import likeliest_scatter
from epimacro.studies.fit.posterior import Posterior, Solved
from epimacro.studies.fit.priors import R0
from epimacro.studies.fit.weeks import Weeks

_AT_THE_TOP = 1e-3


@dataclass(frozen=True)
class Fitted:
    scenario: AnyScenario
    """With the estimates and the policy in force."""
    in_force: str
    values: dict[str, float]
    """The estimates, by name."""
    shocks: Floats
    weeks: Weeks
    means: Floats
    """The model's reported deaths in each fitted week."""
    scatter: float
    """The share by which a typical week is off, beyond chance."""
    forecast: Forecast
    output: pd.Series
    """By day, with no epidemic = 100."""

    @property
    def parameters(self) -> Any:
        return self.scenario.parameters

    @property
    def policy(self) -> Any:
        return self.scenario.policies[self.in_force]


@dataclass(frozen=True)
class Optimum:
    posterior: Posterior
    solved: Solved
    local: Local

    @property
    def is_at_highest_r0(self) -> bool:
        names, point = self.posterior.names, self.solved.point
        return R0 in names and point[names.index(R0)] > self.posterior.high[names.index(R0)] - _AT_THE_TOP

    def fitted(self) -> Fitted:
        posterior, solved, weeks = self.posterior, self.solved, self.posterior.case.weeks
        values, means = posterior.values(solved.point), solved.means[: weeks.fitted]
        days = pd.date_range(solved.scenario.parameters.start_date, periods=posterior.days)
        return Fitted(
            solved.scenario,
            posterior.case.policy,
            {name: values[name] for name in posterior.names},
            posterior.shocks(solved.point),
            weeks,
            means,
            likeliest_scatter(posterior.counts, means + STRAY_DEATHS),
            forecast_of(weeks, solved.means),
            pd.Series(solved.course.output, days, float),
        )


def optimum_of(case: Case, earlier: Fitted | None = None, is_quick: bool = True, voluntary_share: float = 0) -> Optimum:
    """It starts from `earlier`, a fit of the same outbreak. An r0 too high for the model's period shortens that."""
    posterior = Posterior(case, is_quick, voluntary_share)
    found = Optimum(posterior, *descend(posterior, _start(posterior, earlier) if earlier else None))
    if found.is_at_highest_r0 and (roomier := case.with_room_above(found.solved.scenario.parameters.r0)):
        again = optimum_of(roomier, found.fitted(), is_quick, voluntary_share)
        again.posterior.solves += posterior.solves
        return again
    return found


def _start(posterior: Posterior, earlier: Fitted) -> Floats | None:
    if earlier.weeks.first_day != posterior.case.weeks.first_day or earlier.values.keys() != set(posterior.names):
        return None
    start = np.append([each.free(earlier.values[each.name]) for each in posterior.priors], earlier.shocks)
    return np.append(start, posterior.mean[len(start) :])[: len(posterior.mean)]
