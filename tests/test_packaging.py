"""The installed package."""

import json
import os
import subprocess
import sys

import pytest
from support import ROOT

PACKAGE = ROOT / "src" / "epimacro"


def test_a_wheel_runs_the_main_job_from_another_folder_and_never_writes_to_itself(tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, ROOT], check=True)
    work.mkdir()
    installed = sorted(site.rglob("*"))
    shipped = {path.relative_to(PACKAGE) for path in PACKAGE.rglob("*") if "__pycache__" not in path.parts}
    assert shipped <= {path.relative_to(site / "epimacro") for path in (site / "epimacro").rglob("*")}

    environment = os.environ | {"PYTHONPATH": str(site), "EPIMACRO_CACHE": str(tmp_path / "cache")}
    arguments = [sys.executable, site / "bin" / "epimacro", "run", "sectors", "--json", "--out", "out"]
    done = subprocess.run(arguments, cwd=work, env=environment, capture_output=True, text=True, check=True)
    assert "compiling" in done.stderr
    deaths = epimacro.run("sectors").summary()["deaths"]["none"]
    assert json.loads(done.stdout)["policies"]["none"]["deaths"] == pytest.approx(deaths)
    assert (work / "out" / "report.html").exists()
    assert sorted(site.rglob("*")) == installed
    assert (
        "compiling" not in subprocess.run(arguments, cwd=work, env=environment, capture_output=True, text=True).stderr
    )
