"""The calibrated model: a policy in, an outcome out."""

import numpy as np

from epimacro.errors import InputError, SolveError
from epimacro.models.occupations.outcomes import paths
from epimacro.models.occupations.outcomes.overview import overview_of
from epimacro.models.occupations.settings.parameters import MOST_DAYS, Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.models.occupations.solver.days import blank_history, run_days
from epimacro.models.occupations.solver.disease import daily_transmission, disease_of, group_sizes, outbreak
from epimacro.models.occupations.solver.states import ACTUAL, GROUP_NAMES, JOB_NAMES, JOBS, History, State
from epimacro.models.occupations.solver.steady_state import TOLERANCE, calibrate, goods, output
from epimacro.models.occupations.solver.timeline import settled_day, timeline_of
from epimacro.results.outcome import Check, Measures, Outcome, Variable

_STRETCH_DAYS = 182
"""A run to the end goes on by this much at a time."""
_OVER = 1e-8
"""An epidemic can be over once fewer than this share of people are infected."""
_SETTLED_JOBS = 1e-6
"""The daily change in a job's share below which the return to usual jobs cannot restart an epidemic."""
_MOST_STEPS = 250
_STILL_GOING_PCT = 0.01
_NOTABLE_LATE_SHARE = 0.1
_BUG = "This is a fault in epimacro; please report it with the scenario."


class OccupationsEconomy:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.steady = steady = calibrate(parameters)
        transmission = daily_transmission(parameters, steady)
        self.disease = disease_of(parameters, transmission)
        if self.disease.steps > _MOST_STEPS:
            raise InputError(
                f"parameters.r0 = {parameters.r0:g} needs {self.disease.steps:,} steps a day, and the limit is "
                f"{_MOST_STEPS}. Lower it, or bring the exposures closer to 1."
            )
        self._outbreak = outbreak(parameters, steady, self.disease)
        self._sizes = group_sizes(parameters, steady) @ paths.BY_GROUP
        self.overview = overview_of(parameters, steady, transmission, self._sizes)

    def evaluate(self, policy: Policy) -> Outcome:
        history, last = self.simulate(policy)
        variables = paths.epidemic(history, self._sizes, self.parameters)
        variables |= paths.production(history, self.steady) | paths.jobs(history, self.steady)
        dates = np.datetime64(self.parameters.start_date) + np.arange(len(history.tests))
        return Outcome(
            *self._measures(variables),
            self._details(variables),
            variables,
            {"date": dates, "group": GROUP_NAMES, "skill": GROUP_NAMES[:2], "job": JOB_NAMES, "cause": paths.CAUSES},
            self.steady.iterations,
            self.steady.residual,
            self._checks(history, last),
            self._notes(policy, history, variables),
        )

    def simulate(self, policy: Policy) -> tuple[History, State]:
        """Every day's record, and the morning after the last."""
        parameters, steady = self.parameters, self.steady
        state = State(*(array.copy() for array in self._outbreak))
        stretches: list[History] = []
        day, end = 0, max(parameters.days, parameters.counted_days)
        while day < MOST_DAYS:
            stretches.append(blank_history(end - day))
            timeline = timeline_of(policy, parameters, day, end)
            run_days(state, steady.technology, steady.tastes, self.disease, timeline, stretches[-1])
            if not parameters.run_to_end or self._is_over(policy, stretches[-1], end):
                whole = History(*map(np.concatenate, zip(*stretches, strict=True))) if day else stretches[0]
                return whole, state
            day, end = end, min(end + _STRETCH_DAYS, MOST_DAYS)
        raise SolveError(
            f"the epidemic is not over after {MOST_DAYS // 365} years. End the policy sooner, or set "
            "parameters.vaccine_months, or set parameters.run_to_end = false and choose parameters.days."
        )

    def _is_over(self, policy: Policy, latest: History, day: int) -> bool:
        """Few cases are not enough: a policy that ends, or a return to risky jobs, can start another wave."""
        if self.parameters.initial_infected_share == 0:
            return True
        if len(latest.infected) < 2 or latest.infected[-1].sum() > _OVER * self._sizes.sum() or _growing(latest):
            return False
        if day > (self.parameters.vaccine_day or np.inf):
            return True
        job_change = np.abs(np.diff(latest.people[-2:, :JOBS].sum(axis=2), axis=0)).max()
        return bool(day > settled_day(policy, self.parameters) + _STRETCH_DAYS and job_change < _SETTLED_JOBS)

    def _measures(self, variables: dict[str, Variable]) -> tuple[Measures, dict[str, Measures]]:
        population, days = self.parameters.population, self.parameters.counted_days
        shares = self._sizes / self._sizes.sum()
        deaths = variables["group_cumulative_deaths_pct"].values[-1]
        ever = variables["group_ever_infected_pct"].values[-1]
        peaks = variables["group_infected_pct"].values.max(axis=0)
        outputs = [*variables["skill_output_index"].values[:days].mean(axis=0), None]
        everyone = Measures(
            deaths=population * float(shares @ deaths) / 100,
            deaths_pct=float(shares @ deaths),
            ever_infected_pct=float(shares @ ever),
            peak_infected_pct=variables["infected_pct"].values.max(),
            output_index=variables["output_index"].values[:days].mean(),
        )
        return everyone, {
            name: Measures(population * shares[at] * deaths[at] / 100, deaths[at], ever[at], peaks[at], outputs[at])
            for at, name in enumerate(GROUP_NAMES)
        }

    def _details(self, variables: dict[str, Variable]) -> dict[str, float]:
        days, tests = self.parameters.counted_days, variables["tests_per_1000"].values
        losses = variables["output_loss_pct"].values[:days].mean(axis=0)
        names = ("illness_loss_pct", "job_change_loss_pct", "fear_loss_pct", "policy_loss_pct")
        return {
            "tests": tests[:days].sum() / 1000 * self.parameters.population,
            "tests_per_person": tests[:days].sum() / 1000,
            "peak_tests_per_1000": tests.max(),
            "confirmed_cases": variables["confirmed_cases"].values[-1],
            "confirmed_deaths": variables["confirmed_deaths"].values[-1],
            "lowest_output_index": variables["output_index"].values.min(),
            **dict(zip(names, losses, strict=True)),
        }

    def _checks(self, history: History, last: State) -> list[Check]:
        technology, effort = self.steady.technology, history.effort[:, ACTUAL]
        days = len(effort)
        living = np.append(history.people.reshape(days, -1).sum(axis=1)[1:], last.mass.sum())
        dead = (history.deaths.sum(axis=1) + history.other_deaths).cumsum()
        lost = np.abs((living + dead) / self._sizes.sum() - 1).max()
        negative = abs(min(history.people.min(), history.infected.min(), last.mass.min(), 0))
        unpaid = np.abs((history.pay * effort).sum(axis=1) / output(goods(effort, technology), technology) - 1).max()
        return [
            Check("steady_state", "Change in jobs and pay with no epidemic", self.steady.residual, TOLERANCE, _BUG),
            Check("mass", "People lost or gained", lost, 1e-10, _BUG),
            Check("negative_mass", "Most negative number of people", negative, 1e-15, _BUG),
            Check("income", "Gap between income and output", unpaid, 1e-10, _BUG),
        ]

    def _notes(self, policy: Policy, history: History, variables: dict[str, Variable]) -> list[str]:
        parameters, infected = self.parameters, variables["infected_pct"].values
        notes = []
        if not parameters.run_to_end and (_growing(history) or infected[-1] > _STILL_GOING_PCT):
            notes.append(
                "The epidemic is not over when the run ends, so some deaths are only postponed. "
                "parameters.run_to_end = true counts them all."
            )
        deaths, counted = variables["cumulative_deaths_pct"].values, parameters.counted_days
        if deaths[-1] - deaths[counted - 1] > _NOTABLE_LATE_SHARE * deaths[-1]:
            notes.append(
                f"Much of the epidemic comes after the {counted:,} days over which output is measured. "
                "Raise parameters.output_days to count its cost."
            )
        lasting = any(each.lasts for each in policy.instruments)
        if parameters.run_to_end and not parameters.vaccine_day and lasting:
            notes.append("This policy never ends. With no vaccine, lifting it could restart the epidemic.")
        end = min(parameters.vaccine_day or np.inf, np.inf if parameters.run_to_end else parameters.days)
        if any(each.first_day(parameters.start_date) >= end for each in policy.instruments):
            notes.append("Part of this policy starts after the run ends or the vaccine arrives, and does nothing.")
        return notes


def _growing(history: History) -> bool:
    """Judged by new infections: the stock can fall for years, as old cases linger, while a new wave builds."""
    return bool((np.diff(history.infections[-2:].sum(axis=1)) > 0).any())
