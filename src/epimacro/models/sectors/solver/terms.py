"""What the kernels are given: the model's coefficients in days, and the layout of its state."""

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


class Terms(NamedTuple):
    old_contact: float
    asymptomatic_exit: float
    symptomatic_exit: float
    hospital_exit: float
    to_symptoms: float
    to_hospital: ByGroup
    to_death: ByGroup
    natural_death: ByGroup
    capacity: float
    overload: float
    most_overload: ByGroup
    linear_cost: float
    quadratic_cost: float
    life_flow: float
    sickness_flow: float
    discount: float
