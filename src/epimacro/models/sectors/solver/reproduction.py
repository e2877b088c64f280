"""The reproduction number: the largest eigenvalue of the next-generation matrix."""

import numpy as np

from epimacro.models.sectors.solver.dynamics import census, contacts_on
from epimacro.models.sectors.symbols import BASIC, OLD, SUSCEPTIBLE, Coefficients, Contacts
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import compiled, formula


@formula
def _next_generation(x: Floats, shut: float, contacts: Contacts, coefficients: Coefficients, matrix: Floats) -> None:
    """Write the infections in each group (rows) that follow from one new case in each group (columns)."""
    count = census(x, shut)
    for source in range(3):
        natural = coefficients.natural_death[source]
        silent_days = 1 / (coefficients.asymptomatic_exit + natural)
        ill_days = silent_days * coefficients.to_symptoms / (coefficients.symptomatic_exit + natural)
        hospital_days = ill_days * coefficients.to_hospital[source] / (coefficients.hospital_exit + natural)
        work = contacts.work * silent_days * count.at_work[source] / count.workers
        home = contacts.home * (silent_days + ill_days) / (count.people - count.patients)
        for group in range(3):
            contact = coefficients.old_contact if max(group, source) == OLD else 1
            hospital = contacts.hospital * hospital_days if group == BASIC else 0
            matrix[group, source] = x[SUSCEPTIBLE, group] * (count.at_work[group] * work + contact * home + hospital)


@compiled
def reproduction_numbers(states: Floats, shutdown: Floats, transmission: Floats, coefficients: Coefficients) -> Floats:
    """One for each day."""
    numbers, matrix = np.empty(len(shutdown)), np.empty((3, 3))
    for day in range(len(shutdown)):
        _next_generation(states[day], shutdown[day], contacts_on(transmission, day), coefficients, matrix)
        numbers[day] = _largest_eigenvalue(matrix)
    return numbers


@formula
def _largest_eigenvalue(m: Floats) -> float:
    """Of a 3 x 3 matrix with no negative entry: Newton's method on its cubic falls to it from any column-sum bound."""
    minor = m[1, 1] * m[2, 2] - m[1, 2] * m[2, 1]
    trace = m[0, 0] + m[1, 1] + m[2, 2]
    minors = minor + m[0, 0] * (m[1, 1] + m[2, 2]) - m[0, 1] * m[1, 0] - m[0, 2] * m[2, 0]
    determinant = (
        m[0, 0] * minor
        - m[0, 1] * (m[1, 0] * m[2, 2] - m[1, 2] * m[2, 0])
        + m[0, 2] * (m[1, 0] * m[2, 1] - m[1, 1] * m[2, 0])
    )
    root = 0.0
    for column in range(3):
        root = max(root, m[0, column] + m[1, column] + m[2, column])
    for _ in range(60):
        fall = (((root - trace) * root + minors) * root - determinant) / ((3 * root - 2 * trace) * root + minors)
        if not fall > 0:
            break
        root -= fall
        if fall < 1e-6 * root:  # The error is now about the square of this.
            break
    return root
