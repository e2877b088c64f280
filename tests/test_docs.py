"""The docs are true: their examples run, their links lead somewhere, and the reference is current.

A page's blocks run in order, in one empty folder. A `toml` block whose first line is `# NAME.toml` is
saved under that name and any other is run. In `sh` blocks, the `epimacro` commands are run. A block
whose fence says `no-run` needs something that tests do not have, or takes minutes.
"""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from support import ROOT, command

import epimacro
from epimacro.models import registry
from epimacro.models.registry import MODELS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@every_page
def test_examples_run(page, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_registered", dict(registry._registered))
    names = {}
    for language, code in re.findall(r"^```(.*)\n((?s:.*?))^```$", page.read_text(encoding="utf-8"), re.MULTILINE):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            named = re.match(r"# (\S+\.toml)\n", code)
            Path(named[1] if named else "example.toml").write_text(code, encoding="utf-8")
            assert named or "none" in epimacro.run("example.toml").summary().index
        elif language == "sh":
            for line in re.findall(r"^epimacro (.*)", code, re.MULTILINE):
                arguments, _, target = line.partition(" > ")
                finished = command(capfd, *shlex.split(arguments, comments=True))
                assert finished.status == 0, f"{line}: {finished.err}"
                if target:
                    Path(target.split()[0]).write_text(finished.out, encoding="utf-8")


@every_page
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_the_reference_is_current(model):
    page = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["page"](model)
    assert (ROOT / "docs" / "reference" / f"{model.name}.md").read_text(encoding="utf-8") == page, "run `make docs`"
