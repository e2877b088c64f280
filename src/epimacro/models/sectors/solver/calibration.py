"""From the user's parameters to the model's coefficients (section 4)."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, inf

import numpy as np
from scipy.special import roots_jacobi

from epimacro.epidemic.transmission import last_change, transmission_path
from epimacro.models.sectors import equations, implied
from epimacro.models.sectors.settings.parameters import YEAR, Parameters
from epimacro.models.sectors.solver.dynamics import ever_after
from epimacro.models.sectors.solver.transmission import Transmission, transmission_of
from epimacro.models.sectors.symbols import LIVING, ROWS, SUSCEPTIBLE, ByGroup, Coefficients
from epimacro.numerics.arrays import Floats

_TAIL_NODES = 16
_LARGEST_STEP = 0.5
"""The most that the fastest rate, times the length of a step, may be."""


@dataclass(frozen=True)
class Calibration:
    parameters: Parameters
    coefficients: Coefficients
    transmission: Transmission
    start: Floats
    healthy: Floats
    """The first day's state with no epidemic."""
    usual_consumption: float
    """The mean with no illness and no shutdown, in units of a worker's output."""
    old_left: Floats
    tail_weights: Floats

    @property
    def last_change(self) -> int:
        """The day from which transmission stays as it is."""
        given = self.parameters
        return last_change(given.start_date, given.vaccine, given.distancing or (), given.unexplained)

    @property
    def steps_a_day(self) -> int:
        coefficients, rates = self.coefficients, self.transmission.rates
        most = max([1.0, *(max(step.work, step.home) for step in self.parameters.distancing or ())])
        if unexplained := self.parameters.unexplained:
            most *= unexplained.highest
        spread = most * (rates.work + rates.home * max(coefficients.old_contact, 1))
        return ceil(
            max(spread, coefficients.asymptomatic_exit, coefficients.symptomatic_exit, coefficients.hospital_exit)
            / _LARGEST_STEP
        )

    def daily_transmission(self, days: int) -> Floats:
        """[day, setting]. Distancing does not reach hospitals."""
        parameters, steps = self.parameters, self.parameters.distancing or ()
        when = parameters.start_date, np.arange(float(days)), parameters.vaccine
        work = home = hospital = transmission_path(*when)
        if steps:
            work = transmission_path(*when, steps, [step.work for step in steps])
            home = transmission_path(*when, steps, [step.home for step in steps])
        daily = np.empty((days, 3))
        for setting, (path, rate) in enumerate(zip((work, home, hospital), self.transmission.rates, strict=True)):
            daily[:, setting] = rate * path
        return daily * parameters.unexplained.multipliers(*when[:2])[:, None] if parameters.unexplained else daily

    def weights_after(self, day: int) -> Floats:
        return self.tail_weights * equations.discount_factor(np.asarray(day), self.coefficients)

    def lifetime(self, state: Floats, day: int, shut: float = 0.0) -> Floats:
        """The running totals of `state`, with the endless future after `day` added to utility and life."""
        return state + ever_after(state, shut, self.old_left, self.weights_after(day), self.coefficients)


def calibrate(parameters: Parameters) -> Calibration:
    healthy, start = np.zeros((2, ROWS, 3))
    healthy[SUSCEPTIBLE] = parameters.group_shares
    coefficients, workers = _coefficients(parameters), equations.workers(healthy, np.zeros(()))
    at_work, transfer = implied.consumption(workers, np.ones(()), coefficients)
    usual = float(workers.sum() * at_work + (1 - workers.sum()) * transfer)
    life, sickness = implied.flow_values(parameters.life_year_in_consumption, parameters.sickness_cost, usual)
    coefficients = coefficients._replace(life_flow=life, sickness_flow=sickness)

    infected, immune = parameters.initial_infected_share, parameters.initial_recovered_share
    ill, patients = parameters.initial_symptomatic_share, parameters.initial_hospital_share
    stages = (1 - infected - immune, infected * (1 - ill - patients), infected * ill, infected * patients, immune)
    start[:LIVING] = np.outer(np.maximum(stages, 0), parameters.group_shares)

    old_left, weights = _tail_rule(parameters.discount_rate * parameters.old_life_years)
    transmission = transmission_of(parameters, healthy, coefficients)
    return Calibration(
        parameters, coefficients, transmission, start, healthy, usual, old_left, weights / coefficients.discount
    )


def _coefficients(parameters: Parameters) -> Coefficients:
    """All but the flow values of life and of sickness, which depend on the rest."""

    def by_age(young: float, old: float) -> ByGroup:
        return young, young, old

    def most_overload(fatality: float) -> float:
        ratio = parameters.max_overload_ratio
        return min(1 - fatality, inf if ratio is None else (ratio - 1) * fatality) / stay

    ill, stay = parameters.symptomatic_days, parameters.hospital_days
    young, old = parameters.young_hospital_fatality, parameters.old_hospital_fatality
    linear = parameters.transfer_cost_form == "linear"
    return Coefficients(
        old_contact=parameters.old_contact,
        asymptomatic_exit=1 / parameters.asymptomatic_days,
        symptomatic_exit=1 / ill,
        hospital_exit=1 / stay,
        to_symptoms=parameters.symptomatic_share / parameters.asymptomatic_days,
        to_hospital=by_age(parameters.young_hospital_share / ill, parameters.old_hospital_share / ill),
        to_death=by_age(young / stay, old / stay),
        natural_death=by_age(0.0, 1 / (YEAR * parameters.old_life_years)),
        capacity=parameters.hospital_capacity,
        overload=parameters.overload_mortality,
        most_overload=by_age(most_overload(young), most_overload(old)),
        linear_cost=parameters.transfer_cost if linear else 0.0,
        quadratic_cost=0.0 if linear else parameters.transfer_cost,
        life_flow=0.0,
        sickness_flow=0.0,
        discount=parameters.discount_rate / YEAR,
    )


@lru_cache(maxsize=16)
def _tail_rule(discount_over_mortality: float) -> tuple[Floats, Floats]:
    """Shares of the old still alive, and weights that sum to 1.

    In that share z, discounting over an endless future is the weight z^(discount / mortality - 1) on [0, 1].
    """
    nodes, weights = roots_jacobi(_TAIL_NODES, 0, discount_over_mortality - 1)
    return (nodes + 1) / 2, weights / weights.sum()
