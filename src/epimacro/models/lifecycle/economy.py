"""The calibrated model: a policy in, an outcome out."""

from copy import copy
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from epimacro.checks import Check
from epimacro.models.lifecycle.outcomes import paths, welfare
from epimacro.models.lifecycle.outcomes.checks import steady_state_checks, transition_checks
from epimacro.models.lifecycle.outcomes.economic_cost import utility_lost
from epimacro.models.lifecycle.outcomes.incidence import Incidence
from epimacro.models.lifecycle.outcomes.notes import debt_notes, policy_notes, scenario_notes
from epimacro.models.lifecycle.outcomes.overview import overview_of
from epimacro.models.lifecycle.outcomes.public_finance import Debt
from epimacro.models.lifecycle.outcomes.verify import equation_checks
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver import horizon
from epimacro.models.lifecycle.solver.arrival import Course, course_of
from epimacro.models.lifecycle.solver.baseline import solve_unmitigated
from epimacro.models.lifecycle.solver.budget import INFECTED
from epimacro.models.lifecycle.solver.distribution import DEATHS, MASS
from epimacro.models.lifecycle.solver.funding import chance_of_waiting, payments, policy_accounts
from epimacro.models.lifecycle.solver.passes import LifecycleSweeper, LifecycleTransition
from epimacro.models.lifecycle.solver.start import from_start
from epimacro.models.lifecycle.solver.timeline import periods_in_force
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import quantiles
from epimacro.results.outcome import Gains, Measures, Outcome, Variable

_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)


class LifecycleEconomy:
    _is_reported = _has_details = True
    _start: ArrayLike | None = None

    def __init__(self, parameters: Parameters) -> None:
        baseline, self._ending, self._steady_checks = solve_unmitigated(parameters, steady_state_checks)
        self.steady = steady = baseline.sweeper.steady
        self.parameters = baseline.sweeper.parameters
        self._cells = welfare.cell_weights(steady)
        self._examples = paths.ExampleHouseholds(steady)
        # Solved again as any policy is, so that "none" gives exactly what it is compared with.
        self._first_guess = baseline.guess
        baseline, _ = self.solve(Policy())
        self._baseline_welfare = welfare.consumption_equivalents(steady, baseline)
        self._incidence = Incidence(baseline, self._baseline_welfare)
        notes = [*steady.notes, *scenario_notes(steady, self.parameters, self._ending)]
        if (days := self.parameters.period_days) != parameters.period_days:
            text = f"period_days = {parameters.period_days} is too long for this disease, so the run uses {days}."
            notes.append(Note(text, "remark", ("parameters", "period_days")))
        self.overview = overview_of(steady, self.parameters, notes)

    def solve(self, policy: Policy) -> tuple[LifecycleTransition, list[Check]]:
        sweeper_for = partial(LifecycleSweeper, self.steady, self.parameters, policy)
        in_force = periods_in_force(policy, self.parameters)
        solve = partial(horizon.solve_policy, self.steady, sweeper_for, in_force, self._ending)
        transition, checks = from_start(solve, self._start, self._first_guess, policy == Policy())
        return transition, [*transition_checks(self.steady, transition), *checks, *self._steady_checks]

    def for_trials(self, start: ArrayLike | None, details: bool) -> Self:
        trials = copy(self)
        trials._is_reported, trials._has_details, trials._start = False, details, start
        return trials

    def measured_against(self, other: Self) -> Self:
        variant = copy(self)
        variant._baseline_welfare, variant._incidence = (
            other._baseline_welfare,
            self._incidence.against(other._incidence),
        )
        return variant

    def evaluate(self, policy: Policy) -> Outcome:
        steady, parameters = self.steady, self.parameters
        transition, checks = self.solve(policy)
        periods = np.arange(len(transition.totals))
        course = expected = course_of(transition, chance_of_waiting(transition.budget))
        if months := parameters.vaccine_comes_months:
            course = course_of(transition, (periods < parameters.periods_in(months)).astype(float))
        equivalents = welfare.consumption_equivalents(steady, transition)
        variables, debt = paths.series(steady, transition, course), Debt(transition, course.waiting)
        details = self._details(transition, course, variables)
        if self._is_reported:
            variables |= self._examples.series(transition, course) | self._welfare_variables(equivalents)
        if self._has_details:
            who_pays, sharp_cuts = self._incidence.measure(transition, equivalents)
            variables, details = variables | who_pays, details | self._spread(transition, equivalents) | sharp_cuts
        variables, details = variables | debt.variables, details | debt.details
        ever_infected = paths.ever_infected(steady, transition, course)[:, None]
        support = welfare.supports(equivalents, self._baseline_welfare)

        def measures(mass: Floats, deaths: Floats, infected: Floats, output: float | None = None) -> Measures:
            def mean(values: Floats) -> float:
                return float((mass * values).sum() / mass.sum())

            return Measures(
                deaths=deaths[-1] / 100 * mass.sum() * parameters.population,
                deaths_pct=deaths[-1],
                ever_infected_pct=100 * mean(ever_infected),
                peak_infected_pct=infected.max(),
                output_index=output,
                welfare_pct=100 * mean(equivalents),
                gain_pct=100 * welfare.gain(mean(equivalents), mean(self._baseline_welfare)),
                support_pct=100 * mean(support),
            )

        deaths, infected = (variables["group_cumulative_deaths_pct"].values, variables["group_infected_pct"].values)
        groups = {
            age.name: measures(steady.mass * (steady.types.age == index)[:, None], deaths[:, index], infected[:, index])
            for index, age in enumerate(parameters.ages)
        }
        output = self._mean_output(variables["output_index"].values)
        if not parameters.vaccine_date_known:
            details["expected_deaths_pct"] = 100 * expected.totals[..., DEATHS].sum()
            details["expected_output_index"] = self._mean_output(paths.output_index(steady, transition, expected))
        dates = np.datetime64(parameters.start_date) + parameters.period_days * periods
        return Outcome(
            measures(steady.mass, variables["cumulative_deaths_pct"].values, variables["infected_pct"].values, output),
            groups,
            details,
            variables,
            {"date": dates, "group": list(groups), "household": welfare.CELLS, "percentile": _PERCENTILES}
            | Incidence.coordinates
            | debt.coordinates,
            transition.iterations,
            transition.residual,
            checks,
            [*policy_notes(parameters, policy, transition), *debt_notes(debt)] if self._is_reported else [],
            payments=payments(transition.budget, course.before).sum() * steady.dollars * parameters.population,
            verify=partial(equation_checks, transition),
            start=transition.guess.packed(),
            gains=Gains(100 * welfare.gain(equivalents, self._baseline_welfare), steady.mass),
        )

    def _mean_output(self, path: Floats) -> float:
        parameters = self.parameters
        days_left = parameters.output_days - parameters.period_days * np.arange(len(path))
        return float(np.average(path, weights=np.clip(days_left, 0, parameters.period_days)))

    def _welfare_variables(self, equivalents: Floats) -> dict[str, Variable]:
        def by_cell(values: Floats) -> Floats:
            with np.errstate(invalid="ignore"):  # A cell can be empty.
                return np.einsum("jcki,ki->jc", self._cells, values) / self._cells.sum(axis=(2, 3))

        dims, unit = ("group", "household"), "% of lifelong consumption"
        mean, support = by_cell(equivalents), by_cell(welfare.supports(equivalents, self._baseline_welfare))
        gain = welfare.gain(mean, by_cell(self._baseline_welfare))
        spread = quantiles(equivalents, self.steady.mass, np.array(_PERCENTILES) / 100)
        return {
            "household_welfare_pct": Variable("Welfare", unit, dims, 100 * mean),
            "household_gain_pct": Variable("Gain", unit, dims, 100 * gain),
            "household_support_pct": Variable("Support", "%", dims, 100 * support),
            "welfare_percentiles_pct": Variable("Welfare", unit, ("percentile",), 100 * spread),
        }

    def _details(
        self, transition: LifecycleTransition, course: Course, variables: dict[str, Variable]
    ) -> dict[str, float]:
        steady = self.steady
        outlay, _ = policy_accounts(transition.budget, transition.timeline, transition.totals)
        overloaded = transition.totals[:, :, INFECTED, MASS].sum(axis=1) > self.parameters.treatable_share
        overloaded[transition.sweeper.disease.cure_period :] = False
        return {
            "tax_pct": 100 * transition.tax,
            "cost_pct_gdp": 100 * outlay / (steady.output * self.parameters.periods_a_year),
            "peak_take_up_pct": variables["take_up_pct"].values.max(),
            "overload_days": course.waiting @ overloaded * self.parameters.period_days,
        }

    def _spread(self, transition: LifecycleTransition, equivalents: Floats) -> dict[str, float]:
        steady = self.steady
        low, middle, high = 100 * quantiles(equivalents, steady.mass, [0.1, 0.5, 0.9])
        cost = -100 * welfare.equivalent(steady, -utility_lost(steady, transition))
        least_cost, most_cost = quantiles(cost, steady.mass, [0.1, 0.9])
        return {
            "welfare_p10_pct": low,
            "welfare_p50_pct": middle,
            "welfare_p90_pct": high,
            "economic_cost_pct": np.vdot(steady.mass, cost),
            "economic_cost_p10_pct": least_cost,
            "economic_cost_p90_pct": most_cost,
        }
