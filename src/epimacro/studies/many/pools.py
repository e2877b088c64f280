"""Where batches run: this machine's cores, or the workers of a Dask scheduler."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, closing, contextmanager
from math import inf
from typing import Any, Protocol

from epimacro import progress
from epimacro.errors import InputError, SolveError, shorten
from epimacro.studies.many.local import LocalPool, local_cores

_MOST_THREADS = 1024
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1


class Pool(Protocol):
    seconds_a_task: float
    """What one task costs the single process that hands them all out."""

    def size(self) -> int: ...

    def share(self, value: object) -> object:
        """What to pass in place of a large argument. None if each worker had better make its own."""

    def submit(self, function: Callable[..., Any], *arguments: object) -> Future[Any]: ...

    def expect(self, seconds: float) -> None:
        """The whole study is likely to take this long on one core, or longer."""


def lost_work(error: BaseException) -> SolveError:
    return SolveError(
        f"the cluster lost work ({type(error).__name__}). Check that the scheduler is up and that its workers have "
        "epimacro and enough memory, then run the same command again: finished points are kept in the output folder."
    )


def check_workers(workers: int | None, scheduler: object) -> None:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_THREADS):
        raise InputError(f"workers = {shorten(workers)} is not allowed. It must be from 1 to {_MOST_THREADS}.")
    if workers is not None and scheduler is not None:
        raise InputError("workers counts local cores, and a scheduler has its own. Give one or the other.")


@contextmanager
def pool_for(workers: int | None, scheduler: object) -> Iterator[Pool]:
    """`scheduler` is a Dask client or a scheduler's address."""
    with ExitStack() as stack:
        if scheduler is None:
            yield stack.enter_context(closing(LocalPool(workers or local_cores())))
        else:
            yield stack.enter_context(closing(_Cluster(_client(scheduler, stack))))


def _client(scheduler: Any, stack: ExitStack) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask. Run: pip install "dask[distributed]"') from None
    client = scheduler
    if not isinstance(scheduler, Client):
        stack.enter_context(_without_dask_s_log())
        try:
            client = stack.enter_context(Client(str(scheduler), timeout=_CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError):
            raise InputError(
                f"scheduler = {shorten(scheduler)} does not answer. It must be the address that `dask scheduler` "
                "prints, such as tcp://127.0.0.1:8786."
            ) from None
    return client


class _Cluster:
    seconds_a_task = 0.004

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._threads, self._counted_at = 0, -inf

    def size(self) -> int:
        if time.monotonic() > self._counted_at + _RECOUNT_SECONDS:
            self._threads, self._counted_at = sum(_or_lost(self._client.nthreads).values()), time.monotonic()
        if not self._threads:
            progress.aside("waiting for a worker to join")
        return max(self._threads, 1)

    def share(self, value: object) -> None:
        """Dask would queue every task that needs it on the one worker that holds it, while the others stand idle."""

    def submit(self, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        return _or_lost(self._executor.submit, function, *arguments)

    def expect(self, seconds: float) -> None:
        pass

    def close(self) -> None:
        self._executor.shutdown(wait=False)


def _or_lost(request: Callable[..., Any], *arguments: object) -> Any:
    try:
        return request(*arguments)
    except Exception as error:
        raise lost_work(error) from None


@contextmanager
def _without_dask_s_log() -> Iterator[None]:
    """A client that loses its scheduler logs several tracebacks. Our error says all that they do."""
    loggers = {
        logger: logger.level
        for logger in map(logging.getLogger, ("distributed", "distributed.client", "tornado.application"))
    }
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in loggers.items():
            logger.setLevel(level)
