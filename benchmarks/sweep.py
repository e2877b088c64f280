"""Sweeps, as whole commands: speed, scaling, memory and the scheduler's cost. Needs a Unix and two idle cores.

With no arguments it runs every part, in about twenty minutes. `sweep.py local --rounds 1` runs one part once.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

from _release import environment
from _timing import show
from distributed import Client, LocalCluster

FUNDED = """
[parameters]
wealth_points = {wealth_points}
[policies.pay]
subsidy = {{ per_week = 300, months = 12, fade_months = 2 }}
[sweep]
samples = {samples}
policies.pay.subsidy.per_week = {{ uniform = [50, 600] }}
policies.pay.subsidy.months = {{ uniform = [2, 22] }}
"""
SECTORS = """
preset = "sectors"
[sweep]
samples = 2048
parameters.r0 = { uniform = [1.8, 3] }
parameters.vaccine_months = { uniform = [12, 24] }
"""
SWEEPS = {"hur-october": FUNDED.format(samples=1000, wealth_points=96), "sectors": SECTORS}


class Cost(NamedTuple):
    seconds: float
    solving_seconds: float
    """Without start-up, and without gathering and writing the results."""
    processor_seconds: float
    megabytes: float
    """Of the largest process."""


def sweep(scenario: str, *options: str, release: bool = False) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sweep.toml").write_text(scenario)
        command = [sys.executable, "-m", "epimacro", "sweep", "sweep.toml", *options]
        settings, start = environment(release), time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=settings, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        )
        lines = {line.strip(): time.perf_counter() for line in process.stderr}
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit("\n".join(lines))
    began = next(at for line, at in lines.items() if line.startswith("Solving") and line.endswith("points"))
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(seconds, lines["Gathering the results"] - began, usage.ru_utime + usage.ru_stime, megabytes)


def warm(*options: str, release: bool = False) -> None:
    for scenario in [SWEEPS["hur-october"]] if release else SWEEPS.values():
        sweep(scenario, "--set", "sweep.samples=8", *options, release=release)


def against_the_release(rounds: int) -> None:
    warm(release=True)
    pairs = [[sweep(SWEEPS["hur-october"], "--workers", "2", release=r) for r in (False, True)] for _ in range(rounds)]
    show("1,000 funded policies on two cores", median(new.seconds for new, _ in pairs), "s", at_most=60)
    show("  against the release", median(new.seconds / old.seconds for new, old in pairs), at_most=0.7)
    show("  in processor time", median(new.processor_seconds / old.processor_seconds for new, old in pairs))


def scaling(where: str, options: Callable[[int], list[str]], rounds: int) -> None:
    for name, scenario in SWEEPS.items():
        pairs = [[sweep(scenario, *options(workers)) for workers in (1, 2)] for _ in range(rounds)]
        show(f"{name}, {where}: two cores against one", median(a.seconds / b.seconds for a, b in pairs), at_least=1.8)
        show("  while solving", median(a.solving_seconds / b.solving_seconds for a, b in pairs))
        show("  on one core", median(a.seconds for a, _ in pairs), "s")
        show("  of which not solving", median(a.seconds - a.solving_seconds for a, _ in pairs), "s")


def local(rounds: int) -> None:
    scaling("locally", lambda workers: ["--workers", str(workers)], rounds)


def machine(rounds: int) -> None:
    """The most that two cores can give here: two commands at once, each with one worker and nothing to share."""

    def solving(_: object = None) -> float:
        return sweep(SWEEPS["hur-october"], "--workers", "1", "--set", "sweep.samples=500").solving_seconds

    with ThreadPoolExecutor(2) as pool:
        gains = [2 * solving() / max(pool.map(solving, range(2))) for _ in range(rounds)]
    show("hur-october: two separate commands against one, while solving", median(gains))


def cluster(workers: int) -> LocalCluster:
    os.environ |= environment(release=False)
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")


def dask(rounds: int) -> None:
    """With one worker, the scheduler and the command have the other core to themselves."""
    with cluster(1) as one, cluster(2) as two:
        addresses = {1: one.scheduler_address, 2: two.scheduler_address}
        for address in addresses.values():
            warm("--scheduler", address)
        scaling("on Dask", lambda workers: ["--scheduler", addresses[workers]], rounds)


def scheduler(rounds: int, tasks: int = 1000) -> None:
    """Tasks that do nothing. The scheduler and the client are both in this process."""

    def seconds_a_task(client: Client) -> float:
        start = time.process_time()
        list(client.get_executor(pure=False).map(abs, range(tasks)))
        return (time.process_time() - start) / tasks

    with cluster(2) as workers, Client(workers) as client:
        show(
            "the scheduler and client, for each task", 1e3 * median(seconds_a_task(client) for _ in range(rounds)), "ms"
        )


def memory(rounds: int) -> None:
    """A coarse grid saves minutes, and leaves the memory that depends on the number of points as it is."""
    few, many = (sweep(FUNDED.format(samples=n, wealth_points=24), "--workers", "2").megabytes for n in (1000, 10_000))
    show("memory of 1,000 points", few, "MB")
    show("memory of 10,000 points against 1,000", many / few, at_most=1.2)


if __name__ == "__main__":
    parts = {"release": against_the_release, "local": local, "machine": machine, "dask": dask}
    parts |= {"scheduler": scheduler, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}")
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the median of this many")
    arguments = parser.parse_args()
    warm()
    for part in arguments.parts or parts:
        parts[part](arguments.rounds)
