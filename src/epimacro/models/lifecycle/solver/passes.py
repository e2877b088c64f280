"""The paper's disease, joined to the households."""

from typing import Self

import numpy as np

from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.backward import backward_pass
from epimacro.models.lifecycle.solver.budget import Budget
from epimacro.models.lifecycle.solver.disease import PREVALENCE, arrival_chances, disease_for
from epimacro.models.lifecycle.solver.forward import forward_pass
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import FEW_CERTAIN, Sweeper
from epimacro.models.lifecycle.solver.timeline import lockdown_cap, timeline_of
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats, aligned_zeros


class LifecycleSweeper(Sweeper):
    path_names = ("the number infected", "the consumption of the infected", "the outside work of the infected")

    def __init__(self, steady: SteadyState, parameters: Parameters, policy: Policy, periods: int) -> None:
        super().__init__(steady, timeline_of(policy, steady, periods, lockdown_cap(policy.lockdown, steady, periods)))
        self.parameters, self.exit_rate = parameters, parameters.exit_rate
        self.budget = self.budget._replace(arrival=arrival_chances(parameters, periods))
        self.disease = disease_for(steady, parameters, periods)
        if parameters.shortest_period_days:
            # The period was chosen with no policy, and a policy may raise the highest risks a little.
            self.most_certain = 10 * FEW_CERTAIN

    def _allocate(self) -> None:
        super()._allocate()
        self._cured = aligned_zeros(*self.values.shape)

    def blank_epidemic(self) -> Floats:
        return np.zeros((self.periods, len(self.disease.contacts), 3))

    def infected(self, epidemic: Floats) -> Floats:
        return epidemic[:, :, PREVALENCE].sum(axis=1)

    def backward(self, budget: Budget, periods: range, epidemic: Floats) -> None:
        scratch = self.curvature, self.scratch, self.expected, self._cured
        plans = self.susceptible_future, self.choices
        backward_pass(budget, self.disease, periods.start, periods.stop, epidemic, *scratch, self.values, *plans)

    def forward(self, budget: Budget, periods: range, mass: Floats, epidemic: Floats, totals: Floats) -> None:
        scratch = self.curvature, self.scratch, self.lottery, self.work, self.moved
        plans = self.susceptible_future, self.choices
        forward_pass(budget, self.disease, periods.start, periods.stop, *scratch, *plans, mass, epidemic, totals)

    def for_ever(self, periods: int) -> Self:
        lasting = type(self)(self.steady, self.parameters, Policy(), periods)
        lasting.disease = lasting.disease._replace(
            transmission=np.tile(self.disease.transmission[-1], (periods, 1)), protection=0 * lasting.disease.protection
        )
        return lasting


LifecycleTransition = Transition[LifecycleSweeper]
