"""What must hold for every preset of every model, as tests that an author can inherit."""

import datetime as dt
import json
import pickle
from dataclasses import fields
from functools import cache
from math import isclose
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import epimacro
from epimacro.errors import InputError
from epimacro.models.registry import model_for
from epimacro.results.outcome import SHARED_SERIES, Measures
from epimacro.scenario.resolve import resolve, search_of, starting_file
from epimacro.settings.fields import BASELINE

if TYPE_CHECKING:
    from epimacro.studies.run.results import Results


@cache
def _solved(preset: str) -> "Results":
    return epimacro.run(preset)


def _same(found: float, expected: float, what: str, tolerance: float = 1e-6) -> None:
    assert isclose(found, expected, rel_tol=tolerance), f"{what}: {found:.8g} should be {expected:.8g}"


class Contract:
    """Tests for pytest. Subclass this under a name that starts with Test, and set `preset`."""

    preset: ClassVar[str]
    quick: ClassVar[dict[str, object]] = {}
    """Parameters that make a solve fast, for the test that changes every setting."""

    def test_the_summary_has_the_shape_of_every_model_s(self) -> None:
        summary = json.loads(json.dumps(_solved(self.preset).to_dict(), allow_nan=False))
        measures, population = [field.name for field in fields(Measures)], summary["population"]
        assert summary["model"] == model_for(self.preset).name
        _same(sum(summary["group_sizes"].values()), population, "the sum of the groups' sizes")
        for entry in summary["policies"].values():
            assert list(entry)[: len(measures) + 3] == [*measures, "groups", "details", "solver"]
            assert list(entry["groups"]) == list(summary["group_sizes"]), "each group needs a size and measures"
            _same(entry["deaths"], entry["deaths_pct"] / 100 * population, "deaths, against deaths_pct")
            _same(sum(group["deaths"] for group in entry["groups"].values()), entry["deaths"], "the groups' deaths")
        name, baseline = next(iter(summary["policies"].items()))
        assert name == BASELINE
        assert baseline["gain_pct"] in (0, None), "no policy must gain nothing over itself"
        _same(100 if baseline["support_pct"] is None else baseline["support_pct"], 100, "support for no policy")

    def test_the_shared_series_agree_with_the_summary(self) -> None:
        series, summary = _solved(self.preset).series, _solved(self.preset).summary()
        for name in SHARED_SERIES:
            assert name in series and series[name].dims == ("policy", "date"), f"{name} must be a variable over date"
        for name, measure in (("cumulative_deaths_pct", "deaths_pct"), ("infected_pct", "peak_infected_pct")):
            for policy, expected in summary[measure].dropna().items():
                _same(float(series[name].sel(policy=policy).max()), expected, f"the highest {name}, against {measure}")

    def test_saved_results_reopen_whole_and_their_scenario_reruns(self, tmp_path: Path) -> None:
        results = _solved(self.preset)
        reopened = epimacro.load(results.save(tmp_path))
        assert reopened.to_dict() == results.to_dict()
        assert reopened.series.identical(results.series)
        assert list(reopened.charts) == list(results.charts)
        assert epimacro.run(tmp_path / "scenario.toml").summary().equals(results.summary()), "a rerun must be the same"

    def test_the_starting_file_is_the_preset(self, tmp_path: Path) -> None:
        (tmp_path / "start.toml").write_text(starting_file(self.preset), encoding="utf-8")
        assert resolve(tmp_path / "start.toml") == resolve(self.preset)

    def test_a_scenario_with_no_policies_has_a_report(self, tmp_path: Path) -> None:
        results = epimacro.run({"preset": self.preset, "policies": {}})
        assert list(results.summary().index) == [BASELINE]
        assert "With no policy" in (results.save(tmp_path) / "report.html").read_text(encoding="utf-8")

    def test_a_calibrated_economy_never_changes_and_can_be_sent_to_another_machine(self) -> None:
        scenario = resolve(self.preset)
        economy, policy = model_for(self.preset).calibrate(scenario.parameters), list(scenario.policies.values())[-1]
        copy = pickle.loads(pickle.dumps(economy))
        economy.evaluate(scenario.policies[BASELINE])
        assert copy.evaluate(policy).measures == economy.evaluate(policy).measures

    def test_the_search_makes_policies_at_the_ends_of_its_ranges(self) -> None:
        scenario, model = resolve(self.preset), model_for(self.preset)
        try:
            families = search_of(scenario).families(scenario.parameters)
        except InputError:  # It has no search.
            return
        for family in families:
            for point in ({axis.name: getattr(axis, end) for axis in family.axes} for end in ("low", "high")):
                assert isinstance(family.policy(point), model.policy)

    def test_a_dated_lockdown_is_the_held_one(self) -> None:
        model = model_for(self.preset)
        economy = model.calibrate(resolve(self.preset).parameters)
        baseline = economy.evaluate(model.policy())
        start = dt.date.fromisoformat(str(baseline.coordinates["date"][0])[:10])
        start += dt.timedelta(economy.overview.noticed_day)
        try:
            policies = (
                model.lockdown(start, 3, 0.5),
                model.lockdown_schedule([(start, 0.5), (start + _THREE_MONTHS, 0)]),
            )
        except InputError:  # It has no lockdown.
            return
        held, dated = (economy.evaluate(policy).measures for policy in policies)
        _same(dated.deaths, held.deaths, "deaths under the dated lockdown", 1e-4)
        _same(dated.output_index or 0, held.output_index or 0, "output under the dated lockdown", 1e-4)
        assert held.output_index != baseline.measures.output_index, "a lockdown must change output"

    def test_every_setting_changes_a_result_or_says_that_it_does_not(self) -> None:
        from epimacro.extend.every_setting import silent_settings

        silent = silent_settings(self.preset, self.quick)
        assert not silent, f"these do nothing, and `idle` does not say so: {', '.join(silent)}"


_THREE_MONTHS = dt.timedelta(91)
