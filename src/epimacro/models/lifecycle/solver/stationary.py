"""Households with no epidemic: their choices, values and distribution at given prices and tastes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.solver import households
from epimacro.models.lifecycle.solver.envelope import EndogenousGrid, Solution
from epimacro.models.lifecycle.solver.households import MARGINAL_VALUE, VALUE, Problem
from epimacro.models.lifecycle.solver.population import Types
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.drift import Drift, locate, present_value, stationary_mass
from epimacro.numerics.jit import kernel

_TOLERANCE = 1e-11
_MOST_STEPS = 150


class UnsettledError(Exception):
    """Saving has no steady state at these prices and tastes."""


class PricesAndTastes(NamedTuple):
    """What households take as given. `wage` is after tax; the arrays have one entry a type."""

    discount_factor: float
    gross_return: float
    work_disutility: float
    net_wage: Floats
    pension: Floats


class Choices(NamedTuple):
    """Arrays over type and wealth."""

    value: Floats
    marginal_value: Floats
    consumption: Floats
    hours: Floats
    savings: Floats


@dataclass(frozen=True)
class Stationary:
    grid: Floats
    types: Types
    given: PricesAndTastes
    curvature: Curvature

    def step(self, value: Floats, marginal_value: Floats) -> Choices:
        """This period's best choices, given next period's values and marginal values."""
        grid, given, columns = self.grid, self.given, value.shape[1]
        future = np.zeros((len(value), 4, columns))
        future[:, VALUE], future[:, MARGINAL_VALUE] = self._expected(value), self._expected(marginal_value)
        solved = np.empty((4, *value.shape))
        scratch = EndogenousGrid(*np.zeros((6, columns)))
        _solve_types(grid, future, given, self.curvature.specialised(), scratch, solved)
        value, marginal_value, consumption, hours = solved
        prices = equations.Prices(given.gross_return, 1, given.net_wage[:, None], given.pension[:, None])
        savings, savers = np.zeros_like(consumption), np.s_[:, : len(grid)]
        savings[savers] = equations.savings(grid, consumption[savers], hours[savers], prices)
        return Choices(value, marginal_value, consumption, hours, savings)

    def spenders(self, savers: Choices) -> Choices:
        """The one column of those who never save. Its value is that of one period."""
        marginal_value = np.hstack([savers.marginal_value, savers.marginal_value[:, :1]])
        return Choices(*(each[:, -1:] for each in self.step(np.zeros_like(marginal_value), marginal_value)))

    def first_guess(self, hours: float) -> Floats:
        """A guess: people consume their income, and their wealth over 25 years or so."""
        income = self.given.net_wage * hours + self.given.pension
        spending_rate = 1 - self.given.discount_factor + 1 - self.types.transition[-1].sum()
        return (income[:, None] + abs(spending_rate) * self.grid) ** -self.curvature.risk_aversion

    def best_choices(self, marginal_value: Floats) -> Choices:
        """The fixed point of `step`, by Newton's method on the marginal values. Its values mean nothing."""
        unused = np.zeros_like(marginal_value)
        caution, error = 0.05, np.inf
        for _ in range(_MOST_STEPS):
            choices = self.step(unused, marginal_value)
            earlier, error = error, np.abs(np.log(choices.marginal_value / marginal_value)).max()
            # Twice in a row: a step's error is a thousandth of the distance left, which the calibration would feel.
            if max(earlier, error) < _TOLERANCE:
                return choices
            # Early steps look only 1/caution periods ahead: a full Newton step would overshoot.
            caution = min(caution / 2, error)
            scale = np.exp(np.log(marginal_value).mean(axis=0))
            response = self._response(marginal_value, choices, scale / (1 + caution), scale)
            change = (
                present_value(response, (choices.marginal_value - marginal_value) / scale, 1e-4)
                * scale
                / marginal_value
            )
            marginal_value = np.minimum.accumulate(marginal_value * np.exp(np.clip(change, -0.5, 0.5)), axis=1)
            marginal_value = self.step(unused, marginal_value).marginal_value
        raise UnsettledError

    def _response(self, marginal_value: Floats, choices: Choices, scale_next: Floats, scale: Floats) -> Drift:
        """How marginal values now respond to next period's, each in units of its scale."""
        risk_aversion, frisch_elasticity = self.curvature
        wage, shadow_price = self.given.net_wage[:, None], self._expected(marginal_value)
        hours = np.minimum((wage * shadow_price / self.given.work_disutility) ** frisch_elasticity, 1)
        cash = self.grid + shadow_price ** (-1 / risk_aversion) - wage * hours
        cell, along = locate(self.grid, choices.savings)
        saved = np.take_along_axis(np.diff(self.grid) / np.diff(cash), cell, 1) * (choices.savings > 1e-12)

        def weight(point: Ints) -> Floats:
            ratio = choices.marginal_value / (self.given.gross_return * np.take_along_axis(shadow_price, point, 1))
            return self.given.gross_return * saved * ratio ** (1 + 1 / risk_aversion) * scale_next[point] / scale

        return Drift(cell, (1 - along) * weight(cell), along * weight(cell + 1), self._discounted)

    def distribution(self, choices: Choices, entrants: Floats, start: Floats) -> Floats:
        """The mass at each type and wealth (eqs. 13 and 14). Savings between points are split linearly."""
        cell, along = locate(self.grid, choices.savings)
        return stationary_mass(Drift(cell, 1 - along, along, self.types.flows), entrants, start)

    def for_life(self, flow: Floats) -> Floats:
        """The value to each type of a flow that depends on type alone."""
        return np.linalg.solve(np.eye(len(self._discounted)) - self._discounted, flow)

    def value(self, choices: Choices) -> Floats:
        """The value of consumption and work, as a fixed point of the step that the transition uses."""
        tastes = equations.Tastes(*self.curvature, self.given.work_disutility)
        flow = equations.period_utility(choices.consumption, choices.hours, 0, tastes)
        value = self._cubic_value(choices, flow, choices.marginal_value)
        for _ in range(_MOST_STEPS):
            error = self.step(value, choices.marginal_value).value - value
            if np.abs(error).max() < 1e-14 * np.abs(value).max() + _TOLERANCE:
                return value
            value = value + present_value(self._cubic_drift(choices), error, 1e-8)
        raise UnsettledError

    def consumption_value(self, choices: Choices) -> Floats:
        """The value of consumption alone, which turns utils into consumption equivalents."""
        risk_aversion = self.curvature.risk_aversion
        spent = np.gradient(choices.consumption, self.grid, axis=1)
        saved = np.gradient(choices.savings, self.grid, axis=1)
        cell, along = locate(self.grid, choices.savings)
        drift = Drift(cell, saved * (1 - along), saved * along, self._discounted)
        marginal_value = present_value(drift, spent * equations.marginal_utility(choices.consumption, risk_aversion))
        return self._cubic_value(choices, equations.utility(choices.consumption, risk_aversion), marginal_value)

    def _cubic_value(self, choices: Choices, flow: Floats, marginal_value: Floats) -> Floats:
        """The present value of `flow`, given its derivative, with cubic Hermite interpolation."""
        cell, along = locate(self.grid, choices.savings)
        start, finish = (np.take_along_axis(self._expected(marginal_value), point, 1) for point in (cell, cell + 1))
        bend = np.diff(self.grid)[cell] * along * (1 - along) * ((1 - along) * start - along * finish)
        return present_value(self._cubic_drift(choices), flow + bend)

    def _cubic_drift(self, choices: Choices) -> Drift:
        cell, along = locate(self.grid, choices.savings)
        upper = along**2 * (3 - 2 * along)
        return Drift(cell, 1 - upper, upper, self._discounted)

    @property
    def _discounted(self) -> Floats:
        return self.given.discount_factor * self.types.transition

    def _expected(self, values: Floats) -> Floats:
        return self._discounted @ values


@kernel
def _solve_types(
    grid: Floats,
    future: Floats,
    given: PricesAndTastes,
    curvature: Curvature | None,
    points: EndogenousGrid,
    solved: Floats,
) -> None:
    for kind in range(len(future)):
        wage, pension = given.net_wage[kind], given.pension[kind]
        max_hours, no_risk = 1.0 if wage > 0 else 0.0, (0.0, 0.0, 0.0, False)
        problem = Problem(given.gross_return, 1.0, wage, pension, max_hours, given.work_disutility, 1.0, 0.0, *no_risk)
        solution = Solution(solved[0, kind], solved[1, kind], solved[2, kind], solved[3, kind])
        households.solve(grid, future[kind], problem, curvature, points, solution)
