"""Linear systems for states that drift along a grid and jump between its rows.

All take a sparse matrix A that sends point i of row r to points `cell[r, i]` and
`cell[r, i] + 1` with weights `lower[r, i]` and `upper[r, i]`, and then to row s with weight
`jump[r, s]`. Plain iteration needs thousands of steps when the drift is slow. A Gauss-Seidel
pass up the grid and another down follow the drift exactly, which leaves only the jumps to
iterate on, at a cost linear in the number of points.
"""

from typing import NamedTuple

import numpy as np

from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.jit import kernel, unsigned
from epimacro.numerics.markov import mix

_MOST_PASSES = 20_000
_NEGLIGIBLE = 1e-9


class Drift(NamedTuple):
    cell: Ints
    lower: Floats
    upper: Floats
    jump: Floats


def locate(grid: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The grid cell that holds each point, and how far along it the point lies."""
    cell = np.clip(np.searchsorted(grid, points, side="right") - 1, 0, len(grid) - 2)
    return cell, np.clip((points - grid[cell]) / (grid[cell + 1] - grid[cell]), 0, 1)


def present_value(drift: Drift, flow: Floats, tolerance: float = 1e-13) -> Floats:
    """Solve x = flow + A x."""
    value = np.zeros_like(flow)
    _relax_values(drift, flow, value, np.empty(flow.shape[1]), tolerance)
    return value


def stationary_mass(drift: Drift, inflow: Floats, start: Floats, tolerance: float = 1e-13) -> Floats:
    """Solve x = inflow + A'x."""
    mass = start.copy()
    _relax_mass(drift, inflow, mass, np.zeros_like(mass), np.empty(mass.shape[1]), tolerance)
    return mass


def dated_value(drift: Drift, multiples: Floats, flows: Floats) -> Floats:
    """The sum over periods t of A^t times that period's flow, which is `multiples[t] @ flows`."""
    periods, reach, left = int(np.flatnonzero(multiples.any(axis=1)).max(initial=-1)) + 1, 1, drift.jump
    while reach < periods and left.sum(axis=1).max() > _NEGLIGIBLE:
        reach, left = 2 * reach, left @ left
    value = np.zeros(flows.shape[1:])
    _add_up_backward(drift, np.ascontiguousarray(multiples[: min(reach, periods)]), flows, value, np.empty_like(value))
    return value


@kernel
def _add_up_backward(drift: Drift, multiples: Floats, flows: Floats, value: Floats, ahead: Floats) -> None:
    rows, points = value.shape
    for t in range(len(multiples) - 1, -1, -1):
        mix(drift.jump, value, ahead)
        for row in range(rows):
            for i in range(points):
                j = unsigned(drift.cell[row, i])
                value[row, i] = drift.lower[row, i] * ahead[row, j] + drift.upper[row, i] * ahead[row, j + unsigned(1)]
            for flow in range(len(flows)):
                for i in range(points):
                    value[row, i] += multiples[t, flow] * flows[flow, row, i]


@kernel
def _relax_values(drift: Drift, flow: Floats, value: Floats, others: Floats, tolerance: float) -> None:
    rows, points = value.shape
    for _ in range(_MOST_PASSES):
        change, size = 0.0, 0.0
        for row in range(rows - 1, -1, -1):
            for i in range(points):
                others[i] = 0.0
            for target in range(rows):
                if target != row and drift.jump[row, target] != 0:
                    for i in range(points):
                        others[i] += drift.jump[row, target] * value[target, i]
            stay = drift.jump[row, row]
            for turn in range(2 * points):
                i = turn if turn < points else 2 * points - 1 - turn
                j, lower, upper = drift.cell[row, i], drift.lower[row, i], drift.upper[row, i]
                error = flow[row, i] - value[row, i]
                error += lower * (others[j] + stay * value[row, j])
                error += upper * (others[j + 1] + stay * value[row, j + 1])
                step = error / (1 - stay * (lower * (j == i) + upper * (j + 1 == i)))
                value[row, i] += step
                change, size = max(change, abs(step)), max(size, abs(value[row, i]))
        if not change > tolerance * size:
            return


@kernel
def _relax_mass(drift: Drift, inflow: Floats, mass: Floats, moved: Floats, arriving: Floats, tolerance: float) -> None:
    rows, points = mass.shape
    for row in range(rows):
        for i in range(points):
            moved[row, drift.cell[row, i]] += drift.lower[row, i] * mass[row, i]
            moved[row, drift.cell[row, i] + 1] += drift.upper[row, i] * mass[row, i]
    for _ in range(_MOST_PASSES):
        change = 0.0
        for row in range(rows):
            for i in range(points):
                arriving[i] = inflow[row, i]
            for source in range(rows):
                if source != row and drift.jump[source, row] != 0:
                    for i in range(points):
                        arriving[i] += drift.jump[source, row] * moved[source, i]
            stay = drift.jump[row, row]
            for turn in range(2 * points):
                i = turn if turn < points else 2 * points - 1 - turn
                j, lower, upper = drift.cell[row, i], drift.lower[row, i], drift.upper[row, i]
                error = arriving[i] + stay * moved[row, i] - mass[row, i]
                step = error / (1 - stay * (lower * (j == i) + upper * (j + 1 == i)))
                mass[row, i] += step
                moved[row, j] += lower * step
                moved[row, j + 1] += upper * step
                change += abs(step)
        if not change > tolerance:
            return
