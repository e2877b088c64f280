"""What several test files use."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from epimacro import cli

ROOT = Path(__file__).parent.parent


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def command(capture, *arguments):
    """Run the command line in this process, which skips the imports. `capture` is pytest's capfd."""
    capture.readouterr()
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stopped:
        patch.setattr(sys, "argv", ["epimacro", *map(str, arguments)])
        cli.main()
    sys.stdout.flush()
    return Finished(stopped.value.code or 0, *capture.readouterr())


def chromium_flags():
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("no Chromium on PATH")
    quiet = ["disable-background-networking", "disable-component-update", "disable-sync", "disable-quic"]
    as_root = ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return browser, [f"--{flag}" for flag in ("disable-gpu", "no-first-run", *quiet, *as_root)]


def rendered(page):
    """A page's DOM after its scripts have run in Chromium, and what they wrote to the console."""
    browser, flags = chromium_flags()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        flags += ["--headless", f"--user-data-dir={profile}", "--enable-logging=stderr", "--virtual-time-budget=20000"]
        done = subprocess.run(
            [browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=180
        )
    return done.stdout, [line for line in done.stderr.splitlines() if ":CONSOLE" in line]


def typeset(tables, size=10):
    """The text of these LaTeX files on `article` pages, none of which they may overflow."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("no pdflatex and pdftotext on PATH")
    inputs = "".join(rf"\input{{{path.as_posix()}}}\clearpage" for path in tables)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "all.tex").write_text(
            rf"\documentclass[{size}pt]{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
        )
        quietly = {
            "cwd": folder,
            "capture_output": True,
            "stdin": subprocess.DEVNULL,
            "encoding": "utf-8",
            "errors": "replace",
        }
        done = subprocess.run(["pdflatex", "-halt-on-error", "all"], **quietly)
        assert done.returncode == 0, done.stdout[-800:]
        assert not re.findall(r"Overfull.*|Float too large.*", done.stdout)
        return subprocess.run(["pdftotext", "-layout", "all.pdf", "-"], **quietly).stdout
