"""What is said beside the results, and whether following it helps."""

import re

import pytest
from occupations.solving import prepared, solve

import epimacro
from epimacro.errors import InputError, SolveError
from epimacro.models.occupations.solver import steady_state


def notes(policy=None, preset="occupations", **parameters):
    policies = {"own": policy} if policy else {}
    return " ".join(epimacro.run({"preset": preset, "parameters": parameters, "policies": policies}).to_dict()["notes"])


def test_the_winners_free_tests_are_counted_beside_the_answer():
    results = epimacro.run("occupations")
    found = results.to_dict()
    assert "166 tests a head, or 15,600 for each life that it saves" in " ".join(results._document.answer)
    assert round(found["policies"]["mass-testing"]["details"]["tests_per_person"]) == 166
    assert any(note.startswith("mass-testing: Tests cost nothing") and "166 a head" in note for note in found["notes"])


def test_every_free_instrument_has_a_caveat():
    fields = {note.field for note in solve("aum-uk", "visas").notes if note.kind == "caveat"}
    assert {("testing",), ("tracking",), ("antibody_tests",), ("visas",), ("lockdown",)} <= fields
    assert not solve("occupations").notes
    assert "still spread" in solve("occupations", {"lockdown": {"depth": 1, "months": 2}}).notes[0].text


def test_a_policy_outside_the_run_says_so():
    assert "before the outbreak starts" in notes({"lockdown": {"depth": 0.8, "start": "2020-04-01", "months": 3}})
    assert "after the run ends" in notes({"lockdown": {"depth": 1, "start": "2021-03-01"}}, "aum-uk")
    assert "after the vaccine ends all policies" in notes({"tracking": {"enforcement": 1, "start": "2032-02-01"}})


def test_settings_that_do_nothing_say_so():
    assert "parameters.days has no effect: run_to_end" in notes(days=100)
    assert "no effect" not in notes(days=3000)
    assert "parameters.output_days has no effect" in notes(preset="aum-uk", output_days=900)
    assert "no lockdown for them to lift" in notes({"visas": {"share": 1}, "testing": {"with_symptoms": 1}})
    assert "nobody is known to have recovered" in notes({"visas": {"share": 1}, "lockdown": {"depth": 1}})


def test_a_run_of_one_day_works():
    assert "not over when the run ends" in notes({"tracking": {"enforcement": 1}}, "aum-uk", days=1)


@pytest.mark.parametrize("remedy", [{"vaccine_months": 480}, {"run_to_end": False}], ids=str)
def test_each_remedy_ends_an_endless_epidemic(remedy):
    policy = {"lockdown": {"depth": 1, "start": "2150-01-01"}}
    settings = {"run_to_end": True, "old": {"infection_days": 120}}
    with pytest.raises(
        SolveError, match=r"not over after 50 years, because the policy is still changing.* at most 480"
    ):
        solve("aum-korea", policy, **settings)
    assert solve("aum-korea", policy, **settings | remedy).measures.deaths > 0


def test_the_highest_r0_that_a_refusal_names_is_accepted():
    fast = {"infection_days": 1}
    settings = {"exact_r0": True, "young": fast, "old": fast, "old_share": 0.001, "home_exposure": 0}
    settings |= {"home_work_cost": -10, "high_skill": {"exposure": 10}}
    with pytest.raises(InputError, match="steps a day") as refusal:
        prepared("aum-uk", r0=20, **settings)
    most = float(re.findall(r"at most ([\d.]*\d)", str(refusal.value))[0])
    assert prepared("aum-uk", r0=most, **settings)[0].disease.steps <= 250


def test_a_wider_spread_finds_the_steady_state_as_advised(monkeypatch):
    monkeypatch.setattr(steady_state, "_MOST_ITERATIONS", 400)
    jobs = ("self_employed", "managers", "workers")
    skill = {"manager_wage": 2, "productivity": 10}
    low = {
        "employment": dict(zip(jobs, (2, 100, 2), strict=True)),
        "home_productivity": dict.fromkeys(jobs[:2], 0.01) | {"workers": 0.5},
    }
    high = {"employment": dict(zip(jobs, (2, 1e4, 2), strict=True)), "home_productivity": dict.fromkeys(jobs, 0.01)}
    settings = {"low_skill": skill | low, "high_skill": skill | high, "home_work_cost": -3, "job_switch_share": 1}
    with pytest.raises(SolveError, match=r"Raise parameters\.home_work_spread"):
        prepared("aum-uk", home_work_spread=0.05, **settings)
    assert solve("aum-uk", home_work_spread=0.2, **settings).residual < 1e-12


def test_the_groups_have_ages_for_years_of_life_lost():
    details = epimacro.run({"preset": "occupations", "policies": {}}).to_dict()["policies"]["none"]
    assert 5 < details["details"]["life_years_lost"] / details["deaths"] < 30
