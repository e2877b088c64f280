"""The calibrated model: a policy in, an outcome out."""

from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from epimacro.models.incomes.outcomes.checks import checks_of
from epimacro.models.incomes.outcomes.notes import caveats
from epimacro.models.incomes.outcomes.overview import overview_of
from epimacro.models.incomes.outcomes.paths import Accounts, series
from epimacro.models.incomes.outcomes.residuals import equation_checks, steady_state_residual
from epimacro.models.incomes.outcomes.welfare import consumption_equivalents
from epimacro.models.incomes.remedies import with_remedy
from epimacro.models.incomes.settings.parameters import (
    CAUSES,
    FIRST_WAVE,
    GROUPS,
    HIGH,
    LOW,
    WHOLE_EPIDEMIC,
    Parameters,
)
from epimacro.models.incomes.settings.policy import Policy
from epimacro.models.incomes.solver.failure import NoPathError
from epimacro.models.incomes.solver.timeline import step_at
from epimacro.models.incomes.solver.transition import Transition, solve_possible, solve_transition
from epimacro.models.incomes.solver.transmission import calibrate
from epimacro.models.incomes.states import DEAD, SUSCEPTIBLE
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Measures, Outcome, Variable

_INDIFFERENT = 1e-10


class IncomesEconomy:
    _is_reported = True

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.steady, self.model = calibrate(parameters)
        self.overview = overview_of(self.steady, self.model)
        # The step at which each span's deaths are read.
        first_wave = parameters.first_wave_weeks
        self._spans = ({FIRST_WAVE: step_at(first_wave, parameters)} if first_wave else {}) | {WHOLE_EPIDEMIC: -1}
        self._baseline = self._solve(Policy())
        self._baseline_welfare = consumption_equivalents(self._baseline)

    def solve(self, policy: Policy) -> Transition:
        return self._baseline if policy == Policy() else self._solve(policy)

    def _solve(self, policy: Policy) -> Transition:
        try:
            return solve_possible(self.steady, self.model, policy)
        except NoPathError as failure:
            raise with_remedy(failure, self.parameters, policy) from None

    @cached_property
    def _steady_state_residual(self) -> float:
        return steady_state_residual(self.steady, self.model)

    def for_trials(self) -> Self:
        """It leaves the gap in deaths unsplit, which spares a second solve."""
        trials = copy(self)
        trials._is_reported = False
        return trials

    def measured_against(self, other: Self) -> Self:
        variant = copy(self)
        variant._baseline_welfare = other._baseline_welfare
        return variant

    def evaluate(self, policy: Policy) -> Outcome:
        transition = self.solve(policy)
        accounts = Accounts(transition)
        variables = series(transition, accounts)
        days = self.parameters.period_days * np.arange(len(variables["infected_pct"].values))
        measures, groups = self._measures(transition, variables, days)
        mortality = self._mortality(transition)
        variables["span_deaths_pct"] = Variable("Deaths", "% of the group", ("span", "group"), mortality)
        notes = list(caveats(transition, measures.output_index or 0))
        if self._is_reported:
            gap = self._death_gap(policy, mortality)
            variables["death_gap_pct"] = Variable("Gap in deaths", "percentage points", ("span", "cause"), gap)
            if np.isnan(gap).any():
                text = "The gap in deaths is not split, because the economy with equal fatality has no solution."
                notes.append(Note(text))
        dates = np.datetime64(self.parameters.start_date) + days
        return Outcome(
            measures,
            groups,
            self._details(variables),
            variables,
            {"date": dates, "group": GROUPS, "span": list(self._spans), "cause": CAUSES},
            transition.iterations,
            transition.residual,
            checks_of(transition, accounts),
            notes,
            payments=float(
                self.parameters.population * self.model.step_weeks * transition.timeline.transfers[:-1].sum()
            ),
            verify=lambda: equation_checks(transition, self._steady_state_residual),
        )

    def _measures(
        self, transition: Transition, variables: dict[str, Variable], days: np.ndarray
    ) -> tuple[Measures, dict[str, Measures]]:
        parameters, sizes = self.parameters, np.array(self.steady.sizes)
        final, welfare = transition.path.health[-1] / sizes[:, None], consumption_equivalents(transition)
        output_weights = np.clip(parameters.output_days - days, 0, parameters.period_days) / parameters.output_days

        def measures(members: Floats, output: Floats) -> Measures:
            weights = members / members.sum()
            return Measures(
                deaths=parameters.population * members @ final[:, DEAD],
                deaths_pct=100 * weights @ final[:, DEAD],
                ever_infected_pct=100 * weights @ final[:, SUSCEPTIBLE + 1 :].sum(axis=1),
                peak_infected_pct=(variables["group_infected_pct"].values @ weights).max(),
                output_index=float(output_weights @ output),
                welfare_pct=100 * weights @ welfare,
                gain_pct=100 * ((1 + weights @ welfare) / (1 + weights @ self._baseline_welfare) - 1),
                support_pct=100 * (weights @ (welfare >= self._baseline_welfare - _INDIFFERENT)),
            )

        groups = {
            name: measures(np.diag(sizes)[group], 100 + variables["group_hours_pct"].values[:, group])
            for group, name in enumerate(GROUPS)
        }
        return measures(sizes, variables["output_index"].values), groups

    def _mortality(self, transition: Transition) -> Floats:
        """[span, group], in percent."""
        return 100 * transition.path.health[list(self._spans.values()), :, DEAD] / self.steady.sizes

    def _death_gap(self, policy: Policy, mortality: Floats) -> Floats:
        """[span, cause]. Exposure is the gap that remains when both groups have the high-income fatality (5.3)."""
        equal = self.model._replace(fatality=(self.model.fatality[HIGH],) * 2)
        try:
            remaining = self._mortality(solve_transition(self.steady, equal, policy))
        except NoPathError:
            remaining = np.full_like(mortality, np.nan)
        exposure = remaining[:, LOW] - remaining[:, HIGH]
        return np.column_stack([mortality[:, LOW] - mortality[:, HIGH] - exposure, exposure])

    def _details(self, variables: dict[str, Variable]) -> dict[str, float | None]:
        first_wave = variables["span_deaths_pct"].values[0] @ self.steady.sizes / 100 * self.parameters.population
        spending, hours = (variables[name].values.min(axis=0) for name in ("group_spending_pct", "group_hours_pct"))
        return {
            "first_wave_deaths": first_wave if FIRST_WAVE in self._spans else None,
            "low_income_spending_trough_pct": spending[LOW],
            "high_income_spending_trough_pct": spending[HIGH],
            "low_income_hours_trough_pct": hours[LOW],
            "high_income_hours_trough_pct": hours[HIGH],
            "peak_income_share_pct": variables["income_share_pct"].values.max(),
            "peak_gini": variables["gini"].values.max(),
            "debt_per_person": variables["debt_per_person"].values[-1],
        }
