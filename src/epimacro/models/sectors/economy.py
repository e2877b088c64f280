"""The calibrated model: a policy in, an outcome out."""

from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from epimacro.checks import DEFECT, Check
from epimacro.epidemic.checks import mass_check, negative_mass_check
from epimacro.models.sectors import equations
from epimacro.models.sectors.equations import EVERYONE
from epimacro.models.sectors.outcomes import paths, residuals
from epimacro.models.sectors.outcomes.notes import policy_notes, reach_of_a_shutdown
from epimacro.models.sectors.outcomes.overview import overview_of
from epimacro.models.sectors.outcomes.welfare import equivalent_pct
from epimacro.models.sectors.settings.parameters import GROUPS, STAGES, YEAR, Parameters
from epimacro.models.sectors.settings.policy import Policy
from epimacro.models.sectors.solver.calibration import calibrate
from epimacro.models.sectors.solver.simulation import ENDING, NEGATIVE_MASS, STEP_ERROR, Converged, Simulation, follow
from epimacro.models.sectors.symbols import (
    BASIC,
    DEATHS,
    INFECTIONS,
    LIFE,
    LIVING,
    NATURAL_DEATHS,
    OLD,
    OVERLOAD_DEATHS,
)
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Measures, Outcome, Variable

_INDIFFERENT_PCT = 1e-7
"""A loss this small is rounding."""


class SectorsEconomy:
    def __init__(self, parameters: Parameters) -> None:
        self.calibration = calibration = calibrate(parameters)
        self.overview = overview_of(calibration)
        self._no_epidemic = calibration.lifetime(calibration.healthy, 0)
        baseline = follow(calibration, None).simulation
        self.baseline, self.steps_a_day = baseline.lifetime, baseline.steps_a_day
        self._shares = np.array(parameters.group_shares)
        self._reach = reach_of_a_shutdown(calibration)

    def measured_against(self, other: Self) -> Self:
        variant = copy(self)
        variant.baseline = other.baseline
        return variant

    def evaluate(self, policy: Policy) -> Outcome:
        parameters = self.calibration.parameters
        converged = follow(self.calibration, policy.shutdown)
        simulation = converged.simulation
        workers, people = paths.head_counts(simulation)
        variables = paths.series(simulation, workers, people)
        lifetime, alone = simulation.lifetime, np.eye(3)
        content = np.array([equivalent_pct(lifetime, self.baseline, group) > -_INDIFFERENT_PCT for group in alone])

        def measures(members: Floats, infected: Floats, output: float | None = None) -> Measures:
            size = members @ self._shares
            return Measures(
                deaths=members @ lifetime[DEATHS] * parameters.population,
                deaths_pct=100 * members @ lifetime[DEATHS] / size,
                ever_infected_pct=100 * members @ lifetime[INFECTIONS] / size,
                peak_infected_pct=infected.max(),
                output_index=output,
                welfare_pct=equivalent_pct(lifetime, self._no_epidemic, members),
                gain_pct=equivalent_pct(lifetime, self.baseline, members),
                support_pct=100 * ((members * content) @ self._shares / size),
            )

        output = variables["output_index"].values[: parameters.output_days].mean()
        infected = variables["group_infected_pct"].values
        hospital_pct = variables["hospital_pct"].values
        reach = [self._reach] if simulation.daily_shutdown.any() else []
        dates = np.datetime64(parameters.start_date) + np.arange(simulation.days + 1)
        return Outcome(
            measures(EVERYONE, variables["infected_pct"].values, output),
            {name: measures(alone[index], infected[:, index]) for index, name in enumerate(GROUPS)},
            self._details(simulation, hospital_pct),
            variables,
            {"date": dates, "health": STAGES, "group": GROUPS},
            converged.attempts,
            converged.step_error,
            self._checks(converged, variables, workers, people),
            [*policy_notes(converged, hospital_pct.max() / 100), *reach],
            verify=lambda: [*residuals.equation_checks(simulation), self._reproduction_check],
        )

    @cached_property
    def _reproduction_check(self) -> Check:
        return residuals.reproduction_check(self.calibration)

    def _details(self, simulation: Simulation, hospital_pct: Floats) -> dict[str, float | None]:
        years = self._no_epidemic[LIFE] / self._shares / YEAR
        return {
            "shutdown_days": None if simulation.lasting_share else simulation.daily_shutdown.sum(),
            "peak_shutdown_pct": 100 * simulation.daily_shutdown.max(),
            "peak_hospital_pct": hospital_pct.max(),
            "peak_hospital_day": float(hospital_pct.argmax()),
            "overload_days": np.count_nonzero(hospital_pct > 100 * self.calibration.coefficients.capacity),
            "overload_deaths_pct": 100 * simulation.lifetime[OVERLOAD_DEATHS].sum(),
            "horizon_days": simulation.days,
            "young_discounted_years": years[BASIC],
            "old_discounted_years": years[OLD],
        }

    def _checks(
        self, converged: Converged, variables: dict[str, Variable], workers: Floats, people: Floats
    ) -> list[Check]:
        simulation, coefficients = converged.simulation, self.calibration.coefficients
        x = simulation.daily
        everyone = people + (x[:, DEATHS] + x[:, NATURAL_DEATHS]) @ EVERYONE
        at_work, others = (
            variables[f"{who}_consumption_index"].values * self.calibration.usual_consumption / 100
            for who in ("worker", "non_worker")
        )
        unspent = workers * (equations.worker_consumption(others, workers, workers, people, coefficients) - at_work)
        return [
            Check("step", "Change when time steps are halved", converged.step_error, STEP_ERROR, DEFECT),
            ENDING.check(*simulation.at_the_end, DEFECT),
            mass_check(everyone),
            negative_mass_check(x[:, :LIVING], NEGATIVE_MASS),
            Check.of_equation("budget", "Eq. 28, the resource constraint", abs(unspent).max(), 1e-9),
        ]
