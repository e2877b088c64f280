"""The forward pass: the population from the outbreak on, and its totals.

The susceptible choose again here, facing the risk that really arises in each period. The guessed
epidemic then matters only as their view of the future, which is why a few sweeps are enough.
"""

from epimacro.models.lifecycle.solver.budget import INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.disease import (
    PREVALENCE,
    SICK_CONSUMPTION,
    SICK_HOURS,
    Disease,
    next_health,
    problem_of,
)
from epimacro.models.lifecycle.solver.distribution import MASS, OUTSIDE_HOURS, add_up, age_and_enter, move
from epimacro.models.lifecycle.solver.period import choose
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, Scratch
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, kernel
from epimacro.numerics.lottery import Lottery


@formula
def _count_infected(
    budget: Budget, disease: Disease, t: int, mass: Floats, choices: Singles, epidemic: Floats, totals: Floats
) -> None:
    """The infected's totals, which make the risk that the susceptible face in the same period."""
    for group in range(len(epidemic)):
        epidemic[group, PREVALENCE] = epidemic[group, SICK_CONSUMPTION] = epidemic[group, SICK_HOURS] = 0.0
    for kind in range(len(mass)):
        total, own = totals[kind, INFECTED], epidemic[disease.mixing_group[kind]]
        outside_share = disease.outside_share[t, kind, INFECTED]
        add_up(budget, t, kind, mass[kind, INFECTED], choices[kind, INFECTED], outside_share, total)
        own[PREVALENCE] += total[MASS]
        own[SICK_CONSUMPTION] += total[CONSUMPTION]
        own[SICK_HOURS] += total[OUTSIDE_HOURS]


@kernel
def forward_pass(
    budget: Budget,
    disease: Disease,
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
    for t in range(first, stop):
        _count_infected(budget, disease, t, mass, choices[t], epidemic[t], totals[t])
        for kind in range(len(mass)):
            for health in range(3):
                problem = problem_of(budget, disease, epidemic, t, kind, health)
                people, chosen, total = mass[kind, health], choices[t, kind, health], totals[t, kind, health]
                if health == SUSCEPTIBLE:
                    future, unused = susceptible_future[t, kind], work
                    choose(budget, t, kind, health, future, problem, curvature, scratch, unused, chosen)
                if health != INFECTED:
                    add_up(budget, t, kind, people, chosen, disease.outside_share[t, kind, health], total)
                chances = next_health(disease, epidemic, t, kind, health)
                move(budget, t, kind, health, problem, chances, people, chosen, lottery, work, total, moved[kind])
        age_and_enter(budget, disease.entrants_immune[t], moved, mass)
