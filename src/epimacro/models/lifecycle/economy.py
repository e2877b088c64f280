"""The calibrated model: a policy in, an outcome out."""

import numpy as np

from epimacro.models.lifecycle import paths, welfare
from epimacro.models.lifecycle.checks import steady_state_checks, transition_checks
from epimacro.models.lifecycle.distribution import MASS
from epimacro.models.lifecycle.economic_cost import utility_lost
from epimacro.models.lifecycle.environment import INFECTED
from epimacro.models.lifecycle.overview import overview_of
from epimacro.models.lifecycle.parameters import Parameters
from epimacro.models.lifecycle.policy import Policy
from epimacro.models.lifecycle.steady_state import calibrate
from epimacro.models.lifecycle.timeline import timeline_of
from epimacro.models.lifecycle.transition import Transition, solve_transition, subsidy_accounts
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import quantiles
from epimacro.results.outcome import Measures, Outcome, Variable, require

_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_NOTABLE_TAX = 0.5


class LifecycleEconomy:
    def __init__(self, parameters: Parameters) -> None:
        self.steady = steady = calibrate(parameters)
        self._steady_checks = steady_state_checks(steady)
        require(self._steady_checks)
        self.overview = overview_of(steady)
        self._cells = welfare.cell_weights(steady)
        self._examples = paths.ExampleHouseholds(steady)
        self._dates = np.datetime64(parameters.start_date) + parameters.period_days * np.arange(parameters.periods)
        days_left = parameters.output_days - parameters.period_days * np.arange(parameters.periods)
        self._output_weights = np.clip(days_left, 0, parameters.period_days) / parameters.output_days

        baseline = solve_transition(steady, timeline_of(Policy(), parameters))
        self._baseline_epidemic = baseline.epidemic
        self._baseline_welfare = welfare.consumption_equivalents(steady, baseline)

    def evaluate(self, policy: Policy) -> Outcome:
        timeline = timeline_of(policy, self.steady.parameters)
        # The baseline is a warm start that does not depend on what else has been solved. The baseline
        # itself starts cold again, and so gives exactly what it is compared with.
        expected = self._baseline_epidemic if timeline.acts else None
        return self._outcome(solve_transition(self.steady, timeline, expected))

    def _outcome(self, transition: Transition) -> Outcome:
        steady, parameters = self.steady, self.steady.parameters
        equivalents = welfare.consumption_equivalents(steady, transition)
        variables = paths.series(steady, transition) | self._examples.series(transition)
        variables |= self._welfare_variables(equivalents)
        ever_infected = paths.ever_infected(steady, transition)[:, None]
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
        output = float(self._output_weights @ variables["output_index"].values)
        return Outcome(
            measures(steady.mass, variables["cumulative_deaths_pct"].values, variables["infected_pct"].values, output),
            groups,
            self._details(transition, variables),
            variables,
            {"date": self._dates, "group": list(groups), "household": welfare.CELLS, "percentile": _PERCENTILES},
            transition.iterations,
            transition.residual,
            [*transition_checks(steady, transition), *self._steady_checks],
            self._notes(transition),
        )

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

    def _details(self, transition: Transition, variables: dict[str, Variable]) -> dict[str, float]:
        steady = self.steady
        outlay, _ = subsidy_accounts(transition.world, transition.timeline, transition.totals)
        percentiles = dict(zip(_PERCENTILES, variables["welfare_percentiles_pct"].values, strict=True))
        cost = -100 * welfare.equivalent(steady, -utility_lost(steady, transition))
        least_cost, most_cost = quantiles(cost, steady.mass, [0.1, 0.9])
        overloaded = transition.totals[:, :, INFECTED, MASS].sum(axis=1) > steady.parameters.treatable_share
        return {
            "tax_pct": 100 * transition.tax,
            "subsidy_cost_pct_gdp": 100 * outlay / (steady.output * steady.parameters.periods_a_year),
            "peak_take_up_pct": variables["take_up_pct"].values.max(),
            "overload_days": overloaded[: steady.parameters.vaccine_period].sum() * steady.parameters.period_days,
            **{f"welfare_p{rank}_pct": percentiles[rank] for rank in (10, 50, 90)},
            "economic_cost_pct": np.vdot(steady.mass, cost),
            "economic_cost_p10_pct": least_cost,
            "economic_cost_p90_pct": most_cost,
        }

    def _notes(self, transition: Transition) -> list[str]:
        notes = []
        if transition.timeline.cut_short:
            notes.append("The vaccine arrives before this policy's last day, and ends it.")
        if transition.tax > _NOTABLE_TAX:
            notes.append(f"Paying for the subsidy takes a tax of {transition.tax:.0%}, far beyond experience.")
        return notes
