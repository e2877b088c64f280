"""Start-up, as a user waits for it. Needs a Unix."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from _timing import show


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


with tempfile.TemporaryDirectory() as name:
    here = Path(name)
    show("first run, with compilation", timed(here, "run").seconds, "s", at_most=40)
    later = min(timed(here, "run") for _ in range(3))
    show("later run, report included", later.seconds, "s", at_most=5)
    show("later run: memory", later.megabytes, "MB", at_most=600)
    show("--help", min(timed(here, "--help").seconds for _ in range(5)), "s", at_most=0.4)
