"""Instruments, their timing, and what is refused."""

import datetime as dt

import numpy as np
import pytest
from occupations.solving import prepared, series, solve
from pytest import approx

from epimacro.errors import InputError
from epimacro.models.occupations import MODEL
from epimacro.models.occupations.settings.presets import VISAS, date_of
from epimacro.models.occupations.solver.timeline import timeline_of


def timeline(policy):
    economy, policy = prepared("aum-uk", policy)
    return timeline_of(policy, economy.parameters, 0, 345)


def test_the_uk_lockdown_is_equation_13():
    days = np.arange(345)
    expected = np.outer((days >= 84) / (1 + np.exp(-0.15 + 0.01 * (days - 84))), [0.5, 0.7, 0.5, 0.9, 0.9, 0.9])
    np.testing.assert_allclose(timeline("baseline").lockdown, expected)


def test_an_instrument_holds_then_fades():
    plan = timeline({"tracking": {"enforcement": 0.8, "start": date_of(10), "months": 3, "fade_months": 6}})
    assert plan.enforcement[[9, 10, 101, 192, 283]] == approx([0, 0.8, 0.8, 0.4, 0])


def test_a_schedule_may_come_in_any_order_and_change_who_is_tested():
    steps = [
        {"date": date_of(20), "with_symptoms": 0.4, "coverage": {"old": 0.5}},
        {"date": date_of(10), "without_symptoms": 0.1},
    ]
    rates = timeline({"testing": {"schedule": steps, "coverage": {"high_skill": 0}}}).test_rates
    assert rates[9].max() == 0
    assert rates[10].tolist() == [[0.1, 0], [0, 0], [0.1, 0]]
    assert rates[20].tolist() == [[0, 0.4], [0, 0.4], [0, 0.2]]


def test_tests_are_counted():
    testing = {"with_symptoms": 0.5, "without_symptoms": 0.1, "coverage": {"high_skill": 0, "old": 0}}
    economy, policy = prepared("aum-korea", {"testing": testing}, initial_infected_share=0)
    daily = economy.overview.group_sizes["low-skill"] * (0.5 * 0.1 + 0.1 * 0.9)
    assert economy.evaluate(policy).details["tests"] == approx(345 * daily)


def test_capacity_makes_targeted_and_random_testing_cost_the_same():
    def outcome(coverage):
        testing = {"with_symptoms": 1, "without_symptoms": 1, "capacity_per_1000": 50, "coverage": coverage}
        return solve("aum-uk", VISAS | {"testing": testing | {"start": date_of(180)}})

    random, low, high = map(outcome, ({}, {"high_skill": 0, "old": 0}, {"low_skill": 0, "old": 0}))
    for each in (random, low, high):
        assert each.details["tests_per_person"] == approx(0.05 * 165)
    assert low.groups["low-skill"].output_index > high.groups["low-skill"].output_index
    assert low.groups["low-skill"].ever_infected_pct < high.groups["low-skill"].ever_infected_pct


def test_tests_that_always_miss_confirm_nobody():
    assert solve("aum-uk", "visas", false_negative_share=1).details["confirmed_cases"] == 0


def test_a_lockdown_costs_more_the_deeper_it_is():
    economy, _ = prepared("occupations", initial_infected_share=0)
    outcomes = [economy.evaluate(MODEL.lockdown(dt.date(2030, 2, 1), 3, depth)) for depth in np.linspace(0, 1, 11)]
    output = [each.measures.output_index for each in outcomes]
    assert output[0] == approx(100)
    assert (np.diff(output) < 0).all()
    assert series(outcomes[-1], "home_work_pct")[31] == approx(100)


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ({"testing": {"with_symptoms": 1.2}}, r"testing\.with_symptoms = 1\.2"),
        ({"tracking": {"enforcement": -0.1}}, r"tracking\.enforcement = -0\.1"),
        ({"lockdown": {"depth": 1, "low_skill": {"workers": 2}}}, r"low_skill\.workers = 2"),
        ({"tracking": {"schedule": [{"date": "2020-03-01", "enforcement": 0.5}] * 2}}, "schedule.*two entries"),
        ({"visas": {"share": 1, "schedule": [{"date": "2020-03-01", "share": 1}]}}, "both a schedule and share"),
        ({"lockdown": {"months": 3}}, "lockdown.*needs depth"),
        ({"lockdown": {"depth": 1, "fade_months": 3}}, "never ends"),
        ({"lockdown": {"depth": 1, "gradual": True}}, "no schedule"),
        ({"lockdown": {"depth": 1, "waning_per_day": 0.01}}, "set compliance below 1"),
        ({"antibody_tests": {"share": 1}}, "no testing"),
    ],
)
def test_bad_policies_are_refused(policy, message):
    with pytest.raises(InputError, match=message):
        prepared("aum-uk", policy)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"low_skill": {"same_job_contacts": 0.9}}, r"low_skill.*add up to 1\.1"),
        ({"high_skill": {"employment": {"managers": 0}}}, r"high_skill\.employment\.managers = 0"),
        ({"high_skill": {"manager_wage": 2_860_000}}, "one unit"),
        ({"old": {"fatality": 1.5}}, r"old\.fatality = 1\.5"),
        ({"reading": "paper"}, "reading"),
        ({"days": 10**6}, "days"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        prepared("aum-uk", **parameters)
