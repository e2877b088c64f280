"""Array types and allocation."""

import weakref
from collections import deque
from contextlib import suppress
from math import prod
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.floating[Any]]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

_CACHE_LINE = 64
_MOST_KEPT_BYTES = 2**24
_spare: deque[NDArray[np.uint8]] = deque(maxlen=8)


def aligned_zeros(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line, so that a kernel's vector loads and stores do not straddle two."""
    size = prod(shape)
    buffer = np.zeros(size + _CACHE_LINE, dtype)
    start = -buffer.ctypes.data % _CACHE_LINE // buffer.itemsize
    return buffer[start : start + size].reshape(shape)


def recycled_zeros(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """The same, in memory that is used again once nothing refers to it. Fresh pages can cost a fifth of a solve."""
    size = prod(shape) * np.dtype(dtype).itemsize
    if not 0 < size <= _MOST_KEPT_BYTES:
        return aligned_zeros(*shape, dtype=dtype)
    memory = _spare_memory(size)
    # Every view keeps `owner` alive, because numpy does not look through a memoryview for an earlier array.
    owner = np.frombuffer(memory.data[:size], dtype)
    weakref.finalize(owner, _spare.append, memory).atexit = False
    return owner.reshape(shape)


def _spare_memory(size: int) -> NDArray[np.uint8]:
    """It takes no lock, which a finaliser could not wait for. A deque's own operations are atomic."""
    with suppress(IndexError):
        for _ in range(len(_spare)):
            if size <= len(memory := _spare.popleft()) <= 1.5 * size:
                memory[:size] = 0
                return memory
            _spare.append(memory)
    return aligned_zeros(size, dtype=np.uint8)
