"""The last release, run in a process of its own beside today's code."""

import ast
import atexit
import io
import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

COMMIT = "32694ad"
ROOT = Path(__file__).resolve().parents[1]


_SESSION = """
import sys
names = {"__name__": "session"}
exec(sys.argv[1], names)
for line in sys.stdin:
    print(repr(eval(line, names)), flush=True)
"""


@cache
def folder() -> Path:
    """Its source, benchmarks and tests. They are kept, so that its kernels are compiled only once."""
    kept = ROOT / "build" / f"release-{COMMIT}"
    if not kept.exists():
        wanted = ["git", "archive", COMMIT, "src", "benchmarks", "tests"]
        archive = subprocess.run(wanted, cwd=ROOT, check=True, capture_output=True).stdout
        kept.parent.mkdir(exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=kept.parent))
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(draft, filter="data")
        draft.rename(kept)
    return kept


def environment(release: bool) -> dict[str, str]:
    """For a process that imports the release, or else this checkout."""
    return os.environ | {"PYTHONPATH": str((folder() if release else ROOT) / "src")}


def python(*arguments: str, release: bool) -> tuple[str, float]:
    """What Python prints with these arguments, and the processor time that it and its children take."""
    env, before = environment(release), resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as empty:
        done = subprocess.run([sys.executable, *arguments], cwd=empty, env=env, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def command(*arguments: str, release: bool) -> tuple[str, float]:
    """The same for `epimacro` with these arguments, in an empty folder."""
    return python("-m", "epimacro", *arguments, release=release)


def figures(code: str, release: bool) -> dict[str, float]:
    """The JSON that `code` prints on its last line."""
    return json.loads(python("-c", code, release=release)[0].splitlines()[-1])


def session(setup: str) -> Callable[[str], Any]:
    """A function that evaluates an expression in the release, after `setup` has run in its folder of benchmarks.

    The process stays, so that its solves can take turns with today's.
    """
    arguments, where = [sys.executable, "-c", _SESSION, setup], folder() / "benchmarks"
    process = subprocess.Popen(
        arguments, cwd=where, env=environment(True), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    atexit.register(process.communicate)

    def evaluate(expression: str) -> Any:
        print(expression, file=process.stdin, flush=True)
        return ast.literal_eval(process.stdout.readline())

    return evaluate
