"""Policies that change the world for themselves alone."""

import tomllib

import numpy as np
import pytest
from fastapi.testclient import TestClient

import epimacro
from epimacro.models.registry import MODELS, model_for
from epimacro.scenario.resolve import resolve
from epimacro.scenario.variants import world_of
from epimacro.scenario.writing import resolved
from epimacro.settings.describe import Kind
from epimacro.web.app import create_app

SHUT = {"shutdown": {"share": 0.5, "months": 2}}
FAST = {"parameters": {"vaccine_months": 1.5}}
WORLD = {"preset": "sectors", "country": "BRA", "pathogen": "covid-19"}
POLICIES = {
    "fast": FAST,
    "milder": {"pathogen": {"r0": 1.8, "fatality": {0: 0.001, 65: 0.02}}, **SHUT},
    "dearer": {"parameters": {"value_of_life": 2e7}, **SHUT},
    "later": {"parameters": {"start_date": "2031-01-01", "population": 5e7}},
}
ABSOLUTE = ("deaths", "deaths_pct", "ever_infected_pct", "output_index", "welfare_pct")


def scenario(policies, **rest):
    return WORLD | {"policies": policies} | rest


def notes_of(results):
    return " ".join(results.to_dict()["notes"])


@pytest.fixture(scope="module")
def results():
    return epimacro.run(scenario(POLICIES))


def test_a_variant_equals_a_separate_run(results):
    pathogen = world_of(resolve(scenario(POLICIES)), "milder").place["pathogen"]
    assert (pathogen["r0"], pathogen["fatality"], pathogen["hospital_days"]) == (1.8, {0: 0.001, 65: 0.02}, 12)
    changes = {"fast": FAST, "milder": {"pathogen": pathogen}, "later": POLICIES["later"]}
    for name, change in changes.items():
        apart = epimacro.run(scenario({name: SHUT if name == "milder" else {}}, **change))
        columns = [*ABSOLUTE, "gdp_lost", "life_years_lost"]
        assert list(results.summary().loc[name, columns]) == list(apart.summary().loc[name, columns])
        infected = (each.series["infected_pct"].sel(policy=name).dropna("date") for each in (results, apart))
        assert next(infected).equals(next(infected))


def test_gain_and_money_are_against_the_scenarios_own_baseline(results):
    none, fast = (results.summary().loc[name] for name in ("none", "fast"))
    assert fast["welfare_pct"] > none["welfare_pct"]
    assert fast["gain_pct"] == pytest.approx(
        100 * (100 + fast["welfare_pct"]) / (100 + none["welfare_pct"]) - 100, 0.02
    )
    assert fast["support_pct"] == 100
    saved = none["deaths"] - fast["deaths"]
    assert fast["cost_per_life_saved"] == pytest.approx((fast["gdp_lost"] - none["gdp_lost"]) / saved)


def test_other_tastes_or_people_have_no_gain(results):
    for name in ("dearer", "later"):
        assert results.summary().loc[name, ["gain_pct", "support_pct"]].isna().all()
        assert results.groups().loc[name, ["gain_pct", "support_pct"]].isna().all(axis=None)
    assert np.isnan(results.summary().loc["later", "cost_per_life_saved"])
    assert list(results.tables["cost-per-life"]["Policy"]) == ["fast", "milder", "dearer"]
    assert "dearer: It has no gain or support, because changing value_of_life" in notes_of(results)


def test_a_model_that_declares_nothing_gives_no_gain(monkeypatch):
    monkeypatch.setattr(type(model_for("sectors")), "epidemic_parameters", ())
    found = epimacro.run(scenario({"fast": FAST}))
    assert found.to_dict()["policies"]["fast"]["gain_pct"] is None
    assert "cannot compare welfare" in notes_of(found)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_epidemic_parameters_exist(model):
    for name in model.epidemic_parameters:
        first, *inner = name.split(".")
        kind = Kind(model.parameters, ()).child(first)
        assert kind.child(0).child(*inner) if inner else kind, name


def test_variants_are_saved_described_and_moved(results, tmp_path):
    opened = epimacro.load(results.save(tmp_path / "out"))
    described = opened.tables["policy-descriptions"].set_index("Policy")["What it does"]
    assert described["fast"] == "A variant of the world, with vaccine_months = 1.5 (not 24), and no policy."
    assert "the variant “fast” saves" in (tmp_path / "out" / "report.html").read_text()
    for country in ("BRA", "DEU"):
        again = resolve(tmp_path / "out" / "scenario.toml", [(["country"], country)])
        fresh = resolve(scenario(POLICIES, country=country))
        assert all(world_of(again, name).parameters == world_of(fresh, name).parameters for name in POLICIES)


def test_amounts_are_in_the_scenarios_money():
    money = {"amounts_in": "local"}
    own = resolve(scenario({"dearer": POLICIES["dearer"], "fast": FAST}, money=money))
    apart = resolve(scenario({}, money=money, parameters=POLICIES["dearer"]["parameters"]))
    for each in (own, resolve(tomllib.loads(resolved(own)))):
        assert world_of(each, "dearer").parameters == apart.parameters
        assert world_of(each, "fast").parameters == own.parameters.model_copy(update=FAST["parameters"])


def test_set_reaches_into_a_variant():
    own = resolve("hur-october", [(["policies", "new", "parameters", "ages", "old", "fatality"], 0.02)])
    assert len(own.policies) == len(resolve("hur-october").policies) + 1
    assert [age.fatality for age in world_of(own, "new").parameters.ages] == [0.0009, 0.0094, 0.02]


def test_changes_that_do_nothing_say_so():
    policies = {
        "same": {"parameters": {"old_contact": 1}},
        "overruled": {"pathogen": {"r0": 1.5}},
        "late": {"parameters": {"distancing": [{"date": "2100-01-01", "work": 0.5}]}},
        "idle": {"parameters": {"life_year_value": 5, "value_of_life": 1e6}},
    }
    notes = notes_of(epimacro.run(scenario(policies, parameters={"r0": 3})))
    assert "policies.same.parameters.old_contact has no effect" in notes
    assert "policies.overruled.pathogen.r0 has no effect: parameters.r0 replaces it" in notes
    assert "policies.idle.parameters.value_of_life has no effect" in notes
    assert "late: distancing has no effect" in notes
    assert "same, overruled, late: This changes nothing" in notes


@pytest.mark.parametrize(
    ("table", "field", "words"),
    [
        ({"parameters": {"vacine_months": 3}}, "parameters.vacine_months", "Did you mean 'vaccine_months'"),
        ({"parameters": {"r0": -1}}, "parameters.r0", "policies.x.parameters.r0 = -1"),
        ({"parameters": {"r0": {"low": 1}}}, "parameters.r0.low", "not a table"),
        ({"parameters": 3}, "parameters", "must be a table"),
        ({"vaccine_months": 3}, "vaccine_months", "parameters.vaccine_months"),
        ({"pathogen": {"r0": 99}}, "pathogen.r0", "policies.x.pathogen.r0 = 99"),
        ({"pathogen": "covid"}, "pathogen", "policies.x.pathogen = 'covid'"),
    ],
)
def test_bad_changes_are_refused(table, field, words):
    with pytest.raises(epimacro.InputError, match=words) as caught:
        resolve(scenario({"x": table}))
    assert caught.value.field == ("policies", "x", *field.split("."))


def test_a_trigger_follows_the_variants_own_epidemic():
    rule = {"shutdown": {"share": 0.8, "months": 6, "trigger": {"signal": "infected_pct", "on": 2, "off": 1}}}
    change = {"parameters": {"r0": 1.8, "start_date": "2030-06-01"}}
    own, apart = epimacro.run(scenario({"x": rule | change})), epimacro.run(scenario({"x": rule}, **change))
    assert own.to_dict()["policies"]["x"]["switches"] == apart.to_dict()["policies"]["x"]["switches"] != []


def test_a_sweep_varies_the_pathogen_and_a_variant():
    sweep = {"pathogen.r0": [2, 3], "policies.fast.parameters.vaccine_months": [1, 2]}
    policies = {"fast": FAST, "dearer": POLICIES["dearer"]}
    swept = epimacro.sweep(scenario(policies, sweep=sweep), workers=1)
    rows = swept.summary().reset_index().set_index([*sweep, "policy"])
    apart = epimacro.run(scenario({"fast": {"parameters": {"vaccine_months": 2}}}, parameters={"r0": 3})).summary()
    columns = [*ABSOLUTE, "gain_pct", "cost_per_life_saved"]
    assert list(rows.loc[(3, 2, "fast"), columns]) == list(apart.loc["fast", columns])
    first = {name: each["first_pct"]["welfare"] for name, each in swept.to_dict()["policies"].items()}
    assert first == {"none": 100, "fast": None, "dearer": None}
    assert "rankings" in swept.tables


def test_a_swept_figure_that_is_overruled_says_so():
    sweep = {"pathogen.r0": {"uniform": [2, 3]}, "samples": 2}
    swept = epimacro.sweep(scenario({}, parameters={"r0": 2}, sweep=sweep), workers=1)
    assert swept.to_dict()["idle_settings"] == ["pathogen.r0"]


def test_the_page_solves_and_keeps_variants(results):
    with TestClient(create_app(), base_url="http://127.0.0.1") as client:
        table = scenario({"fast": FAST})
        entry = client.post("/api/run", json=table).json()["policies"]["fast"]
        assert entry["gain_pct"] == results.summary().loc["fast", "gain_pct"]
        assert tomllib.loads(client.post("/page/scenario.toml", json=table).text)["policies"] == {"fast": FAST}


def test_households_are_measured_against_the_baseline_whatever_the_period():
    small = {"vaccine_months": 6, "wealth_points": 32, "wage_states": 3, "output_days": 182}
    policies = {
        "weekly": {"parameters": {"period_days": 7, "r0": 1.5}},
        "renamed": {"parameters": {"ages": {"old": {"name": "aged"}}}},
    }
    found = epimacro.run({"preset": "hur-october", "parameters": small, "policies": policies})
    groups, series = found.groups(), found.series
    kept = 1 + groups["welfare_pct"] / 100
    assert list(groups.loc["weekly", "gain_pct"]) == pytest.approx(
        list(100 * (kept["weekly"] / kept["none"] - 1)), 1e-3
    )
    retired = series["segment_gain_pct"].sel(segment="Retired")
    assert retired.sel(policy="weekly") == pytest.approx(groups.loc[("weekly", "old"), "gain_pct"], rel=0.02)
    assert np.isnan(retired.sel(policy="renamed"))
    assert list(series["group"]) == ["young", "middle", "old", "aged"]
    assert "periods last 7 days" in notes_of(found)
    lines = next(each.data for each in found._document.charts if each.name == "infected-pct")
    assert lines[lines["Date"] < "2020-09-01"].notna().all(axis=None)
    assert np.diff(found.households("weekly")["date"].values[:2]) == np.timedelta64(7, "D")


def test_a_report_is_drawn_when_no_policy_has_a_gain(tmp_path):
    small = {"vaccine_months": 6, "wealth_points": 32, "wage_states": 3, "output_days": 182}
    policies = {"bolder": {"parameters": {"risk_aversion": 1.5}}}
    found = epimacro.run({"preset": "hur-october", "parameters": small, "policies": policies})
    found.save(tmp_path / "out")
    assert not {"gains", "gain-by-income"} & set(found.charts)
