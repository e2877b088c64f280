"""The best shutdown for a planner with given weights: logistic (section 3.3) or of any shape (3.3.1)."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import product
from math import exp

import numpy as np
from scipy.optimize import minimize

from epimacro.errors import SolveError
from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.settings.parameters import MOST_DAYS, YEAR
from epimacro.models.sectors.settings.policy import (
    Policy,
    Shutdown,
    ShutdownStep,
    logistic,
    logistic_end,
    logistic_policy,
)
from epimacro.models.sectors.solver.adjoint import final_costate, shutdown_gradient
from epimacro.models.sectors.solver.simulation import (
    Simulation,
    follow,
    least_days,
    longer,
    simulate,
    step_times,
)
from epimacro.models.sectors.symbols import LIFE, UTILITY
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import MOST_STEPS

FREE_DAYS = MOST_STEPS - 1
"""The most days that a free-form path controls: with its reopening, the longest schedule."""

_MOST_ITERATIONS = 2000
_REMEDIES = {
    "share": "Give search.share, midpoint_days or reopening_days one value in place of a range.",
    "free_form": "Set search.free_form = false.",
}
_STARTS = 2
_IMPOSSIBLE = 1e9
"""The loss from a path on which output cannot cover hospitals, or the epidemic never ends."""


class Planner:
    """`weights` has one entry a group. A score is lifetime utility, less that under no policy.

    Its unit is a year of everyone's log consumption, in which a day's shutdown has a gradient far from rounding error.
    """

    def __init__(self, economy: SectorsEconomy, weights: Floats) -> None:
        self.calibration, self._baseline = economy.calibration, economy.baseline
        self.weights = weights / (weights @ economy.baseline[LIFE] * self.calibration.parameters.discount_rate)

    def score(self, simulation: Simulation) -> float:
        score = float(self.weights @ (simulation.lifetime[UTILITY] - self._baseline[UTILITY]))
        return score if np.isfinite(score) and simulation.is_over else -_IMPOSSIBLE

    def gradient(self, simulation: Simulation) -> Floats:
        """Of the score, in each entry of the simulation's `shutdown`."""
        calibration, path, weights = self.calibration, simulation.path, tuple(self.weights.tolist())
        discounted_days = calibration.weights_after(simulation.days)
        final = final_costate(path[-1], calibration.old_left, discounted_days, weights, calibration.coefficients)
        gradient = shutdown_gradient(
            path,
            simulation.shutdown,
            simulation.transmission,
            simulation.steps_a_day,
            final,
            weights,
            calibration.coefficients,
        )
        return gradient if np.isfinite(gradient).all() else np.zeros_like(gradient)


class LogisticPaths:
    """The logistic paths within a search's ranges. A point is (share, midpoint in years, log of reopening days)."""

    def __init__(self, economy: SectorsEconomy, ranges: Sequence[tuple[float, float]]) -> None:
        self._economy, (share, midpoint_days, reopening_days) = economy, ranges
        self._bounds = np.array([share, np.divide(midpoint_days, YEAR), np.log(reopening_days)])

    def best(self, weights: Floats) -> Policy:
        planner = Planner(self._economy, weights)

        def loss(point: Floats) -> tuple[float, Floats]:
            simulation = self._simulate(point)
            share, midpoint, reopening = _natural(point)
            days = step_times(simulation.days, simulation.steps_a_day)
            shape, by_shutdown = logistic(1, midpoint, reopening, days), planner.gradient(simulation)
            by_midpoint = by_shutdown * (4 * share / reopening) * shape * (1 - shape)
            gradient = [np.vdot(by_shutdown, shape), YEAR * by_midpoint.sum(), np.vdot(by_midpoint, days - midpoint)]
            return -planner.score(simulation), -np.array(gradient)

        ranked = sorted(self._design, key=lambda tried: -float(planner.weights @ tried[1]))
        starts = [self._slight(planner), *(point for point, _ in ranked[:_STARTS])]
        point, least = min((_descend(loss, start, self._bounds, "share") for start in starts), key=lambda end: end[1])
        if least >= 0 and self._bounds[0, 0] == 0:
            return Policy()
        return logistic_policy(dict(zip(("share", "midpoint_days", "reopening_days"), _natural(point), strict=True)))

    def _slight(self, planner: Planner) -> Floats:
        """The slight shutdown that does most good: it stops once the gradient at no shutdown has its largest sum."""
        unchecked = self._simulate(np.zeros(3))
        steps = planner.gradient(unchecked).sum(axis=1).cumsum().argmax()
        return np.array([0.02, steps / unchecked.steps_a_day / YEAR, self._bounds[2, 0]])

    @cached_property
    def _design(self) -> list[tuple[Floats, Floats]]:
        """A coarse grid, denser at early midpoints, with each group's utility. Every planner starts from it."""
        low, high = self._bounds.T
        fractions = product((0.25, 0.6, 0.95), (0.02, 0.05, 0.09, 0.14, 0.21, 0.32, 0.55, 1), (0.25,))
        points = np.unique(low + (high - low) * np.array(list(fractions)), axis=0)
        utilities = (self._simulate(point).lifetime[UTILITY] for point in points)
        return list(zip(points, np.nan_to_num(list(utilities), nan=-_IMPOSSIBLE), strict=True))

    def _simulate(self, point: Floats) -> Simulation:
        share, midpoint, reopening = _natural(point)
        days = least_days(self._economy.calibration, logistic_end(midpoint, reopening))
        return _to_the_end(self._economy, days, lambda times: logistic(share, midpoint, reopening, times))


def _natural(point: Floats) -> tuple[float, float, float]:
    # Rounding keeps a value that sits on a bound inside it.
    return float(point[0]), round(float(point[1]) * YEAR, 9), round(exp(point[2]), 9)


def best_free_form(economy: SectorsEconomy, weights: Floats, most: float, guesses: Sequence[Policy]) -> Policy:
    """One share for each day, of at most `most`, improved from each of `guesses` in turn."""
    calibration, planner = economy.calibration, Planner(economy, weights)
    starts = [follow(calibration, guess.shutdown).simulation.daily_shutdown[:-1] for guess in guesses]
    free = min(max(map(len, starts)), FREE_DAYS)

    def loss(shares: Floats) -> tuple[float, Floats]:
        padded = np.append(shares, 0)
        days = least_days(calibration, free)
        simulation = _to_the_end(economy, days, lambda times: padded[np.minimum(times, free).astype(int)])
        daily = planner.gradient(simulation).reshape(simulation.days, -1).sum(axis=1)
        # In days, the loss has a curvature near 1, which is the method's first guess.
        return -YEAR * planner.score(simulation), -YEAR * daily[:free]

    bounds = np.tile((0, most), (free, 1))
    ends = [_descend(loss, np.append(start, np.zeros(free))[:free], bounds, "free_form") for start in starts]
    return _as_schedule(min(ends, key=lambda end: end[1])[0], calibration.parameters.start_date)


def _to_the_end(economy: SectorsEconomy, days: int, path: Callable[[Floats], Floats]) -> Simulation:
    """A search would exploit a horizon that cut the epidemic short, so each trial runs to its own end."""
    while True:
        simulation = simulate(economy.calibration, path(step_times(days, economy.steps_a_day)), economy.steps_a_day)
        if simulation.is_over or days >= MOST_DAYS:
            return simulation
        days = longer(days)


def _descend(
    loss: Callable[[Floats], tuple[float, Floats]], start: Floats, bounds: Floats, setting: str
) -> tuple[Floats, float]:
    """`setting` is the one in [search] to change if the descent does not stop."""
    options = {"maxiter": _MOST_ITERATIONS, "ftol": 1e-9, "gtol": 1e-5}
    found = minimize(loss, start.clip(*bounds.T), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    # A line search that stalls has met rounding error or the kink at hospital capacity, and is at the optimum.
    if found.get("status") == 1:
        raise SolveError(
            f"the search for the best shutdown was still improving after {_MOST_ITERATIONS:,} steps. "
            + _REMEDIES[setting],
            field=("search", setting),
        )
    return found.x, float(found.fun)


def _as_schedule(shares: Floats, outbreak: dt.date) -> Policy:
    levels = np.append(shares.round(3), 0) + 0.0
    changes = np.flatnonzero(np.diff(levels, prepend=0)).tolist()
    steps = tuple(ShutdownStep(date=outbreak + dt.timedelta(day), share=levels[day]) for day in changes)
    return Policy(shutdown=Shutdown(schedule=steps)) if steps else Policy()
