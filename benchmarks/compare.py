"""`epimacro compare` as a user runs it: a new process, the default question, and the report written."""

import subprocess
import sys
import tempfile

from _timing import best_times, show

import epimacro


def command(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "epimacro", *arguments], check=True, capture_output=True)


with tempfile.TemporaryDirectory() as folder:
    whole, one_model, solving = best_times(
        lambda: command("compare", "--out", f"{folder}/compare"),
        lambda: command("run", "lifecycle", "--out", f"{folder}/run"),
        epimacro.compare,
        rounds=3,
    )
show("epimacro compare, warm, with its report", whole, "s", at_most=15)
show("  as a multiple of `epimacro run lifecycle`", whole / one_model, "x")
show("epimacro.compare() in a running session", solving, "s")
