"""One policy, followed until the epidemic is over, in steps that are shown to be short enough."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil

import numpy as np

from epimacro.epidemic.ending import EndRule
from epimacro.errors import SolveError
from epimacro.models.sectors.settings.parameters import MOST_DAYS
from epimacro.models.sectors.settings.policy import Shutdown
from epimacro.models.sectors.solver import refusals
from epimacro.models.sectors.solver.calibration import Calibration
from epimacro.models.sectors.solver.dynamics import integrate
from epimacro.models.sectors.solver.reproduction import reproduction_numbers
from epimacro.models.sectors.symbols import (
    ASYMPTOMATIC,
    DEATHS,
    INFECTIONS,
    LIVING,
    RECOVERED,
)
from epimacro.numerics.arrays import Floats

ENDING = EndRule(threshold=1e-6)

STEP_ERROR = 1e-4
NEGATIVE_MASS = 1e-9
MOST_STEPS = 1_000_000
"""About 300 MB of states."""

_INSIDE_STEP = np.array([1e-9, 0.5, 1 - 1e-9])
"""Just inside each end, so that a jump at midnight belongs to the right day."""


@dataclass(frozen=True)
class Simulation:
    calibration: Calibration
    shutdown: Floats
    """The share shut at the start, middle and end of each step."""
    steps_a_day: int
    transmission: Floats
    """A row for each day, and one for the day after the last."""
    path: Floats
    lasting_share: float

    @property
    def days(self) -> int:
        return len(self.shutdown) // self.steps_a_day

    @property
    def daily(self) -> Floats:
        """The state at the start of each day, and at the end of the last."""
        return self.path[:: self.steps_a_day]

    @cached_property
    def daily_shutdown(self) -> Floats:
        """Each day's mean, by Simpson's rule, and then the share that lasts."""
        weights = np.tile((1, 4, 1), self.steps_a_day) / (6 * self.steps_a_day)
        return np.append(self.shutdown.reshape(self.days, -1) @ weights, self.lasting_share)

    @cached_property
    def lifetime(self) -> Floats:
        return self.calibration.lifetime(self.path[-1], self.days, self.lasting_share)

    @cached_property
    def at_the_end(self) -> tuple[float, float]:
        """The share of people infected, and the reproduction number."""
        shut, coefficients = np.array([self.lasting_share], float), self.calibration.coefficients
        number = reproduction_numbers(self.path[-1:], shut, self.transmission[-1:], coefficients)[0]
        return float(self.path[-1, ASYMPTOMATIC:RECOVERED].sum()), float(number)

    @property
    def is_over(self) -> bool:
        return ENDING.is_over(*self.at_the_end)

    @property
    def is_stable(self) -> bool:
        """Steps that are too long overshoot, and leave negative numbers of people."""
        return bool(self.path[:, :LIVING].min() >= -NEGATIVE_MASS)


@dataclass(frozen=True)
class Converged:
    simulation: Simulation
    step_error: float
    attempts: int
    extended: bool
    """Whether the epidemic outlasted the first horizon."""


@lru_cache(maxsize=4)
def step_times(days: int, steps_a_day: int) -> Floats:
    """When each entry of a simulation's `shutdown` applies. The array is shared, and read-only."""
    if days * steps_a_day > MOST_STEPS:
        raise SolveError(
            f"{days:,} days at the {steps_a_day:,} steps a day that this disease needs are more than the limit of "
            f"{MOST_STEPS:,} steps. Keep the run within {MOST_STEPS // steps_a_day:,} days (horizon_days, "
            "output_days, vaccine_months and every date), or make the disease slower: lower r0, or lengthen "
            "asymptomatic_days.",
            field=("parameters", "horizon_days"),
        )
    times = (np.arange(days * steps_a_day)[:, None] + _INSIDE_STEP) / steps_a_day
    times.flags.writeable = False
    return times


def simulate(calibration: Calibration, shutdown: Floats, steps_a_day: int, lasting_share: float = 0.0) -> Simulation:
    transmission = calibration.daily_transmission(len(shutdown) // steps_a_day + 1)
    path = integrate(calibration.start, shutdown, transmission, steps_a_day, calibration.coefficients)
    return Simulation(calibration, shutdown, steps_a_day, transmission, path, lasting_share)


def least_days(calibration: Calibration, policy_days: int) -> int:
    """The horizon that covers everything dated."""
    parameters = calibration.parameters
    refusals.require_within_reach(parameters, policy_days, calibration.last_change)
    return max(parameters.horizon_days, parameters.output_days, policy_days, calibration.last_change)


def longer(days: int) -> int:
    if days >= MOST_DAYS:
        raise refusals.endless()
    return min(2 * days, MOST_DAYS)


def follow(calibration: Calibration, shutdown: Shutdown | None) -> Converged:
    outbreak = calibration.parameters.start_date

    def run(days: int, steps_a_day: int) -> Simulation:
        times = step_times(days, steps_a_day)
        if shutdown is None:
            return simulate(calibration, np.zeros(times.shape), steps_a_day)
        return simulate(calibration, shutdown.path(outbreak, times), steps_a_day, shutdown.lasting_share)

    days = first_days = least_days(calibration, ceil(shutdown.last_change(outbreak)) if shutdown else 0)
    steps_a_day, attempts = calibration.steps_a_day, 0
    while True:
        simulation, attempts = run(days, steps_a_day), attempts + 1
        if not simulation.is_stable:
            steps_a_day *= 2
            continue
        if not np.isfinite(simulation.lifetime).all():
            raise refusals.unaffordable(calibration, simulation.path, simulation.shutdown, steps_a_day)
        refusals.require_survivors(calibration, simulation.path)
        if not simulation.is_over:
            days = longer(days)
            continue
        error = _step_error(simulation, run(_active_days(simulation), 2 * steps_a_day))
        if error <= STEP_ERROR:
            return Converged(simulation, error, attempts, days > first_days)
        steps_a_day *= 2


def _active_days(simulation: Simulation) -> int:
    """Days until all but a thousandth of the deaths and infections have happened."""
    totals = simulation.daily[:, INFECTIONS : DEATHS + 1] @ np.ones(3)
    return max(1, *(int(np.searchsorted(total, 0.999 * total[-1])) for total in totals.T))


def _step_error(simulation: Simulation, finer: Simulation) -> float:
    """The relative change in infections or deaths when steps are halved."""
    ours, better = (each.daily[finer.days, INFECTIONS : DEATHS + 1].sum(axis=1) for each in (simulation, finer))
    return float((abs(ours - better) / np.maximum(better, 1e-12)).max())
