"""This machine's cores: threads at first, and processes once there is enough work to be worth them."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from epimacro.studies.many.calibrations import forget_calibrations
from epimacro.studies.many.forks import Fork, can_fork

_WORTH_PROCESSES_SECONDS = 1.0


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class _Shared:
    position: int


class LocalPool:
    """Each thread passes its work to a process if there is one, and otherwise does it. The answer is the same."""

    seconds_a_task = 0.0

    def __init__(self, workers: int) -> None:
        self._workers, self._name = workers, f"epimacro-{id(self)}_"
        self._threads = ThreadPoolExecutor(workers, self._name)
        self._shared: list[object] = []
        self._forks: list[Fork] = []
        self._free: SimpleQueue[Fork] = SimpleQueue()
        self._inherited: int | None = None
        """How many of the shared values the processes have, once they have been tried."""
        self._is_closed = False

    def size(self) -> int:
        return self._workers

    def share(self, value: object) -> object:
        self._shared.append(value)
        return _Shared(len(self._shared) - 1)

    def submit(self, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        if self._forks and self._inherited != len(self._shared):
            self._fork()
        return self._threads.submit(self._run, (function, arguments))

    def expect(self, seconds: float) -> None:
        if self._inherited is None and self._workers > 1 and seconds >= _WORTH_PROCESSES_SECONDS:
            self._fork()

    def close(self) -> None:
        self._is_closed = True
        for each in self._forks:
            each.kill()
        self._threads.shutdown(cancel_futures=True)
        forget_calibrations()
        self._end_forks()

    def _fork(self) -> None:
        self._inherited, count = len(self._shared), min(self._workers, 2 * local_cores()) * can_fork(self._name)
        self._threads.shutdown()
        self._end_forks()
        with suppress(OSError):  # The machine allows no more.
            for _ in range(count):
                self._forks.append(fork := Fork(self._call, self._forks))
                self._free.put(fork)
        self._threads = ThreadPoolExecutor(self._workers, self._name)

    def _end_forks(self) -> None:
        while self._forks:
            self._forks.pop().close()
        self._free = SimpleQueue()

    def _run(self, request: tuple[Callable[..., Any], Sequence[object]]) -> Any:
        # A process that fails is not asked again. If the fault is the work's own, it comes back here with its cause.
        with suppress(Exception):
            answer = (fork := self._free.get_nowait()).ask(request)
            self._free.put(fork)
            return answer
        return None if self._is_closed else self._call(request)

    def _call(self, request: tuple[Callable[..., Any], Sequence[object]]) -> Any:
        function, arguments = request
        return function(*(self._shared[each.position] if isinstance(each, _Shared) else each for each in arguments))
