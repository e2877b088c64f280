"""Who there is: household types (an age and a wage level), how people move between them, and the grid."""

from dataclasses import dataclass

import numpy as np

from epimacro.models.lifecycle.settings.households import HouseholdParameters
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.markov import rouwenhorst

_EVEN_SPACING_YEARS = 0.053
"""Below about this many years of earnings the grid is evenly spaced; above, evenly in logs."""


@dataclass(frozen=True)
class Types:
    """Each array has one entry a type. Working ages have a type for each wage level, the retired one."""

    age: Ints
    efficiency: Floats
    """Efficiency units an hour when healthy; 0 for the retired."""
    home_share: Floats
    fatality: Floats
    transition: Floats
    """From type to type in a period. The last age's rows leave out those who die of old age."""
    flows: Floats
    """The same for the population. Where cohorts differ in size, it also scales those who change age."""
    entrants: Floats
    mass: Floats
    """The steady-state share of the population."""

    @property
    def works(self) -> Floats:
        return (self.efficiency > 0).astype(float)

    @property
    def by_age(self) -> Floats:
        """A matrix that sums types into ages."""
        return np.eye(self.age[-1] + 1)[self.age]


def household_types(parameters: HouseholdParameters) -> Types:
    ages = parameters.ages
    log_wage, wage_transition, wage_shares = rouwenhorst(
        parameters.wage_states,
        parameters.wage_persistence ** (1 / parameters.periods_a_year),
        parameters.wage_shock / np.sqrt(1 - parameters.wage_persistence**2),
    )
    wage = np.exp(log_wage) / (wage_shares @ np.exp(log_wage))
    midpoints = np.cumsum(wage_shares) - wage_shares / 2
    home_shares = np.minimum(parameters.home_work_ratio * np.array(parameters.home_work_shares), 0.99)
    home = home_shares[(midpoints * len(home_shares)).astype(int)]

    age = np.repeat(np.arange(len(ages)), [len(wage) if group.wage else 1 for group in ages])
    transition = np.zeros((len(age), len(age)))
    for index, group in enumerate(ages):
        ageing = 1 / (group.years * parameters.periods_a_year)
        shocks = wage_transition if group.wage else np.ones((1, 1))
        transition[np.ix_(age == index, age == index)] = (1 - ageing) * shocks
        if index + 1 < len(ages):
            transition[np.ix_(age == index, age == index + 1)] = ageing * (shocks if ages[index + 1].wage else 1)

    entrants = np.zeros(len(age))
    cohorts = np.array([share / group.years for share, group in zip(parameters.age_shares, ages, strict=True)])
    entrants[age == 0] = wage_shares * cohorts[0] / parameters.periods_a_year
    flows = transition * cohorts[age] / cohorts[age, None]
    return Types(
        age=age,
        efficiency=np.concatenate([group.wage * wage if group.wage else [0.0] for group in ages]),
        home_share=np.concatenate([home if group.wage else [0.0] for group in ages]),
        fatality=np.array([group.fatality for group in ages])[age],
        transition=transition,
        flows=flows,
        entrants=entrants,
        mass=np.linalg.solve(np.eye(len(age)) - flows.T, entrants),
    )


def wealth_grid(parameters: HouseholdParameters, yearly_earnings: float) -> Floats:
    top = np.log1p(parameters.wealth_top_years / _EVEN_SPACING_YEARS)
    return _EVEN_SPACING_YEARS * yearly_earnings * np.expm1(np.linspace(0, top, parameters.wealth_points))
