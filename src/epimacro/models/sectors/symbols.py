"""The model's coefficients, in days, and the layout of its state. The equations and the kernels share them."""

from typing import NamedTuple

ByGroup = tuple[float, float, float]

BASIC, LUXURY, OLD = range(3)
"""A state's columns."""

SUSCEPTIBLE, ASYMPTOMATIC, SYMPTOMATIC, HOSPITAL, RECOVERED = range(5)
LIVING = 5
"""A state's first rows are the living, as shares of the first day's population."""

INFECTIONS, DEATHS, OVERLOAD_DEATHS, NATURAL_DEATHS, WORK, UTILITY, LIFE = range(LIVING, 12)
ROWS = 12
"""The rest are running totals. Utility and days of life are discounted."""


class Contacts(NamedTuple):
    """Transmission in each setting, on one day."""

    work: float
    home: float
    hospital: float


class Coefficients(NamedTuple):
    """Rates are per day. Each is followed by its symbol in the draft."""

    old_contact: float  # beta_h^o
    asymptomatic_exit: float  # sigma^af + sigma^ar
    symptomatic_exit: float  # sigma^fe + sigma^fr
    hospital_exit: float  # sigma^ed + sigma^er
    to_symptoms: float  # sigma^af
    to_hospital: ByGroup  # sigma^fe
    to_death: ByGroup  # sigma^ed
    natural_death: ByGroup  # gamma^d
    capacity: float  # Theta
    overload: float  # lambda_o
    most_overload: ByGroup  # A ceiling on phi, which the draft lacks
    linear_cost: float  # tau, if T(c) = tau c
    quadratic_cost: float  # tau, if T(c) = tau c^2 / 2
    life_flow: float  # u bar
    sickness_flow: float  # u hat
    discount: float  # rho
