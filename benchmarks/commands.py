"""Whole commands, as a user waits for them: start-up and sweeps. Needs a Unix."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from _timing import show

SWEEP = """
[parameters]
wealth_points = {wealth_points}
[policies.pay]
subsidy = {{ per_week = 300, months = 12, fade_months = 2 }}
[sweep]
samples = {samples}
policies.pay.subsidy.per_week = {{ uniform = [50, 600] }}
policies.pay.subsidy.months = {{ uniform = [2, 22] }}
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    processor_seconds: float
    """Unlike `seconds`, it leaves out time that a shared host gave to other machines."""


def timed(folder: Path, *arguments: str) -> Cost:
    """One command, with a cache of its own in `folder`."""
    environment = os.environ | {"EPIMACRO_CACHE": str(folder / "cache")}
    quiet = subprocess.DEVNULL
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "epimacro", *arguments], cwd=folder, env=environment, stdout=quiet, stderr=quiet
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"epimacro {' '.join(arguments)} failed")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(time.perf_counter() - start, megabytes, usage.ru_utime + usage.ru_stime)


def sweep(folder: Path, samples: int, workers: int, wealth_points: int = 96) -> Cost:
    (folder / "sweep.toml").write_text(SWEEP.format(samples=samples, wealth_points=wealth_points))
    return timed(folder, "sweep", "sweep.toml", "--workers", str(workers))


with tempfile.TemporaryDirectory() as name:
    here = Path(name)
    show("first run, with compilation", timed(here, "run").seconds, "s", at_most=40)
    later = min(timed(here, "run") for _ in range(3))
    show("later run, report included", later.seconds, "s", at_most=5)
    show("later run: memory", later.megabytes, "MB", at_most=600)
    show("--help", min(timed(here, "--help").seconds for _ in range(5)), "s", at_most=0.4)
    two, one = map(min, zip(*((sweep(here, 1000, 2), sweep(here, 1000, 1)) for _ in range(2)), strict=True))
    show("1,000 funded policies on two cores", two.seconds, "s", at_most=60)
    show("the same: two cores against one", one.seconds / two.seconds, at_least=1.7)
    # A coarse grid saves minutes, and leaves the memory that depends on the number of points as it is.
    few, many = (sweep(here, samples, 2, wealth_points=24).megabytes for samples in (1000, 10_000))
    show("memory of 1,000 points", few, "MB")
    show("memory of 10,000 points against 1,000", many / few, at_most=1.2)
