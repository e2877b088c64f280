"""Run every command once, as the installed program, in the current folder. The scenarios are small."""

import datetime as dt
import json
import math
import platform
import re
import shlex
import subprocess
import sys
import sysconfig
import time
import urllib.request
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import epimacro

PROGRAM = Path(sysconfig.get_path("scripts"), "epimacro")
SMALL = """
preset = "sectors"
[policies.shut]
shutdown = { share = 0.3, months = 2 }
[sweep]
samples = 4
parameters.r0 = { uniform = [2, 3] }
"""
COMMANDS = [
    "list",
    "init lifecycle",
    "run --out run",
    "run sir --country Deutschland --json",
    "run planning --country Brazil --out planning",
    "report run --format all",
    "report planning --format brief --title 'Opções para o Brasil'",
    "sweep small.toml --out sweep",
    "optimize small.toml --robust --out robust",
    "optimize sir --out optimize",
    "compare --out compare",
    "data deaths.csv --out data",
    "fit sectors --deaths deaths.csv --country DEU --estimate r0 --out fit",
    "fit planning --country DEU --to 2020-06-28 --out germany",
    "backtest --country NZL --out backtest",
    "evidence --out evidence",
    "replicate glover --out replicate",
]
failed: list[str] = []


def run(arguments: str) -> str:
    start = time.monotonic()
    done = subprocess.run([PROGRAM, *shlex.split(arguments)], capture_output=True, text=True, timeout=900)
    print(f"{time.monotonic() - start:4.0f} s  epimacro {arguments}")
    if done.returncode or not done.stdout or re.search(r"Traceback|\wWarning:", done.stderr):
        print(done.stderr)
        failed.append(arguments)
    return done.stdout


def write_inputs() -> None:
    Path("small.toml").write_text(SMALL)
    days = [(dt.date(2020, 3, 2) + dt.timedelta(day), 300 * math.exp(-(((day - 60) / 25) ** 2))) for day in range(140)]
    rows = "".join(f"{date};{deaths:.0f};Région\n" for date, deaths in days)
    Path("deaths.csv").write_text(f"date;new_deaths;région\n{rows}", encoding="cp1252")


def serve() -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen([PROGRAM, "serve", "--port", "0", "--no-open"], stdout=subprocess.PIPE, text=True) as server:
        try:
            (address,) = re.findall(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
            for page in ("", "static/vega.js", "page/choices"):
                assert direct.open(address + page, timeout=300).read()
            body, headers = json.dumps({"preset": "sectors"}).encode(), {"Content-Type": "application/json"}
            answer = json.load(direct.open(urllib.request.Request(f"{address}api/run", body, headers), timeout=300))
            assert answer["policies"]["none"]["deaths"] > 0
        finally:
            server.terminate()
    print("        epimacro serve")


def from_python(folders: list[str]) -> None:
    """Saved results open again, charts become Altair's, and Dask gives the same sweep if it is installed."""
    assert all(len(epimacro.load(folder).summary()) for folder in folders)
    assert Path("planning/brief.docx").read_bytes().startswith(b"PK")
    assert all(epimacro.load(folder).brief().startswith(b"%PDF") for folder in ("optimize", "fit"))
    assert next(iter(epimacro.load("run").charts.values())).to_dict()
    if find_spec("distributed"):
        from distributed import Client

        with Client(processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None, n_workers=1) as client:
            swept = epimacro.sweep("small.toml", scheduler=client)
        assert swept.summary()["deaths"].equals(epimacro.load("sweep").summary()["deaths"])


def main() -> None:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "pandas", "xarray", "pydantic"))
    print(f"Python {platform.python_version()}, {libraries}")
    package = Path(epimacro.__file__).parent
    assert package.is_relative_to(sys.prefix), f"{package} is not the installed copy"

    def files() -> set[Path]:
        return {path for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc"}

    installed = files()
    offered = set(re.findall(r"^  ([a-z][a-z-]*)  ", run("--help").partition("Commands:")[2], re.MULTILINE))
    tried = {"serve", *(arguments.split()[0] for arguments in COMMANDS)}
    assert offered == tried, f"COMMANDS in {__file__} must have a line for each command: {offered ^ tried}"
    write_inputs()
    for arguments in COMMANDS:
        run(arguments)
    serve()
    from_python([arguments.split()[-1] for arguments in COMMANDS if "--out" in arguments])
    assert files() == installed, "something was written into the installed package"
    assert not failed, failed


if __name__ == "__main__":
    main()
