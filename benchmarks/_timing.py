"""Timing helpers. Import this before numpy, so that every library uses one core."""

import os
import time
from collections.abc import Callable

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[variable] = "1"


def best_times(*tasks: Callable[[], object], rounds: int = 15) -> list[float]:
    """Each task's fastest warm run, in seconds. Tasks take turns, so that they share the machine's mood."""
    for task in tasks:
        task()
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for index, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def show(name: str, value: float, unit: str = "", at_most: float | None = None, at_least: float | None = None) -> None:
    target = ""
    if at_most is not None:
        target = f"target <= {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"target >= {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{name:<58}{value:>9.4g} {unit:<4}{target}")
