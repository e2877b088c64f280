"""A model of one's own: the example package, installed by pip, and one registered by a call."""

import os
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from distributed import Client
from fastapi.testclient import TestClient
from support import ROOT, command

import epimacro
from epimacro import extend
from epimacro.extend.every_setting import silent_settings
from epimacro.models import registry
from epimacro.web.app import create_app

EXAMPLE = ROOT / "examples" / "sir"
SWEEP = {"preset": "sir", "sweep": {"parameters": {"r0": [2, 2.5, 3]}}}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder, EXAMPLE], check=True)
    return folder


@contextmanager
def fresh_process(*folders):
    """As if Python had just started, with these folders of packages installed."""
    with pytest.MonkeyPatch.context() as patch:
        for folder in folders:
            patch.syspath_prepend(folder)
            patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        patch.setattr(registry, "_registered", {model.name: model for model in registry.MODELS})
        registry._load_plugins.cache_clear()
        try:
            yield
        finally:
            registry._load_plugins.cache_clear()


@pytest.fixture
def installed(site):
    with fresh_process(site):
        yield


def test_the_example_passes_its_own_tests_and_the_contract(installed, tmp_path):
    arguments = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", EXAMPLE / "test_sir.py"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_it_is_listed_run_and_reopened(installed, capfd, tmp_path):
    assert command(capfd, "list", "--json").json["presets"]["sir"]["model"] == "sir"
    assert epimacro.presets()["sir"]["policies"]["closure"] == "Up to 30% of workplaces closed for 4 months."
    summary = command(capfd, "run", "sir", "--country", "Italy", "--json", "--out", tmp_path).json
    assert summary["population"] == pytest.approx(60.5e6, rel=0.01)
    assert list(epimacro.load(tmp_path).charts)[:3] == ["infected-pct", "cumulative-deaths-pct", "output-index"]


def test_it_is_optimized(installed, tmp_path):
    results = epimacro.optimize({"preset": "sir", "search": {"min_output_index": 95}}, workers=1)
    best = results.summary().loc["deaths"]
    assert best["output_index"] >= 95
    assert best["deaths"] < results.to_dict()["policies"]["none"]["deaths"]
    assert (results.save(tmp_path) / "report.html").exists()


def test_it_is_compared_only_when_asked_for(installed):
    others = {"without": ["lifecycle", "incomes"]}
    assert "sir" not in epimacro.compare(others).to_dict()["models"]
    assert epimacro.compare(others | {"with": ["sir"]}).to_dict()["models"]["sir"]["lockdown"][
        "depth"
    ] == pytest.approx(0.1)


def test_a_fit_finds_the_r0_that_made_the_deaths(installed):
    truth = epimacro.run("sir", overrides={"parameters.r0": 1.8, "parameters.population": 1e7})
    deaths = (truth.series["cumulative_deaths_pct"].sel(policy="none")[:140] * 1e5).round().to_series()
    found = epimacro.fit("sir", deaths, estimate="r0", policy="none", overrides={"parameters.population": 1e7})
    assert found.summary().loc["r0", "estimate"] == pytest.approx(1.8, rel=0.01)


def test_it_is_served(installed):
    with TestClient(create_app({"preset": "sir"}, workers=1), base_url="http://127.0.0.1") as client:
        assert "sir" in client.get("/page/choices").text
        answer = client.post("/api/run", json={"preset": "sir"}).json()
    assert answer["policies"]["none"]["deaths"] == epimacro.run("sir").summary().loc["none", "deaths"]


def notebook_model():
    """Defined in no module that a worker could import."""

    class Parameters(extend.Settings):
        deaths_pct: extend.Number = 1
        forgotten: extend.Number = 1

    class Economy:
        overview = extend.Overview(1000, 10, {"all": 1000})

        def __init__(self, parameters):
            self.dead = np.linspace(0, parameters.deaths_pct, 10)

        def evaluate(self, policy):
            paths = {"infected_pct": self.dead, "cumulative_deaths_pct": self.dead, "output_index": 100 - self.dead}
            variables = {name: extend.Variable(name, "%", ("date",), path) for name, path in paths.items()}
            measures = extend.Measures(10 * self.dead[-1], self.dead[-1])
            dates = {"date": np.datetime64("2030-01-01") + np.arange(10)}
            return extend.Outcome(measures, {"all": measures}, {}, variables, dates)

    class Line(extend.Model):
        name, title, parameters, policy = "line", "straight-line model", Parameters, extend.BasePolicy

        def calibrate(self, parameters):
            return Economy(parameters)

    return Line


def test_both_kinds_are_swept_on_dask(installed):
    extend.register(notebook_model())
    with Client(n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as client:
        remote = epimacro.sweep(SWEEP, scheduler=client).summary()
        line = epimacro.sweep({"preset": "line", "sweep": {"parameters": {"deaths_pct": [1, 2]}}}, scheduler=client)
    pd.testing.assert_series_equal(remote["deaths"], epimacro.sweep(SWEEP, workers=1).summary()["deaths"])
    assert list(line.summary()["deaths"]) == [10, 20]


def test_the_least_model_runs_and_is_told_what_it_lacks(tmp_path):
    with fresh_process():
        extend.register(notebook_model())
        extend.register(notebook_model()())  # A notebook's cell, run again.
        results = epimacro.run("line", overrides={"country": "Peru"})
        assert "straight-line model." in (results.save(tmp_path) / "report.html").read_text(encoding="utf-8")
        assert "country changes none of the straight-line model's parameters." in results.to_dict()["notes"]
        assert silent_settings("line") == ["parameters.forgotten"]
        with pytest.raises(epimacro.InputError, match="declares no search"):
            epimacro.optimize("line")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "lifecycle"}, "belongs to the life-cycle model"),
        ({"presets": {"ert": extend.Preset("Mine")}}, "'ert' belongs to"),
        ({"parameters": dict}, "must be a subclass of epimacro.extend.Settings"),
    ],
)
def test_a_model_that_would_break_others_is_refused(changes, message):
    with fresh_process(), pytest.raises(epimacro.InputError, match=message):
        extend.register(type("Mine", (notebook_model(),), changes))


def test_a_broken_plug_in_is_named_and_stops_nothing_else(site, tmp_path, capfd):
    (info := tmp_path / "faulty-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: faulty\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[epimacro.models]\nbad = faulty_model:Bad\n")
    (tmp_path / "faulty_model.py").write_text("import no_such_library\n")
    with fresh_process(site, tmp_path):
        listed = command(capfd, "list", "--json")
        assert {"sir", "hur-october"} <= listed.json["presets"].keys()
        assert "'bad' of the package faulty" in listed.err
        refused = command(capfd, "run", "bad")
        assert refused.status == 2
        assert "no_such_library" in refused.err


def test_results_open_as_tables_once_their_plug_in_is_gone(site, tmp_path, capfd):
    with fresh_process(site):
        made = {"run": epimacro.run("sir"), "sweep": epimacro.sweep(SWEEP, workers=1)}
        folders = {name: results.save(tmp_path / name) for name, results in made.items()}
    with fresh_process():
        for name, folder in folders.items():
            opened = epimacro.load(folder)
            pd.testing.assert_frame_equal(opened.summary(), made[name].summary())
            assert opened.series.identical(made[name].series)
            assert list(opened.tables) == ["summary"]
            assert command(capfd, "report", folder, "--format", "excel", "--out", tmp_path / f"{name}-2").status == 0
            assert "is not installed" in (tmp_path / f"{name}-2" / "report.html").read_text(encoding="utf-8")


def test_a_scenario_cannot_name_code(tmp_path, monkeypatch):
    (tmp_path / "planted.py").write_text("")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(epimacro.InputError, match="is not a preset"):
        epimacro.run({"preset": "planted:Model"})
    assert "planted" not in sys.modules
