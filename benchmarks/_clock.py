"""The processor's real speed, which a virtual machine does not report."""

import numba
from _timing import best_times

_STEPS, _CYCLES_TO_MULTIPLY = 20_000_000, 3


@numba.njit
def _square_again_and_again(number: int) -> int:
    for _ in range(_STEPS):
        number *= number
    return number


def cycles_a_second() -> float:
    """Each multiplication must wait for the last, and takes three cycles on x86 and on Apple's processors."""
    return _STEPS * _CYCLES_TO_MULTIPLY / best_times(lambda: _square_again_and_again(3))[0]
