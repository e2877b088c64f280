import json
import re

import pytest

from epimacro.data.pathogens import pathogens
from epimacro.errors import InputError, SolveError
from epimacro.models.incomes import MODEL
from epimacro.scenario.resolve import resolve

TWICE = [{"date": "2020-05-01", "fall": 0.1}, {"date": "2020-05-01", "fall": 0.2}]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"high_income_wage_share": 0.6}, "high_income_wage_share = 0.6 .*subsistence would be negative.* between"),
        ({"high_income_wage_share": 0.01, "wealth_per_person": 0}, "at or under subsistence"),
        ({"subsistence_per_week": 2000}, "subsistence_per_week = 2000 .*at or under subsistence.* under 713"),
        ({"wealth_per_person": 5e6}, "wealth_per_person = 5,000,000 .*would not work"),
        ({"high_income_share": 0.6}, "high_income_share = 0.6 leaves the high-income with"),
        ({"value_of_life": 1e6}, "value_of_life = 1,000,000 .*low-income would rather die"),
        ({"life_utility": -10}, "life_utility = -10 .*above -5.8"),
        (
            {
                "unchecked_share": 0.95,
                "infection_days": 120,
                "work_transmission_share": 1,
                "work_infection_ratio": 0,
                "consumption_transmission_share": 0,
            },
            "no calibration",
        ),
        ({"work_transmission_share": 0.95}, "add up to at most 1"),
        ({"transmission_fall": TWICE}, "transmission_fall.*two entries for 2020-05-01"),
        ({"transmission_fall": [{"date": "2150-01-01", "fall": 0}]}, "transmission_fall runs until 2150"),
    ],
    ids=str,
)
def test_bad_parameters(prepare, parameters, message):
    with pytest.raises(InputError, match=message):
        prepare(**parameters)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ({"containment": {"level": 1, "months": 2}}, "level.*down to subsistence"),
        ({"containment": {"level": 30, "months": 2}}, "a share, from 0 to 0.9"),
        ({"containment": {"level": 0.3}}, "needs months"),
        ({"transfers": {"per_week": -5, "months": 2}}, "per_week"),
        ({"transfers": {"per_week": 5, "months": 2, "start": "2149-01-01"}}, "transfers runs until 2149"),
    ],
    ids=str,
)
def test_bad_policies(evaluate, policy, message):
    with pytest.raises(InputError, match=message):
        evaluate(policy)


def test_the_least_value_of_life_that_a_refusal_names_is_enough(prepare):
    with pytest.raises(InputError) as refusal:
        prepare(value_of_life=1)
    least = float(str(refusal.value).split()[-1].replace(",", "").rstrip("."))
    assert 0 < prepare(value_of_life=least + 1)[0].steady.value_of_life[0] < 10


@pytest.mark.parametrize(
    ("policy", "parameters", "message"),
    [
        ({}, {"max_iterations": 2}, "did not converge in 2 sweeps"),
        ({}, {"preset": "incomes", "flexible_wages": True}, "no wage .* 2030.*subsistence"),
        ({}, {"low_income_fatality": 0.2, "high_income_fatality": 0.2}, "not over after 60 years.*vaccine_months"),
        ({"transfers": {"per_week": 5000, "months": 1}}, {"r0": 0}, "low-income would have to work"),
        ({"transfers": {"per_week": 1500, "months": 12}}, {"r0": 3}, "chance of infection reaches"),
        ({}, {"r0": 20, "infection_days": 1, "horizon_weeks": 3000}, "limit of 500,000 steps"),
    ],
    ids=str,
)
def test_no_solution(evaluate, policy, parameters, message):
    with pytest.raises(SolveError, match=message):
        evaluate(policy, **parameters)


def test_the_bounds_that_refusals_name_are_accepted(prepare):
    def named(field, value):
        with pytest.raises(InputError) as refusal:
            prepare(**{field: value})
        assert refusal.value.field == ("parameters", field)
        advice = str(refusal.value).split(". ")[-1]
        return [
            float(each.replace(",", ""))
            for each in re.findall(r"(?:under|above|between|and|is) (-?[\d,]+\.?\d*)", advice)
        ]

    refused = {
        "high_income_wage_share": 0.6,
        "subsistence_per_week": 2000,
        "wealth_per_person": 5e6,
        "high_income_share": 0.6,
        "calibrated_at_share": 0.6,
        "life_utility": -10,
    }
    for field, value in refused.items():
        bounds = named(field, value)
        assert bounds
        for bound in bounds:
            same_share = {"high_income_share": bound} if field == "calibrated_at_share" else {}
            assert prepare(**{field: bound}, **same_share)[0].overview.population > 0


def advised(error):
    """Each change that an error offers, as parameters."""
    return [{name: json.loads(value)} for name, value in re.findall(r"parameters\.(\w+) = ([\w.-]*\w)", str(error))]


@pytest.mark.parametrize("pathogen", pathogens())
def test_flexible_wages_solve_or_else_each_remedy_does(pathogen):
    def outcomes(**changes):
        scenario = resolve(
            {"preset": "incomes", "pathogen": pathogen, "parameters": {"flexible_wages": True, **changes}}
        )
        economy = MODEL.calibrate(scenario.parameters)
        return [economy.evaluate(policy).verified() for policy in scenario.policies.values()]

    if pathogen == "influenza-2009":
        assert any("hours a week" in note.text for note in outcomes()[0].notes)
        return
    with pytest.raises(SolveError, match="higher wage does not draw them back") as refusal:
        outcomes()
    changes = advised(refusal.value)
    assert changes[0] == {"flexible_wages": False}
    assert pathogen != "covid-19" or list(changes[1]) == ["work_transmission_share"]
    assert all(outcomes(**change) for change in changes)


def test_the_price_of_services_explodes_on_the_way_to_no_equilibrium(evaluate):
    outcomes = [evaluate({}, "incomes", flexible_wages=True, work_transmission_share=x) for x in (0.05, 0.1, 0.115)]
    rises = [each.variables["services_price_pct"].values.max() for each in outcomes]
    assert rises[0] < 50 < 500 < rises[1] < 2000 < rises[2]
    assert [any("no wage draws" in note.text for note in each.notes) for each in outcomes] == [False, True, True]


@pytest.mark.parametrize(
    ("policy", "parameters", "field"),
    [
        ({}, {"max_iterations": 2}, "max_iterations"),
        ({}, {"low_income_fatality": 0.2, "high_income_fatality": 0.2}, "vaccine_months"),
        ({"transfers": {"per_week": 900, "months": 12}}, {"r0": 3}, "period_days"),
    ],
    ids=str,
)
def test_the_advised_setting_solves(evaluate, policy, parameters, field):
    with pytest.raises(SolveError) as refusal:
        evaluate(policy, **parameters)
    assert refusal.value.field == ("parameters", field)
    assert evaluate(policy, **parameters | advised(refusal.value)[0]).measures.deaths > 0


def test_the_advised_cut_in_a_policy_solves(evaluate):
    policy = {"containment": {"level": 0.1, "months": 1}, "transfers": {"per_week": 5000, "months": 1}}
    with pytest.raises(SolveError, match=r"cut transfers\.per_week to a half") as refusal:
        evaluate(policy, r0=0)
    assert refusal.value.field == ("transfers",)
    assert evaluate(policy | {"transfers": {"per_week": 2500, "months": 1}}, r0=0).measures.output_index > 100


def test_too_many_steps_blames_the_setting_that_asks_for_them(prepare):
    with pytest.raises(SolveError, match=r"Shorten parameters\.horizon_weeks to end within 1,958 weeks"):
        prepare(r0=20, infection_days=1, horizon_weeks=3000)
