"""What must hold for every preset of every model."""

import datetime as dt
import json
import pickle
from functools import cache

import numpy as np
import pytest
from support import rendered

import epimacro
from epimacro.models.registry import MODELS, model_of_preset
from epimacro.scenario.resolve import resolve, starting_file

MEASURES = [
    "deaths",
    "deaths_pct",
    "ever_infected_pct",
    "peak_infected_pct",
    "output_index",
    "welfare_pct",
    "gain_pct",
    "support_pct",
]
FIRST_PRESETS = [next(iter(model.presets)) for model in MODELS]
every_preset = pytest.mark.parametrize("preset", model_of_preset())
solved = cache(epimacro.run)


@every_preset
def test_the_summary_has_the_same_shape_for_every_model(preset):
    summary = json.loads(json.dumps(solved(preset).to_dict(), allow_nan=False))
    assert summary["format"] == 1
    assert summary["model"] == model_of_preset()[preset].name
    assert next(iter(summary["policies"])) == "none"
    assert sum(summary["group_sizes"].values()) == pytest.approx(summary["population"])
    for entry in summary["policies"].values():
        assert list(entry) == [*MEASURES, "groups", "details", "solver"]
        assert {"iterations", "residual", "seconds"} <= entry["solver"].keys()
        assert entry["deaths"] == pytest.approx(entry["deaths_pct"] / 100 * summary["population"])
        assert sum(group["deaths"] for group in entry["groups"].values()) == pytest.approx(entry["deaths"])
        assert all(list(group) == MEASURES for group in entry["groups"].values())
    assert summary["policies"]["none"]["gain_pct"] in (0, None)
    assert summary["policies"]["none"]["support_pct"] in (pytest.approx(100), None)


@every_preset
def test_the_shared_series_agree_with_the_summary(preset):
    series, summary = solved(preset).series, solved(preset).summary()
    for name in ("infected_pct", "cumulative_deaths_pct", "output_index"):
        assert series[name].dims == ("policy", "date")
    np.testing.assert_allclose(series["cumulative_deaths_pct"].max("date"), summary["deaths_pct"], rtol=1e-6)
    np.testing.assert_allclose(series["infected_pct"].max("date"), summary["peak_infected_pct"], rtol=1e-6)


@every_preset
def test_saved_results_reopen_whole_and_their_scenario_reruns(preset, tmp_path):
    results = solved(preset)
    reopened = epimacro.load(results.save(tmp_path))
    assert reopened.to_dict() == results.to_dict()
    assert reopened.series.identical(results.series)
    assert list(reopened.charts) == list(results.charts)
    assert epimacro.run(tmp_path / "scenario.toml").summary().equals(results.summary())


@every_preset
def test_the_starting_file_is_the_preset(preset, tmp_path):
    (tmp_path / "start.toml").write_text(starting_file(preset), encoding="utf-8")
    assert resolve(tmp_path / "start.toml") == resolve(preset)


@pytest.mark.parametrize("preset", FIRST_PRESETS)
def test_a_scenario_with_no_policies_has_a_report(preset, tmp_path):
    results = epimacro.run({"preset": preset, "policies": {}})
    assert list(results.summary().index) == ["none"]
    assert "With no policy" in (results.save(tmp_path) / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("preset", FIRST_PRESETS)
def test_a_calibrated_economy_can_be_sent_to_another_machine(preset):
    scenario = resolve(preset)
    economy = model_of_preset()[preset].calibrate(scenario.parameters)
    policy = list(scenario.policies.values())[-1]
    assert pickle.loads(pickle.dumps(economy)).evaluate(policy).measures == economy.evaluate(policy).measures


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_a_dated_lockdown_is_the_held_one(model):
    parameters = resolve(model.name).parameters
    economy, start = model.calibrate(parameters), parameters.start_date
    held = economy.evaluate(model.lockdown(start, 3, 0.3)).measures
    dated = economy.evaluate(model.lockdown_schedule([(start, 0.3), (start + dt.timedelta(91), 0)])).measures
    assert (dated.deaths, dated.output_index) == pytest.approx((held.deaths, held.output_index), rel=1e-4)
    assert held.output_index != economy.evaluate(model.policy()).measures.output_index


@pytest.mark.parametrize("preset", FIRST_PRESETS)
def test_a_browser_draws_every_chart_without_complaint(preset, tmp_path):
    results = solved(preset)
    names = [exhibit.name for exhibit in (*results._document.charts, *results._document.tables)]
    assert len(set(names)) == len(names)
    dom, console = rendered(results.save(tmp_path) / "report.html")
    assert dom.count('class="marks"') == len(results.charts)
    assert console == []
