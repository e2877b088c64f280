"""How many jobs go in a batch: enough to hide the cost of sending it, and few enough to keep every core busy."""

import time
from collections.abc import Callable, Iterator, Sequence
from math import ceil, sqrt

from epimacro.studies.many.jobs import Answer
from epimacro.studies.many.pools import Pool

_BATCH_SECONDS = 0.3
_LARGEST_BATCH = 256
_SHARING_A_CALIBRATION = 8
_ENOUGH_TO_JUDGE = 8


def timed(function: Callable[..., list[Answer]], *arguments: object) -> tuple[list[Answer], float]:
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


class Pace:
    def __init__(self, pool: Pool) -> None:
        self._pool, self._finished, self._spent = pool, 0, 0.0
        self._seconds_a_job = 0.0

    def record(self, jobs: int, seconds: float) -> None:
        self._finished, self._spent = self._finished + jobs, self._spent + seconds
        self._seconds_a_job = (seconds / jobs + (self._seconds_a_job or seconds / jobs)) / 2

    def batches(self, groups: Sequence[list[str]], left: int, is_calibrated: bool) -> Iterator[list[str]]:
        """Each group of jobs shares its parameters. `left` counts these jobs and all that will follow."""
        batch: list[str] = []
        for group in groups:
            for position, key in enumerate(group, start=1):
                if not batch:
                    size, least = self._sizes(left)
                batch.append(key)
                # A calibration is not repeated for the sake of a few jobs.
                is_whole = is_calibrated or position == len(group) or min(len(batch), len(group) - position) >= least
                if len(batch) >= size and is_whole:
                    yield batch
                    batch, left = [], left - len(batch)
        if batch:
            yield batch

    def _sizes(self, left: int) -> tuple[int, int]:
        """The best size now, and the least for which a calibration is worth while."""
        workers = self._pool.size()
        if self._finished >= _ENOUGH_TO_JUDGE:
            self._pool.expect(self._spent + left * self._seconds_a_job)
        # With many workers, the batches must also come no faster than half of what a scheduler can hand out.
        seconds = max(_BATCH_SECONDS, 2 * workers * self._pool.seconds_a_task)
        timely = int(seconds / self._seconds_a_job) if self._seconds_a_job else 1
        # Batches shrink towards the end, so that all the workers finish together.
        even = ceil(left / (2 * workers))
        # With workers to spare, the soonest end is where handing out all the batches takes as long as solving one.
        soonest = sqrt(left * self._pool.seconds_a_task / self._seconds_a_job) if self._seconds_a_job else 1
        size = max(min(timely, max(even, int(soonest)), _LARGEST_BATCH), 1)
        return size, min(_SHARING_A_CALIBRATION, ceil(left / workers))
