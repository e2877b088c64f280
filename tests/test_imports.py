"""Imports point one way, those inside functions included."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from support import ROOT

from epimacro.models.registry import MODELS

PACKAGE = ROOT / "src" / "epimacro"
LAYERS = ["cli", "web", "extend", "studies", "report", "scenario", "models"]
"""Each may import those after it, and the packages that are not listed, which import none of these."""

MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path.parent != PACKAGE or not path.name.startswith("__")
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "epimacro":
            module = node.module.removeprefix("epimacro").lstrip(".")
            for name in node.names:
                yield from [each for each in (f"{module}.{name.name}".lstrip("."), module) if each in MODULES][:1]


IMPORTS = {module: set(imported_by(path)) for module, path in MODULES.items()}
PAIRS = [(importer.split("."), imported.split(".")) for importer in IMPORTS for imported in IMPORTS[importer]]


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_no_packages_import_each_other_in_a_circle():
    def package(keys):
        return ".".join(keys[: 2 if keys[0] in ("studies", "models") else 1])

    graph = TopologicalSorter()
    for importer, imported in PAIRS:
        graph.add(package(importer), *{package(imported)} - {package(importer)})
    assert "models.lifecycle" in graph.static_order()


def test_imports_point_down_the_layers():
    depth = {name: index for index, name in enumerate(LAYERS)}
    assert [pair for pair in PAIRS if depth.get(pair[1][0], 99) < depth.get(pair[0][0], 99)] == []


def test_nothing_reaches_into_a_model_s_folder():
    folders = {model.name for model in MODELS}
    reaching = {
        (".".join(importer[:2]), imported[1])
        for importer, imported in PAIRS
        if imported[0] == "models" and set(imported[1:2]) & folders and importer[:2] != imported[:2]
    }
    assert {pair for pair in reaching if pair[0] != "models.registry"} <= {("models.planning", "lifecycle")}


def test_reading_a_scenario_loads_nothing_heavy():
    code = "import sys, epimacro; epimacro.presets(); print(*{'numba', 'pandas', 'xarray', 'scipy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
