"""Broyden's method, for a few equations that are slow to evaluate and are solved again and again."""

from collections.abc import Callable

import numpy as np

from epimacro.numerics.arrays import Floats

_DIFFERENCE, _LONGEST_STEP, _MOST_STEPS = 1e-5, 0.5, 25


def broyden(
    errors: Callable[[Floats], Floats], start: Floats, tolerance: float, jacobian: Floats | None = None
) -> tuple[Floats, Floats] | None:
    """A root, which is the last point evaluated, and the Jacobian there. None as soon as it makes no progress.

    Unlike scipy's, it can start from the `jacobian` of a like problem. Importing those also takes longer than solving.
    """
    point, error = start, errors(start)
    if jacobian is None:
        shifts = _DIFFERENCE * np.eye(len(start))
        jacobian = np.column_stack([errors(start + shift) - error for shift in shifts]) / _DIFFERENCE
    first = np.abs(error).max()
    for _ in range(_MOST_STEPS):
        if not (np.isfinite(jacobian).all() and np.abs(error).max() <= 2 * first):
            return None
        step = -np.linalg.lstsq(jacobian, error, rcond=None)[0]
        step *= min(1, _LONGEST_STEP / max(np.abs(step).max(), 1e-300))
        point, earlier, error = point + step, error, errors(point + step)
        if np.abs(error).max() < tolerance:
            return point, jacobian
        if np.abs(step).max() > 100 * tolerance:  # A shorter one would teach it only noise.
            jacobian = jacobian + np.outer(error - earlier - jacobian @ step, step) / (step @ step)
    return None
