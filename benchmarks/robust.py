"""A robust search of `hur-october` over 32 draws, as a whole command on two cores."""

import json
import tempfile
import time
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
