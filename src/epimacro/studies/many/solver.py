"""Feeding jobs to a pool and their answers to a store."""

import os
from asyncio import CancelledError
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from epimacro import progress
from epimacro.errors import EpimacroError
from epimacro.models.protocol import Economy
from epimacro.models.registry import model_for
from epimacro.notes import Note
from epimacro.paths import given_path
from epimacro.settings.fields import BasePolicy, Settings
from epimacro.studies.many.jobs import Answer, Job, solve_batch
from epimacro.studies.many.pools import Pool, check_workers, lost_work, pool_for
from epimacro.studies.many.store import Store, store_in
from epimacro.studies.many.versions import code_fingerprint
from epimacro.wording import counted

_LARGEST_BATCH = 8


@dataclass(frozen=True)
class Resources:
    workers: int | None = None
    scheduler: object = None
    resume_folder: Path | None = None

    def __post_init__(self) -> None:
        check_workers(self.workers, self.scheduler)


class Solver:
    def __init__(self, pool: Pool, store: Store) -> None:
        self._pool, self.store = pool, store
        self._calibrated: dict[str, object] = {}
        self._seen: set[str] = set()
        self.resumed = 0
        """How many answers came from an earlier, interrupted command."""

    def share(self, parameters: Settings, economy: Economy[BasePolicy]) -> None:
        """Spare the jobs that have these parameters from calibrating again."""
        self._calibrated[parameters.model_dump_json()] = self._pool.share(economy)

    def solve(self, jobs: Iterable[Job]) -> list[str]:
        """Put every job's answer in the store, and return their keys."""
        keys, waiting = [], {}
        for job in jobs:
            keys.append(key := job.key)
            if key not in self._seen and key not in waiting:
                if key in self.store:
                    self.resumed += 1
                    self._seen.add(key)
                else:
                    waiting[key] = job
        if self.resumed:
            progress.aside("resuming from saved points")
        total = len(self._seen) + len(waiting)
        self._run(waiting, total)
        self._run({key: job for key, job in waiting.items() if key in self.store.unexpected}, total)
        return keys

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

    def _run(self, waiting: dict[str, Job], total: int) -> None:
        batches = self._batches(waiting)
        running: dict[Future[list[Answer]], list[str]] = {}
        while True:
            # Only a few batches are in flight, so that memory does not grow with the number of jobs.
            for batch, economy in islice(batches, max(3 * self._pool.size() - len(running), 0)):
                jobs = [waiting[key] for key in batch]
                model = model_for(jobs[0].preset)
                running[self._pool.submit(solve_batch, model, jobs, economy, code_fingerprint(model))] = batch
            if not running:
                return
            for future in wait(running, timeout=2, return_when=FIRST_COMPLETED).done:
                self._keep(running.pop(future), future)
                progress.count(len(self._seen), total)

    def _batches(self, waiting: dict[str, Job]) -> Iterator[tuple[list[str], object]]:
        by_parameters: dict[int, list[str]] = {}
        for key, job in waiting.items():
            by_parameters.setdefault(id(job.parameters), []).append(key)
        for keys in by_parameters.values():
            economy = self._calibrated.get(waiting[keys[0]].parameters.model_dump_json())
            size = _LARGEST_BATCH
            if economy is not None:  # With no calibration to spread, small batches keep every core busy.
                size = min(len(keys) // (8 * self._pool.size()) + 1, size)
            for start in range(0, len(keys), size):
                yield keys[start : start + size], economy

    def _keep(self, keys: Sequence[str], future: Future[list[Answer]]) -> None:
        try:
            answers = future.result()
        except EpimacroError:
            raise
        except (Exception, CancelledError) as error:
            raise lost_work(error) from None
        self.store.add(zip(keys, answers, strict=True))
        self._seen.update(keys)


@contextmanager
def solver_with(resources: Resources) -> Iterator[Solver]:
    with pool_for(resources.workers, resources.scheduler) as pool, store_in(resources.resume_folder) as store:
        yield Solver(pool, store)


def resources_from(workers: int | None, scheduler: object, resume_in: str | os.PathLike[str] | None) -> Resources:
    return Resources(workers, scheduler, None if resume_in is None else given_path(resume_in, "resume_in"))
