"""Finding the likeliest parameters with few solves.

Log weekly deaths are nearly linear in the unknowns. So each round measures their slopes, maximises the likelihood of
that linear model within a box, and solves the real model there. The box shrinks when the two disagree.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import minimize

from epimacro import progress
from epimacro.errors import EpimacroError, SolveError
from epimacro.numerics.arrays import Floats
from epimacro.studies.fit.expectation import STRAY_DEATHS, Expectation
from epimacro.studies.fit.likelihood import likeliest_scatter, log_likelihood, score
from epimacro.studies.fit.request import DELAY, DEPTH

MOST_ROUNDS = 60
_OTHER_STARTS = {"r0": (1.3, 2, 3, 4.5), DEPTH: (0.5, 1.5), DELAY: (18,)}
"""Tried beside the scenario's values, in every combination, because the likelihood has several peaks in these."""
_SEED = "initial_infected_share"
_NUDGE = 0.004
_STEEP = 1
_SMALLEST_BOX = 2e-3
_NEGLIGIBLE_GAIN = 0.005
"""In log likelihood. It is a tenth of a standard error."""


@dataclass(frozen=True)
class Point:
    free: Floats
    means: Floats
    """Of every week, the held-out ones included."""
    scatter: float
    merit: float
    """The log likelihood, less the penalty for straying from the start."""


class Search:
    def __init__(self, expected: Expectation) -> None:
        self._expected = expected
        self._counts = expected.weeks.deaths[: expected.weeks.fitted]
        self._start = np.array([each.free(each.start) for each in expected.unknowns])
        self._prior_sd = np.array([each.prior_sd for each in expected.unknowns])
        self._names = [each.name for each in expected.unknowns]
        self._failure: EpimacroError | None = None
        self.jumps_in: list[str] = []
        """The unknowns in which the model's deaths jump, right beside the estimate."""
        self.blocked_by: EpimacroError | None = None
        """Why the model has no solution at likelier values than those found, if that is what stopped the search."""

    def best(self) -> tuple[Point, Floats]:
        """The likeliest point, and there the slope of each week's log mean in each unknown."""
        progress.step("Trying starting values")
        starts = [point for point in map(self._seeded, self._starts()) if point]
        if self._failure and not starts:
            raise self._failure
        point, box = max(starts, key=lambda each: each.merit), 1.0
        for number in range(1, MOST_ROUNDS + 1):
            progress.step(f"Fitting, round {number}: log likelihood {point.merit:.2f}")
            slopes = self._slopes(point, _NUDGE)
            better, box = self._improved(point, slopes, box)
            if better is None:
                return point, self._smooth(slopes, self._slopes(point, -_NUDGE))
            point = better
        raise SolveError(
            f"the fit was still improving after {MOST_ROUNDS} rounds. The data may not tell "
            f"{', '.join(self._names)} apart: estimate fewer of them, or fit more weeks."
        )

    def _point(self, free: Floats) -> Point | None:
        """None where the model has no solution, or refuses the values."""
        try:
            means = self._expected(free)
        except EpimacroError as error:
            self._failure = error
            return None
        fitted = means[: len(self._counts)]
        scatter = likeliest_scatter(self._counts, fitted)
        return Point(free, means, scatter, log_likelihood(self._counts, fitted, scatter) - self._penalty(free))

    def _penalty(self, free: Floats) -> float:
        return float((((free - self._start) / self._prior_sd) ** 2).sum() / 2)

    def _starts(self) -> list[Floats]:
        tried = [
            dict.fromkeys([start, *map(each.free, _OTHER_STARTS.get(each.name, ()))])
            for each, start in zip(self._expected.unknowns, self._start, strict=True)
        ]
        return [np.array(start) for start in product(*tried)]

    def _seeded(self, free: Floats) -> Point | None:
        """A start whose first infections are scaled to give the deaths of the first weeks."""
        best = point = self._point(free)
        if _SEED not in self._names:
            return best
        # Deaths are in proportion to the seed only while few are infected, so try a small one too.
        direction, early = np.array(self._names) == _SEED, slice(0, max(len(self._counts) // 5, 2))
        for _ in range(3):
            gap = -3.0
            if point:
                modelled = max((point.means[early] - STRAY_DEATHS).sum(), 1e-9)
                gap = float(np.log((self._counts[early].sum() + 1) / modelled).clip(-8, 3))
            if abs(gap) < 0.7:
                break
            point = self._point(free := free + gap * direction)
            if point and (not best or point.merit > best.merit):
                best = point
        return best

    def _slopes(self, point: Point, step: float) -> Floats:
        columns = []
        for name, unit in zip(self._names, np.eye(len(point.free)), strict=True):
            for nudge in (step, -step):
                if near := self._point(point.free + nudge * unit):
                    columns.append(np.log(near.means / point.means) / nudge)
                    break
            else:
                raise SolveError(f"the model has no solution when {name} moves either way: {self._failure}")
        return np.column_stack(columns)

    def _smooth(self, ahead: Floats, behind: Floats) -> Floats:
        """A jump in the model would pass for a steep slope, and so for a precise estimate."""
        steepness = np.linalg.norm([ahead, behind], axis=1)
        jumps = steepness.max(axis=0) > 2 * steepness.min(axis=0) + _STEEP
        self.jumps_in = [name for name, jump in zip(self._names, jumps, strict=True) if jump]
        return np.where(jumps, np.where(steepness[0] < steepness[1], ahead, behind), (ahead + behind) / 2)

    def _improved(self, point: Point, slopes: Floats, box: float) -> tuple[Point | None, float]:
        """A likelier point and the next box, or None if there is nothing left to gain."""
        self.blocked_by = None
        while box >= _SMALLEST_BOX:
            step, promised = self._linear_step(point, slopes[: len(self._counts)], box)
            reach = float(abs(step).max())
            if promised < _NEGLIGIBLE_GAIN:
                break
            trial = self._point(point.free + step)
            self.blocked_by = self.blocked_by if trial else self._failure
            gained = trial.merit - point.merit if trial else -np.inf
            if gained > 0.1 * promised:
                return trial, min(max(box, 2 * reach), 3) if gained > 0.6 * promised else reach / 1.5
            box = reach / 3
        return None, box

    def _linear_step(self, point: Point, slopes: Floats, box: float) -> tuple[Floats, float]:
        means = point.means[: len(self._counts)]

        def cost(step: Floats) -> tuple[float, Floats]:
            free, moved = point.free + step, means * np.exp((slopes @ step).clip(-30, 30))
            gradient = (free - self._start) / self._prior_sd**2 - score(self._counts, moved, point.scatter) @ slopes
            return self._penalty(free) - log_likelihood(self._counts, moved, point.scatter), gradient

        bounds = [(-box, box)] * len(point.free)
        found = minimize(cost, np.zeros_like(point.free), jac=True, bounds=bounds, options={"ftol": 1e-12})
        return found.x, -found.fun - point.merit
