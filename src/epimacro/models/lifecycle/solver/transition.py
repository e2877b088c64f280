"""The epidemic's equilibrium: a path that households foresee, and a tax that pays for the policy."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from epimacro.models.lifecycle import equations
from epimacro.models.lifecycle.settings.economics import LOOSEST_TOLERANCE, TIGHT_TOLERANCE
from epimacro.models.lifecycle.solver.budget import SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.coarse import CoarseGrid
from epimacro.models.lifecycle.solver.failures import check_everyone_has_income, not_converged, unaffordable
from epimacro.models.lifecycle.solver.funding import debt_path, policy_accounts, with_tax
from epimacro.models.lifecycle.solver.households import VALUE
from epimacro.models.lifecycle.solver.start import Guess
from epimacro.models.lifecycle.solver.steps import Steps
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats, Ints

_HIGHEST_CONSUMPTION_TAX = 10.0
_LEAST_KEPT_EARNINGS = 0.05
_DIRECT_SWEEPS, _TAX_STEP = 30, 0.01
_COARSE_TOLERANCE, _COARSE_SWEEPS, _FINISHING_SWEEPS = 1e-2, 40, 25

_WELFARE_ERROR = 3e-6
"""As a share of lifelong consumption. A solve within its tolerance takes one more sweep if it may be out by more."""

_CELL_SCALES = (1, 0.9, 1.1, 0.8, 1.2)
"""For the width of wealth over which take-up is smoothed, in the order tried. See `_Search._shift_jumps`."""

Passes = TypeVar("Passes", bound=Sweeper)
Passes_co = TypeVar("Passes_co", bound=Sweeper, covariant=True)


@dataclass(frozen=True)
class Transition(Generic[Passes_co]):
    sweeper: Passes_co
    """As the last sweep left it."""
    budget: Budget
    """With the tax."""
    final_values: Floats
    tax: float
    """The rate at its peak."""
    epidemic: Floats
    expected: Floats
    """The epidemic that people expected in that sweep, which differs from it by `residual`."""
    iterations: int
    """Sweeps on the full grid."""
    residual: float
    on_coarse_grid: Floats | None = None
    """The epidemic that was found there, if it was tried."""

    @property
    def timeline(self) -> Timeline:
        return self.sweeper.timeline

    @property
    def totals(self) -> Floats:
        return self.sweeper.totals

    @property
    def guess(self) -> Guess:
        return Guess(self.epidemic, self.tax, self.on_coarse_grid)

    @property
    def debt(self) -> Floats:
        """A head, at the start of each period. It is part of households' wealth, and not capital."""
        return debt_path(self.budget, self.timeline, self.totals, len(self.totals))


def solve_transition(sweeper: Passes, final_values: Floats, expected: Guess | None) -> Transition[Passes]:
    """`expected` is a first guess. With none, people start by expecting no epidemic."""
    parameters, timeline = sweeper.steady.parameters, sweeper.timeline
    check_everyone_has_income(sweeper.budget, sweeper.steady)
    expected = (expected or Guess(sweeper.blank_epidemic())).lasting(sweeper.periods)
    most_earnings = 1 - parameters.payroll_tax - _LEAST_KEPT_EARNINGS
    taxes = (0.0, most_earnings if timeline.taxes_labour else _HIGHEST_CONSUMPTION_TAX)
    has_unknowns = parameters.initial_infected_share > 0 or timeline.offered.any()
    if has_unknowns and not expected.is_near and (found := _on_two_grids(sweeper, final_values, expected, taxes)):
        return found
    search = _Search(sweeper, final_values, expected)
    if timeline.taxes_labour:
        found = search.settle(taxes, parameters.tolerance, parameters.max_iterations, is_trial=True)
        if found and search.needed_tax <= taxes[1]:
            return found
        taxes = search.around_lowest_tax(taxes[1], parameters.max_iterations)
    found = search.settle(taxes, parameters.tolerance, parameters.max_iterations)
    if search.tax == taxes[1] < search.needed_tax - parameters.tolerance:
        raise unaffordable(timeline, search.tax)
    if not found:
        raise not_converged(sweeper, search.errors, search.least_residual)
    return found


def _on_two_grids(
    sweeper: Passes, final_values: Floats, expected: Guess, taxes: tuple[float, float]
) -> Transition[Passes] | None:
    """Solve roughly on a coarse grid, and finish on the full one. None if either gives trouble."""
    parameters, coarse = sweeper.steady.parameters, CoarseGrid.of(sweeper.steady)
    if coarse is None:
        return None
    known = expected.on_coarse_grid
    start = expected if known is None else Guess(known, expected.tax)
    rough = _Search(sweeper.on(coarse), final_values, start, coarse.columns)
    if not rough.settle(taxes, _COARSE_TOLERANCE, _COARSE_SWEEPS, is_trial=True) or rough.needed_tax > taxes[1]:
        return None
    proposed = rough.next_guess()
    # If the policy changes little, the coarse grid's error is more than it has found out.
    search = _Search(sweeper, final_values, expected if rough.sweeps == 1 else proposed, steps=rough.steps)
    found = search.settle(taxes, parameters.tolerance, min(_FINISHING_SWEEPS, parameters.max_iterations))
    return replace(found, on_coarse_grid=proposed.epidemic) if found and search.needed_tax <= taxes[1] else None


class _Search(Generic[Passes]):
    """The unknowns are the epidemic's paths, flattened, and then the tax. Each attempt starts from the last.

    Args:
        columns: Those of the full grid that the sweeper has.
        steps: The steps to the same equilibrium on a coarser grid, for the first attempt to learn from.
    """

    errors: Floats

    def __init__(
        self,
        sweeper: Passes,
        final_values: Floats,
        expected: Guess,
        columns: Ints | slice = slice(None),
        steps: Steps | None = None,
    ) -> None:
        self.sweeper, self.timeline, self.final_values, self.columns = sweeper, sweeper.timeline, final_values, columns
        self.epidemic, self.tax, self.needed_tax = expected.epidemic, expected.tax, 0.0
        self.sweeps, self.least_residual = 0, np.inf
        self.untaxed, self._shifts, self.steps = sweeper.budget, 0, Steps(coarse=steps)

    def settle(
        self, taxes: tuple[float, float], tolerance: float, most_sweeps: int, is_trial: bool = False
    ) -> Transition[Passes] | None:
        """With the tax held within `taxes`. Gives up early if a range's top does not pay for the policy.

        A trial also gives up if it is taking long, and the tax is part of the trouble.
        """
        (low, high), shape = taxes, self.epidemic.shape
        floor, ceiling = np.append(np.zeros(shape), low), np.append(np.full(shape, np.inf), high)
        if self.sweeps:
            self.tax, self.steps = low, Steps(self._shifts + 1)
        guess, residual = np.clip(np.append(self.epidemic, self.tax), floor, ceiling), 0.0
        self.least_residual, is_hasty = np.inf, tolerance >= LOOSEST_TOLERANCE
        for count in range(1, most_sweeps + 1):
            earlier = self.sweeper.values[:, SUSCEPTIBLE, VALUE].copy(), residual
            expected = guess[:-1].reshape(shape)
            budget, final_values = self._sweep(expected, float(guess[-1]))
            error = np.append(self.epidemic, min(max(self.needed_tax, low), high)) - guess
            peaks = np.maximum(self.epidemic.reshape(-1, shape[-1]).T.copy().max(axis=1), 1e-9)
            weights = np.append(np.tile(1 / peaks, shape[0] * shape[1]), 1 / max(self.tax, 0.1))
            self.errors, self._last = np.abs(error * weights), (guess, error, weights)
            self.least_residual = min(self.least_residual, residual := float(self.errors.max()))
            if residual <= tolerance:
                if is_hasty or count == most_sweeps or self._is_welfare_settled(residual, *earlier):
                    solved = budget, final_values, self.tax, self.epidemic, expected
                    return Transition(self.sweeper, *solved, self.sweeps, residual)
                is_hasty = True
            if not np.isfinite(residual) or low < self.tax == high < self.needed_tax - _TAX_STEP:
                break
            if is_trial and count >= _DIRECT_SWEEPS and self.errors[-1] > 0.05 * residual:
                break
            if self.steps.are_stalled and budget.subsidy.any():
                self._shift_jumps()
                self.steps = Steps(self._shifts + 1)
            guess = np.clip(self.steps.next_guess(guess, error, weights), floor, ceiling)
        return None

    def _sweep(self, expected: Floats, tax: float) -> tuple[Budget, Floats]:
        self.tax, self.sweeps = tax, self.sweeps + 1
        budget, repayment = with_tax(self.untaxed, self.timeline, tax), self.timeline.repayment
        final_values = self.final_values + repayment.burden(tax) if repayment else self.final_values
        self.epidemic = self.sweeper.sweep(budget, expected, final_values[..., self.columns])
        outlay, base = policy_accounts(budget, self.timeline, self.sweeper.totals)
        self.needed_tax = outlay / max(base, 1e-300)
        return budget, final_values

    def _is_welfare_settled(self, residual: float, earlier_values: Floats, earlier_residual: float) -> bool:
        """Welfare's error is taken to be its last move, shrunk as the residual has shrunk."""
        if residual <= TIGHT_TOLERANCE or not earlier_residual:
            return residual <= TIGHT_TOLERANCE
        steady = self.sweeper.steady
        move = (self.sweeper.values[:, SUSCEPTIBLE, VALUE] - earlier_values) * residual / earlier_residual
        given = steady.consumption_value, steady.discounted_lifetime[:, None], steady.parameters.risk_aversion
        return bool(np.vdot(steady.mass, np.abs(equations.consumption_equivalent(move, *given))) < _WELFARE_ERROR)

    def next_guess(self) -> Guess:
        guess = np.maximum(self.steps.next_guess(*self._last), 0)
        return Guess(guess[:-1].reshape(self.epidemic.shape), float(guess[-1]))

    def _shift_jumps(self) -> None:
        """On a grid, the choice to claim makes a sweep jump here and there, and a jump can hide the fixed point.

        Ironing makes the jumps small and rare. Smoothing take-up over slightly different cells is as good an
        approximation, and has them elsewhere.
        """
        widths = _CELL_SCALES[self._shifts % len(_CELL_SCALES)] * self.sweeper.budget.cell_widths
        self.untaxed, self._shifts = self.untaxed._replace(irons=True, cell_widths=widths), self._shifts + 1

    def around_lowest_tax(self, highest: float, most_sweeps: int) -> tuple[float, float]:
        """A tax on earnings has a Laffer curve, on which a direct search can stall or overshoot. This climbs from 0.

        A higher rate raises the rate needed, so moving to the one needed never passes the lowest that pays.
        """
        low = high = 0.0
        while self.settle((high, high), 1e-4, most_sweeps) and self.needed_tax > high:
            if high == highest:
                raise unaffordable(self.timeline, highest)
            low, high = high, min(max(self.needed_tax, high + _TAX_STEP), highest)
        return low, (min(high + _TAX_STEP, highest) if self.needed_tax <= high else highest)
