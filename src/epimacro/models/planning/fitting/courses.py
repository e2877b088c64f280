"""Solves for a fit: no baseline, no welfare, and each starts from the last."""

from functools import lru_cache, partial
from math import ceil

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.fitting import Course
from epimacro.models.lifecycle.settings.accuracy import at_accuracy
from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.lifecycle.solver.start import Guess
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.transition import solve_transition
from epimacro.models.planning.fitting.stand_in import StandIn
from epimacro.models.planning.outcomes import paths
from epimacro.models.planning.settings.parameters import Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver import horizon
from epimacro.models.planning.solver.measures import in_force
from epimacro.models.planning.solver.passes import PlanningSweeper, Solution, final_values, with_the_sick_measured
from epimacro.models.planning.solver.society import Society, society_of
from epimacro.numerics.arrays import Floats

_MOST_LASTING = 0.67
"""Lasting caution follows the highest stringency so far, up to this."""


@lru_cache(8)
def _steady(parameters: Parameters) -> SteadyState:
    return calibrate(parameters.households)


class Courses:
    def __init__(self, fitted: Policy, days: int, is_quick: bool, voluntary_share: float) -> None:
        self._fitted, self._days, self._is_quick, self._voluntary = fitted, days, is_quick, voluntary_share
        self._guess: Guess | None = None
        self._is_coarse = is_quick

    def __call__(self, parameters: Parameters, policy: Policy) -> Course:
        society = self._society(parameters)
        solve = partial(self._fixed if self._is_quick or self._voluntary else horizon.solve, society, policy)
        try:
            solution = solve(self._guess)
        except SolveError:
            if self._guess is None:
                raise
            solution = solve(None)
        self._guess, sweeper = solution.guess._replace(is_near=True), solution.sweeper
        deaths = paths.deaths(solution) @ society.shares * parameters.population / parameters.period
        output = np.repeat(paths.output_index(solution), parameters.period)[: self._days]
        deaths = np.repeat(deaths, parameters.period)[: self._days]
        missing = (0, self._days - len(deaths))  # After a cure, or a horizon_years that is short.
        stand_in = StandIn(solution, self._cut_shares(sweeper), self._days)
        return Course(np.pad(deaths, missing), np.pad(output, missing, "edge"), stand_in)

    def _society(self, parameters: Parameters) -> Society:
        neutral = {"r0": 1, "initial_infected_share": 0, "contact_cut": 0, "unexplained": None, "caution_from": None}
        neutral["period_days"] = parameters.period
        if self._is_coarse:
            rough = at_accuracy(parameters, "coarse") or parameters
            try:
                return with_the_sick_measured(society_of(rough, _steady(rough.model_copy(update=neutral))))
            except SolveError:
                self._is_coarse = False
        return with_the_sick_measured(society_of(parameters, _steady(parameters.model_copy(update=neutral))))

    def _fixed(self, society: Society, policy: Policy, guess: Guess | None) -> Solution:
        parameters = society.parameters
        periods = ceil(self._days / parameters.period)
        if not self._is_quick or parameters.vaccine_cures:
            periods = min(periods, parameters.least_periods) if self._is_quick else parameters.least_periods
        sweeper = PlanningSweeper(society, policy, periods)
        shift = self._cut_shares(sweeper) - sweeper.in_force.restrictions**2
        factor = sweeper.disease.factor * np.exp(-parameters.contact_cut * shift)
        sweeper.disease = sweeper.disease._replace(factor=factor)
        return solve_transition(sweeper, final_values(society), guess)

    def _cut_shares(self, sweeper: PlanningSweeper) -> Floats:
        """By period, what multiplies contact_cut: s^2, of which the voluntary share is the same under any policy."""
        shares = sweeper.in_force.restrictions**2
        if not self._voluntary:
            return shares
        real = in_force(self._fitted, sweeper.society.parameters, sweeper.periods).restrictions
        lasting = np.minimum(np.maximum.accumulate(real), _MOST_LASTING) ** 2
        return (1 - self._voluntary) * shares + self._voluntary * lasting
