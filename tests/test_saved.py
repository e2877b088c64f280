"""Files as each format version wrote them. They are never regenerated: a change that breaks one needs a migration."""

import lzma

import pandas as pd
import pytest
from support import ROOT

import epimacro
from epimacro.scenario.reading import read_file
from epimacro.scenario.resolve import resolve
from epimacro.settings.tables import plain

FOLDERS = sorted((ROOT / "tests" / "saved").glob("format-*/*"))


def each(folders):
    return pytest.mark.parametrize("folder", folders, ids=lambda folder: f"{folder.parent.name}/{folder.name}")


@each(FOLDERS)
def test_saved_results_open_whole_and_draw(folder, tmp_path):
    (tmp_path / "results.nc").write_bytes(lzma.decompress((folder / "results.nc.xz").read_bytes()))
    again = epimacro.load(tmp_path).save(tmp_path / "again")
    then = pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(pd.read_csv(again / "summary.csv")[then.columns], then)
    assert "<table" in (again / "report.html").read_text(encoding="utf-8")


@each([folder for folder in FOLDERS if folder.name.startswith(("run", "optimize", "sweep", "fit"))])
def test_a_saved_scenario_keeps_every_parameter(folder):
    written, scenario = read_file(folder / "scenario.toml"), resolve(folder / "scenario.toml")
    as_typed = scenario.as_typed(plain(scenario.parameters), type(scenario.parameters))
    assert written["parameters"].items() <= as_typed.items()
    assert list(scenario.policies) == ["none", *written["policies"]]


@each([folder for folder in FOLDERS if folder.name.startswith("run")])
def test_a_saved_scenario_reruns_to_its_deaths(folder):
    deaths = epimacro.run(folder / "scenario.toml").summary()["deaths"]
    assert list(deaths) == pytest.approx(list(pd.read_csv(folder / "summary.csv")["deaths"]), rel=1e-3)
