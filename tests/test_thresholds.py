"""`[search.trigger]`: the best thresholds for one of the scenario's triggered policies."""

import re
import runpy
import tomllib

import pytest
from support import ROOT
from toy import registered

import epimacro

TRIGGER = {"signal": "infected_pct", "on": 0.5, "off": 0.3, "min_weeks": 3}
RULE = {"shutdown": {"share": 0.8, "trigger": TRIGGER}}
SECTORS = {"preset": "sectors", "parameters": {"r0": 1.5}, "policies": {"rule": RULE}}
SMALL = {"wealth_points": 24, "wage_states": 3}


def optimize(scenario, **trigger):
    return epimacro.optimize(scenario | {"search": scenario.get("search", {}) | {"trigger": trigger}}, workers=1)


def test_it_does_as_well_as_an_exhaustive_grid_and_its_policies_rerun(tmp_path):
    found = optimize(SECTORS | {"search": {"share": [0, 0.5]}}, on=[0.4, 1.4], off=[0.1, 0.4])
    path = "policies.rule.shutdown.trigger"
    sweep = {f"{path}.on": [0.4, 0.6, 0.8, 1, 1.2, 1.4], f"{path}.off": [0.1, 0.2, 0.3, 0.4]}
    grid, best = (
        epimacro.sweep(SECTORS | {"sweep": sweep}, workers=1).summary().xs("rule", level="policy"),
        found.summary(),
    )
    assert best["welfare_pct"]["welfare"] >= grid["welfare_pct"].max()
    assert best["deaths"]["deaths"] <= grid["deaths"].min()

    summary = epimacro.load(found.save(tmp_path)).to_dict()
    rerun = epimacro.run(SECTORS | {"policies": found.best}).to_dict()["policies"]
    assert rerun["welfare"]["switches"] == summary["best"]["welfare"]["switches"] != []
    assert rerun["welfare"]["deaths"] == summary["best"]["welfare"]["deaths"]
    assert "search.share has no effect: search.trigger replaces it." in summary["notes"]
    assert "effect-of-trigger-on" in found.charts

    remedy = re.search(r"With search\.(trigger.off = .*?\])", " ".join(summary["notes"]))[1]
    assert tomllib.loads(remedy)["trigger"]["off"] != [0.1, 0.4]


@pytest.mark.parametrize(
    ("preset", "parameters", "name", "level"),
    [
        ("lifecycle", SMALL, "lockdown", {"max_outside_hours": 10}),
        ("planning", SMALL | {"vaccine_months": 4}, "restrictions", {"level": 60}),
        ("incomes", {}, "containment", {"level": 0.4}),
        ("occupations", {}, "lockdown", {"depth": 1}),
        ("sir", {}, "closure", {"share": 0.4}),
    ],
)
def test_every_model_and_plug_in_can_be_searched(preset, parameters, name, level):
    policy = {name: level | {"months": 4, "trigger": TRIGGER}}
    with registered(runpy.run_path(str(ROOT / "examples/sir/epimacro_sir.py"))["Sir"]):
        scenario = {"preset": preset, "parameters": parameters, "policies": {"rule": policy}}
        found = optimize(scenario, on=0.5, off=0.3, min_weeks=[3, 4])
    assert set(found.evaluated()["trigger.min_weeks"]) == {3, 4}
    assert found.best["deaths"][name].items() >= level.items()
    assert found.to_dict()["best"]["deaths"]["switches"]


def test_a_rule_never_switches_off_above_where_it_switches_on():
    tried = optimize(SECTORS, on=[0.5, 0.6], off=[0.5, 2]).evaluated()
    assert (tried["trigger.off"] <= tried["trigger.on"]).all()
    assert set(tried["error"]) == {""}


def test_instruments_that_share_a_trigger_keep_step_and_money_is_as_typed():
    policy = {"containment": {"level": 0.3, "trigger": TRIGGER}, "transfers": {"per_week": 50, "trigger": TRIGGER}}
    scenario = {"preset": "incomes", "country": "BRA", "money": {"amounts_in": "local"}, "policies": {"rule": policy}}
    best = optimize(scenario, instrument="transfers", on=0.8, off=0.2, level=120).best["deaths"]
    assert best["containment"]["trigger"] == best["transfers"]["trigger"] == TRIGGER | {"on": 0.8, "off": 0.2}
    assert (best["containment"]["level"], best["transfers"]["per_week"]) == pytest.approx((0.3, 120))


@pytest.mark.parametrize(
    ("policies", "trigger", "message"),
    [
        ({}, {}, "none has a trigger"),
        ({"a": RULE, "b": RULE}, {}, "search.trigger.policy is missing.*a and b"),
        ({"rule": RULE}, {"policy": "rul"}, "Did you mean 'rule'"),
        ({"rule": RULE | {"parameters": {"r0": 2}}}, {}, "changes the world for itself alone"),
        ({"rule": RULE}, {"instrument": "masks"}, "has no trigger in rule"),
        ({"rule": RULE}, {"level": [0, 2]}, "search.trigger.level has 2, and shutdown.share must be"),
        ({"rule": RULE}, {"on": [1, 2], "off": [3, 4]}, "above every value of on"),
        ({"rule": RULE}, {"on": [0, 2]}, r"search.trigger.on.0 = 0 is not allowed"),
    ],
)
def test_what_cannot_be_searched_is_refused(policies, trigger, message):
    with pytest.raises(epimacro.InputError, match=message):
        optimize(SECTORS | {"policies": policies}, **trigger)
