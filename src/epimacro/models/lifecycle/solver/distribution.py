"""The steps of a forward pass that do not depend on the disease: adding up, and moving mass."""

import numpy as np

from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.households import Problem, infection_risk, savings
from epimacro.models.lifecycle.solver.period import NextHealth
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, inner
from epimacro.numerics.lottery import Lottery, redistribute
from epimacro.numerics.markov import mix
from epimacro.numerics.powers import chance_from

# Columns of `totals`, after the three choices. CERTAIN is the mass whose risk had to be capped at 1.
MASS, WEALTH, OUTSIDE_HOURS, INFECTIONS, DEATHS, CERTAIN, AT_TOP, NEGATIVE = range(3, 11)
COLUMNS = 11

_SPARED, _SAVED = range(2)  # Rows of `work`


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
def _save(assets: Floats, mass: Floats, choices: Singles, problem: Problem, subsidy: float, work: Floats) -> None:
    for i in range(len(assets)):
        c, hours = np.float64(choices[CONSUMPTION, i]), np.float64(choices[HOURS, i])
        work[_SAVED, i] = savings(assets[i], c, hours, problem) + subsidy * choices[TAKE_UP, i]
        work[_SPARED, i] = mass[i]


@inner
def _infect(choices: Singles, problem: Problem, spared: Floats, caught: Floats, totals: Floats) -> None:
    """Move the newly infected from `spared` to `caught`."""
    for i in range(len(spared)):
        caught[i] = infection_risk(np.float64(choices[CONSUMPTION, i]), np.float64(choices[HOURS, i]), problem)
    if problem.risk_is_hazard:
        for i in range(len(spared)):
            caught[i] = chance_from(caught[i])
    infections = certain = 0.0
    for i in range(len(spared)):
        people, risk = spared[i], caught[i]
        certain += people * (risk > 1)  # A branch here would keep the loop from being vectorised.
        ill = people * min(risk, 1.0)
        infections += ill
        spared[i], caught[i] = people - ill, ill
    totals[INFECTIONS], totals[CERTAIN] = infections, certain


@inner
def _add(share: float, people: Floats, target: Floats) -> None:
    if share != 0:
        for i in range(len(target)):
            target[i] += share * people[i]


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
    _save(budget.assets, mass, choices, problem, budget.subsidy[t, kind, health], work)
    healthy, sick, immune = next_health
    totals[DEATHS] = (1 - healthy - sick - immune) * totals[MASS] if health == INFECTED else 0.0
    totals[INFECTIONS] = totals[CERTAIN] = 0.0
    if health == SUSCEPTIBLE:
        for i in range(len(mass)):
            moved[SUSCEPTIBLE, i] = moved[IMMUNE, i] = 0.0
        _infect(choices, problem, work[_SPARED], moved[INFECTED], totals)
    # Spenders are beyond the lottery's grid, and stay.
    for group in range(2 if totals[INFECTIONS] > 0 else 1):
        redistribute(lottery, work[_SAVED], moved[INFECTED] if group else work[_SPARED])
    for state in range(3):
        _add(next_health[state], work[_SPARED], moved[state])


@formula
def age_and_enter(budget: Budget, entrants_immune: float, moved: Floats, mass: Floats) -> None:
    """Next period's `mass`: everyone in `moved` changes age and wage, and a new cohort enters."""
    kinds = len(mass)
    mix(budget.transposed_flows, moved.reshape(kinds, -1), mass.reshape(kinds, -1))
    for kind in range(kinds):
        for i in range(len(budget.assets)):
            mass[kind, SUSCEPTIBLE, i] += (1 - entrants_immune) * budget.entrants[kind, i]
            mass[kind, IMMUNE, i] += entrants_immune * budget.entrants[kind, i]
