"""Each refusal's advice is followed, and each caveat is where it belongs."""

import datetime as dt
import re

import pytest

import epimacro
from epimacro.errors import EpimacroError, SolveError
from epimacro.models.sectors.economy import SectorsEconomy
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.settings.policy import Policy
from epimacro.models.sectors.solver import optimal, transmission

FULL = {"share": 1, "months": 1}


def solve(parameters, shutdown=None):
    return SectorsEconomy(Parameters(**parameters)).evaluate(Policy(shutdown=shutdown)).verified()


def advice(pattern, field, parameters, shutdown=None):
    with pytest.raises(EpimacroError) as refusal:
        solve(parameters, shutdown)
    assert refusal.value.field[-1] == field
    return re.search(pattern, str(refusal.value))[1].replace(",", "")


@pytest.mark.parametrize(
    ("parameters", "shutdown", "name"),
    [
        ({"overload_mortality": 50}, None, "overload_mortality"),
        ({"r0": 8, "old_hospital_share": 1, "overload_mortality": 10_000}, None, "overload_mortality"),
        ({"old_hospital_fatality": 1}, None, "overload_mortality"),
        ({"hospital_capacity": 0.8}, None, "hospital_capacity"),
        ({"hospital_capacity": 0.3}, FULL, "hospital_capacity"),
        ({"hospital_capacity": 0.01, "basic_share": 0.001, "max_overload_ratio": 2}, FULL, "hospital_capacity"),
    ],
)
def test_lowering_a_setting_to_the_number_advised_works(parameters, shutdown, name):
    number = float(advice(rf"ower {name} to ([\d.e-]*\d)", name, parameters, shutdown))
    assert solve(parameters | {name: number}, shutdown).measures.deaths > 0


@pytest.mark.parametrize(
    ("parameters", "pattern", "name", "value"),
    [
        ({"overload_mortality": 50}, "Set (max_overload_ratio) = 2", "overload_mortality", 2),
        (
            {"r0": 1.001, "exact_r0": True, "initial_infected_share": 1e-12, "initial_recovered_share": 0}
            | {"young_share": 0.999},
            "Set (vaccine_months)",
            "vaccine_months",
            24,
        ),
        (
            {"consumption_per_week": 1, "value_of_life": 1e9},
            "Set (life_year_value) to at most 100",
            "life_year_value",
            100,
        ),
    ],
)
def test_the_setting_that_is_advised_works(parameters, pattern, name, value):
    shutdown = {"share": 0.5, "months": 3}
    assert solve(parameters | {advice(pattern, name, parameters, shutdown): value}, shutdown).measures.deaths > 0


def test_ending_a_shutdown_by_the_date_advised_works():
    def until(date):
        return {"schedule": [{"date": "2020-05-01", "share": 0.1}, {"date": date, "share": 0}]}

    date = dt.datetime.strptime(advice(r"End it by (.*)\.", "shutdown", {}, until("2150-01-01")), "%d %B %Y").date()
    assert solve({}, until(date)).details["horizon_days"] == 21_900


def test_a_run_of_too_many_steps_is_told_how_long_it_may_be():
    fast = {"work_transmission": 20, "home_transmission": 20, "max_overload_ratio": 2, "horizon_days": 20_000}
    assert int(advice(r"within ([\d,]+) days", "horizon_days", fast)) == 12_500
    assert solve(fast | {"horizon_days": 730}).measures.deaths > 0


def test_fast_infection_in_hospitals_gets_shorter_steps_and_is_not_blamed_on_their_cost():
    crowded = {"initial_infected_share": 0.5, "initial_symptomatic_share": 0, "initial_hospital_share": 1}
    found = solve(crowded | {"hospital_transmission": 20, "max_overload_ratio": 2})
    assert found.groups["basic"].ever_infected_pct == pytest.approx(49.8, abs=0.01)


def test_the_drafts_formula_is_the_way_out_of_an_r0_that_is_not_found(monkeypatch):
    monkeypatch.setattr(transmission, "_MOST_ROUNDS", 1)
    assert advice("Set (exact_r0) = false", "exact_r0", {"r0": 2, "exact_r0": True})
    assert solve({"r0": 2}).measures.deaths > 0


def test_a_logistic_search_that_does_not_stop_is_not_blamed_on_the_free_form(monkeypatch):
    monkeypatch.setattr(optimal, "_MOST_ITERATIONS", 1)
    with pytest.raises(SolveError, match="one value in place of a range") as refusal:
        epimacro.optimize("glover", workers=1)
    assert refusal.value.field == ("search", "share")


def test_a_shutdown_says_that_it_reaches_only_work():
    (note,) = solve({}, FULL).notes
    assert note.kind == "caveat"
    assert "only infection at work" in note.text
    assert "from 1.88 to 1.48" in note.text
    assert not solve({}).notes


def test_a_ceiling_on_overload_is_named_only_where_it_binds():
    assert "at its ceiling" in solve({"max_overload_ratio": 1.1}).notes[0].text
    assert not solve({"max_overload_ratio": 10}).notes


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"policies": {"spring": {"shutdown": FULL | {"start": "2020-04-01"}}}}, "before the outbreak"),
        (
            {
                "policies": {
                    "a": {"shutdown": {"share": 1, "start": "2020-04-01", "midpoint_days": 9, "reopening_days": 9}}
                }
            },
            "before the outbreak",
        ),
        (
            {"parameters": {"distancing": [{"date": "2020-04-01", "work": 0.5}, {"date": "2020-06-01", "work": 1}]}},
            "distancing",
        ),
        ({"parameters": {"life_year_value": 3, "value_of_life": 1e6}}, "value_of_life has no effect: life_year_value"),
    ],
)
def test_a_setting_that_does_nothing_says_so(scenario, words):
    assert words in " ".join(epimacro.run({"preset": "sectors", "policies": {}} | scenario).to_dict()["notes"])


def test_a_free_form_path_on_its_bound_says_so():
    search = {"share": [0, 0.3], "midpoint_days": 100, "reopening_days": 20, "transfer_costs": []}
    sections = epimacro.optimize({"preset": "glover", "search": search}, workers=1)._document.sections
    assert any("held at 30% shut by search.share" in text for section in sections for text in section.text)
