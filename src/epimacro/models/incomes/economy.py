"""The calibrated model: a policy in, an outcome out."""

from dataclasses import replace

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.incomes.outcomes.checks import checks_of, require_possible
from epimacro.models.incomes.outcomes.overview import overview_of
from epimacro.models.incomes.outcomes.paths import Accounts, series
from epimacro.models.incomes.outcomes.welfare import consumption_equivalents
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
from epimacro.models.incomes.solver.steady_state import calibrated, with_share
from epimacro.models.incomes.solver.terms import DEAD, HOURS, SUSCEPTIBLE
from epimacro.models.incomes.solver.timeline import starts_unnoticed, step_at
from epimacro.models.incomes.solver.transition import Transition, solve_transition
from epimacro.models.incomes.solver.transmission import calibrated_transmission
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import long_date
from epimacro.results.outcome import Measures, Outcome, Variable

_INDIFFERENT = 1e-10
_NOTABLE_OUTPUT = 103
_NOTABLE_OVERTIME = 1.5


class IncomesEconomy:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        targeted = calibrated(parameters)
        self.transmission = calibrated_transmission(targeted)
        self.steady = with_share(targeted, parameters.high_income_share)
        self.overview = overview_of(self.steady, self.transmission)
        # The step at which each span's deaths are read.
        first_wave = parameters.first_wave_weeks
        self._spans = ({FIRST_WAVE: step_at(first_wave, parameters)} if first_wave else {}) | {WHOLE_EPIDEMIC: -1}
        self._baseline_welfare = consumption_equivalents(self.solve(Policy()))

    def solve(self, policy: Policy) -> Transition:
        transition = solve_transition(self.steady, self.transmission, policy)
        require_possible(transition)
        return transition

    def evaluate(self, policy: Policy) -> Outcome:
        transition = self.solve(policy)
        accounts = Accounts(transition)
        variables = series(transition, accounts)
        days = self.parameters.period_days * np.arange(len(variables["infected_pct"].values))
        measures, groups = self._measures(transition, variables, days)
        mortality = self._mortality(transition)
        gap = self._death_gap(policy, mortality)
        variables |= {
            "span_deaths_pct": Variable("Deaths", "% of the group", ("span", "group"), mortality),
            "death_gap_pct": Variable("Gap in deaths", "percentage points", ("span", "cause"), gap),
        }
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
            self._notes(policy, transition, gap, measures.output_index or 0),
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
        equal = self.parameters.model_copy(update={"low_income_fatality": self.parameters.high_income_fatality})
        try:
            remaining = self._mortality(
                solve_transition(replace(self.steady, parameters=equal), self.transmission, policy)
            )
        except SolveError:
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

    def _notes(self, policy: Policy, transition: Transition, gap: Floats, output: float) -> list[str]:
        notes, parameters = [], self.parameters
        if starts_unnoticed(policy, parameters):
            notes.append(
                f"Its part before {long_date(parameters.aware_date)} is left out, because people respond to nothing "
                "until they notice the epidemic. To act sooner, lower unaware_weeks or move start_date."
            )
        if transition.timeline.transfers.any() and not parameters.balanced_books:
            notes.append(
                "The paper's fiscal accounts overcharge the high-income for transfers, and welfare counts that."
            )
        if (hours := transition.path.choices[:, LOW, :, HOURS].max()) > _NOTABLE_OVERTIME * self.steady.hours(LOW):
            usual = self.steady.hours(LOW)
            notes.append(
                f"Some low-income people work {hours:.0f} hours a week, against {usual:.0f} before the epidemic."
            )
        if output > _NOTABLE_OUTPUT and not parameters.flexible_wages:
            notes.append(
                "Output is well above normal because, at a fixed wage, low-income people work whatever hours are "
                "demanded. The model has no inflation or limit on capacity to stop it."
            )
        if np.isnan(gap).any():
            notes.append("The gap in deaths is not split, because the economy with equal fatality has no solution.")
        return notes
