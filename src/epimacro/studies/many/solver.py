"""Feeding jobs to a pool and their answers to a store."""

import os
import uuid
from asyncio import CancelledError
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from math import inf
from pathlib import Path
from sys import intern
from typing import Any, Generic, TypeVar

from epimacro import progress
from epimacro.errors import EpimacroError
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.paths import given_path
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.many.jobs import Answer, Job, solve_batch
from epimacro.studies.many.pace import Pace, timed
from epimacro.studies.many.pools import Pool, check_workers, lost_work, pool_for
from epimacro.studies.many.store import Store, store_in
from epimacro.studies.many.tasks import Task, perform
from epimacro.studies.many.versions import code_fingerprint
from epimacro.wording import counted

_IN_FLIGHT = 3
_WINDOW, _WINDOW_A_WORKER = 640, 32

WorkT = TypeVar("WorkT", Job, Task)


@dataclass(frozen=True)
class _Batch(Generic[WorkT]):
    work: dict[str, WorkT]
    call: tuple[Any, ...]
    """A function that gives an answer for each, and its arguments."""


@dataclass(frozen=True)
class Resources:
    workers: int | None = None
    scheduler: object = None
    resume_folder: Path | None = None

    def __post_init__(self) -> None:
        check_workers(self.workers, self.scheduler)


class Solver:
    def __init__(self, pool: Pool, store: Store) -> None:
        self._pool, self.store, self._pace = pool, store, Pace(pool)
        self._calibrated: dict[str, object] = {}
        self._study = uuid.uuid4().hex
        self._seen: set[str] = set()
        self._open: set[str] = set()
        """Those seen that have no final answer yet."""
        self._done = self._unread = 0
        self.resumed = 0
        """How many answers came from an earlier, interrupted command."""

    def share(self, parameters: Settings, economy: Economy[BasePolicy]) -> None:
        """Spare the jobs that have these parameters from calibrating again."""
        self._calibrated[parameters.model_dump_json()] = self._pool.share(economy)

    def solve(self, jobs: Iterable[Job]) -> list[str]:
        """Put every job's answer in the store, and return their keys."""
        return list(self._finish(jobs, None, self._batches))

    def stream(self, jobs: Iterable[Job], distinct: int) -> Iterator[str]:
        """As `solve`, but it reads the jobs only as it needs them, and gives each key once its turn has come.

        About `distinct` of the jobs differ.
        """
        return self._finish(jobs, distinct, self._batches)

    def perform(self, tasks: Iterable[Task]) -> list[str]:
        """As `solve`. Tasks start in the order given, so the longest should come first."""

        def singly(waiting: dict[str, Task]) -> Iterator[_Batch[Task]]:
            self._pool.expect(inf if len(waiting) > 1 else 0)
            for key, task in waiting.items():
                model = model_for(task.preset)
                yield _Batch({key: task}, (perform, model, task, code_fingerprint(model)))

        return list(self._finish(tasks, None, singly))

    @property
    def notes(self) -> list[Note]:
        """What the results must say if some jobs failed twice for a reason that is not the model's."""
        if not (failures := list(self.store.unexpected.values())):
            return []
        text = (
            f"{counted(len(failures), 'solve', 'solves')} failed twice through a fault of the machine or the program, "
            f"and the results leave that out. The first gave an {failures[0]['error']}. The same command tries again."
        )
        return [Note(text, "caveat")]

    def _finish(
        self,
        work: Iterable[WorkT],
        distinct: int | None,
        batched: Callable[[dict[str, WorkT]], Iterator[_Batch[WorkT]]],
    ) -> Iterator[str]:
        keys, doubtful = deque[str](), dict[str, WorkT]()
        windows = self._windows(iter(work), distinct, keys)
        for finished in self._run(batch for waiting in windows for batch in batched(waiting)):
            doubtful |= {key: each for key, each in finished.items() if key in self.store.unexpected}
            self._open -= finished.keys() - doubtful.keys()
            while keys and keys[0] not in self._open:
                yield keys.popleft()
        # A failure that is not the model's may pass.
        self._done -= len(doubtful)
        for finished in self._run(batched(doubtful)):
            self._open -= finished.keys()
        yield from keys

    def _windows(self, work: Iterator[WorkT], distinct: int | None, keys: deque[str]) -> Iterator[dict[str, WorkT]]:
        """The work that has no answer yet, a part at a time. `keys` gains those of all of it."""
        self._unread, is_last = distinct or 0, False
        while not is_last:
            waiting, before = {}, (len(keys), len(self._seen))
            most = _WINDOW + _WINDOW_A_WORKER * self._pool.size() if distinct else None
            for each in islice(work, most):
                keys.append(key := intern(each.key))
                if key not in self._seen:
                    self._seen.add(key)
                    if key in self.store:
                        self.resumed, self._done = self.resumed + 1, self._done + 1
                    else:
                        waiting[key] = each
                        self._open.add(key)
            is_last = len(keys) - before[0] != most
            self._unread = 0 if is_last else max(self._unread - (len(self._seen) - before[1]), 0)
            if self.resumed:
                progress.aside("resuming from saved points")
            yield waiting

    def _run(self, batches: Iterator[_Batch[WorkT]]) -> Iterator[dict[str, WorkT]]:
        """Gives the work of each batch once its answers are in the store."""
        running: dict[Future[tuple[list[Answer], float]], dict[str, WorkT]] = {}
        while True:
            # Only a few batches are in flight, so that memory does not grow with the number of jobs.
            for batch in islice(batches, max(_IN_FLIGHT * self._pool.size() - len(running), 0)):
                running[self._pool.submit(timed, *batch.call)] = batch.work
            if not running:
                return
            for future in wait(running, timeout=2, return_when=FIRST_COMPLETED).done:
                self._keep(list(work := running.pop(future)), future)
                progress.count(self._done, len(self._seen) + self._unread)
                yield work

    def _batches(self, waiting: dict[str, Job]) -> Iterator[_Batch[Job]]:
        by_parameters: dict[int, list[str]] = {}
        for key, job in waiting.items():
            by_parameters.setdefault(id(job.parameters), []).append(key)
        by_economy: dict[tuple[str, str, bool], list[list[str]]] = {}
        for keys in by_parameters.values():
            settings = (job := waiting[keys[0]]).parameters.model_dump_json()
            by_economy.setdefault((job.preset, settings * (settings in self._calibrated), job.recurs), []).append(keys)
        left = len(waiting) + self._unread
        for (preset, settings, recurs), groups in by_economy.items():
            model, economy = model_for(preset), self._calibrated.get(settings)
            study = self._study if settings or recurs else None
            for keys in self._pace.batches(groups, left, is_calibrated=bool(settings)):
                left -= len(keys)
                jobs = {key: waiting[key] for key in keys}
                yield _Batch(jobs, (solve_batch, model, list(jobs.values()), economy, study, code_fingerprint(model)))

    def _keep(self, keys: Sequence[str], future: Future[tuple[list[Answer], float]]) -> None:
        try:
            answers, seconds = future.result()
        except EpimacroError:
            raise
        except (Exception, CancelledError) as error:
            raise lost_work(error) from None
        self.store.add(zip(keys, answers, strict=True))
        self._pace.record(len(keys), seconds)
        self._done += len(keys)


@contextmanager
def solver_with(resources: Resources) -> Iterator[Solver]:
    with pool_for(resources.workers, resources.scheduler) as pool, store_in(resources.resume_folder) as store:
        yield Solver(pool, store)


def resources_from(workers: int | None, scheduler: object, resume_in: str | os.PathLike[str] | None) -> Resources:
    return Resources(workers, scheduler, None if resume_in is None else given_path(resume_in, "resume_in"))
