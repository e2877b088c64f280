"""The tutorial runs from top to bottom in a real kernel, and its stored outputs are those that it gives."""

import os
import re
import runpy
from pathlib import Path

import nbformat
import pytest
from support import ROOT

import epimacro

TUTORIAL = ROOT / "docs" / "tutorial.ipynb"


def numbers(cell):
    return [float(each) for each in re.findall(r"-?\d+\.\d+(?:e[+-]\d+)?", cell.outputs[-1].data["text/plain"])]


def test_it_is_valid_and_its_links_lead_somewhere():
    notebook = nbformat.read(TUTORIAL, as_version=4)
    nbformat.validate(notebook)
    links = [link for cell in notebook.cells for link in re.findall(r"\]\((\S+\.md)\)", cell.source)]
    assert links
    assert [link for link in links if not (TUTORIAL.parent / link).exists()] == []


def test_every_cell_shows_its_stored_result_and_no_warning(tmp_path, monkeypatch):
    # The kernel starts in another folder, and must import the same copy of the package.
    monkeypatch.setenv("PYTHONPATH", str(Path(epimacro.__file__).parent.parent), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    fresh = runpy.run_path(str(TUTORIAL.with_name("run_tutorial.py")))["executed"](tmp_path)
    for cell, stored in zip(fresh.cells, nbformat.read(TUTORIAL, as_version=4).cells, strict=True):
        if cell.cell_type == "code":
            assert [output.text for output in cell.outputs if output.get("name") == "stderr"] == []
            assert cell.outputs[-1].output_type == "execute_result", cell.source
            assert numbers(cell) == pytest.approx(numbers(stored), rel=0.02, abs=0.11), "run `make tutorial`"
    assert (tmp_path / "germany-1918" / "brief.pdf").is_file()
