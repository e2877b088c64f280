"""The epidemic's equilibrium: a path that households foresee, and a tax that pays for the policy."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from epimacro.models.lifecycle.solver.budget import Budget
from epimacro.models.lifecycle.solver.failures import check_everyone_has_income, not_converged, unaffordable
from epimacro.models.lifecycle.solver.funding import debt_path, policy_accounts, with_tax
from epimacro.models.lifecycle.solver.start import Guess
from epimacro.models.lifecycle.solver.steps import Steps
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.arrays import Floats

_HIGHEST_CONSUMPTION_TAX = 10.0
_LEAST_KEPT_EARNINGS = 0.05
_DIRECT_SWEEPS, _TAX_STEP = 30, 0.01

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
    iterations: int
    residual: float

    @property
    def timeline(self) -> Timeline:
        return self.sweeper.timeline

    @property
    def totals(self) -> Floats:
        return self.sweeper.totals

    @property
    def guess(self) -> Guess:
        return Guess(self.epidemic, self.tax)

    @property
    def debt(self) -> Floats:
        """A head, at the start of each period. It is part of households' wealth, and not capital."""
        return debt_path(self.budget, self.timeline, self.totals, len(self.totals))


def solve_transition(sweeper: Passes, final_values: Floats, expected: Guess | None) -> Transition[Passes]:
    """`expected` is a first guess. With none, people start by expecting no epidemic."""
    parameters, timeline, search = sweeper.steady.parameters, sweeper.timeline, _Search(sweeper, final_values, expected)
    taxes = (0.0, _HIGHEST_CONSUMPTION_TAX)
    if timeline.taxes_labour:
        taxes = (0.0, 1 - parameters.payroll_tax - _LEAST_KEPT_EARNINGS)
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


class _Search(Generic[Passes]):
    """The unknowns are the epidemic's paths, flattened, and then the tax. Each attempt starts from the last."""

    errors: Floats

    def __init__(self, sweeper: Passes, final_values: Floats, expected: Guess | None) -> None:
        self.sweeper, self.timeline, self.final_values = sweeper, sweeper.timeline, final_values
        check_everyone_has_income(sweeper.budget, sweeper.steady)
        self.epidemic = sweeper.blank_epidemic()
        self.tax = self.needed_tax = self._first_tax = 0.0
        if expected is not None:
            self.epidemic = expected.epidemic[np.minimum(np.arange(sweeper.periods), len(expected.epidemic) - 1)]
            self._first_tax = expected.tax
        self.sweeps, self.least_residual = 0, np.inf
        self.untaxed, self._shifts = sweeper.budget, 0

    def settle(
        self, taxes: tuple[float, float], tolerance: float, most_sweeps: int, is_trial: bool = False
    ) -> Transition[Passes] | None:
        """With the tax held within `taxes`. Gives up early if a range's top does not pay for the policy.

        A trial also gives up if it is taking long, and the tax is part of the trouble.
        """
        (low, high), shape = taxes, self.epidemic.shape
        floor, ceiling = np.append(np.zeros(shape), low), np.append(np.full(shape, np.inf), high)
        self.least_residual = np.inf
        guess, steps = np.append(self.epidemic, min(max(self._first_tax, low), high)), Steps(self._shifts + 1)
        self._first_tax = 0.0
        for count in range(1, most_sweeps + 1):
            self.tax, self.sweeps = float(guess[-1]), self.sweeps + 1
            budget = with_tax(self.untaxed, self.timeline, self.tax)
            repayment = self.timeline.repayment
            final_values = self.final_values + repayment.burden(self.tax) if repayment else self.final_values
            self.epidemic = self.sweeper.sweep(budget, guess[:-1].reshape(shape), final_values)
            outlay, base = policy_accounts(budget, self.timeline, self.sweeper.totals)
            self.needed_tax = outlay / max(base, 1e-300)
            error = np.append(self.epidemic, min(max(self.needed_tax, low), high)) - guess
            peaks = np.maximum(self.epidemic.max(axis=(0, 1)), 1e-9)
            weights = np.append(np.broadcast_to(1 / peaks, shape), 1 / max(self.tax, 0.1))
            self.errors = np.abs(error * weights)
            self.least_residual = min(self.least_residual, residual := float(self.errors.max()))
            if residual <= tolerance:
                return Transition(self.sweeper, budget, final_values, self.tax, self.epidemic, self.sweeps, residual)
            if not np.isfinite(residual) or low < self.tax == high < self.needed_tax - _TAX_STEP:
                break
            if is_trial and count >= _DIRECT_SWEEPS and self.errors[-1] > 0.05 * residual:
                break
            if steps.are_stalled and budget.subsidy.any():
                self._shift_jumps()
                steps = Steps(self._shifts + 1)
            guess = np.clip(steps.next_guess(guess, error, weights), floor, ceiling)
        return None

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
