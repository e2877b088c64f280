"""A short, slow solver that knows only `equations.py`. Change an equation there, and this gives the new answer."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from epimacro.models.sectors import equations, implied
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.settings.policy import Shutdown
from epimacro.models.sectors.solver.calibration import calibrate
from epimacro.models.sectors.symbols import LIVING, RECOVERED, Coefficients
from epimacro.numerics.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True)
class Solution:
    """A path, at the times that make a quadrature rule for all of the future."""

    coefficients: Coefficients
    days: Floats
    weights: Floats
    """The days that each of those times stands for."""
    health: Floats
    """[time, health, group]"""
    workers: Floats
    worker_consumption: Floats
    transfer: Floats
    deaths: Floats
    """From the virus, by group, as shares of the first day's population."""

    def welfare(self, scale: float = 1) -> Floats:
        """Equation 36 for each group, with all consumption multiplied by `scale`."""
        consumed = scale * self.worker_consumption, scale * self.transfer
        flow = equations.group_utility(self.health, self.workers, *consumed, self.coefficients)
        return (self.weights * equations.discount_factor(self.days, self.coefficients)) @ flow

    def gain_pct(self, baseline: "Solution", weights: Floats = equations.EVERYONE) -> float:
        """The lasting rise in `baseline`'s consumption worth as much, to a planner with `weights` on the groups."""
        target = weights @ self.welfare()
        return 100 * (brentq(lambda scale: weights @ baseline.welfare(scale) - target, 1e-3, 1e3) - 1)


def solve(parameters: Parameters, shutdown: Shutdown | None = None) -> Solution:
    """Follow the epidemic for `parameters.horizon_days`, which must outlast it and the shutdown, and then for ever."""
    calibration, horizon = calibrate(parameters), parameters.horizon_days
    coefficients, daily = calibration.coefficients, calibration.daily_transmission(horizon + 1)

    def shut(days: Floats) -> Floats:
        return shutdown.path(parameters.start_date, np.minimum(days, horizon)) if shutdown else 0 * days

    def change(day: float, state: Floats) -> Floats:
        x = state.reshape(LIVING + 1, 3)  # The last row counts the virus's deaths.
        infected = equations.infections(x, shut(np.array(day)), daily[min(int(day), horizon)], coefficients)
        return np.append(equations.health_flows(x, infected, coefficients), equations.virus_deaths(x, coefficients))

    def follow(start: Floats, edges: Floats, **options: float) -> tuple[Floats, Floats, Floats]:
        """Times, their weights and the states then. The last time, which has no weight, is the last edge."""
        half = np.diff(edges)[:, None] / 2
        days = np.append(edges[:-1, None] + half * (1 + _NODES), edges[-1])
        path = solve_ivp(change, edges[[0, -1]], start.ravel(), t_eval=days, rtol=1e-9, atol=1e-14, **options)
        return days, np.append(half * _WEIGHTS, 0), path.y.T.reshape(-1, LIVING + 1, 3)

    # Steps are kept short, so that none jumps over a brief shutdown.
    epidemic = follow(calibration.start[: LIVING + 1], np.arange(horizon + 1.0), max_step=2)
    last, well = epidemic[2][-1], np.zeros((LIVING + 1, 3))
    well[RECOVERED], well[LIVING] = equations.alive(last), last[LIVING]
    ever_after = follow(well, horizon + np.geomspace(1, 40 / coefficients.discount, 60) - 1)

    days, weights, path = map(np.concatenate, zip(epidemic, ever_after, strict=True))
    workers = equations.workers(path, shut(days))
    consumed = implied.consumption(workers, equations.alive(path) @ equations.EVERYONE, coefficients)
    return Solution(coefficients, days, weights, path[:, :LIVING], workers, *consumed, path[-1, LIVING])
