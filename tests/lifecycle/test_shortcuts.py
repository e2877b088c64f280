"""What saves time changes no answer: two grids, warm starts, rough solves and a steady state that is reused."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from epimacro.models.lifecycle import MODEL, equations
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver import calibration, transition
from epimacro.models.lifecycle.solver.coarse import CoarseGrid
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import resolve

SMALL = Parameters(wage_states=3, vaccine_months=12, output_days=364)
PAY = Policy(subsidy={"per_week": 300, "months": 6}, lockdown={"max_outside_hours": 20, "months": 3})


@pytest.fixture(scope="module")
def economy():
    return MODEL.calibrate(SMALL)


@pytest.fixture(scope="module")
def usual(economy):
    return economy.evaluate(PAY)


@pytest.fixture
def one_grid(monkeypatch):
    return lambda: monkeypatch.setattr(CoarseGrid, "of", lambda _: None)


def assert_alike(outcome, exact):
    assert outcome.measures.welfare_pct == approx(exact.measures.welfare_pct, abs=5e-4)
    assert outcome.measures.deaths_pct == approx(exact.measures.deaths_pct, rel=1e-4)
    assert outcome.details["tax_pct"] == approx(exact.details["tax_pct"], abs=2e-3)


@pytest.mark.parametrize("funding", ["consumption", "labour", "debt"])
def test_two_grids_give_a_tight_solve_s_answer_in_far_fewer_sweeps(economy, one_grid, funding):
    policy = PAY.model_copy(update={"funding": funding})
    outcome = economy.evaluate(policy).verified()
    one_grid()
    exact = MODEL.calibrate(MODEL.at_accuracy(SMALL, "tight")).evaluate(policy)
    assert exact.residual <= 1e-6
    assert_alike(outcome, exact)
    assert outcome.iterations <= exact.iterations - 3


@pytest.mark.parametrize("fault", ["nonsense", "too slow", "misleads"])
def test_trouble_on_the_coarse_grid_falls_back_on_the_full_one(economy, monkeypatch, one_grid, fault):
    if fault == "nonsense":
        real = CoarseGrid.of(economy.steady)
        monkeypatch.setattr(CoarseGrid, "of", lambda _: replace(real, gather=np.nan * real.gather))
    else:
        monkeypatch.setattr(transition, "_COARSE_SWEEPS" if fault == "too slow" else "_FINISHING_SWEEPS", 1)
    outcome = economy.evaluate(PAY)
    one_grid()
    assert outcome.measures == economy.evaluate(PAY).measures


def test_the_coarse_grid_keeps_everyone_and_nearly_all_wealth():
    steady = calibration.calibrate(SMALL.model_copy(update={"spender_share": 0.2}))
    coarse = CoarseGrid.of(steady)
    mass = steady.mass @ coarse.gather
    assert mass.sum(axis=1) == approx(steady.mass.sum(axis=1))
    assert mass[:, -1] == approx(steady.mass[:, -1])
    assert mass.sum(axis=0) @ steady.assets[coarse.columns] == approx(steady.wealth, rel=1e-3)
    assert len(set(coarse.columns)) == 24


def test_a_policy_that_changes_nothing_has_no_gain_and_no_opponent(economy):
    measures = economy.evaluate(Policy(lockdown={"max_outside_hours": 99.9, "months": 3})).measures
    assert (measures.gain_pct, measures.support_pct) == approx((0, 100), abs=1e-5)


def test_the_bellman_equation_is_checked_apart_from_the_tolerance():
    outcome = MODEL.calibrate(MODEL.at_accuracy(SMALL, "quick")).evaluate(PAY).verified()
    (bellman,) = (check for check in outcome.checks if check.name == "eq5_bellman")
    assert outcome.residual > 1e-5 > bellman.value / 10


def test_a_trial_has_the_same_measures_and_series(economy, usual):
    trial = MODEL.for_trials(economy).evaluate(PAY)
    assert (trial.measures, trial.groups) == (usual.measures, usual.groups)
    assert MODEL.headline_details.keys() <= trial.details.keys() < usual.details.keys()
    assert {name for name, each in usual.variables.items() if each.dims == ("date",)} <= trial.variables.keys()


@pytest.mark.parametrize("preset", ["lifecycle", "planning", "incomes", "sectors"])
def test_a_trial_can_keep_a_whole_summary(preset):
    small = {"wage_states": 3, "wealth_points": 32, "vaccine_months": 6} if preset in ("lifecycle", "planning") else {}
    scenario, model = resolve({"preset": preset, "parameters": small}), model_for(preset)
    made, policy = model.calibrate(scenario.parameters), model.lockdown(scenario.parameters.start_date, 3, 0.5)
    assert model.for_trials(made, details=True).evaluate(policy).summary(0) == made.evaluate(policy).summary(0)


def test_a_warm_start_saves_sweeps_and_survives_json(economy, usual):
    again = MODEL.for_trials(economy, json.loads(json.dumps(usual.start.tolist()))).evaluate(PAY)
    assert again.iterations < usual.iterations
    assert_alike(again, usual)


@pytest.mark.parametrize("spoil", [lambda x: x[:5], lambda x: x[:, :2], lambda x: np.nan * x, lambda x: 1e6 * x])
def test_a_bad_start_gives_the_same_answer(economy, usual, spoil):
    assert_alike(MODEL.for_trials(economy, spoil(usual.start)).evaluate(PAY), usual)


def test_the_margin_changes_sign_where_support_ends(economy):
    outcome = economy.evaluate(Policy(lockdown=PAY.lockdown))
    support = outcome.measures.support_pct
    assert 1 < support < 99
    assert outcome.gains.margin_pct(support - 1e-6) > -1e-4 > outcome.gains.margin_pct(support + 1e-6)
    assert outcome.gains.margin_pct(100) <= outcome.gains.margin_pct()


@pytest.mark.parametrize("preset", ["lifecycle", "planning"])
def test_a_screened_policy_is_near_the_real_one(preset):
    scenario = resolve({"preset": preset, "parameters": {"wage_states": 3, "vaccine_months": 6, "output_days": 182}})
    model = model_for(preset)
    policy = model.policy(sick_pay={"per_week": 400, "months": 3})
    rough = model.calibrate(model.at_accuracy(scenario.parameters, "screening")).evaluate(policy)
    exact = model.for_trials(model.calibrate(scenario.parameters), rough.start).evaluate(policy).verified()
    assert rough.measures.gain_pct == approx(exact.measures.gain_pct, abs=0.1)
    assert rough.measures.deaths_pct == approx(exact.measures.deaths_pct, rel=0.03)


def test_there_is_no_finer_economy_past_the_limit_on_memory():
    assert MODEL.at_accuracy(SMALL, "fine").wealth_points == 384
    assert MODEL.at_accuracy(Parameters(wealth_points=5000), "fine") is None


def test_a_steady_state_is_reused_only_where_it_would_be_the_same(monkeypatch):
    ages = [age.model_dump() | {"fatality": 0.02} for age in SMALL.ages]
    base = {"wage_states": 3, "wealth_points": 32, "gini": 0.4}
    first, other = calibration.calibrate(Parameters(**base)), Parameters(**base, r0=3, value_of_life=5e6, ages=ages)
    reused, afresh = calibration.calibrate(other), calibration._attempt(other)
    assert reused.mass is first.mass
    assert reused.parameters == afresh.parameters
    assert (reused.value == afresh.value).all() and (reused.types.fatality == 0.02).all()
    assert calibration.calibrate(Parameters(**base, hours_per_week=35)).hours > first.hours

    stated = equations.factor_prices
    monkeypatch.setattr(equations, "factor_prices", lambda *given: stated(*given))
    assert calibration.calibrate(other).mass is not first.mass


def test_the_calibration_falls_back_on_a_more_careful_search(monkeypatch):
    parameters = Parameters(wage_states=3, wealth_points=32)
    quick = calibration._attempt(parameters)
    monkeypatch.setattr(calibration, "broyden", lambda *_: None)
    assert calibration._attempt(parameters).discount_factor == approx(quick.discount_factor, rel=1e-10)
