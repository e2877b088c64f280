"""One policy, followed until the epidemic is over, in steps that are shown to be short enough."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import inf

import numpy as np

from epimacro.errors import InputError, SolveError
from epimacro.models.sectors.settings.parameters import MOST_DAYS, YEAR
from epimacro.models.sectors.settings.policy import Shutdown
from epimacro.models.sectors.solver.calibration import Calibration
from epimacro.models.sectors.solver.dynamics import integrate
from epimacro.models.sectors.solver.reproduction import reproduction_numbers
from epimacro.models.sectors.solver.terms import (
    ASYMPTOMATIC,
    BASIC,
    DEATHS,
    HOSPITAL,
    INFECTIONS,
    LUXURY,
    RECOVERED,
    SUSCEPTIBLE,
)
from epimacro.numerics.arrays import Floats

INFECTIONS_LEFT = 1e-6
"""The share of people who may be infected, now or later, when a run stops."""

STEP_ERROR = 1e-4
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
    def infections_left(self) -> float:
        """Today's cases and all that they will cause. However few, they are a new wave if each causes one more."""
        cases = float(self.path[-1, ASYMPTOMATIC:RECOVERED].sum())
        if not cases:
            return 0.0
        shut, terms = np.array([self.lasting_share]), self.calibration.terms
        number = float(reproduction_numbers(self.path[-1:], shut, self.transmission[-1:], terms)[0])
        return cases / (1 - number) if number < 1 else inf


@dataclass(frozen=True)
class Verified:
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
            f"{MOST_STEPS:,} steps. Lower its transmission, lengthen its stages or shorten horizon_days."
        )
    times = (np.arange(days * steps_a_day)[:, None] + _INSIDE_STEP) / steps_a_day
    times.flags.writeable = False
    return times


def simulate(calibration: Calibration, shutdown: Floats, steps_a_day: int, lasting_share: float = 0.0) -> Simulation:
    transmission = calibration.daily_transmission(len(shutdown) // steps_a_day + 1)
    path = integrate(calibration.start, shutdown, transmission, steps_a_day, calibration.terms)
    return Simulation(calibration, shutdown, steps_a_day, transmission, path, lasting_share)


def least_days(calibration: Calibration, policy_days: int) -> int:
    """The horizon that covers everything dated."""
    parameters = calibration.parameters
    for name, day in (("the shutdown", policy_days), ("parameters.distancing", calibration.last_change)):
        if day > MOST_DAYS:
            raise InputError(f"{name} runs to day {day:,}, and the limit is {MOST_DAYS:,} days after start_date.")
    return max(parameters.horizon_days, parameters.output_days, policy_days, calibration.last_change)


def longer(days: int) -> int:
    if days >= MOST_DAYS:
        raise SolveError(
            f"the epidemic has not ended after {MOST_DAYS // YEAR} years, because its reproduction number stays "
            "near 1 or a shutdown has left almost no cases to restart it. Set vaccine_months, or change r0."
        )
    return min(2 * days, MOST_DAYS)


def follow(calibration: Calibration, shutdown: Shutdown | None) -> Verified:
    outbreak = calibration.parameters.start_date

    def run(days: int, steps_a_day: int) -> Simulation:
        times = step_times(days, steps_a_day)
        if shutdown is None:
            return simulate(calibration, np.zeros(times.shape), steps_a_day)
        return simulate(calibration, shutdown.path(outbreak, times), steps_a_day, shutdown.lasting_share)

    days = first_days = least_days(calibration, shutdown.last_change(outbreak) if shutdown else 0)
    steps_a_day, attempts = calibration.steps_a_day, 0
    while True:
        simulation, attempts = run(days, steps_a_day), attempts + 1
        _refuse_the_impossible(simulation)
        if simulation.infections_left > INFECTIONS_LEFT:
            days = longer(days)
            continue
        error = _step_error(simulation, run(_active_days(simulation), 2 * steps_a_day))
        if error <= STEP_ERROR:
            return Verified(simulation, error, attempts, days > first_days)
        steps_a_day *= 2


def _active_days(simulation: Simulation) -> int:
    """Days until all but a thousandth of the deaths and infections have happened."""
    totals = simulation.daily[:, INFECTIONS : DEATHS + 1] @ np.ones(3)
    return max(1, *(int(np.searchsorted(total, 0.999 * total[-1])) for total in totals.T))


def _step_error(simulation: Simulation, finer: Simulation) -> float:
    """The relative change in infections or deaths when steps are halved."""
    ours, better = (each.daily[finer.days, INFECTIONS : DEATHS + 1].sum(axis=1) for each in (simulation, finer))
    return float((abs(ours - better) / np.maximum(better, 1e-12)).max())


def _refuse_the_impossible(simulation: Simulation) -> None:
    parameters, terms, path = simulation.calibration.parameters, simulation.calibration.terms, simulation.path
    if not np.isfinite(simulation.lifetime).all():
        fit = path[:-1, SUSCEPTIBLE] + path[:-1, ASYMPTOMATIC] + path[:-1, RECOVERED]
        workers = fit[:, BASIC] + (1 - simulation.shutdown.max(axis=1)) * fit[:, LUXURY]
        step = int(np.nanargmin(workers))
        raise InputError(
            f"output cannot cover hospitals: on day {step // simulation.steps_a_day:,} only {workers[step]:.3g} of "
            f"the population is at work, and hospital_capacity = {terms.capacity:g} costs as many workers' output. "
            "Lower hospital_capacity or the shutdown, or raise basic_share."
        )
    excess = float((path[:, HOSPITAL] @ np.ones(3)).max()) - terms.capacity
    recovery = min(terms.most_overload)
    if parameters.max_overload_ratio is None and terms.overload * excess > recovery:
        raise InputError(
            f"overload_mortality = {terms.overload:g} adds {terms.overload * excess:.3g} to patients' daily death "
            f"rate at the peak, which is more than their recovery rate of {recovery:.3g}. Lower it to below "
            f"{recovery / excess:.3g}, or set max_overload_ratio so that overload levels off."
        )
