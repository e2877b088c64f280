"""Copies of this process, to run the Python that threads would take turns at.

A fork starts in milliseconds, with the compiled kernels and any model from a script, and never runs that script again.
The standard pools cannot stop a worker in the middle of a long task, or carry on without one.
"""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import Context
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from epimacro.models.registry import plugins


def can_fork(ending: str = "") -> bool:
    """A lock that another thread holds would stay locked for ever in the copy.

    Threads whose names begin with `ending` will be gone by then.
    """
    if sys.platform != "linux" or not (tasks := Path("/proc/self/task")).is_dir():
        return False
    threads = threading.enumerate()
    # The progress bar's thread locks only the terminal, which the copy opens afresh.
    staying = [each for each in threads if not type(each).__module__.startswith("rich.")]
    staying = [each for each in staying if not (ending and each.name.startswith(ending))]
    # A plug-in's libraries may have threads that Python does not know, and that they cannot do without.
    return len(staying) == 1 and not (plugins() and len(list(tasks.iterdir())) > len(threads))


class Fork:
    """Answers each request with `serve(request)`. It ends when this process does."""

    def __init__(self, serve: Callable[[Any], object], siblings: Sequence["Fork"]) -> None:
        self._line, theirs = Pipe()
        with theirs, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # About the threads that `can_fork` allows.
            if not (pid := os.fork()):
                try:
                    for each in (self, *siblings):
                        each._line.close()
                    Context().run(_serve, theirs, serve)
                finally:
                    os._exit(0)
        self._pid = pid

    def ask(self, request: object) -> Any:
        """Raises if the request or its answer cannot be sent, or if the copy has died."""
        self._line.send(request)
        (answer,) = self._line.recv()
        return answer

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        with suppress(ChildProcessError):
            os.waitpid(self._pid, 0)
        self._line.close()


def _serve(line: Connection, serve: Callable[[Any], object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout, sys.stderr = (open(each, "w", buffering=1, closefd=False) for each in (1, 2))  # noqa: SIM115
    while True:
        line.send([serve(line.recv())])
