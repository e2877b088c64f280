"""The steps of a forward pass that do not depend on the disease: adding up, and moving mass."""

import numpy as np

from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.households import Problem, chance_from, infection_risk, savings
from epimacro.models.lifecycle.solver.period import NextHealth
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, inner
from epimacro.numerics.lottery import Lottery, redistribute
from epimacro.numerics.markov import mix

# Columns of `totals`, after the three choices. CERTAIN is the mass whose risk had to be capped at 1.
MASS, WEALTH, OUTSIDE_HOURS, INFECTIONS, DEATHS, CERTAIN, AT_TOP, NEGATIVE = range(3, 11)
COLUMNS = 11

_SPARED, _CAUGHT, _SAVED = range(3)  # Rows of `work`


@formula
def add_up(
    budget: Budget, t: int, kind: int, mass: Floats, choices: Singles, outside_share: float, totals: Floats
) -> None:
    """Fill one type and health state's `totals`, other than those that `move` does."""
    _add_up(budget.assets, mass, choices, outside_share, budget.outside_cap[t, kind], totals)
    totals[AT_TOP] = mass[len(budget.grid) - 1]


@inner
def _add_up(assets: Floats, mass: Floats, choices: Singles, outside_share: float, cap: float, totals: Floats) -> None:
    people = wealth = consumption = hours = outside = take_up = negative = 0.0
    for i in range(len(assets)):
        people += mass[i]
        wealth += mass[i] * assets[i]
        consumption += mass[i] * choices[CONSUMPTION, i]
        hours += mass[i] * choices[HOURS, i]
        outside += mass[i] * min(outside_share * choices[HOURS, i], cap)
        take_up += mass[i] * choices[TAKE_UP, i]
        negative += min(mass[i], 0.0)
    totals[MASS], totals[WEALTH], totals[CONSUMPTION], totals[HOURS] = people, wealth, consumption, hours
    totals[OUTSIDE_HOURS], totals[TAKE_UP], totals[NEGATIVE] = outside, take_up, negative


@inner
def _save_and_infect(
    lottery: Lottery,
    assets: Floats,
    mass: Floats,
    choices: Singles,
    problem: Problem,
    subsidy: float,
    work: Floats,
    totals: Floats,
) -> None:
    """Move people to next period's wealth: the newly infected into work[_CAUGHT], the rest into work[_SPARED]."""
    infections = certain = 0.0
    for i in range(len(assets)):
        c, hours = np.float64(choices[CONSUMPTION, i]), np.float64(choices[HOURS, i])
        work[_SAVED, i] = savings(assets[i], c, hours, problem) + subsidy * choices[TAKE_UP, i]
        work[_CAUGHT, i] = infection_risk(c, hours, problem)
    if problem.risk_is_hazard:
        for i in range(len(assets)):
            work[_CAUGHT, i] = chance_from(work[_CAUGHT, i])
    for i in range(len(assets)):
        certain += mass[i] if work[_CAUGHT, i] > 1 else 0.0
        work[_CAUGHT, i] = mass[i] * min(work[_CAUGHT, i], 1.0)
        work[_SPARED, i] = mass[i] - work[_CAUGHT, i]
        infections += work[_CAUGHT, i]
    totals[INFECTIONS], totals[CERTAIN] = infections, certain
    for group in range(_CAUGHT + 1 if infections > 0 else _SPARED + 1):
        redistribute(lottery, work[_SAVED], work[group])  # Spenders are beyond its grid, and stay.


@formula
def move(
    budget: Budget,
    t: int,
    kind: int,
    health: int,
    problem: Problem,
    next_health: NextHealth,
    mass: Floats,
    choices: Singles,
    lottery: Lottery,
    work: Floats,
    totals: Floats,
    moved: Floats,
) -> None:
    """Add one type and health state's `mass` to `moved`, by next period's health and wealth.

    It follows `add_up`, and takes the health states in order: the susceptible's turn clears `moved`.
    """
    _save_and_infect(lottery, budget.assets, mass, choices, problem, budget.subsidy[t, kind, health], work, totals)
    healthy, sick, immune = next_health
    totals[DEATHS] = (1 - healthy - sick - immune) * totals[MASS] if health == INFECTED else 0.0
    _change_health(work, next_health, health == SUSCEPTIBLE, moved)


@inner
def _change_health(work: Floats, next_health: NextHealth, is_first: bool, moved: Floats) -> None:
    healthy, sick, immune = next_health
    if is_first:
        for state in range(3):
            for i in range(work.shape[1]):
                moved[state, i] = 0.0
    for i in range(work.shape[1]):
        moved[SUSCEPTIBLE, i] += healthy * work[_SPARED, i]
        moved[INFECTED, i] += sick * work[_SPARED, i] + work[_CAUGHT, i]
        moved[IMMUNE, i] += immune * work[_SPARED, i]


@formula
def age_and_enter(budget: Budget, entrants_immune: float, moved: Floats, mass: Floats) -> None:
    """Next period's `mass`: everyone in `moved` changes age and wage, and a new cohort enters."""
    kinds = len(mass)
    mix(budget.transposed_flows, moved.reshape(kinds, -1), mass.reshape(kinds, -1))
    for kind in range(kinds):
        for i in range(len(budget.assets)):
            mass[kind, SUSCEPTIBLE, i] += (1 - entrants_immune) * budget.entrants[kind, i]
            mass[kind, IMMUNE, i] += entrants_immune * budget.entrants[kind, i]
