"""A robust search of `hur-october` over 32 draws, as a whole command on two cores.

`robust.py cores` counts instead what would hold it back on many cores.
"""

import json
import os
import sys
import tempfile
import time
import tomllib
from pathlib import Path

from _release import command
from _timing import show

SCENARIO = """
preset = "hur-october"
[sweep]
samples = 32
parameters.r0 = { uniform = [1.8, 2.8] }
parameters.vaccine_months = { uniform = [12, 24] }
"""


def timed() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "uncertain.toml")).write_text(SCENARIO)
        command("run", "hur-october", "--json", release=False)
        start = time.perf_counter()
        options = "--robust", "--workers", "2", "--json", "--out", "results"
        printed, processor_seconds = command("optimize", str(path), *options, release=False)
        show("optimize --robust, on two cores", time.perf_counter() - start, "s", at_most=300)

    robust = json.loads(printed)["robust"]
    show("  processor time", processor_seconds, "s")
    show("  candidates scored on every draw", len(robust["candidates"]))
    for draws in ("searched", "fresh"):
        show(f"  best expected welfare, {draws} draws", robust["best"]["expected_welfare"][draws]["expected"], "%")
        show(f"  least worst regret, {draws} draws", robust["best"]["least_regret"][draws]["worst_regret"])


def counted() -> None:
    """A round's solves must all end before the next round can be chosen."""
    import epimacro
    from epimacro.studies.many.solver import Solver

    rounds, solve = [], Solver.solve

    def noting(solver: Solver, jobs: list) -> list[str]:
        before, keys = len(solver._seen), solve(solver, jobs)
        rounds.append(len(solver._seen) - before)
        return keys

    Solver.solve = noting
    epimacro.optimize(tomllib.loads(SCENARIO), robust=True, workers=2)
    sizes, spent = [each for each in rounds if each], os.times()
    show("rounds", len(sizes))
    show("solves", sum(sizes))
    show("  in the largest round", max(sizes))
    show("  the sum over rounds of the square root", sum(each**0.5 for each in sizes))
    show("processor time of the workers", spent.children_user + spent.children_system, "s")
    show("  and of the command itself", spent.user + spent.system, "s")


if __name__ == "__main__":
    counted() if sys.argv[1:] == ["cores"] else timed()
