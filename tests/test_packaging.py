"""The installed package."""

import json
import os
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

import epimacro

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


def test_constraints_pin_every_dependency_within_its_bounds():
    """If this fails, run `make constraints`."""
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", line) for line in lines)
    pins = dict(line.split("==") for line in lines)
    assert len(pins) == len(lines)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier, requirement
