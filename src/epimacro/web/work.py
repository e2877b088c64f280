"""Slow work, done off the event loop: a bounded queue of tasks that report progress and can be cancelled."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypedDict

from epimacro import progress
from epimacro.web.failures import RefusedError


class CancelledError(BaseException):
    """Not an Exception, so that nothing takes it for one policy's failure and goes on."""


class Progress(TypedDict, total=False):
    step: str
    done: int | None
    total: int | None


class Task:
    """One piece of work, and the listener to its progress. Once cancelled, it stops at its next report."""

    def __init__(self) -> None:
        self.future: Future[object] = Future()
        self.progress: Progress = {"step": "Waiting for earlier work", "done": None, "total": None}
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True

    def step(self, text: str) -> None:
        self._report({"step": text, "done": None, "total": None})

    def count(self, done: int, total: int) -> None:
        self._report({"done": done, "total": total})

    def aside(self, text: str) -> None:
        # This comes from inside the compiler, which must not be interrupted.
        self.progress = self.progress | {"step": text.capitalize()}

    def _report(self, changes: Progress) -> None:
        if self._cancelled:
            raise CancelledError
        self.progress = self.progress | changes


class Queue:
    """Runs `at_once` tasks at a time, lets `waiting` more wait, and refuses the rest."""

    def __init__(self, at_once: int, waiting: int) -> None:
        self._at_once, self._most = at_once, at_once + waiting
        self._waiting: dict[Task, Callable[[], object]] = {}
        self._running: set[Task] = set()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        with self._lock:
            return len(self._waiting) + len(self._running)

    def submit(self, work: Callable[[], object]) -> Task:
        with self._lock:
            if len(self._waiting) + len(self._running) >= self._most:
                raise RefusedError(429, "the server is busy with earlier requests. Try again when they are done.")
            self._waiting[task := Task()] = work
        self._start_next()
        return task

    def withdraw(self, task: Task) -> None:
        """Nobody wants the task's answer any more."""
        task.cancel()
        with self._lock:
            self._waiting.pop(task, None)

    def _start_next(self) -> None:
        with self._lock:
            if self._waiting and len(self._running) < self._at_once:
                self._running.add(task := next(iter(self._waiting)))
                # A daemon, so that stopping the server never waits for a solve.
                threading.Thread(target=self._run, args=(task, self._waiting.pop(task)), daemon=True).start()

    def _run(self, task: Task, work: Callable[[], object]) -> None:
        answer: object = None
        try:
            with progress.sent_to(task):
                task.step("Starting")
                answer = work()
        except CancelledError:
            pass
        except Exception as error:
            answer = error
        with self._lock:
            self._running.remove(task)
        self._start_next()
        task.future.set_result(answer)


def finishing(task: Task) -> "asyncio.Future[object]":
    """The task's answer, or the exception that it raised as a value: there may be nobody left to catch it."""
    return asyncio.wrap_future(task.future)
