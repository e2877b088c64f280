"""Finding the likeliest point with few full solves.

Each round minimises the cost of a local model, solves the real one at its answer, and goes on from there if the true
cost fell. The local model is the recipe's stand-in, with logs of deaths that are linear in whatever that leaves out.
"""

from contextlib import suppress

import numpy as np
from scipy.optimize import least_squares

from epimacro import progress
from epimacro.errors import EpimacroError, SolveError
from epimacro.numerics.arrays import Floats
from epimacro.studies.fit.posterior import Posterior, Solved
from epimacro.studies.fit.priors import R0, SEED

MOST_ROUNDS = 60
NEGLIGIBLE_GAIN = 0.01
"""In log posterior. It is a seventh of a standard error."""
_NUDGE, _COSTLY_NUDGE = 1e-6, 0.01
_FIRST_REACH, _RETREATS = 0.5, 4
_R0_SHIFTS, _SEED_SHIFTS = (-0.8, -0.4, 0.0, 0.4), np.arange(-24.0, 13)
_FIRST_SEED = -16
_FLOOR = 1e-6


class Local:
    """The cost near one solve."""

    def __init__(self, posterior: Posterior, solved: Solved) -> None:
        self._posterior, self._solved = posterior, solved
        self._slopes = np.zeros((len(solved.point), len(solved.means)))
        for at in np.flatnonzero(posterior.is_costly).tolist():
            self._slopes[at] = self._slope(at)

    def _slope(self, at: int) -> Floats:
        posterior, solved = self._posterior, self._solved
        for nudge in (_COSTLY_NUDGE, -_COSTLY_NUDGE):
            try:
                near = posterior.solve(solved.point + nudge * (np.arange(len(solved.point)) == at))
                return np.log((near.means + _FLOOR) / (solved.means + _FLOOR)) / nudge
            except EpimacroError as error:
                failure = error
        name = posterior.names[at] if at < len(posterior.names) else "the unexplained factor"
        raise SolveError(f"the model has no solution when {name} moves either way: {failure}")

    def residuals(self, points: Floats) -> Floats:
        linear = np.exp(((points - self._solved.point) @ self._slopes).clip(-30, 30))
        return self._posterior.residuals(points, linear * self._posterior.means_near(self._solved, points))

    def jacobian(self, point: Floats) -> Floats:
        residuals = self.residuals(np.vstack([point + _NUDGE * np.eye(len(point)), point]))
        return (residuals[:-1] - residuals[-1]).T / _NUDGE

    def minimum(
        self, start: Floats, reach: float, offsets: Floats | float = 0, is_rough: bool = False
    ) -> tuple[Floats, float]:
        """The best point and its cost. Costly entries move by `reach` at most. `offsets` are added to the residuals."""
        posterior, centre = self._posterior, self._solved.point
        room = np.where(posterior.is_costly, reach * np.minimum(2 * posterior.sd, 3), np.inf)
        low, high = np.maximum(posterior.low, centre - room), np.minimum(posterior.high, centre + room)
        found = least_squares(
            lambda point: self.residuals(point[None])[0] + offsets,
            start.clip(low, high),
            self.jacobian,
            bounds=(low, high),
            x_scale=np.minimum(posterior.sd, 2),
            ftol=1e-3 if is_rough else 1e-5,
            max_nfev=60,
        )
        return found.x, found.cost


def descend(posterior: Posterior, start: Floats | None) -> tuple[Solved, Local]:
    """The likeliest point, and the local model there."""
    best, reach = _first(posterior, start), _FIRST_REACH
    for number in range(1, MOST_ROUNDS + 1):
        progress.step(f"Fitting, round {number}: log posterior {-best.cost:.2f}")
        local = Local(posterior, best)
        point, cost = local.minimum(best.point, reach)
        for _ in range(_RETREATS):
            if (promised := best.cost - cost) < NEGLIGIBLE_GAIN:
                return best, local
            if (trial := _tried(posterior, point)) and trial.cost < best.cost:
                break
            point, reach = best.point + (point - best.point) / 3, reach / 3
            cost = float((local.residuals(point[None]) ** 2).sum() / 2)
            cost = min(cost, best.cost - promised / 3)
        else:
            return best, local
        if best.cost - trial.cost > promised / 2:
            reach = min(2 * reach, 4 * _FIRST_REACH)
        best = trial
    raise SolveError(
        f"the fit was still improving after {MOST_ROUNDS} rounds. The data may not tell "
        f"{', '.join(posterior.names)} apart: estimate fewer of them, or fit other weeks."
    )


def _tried(posterior: Posterior, point: Floats) -> Solved | None:
    """None where the model has no solution, or refuses the values."""
    with suppress(EpimacroError):
        return posterior.solve(point)
    return None


def _first(posterior: Posterior, start: Floats | None) -> Solved:
    """With no usable `start`, the best of a grid over r0 and the first infections."""
    if start is not None and (solved := _tried(posterior, start.clip(posterior.low, posterior.high))):
        return solved
    progress.step("Trying starting values")
    r0, seed = posterior.direction(R0), posterior.direction(SEED)
    centre = np.where(seed, _FIRST_SEED, posterior.mean).clip(posterior.low, posterior.high)
    solved, rows = posterior.solve(centre), [centre + shift * r0 for shift in _R0_SHIFTS[: 4 * r0.any()]] or [centre]
    if solved.course.nearby and not posterior.is_costly.any():
        local, found = Local(posterior, solved), []
        for row in rows:
            grid = (row + np.outer(_SEED_SHIFTS, seed)).clip(posterior.low, posterior.high)
            found.append(local.minimum(grid[(local.residuals(grid) ** 2).sum(axis=1).argmin()], _FIRST_REACH))
        trials = [_tried(posterior, min(found, key=lambda each: each[1])[0])]
    else:
        trials = [_seeded(posterior, row.clip(posterior.low, posterior.high), seed) for row in rows]
    return min([solved, *filter(None, trials)], key=lambda each: each.cost)


def _seeded(posterior: Posterior, point: Floats, seed: Floats) -> Solved | None:
    """With first infections that are scaled to give the deaths of the first weeks."""
    solved, early = _tried(posterior, point), slice(0, min(len(posterior.counts), 3))
    for _ in range(2 * bool(seed.any())):
        if solved:
            gap = np.log((posterior.counts[early].sum() + 1) / max(solved.means[early].sum(), 1e-9))
            solved = _tried(posterior, (solved.point + gap * seed).clip(posterior.low, posterior.high)) or solved
    return solved
