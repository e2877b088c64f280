"""How the next guess of the epidemic is chosen."""

import numpy as np

from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats

_NEAR = 0.02
_SETBACK = 2.0
"""A step that multiplies the error by this much is taken back."""

_BOLD_SETBACKS, _CAUTIOUS_STEP, _SHORTEST_STEP = 2, 0.3, 0.02
_STALLED_SWEEPS = 7


class Steps:
    """Anderson's steps, with a retreat from any that makes things much worse.

    Expecting hospitals to fill, people may rush to be infected first, and a guess beyond that cliff teaches
    nothing. After a few such setbacks the steps are short and plain until the solution is near.
    """

    def __init__(self, patience: int = 1, coarse: "Steps | None" = None) -> None:
        """`coarse` took the steps to the same equilibrium on a coarser grid."""
        self._anderson: Anderson = coarse._anderson.for_a_like_function() if coarse else Anderson(memory=8, patience=10)
        self._kept: tuple[Floats, Floats, Floats] | None = None
        self._setbacks = self._retreats = self._since_progress = 0
        self._step = _CAUTIOUS_STEP
        self._least, self._patience = np.inf, patience * _STALLED_SWEEPS

    @property
    def are_stalled(self) -> bool:
        """Near the solution, and getting no nearer."""
        return self._least < _NEAR and self._since_progress >= self._patience

    def next_guess(self, guess: Floats, error: Floats, weights: Floats) -> Floats:
        """`error` is the outcome less the `guess`, and `weights` puts its entries on one scale."""
        residual = _size(error, weights)
        self._since_progress += 1
        if residual < self._least / 2:
            self._least, self._since_progress = residual, 0
        if self._kept and self._retreats < 3:
            earlier, earlier_error, scale = self._kept
            if _size(error, scale) > _SETBACK * max(_size(earlier_error, scale), _NEAR):
                self._setbacks, self._retreats = self._setbacks + 1, self._retreats + 1
                if self._setbacks <= _BOLD_SETBACKS:
                    return (earlier + guess) / 2
                return earlier + self._step * _CAUTIOUS_STEP ** (self._retreats - 1) * earlier_error
        swings = self._kept is not None and np.vdot(error * weights, self._kept[1] * weights) < 0
        self._kept, self._retreats = (guess, error, weights), 0
        if self._setbacks > _BOLD_SETBACKS and residual > _NEAR:
            self._anderson = Anderson(memory=8, patience=10)
            self._step = max(self._step / 2, _SHORTEST_STEP) if swings else min(1.2 * self._step, _CAUTIOUS_STEP)
            return guess + self._step * error
        return self._anderson.next_guess(guess, error, weights)


def _size(error: Floats, weights: Floats) -> float:
    return float(np.abs(error * weights).max())
