"""The calibrated model: a policy in, an outcome out."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from epimacro.checks import require
from epimacro.errors import SolveError
from epimacro.models.lifecycle.outcomes.checks import steady_state_checks, transition_checks
from epimacro.models.lifecycle.outcomes.incidence import Incidence
from epimacro.models.lifecycle.outcomes.notes import debt_notes
from epimacro.models.lifecycle.outcomes.public_finance import Debt
from epimacro.models.lifecycle.outcomes.welfare import gain, supports
from epimacro.models.lifecycle.solver.calibration import calibrate
from epimacro.models.lifecycle.solver.funding import payments
from epimacro.models.lifecycle.solver.start import from_start
from epimacro.models.planning.outcomes import notes, paths
from epimacro.models.planning.outcomes.bill import bill_of
from epimacro.models.planning.outcomes.overview import overview_of
from epimacro.models.planning.outcomes.verify import equation_checks
from epimacro.models.planning.outcomes.welfare import Equivalents, welfare_of
from epimacro.models.planning.settings.parameters import GROUPS, UNDER_25, Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver import horizon
from epimacro.models.planning.solver.passes import Solution, with_the_sick_measured
from epimacro.models.planning.solver.society import society_of
from epimacro.notes import Note
from epimacro.results.outcome import Gains, Measures, Outcome, Variable

_LIFELONG = "% of lifelong consumption"
_SOCIAL_COSTS = tuple(step / 10 for step in range(11))


class PlanningEconomy:
    _is_reported = _has_details = True
    _start: ArrayLike | None = None

    def __init__(self, parameters: Parameters) -> None:
        self.parameters, steady = parameters, calibrate(parameters.households)
        self._steady_checks = steady_state_checks(steady)
        require(self._steady_checks)
        self.society = with_the_sick_measured(society_of(parameters, steady))
        # Solved again as any policy is, so that "none" gives exactly what it is compared with.
        self._first_guess = horizon.solve(self.society, Policy(), None).guess
        baseline = self.solve(Policy())
        self._welfare, self._toll = welfare_of(baseline).at(parameters.social_cost), notes.toll_of(baseline)
        self._incidence = Incidence(baseline, self._welfare.adults)
        self.overview = overview_of(self.society)

    def solve(self, policy: Policy) -> Solution:
        solve = partial(horizon.solve, self.society, policy)
        return from_start(solve, self._start, self._first_guess, policy == Policy())

    def for_trials(self, start: ArrayLike | None, details: bool) -> Self:
        trials = copy(self)
        trials._is_reported, trials._has_details, trials._start = False, details, start
        return trials

    def measured_against(self, other: Self) -> Self:
        variant = copy(self)
        variant._welfare, variant._incidence = other._welfare, self._incidence.against(other._incidence)
        return variant

    def evaluate(self, policy: Policy) -> Outcome:
        parameters, steady, solution = self.parameters, self.society.steady, self.solve(policy)
        debt, variables = Debt(solution), paths.series(solution)
        welfare = welfare_of(solution, debt.details.get("later_entrants_pct", 0) / 100)
        equivalents = welfare.at(parameters.social_cost)
        measures, groups = self._measures(solution, equivalents, variables)
        load = variables["hospital_load_pct"].values
        details: dict[str, float | None] = {
            "peak_hospital_load_pct": load.max(),
            "overload_days": parameters.period * (load > 100).sum(),
            "tax_pct": 100 * solution.tax,
        }
        if self._is_reported:
            gains = np.array([gain(welfare.at(each).everyone, self._welfare.everyone) for each in _SOCIAL_COSTS])
            variables["gain_by_social_cost_pct"] = Variable("Gain", _LIFELONG, ("social_cost",), 100 * gains)
        if self._has_details:
            who_pays, sharp_cuts = self._incidence.measure(solution, equivalents.adults)
            variables |= who_pays
            details = {"break_even_social_cost": welfare.break_even(self._welfare.everyone), **details, **sharp_cuts}
        dates = np.datetime64(parameters.start_date) + parameters.period * np.arange(solution.sweeper.periods)
        coordinates = {"date": dates, "group": GROUPS, "social_cost": _SOCIAL_COSTS}
        # A hazard never makes infection certain.
        checks = [check for check in transition_checks(steady, solution) if check.name != "certain_infection"]
        return Outcome(
            measures,
            groups,
            details | debt.details,
            variables | debt.variables,
            coordinates | Incidence.coordinates | debt.coordinates,
            solution.iterations,
            solution.residual,
            [*checks, *self._steady_checks],
            self._notes(policy, solution, debt) if self._is_reported else [],
            payments=payments(solution.budget, solution.totals).sum() * steady.dollars * steady.parameters.population,
            bill=bill_of(solution, measures.output_index or 0, measures.deaths),
            verify=partial(equation_checks, solution),
            start=solution.guess.packed(),
            gains=Gains(100 * gain(equivalents.adults, self._welfare.adults), steady.mass),
        )

    def _notes(self, policy: Policy, solution: Solution, debt: Debt) -> list[Note]:
        return [
            *notes.policy_notes(policy, solution, notes.toll_of(solution), self._toll),
            *debt_notes(debt, in_welfare=True),
            *(self._on_precautions() if policy == Policy() else ()),
        ]

    def _measures(
        self, solution: Solution, welfare: Equivalents, variables: dict[str, Variable]
    ) -> tuple[Measures, dict[str, Measures]]:
        parameters, steady, shares = self.parameters, self.society.steady, self.society.shares
        deaths, infected = variables["group_cumulative_deaths_pct"].values[-1], variables["group_infected_pct"].values
        ever_infected = 100 * paths.ever_infected(solution)
        supporters = (steady.mass * supports(welfare.adults, self._welfare.adults)).sum(axis=1) @ steady.types.by_age
        adults = steady.mass.sum(axis=1) @ steady.types.by_age
        support = [*[None] * UNDER_25, *(100 * supporters / adults)]
        groups = {
            name: Measures(
                deaths=deaths[index] / 100 * shares[index] * parameters.population,
                deaths_pct=deaths[index],
                ever_infected_pct=ever_infected[index],
                peak_infected_pct=infected[:, index].max(),
                welfare_pct=100 * welfare.groups[index],
                gain_pct=100 * gain(welfare.groups[index], self._welfare.groups[index]),
                support_pct=support[index],
            )
            for index, name in enumerate(GROUPS)
        }
        output = variables["output_index"].values
        days = np.clip(parameters.output_days - parameters.period * np.arange(len(output)), 0, parameters.period)
        everyone = Measures(
            deaths=deaths @ shares / 100 * parameters.population,
            deaths_pct=deaths @ shares,
            ever_infected_pct=float(ever_infected @ shares),
            peak_infected_pct=variables["infected_pct"].values.max(),
            output_index=float(np.average(output, weights=days)),
            welfare_pct=100 * welfare.everyone,
            gain_pct=100 * gain(welfare.everyone, self._welfare.everyone),
            support_pct=100 * supporters.sum() / adults.sum(),
        )
        return everyone, groups

    def _on_precautions(self) -> list[Note]:
        """The deaths with no policy if people could take none: a rough solve, for a figure of two digits."""
        society, parameters = self.society, self.parameters
        if parameters.precaution and self._toll.deaths > 0:
            rough = society.steady.parameters.model_copy(update={"tolerance": 1e-2})
            careless = replace(
                society,
                steady=replace(society.steady, parameters=rough),
                caution=society.caution._replace(precaution_price=0 * society.caution.precaution_price),
            )
            with suppress(SolveError):
                deaths = notes.toll_of(horizon.solve(careless, Policy(), self._first_guess)).deaths
                if deaths > 1.1 * self._toll.deaths:
                    return [notes.without_precautions(self._toll.deaths, deaths)]
        return []
