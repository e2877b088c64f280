"""The processor's real speed, which a virtual machine does not report, and its limit for our kernels."""

import numba
import numpy as np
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


@numba.njit(fastmath={"contract"}, error_model="numpy")
def _inverse_roots(values: np.ndarray, times: int) -> None:
    for _ in range(times):
        for i in range(len(values)):
            values[i] = 1 / np.sqrt(values[i])


def seconds_a_root_and_division() -> float:
    """In vectors that stay in the nearest cache. One unit does both, and no kernel can outrun it."""
    values, times = np.full(1024, 2.0), 4000
    return best_times(lambda: _inverse_roots(values, times))[0] / times / len(values)
