"""What follows from `equations.py` by differentiating and solving it, so that no algebra is written twice."""

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.sectors import equations
from epimacro.models.sectors.symbols import ASYMPTOMATIC, LIVING, RECOVERED, Coefficients
from epimacro.numerics.arrays import Floats
from epimacro.numerics.calculus import derivative

_STEP = 1e-30
_MOST_ROUNDS = 100

_CASES = slice(ASYMPTOMATIC, RECOVERED)
_ONE_CASE = np.eye(LIVING * 3).reshape(-1, LIVING, 3)[3 * ASYMPTOMATIC : 3 * RECOVERED]
"""[kind of case, health, group]: one asymptomatic, symptomatic or hospital case in each group."""


def marginal_utility(consumption: Floats) -> Floats:
    return derivative(equations.utility, consumption)


def transfer_gap(worker_consumption: Floats, transfer: Floats, coefficients: Coefficients) -> Floats:
    """Equation 30, the planner's first-order condition: 1 / u'(c^w) - (1 + T'(c^n)) / u'(c^n).

    It is 0 at the best transfer, and negative above it, even where that would leave workers less than nothing.
    """
    price = 1 + derivative(lambda each: equations.transfer_waste(each, coefficients), transfer)
    return np.sign(worker_consumption) / marginal_utility(abs(worker_consumption)) - price / marginal_utility(transfer)


def consumption(workers: Floats, people: Floats, coefficients: Coefficients) -> tuple[Floats, Floats]:
    """Equations 31 and 32, by the secant method: c^w and c^n, for `workers` by group and `people` in all."""
    output, working = equations.output(workers), workers @ equations.EVERYONE

    def left_for_workers(transfer: Floats) -> Floats:
        return equations.worker_consumption(transfer, output, working, people, coefficients)

    def gap_at(transfer: Floats) -> Floats:
        return transfer_gap(left_for_workers(transfer), transfer, coefficients)

    last = (output - coefficients.capacity) / people
    last_gap, transfer = gap_at(last), 0.9 * last
    for _ in range(_MOST_ROUNDS):
        gap = gap_at(transfer)
        step = gap * (transfer - last) / (gap - last_gap + (gap == last_gap))
        last, last_gap, transfer = transfer, gap, np.maximum(transfer - step, transfer / 10)
        if (abs(step) <= 1e-11 * transfer).all():
            return left_for_workers(transfer), transfer
    raise SolveError(
        "no transfer meets the planner's first-order condition (equation 30). Output must cover hospitals, utility "
        "must be concave and the waste in transfers convex."
    )


def flow_values(life_year: float, sickness_cost: float, usual_consumption: float) -> tuple[float, float]:
    """Section 4: u bar and u hat, when a year of life is worth `life_year` years of `usual_consumption`."""
    usual = np.asarray(usual_consumption)
    being_alive = life_year * usual_consumption * float(marginal_utility(usual))
    return being_alive - float(equations.utility(usual)), -sickness_cost * being_alive


def next_generation(x: Floats, shutdown: Floats, transmission: Floats, coefficients: Coefficients) -> Floats:
    """[..., infected group, infecting group]: the infections that follow from one new case, where `x` has no cases."""
    seeded = x[..., None, :LIVING, :] + 1j * _STEP * _ONE_CASE
    caused = equations.infections(seeded, shutdown[..., None], transmission[..., None, :], coefficients).imag
    moves = equations.health_flows(seeded, np.zeros_like(seeded[..., 0, :]), coefficients)[..., _CASES, :].imag
    over_a_case = np.linalg.solve(-moves.reshape(*moves.shape[:-2], -1), caused)
    return over_a_case[..., :3, :].swapaxes(-1, -2)


def largest_eigenvalue(matrix: Floats) -> Floats:
    """Of a next-generation matrix, the reproduction number."""
    return abs(np.linalg.eigvals(matrix)).max(axis=-1)
