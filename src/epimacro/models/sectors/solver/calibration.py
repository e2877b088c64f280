"""From the user's parameters to the model's coefficients (section 4)."""

from dataclasses import dataclass
from math import ceil, exp, inf, log

import numpy as np
from scipy.special import roots_jacobi

from epimacro.models.sectors.settings.parameters import YEAR, Parameters
from epimacro.models.sectors.solver.dynamics import consumption_path, ever_after
from epimacro.models.sectors.solver.terms import LIVING, ROWS, SUSCEPTIBLE, ByGroup, Terms
from epimacro.models.sectors.solver.transmission import Transmission, transmission_of
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import DAYS_A_MONTH, scheduled

_TAIL_NODES = 16
_LARGEST_STEP = 0.5
"""The most that the fastest rate, times the length of a step, may be."""


@dataclass(frozen=True)
class Calibration:
    parameters: Parameters
    terms: Terms
    transmission: Transmission
    start: Floats
    healthy: Floats
    """The first day's state with no epidemic."""
    usual_consumption: float
    """The mean with no illness and no shutdown, in units of a worker's output."""
    old_left: Floats
    tail_weights: Floats

    @property
    def vaccine_day(self) -> int | None:
        months = self.parameters.vaccine_months
        return None if months is None else round(months * DAYS_A_MONTH)

    @property
    def last_change(self) -> int:
        """The day from which transmission stays as it is."""
        steps = self.parameters.distancing
        distancing = (steps[-1].date - self.parameters.start_date).days if steps else 0
        return distancing if self.vaccine_day is None else self.vaccine_day

    @property
    def steps_a_day(self) -> int:
        terms, rates = self.terms, self.transmission.rates
        most = max([1.0, *(max(step.work, step.home) for step in self.parameters.distancing or ())])
        spread = most * (rates.work + rates.home * max(terms.old_contact, 1))
        return ceil(max(spread, terms.asymptomatic_exit, terms.symptomatic_exit, terms.hospital_exit) / _LARGEST_STEP)

    def daily_transmission(self, days: int) -> Floats:
        daily = np.tile(self.transmission.rates, (days, 1))
        if steps := self.parameters.distancing:
            for column, levels in enumerate(([step.work for step in steps], [step.home for step in steps])):
                daily[:, column] *= scheduled(steps, levels, 1, self.parameters.start_date, np.arange(float(days)))
        if self.vaccine_day is not None:
            daily[self.vaccine_day :] = 0
        return daily

    def weights_after(self, day: int) -> Floats:
        return self.tail_weights * exp(-self.terms.discount * day)

    def lifetime(self, state: Floats, day: int, shut: float = 0.0) -> Floats:
        """The running totals of `state`, with the endless future after `day` added to utility and life."""
        return state + ever_after(state, shut, self.old_left, self.weights_after(day), self.terms)


def calibrate(parameters: Parameters) -> Calibration:
    terms, workers = _terms(parameters), parameters.young_share
    at_work, others = consumption_path(np.array([workers]), np.ones(1), terms)
    usual = float(workers * at_work[0] + (1 - workers) * others[0])
    life = parameters.life_year_in_consumption
    terms = terms._replace(life_flow=life - log(usual), sickness_flow=-parameters.sickness_cost * life)

    healthy, start = np.zeros((2, ROWS, 3))
    healthy[SUSCEPTIBLE] = parameters.group_shares
    infected, immune = parameters.initial_infected_share, parameters.initial_recovered_share
    ill, patients = parameters.initial_symptomatic_share, parameters.initial_hospital_share
    stages = (1 - infected - immune, infected * (1 - ill - patients), infected * ill, infected * patients, immune)
    start[:LIVING] = np.outer(np.maximum(stages, 0), parameters.group_shares)

    old_left, weights = _tail_rule(parameters.discount_rate * parameters.old_life_years)
    transmission = transmission_of(parameters, healthy, terms)
    return Calibration(parameters, terms, transmission, start, healthy, usual, old_left, weights / terms.discount)


def _terms(parameters: Parameters) -> Terms:
    """All but the flow values of life and of sickness, which depend on the rest."""

    def by_age(young: float, old: float) -> ByGroup:
        return young, young, old

    def most_overload(fatality: float) -> float:
        ratio = parameters.max_overload_ratio
        return min(1 - fatality, inf if ratio is None else (ratio - 1) * fatality) / stay

    ill, stay = parameters.symptomatic_days, parameters.hospital_days
    young, old = parameters.young_hospital_fatality, parameters.old_hospital_fatality
    linear = parameters.transfer_cost_form == "linear"
    return Terms(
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


def _tail_rule(discount_over_mortality: float) -> tuple[Floats, Floats]:
    """Shares of the old still alive, and weights that sum to 1.

    In that share z, discounting over an endless future is the weight z^(discount / mortality - 1) on [0, 1].
    """
    nodes, weights = roots_jacobi(_TAIL_NODES, 0, discount_over_mortality - 1)
    return (nodes + 1) / 2, weights / weights.sum()
