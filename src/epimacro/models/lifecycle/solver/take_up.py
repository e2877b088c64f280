"""Whether to claim the subsidy: solve with it and without it, and take the better."""

from typing import NamedTuple

from epimacro.models.lifecycle.solver.envelope import EndogenousGrid, Solution
from epimacro.models.lifecycle.solver.households import MARGINAL_VALUE, VALUE, Problem, solve
from epimacro.models.lifecycle.solver.preferences import Curvature, hours_at
from epimacro.numerics.arrays import Floats, Singles, aligned_zeros
from epimacro.numerics.jit import formula, inner

TASTE_SHOCK = 0.02
"""Width of a uniform taste for the subsidy, as a share of its worth. It only breaks ties."""

CONSUMPTION, HOURS, TAKE_UP = range(3)
"""Rows of an array of choices. These fill most of the memory, so they are kept in single precision."""


class Scratch(NamedTuple):
    points: EndogenousGrid
    working: Solution
    claiming: Solution


def scratch_for(columns: int) -> Scratch:
    rows = aligned_zeros(14, columns)
    return Scratch(EndogenousGrid(*rows[:6]), Solution(*rows[6:10]), Solution(*rows[10:]))


@formula
def _subsidised(problem: Problem, subsidy: float, threshold: float) -> Problem:
    return Problem(
        problem.gross_return,
        problem.price,
        problem.wage,
        problem.transfer + subsidy,
        min(problem.max_hours, threshold),
        problem.work_disutility,
        problem.consumption_weight,
        problem.flow_utility,
        problem.risk_per_consumption,
        problem.risk_per_hour,
        problem.ambient_risk,
        problem.risk_is_hazard,
    )


@formula
def _pays_more_than_work(
    problem: Problem, subsidy: float, threshold: float, highest_marginal_value: float, curvature: Curvature | None
) -> bool:
    """Whether even the poorest claimant would earn less than the subsidy by working as much as they like."""
    wanted = hours_at(problem.wage * highest_marginal_value / problem.work_disutility, curvature)
    return problem.wage * (min(wanted, problem.max_hours) - threshold) <= subsidy


@inner
def _choose(
    cell_widths: Floats, subsidy: float, working: Solution, claiming: Solution, values: Floats, choices: Singles
) -> None:
    for i in range(len(cell_widths)):
        # A grid point stands for a cell. Take-up is the part of it in which the subsidy wins, so
        # that totals move smoothly as the wealth at which the choice flips crosses the cell.
        gain, marginal_gain = (
            claiming.value[i] - working.value[i],
            claiming.marginal_value[i] - working.marginal_value[i],
        )
        # Near destitution one marginal value is huge, and says nothing about the rest of the cell.
        marginal_value = min(claiming.marginal_value[i], working.marginal_value[i])
        spread = min(abs(marginal_gain), marginal_value) * cell_widths[i] + TASTE_SHOCK * subsidy * marginal_value
        share = min(max(0.5 + gain / spread, 0.0), 1.0)
        values[VALUE, i] = working.value[i] + max(gain, 0.0)
        values[MARGINAL_VALUE, i] = working.marginal_value[i] + share * marginal_gain
        choices[CONSUMPTION, i] = (1 - share) * working.consumption[i] + share * claiming.consumption[i]
        choices[HOURS, i] = (1 - share) * working.hours[i] + share * claiming.hours[i]
        choices[TAKE_UP, i] = share


@inner
def _keep(only: Solution, take_up: float, values: Floats, choices: Singles) -> None:
    for i in range(len(only.value)):
        values[VALUE, i], values[MARGINAL_VALUE, i] = only.value[i], only.marginal_value[i]
        choices[CONSUMPTION, i], choices[HOURS, i], choices[TAKE_UP, i] = (only.consumption[i], only.hours[i], take_up)


@formula
def solve_with_subsidy(
    grid: Floats,
    cell_widths: Floats,
    future: Floats,
    problem: Problem,
    subsidy: float,
    threshold: float,
    curvature: Curvature | None,
    scratch: Scratch,
    values: Floats,
    choices: Singles,
) -> None:
    """Fill `values` and `choices`, when those who work at most `threshold` hours get `subsidy`."""
    points, working, claiming = scratch
    subsidised = _subsidised(problem, subsidy, threshold) if subsidy else problem
    solve(grid, future, subsidised, curvature, points, claiming)
    if subsidy == 0 or _pays_more_than_work(problem, subsidy, threshold, claiming.marginal_value[0], curvature):
        _keep(claiming, 1.0 if subsidy else 0.0, values, choices)
    else:
        solve(grid, future, problem, curvature, points, working)
        _choose(cell_widths, subsidy, working, claiming, values, choices)
