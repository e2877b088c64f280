"""The epidemic's economic cost: what it takes from someone who takes care, and is never infected.

Each period's choices are set against the steady state's value function, and the shortfalls are
added up backward. A shortfall is small and smooth, so interpolating their sum linearly is accurate,
as it would not be for a value itself.
"""

import numpy as np

from epimacro.models.lifecycle.solver.budget import SUSCEPTIBLE, Budget, Risk, problem_in
from epimacro.models.lifecycle.solver.households import savings
from epimacro.models.lifecycle.solver.preferences import Curvature, effort, marginal_utility, utility
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS, TAKE_UP
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula, kernel
from epimacro.numerics.markov import mix


def utility_lost(steady: SteadyState, transition: Transition[Sweeper]) -> Floats:
    """By type and wealth at the start."""
    budget, usual = transition.budget, steady.choices
    ahead = np.array([budget.discounted_transition @ each for each in (usual.value, usual.marginal_value)])
    usual_choices = np.array([usual.consumption, usual.hours, usual.savings])
    lost, work = np.zeros_like(usual.value), np.empty((2, *usual.value.shape))
    curvature = steady.curvature.specialised()
    _add_shortfalls(budget, transition.sweeper.choices, usual_choices, ahead, curvature, work, lost)
    return lost


@formula
def _worth(
    budget: Budget,
    ahead: Floats,
    kind: int,
    column: int,
    j: int,
    c: float,
    hours: float,
    saved: float,
    curvature: Curvature | None,
) -> tuple[float, int, float]:
    """This period's utility plus the steady-state value of the savings; and their cell and place in it."""
    grid, now = budget.grid, utility(c, marginal_utility(c, curvature), curvature)
    now -= budget.work_disutility * effort(hours, curvature)
    if column == len(grid):  # Spenders stay in their own column.
        return now + ahead[0, kind, column], column - 1, 1.0
    saved = min(max(saved, 0.0), grid[len(grid) - 1])
    while saved > grid[j + 1]:
        j += 1
    while saved < grid[j]:
        j -= 1
    width = grid[j + 1] - grid[j]
    along, rise = (saved - grid[j]) / width, ahead[0, kind, j + 1] - ahead[0, kind, j]
    start, finish = ahead[1, kind, j] * width - rise, ahead[1, kind, j + 1] * width - rise
    future = ahead[0, kind, j] + along * (rise + (1 - along) * (start - along * (start + finish)))
    return now + future, j, along


@kernel
def _add_shortfalls(
    budget: Budget,
    choices: Singles,
    usual: Floats,
    ahead: Floats,
    curvature: Curvature | None,
    work: Floats,
    lost: Floats,
) -> None:
    usual_worth, later = work[0], work[1]
    no_risk = Risk(0.0, 0.0, 0.0, False)
    for kind in range(len(lost)):
        j = 0
        for i in range(len(budget.assets)):
            c, hours, saved = usual[0, kind, i], usual[1, kind, i], usual[2, kind, i]
            usual_worth[kind, i], j, _ = _worth(budget, ahead, kind, i, j, c, hours, saved, curvature)
    for t in range(len(choices) - 1, -1, -1):
        mix(budget.discounted_transition, lost, later)
        # Nothing more is lost once an uncertain cure has come.
        goes_on = 1 - budget.arrival[t + 1] if t + 1 < len(choices) else 0.0
        for kind in range(len(lost)):
            problem = problem_in(budget, t, kind, SUSCEPTIBLE, no_risk, 0.0)
            chosen, j = choices[t, kind, SUSCEPTIBLE], 0
            for i in range(len(budget.assets)):
                c, hours = np.float64(chosen[CONSUMPTION, i]), np.float64(chosen[HOURS, i])
                saved = (
                    savings(budget.assets[i], c, hours, problem)
                    + budget.subsidy[t, kind, SUSCEPTIBLE] * chosen[TAKE_UP, i]
                )
                worth, j, along = _worth(budget, ahead, kind, i, j, c, hours, saved, curvature)
                lost[kind, i] = usual_worth[kind, i] - worth
                lost[kind, i] += goes_on * ((1 - along) * later[kind, j] + along * later[kind, j + 1])
