"""The epidemic's equilibrium: a path that households foresee, and a tax that pays for the policy."""

from dataclasses import dataclass
from itertools import cycle
from typing import Generic, TypeVar

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.lifecycle.settings.localise import period_days
from epimacro.models.lifecycle.solver.budget import Budget
from epimacro.models.lifecycle.solver.distribution import CERTAIN
from epimacro.models.lifecycle.solver.funding import debt_path, policy_accounts, with_tax
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.timeline import Timeline
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats
from epimacro.settings.money import dollars

_HIGHEST_CONSUMPTION_TAX = 10.0
_LEAST_KEPT_EARNINGS = 0.05
_LEAST_HOURS = 1e-6
_DIRECT_SWEEPS, _TAX_STEP = 30, 0.01

_SETBACK, _MOST_RETREATS = 2.0, 4
"""A step that multiplies the error by this much is halved, at most so many times."""

_NEAR, _STALLED_SWEEPS = 0.01, 7
_CELL_SCALES = (1, 0.9, 1.1, 0.8, 1.2, 0.7, 1.3, 0.95, 1.05, 0.85, 1.15, 0.75, 1.25)
"""For the width of wealth over which take-up is smoothed, in the order tried. See `_Search._shift_jumps`."""

Passes = TypeVar("Passes", bound=Sweeper, covariant=True)


@dataclass(frozen=True)
class Transition(Generic[Passes]):
    sweeper: Passes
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
    def debt(self) -> Floats:
        """A head, at the start of each period. It is part of households' wealth, and not capital."""
        return debt_path(self.budget, self.timeline, self.totals, len(self.totals))


def solve_transition(sweeper: Passes, final_values: Floats, expected: Floats | None) -> Transition[Passes]:
    """`expected` is a first guess of the epidemic. With none, people start by expecting no epidemic."""
    parameters, timeline, search = sweeper.steady.parameters, sweeper.timeline, _Search(sweeper, final_values, expected)
    taxes = (0.0, _HIGHEST_CONSUMPTION_TAX)
    if timeline.taxes_labour:
        taxes = (0.0, 1 - parameters.payroll_tax - _LEAST_KEPT_EARNINGS)
        found = search.settle(taxes, parameters.tolerance, min(parameters.max_iterations, _DIRECT_SWEEPS))
        if found and search.needed_tax <= taxes[1]:
            return found
        taxes = search.around_lowest_tax(taxes[1])
    found = search.settle(taxes, parameters.tolerance, parameters.max_iterations)
    if search.tax == taxes[1] < search.needed_tax - parameters.tolerance:
        raise SolveError(_unaffordable(timeline, search.tax))
    if not found:
        raise SolveError(_not_converged(sweeper, search.errors, parameters.max_iterations))
    return found


class _Search(Generic[Passes]):
    """The unknowns are the epidemic's paths, flattened, and then the tax. Each attempt starts from the last."""

    errors: Floats

    def __init__(self, sweeper: Passes, final_values: Floats, expected: Floats | None) -> None:
        self.sweeper, self.timeline, self.final_values = sweeper, sweeper.timeline, final_values
        _check_everyone_has_income(sweeper.budget, sweeper.steady)
        self.epidemic = sweeper.blank_epidemic()
        if expected is not None:
            self.epidemic = expected[np.minimum(np.arange(sweeper.periods), len(expected) - 1)]
        self.tax = self.needed_tax = 0.0
        self.sweeps = 0
        self.untaxed, self._cell_scales = sweeper.budget, cycle(_CELL_SCALES)

    def settle(self, taxes: tuple[float, float], tolerance: float, most_sweeps: int) -> Transition[Passes] | None:
        """With the tax held within `taxes`. Gives up early if a range's top does not pay for the policy."""
        (low, high), shape = taxes, self.epidemic.shape
        floor, ceiling = np.append(np.zeros(shape), low), np.append(np.full(shape, np.inf), high)
        guess, steps = np.append(self.epidemic, low), _Steps()
        for _ in range(most_sweeps):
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
            if (residual := float(self.errors.max())) <= tolerance:
                return Transition(self.sweeper, budget, final_values, self.tax, self.epidemic, self.sweeps, residual)
            if not np.isfinite(residual) or low < self.tax == high < self.needed_tax - _TAX_STEP:
                break
            if steps.are_stalled and budget.subsidy.any():
                self._shift_jumps()
                steps = _Steps()
            guess = np.clip(steps.next_guess(guess, error, weights), floor, ceiling)
        return None

    def _shift_jumps(self) -> None:
        """On a grid, the choice to claim makes a sweep jump here and there, and a jump can hide the fixed point.

        Smoothing take-up over slightly different cells is as good an approximation, with its jumps elsewhere.
        """
        self.untaxed = self.untaxed._replace(irons=True, cell_widths=next(self._cell_scales) * self.sweeper.budget.cell_widths)

    def around_lowest_tax(self, highest: float) -> tuple[float, float]:
        """A tax on earnings has a Laffer curve, on which a direct search can stall or overshoot. This climbs from 0.

        A higher rate raises the rate needed, so moving to the one needed never passes the lowest that pays.
        """
        low = high = 0.0
        while self.settle((high, high), 1e-4, _DIRECT_SWEEPS) and self.needed_tax > high:
            if high == highest:
                raise SolveError(_unaffordable(self.timeline, highest))
            low, high = high, min(max(self.needed_tax, high + _TAX_STEP), highest)
        return low, (min(high + _TAX_STEP, highest) if self.needed_tax <= high else highest)


class _Steps:
    """Anderson's steps, with a retreat from any that makes things much worse.

    Expecting hospitals to fill, people may rush to be infected first. A guess beyond that cliff teaches nothing.
    """

    def __init__(self) -> None:
        self._anderson = Anderson(memory=8, patience=10)
        self._kept: tuple[Floats, Floats, float] | None = None
        self._retreats, self._least, self._since_progress = 0, np.inf, 0

    @property
    def are_stalled(self) -> bool:
        """Near the solution, and getting no nearer."""
        return self._least < _NEAR and self._since_progress >= _STALLED_SWEEPS

    def next_guess(self, guess: Floats, error: Floats, weights: Floats) -> Floats:
        residual = float(np.abs(error * weights).max())
        self._since_progress += 1
        if residual < self._least / 2:
            self._least, self._since_progress = residual, 0
        if self._kept and self._retreats < _MOST_RETREATS:
            earlier, earlier_weights, earlier_residual = self._kept
            if np.abs(error * earlier_weights).max() > max(_SETBACK * earlier_residual, _NEAR):
                self._retreats += 1
                return (earlier + guess) / 2
        self._kept, self._retreats = (guess, weights, residual), 0
        return self._anderson.next_guess(guess, error, weights)


def _check_everyone_has_income(budget: Budget, steady: SteadyState) -> None:
    destitute = (budget.max_hours < _LEAST_HOURS) & (
        budget.subsidy.min(axis=2) + budget.transfer < _LEAST_HOURS * steady.wage
    )
    if destitute.any():
        raise SolveError(
            f"from {steady.parameters.date_of(destitute.any(axis=1).argmax())} the lockdown allows no hours of "
            "work and no subsidy is paid, so workers without savings would have no income and nothing to eat. "
            "Raise max_outside_hours above 0, or pay a subsidy for as long as the cap is 0."
        )


def _unaffordable(timeline: Timeline, tax: float) -> str:
    remedy = ', or set funding = "consumption"' if timeline.taxes_labour else ""
    return (
        f"paying {dollars(timeline.offered.max())} a week is unaffordable: no tax up to {tax:.0%} "
        f"covers it. Lower per_week or max_hours{remedy}."
    )


def low_value_of_life(steady: SteadyState) -> str:
    """A warning if life is worth less than nothing to some, who then seek infection."""
    if (share := steady.mass[steady.value < 0].sum()) < 1e-3:
        return ""
    return (
        f"value_of_life = {dollars(steady.parameters.value_of_life)} is so low, for this level of consumption, that "
        f"{100 * share:.3g}% of people would rather die, and seek infection. Raise it: it is in dollars, not millions."
    )


def certain_infection_remedy(steady: SteadyState) -> str:
    if cause := low_value_of_life(steady):
        return cause
    days, r0 = steady.parameters.period_days, steady.parameters.r0
    shorter = min(days // 2, period_days(r0, steady.parameters.infection_days))
    remedy = f"Set period_days to {shorter}, or lower r0." if shorter else "Lower r0."
    return f"With r0 = {r0:g}, some people's chance of infection within {days} days would pass 1. {remedy}"


def _not_converged(sweeper: Sweeper, errors: Floats, iterations: int) -> str:
    steady, totals, names = sweeper.steady, sweeper.totals, sweeper.path_names
    if not np.isfinite(errors).all():
        return (
            "households' problem has no finite solution with these settings. Loosen the policy, or bring "
            "risk_aversion and value_of_life nearer to their defaults."
        )
    period, path = int(errors.argmax()) // (errors[:-1].size // len(totals)), int(errors.argmax()) % len(names)
    worst = "the tax" if period == len(totals) else f"{names[path]} on {steady.parameters.date_of(period)}"
    remedy = "Raise max_iterations or wealth_points, or loosen tolerance."
    if totals[..., CERTAIN].any():
        remedy = certain_infection_remedy(steady)
    return (
        f"the epidemic did not converge in {iterations} sweep{'s' * (iterations > 1)}: {worst} is still off by "
        f"{errors.max():.1e}, against a tolerance of {steady.parameters.tolerance:g}. {remedy}"
    )
