"""The installed package, and the direction of its imports."""

import ast
import json
import os
import subprocess
import sys

import pytest
from support import ROOT

from epimacro.models.registry import MODELS

PACKAGE = ROOT / "src" / "epimacro"
LAYERS = ["cli", "web", "studies", "report", "scenario", "models"]


def test_a_wheel_runs_the_main_job_from_another_folder_and_never_writes_to_itself(tmp_path, october):
    site, work = tmp_path / "site", tmp_path / "work"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, ROOT], check=True)
    work.mkdir()
    installed = sorted(site.rglob("*"))
    shipped = {path.relative_to(PACKAGE) for path in PACKAGE.rglob("*") if "__pycache__" not in path.parts}
    assert shipped <= {path.relative_to(site / "epimacro") for path in (site / "epimacro").rglob("*")}

    environment = os.environ | {"PYTHONPATH": str(site), "EPIMACRO_CACHE": str(tmp_path / "cache")}
    arguments = [sys.executable, site / "bin" / "epimacro", "run", "--json", "--out", "out"]
    done = subprocess.run(arguments, cwd=work, env=environment, capture_output=True, text=True, check=True)
    assert "compiling" in done.stderr
    assert json.loads(done.stdout)["policies"]["none"]["deaths"] == pytest.approx(october.summary()["deaths"]["none"])
    assert (work / "out" / "report.html").exists()
    assert sorted(site.rglob("*")) == installed
    assert (
        "compiling" not in subprocess.run(arguments, cwd=work, env=environment, capture_output=True, text=True).stderr
    )


def imports():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("epimacro."):
                yield path.relative_to(PACKAGE).parts, node.module.split(".")[1:]


def test_imports_point_one_way():
    depth = {name: index for index, name in enumerate(LAYERS)}
    upward = [
        (importer, imported)
        for importer, imported in imports()
        if not importer[0].startswith("__") and depth.get(imported[0], 99) < depth.get(importer[0], 99)
    ]
    assert upward == []


def test_nothing_reaches_into_a_model_s_folder():
    folders = {model.name for model in MODELS}
    reaching = [
        (importer, imported)
        for importer, imported in imports()
        if imported[0] == "models" and set(imported[1:2]) & folders and list(importer[:2]) != imported[:2]
    ]
    assert [importer for importer, _ in reaching if importer != ("models", "registry.py")] == []
