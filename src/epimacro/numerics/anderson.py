"""Anderson acceleration of a fixed-point iteration."""

import numpy as np

from epimacro.numerics.arrays import Floats


class Anderson:
    """Proposes the next guess for x = f(x) from the last few guesses and their errors."""

    def __init__(self, memory: int, damping: float = 1.0) -> None:
        self._memory = memory
        self._damping = damping
        self._guesses: list[Floats] = []
        self._errors: list[Floats] = []

    def next_guess(self, guess: Floats, error: Floats, weights: Floats) -> Floats:
        """`error` is f(guess) - guess, and `weights` puts its entries on one scale."""
        self._guesses = [*self._guesses[-self._memory :], guess]
        self._errors = [*self._errors[-self._memory :], error]
        proposal = guess + self._damping * error
        if len(self._guesses) == 1:
            return proposal
        guess_steps = np.diff(self._guesses, axis=0)
        error_steps = np.diff(self._errors, axis=0)
        mix = np.linalg.lstsq((error_steps * weights).T, error * weights, rcond=1e-10)[0]
        return proposal - mix @ (guess_steps + self._damping * error_steps)
