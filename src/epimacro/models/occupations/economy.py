"""The calibrated model: a policy in, an outcome out."""

from math import floor

import numpy as np

from epimacro.epidemic.ending import EndRule
from epimacro.errors import InputError, SolveError
from epimacro.models.occupations.outcomes import paths
from epimacro.models.occupations.outcomes.checks import checks_of
from epimacro.models.occupations.outcomes.notes import caveats
from epimacro.models.occupations.outcomes.overview import overview_of
from epimacro.models.occupations.outcomes.residuals import equation_checks
from epimacro.models.occupations.settings.parameters import MOST_DAYS, Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.models.occupations.solver.days import Run, blank_history, blank_trace, joined, run_days
from epimacro.models.occupations.solver.disease import daily_transmission, disease_of, group_sizes, outbreak
from epimacro.models.occupations.solver.steady_state import steady_state_of
from epimacro.models.occupations.solver.timeline import settled_day, timeline_of
from epimacro.models.occupations.states import GROUP_NAMES, JOB_NAMES, JOBS, History, State
from epimacro.results.outcome import Measures, Outcome, Variable

_STRETCH_DAYS = 182
"""A run to the end goes on by this much at a time."""
_ENDING = EndRule(1e-8, counts_offspring=False)
_SETTLED_JOBS = 1e-6
"""The daily change in a job's share below which the return to usual jobs cannot restart an epidemic."""
_MOST_STEPS = 250
_LATEST_VACCINE_MONTHS = 480
"""It leaves ten years for the longest infections to end."""


class OccupationsEconomy:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.steady = steady = steady_state_of(parameters)
        transmission = daily_transmission(parameters, steady)
        self.disease = disease_of(parameters, transmission)
        if self.disease.steps > _MOST_STEPS:
            most = floor(100 * parameters.r0 * _MOST_STEPS / self.disease.steps) / 100
            raise InputError(
                f"parameters.r0 = {parameters.r0:g} needs {self.disease.steps:,} steps a day, and the limit is "
                f"{_MOST_STEPS}. With these exposures it must be at most {most:g}.",
                field=("parameters", "r0"),
            )
        self._outbreak = outbreak(parameters, steady, self.disease)
        self._sizes = group_sizes(parameters, steady) @ paths.BY_GROUP
        self.overview = overview_of(parameters, steady, transmission, self._sizes)

    def evaluate(self, policy: Policy) -> Outcome:
        run = self.simulate(policy)
        history = run.history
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
            checks_of(run, self.steady, self._sizes.sum()),
            caveats(run, policy, self.parameters),
            verify=lambda: equation_checks(run, self.steady, self.disease),
        )

    def simulate(self, policy: Policy) -> Run:
        parameters, steady = self.parameters, self.steady
        state = State(*(array.copy() for array in self._outbreak))
        stretches: list[Run] = []
        day, end = 0, max(parameters.days, parameters.counted_days)
        while day < MOST_DAYS:
            run = Run(timeline_of(policy, parameters, day, end), blank_history(end - day), blank_trace(day, end), state)
            run_days(state, steady.technology, steady.tastes, self.disease, run.timeline, run.history, run.trace)
            stretches.append(run)
            if not parameters.run_to_end or self._is_over(policy, run.history, end):
                return joined(stretches)
            day, end = end, min(end + _STRETCH_DAYS, MOST_DAYS)
        if settled_day(policy, parameters) + _STRETCH_DAYS >= MOST_DAYS:
            cause = "the policy is still changing then, and could let it loose"
        elif run.history.infected[-1].sum() < _ENDING.threshold and run.history.growth < 1:
            cause = "people are still returning to their usual jobs, which could restart it"
        else:
            cause = "each case keeps infecting about one other"
        raise SolveError(
            f"the epidemic is not over after {MOST_DAYS // 365} years, because {cause}. Set parameters.vaccine_months "
            f"to at most {_LATEST_VACCINE_MONTHS}, or set parameters.run_to_end = false and choose parameters.days.",
            field=("parameters", "vaccine_months"),
        )

    def _is_over(self, policy: Policy, latest: History, day: int) -> bool:
        """Few cases are not enough: a policy that ends, or a return to risky jobs, can start another wave."""
        if self.parameters.initial_infected_share == 0:
            return True
        infected = latest.infected[-1].sum() / self._sizes.sum()
        if len(latest.infected) < 2 or not _ENDING.is_over(infected, latest.growth):
            return False
        if day > self.parameters.vaccine.day:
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
