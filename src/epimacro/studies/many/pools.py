"""Where batches run: threads on this machine, or the workers of a Dask scheduler."""

import logging
import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from epimacro import progress
from epimacro.errors import InputError, SolveError, shorten

_MOST_THREADS = 1024
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    submit: Callable[..., Future[Any]]
    share: Callable[[object], object]
    """Turns a large argument into one that is sent to each worker once."""
    size: Callable[[], int]


def lost_work(error: BaseException) -> SolveError:
    return SolveError(
        f"the cluster lost work ({type(error).__name__}). Check that the scheduler is up and that its workers have "
        "epimacro and enough memory, then run the same command again: finished points are kept in the output folder."
    )


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_workers(workers: int | None, scheduler: object) -> None:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_THREADS):
        raise InputError(f"workers = {shorten(workers)} is not allowed. It must be from 1 to {_MOST_THREADS}.")
    if workers is not None and scheduler is not None:
        raise InputError("workers counts local cores, and a scheduler has its own. Give one or the other.")


@contextmanager
def pool_for(workers: int | None, scheduler: object) -> Iterator[Pool]:
    """`scheduler` is a Dask client or a scheduler's address."""
    with ExitStack() as stack:
        yield _local(workers or local_cores(), stack) if scheduler is None else _cluster(scheduler, stack)


def _local(threads: int, stack: ExitStack) -> Pool:
    # The kernels release the GIL, so threads use every core and share one steady state.
    executor = ThreadPoolExecutor(threads)
    stack.callback(executor.shutdown, cancel_futures=True)
    return Pool(executor.submit, lambda value: value, lambda: threads)


def _cluster(scheduler: Any, stack: ExitStack) -> Pool:
    try:
        import cloudpickle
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
    executor = client.get_executor(pure=False)
    stack.callback(executor.shutdown, wait=False)

    def size() -> int:
        threads = sum(_or_lost(client.nthreads).values())
        if not threads:
            progress.aside("waiting for a worker to join")
        return max(threads, 1)

    # Unlike scattered data, a task's result is remade if the workers that held it die.
    return Pool(
        partial(_or_lost, executor.submit),
        lambda value: _or_lost(client.submit, pickle.loads, cloudpickle.dumps(value)),
        size,
    )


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
