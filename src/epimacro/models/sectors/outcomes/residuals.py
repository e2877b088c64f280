"""How far a simulation's kernels are from `equations.py`, at a fixed sample of its steps."""

import numpy as np

from epimacro.checks import Check
from epimacro.models.sectors import equations, implied
from epimacro.models.sectors.equations import EVERYONE
from epimacro.models.sectors.solver import dynamics, reproduction
from epimacro.models.sectors.solver.calibration import Calibration
from epimacro.models.sectors.solver.dynamics import NODE, REACH, WEIGHT
from epimacro.models.sectors.solver.simulation import Simulation
from epimacro.models.sectors.symbols import (
    ASYMPTOMATIC,
    DEATHS,
    HOSPITAL,
    INFECTIONS,
    LIFE,
    LIVING,
    NATURAL_DEATHS,
    OLD,
    OVERLOAD_DEATHS,
    RECOVERED,
    ROWS,
    SUSCEPTIBLE,
    SYMPTOMATIC,
    UTILITY,
    WORK,
    Coefficients,
)
from epimacro.numerics.arrays import Floats, Ints

_LIMIT = 1e-8
"""Both sides do the same sums, so only rounding separates them."""

_EIGENVALUE_LIMIT = 1e-5
"""The kernel's iteration stops within a millionth."""

_SPREAD = np.linspace(0, 1, 6) ** 2

_RATES = {
    "workers": ("Eq. 26, who works", [WORK]),
    "infection": ("Eqs. 1 to 5, infections", [INFECTIONS]),
    "overload": ("Eq. 18, deaths from overload", [OVERLOAD_DEATHS]),
    "deaths": ("The text after eq. 18, deaths", [DEATHS, NATURAL_DEATHS]),
    "asymptomatic": ("Eqs. 6 to 8, the susceptible and asymptomatic", [SUSCEPTIBLE, ASYMPTOMATIC]),
    "symptomatic": ("Eqs. 9 to 11, the symptomatic", [SYMPTOMATIC]),
    "hospital": ("Eqs. 12 to 14, patients", [HOSPITAL]),
    "recovered": ("Eqs. 15 to 17, the recovered", [RECOVERED]),
    "utility": ("Eq. 35, utility", [UTILITY, LIFE]),
}
"""Each comes before those that it feeds, so that the first to fail is the cause."""


def equation_checks(simulation: Simulation) -> list[Check]:
    coefficients, steps = simulation.calibration.coefficients, _sample(simulation)
    x, shut, transmission = _stages(simulation, steps)
    staged = len(x)
    x, shut, transmission = map(np.concatenate, zip((x, shut, transmission), _ever_after(simulation), strict=True))

    workers = equations.workers(x, shut)
    working, people = workers @ EVERYONE, equations.alive(x) @ EVERYONE
    at_work, transfer = dynamics.consumption_path(working, people, coefficients)
    stated = _stated_rates(x, shut, transmission, workers, (at_work, transfer), coefficients)
    tuned = dynamics.rates_of_change(x, shut, transmission, coefficients)
    # A flow can be the small difference of two large ones, so errors are also judged against the number of cases.
    size = abs(stated).max(axis=(0, 2)) + 1e-3 * x[:, ASYMPTOMATIC:RECOVERED].max() + 1e-200
    errors = (abs(tuned - stated).max(axis=(0, 2)) / size).tolist()

    gap = implied.transfer_gap(at_work, transfer, coefficients) * implied.marginal_utility(at_work)
    found = [
        *((name, title, max(errors[row] for row in rows)) for name, (title, rows) in _RATES.items()),
        ("output", "Eqs. 19 to 21, output", abs(equations.output(workers) / working - 1).max()),
        ("transfer", "Eq. 30, the best transfer", abs(gap).max()),
        ("motion", "Eqs. 36 and 37, discounting and steps in time", _motion(simulation, steps, stated[:staged])),
        ("ever_after", "Eq. 36, welfare after the last day", _tail(simulation, stated[staged:])),
    ]
    return [Check.of_equation(name, title, error, _LIMIT) for name, title, error in found]


def _sample(simulation: Simulation) -> Ints:
    """Steps from first to last, and then those at which hospitals are fullest and the shutdown matters most."""
    path = simulation.path[:-1, :, OLD]
    peaks = path[:, HOSPITAL].argmax(), (simulation.shutdown[:, 1] * (path[:, ASYMPTOMATIC] + 1e-30)).argmax()
    return np.append((_SPREAD * (len(path) - 1)).astype(int), peaks)


def _stages(simulation: Simulation, steps: Ints) -> tuple[Floats, Floats, Floats]:
    """The state, shutdown and transmission at the four Runge-Kutta stages of each step, stage by stage."""
    transmission = simulation.transmission[steps // simulation.steps_a_day]
    shut = simulation.shutdown[steps].T[list(NODE)].copy()
    states = [simulation.path[steps, :LIVING]]
    for stage in range(3):
        change = dynamics.rates_of_change(states[-1], shut[stage], transmission, simulation.calibration.coefficients)
        states.append(states[0] + REACH[stage + 1] / simulation.steps_a_day * change[:, :LIVING])
    return np.concatenate(states), shut.ravel(), np.concatenate([transmission] * 4)


def _ever_after(simulation: Simulation) -> tuple[Floats, Floats, Floats]:
    """The same for each node of the endless future, in which everyone is well and the old die out."""
    old_left = simulation.calibration.old_left
    x = np.zeros((len(old_left), LIVING, 3))
    x[:, RECOVERED] = equations.alive(simulation.path[-1])
    x[:, RECOVERED, OLD] *= old_left
    return x, np.full(len(x), simulation.lasting_share, float), np.zeros((len(x), 3))


def _stated_rates(
    x: Floats,
    shut: Floats,
    transmission: Floats,
    workers: Floats,
    consumed: tuple[Floats, Floats],
    coefficients: Coefficients,
) -> Floats:
    rates = np.empty((len(x), ROWS, 3))
    rates[:, INFECTIONS] = infected = equations.infections(x, shut, transmission, coefficients)
    rates[:, :LIVING] = equations.health_flows(x, infected, coefficients)
    rates[:, DEATHS] = equations.virus_deaths(x, coefficients)
    rates[:, OVERLOAD_DEATHS] = equations.overload_deaths(x, coefficients)
    rates[:, NATURAL_DEATHS] = equations.natural_deaths(x, coefficients).sum(axis=1)
    rates[:, WORK], rates[:, LIFE] = workers, equations.alive(x)
    rates[:, UTILITY] = equations.group_utility(x, workers, *consumed, coefficients)
    return rates


def _motion(simulation: Simulation, steps: Ints, stated: Floats) -> float:
    """Each step of the path that is reported, against the same step taken with the equations."""
    rates = stated.reshape(4, -1, ROWS, 3).copy()
    days = np.add.outer(REACH, steps) / simulation.steps_a_day
    rates[:, :, UTILITY:] *= equations.discount_factor(days, simulation.calibration.coefficients)[..., None, None]
    before, after = simulation.path[steps], simulation.path[steps + 1]
    expected = before + (WEIGHT @ rates.reshape(4, -1)).reshape(before.shape) / simulation.steps_a_day
    size = abs(after).max(axis=(0, 2)) + 1e-3 * before[:, ASYMPTOMATIC:RECOVERED].max() + 1e-200
    return float((abs(after - expected).max(axis=(0, 2)) / size).max())


def _tail(simulation: Simulation, stated: Floats) -> float:
    flows = stated[:, UTILITY:].reshape(len(stated), -1)
    expected = simulation.path[-1, UTILITY:].ravel() + simulation.calibration.weights_after(simulation.days) @ flows
    return float(abs(simulation.lifetime[UTILITY:].ravel() - expected).max() / abs(expected).max())


def reproduction_check(calibration: Calibration) -> Check:
    """It does not depend on the policy, so it is made at one state, with some immune and part of the sector shut."""
    x = calibration.healthy[None].copy()
    x[0, SUSCEPTIBLE], x[0, RECOVERED] = x[0, SUSCEPTIBLE] * [[0.6, 0.7, 0.8], [0.3, 0.2, 0.1]]
    at = x, np.array([0.4]), np.array([calibration.transmission.rates]), calibration.coefficients
    stated = implied.largest_eigenvalue(implied.next_generation(*at))[0]
    error = abs(reproduction.reproduction_numbers(*at)[0] - stated) / (stated + 1)
    return Check.of_equation("reproduction", "Eqs. 1 to 14, the reproduction number", error, _EIGENVALUE_LIMIT)
