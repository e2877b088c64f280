"""Peaks, binding constraints, the sensitivity table and a sweep's notes, on a model whose answers are known."""

import re
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import command
from toy import Toy, gain, registered

import epimacro
from epimacro.models.uncertain import Uncertain
from epimacro.numerics.peaks import prominent
from epimacro.scenario.resolve import resolve
from epimacro.studies.optimize.peaks import peak_sentences
from epimacro.studies.run.sensitivity_report import break_even

POLICIES = {"mild": {"level": 20}, "strict": {"level": 80}}
LEVELS = np.arange(0, 100.1, 0.25)


@pytest.fixture(autouse=True)
def toy():
    with registered():
        yield


def optimize(parameters=None, **search):
    return epimacro.optimize({"preset": "toy", "parameters": parameters or {}, "search": search}, workers=1)


def note_on(results, words):
    [note] = [each for each in results.to_dict()["notes"] if words in each]
    return note


@given(st.lists(st.integers(0, 9), min_size=1, max_size=25), st.integers(0, 4))
def test_on_a_line_a_peak_is_parted_from_every_higher_point_by_a_deep_enough_valley(heights, dip):
    def is_peak(at):
        higher = [each for each, height in enumerate(heights) if (height, -each) > (heights[at], -at)]
        return all(heights[at] - min(heights[min(at, each) : max(at, each) + 1]) > dip for each in higher)

    places = np.arange(len(heights), dtype=float)[:, None]
    assert sorted(prominent(places, np.ones_like(places), heights, dip)) == list(filter(is_peak, range(len(heights))))


@pytest.mark.parametrize("cost", [1, 1.3])
def test_both_peaks_are_shown_whichever_wins(cost, capfd, tmp_path):
    top = max(LEVELS[LEVELS > 60], key=lambda level: gain(level, cost))
    expected = [top, 0] if gain(top, cost) > 0 else [0, top]
    printed = command(capfd, "optimize", "toy", "--set", f"parameters.cost={cost}", "--out", tmp_path).out
    results = epimacro.load(tmp_path)
    peaks = results.to_dict()["peaks"]["welfare"]
    assert [each["settings"]["level"] for each in peaks] == expected
    assert ("could reverse them" in printed) == (abs(gain(top, cost)) <= 0.2)
    assert peaks[0] == results.to_dict()["best"]["welfare"]
    assert "peak-2" in list(results.tables["policies"]["Policy"])
    even = float(re.search(r"breaks even with no policy at cost = ([\d.]+)", printed)[1])
    assert gain(top, even) == pytest.approx(0, abs=0.01)
    for text in (printed, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "highest of 2 peaks" in text
        assert f"Level {top:g} is harsh" in text


def test_a_policy_that_loses_at_no_cost_is_not_said_to_break_even_there():
    harmful = {"gain_pct": -1, "details": {"break_even_social_cost": 0}}
    [sentence] = break_even({"“late”": harmful}, resolve("planning"))
    assert sentence.startswith("“late” loses to no policy even at social_cost = 0")


def test_midway_no_break_even_is_given_against_a_past_that_cannot_be_undone():
    record = optimize({"cost": 1})._record
    assert "breaks even" in " ".join(peak_sentences(record, resolve("toy")))
    record.summary["policies"]["past"] = record.summary["policies"]["none"]
    record.summary["midway"] = {"start": "2030-02-01", "in_force": "past"}
    assert "breaks even" not in " ".join(peak_sentences(record, resolve("toy")))


def test_one_hill_is_one_peak():
    results = optimize({"cost": 0})
    assert len(results.to_dict()["peaks"]["welfare"]) == 1
    assert "peaks" not in " ".join(results._document.answer)
    assert results.to_dict()["best"]["welfare"]["binding"] == []


@pytest.mark.parametrize(
    ("search", "setting"),
    [({"max_bill": 370}, "max_bill"), ({"min_output_index": 90.5}, "min_output_index"), ({"level": [0, 75]}, "level")],
)
def test_what_binds_is_named_and_the_remedy_gains_what_it_says(search, setting):
    held = optimize(**search)
    assert held.to_dict()["best"]["welfare"]["binding"] == [setting]
    assert re.search(rf"Highest welfare.*: .* held back by (the range of )?{setting}", "\n".join(held._document.answer))
    remedy, promised = re.search(r"With search\.(.*), \D+ at least ([\d.]+)%", note_on(held, "holds back")).groups()
    freed = optimize(**tomllib.loads(remedy))
    assert freed.summary()["gain_pct"]["welfare"] - held.summary()["gain_pct"]["welfare"] >= 0.95 * float(promised)


def test_a_remedy_is_in_the_money_that_the_scenario_uses():
    search = {"containment_level": 0, "containment_months": 0, "transfers_months": 3, "transfers_per_week": [0, 1000]}
    scenario = {"preset": "incomes", "country": "JPN", "money": {"amounts_in": "local"}, "policies": {}}
    note = note_on(epimacro.optimize(scenario | {"search": search}, workers=1), "holds back")
    assert note.startswith("search.transfers_per_week = [0, 1000] holds back")
    assert float(re.search(r"With search.transfers_per_week = \[0, (.*?)\]", note)[1]) == pytest.approx(1500, abs=20)


def test_when_nothing_meets_the_constraints_the_remedy_gives_an_answer():
    search = {"level": [33, 70], "max_bill": 10, "min_output_index": 97}
    with pytest.raises(epimacro.SolveError, match="no policy meets") as refusal:
        optimize(**search)
    remedy = tomllib.loads("\n".join(re.findall(r"search\.(\w+ = [\d.]*\d)", str(refusal.value))))
    assert optimize(**search | remedy).best["welfare"] == {"level": 33}


def test_constraints_that_bind_only_together_are_loosened_together():
    held = optimize(max_bill=370, min_output_index=90.6)
    assert held.to_dict()["best"]["welfare"]["binding"] == ["min_output_index", "max_bill"]
    assert re.search(r"With search.min_output_index = \S+ and search.max_bill", note_on(held, "max_bill = 370"))


def test_a_bound_that_costs_nothing_is_not_said_to_bind():
    results = optimize({"cost": 5}, level=[10, 50], max_bill=400)
    best = results.to_dict()["best"]
    assert (best["welfare"]["binding"], best["deaths"]["binding"]) == (["level"], ["level"])
    at_the_limit = optimize({"reward": 0, "cost": 0, "has_welfare": False}).to_dict()["best"]["output"]
    assert (at_the_limit["on_bounds"], at_the_limit["binding"]) == (["level"], [])


def test_failed_trials_and_ignored_settings_reach_the_json():
    scenario = {"preset": "toy", "parameters": {"highest_solved": 90}, "sweep": {"parameters.cost": [1, 2]}}
    results = epimacro.optimize(scenario | {"search": {"spare": [3, 4]}, "caveats": ["A poor fit."]}, workers=1)
    failed = (results.evaluated()["error"] != "").sum()
    assert f"{failed} had no solution" in note_on(results, "that level is too high")
    assert note_on(results, "[sweep] has no effect")
    assert note_on(results, "search.spare has no effect")
    assert note_on(results, "A poor fit.")


def test_a_sweep_counts_notes_by_their_setting_and_names_what_does_nothing():
    table = {"parameters": {"cost": [1, 3, 4], "unused": [0, 1], "highest_solved": [50, 100]}}
    scenario = {"preset": "toy", "policies": POLICIES, "search": {}, "caveats": ["A poor fit."], "sweep": table}
    results = epimacro.sweep(scenario, workers=1)
    assert results.to_dict()["idle_settings"] == ["parameters.unused"]
    assert note_on(results, "is high").startswith("At 8 of 12 points (its figures vary")
    assert note_on(results, "is harsh") == "strict, at 6 of 12 points: Level 80 is harsh."
    assert note_on(results, "no solution").startswith("At 6 of 12 points")
    for words in ("sweep.parameters.unused has no effect", "[search] has no effect", "A poor fit."):
        assert note_on(results, words) in results._document.notes
    assert len(results._document.notes) == 6


@pytest.mark.parametrize("study", [epimacro.run, epimacro.optimize, epimacro.sweep])
def test_a_model_with_no_groups_or_welfare_saves_and_reopens(study, tmp_path):
    sweep = {"parameters.cost": [1, 2], "policies.strict.level": [70, 90]}
    results = study({"preset": "toy", "parameters": {"has_welfare": False}, "policies": POLICIES, "sweep": sweep})
    assert epimacro.load(results.save(tmp_path)).to_dict() == results.to_dict()


def test_the_sensitivity_table_ranks_as_runs_with_each_value_do(capfd, tmp_path):
    (path := tmp_path / "s.toml").write_text('preset = "toy"\n[policies]\nmild.level = 20\nstrict.level = 80\n')
    printed = command(capfd, "run", path, "--sensitivity", "--out", tmp_path / "out").out
    results = epimacro.load(tmp_path / "out")
    found = results.to_dict()["sensitivity"]
    assert [(case["setting"], case["value"]) for case in found["cases"]] == [("cost", 0.5), ("cost", 2), ("reward", 3)]
    for case in found["cases"]:
        alone = epimacro.run(path, overrides={f"parameters.{case['setting']}": case["value"]}).summary()["gain_pct"]
        assert case["scores"] == alone.to_dict()
        assert case["ranking"] == list(alone.sort_values(ascending=False).index)
    assert list(results.tables["sensitivity"]["Best"]) == ["strict", "strict", "none", "strict"]
    for text in (printed, (tmp_path / "out" / "report.html").read_text(encoding="utf-8")):
        assert "not under 1 of the 3 other assumptions" in text
        assert "0.5, not 1" in text
    assert "sensitivity" not in epimacro.run(path).to_dict()


def test_a_runner_up_that_passes_no_policy_is_named():
    results = epimacro.run({"preset": "toy", "policies": {"a": {"level": 80}, "b": {"level": 72}}}, sensitivity=True)
    assert "Whether “b” beats no policy hangs on cost and reward." in results._document.answer


def test_a_case_with_no_solution_is_named_and_stops_nothing():
    class Fragile(Toy):
        def uncertain(self, parameters):
            return [Uncertain("highest_solved", "Reach", (50,)), Uncertain("cost", "Cost", (9,))]

    with registered(Fragile):
        results = epimacro.run({"preset": "toy", "policies": POLICIES}, sensitivity=True)
        assert list(results.tables["sensitivity"]["Best"]) == ["strict", "none", "No solution"]
    assert "leaves out “strict”: that level is too high" in note_on(results, "highest_solved = 50")
    assert "from 0 to 5" in note_on(results, "cost = 9,")


def test_with_no_ranges_or_no_policies_there_is_a_note():
    assert "states no ranges" in note_on(epimacro.run("sectors", sensitivity=True), "sensitivity table")
    assert "no policy to rank" in note_on(epimacro.run("toy", sensitivity=True), "sensitivity table")
