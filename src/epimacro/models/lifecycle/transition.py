"""The epidemic's equilibrium: a path that households foresee, and a tax that pays for the subsidy."""

from dataclasses import dataclass

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.lifecycle.backward import backward_pass
from epimacro.models.lifecycle.distribution import CERTAIN, COLUMNS, forward_pass
from epimacro.models.lifecycle.environment import Environment, environment_for, with_tax
from epimacro.models.lifecycle.households import SLOPE, VALUE
from epimacro.models.lifecycle.steady_state import SteadyState
from epimacro.models.lifecycle.take_up import CONSUMPTION, HOURS, TAKE_UP, scratch_for
from epimacro.models.lifecycle.timeline import Timeline
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats, Singles, aligned_zeros
from epimacro.numerics.lottery import lottery_on

_HIGHEST_CONSUMPTION_TAX = 10.0
_LEAST_KEPT_EARNINGS = 0.05
_LEAST_HOURS = 1e-6
_PATHS = ("the number infected", "the consumption of the infected", "the outside work of the infected")


class Sweeper:
    """The arrays of one transition, and a backward and forward sweep over them."""

    def __init__(self, steady: SteadyState) -> None:
        periods, (kinds, points) = steady.parameters.periods, steady.mass.shape
        seed = steady.parameters.initial_infected_share
        self._curvature = steady.curvature.specialised()
        self._initial_mass = steady.mass[:, None, :] * np.array([1 - seed, seed, 0])[:, None]
        # Prices are fixed, so once the vaccine has ended the epidemic all values are the steady state's.
        self._final_values = aligned_zeros(kinds, 1, 2, points)
        self._final_values[:, 0, VALUE], self._final_values[:, 0, SLOPE] = steady.value, steady.choices.slope
        self._scratch = scratch_for(steady.grid)
        self._lottery = lottery_on(steady.grid)
        self._work = aligned_zeros(3, points)
        self._expected = aligned_zeros(kinds, 3, 2, points)
        self._moved = aligned_zeros(kinds, 3, points)
        self._susceptible_future = aligned_zeros(periods, kinds, 4, points)
        self.values = aligned_zeros(kinds, 3, 2, points)
        self.mass = aligned_zeros(kinds, 3, points)
        self.choices = aligned_zeros(periods, kinds, 3, 3, points, dtype=np.float32)
        self.totals = aligned_zeros(periods, kinds, 3, COLUMNS)

    def sweep(self, world: Environment, expected_epidemic: Floats) -> Floats:
        """The epidemic that happens when households expect `expected_epidemic`."""
        self.values[:], self.mass[:] = self._final_values, self._initial_mass
        epidemic = np.zeros_like(expected_epidemic)
        shared = (self._susceptible_future, self.choices)
        backward_pass(world, expected_epidemic, self._curvature, self._scratch, self._expected, self.values, *shared)
        forward_pass(
            world,
            self._curvature,
            self._scratch,
            self._lottery,
            self._work,
            self._moved,
            *shared,
            self.mass,
            epidemic,
            self.totals,
        )
        return epidemic


@dataclass(frozen=True)
class Transition:
    timeline: Timeline
    world: Environment
    tax: float
    """The rate at the subsidy's peak."""
    epidemic: Floats
    values: Floats
    """In the first period, by type, health and wealth."""
    choices: Singles
    totals: Floats
    iterations: int
    residual: float


def subsidy_accounts(world: Environment, timeline: Timeline, totals: Floats) -> tuple[float, float]:
    """Present values of the subsidy, and of the revenue from a tax rate of 1."""
    discount = world.gross_return ** -np.arange(len(totals))
    outlay = np.einsum("tk,tkh->t", world.subsidy, totals[..., TAKE_UP])
    base = timeline.taxes_consumption * totals[..., CONSUMPTION].sum(axis=(1, 2))
    base = base + timeline.taxes_labour * np.einsum("kh,tkh->t", world.wage, totals[..., HOURS])
    return float(discount @ outlay), float(discount @ (timeline.tax_shape * base))


def solve_transition(steady: SteadyState, timeline: Timeline, expected: Floats | None = None) -> Transition:
    """`expected` is a first guess of the epidemic. By default people start by expecting none."""
    parameters = steady.parameters
    untaxed, sweeper = environment_for(steady, timeline), Sweeper(steady)
    _check_everyone_has_income(untaxed, steady)
    highest_tax = _HIGHEST_CONSUMPTION_TAX
    if timeline.taxes_labour:
        highest_tax = 1 - parameters.payroll_tax - _LEAST_KEPT_EARNINGS

    # The unknowns are the epidemic's three paths, flattened, and then the tax.
    guess = np.append(np.zeros((parameters.periods, 3)) if expected is None else expected, 0.0)
    ceiling = np.append(np.full(len(guess) - 1, np.inf), highest_tax)
    anderson = Anderson(memory=8)
    for iteration in range(1, parameters.max_iterations + 1):
        tax = float(guess[-1])
        world = with_tax(untaxed, timeline, tax)
        epidemic = sweeper.sweep(world, guess[:-1].reshape(-1, 3))
        outlay, base = subsidy_accounts(world, timeline, sweeper.totals)
        needed_tax = outlay / max(base, 1e-300)
        if tax == highest_tax and needed_tax > highest_tax:
            raise SolveError(_unaffordable(timeline, tax, tax * base / outlay))
        error = np.append(epidemic, min(needed_tax, highest_tax)) - guess
        peaks = np.maximum(epidemic.max(axis=0), 1e-9)
        weights = np.append(np.tile(1 / peaks, parameters.periods), 1 / max(tax, 0.1))
        residual = float(np.abs(error * weights).max())
        if residual <= parameters.tolerance and needed_tax <= highest_tax:
            values = sweeper.values[:, :, VALUE]
            return Transition(
                timeline, world, tax, epidemic, values, sweeper.choices, sweeper.totals, iteration, residual
            )
        if not np.isfinite(residual):
            break
        guess = np.clip(anderson.next_guess(guess, error, weights), 0, ceiling)
    raise SolveError(_not_converged(steady, sweeper.totals, np.abs(error * weights), iteration))


def _check_everyone_has_income(world: Environment, steady: SteadyState) -> None:
    destitute = (world.max_hours < _LEAST_HOURS) & (world.subsidy + world.pension < _LEAST_HOURS * steady.wage)
    if destitute.any():
        raise SolveError(
            f"from {steady.parameters.date_of(destitute.any(axis=1).argmax())} the lockdown allows no hours of "
            "work and no subsidy is paid, so workers without savings would have no income and nothing to eat. "
            "Raise max_outside_hours above 0, or pay a subsidy for as long as the cap is 0."
        )


def _unaffordable(timeline: Timeline, tax: float, covered: float) -> str:
    remedy = ', or fund it with "consumption"' if timeline.taxes_labour else ""
    return (
        f"the subsidy of ${timeline.subsidy.max():,.0f} a week is unaffordable: even a tax of {tax:.0%} "
        f"pays for only {covered:.0%} of it. Lower per_week or max_hours{remedy}."
    )


def certain_infection_remedy(steady: SteadyState) -> str:
    days = steady.parameters.period_days
    shorter = f"Set period_days to {days // 2}, or lower r0." if days > 1 else "Lower r0."
    return f"At r0 = {steady.parameters.r0:g} the chance of infection within {days} days would pass 1. {shorter}"


def _not_converged(steady: SteadyState, totals: Floats, errors: Floats, iterations: int) -> str:
    if not np.isfinite(errors).all():
        return (
            "households' problem has no finite solution with these settings. Loosen the policy, or bring "
            "risk_aversion and value_of_life nearer to their defaults."
        )
    period, path = divmod(int(errors.argmax()), 3)
    worst = "the tax" if period == len(totals) else f"{_PATHS[path]} on {steady.parameters.date_of(period)}"
    remedy = "Raise max_iterations or wealth_points, or loosen tolerance."
    if totals[..., CERTAIN].any():
        remedy = certain_infection_remedy(steady)
    return (
        f"the epidemic did not converge in {iterations} sweep{'s' * (iterations > 1)}: {worst} is still off by "
        f"{errors.max():.1e}, against a tolerance of {steady.parameters.tolerance:g}. {remedy}"
    )
