"""The tutorial runs from top to bottom in a real kernel, and is stored without outputs."""

import os
import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from support import ROOT

import epimacro

TUTORIAL = ROOT / "docs" / "tutorial.ipynb"


def test_it_is_stored_clean_and_its_links_lead_somewhere():
    notebook = nbformat.read(TUTORIAL, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    links = [link for cell in notebook.cells for link in re.findall(r"\]\((\S+\.md)\)", cell.source)]
    assert links
    assert [link for link in links if not (TUTORIAL.parent / link).exists()] == []


def test_every_cell_shows_a_result_and_no_warning(tmp_path, monkeypatch):
    # The kernel starts in another folder, and must import the same copy of the package.
    monkeypatch.setenv("PYTHONPATH", str(Path(epimacro.__file__).parent.parent), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(TUTORIAL, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assert [output.text for output in cell.outputs if output.get("name") == "stderr"] == []
            assert cell.outputs[-1].output_type == "execute_result", cell.source
    assert (tmp_path / "germany-1918" / "report.html").is_file()
