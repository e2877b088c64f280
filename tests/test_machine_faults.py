"""A locked file, a changed file, a damaged cache or a cap on address space loses nothing and misleads nobody."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import pytest
import xarray as xr
from support import command

import epimacro
from epimacro.cli import commands
from epimacro.report import drawing, page


@pytest.fixture(scope="module")
def quick():
    return epimacro.run({"parameters": {"wealth_points": 24, "wage_states": 2}, "policies": {}})


@pytest.fixture(scope="module")
def earlier(october, tmp_path_factory):
    return october.save(tmp_path_factory.mktemp("earlier"))


@pytest.fixture
def folder(earlier, tmp_path):
    return Path(shutil.copytree(earlier, tmp_path / "out"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("action", "locked"),
    [("replace", "summary.csv"), ("replace", "results.nc"), ("replace", "series.csv"), ("read_bytes", "summary.csv")],
)
def test_a_locked_file_leaves_all_as_it_was_until_it_is_closed(quick, folder, monkeypatch, action, locked):
    (folder / "series.csv").write_text("edited, and so to be renamed")
    (folder / "scenario.toml").unlink()
    before, usual = contents(folder), getattr(Path, action)

    def refuse(*paths):
        if folder / locked in paths:
            raise PermissionError(13, "Permission denied")
        return usual(*paths)

    with monkeypatch.context() as patch, pytest.raises(epimacro.InputError, match=f"{locked}.*Close it"):
        patch.setattr(Path, action, refuse)
        quick.save(folder)
    assert contents(folder) == before
    assert epimacro.load(quick.save(folder)).summary().equals(quick.summary())


def add_one(name):
    def change(file):
        file[name][(0,) * file[name].ndim] += 1

    return change


@pytest.mark.parametrize(
    "change",
    [
        add_one("infected_pct"),
        add_one("date"),
        lambda file: file["policy"].__setitem__(1, "another"),
        lambda file: file["date"].attrs.modify("units", "days since 2021-01-01"),
        lambda file: file["infected_pct"].attrs.create("scale_factor", 2.0),
        lambda file: file.attrs.modify("epimacro_version", "0.0.1"),
    ],
)
def test_results_edited_in_place_are_refused(folder, change):
    with h5py.File(folder / "results.nc", "r+") as file:
        change(file)
    with pytest.raises(epimacro.InputError, match="damaged or edited"):
        epimacro.load(folder)


def test_results_rewritten_by_xarray_open_only_if_unchanged(folder, october):
    path = folder / "results.nc"
    dataset = xr.load_dataset(path)
    dataset.to_netcdf(path, engine="h5netcdf")
    assert epimacro.load(folder).series.identical(october.series)
    dataset["infected_pct"].values[0, 5] *= 2
    dataset.to_netcdf(path, engine="h5netcdf")
    with pytest.raises(epimacro.InputError, match="damaged or edited"):
        epimacro.load(folder)


def test_a_report_that_fails_loses_no_results_and_leaves_no_old_report(quick, folder, monkeypatch, capfd):
    def fail(*_):
        raise MemoryError

    with monkeypatch.context() as patch, pytest.raises(epimacro.SolveError, match="results are saved"):
        patch.setattr(page, "render", fail)
        quick.save(folder)
    assert epimacro.load(folder).summary().equals(quick.summary())
    assert "could not be drawn" in (folder / "report.html").read_text(encoding="utf-8")
    assert command(capfd, "report", folder).status == 0
    assert "vegaEmbed" in (folder / "report.html").read_text(encoding="utf-8")
    assert not list(folder.glob("*kept*"))


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_under_a_cap_on_address_space_only_pictures_fail_and_say_why(folder, tmp_path):
    def report(formats):
        capped = ["bash", "-c", 'ulimit -v 16000000; exec "$@"', "-", sys.executable, "-m", "epimacro"]
        environment = os.environ | {"EPIMACRO_CACHE": str(tmp_path / "cache")}
        arguments = [*capped, "report", folder, "--format", formats]
        return subprocess.run(arguments, env=environment, capture_output=True, text=True)

    (folder / "report.html").unlink()
    refused = report("all")
    assert (refused.returncode, refused.stderr.count("\n")) == (3, 2)
    assert "ulimit -v" in refused.stderr
    assert report("latex,excel").returncode == 0
    assert "vegaEmbed" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_damaged_chart_library_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIMACRO_CACHE", str(tmp_path))
    monkeypatch.setattr(drawing, "_rendered", lambda _: ([b"the script"], ""))
    drawing.chart_library.__wrapped__()
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(entry.read_bytes()[:-3])
    assert drawing.chart_library.__wrapped__() == "the script"


def test_a_star_is_not_expanded_to_file_names_on_windows(capfd, monkeypatch):
    options, app = {}, commands.app
    monkeypatch.setattr(commands, "app", lambda **given: options.update(given) or app(**given))
    assert command(capfd, "--version").status == 0
    assert options["windows_expand_args"] is False
