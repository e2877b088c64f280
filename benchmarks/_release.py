"""The last release, run in a process of its own beside today's code."""

import atexit
import io
import json
import os
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

COMMIT = "32694ad"
ROOT = Path(__file__).resolve().parents[1]


@cache
def _folder() -> Path:
    """Kept only for this run, so the release compiles its kernels on first use: warm it before timing it."""
    archive = subprocess.run(["git", "archive", COMMIT, "src"], cwd=ROOT, check=True, capture_output=True).stdout
    folder = Path(tempfile.mkdtemp(prefix="epimacro-release-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def environment(release: bool) -> dict[str, str]:
    """For a process that imports the release, or else this checkout."""
    return os.environ | {"PYTHONPATH": str((_folder() if release else ROOT) / "src")}


def python(*arguments: str, release: bool) -> tuple[str, float]:
    """What Python prints with these arguments, and the processor time that it and its children take."""
    env, before = environment(release), resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([sys.executable, *arguments], cwd=folder, env=env, capture_output=True, text=True)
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
