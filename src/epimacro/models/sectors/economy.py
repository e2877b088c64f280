"""The calibrated model: a policy in, an outcome out."""

import numpy as np

from epimacro.models.sectors.outcomes import paths
from epimacro.models.sectors.outcomes.overview import overview_of
from epimacro.models.sectors.outcomes.welfare import EVERYONE, equivalent_pct
from epimacro.models.sectors.settings.parameters import GROUPS, STAGES, YEAR, Parameters
from epimacro.models.sectors.settings.policy import Policy
from epimacro.models.sectors.solver.calibration import calibrate
from epimacro.models.sectors.solver.simulation import INFECTIONS_LEFT, STEP_ERROR, Simulation, Verified, follow
from epimacro.models.sectors.solver.terms import BASIC, DEATHS, INFECTIONS, LIFE, NATURAL_DEATHS, OLD, OVERLOAD_DEATHS
from epimacro.numerics.arrays import Floats
from epimacro.results.outcome import Check, Measures, Outcome, Variable

_INDIFFERENT_PCT = 1e-7
"""A loss this small is rounding."""

_REPORT_IT = "This is a fault in epimacro; please report the scenario."


class SectorsEconomy:
    def __init__(self, parameters: Parameters) -> None:
        self.calibration = calibration = calibrate(parameters)
        self.overview = overview_of(calibration)
        self._no_epidemic = calibration.lifetime(calibration.healthy, 0)
        baseline = follow(calibration, None).simulation
        self.baseline, self.steps_a_day = baseline.lifetime, baseline.steps_a_day
        self._shares = np.array(parameters.group_shares)

    def evaluate(self, policy: Policy) -> Outcome:
        parameters = self.calibration.parameters
        verified = follow(self.calibration, policy.shutdown)
        simulation = verified.simulation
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
        dates = np.datetime64(parameters.start_date) + np.arange(simulation.days + 1)
        return Outcome(
            measures(EVERYONE, variables["infected_pct"].values, output),
            {name: measures(alone[index], infected[:, index]) for index, name in enumerate(GROUPS)},
            self._details(simulation, variables["hospital_pct"].values),
            variables,
            {"date": dates, "health": STAGES, "group": GROUPS},
            verified.attempts,
            verified.step_error,
            self._checks(verified, variables, workers, people),
            self._notes(verified),
        )

    def _details(self, simulation: Simulation, hospital_pct: Floats) -> dict[str, float | None]:
        years = self._no_epidemic[LIFE] / self._shares / YEAR
        return {
            "shutdown_days": None if simulation.lasting_share else simulation.daily_shutdown.sum(),
            "peak_shutdown_pct": 100 * simulation.daily_shutdown.max(),
            "peak_hospital_pct": hospital_pct.max(),
            "peak_hospital_day": float(hospital_pct.argmax()),
            "overload_days": np.count_nonzero(hospital_pct > 100 * self.calibration.terms.capacity),
            "overload_deaths_pct": 100 * simulation.lifetime[OVERLOAD_DEATHS].sum(),
            "horizon_days": simulation.days,
            "young_discounted_years": years[BASIC],
            "old_discounted_years": years[OLD],
        }

    def _checks(
        self, verified: Verified, variables: dict[str, Variable], workers: Floats, people: Floats
    ) -> list[Check]:
        simulation, terms = verified.simulation, self.calibration.terms
        x = simulation.daily
        everyone = people + (x[:, DEATHS] + x[:, NATURAL_DEATHS]) @ EVERYONE
        at_work, others = (
            variables[f"{who}_consumption_index"].values * self.calibration.usual_consumption / 100
            for who in ("worker", "non_worker")
        )
        transfers = (people - workers) * others * (1 + terms.linear_cost + terms.quadratic_cost * others / 2)
        unspent = workers - terms.capacity - workers * at_work - transfers
        negative = max(0.0, -variables["health_pct"].values.min() / 100)
        return [
            Check("step", "Change when time steps are halved", verified.step_error, STEP_ERROR, _REPORT_IT),
            Check("horizon", "Infections left at the end", simulation.infections_left, INFECTIONS_LEFT, _REPORT_IT),
            Check("mass", "People unaccounted for", abs(everyone - 1).max(), 1e-9, _REPORT_IT),
            Check("negative_mass", "Negative share of people", negative, 1e-9, _REPORT_IT),
            Check("budget", "Output unaccounted for", abs(unspent).max(), 1e-9, _REPORT_IT),
        ]

    def _notes(self, verified: Verified) -> list[str]:
        notes = []
        if verified.extended:
            notes.append(f"The epidemic outlasts horizon_days, so the run goes on to day {verified.simulation.days:,}.")
        if share := verified.simulation.lasting_share:
            notes.append(f"The schedule never reopens: {100 * share:.3g}% of the luxury sector stays shut for ever.")
        return notes
