"""From endogenous points back to the wealth grid.

Values are interpolated by cubic Hermite: a period's saving is tiny against a grid cell, so linear
values would bias the choice of whether to claim the subsidy. Everything else is linear.
"""

from typing import NamedTuple

from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, inner, unsigned

_LANES = unsigned(4)


class EndogenousGrid(NamedTuple):
    """Best choices, and the wealth at which they are made. A marginal value is a derivative by wealth.

    Its inverse is the consumption that has that marginal utility, which is nearly linear in wealth.
    """

    wealth: Floats
    value: Floats
    marginal_value: Floats
    inverse_marginal_value: Floats
    consumption: Floats
    hours: Floats


class Solution(NamedTuple):
    """Values and choices on the wealth grid."""

    value: Floats
    marginal_value: Floats
    consumption: Floats
    hours: Floats


class _Point(NamedTuple):
    wealth: float
    value: float
    marginal_value: float
    inverse_marginal_value: float
    consumption: float
    hours: float


Interpolated = tuple[float, float, float, float]


@formula
def _point(points: EndogenousGrid, j: int) -> _Point:
    wealth, value, marginal_value, inverse_marginal_value, consumption, hours = points
    return _Point(wealth[j], value[j], marginal_value[j], inverse_marginal_value[j], consumption[j], hours[j])


@formula
def _interpolate(wealth: float, near: _Point, far: _Point) -> Interpolated:
    """Value, inverse marginal value, consumption and hours."""
    distance, per_width = wealth - near.wealth, 1 / (far.wealth - near.wealth)
    along, secant = distance * per_width, (far.value - near.value) * per_width
    # Limiting the end slopes keeps the cubic monotone where the poorest have almost no income.
    start, finish = (
        min(near.marginal_value, 3 * abs(secant)) - secant,
        min(far.marginal_value, 3 * abs(secant)) - secant,
    )
    return (
        near.value + distance * (secant + (1 - along) * (start - along * (start + finish))),
        near.inverse_marginal_value + along * (far.inverse_marginal_value - near.inverse_marginal_value),
        near.consumption + along * (far.consumption - near.consumption),
        near.hours + along * (far.hours - near.hours),
    )


@formula
def _store(found: Interpolated, i: int, solution: Solution) -> None:
    solution.value[i], solution.marginal_value[i], solution.consumption[i], solution.hours[i] = found


@formula
def _fill_runs(grid: Floats, points: EndogenousGrid, least: int, solution: Solution) -> int:
    """Fill `solution` from below the top down to the index returned, while nobody moves a whole cell in a period.

    Each grid point then lies just above its own endogenous point, or just below, in long runs that need no search.
    """
    one, start, wealth = unsigned(1), unsigned(len(grid) - 1), points.wealth
    # It is 1. A compiler that could tell would shuffle neighbours between registers, which is slower than loading them.
    step = unsigned(len(points.hours) - len(wealth) + 1)
    while start > least and wealth[start - one] < wealth[start]:
        stop, down = start, unsigned(grid[start - one] < wealth[start - one])
        while start > least and wealth[start - one - down] <= grid[start - one] < wealth[start - down]:
            start -= one
        if start == stop:
            break
        # Whole vectors are faster than a few points fewer. The extra ones are overwritten.
        padded = (stop - start + _LANES - one) // _LANES * _LANES
        for i in range(stop - padded if least + padded <= stop else start, stop):
            _store(_interpolate(grid[i], _point(points, i - down), _point(points, i - down + step)), i, solution)
    return start


@inner
def upper_envelope(grid: Floats, points: EndogenousGrid, first: int, solution: Solution) -> None:
    """Fill `solution` from index `first` on. The marginal value's row gets its inverse."""
    one, last = unsigned(1), unsigned(len(grid) - 1)
    slow = _fill_runs(grid, points, unsigned(max(first, 1)), solution)
    if first <= last:
        # Nobody should live at the top. It only has to stay finite, so it extrapolates one cell at most.
        top, below = _point(points, last), _point(points, last - one)
        reach = top.wealth + abs(top.wealth - below.wealth)
        _store(_interpolate(min(grid[last], reach), top, below), last, solution)
        solution.hours[last] = max(solution.hours[last], 0.0)

    # Below that, walk along the points. Where the future is not concave they fold back, and the
    # best candidate wins.
    i = filled = unsigned(first)
    j = unsigned(0)
    while j < last and (j < slow or i < slow):
        right = points.wealth[j + one]
        if right <= points.wealth[j]:
            filled = max(filled, i)
            while i > 0 and grid[i - one] >= right:
                i -= one
        while i < last and grid[i] < right:
            found = _interpolate(grid[i], _point(points, j), _point(points, j + one))
            if filled <= i < slow or found[0] > solution.value[i]:
                _store(found, i, solution)
            i += one
        j += one
    # Anyone left would save beyond the top of the grid, and is treated like those at the top.
    for beyond in range(max(filled, i), min(slow, last)):
        found = solution.value[last], solution.marginal_value[last], solution.consumption[last], solution.hours[last]
        _store(found, beyond, solution)
