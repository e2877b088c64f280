"""The forward pass: the population from the outbreak on, and its totals.

The susceptible choose again here, facing the risk that really arises in each period. The guessed
epidemic then matters only as their view of the future, which is why a few sweeps are enough.
"""

import numpy as np

from epimacro.models.lifecycle.solver.environment import (
    IMMUNE,
    INFECTED,
    PREVALENCE,
    SICK_CONSUMPTION,
    SICK_HOURS,
    SUSCEPTIBLE,
    Environment,
    next_health,
    problem_of,
)
from epimacro.models.lifecycle.solver.households import Problem, infection_risk, savings
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP, Scratch, solve_with_subsidy
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, inner, kernel
from epimacro.numerics.lottery import Lottery, redistribute
from epimacro.numerics.markov import mix

# Columns of `totals`, after the three choices. CERTAIN is the mass whose risk had to be capped at 1.
MASS, WEALTH, OUTSIDE_HOURS, INFECTIONS, DEATHS, CERTAIN, AT_TOP, NEGATIVE = range(3, 11)
COLUMNS = 11

_SPARED, _CAUGHT, _SAVED = range(3)  # Rows of `work`


@inner
def _add_up(grid: Floats, mass: Floats, choices: Singles, outside_share: float, cap: float, totals: Floats) -> None:
    people = wealth = consumption = hours = outside = take_up = negative = 0.0
    for i in range(len(grid)):
        people += mass[i]
        wealth += mass[i] * grid[i]
        consumption += mass[i] * choices[CONSUMPTION, i]
        hours += mass[i] * choices[HOURS, i]
        outside += mass[i] * min(outside_share * choices[HOURS, i], cap)
        take_up += mass[i] * choices[TAKE_UP, i]
        negative += min(mass[i], 0.0)
    totals[MASS], totals[WEALTH], totals[CONSUMPTION], totals[HOURS] = people, wealth, consumption, hours
    totals[OUTSIDE_HOURS], totals[TAKE_UP] = outside, take_up
    totals[AT_TOP], totals[NEGATIVE] = mass[len(grid) - 1], negative


@inner
def _save_and_infect(
    lottery: Lottery, mass: Floats, choices: Singles, problem: Problem, subsidy: float, work: Floats, totals: Floats
) -> None:
    """Move people to next period's wealth: the newly infected into work[_CAUGHT], the rest into work[_SPARED]."""
    grid = lottery.grid
    infections = certain = 0.0
    for i in range(len(grid)):
        c, hours = np.float64(choices[CONSUMPTION, i]), np.float64(choices[HOURS, i])
        risk = infection_risk(c, hours, problem)
        work[_SAVED, i] = savings(grid[i], c, hours, problem) + subsidy * choices[TAKE_UP, i]
        work[_CAUGHT, i] = mass[i] * min(risk, 1.0)
        work[_SPARED, i] = mass[i] - work[_CAUGHT, i]
        infections += work[_CAUGHT, i]
        certain += mass[i] if risk > 1 else 0.0
    totals[INFECTIONS], totals[CERTAIN] = infections, certain
    for group in range(_CAUGHT + 1 if infections > 0 else _SPARED + 1):
        redistribute(lottery, work[_SAVED], work[group])


@formula
def _count_infected(
    world: Environment, t: int, mass: Floats, choices: Singles, epidemic: Floats, totals: Floats
) -> None:
    """The infected's totals, which make the risk that the susceptible face in the same period."""
    for group in range(len(epidemic)):
        epidemic[group, PREVALENCE] = epidemic[group, SICK_CONSUMPTION] = epidemic[group, SICK_HOURS] = 0.0
    for kind in range(len(mass)):
        total, own = totals[kind, INFECTED], epidemic[world.mixing_group[kind]]
        outside_share, cap = world.outside_share[t, kind, INFECTED], world.outside_cap[t, kind]
        _add_up(world.grid, mass[kind, INFECTED], choices[kind, INFECTED], outside_share, cap, total)
        own[PREVALENCE] += total[MASS]
        own[SICK_CONSUMPTION] += total[CONSUMPTION]
        own[SICK_HOURS] += total[OUTSIDE_HOURS]


@kernel
def forward_pass(
    world: Environment,
    first: int,
    stop: int,
    curvature: Curvature | None,
    scratch: Scratch,
    lottery: Lottery,
    work: Floats,
    moved: Floats,
    susceptible_future: Floats,
    choices: Singles,
    mass: Floats,
    epidemic: Floats,
    totals: Floats,
) -> None:
    """Carry `mass` from period `first` to `stop`, and fill `epidemic` and `totals` on the way."""
    grid, kinds = world.grid, len(mass)
    for t in range(first, stop):
        _count_infected(world, t, mass, choices[t], epidemic[t], totals[t])
        for kind in range(kinds):
            after = moved[kind]
            for health in range(3):
                for i in range(len(grid)):
                    after[health, i] = 0.0
            for health in range(3):
                problem, subsidy = problem_of(world, epidemic, t, kind, health), world.subsidy[t, kind, health]
                people, chosen, total = mass[kind, health], choices[t, kind, health], totals[t, kind, health]
                if health == SUSCEPTIBLE:
                    future, threshold, unused = susceptible_future[t, kind], world.threshold[t], work[:2]
                    solve_with_subsidy(
                        grid, world.cell_widths, future, problem, subsidy, threshold, curvature, scratch, unused, chosen
                    )
                if health != INFECTED:
                    _add_up(
                        grid, people, chosen, world.outside_share[t, kind, health], world.outside_cap[t, kind], total
                    )
                _save_and_infect(lottery, people, chosen, problem, subsidy, work, total)
                healthy, sick, immune = next_health(world, epidemic, t, kind, health)
                total[DEATHS] = (1 - healthy - sick - immune) * total[MASS] if health == INFECTED else 0.0
                for i in range(len(grid)):
                    after[SUSCEPTIBLE, i] += healthy * work[_SPARED, i]
                    after[INFECTED, i] += sick * work[_SPARED, i] + work[_CAUGHT, i]
                    after[IMMUNE, i] += immune * work[_SPARED, i]
        mix(world.transposed_flows, moved.reshape(kinds, -1), mass.reshape(kinds, -1))
        for kind in range(kinds):
            for i in range(len(grid)):
                mass[kind, SUSCEPTIBLE, i] += (1 - world.entrants_immune[t]) * world.entrants[kind, i]
                mass[kind, IMMUNE, i] += world.entrants_immune[t] * world.entrants[kind, i]
