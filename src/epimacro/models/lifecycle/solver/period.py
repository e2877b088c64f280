"""The steps of a backward pass that do not depend on the disease."""

from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.households import LOSS, MARGINAL_VALUE, VALUE, Problem
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.take_up import Scratch, solve_with_subsidy
from epimacro.numerics.arrays import Floats, Singles
from epimacro.numerics.jit import formula

NextHealth = tuple[float, float, float]
"""Chances of each health state next period, short of a new infection. The rest die."""


@formula
def fill_future(ahead: Floats, next_health: NextHealth, is_susceptible: bool, future: Floats) -> None:
    """One type's `future`, from its discounted values `ahead` by next period's health, row and wealth."""
    healthy, sick, immune = next_health
    columns = ahead.shape[2]
    for row in range(VALUE, MARGINAL_VALUE + 1):
        for i in range(columns):
            future[row, i] = (
                healthy * ahead[SUSCEPTIBLE, row, i] + sick * ahead[INFECTED, row, i] + immune * ahead[IMMUNE, row, i]
            )
        if is_susceptible:
            for i in range(columns):
                future[LOSS + row, i] = future[row, i] - ahead[INFECTED, row, i]


@formula
def _iron(grid: Floats, values: Floats) -> None:
    """Keep each marginal value between the slopes to its two neighbours, as it is wherever values are concave.

    Those who claim and work by turns have values that are scalloped within a cell, and a grid point may catch a
    steep bit. Taken for the slope of the whole cell, it misleads every earlier period.
    """
    for i in range(1, len(grid) - 1):
        below = (values[VALUE, i] - values[VALUE, i - 1]) / (grid[i] - grid[i - 1])
        above = (values[VALUE, i + 1] - values[VALUE, i]) / (grid[i + 1] - grid[i])
        if min(below, above) > 0:
            values[MARGINAL_VALUE, i] = min(max(values[MARGINAL_VALUE, i], min(below, above)), max(below, above))


@formula
def choose(
    budget: Budget,
    t: int,
    kind: int,
    health: int,
    future: Floats,
    problem: Problem,
    curvature: Curvature | None,
    scratch: Scratch,
    values: Floats,
    choices: Singles,
) -> None:
    """Fill one type and health state's `values` and `choices`, with the payments on offer in period `t`."""
    subsidy, threshold = budget.subsidy[t, kind, health], budget.threshold[t]
    solve_with_subsidy(
        budget.grid, budget.cell_widths, future, problem, subsidy, threshold, curvature, scratch, values, choices
    )
    if budget.irons:
        _iron(budget.grid, values)
