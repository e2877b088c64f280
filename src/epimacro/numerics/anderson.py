"""Anderson acceleration of a fixed-point iteration."""

import numpy as np

from epimacro.numerics.arrays import Floats


class Anderson:
    """Proposes the next guess for x = f(x) from the last few guesses and their errors."""

    def __init__(self, memory: int, damping: float = 1.0, patience: float = np.inf) -> None:
        """After `patience` steps with no progress it forgets its past and takes shorter steps."""
        self._memory, self._patience, self._damping = memory, patience, damping
        self._least_error, self._stalled = np.inf, 0
        self._last: tuple[Floats, Floats] | None = None
        self._steps: list[tuple[Floats, Floats]] = []

    def for_a_like_function(self) -> "Anderson":
        """One that keeps what this has learnt of f's slopes, but not of its level."""
        heir = Anderson(self._memory, self._damping, self._patience)
        heir._steps = list(self._steps)
        return heir

    def next_guess(self, guess: Floats, error: Floats, weights: Floats) -> Floats:
        """`error` is f(guess) - guess, and `weights` puts its entries on one scale."""
        size = float(np.abs(error * weights).max())
        self._least_error, self._stalled = (
            (size, 0) if size < self._least_error else (self._least_error, self._stalled + 1)
        )
        if self._stalled > self._patience:
            self._last, self._steps, self._least_error = None, [], np.inf
            self._damping = max(self._damping / 2, 0.1)
        if self._last:
            self._steps = [*self._steps, (guess - self._last[0], error - self._last[1])][-self._memory :]
        self._last, proposal = (guess, error), guess + self._damping * error
        if not self._steps:
            return proposal
        guess_steps, error_steps = map(np.array, zip(*self._steps, strict=True))
        mix = np.linalg.lstsq((error_steps * weights).T, error * weights, rcond=1e-10)[0]
        return proposal - mix @ (guess_steps + self._damping * error_steps)
