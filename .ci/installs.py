"""Build the wheel, install it at both ends of what pyproject.toml allows, and run smoke.py in each, side by side."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from uv import find_uv_bin

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)
_VERSION_IF_FINAL = "import sys; v = sys.version_info; print(*v[:3] if v.releaselevel == 'final' else ())"


def pythons() -> dict[tuple[int, ...], Path]:
    """The supported Pythons on PATH or under pyenv, by version. A shim that does not run is left out."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    on_path = [path for folder in os.get_exec_path() for path in Path(folder).glob("python3*")]
    found: dict[tuple[int, ...], Path] = {}
    for path in [Path(sys.executable), *pyenv.glob("versions/3*/bin/python3"), *on_path]:
        if re.fullmatch(r"python(3(\.\d+)?)?", path.stem if os.name == "nt" else path.name) and shutil.which(path):
            answer = subprocess.run([path, "-c", _VERSION_IF_FINAL], capture_output=True, text=True)
            version = tuple(map(int, answer.stdout.split())) if answer.returncode == 0 else ()
            if version >= OLDEST_PYTHON:
                found.setdefault(version, path)
    return found


def uv(*arguments: object) -> None:
    subprocess.run([find_uv_bin(), "--quiet", *map(str, arguments)], check=True)


def smoke(folder: Path, python: Path, requirements: list[object], wheels: list[Path]) -> bool:
    """Whether every command ran. The newest install has no extras, so that none is needed by mistake."""
    start = time.monotonic()
    uv("venv", "--no-project", "--python", python, folder / "venv")
    installed = folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    install = ["pip", "install", "--python", installed, "--only-binary", ":all:"]
    uv(*install, "--requirements", ROOT / "pyproject.toml", *requirements)
    uv(*install, "--no-deps", *wheels)
    uv("pip", "check", "--python", installed)
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}
    done = subprocess.run(
        [installed, ROOT / ".ci" / "smoke.py"],
        cwd=folder,
        env=environment | {"EPIMACRO_CACHE": str(folder / "cache")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    print(f"== The {folder.name} dependencies, in {time.monotonic() - start:.0f} s\n{done.stdout}", flush=True)
    return done.returncode == 0


def main() -> None:
    found = pythons()
    if min(found)[:2] != OLDEST_PYTHON:
        print("There is no Python 3.11 here, so the lowest dependencies are tried on a later one.")
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    for_users = [f"--extra={name}" for name in extras if name not in ("dev", "bench")]
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor(2) as side_by_side:
        folder = Path(temporary)
        for project in (ROOT, ROOT / "examples" / "sir"):
            uv("build", "--wheel", "--no-build-isolation", "--python", sys.executable, "--out-dir", folder, project)
        wheels = list(folder.glob("*.whl"))
        ends = [
            (folder / "newest", found[max(found)], []),
            (folder / "lowest", found[min(found)], ["--resolution=lowest-direct", *for_users]),
        ]
        passed = list(side_by_side.map(lambda end: smoke(*end, wheels), ends))
    sys.exit(0 if all(passed) else "The installed program failed: see above.")


if __name__ == "__main__":
    main()
