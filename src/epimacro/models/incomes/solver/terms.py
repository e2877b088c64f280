"""The calibrated model and its solution, as the plain numbers and arrays that kernels take."""

from typing import NamedTuple

import numpy as np

from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.steady_state import Pair, SteadyState, discount, weekly_interest_rate
from epimacro.models.incomes.solver.transmission import Transmission, usual_choices
from epimacro.numerics.arrays import Floats

SUSCEPTIBLE, INFECTED, RECOVERED, DEAD = range(4)
SAFE = 1
"""The infected and the recovered have nothing more to fear, and so choose alike."""
SERVICES, GOODS, HOURS = range(3)


class Terms(NamedTuple):
    step_weeks: float
    discount: float
    interest_rate: float
    """A week."""
    exit_rate: float
    fatality: Pair
    traded_share: float
    subsistence: float
    work_cost: float
    life_utility: float
    productivity: Pair
    services_risk: float
    goods_risk: float
    work_risk: Pair
    other_risk: float
    flexible_wages: bool
    balanced_books: bool


class Path(NamedTuple):
    """Indexed by step first. Stocks are at its start, and totals are per head of the initial population."""

    health: Floats
    """[step, group, SUSCEPTIBLE to DEAD]"""
    choices: Floats
    """[step, group, SUSCEPTIBLE or SAFE, SERVICES to HOURS], per person and per week."""
    surplus: Floats
    """[step, group]: one over the marginal utility of a dollar."""
    risk: Floats
    """[step, group]: a susceptible person's chance of infection."""
    price: Floats
    bonds: Floats
    debt: Floats
    tax: Floats
    """What the high-income group pays, in dollars a week."""


def terms_of(steady: SteadyState, transmission: Transmission) -> Terms:
    parameters = steady.parameters
    return Terms(
        parameters.step_days / 7,
        discount(parameters),
        weekly_interest_rate(parameters),
        parameters.step_days / parameters.infection_days,
        (parameters.low_income_fatality, parameters.high_income_fatality),
        parameters.traded_share,
        steady.subsistence,
        steady.work_cost,
        steady.life_utility,
        (steady.wages[LOW] / steady.price, steady.wages[HIGH]),
        transmission.services,
        transmission.goods,
        (transmission.low_income_work, transmission.high_income_work),
        transmission.other,
        parameters.flexible_wages,
        parameters.balanced_books,
    )


def undisturbed_path(steady: SteadyState, steps: int) -> Path:
    """The steady state and the first infections. The sweeps leave its economy alone until people notice."""
    seed = steady.parameters.initial_infected_share

    def held(values: object) -> Floats:
        return np.repeat(np.array([values], dtype=float), steps, axis=0)

    return Path(
        health=held(np.outer(steady.sizes, [1 - seed, seed, 0, 0])),
        choices=held(np.stack([usual_choices(steady)] * 2, axis=1)),
        surplus=held(steady.surplus),
        risk=held((0, 0)),
        price=held(steady.price),
        bonds=held(steady.parameters.wealth_per_person),
        debt=held(0),
        tax=held(0),
    )
