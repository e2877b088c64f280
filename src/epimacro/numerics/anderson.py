"""Anderson acceleration of a fixed-point iteration."""

import numpy as np

from epimacro.numerics.arrays import Floats


class Anderson:
    """Proposes the next guess for x = f(x) from the last few guesses and their errors."""

    def __init__(self, memory: int, damping: float = 1.0, patience: float = np.inf) -> None:
        """After `patience` steps with no progress it forgets its past and takes shorter steps."""
        self._memory, self._patience, self._damping = memory, patience, damping
        self._least_error, self._stalled = np.inf, 0
        self._guesses: list[Floats] = []
        self._errors: list[Floats] = []

    def next_guess(self, guess: Floats, error: Floats, weights: Floats) -> Floats:
        """`error` is f(guess) - guess, and `weights` puts its entries on one scale."""
        size = float(np.abs(error * weights).max())
        self._least_error, self._stalled = (
            (size, 0) if size < self._least_error else (self._least_error, self._stalled + 1)
        )
        if self._stalled > self._patience:
            self._guesses, self._errors, self._least_error = [], [], np.inf
            self._damping = max(self._damping / 2, 0.1)
        self._guesses = [*self._guesses[-self._memory :], guess]
        self._errors = [*self._errors[-self._memory :], error]
        proposal = guess + self._damping * error
        if len(self._guesses) == 1:
            return proposal
        guess_steps = np.diff(self._guesses, axis=0)
        error_steps = np.diff(self._errors, axis=0)
        mix = np.linalg.lstsq((error_steps * weights).T, error * weights, rcond=1e-10)[0]
        return proposal - mix @ (guess_steps + self._damping * error_steps)
