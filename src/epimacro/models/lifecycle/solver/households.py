"""One period's problem (eqs. 5 and 6) for one age, wage and health state, at every level of wealth.

    V(k) = max  consumption_weight * u(c) - work_disutility * effort(l) + flow_utility + W(k') - p(c, l) * D(k')
    price * c + k' = gross_return * k + wage * l + transfer,   k' >= 0,   0 <= l <= max_hours

W is the discounted value of the future for someone who is not newly infected, D is what a new
infection takes from it, and p is the chance of one (eq. 2). The method is the endogenous grid.

Arrays over wealth may have one column more than the grid. It is for spenders, for whom k = k' = 0.
"""

from typing import NamedTuple

from epimacro.models.lifecycle.solver.envelope import EndogenousGrid, Solution, upper_envelope
from epimacro.models.lifecycle.solver.preferences import (
    Curvature,
    consumption_at,
    effort,
    exponents,
    hours_at,
    marginal_effort,
    marginal_utility,
    utility,
)
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, inner
from epimacro.numerics.powers import chance_from

VALUE, MARGINAL_VALUE, LOSS, MARGINAL_LOSS = range(4)
"""Rows of `future`: W and D, each with its derivative by wealth. Arrays of values have the first two."""


class Problem(NamedTuple):
    gross_return: float
    price: float
    wage: float
    transfer: float
    max_hours: float
    work_disutility: float
    consumption_weight: float
    flow_utility: float
    risk_per_consumption: float
    risk_per_hour: float
    ambient_risk: float
    risk_is_hazard: bool
    """Whether the chance of infection is 1 - exp(-risk), and not the risk itself."""


@formula
def infection_risk(consumption: float, hours: float, problem: Problem) -> float:
    """Eq. 2, before it is capped at 1."""
    return problem.risk_per_consumption * consumption + problem.risk_per_hour * hours + problem.ambient_risk


@formula
def infection_chance(consumption: float, hours: float, problem: Problem) -> float:
    risk = infection_risk(consumption, hours, problem)
    return chance_from(risk) if problem.risk_is_hazard else min(risk, 1.0)


@formula
def _loss_per_risk(loss: float, chance: float, problem: Problem) -> float:
    """More hazard can infect only those who would have escaped."""
    return loss * (1 - chance) if problem.risk_is_hazard else loss


@formula
def savings(wealth: float, consumption: float, hours: float, problem: Problem) -> float:
    """Next period's wealth, without any subsidy."""
    return problem.gross_return * wealth + problem.wage * hours + problem.transfer - problem.price * consumption


@formula
def _first_order_conditions(shadow_price: float, loss: float, problem: Problem) -> tuple[float, float]:
    """The marginal utility of consumption and the marginal effort, when a unit of wealth is worth `shadow_price`."""
    cost = problem.price * shadow_price
    # The floor binds only for someone so keen to be infected that no consumption would be enough.
    marginal = max(cost + problem.risk_per_consumption * loss, 0.01 * cost) * (1 / problem.consumption_weight)
    reward = (problem.wage * shadow_price - problem.risk_per_hour * loss) * (1 / problem.work_disutility)
    return marginal, max(reward, 0.0)


@formula
def _flow_utility(
    consumption: float, marginal: float, hours: float, problem: Problem, curvature: Curvature | None
) -> float:
    enjoyed = problem.consumption_weight * utility(consumption, marginal, curvature)
    return enjoyed - problem.work_disutility * effort(hours, curvature) + problem.flow_utility


@formula
def _choices_and_chances(count: int, problem: Problem, curvature: Curvature | None, points: EndogenousGrid) -> None:
    """Turn marginal utility and effort into consumption and hours in place, and put their risk in `points.wealth`."""
    for j in range(count):
        points.consumption[j] = consumption_at(points.consumption[j], curvature)
        points.hours[j] = min(hours_at(points.hours[j], curvature), problem.max_hours)
    for j in range(count):
        points.wealth[j] = infection_chance(points.consumption[j], points.hours[j], problem)


@inner
def _points_at_risk(
    grid: Floats, future: Floats, problem: Problem, curvature: Curvature | None, points: EndogenousGrid
) -> None:
    """For each grid point as next period's wealth: the choices, and the wealth now, that lead to it.

    The shadow price depends on the risk and the risk on the choices: substitute once. Short loops beat one long one,
    whose chain of roots would leave the processor idle.
    """
    chances, marginals, least = points.wealth, points.value, infection_chance(0.0, 0.0, problem)
    for j in range(len(grid)):
        shadow_price = future[MARGINAL_VALUE, j] - least * future[MARGINAL_LOSS, j]
        loss = _loss_per_risk(future[LOSS, j], least, problem)
        points.consumption[j], points.hours[j] = _first_order_conditions(shadow_price, loss, problem)
    _choices_and_chances(len(grid), problem, curvature, points)
    for j in range(len(grid)):
        shadow_price = future[MARGINAL_VALUE, j] - chances[j] * future[MARGINAL_LOSS, j]
        loss = _loss_per_risk(future[LOSS, j], chances[j], problem)
        marginals[j], points.hours[j] = _first_order_conditions(shadow_price, loss, problem)
        points.consumption[j], points.marginal_value[j] = marginals[j], problem.gross_return * shadow_price
    _choices_and_chances(len(grid), problem, curvature, points)
    for j in range(len(grid)):
        points.inverse_marginal_value[j] = consumption_at(points.marginal_value[j], curvature)
    for j in range(len(grid)):
        c, hours, expected = points.consumption[j], points.hours[j], future[VALUE, j] - chances[j] * future[LOSS, j]
        points.value[j] = _flow_utility(c, marginals[j], hours, problem, curvature) + expected
        points.wealth[j] = (grid[j] - savings(0.0, c, hours, problem)) * (1 / problem.gross_return)


@inner
def _points_in_safety(
    grid: Floats, future: Floats, problem: Problem, curvature: Curvature | None, points: EndogenousGrid
) -> None:
    """The same with no risk. Each choice is then a multiple of a power of the shadow price."""
    cost = problem.price / problem.consumption_weight
    bought, worked = consumption_at(cost, curvature), hours_at(problem.wage / problem.work_disutility, curvature)
    saved = consumption_at(problem.gross_return, curvature)
    for j in range(len(grid)):
        inverse = consumption_at(future[MARGINAL_VALUE, j], curvature)
        points.consumption[j], points.inverse_marginal_value[j] = bought * inverse, saved * inverse
        points.hours[j] = min(worked * hours_at(future[MARGINAL_VALUE, j], curvature), problem.max_hours)
    for j in range(len(grid)):
        c, hours, shadow_price = points.consumption[j], points.hours[j], future[MARGINAL_VALUE, j]
        points.value[j] = _flow_utility(c, cost * shadow_price, hours, problem, curvature) + future[VALUE, j]
        points.marginal_value[j] = problem.gross_return * shadow_price
        points.wealth[j] = (grid[j] - savings(0.0, c, hours, problem)) * (1 / problem.gross_return)


@inner
def _hours_at_limit(
    cash: float, least: float, guess: float, loss: float, problem: Problem, curvature: Curvature | None
) -> float:
    """Hours, known to be `least` or more, of someone who spends `cash` and all they earn."""
    risk_aversion, frisch_elasticity = exponents(curvature)
    real_wage = problem.wage / problem.price
    risk_cost = (real_wage * problem.risk_per_consumption + problem.risk_per_hour) * loss
    low, high, hours = least, problem.max_hours, guess
    high_is_tried = False
    for _ in range(60):
        consumption = cash / problem.price + real_wage * hours
        reward = problem.consumption_weight * real_wage * marginal_utility(consumption, curvature)
        cost = problem.work_disutility * marginal_effort(hours, curvature)
        if reward > cost + risk_cost:
            low = hours
        else:
            high, high_is_tried = hours, True
        if high - low < 1e-12:
            break
        steepness = risk_aversion * real_wage * reward / consumption + cost / (frisch_elasticity * hours + 1e-12)
        step = (reward - cost - risk_cost) / steepness
        if not low <= hours + step <= high:
            hours = (low + high) / 2 if high_is_tried else high
        elif abs(step) < 1e-5 * hours:  # Newton's next step would be this one squared.
            return hours + step
        else:
            hours += step
    return hours


@inner
def _borrowing_limit(
    grid: Floats,
    future: Floats,
    problem: Problem,
    curvature: Curvature | None,
    points: EndogenousGrid,
    solution: Solution,
) -> int:
    """Solve at the grid points poor enough to save nothing, and return the index of the next."""
    count = 0
    while count < len(grid) and grid[count] < points.wealth[0]:
        count += 1
    loss = future[LOSS, 0] if infection_risk(1.0, 1.0, problem) > 0 else 0.0
    c, hours = points.consumption[0], points.hours[0]
    for i in range(count - 1, -1, -1):
        cash = problem.gross_return * grid[i] + problem.transfer
        at_stake = _loss_per_risk(loss, infection_chance(c, hours, problem), problem)
        if hours < problem.max_hours:
            hours = _hours_at_limit(cash, hours, hours, at_stake, problem, curvature)
        c = (cash + problem.wage * hours) / problem.price
        marginal = marginal_utility(c, curvature)
        expected = future[VALUE, 0] - infection_chance(c, hours, problem) * loss
        net_marginal = problem.consumption_weight * marginal - problem.risk_per_consumption * at_stake
        marginal_value = problem.gross_return * net_marginal / problem.price
        solution.value[i] = _flow_utility(c, marginal, hours, problem, curvature) + expected
        solution.marginal_value[i] = consumption_at(max(marginal_value, points.marginal_value[0]), curvature)
        solution.consumption[i], solution.hours[i] = c, hours
    return count


@inner
def _spend_all(column: int, future: Floats, problem: Problem, curvature: Curvature | None, solution: Solution) -> None:
    """Solve for spenders, starting from the choices of a saver with no wealth."""
    loss = future[LOSS, column] if infection_risk(1.0, 1.0, problem) > 0 else 0.0
    c, hours = solution.consumption[0], solution.hours[0]
    for _ in range(2 if problem.risk_is_hazard else 1):
        at_stake = _loss_per_risk(loss, infection_chance(c, hours, problem), problem)
        hours = _hours_at_limit(problem.transfer, 0.0, hours, at_stake, problem, curvature)
        c = (problem.transfer + problem.wage * hours) / problem.price
    marginal = marginal_utility(c, curvature)
    expected = future[VALUE, column] - infection_chance(c, hours, problem) * loss
    solution.value[column] = _flow_utility(c, marginal, hours, problem, curvature) + expected
    solution.marginal_value[column] = problem.gross_return * problem.consumption_weight * marginal / problem.price
    solution.consumption[column], solution.hours[column] = c, hours


@inner
def solve(
    grid: Floats,
    future: Floats,
    problem: Problem,
    curvature: Curvature | None,
    points: EndogenousGrid,
    solution: Solution,
) -> None:
    """Fill `solution` for households with one budget line."""
    if infection_risk(1.0, 1.0, problem) > 0:
        _points_at_risk(grid, future, problem, curvature, points)
    else:
        _points_in_safety(grid, future, problem, curvature, points)
    constrained = _borrowing_limit(grid, future, problem, curvature, points, solution)
    upper_envelope(grid, points, constrained, solution)
    for i in range(len(grid)):
        solution.marginal_value[i] = marginal_utility(solution.marginal_value[i], curvature)
    if len(solution.value) > len(grid):
        _spend_all(len(grid), future, problem, curvature, solution)
