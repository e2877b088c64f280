"""A setting that does nothing says so, by one rule in every model."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import command

import epimacro
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import resolve

LOCKDOWNS = {
    "sectors": ("shutdown", "share"),
    "incomes": ("containment", "level"),
    "occupations": ("lockdown", "depth"),
}
PATHOGEN = {"r0": 2.2, "infection_days": 9, "fatality": {0: 0.0005, 65: 0.05}}


def notes(preset, **tables):
    return " ".join(epimacro.run({"preset": preset, "policies": {}, **tables}).to_dict()["notes"])


def before_solving(preset, **tables):
    return {note.field: note.text for note in resolve({"preset": preset, **tables}).notes if note.kind == "idle"}


@pytest.mark.parametrize("preset", LOCKDOWNS)
def test_a_policy_before_the_outbreak_is_named_and_the_advice_mends_it(preset):
    name, level = LOCKDOWNS[preset]
    held = {name: {level: 0.5, "start": "2020-04-01", "months": 3}}
    dated = {name: {"schedule": [{"date": "2020-04-01", level: 0.5}, {"date": "2020-07-01", level: 0}]}}
    policies = {"held": held, "dated": dated}
    assert f"held, dated: {name} has no effect: it ends on 1 July 2020, before" in notes(preset, policies=policies)
    assert "no effect" not in notes(preset, policies=policies, parameters={"start_date": "2020-03-01"})


@pytest.mark.parametrize(
    ("lockdown", "parameters", "said"),
    [
        ({"start": "2029-12-22", "months": 2}, {}, "starts 10 days before the outbreak starts"),
        ({"start": "2031-06-01"}, {"vaccine_months": 12}, "it starts on 1 June 2031, after the vaccine ends all"),
        ({"months": 18}, {"vaccine_months": 12}, "go on after the vaccine ends all policies, on 31 December 2030"),
        ({"start": "2040-01-01"}, {"run_to_end": False}, "after the run ends"),
        ({"months": 0}, {}, "never in force"),
        ({"depth": 0}, {}, "never in force"),
    ],
)
def test_days_outside_the_run_are_named(lockdown, parameters, said):
    assert said in notes("occupations", policies={"p": {"lockdown": {"depth": 0.5} | lockdown}}, parameters=parameters)


def test_a_policy_that_binds_nobody_is_named():
    loose = {"lockdown": {"max_outside_hours": 99.9, "months": 3}}
    assert "loose: This changes nothing" in notes("hur-october", policies={"loose": loose})


@pytest.mark.parametrize(
    ("preset", "name", "levels"),
    [
        ("sectors", "distancing", ({"work": 0.5}, {"work": 1})),
        ("incomes", "transmission_fall", ({"fall": 0.5}, {"fall": 0})),
        ("lifecycle", "transmission_schedule", ({"multiplier": 0.5}, {"multiplier": 1})),
    ],
)
def test_a_change_in_transmission_outside_the_run_is_named(preset, name, levels):
    def said(*dates):
        steps = [{"date": date, **level} for date, level in zip(dates, levels, strict=True)]
        return notes(preset, parameters={name: steps, "vaccine_months": 24})

    assert f"{name} ends before the outbreak starts" in said("2020-04-01", "2020-06-01")
    assert f"{name} has no effect: it starts after the vaccine" in said("2033-04-01", "2033-06-01")
    assert f"{name} has entries that do nothing" in said("2030-02-01", "2033-06-01")
    assert name not in said("2030-02-01", "2030-06-01")


def test_a_parameter_that_another_replaces_is_named_only_if_it_was_changed():
    replaced = before_solving("sectors", parameters={"life_year_value": 3, "value_of_life": 5e7})
    assert "life_year_value" in replaced["parameters", "value_of_life"]
    assert before_solving("sectors", parameters={"life_year_value": 3}) == {}
    assert "run_to_end" in notes("occupations", parameters={"days": 100})


def test_a_pathogen_s_unused_figures_are_named():
    pathogen = PATHOGEN | {"fatality": {0: 0.01, 10: 0.001, 25: 0.002, 65: 0.05}, "hospitalisation": {0: 0.1}}
    said = before_solving("lifecycle", pathogen=pathogen, parameters={"r0": 3})
    assert "does not use it" in said["pathogen", "hospitalisation"]
    assert "ages from 0 and 10 until" in said["pathogen", "fatality"]
    assert "parameters.r0 replaces it" in said["pathogen", "r0"]
    assert before_solving("lifecycle", pathogen=PATHOGEN) == {}
    assert ("pathogen", "hospitalisation") not in before_solving("sectors", pathogen=pathogen)


def test_sections_that_a_command_ignores_are_named_in_the_terminal(capfd, tmp_path):
    text = 'preset = "sectors"\n[search]\nmax_deaths_pct = 5\n[sweep]\nparameters.r0 = [2, 3]\n[policies]\n'
    (path := tmp_path / "both.toml").write_text(text)
    ran, swept = (command(capfd, name, path, "--out", tmp_path / name).out for name in ("run", "sweep"))
    assert "[search] has no effect" in ran
    assert "[sweep] has no effect" in ran
    assert "[search] has no effect" in swept
    assert "[sweep] has no effect" not in swept


def test_a_scenario_s_caveats_come_first_and_are_saved_with_it(tmp_path):
    epimacro.run({"preset": "sectors", "caveats": ["The fit was poor."]}).save(tmp_path)
    again = epimacro.run(tmp_path / "scenario.toml", overrides={"country": "Italy"})
    assert again.to_dict()["notes"][0] == "The fit was poor."


@given(st.lists(st.tuples(st.integers(-30, 90), st.sampled_from([0, 0.5])), min_size=1, unique_by=lambda each: each[0]))
def test_an_instrument_s_spells_are_the_days_on_which_its_path_is_not_off(entries):
    outbreak, days = dt.date(2030, 1, 1), np.arange(-40.0, 100) + 0.5
    schedule = [{"date": outbreak + dt.timedelta(day), "share": share} for day, share in entries]
    for gradual in (False, True):
        shutdown = model_for("sectors").policy(shutdown={"schedule": schedule, "gradual": gradual}).shutdown
        within = [any(start <= day < end for start, end in shutdown.spells(outbreak)) for day in days]
        assert within == list(shutdown.path(outbreak, days) > 0)
