"""Hard but ordinary scenarios solve, and the advice of a refusal works."""

import re

import pytest

import epimacro
from epimacro import SolveError
from epimacro.models.lifecycle.economy import LifecycleEconomy
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.scenario.resolve import resolve

COARSE = {"wealth_points": 32, "wage_states": 3}
SHORT = {"vaccine_months": 4, "output_days": 120}
PLAIN_SIR = {"consumption_transmission_share": 0, "work_transmission_share": 0}


def solve(policy=None, **parameters):
    return LifecycleEconomy(Parameters(**COARSE | parameters)).evaluate(Policy(**policy or {}))


def refusal(policy=None, **parameters):
    with pytest.raises(SolveError) as caught:
        solve(policy, **parameters)
    return caught.value


def neutral(parameters, policy=None, **place):
    scenario = resolve({"preset": "lifecycle", "parameters": parameters, **place})
    economy = LifecycleEconomy(scenario.parameters)
    return economy, economy.evaluate(Policy(**policy or {})).verified()


@pytest.mark.parametrize(
    "parameters",
    [
        PLAIN_SIR,
        {"consumption_transmission_share": 0.02, "work_transmission_share": 0},
        {"r0": 9},
        {"infection_days": 4},
        {"transmission_schedule": [{"date": "2030-01-01", "multiplier": 3}]},
    ],
    ids=str,
)
def test_a_pathogen_s_period_is_shortened_where_it_is_too_long(parameters):
    economy, outcome = neutral(COARSE | SHORT | parameters)
    days = economy.parameters.period_days
    assert days < 7
    assert f"the run uses {days}" in str(economy.overview.notes)
    assert outcome.measures == neutral(COARSE | SHORT | parameters | {"period_days": days})[1].measures


def test_a_small_subsidy_that_people_claim_by_turns():
    subsidy = {"per_week": 51.51, "months": 20.72, "max_hours": 0.4, "fade_months": 2}
    lockdown = {"max_outside_hours": 15.94, "months": 5.04, "fade_months": 2}
    economy = LifecycleEconomy(Parameters(tolerance=1e-6))
    outcome, nearby = (
        economy.evaluate(Policy(subsidy=subsidy | {"per_week": amount}, lockdown=lockdown)).verified()
        for amount in (51.51, 51)
    )
    assert outcome.residual <= 1e-6
    assert outcome.measures.gain_pct == pytest.approx(nearby.measures.gain_pct, abs=0.01)


def test_sick_pay_from_earnings_when_people_rush_to_be_infected():
    pathogen = {"r0": 4.91, "infection_days": 5.6, "fatality": {0: 0.001734, 45: 0.017336, 65: 0.104017}}
    policy = {"sick_pay": {"per_week": 58.6, "months": 3}, "funding": "labour"}
    _, outcome = neutral(SHORT | {"risk_aversion": 1}, policy, country="PER", pathogen=pathogen)
    assert outcome.details["tax_pct"] == pytest.approx(1.66, abs=0.02)


def test_an_epidemic_whose_sweeps_swing():
    _, outcome = neutral(SHORT | {"own_economy": True, "tolerance": 1e-6}, country="JPN", pathogen="covid-19-delta")
    assert outcome.residual <= 1e-6


def test_a_lockdown_that_caps_a_few_risks_is_solved_with_a_caveat():
    lockdown = {"max_outside_hours": 10, "months": 3, "fade_months": 3}
    _, outcome = neutral({"own_economy": True}, {"lockdown": lockdown}, country="ZAF")
    assert "capped there" in str(outcome.notes)


@pytest.mark.parametrize(
    ("parameters", "named"),
    [({"wealth_top_years": 10, "hours_per_week": 35}, "wealth_top_years"), ({"wealth_to_gdp": 15}, "wealth_to_gdp")],
    ids=str,
)
def test_a_failed_calibration_names_a_change_that_works(parameters, named):
    error = refusal(**parameters)
    assert error.field == ("parameters", named)
    changes = {name: float(value) for name, value in re.findall(r"(\w+) = ([\d.]*\d)", str(error).split("one with")[1])}
    assert solve(**parameters | changes).measures.deaths_pct > 0


def test_the_shorter_period_that_is_advised_is_short_enough():
    parameters = PLAIN_SIR | SHORT | {"transmission_schedule": [{"date": "2020-01-01", "multiplier": 4}]}
    error = refusal(**parameters)
    assert error.field == ("parameters", "period_days")
    assert solve(**parameters, period_days=int(re.search(r"period_days to (\d+)", str(error))[1])).residual < 1e-6


def test_the_tolerance_that_is_advised_is_met():
    error = refusal(max_iterations=5)
    assert error.field == ("parameters", "max_iterations")
    assert solve(max_iterations=5, tolerance=float(re.search(r"tolerance to (\S+)\.$", str(error))[1])).iterations <= 5


def test_an_unaffordable_payment_is_named_and_another_tax_pays_for_it():
    policy = {"transfer": {"per_week": 900, "months": 6}, "sick_pay": {"per_week": 10, "months": 6}}
    assert refusal(policy | {"funding": "labour"}).field == ("transfer", "per_week")
    assert solve(policy | {"funding": "consumption"}).details["tax_pct"] > 50


def test_the_horizon_s_advice():
    rollout = {"vaccine_rollout": {"efficacy": 0}}
    assert "Leave out horizon_years" in str(refusal(**rollout, horizon_years=4))
    assert solve(**rollout).measures.deaths_pct > 0
    policy = {"transfer": {"per_week": 10, "months": 80}}
    error = refusal(policy, vaccine_rollout={}, horizon_years=6)
    assert error.field == ("parameters", "horizon_years")
    years = int(re.search(r"horizon_years to (\d+)", str(error))[1])
    assert solve(policy, vaccine_rollout={}, horizon_years=years).details["tax_pct"] > 0


def test_a_sound_value_of_life_is_not_blamed_for_the_very_poor():
    parameters = SHORT | {"own_economy": True, "value_of_life": 990_000}
    scenario = {"preset": "lifecycle", "country": "BRA", "parameters": parameters, "policies": {}}
    notes = " ".join(epimacro.run(scenario).to_dict()["notes"])
    assert "should not be believed" in notes
    assert "not millions" not in notes
