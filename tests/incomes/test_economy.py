"""Limiting cases, welfare, policies in time, and the horizon."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import epimacro
from epimacro.models.incomes import MODEL
from epimacro.models.incomes.outcomes.welfare import consumption_equivalents, mean_utility

NO_RESPONSE = {"consumption_transmission_share": 0, "work_transmission_share": 0, "transmission_fall": []}


def test_with_no_infection_and_no_policy_nothing_happens(evaluate):
    outcome = evaluate({}, initial_infected_share=0)
    assert (outcome.measures.deaths, outcome.measures.output_index) == (0, approx(100))
    assert outcome.measures.welfare_pct == approx(0, abs=1e-9)
    assert outcome.variables["group_spending_pct"].values == approx(0, abs=1e-9)


def test_without_risky_activity_the_epidemic_is_plain_sir(evaluate):
    outcome = evaluate({}, r0=2, **NO_RESPONSE)
    susceptible, infected = 0.999, 0.001
    for found in outcome.variables["infected_pct"].values[:100]:
        assert found == approx(100 * infected)
        susceptible, infected = susceptible * (1 - infected), infected / 2 + susceptible * infected


def test_short_steps_approach_the_final_size_equation(evaluate):
    outcome = evaluate({}, r0=2, infection_days=60, period_days=1, **NO_RESPONSE)
    final_size = brentq(lambda share: 1 - share - 0.999 * np.exp(-2 * share), 0.1, 1)
    assert outcome.measures.ever_infected_pct == approx(100 * final_size, abs=0.3)


def test_unchanged_behaviour_meets_the_target(evaluate):
    outcome = evaluate({}, unaware_weeks=104, transmission_fall=[], unchecked_share=0.7)
    deaths = outcome.variables["group_cumulative_deaths_pct"].values[100]
    assert deaths / [0.005, 0.00357] @ [0.82, 0.18] == approx(70)


def test_r0_is_the_growth_of_an_unnoticed_outbreak(evaluate):
    outcome = evaluate({}, r0=1.8, initial_infected_share=1e-12, unaware_weeks=30, transmission_fall=[])
    infected = outcome.variables["infected_pct"].values
    assert infected[26] / infected[25] == approx(1 + (1.8 - 1) / 2, rel=1e-6)
    assert outcome.variables["reproduction_number"].values[0] == approx(1.8)


def test_the_seed_does_not_change_the_virus(prepare):
    assert prepare(initial_infected_share=0)[0].model == prepare()[0].model


def test_welfare_is_the_consumption_change_that_is_worth_as_much(solve):
    solution = solve(low_income_fatality=0.02, vaccine_months=24)
    steady = solution.steady
    for group, change in enumerate(consumption_equivalents(solution)):
        above = (1 + change) * steady.bundle[group, 0] - steady.subsistence
        consuming = np.log(above * (1 + change) * steady.bundle[group, 1]) / 2
        utility = 6.5 + consuming - steady.work_disutility / 2 * steady.hours[group] ** 2
        assert utility == approx(mean_utility(solution)[group], rel=1e-12)


def test_the_cost_of_containment_does_not_depend_on_the_unit_of_money(evaluate):
    policy = {"containment": {"level": 0.5, "months": 6}}
    dollars = evaluate(policy, initial_infected_share=0)
    cents = evaluate(policy, initial_infected_share=0, income_per_year=5_800_000, wealth_per_person=38_000_000)
    assert cents.measures.welfare_pct == approx(dollars.measures.welfare_pct)
    assert all(group.gain_pct < 0 for group in dollars.groups.values())
    assert dollars.measures.support_pct == 0


def test_a_small_risk_of_death_costs_the_value_of_life(prepare):
    economy, policy = prepare({}, "incomes", r0=0, initial_infected_share=0.01, subsistence_per_week=0)
    steady, low = economy.steady, economy.evaluate(policy).groups["low-income"]
    lifelong_consumption = steady.spending[0] * 52 / -np.log(0.98)
    lost = low.deaths_pct * steady.value_of_life[0]
    assert -low.welfare_pct * lifelong_consumption == approx(lost, rel=2e-3)
    assert steady.mean_value_of_life == approx(11_500_000)


def test_with_balanced_books_the_date_of_taxes_does_not_matter(evaluate):
    early, late = (evaluate(balanced_books=True, tax_free_weeks=weeks) for weeks in (0, 300))
    assert early.measures.as_dict() == approx(late.measures.as_dict(), rel=1e-6)
    assert (early.details["debt_per_person"], late.details["debt_per_person"] > 990) == (0, True)


def test_transfers_that_never_end_are_paid_for(evaluate):
    outcome = evaluate({"transfers": {"schedule": [{"date": "2030-02-01", "per_week": 20}]}}, "incomes")
    debt = outcome.variables["debt_per_person"].values
    assert debt[-1] == debt[104 * 7] > 0
    assert outcome.groups["low-income"].gain_pct > 1 > -1 > outcome.groups["high-income"].gain_pct


def test_a_change_in_mid_week_counts_in_part(evaluate):
    steps = [{"date": "2020-04-03", "per_week": 70}, {"date": "2020-04-09", "per_week": 0}]
    paid = evaluate({"transfers": {"schedule": steps}}).variables["transfers_per_week"].values
    assert (paid[13], paid[14], paid.sum()) == approx((50, 10, 60))


def test_an_undated_policy_starts_when_people_notice(evaluate):
    outcome = evaluate({"containment": {"level": 0.3, "months": 3}})
    assert list(np.flatnonzero(outcome.variables["containment_level"].values)) == list(range(11, 24))
    assert [note.kind for note in outcome.notes] == ["caveat"]


def test_policy_before_people_notice_is_left_out_and_said_to_be():
    early = {"containment": {"level": 0.3, "months": 1, "start": "2020-01-15"}}
    found = epimacro.run({"preset": "ert", "policies": {"early": early}}).to_dict()
    assert found["policies"]["early"]["gain_pct"] == 0
    assert any("before people notice the outbreak, on 18 March 2020" in note for note in found["notes"])


def test_a_fall_in_transmission_before_the_outbreak_is_noted():
    falls = [{"date": "2020-04-01", "fall": 0.5}, {"date": "2020-06-01", "fall": 0}]
    notes = epimacro.run({"preset": "incomes", "parameters": {"transmission_fall": falls}, "policies": {}}).to_dict()[
        "notes"
    ]
    assert any(note.startswith("transmission_fall ends before the outbreak starts") for note in notes)


def test_each_instrument_says_what_it_leaves_out_and_transfers_are_counted(evaluate):
    outcome = evaluate(
        {"containment": {"level": 0.3, "months": 3}, "transfers": {"per_week": 50, "months": 3}},
        "incomes",
        population=1000,
    )
    assert {("containment",), ("transfers",)} <= {note.field for note in outcome.notes if note.kind == "caveat"}
    assert outcome.payments == approx(820 * 50 * 13)
    assert evaluate({}).payments == 0


def test_the_horizon_outlasts_a_wave_that_suppression_delays(evaluate):
    falls = [{"date": "2020-04-01", "fall": 0.7}, {"date": "2024-01-01", "fall": 0}]
    outcome = evaluate(transmission_fall=falls, horizon_weeks=52)
    infected = outcome.variables["infected_pct"].values
    assert infected[235] < 1e-9
    assert infected.argmax() > 350
    assert outcome.measures.deaths == approx(evaluate(transmission_fall=falls, horizon_weeks=1500).measures.deaths)


def test_a_vaccine_stops_transmission(solve):
    susceptible = solve(vaccine_months=12).path.health[:, :, 0].sum(axis=1)
    assert susceptible[51] > susceptible[52] == susceptible[-1]


def test_a_deeper_lockdown_costs_more_output_and_saves_more_lives(prepare):
    start = dt.date(2030, 1, 1)
    policies = [MODEL.lockdown(start, 6, depth) for depth in (0, 0.25, 0.5, 0.75, 1)]
    healthy, sick = prepare(preset="incomes", initial_infected_share=0)[0], prepare(preset="incomes")[0]
    output = [healthy.evaluate(policy).measures.output_index for policy in policies]
    assert output[0] == approx(100)
    assert (np.diff(output) < 0).all()
    assert (np.diff([sick.evaluate(policy).measures.deaths for policy in policies]) < 0).all()


def test_a_dated_lockdown_is_the_same_instrument(prepare):
    economy, start = prepare(preset="incomes")[0], dt.date(2030, 1, 15)
    dated = MODEL.lockdown_schedule([(start, 0.5), (start + dt.timedelta(weeks=13), 0)])
    assert economy.evaluate(dated).measures == economy.evaluate(MODEL.lockdown(start, 3, 0.5)).measures


@given(
    r0=st.floats(0, 20),
    days=st.floats(2, 30),
    fatality=st.floats(0, 0.1),
    level=st.floats(0, 0.9),
    per_week=st.floats(0, 100),
    months=st.floats(0, 24),
)
def test_any_epidemic_and_policy_make_sense(solve, r0, days, fatality, level, per_week, months):
    policy = {"containment": {"level": level, "months": months}, "transfers": {"per_week": per_week, "months": months}}
    path = solve(policy, "incomes", r0=r0, infection_days=days, low_income_fatality=fatality).path
    assert path.health.min() >= 0
    assert path.choices.min() >= 0
    assert 0 <= path.risk.min() <= path.risk.max() <= 1
    assert path.health.sum(axis=(1, 2)) == approx(1)


@pytest.mark.parametrize(
    ("corrections", "named"),
    [
        ({}, "the value of life, bonds, the fiscal accounts"),
        ({"value_of_life": 3.5e6, "balanced_books": True}, ": bonds."),
        ({"wealth_per_person": 68_000}, "the value of life, the fiscal accounts"),
    ],
)
def test_the_quirks_in_force_are_named(prepare, corrections, named):
    assert named in prepare(**corrections)[0].overview.notes[0].text


def test_a_setting_that_another_replaces_is_not_ignored_in_silence():
    notes = epimacro.run({"preset": "incomes", "parameters": {"life_utility": 3}, "policies": {}}).to_dict()["notes"]
    assert "parameters.life_utility has no effect: value_of_life is set and replaces it." in notes


def test_the_report_shows_both_waves(ert):
    charts = {chart.name: chart.data["Date"].max() for chart in ert._document.charts if "Date" in chart.data}
    assert charts["first-wave-group-spending-pct"] == np.datetime64("2020-07-29")
    assert charts["infected-pct"] > np.datetime64("2022-01-01")
    assert "only postpones" in " ".join(ert._document.answer)


@pytest.mark.parametrize(
    "parameters",
    [{"initial_infected_share": 0}, {"flexible_wages": True}, {"low_income_fatality": 0, "high_income_fatality": 0}],
    ids=str,
)
def test_unusual_runs_have_a_report(parameters, tmp_path):
    report = epimacro.run({"preset": "ert", "parameters": parameters}).save(tmp_path) / "report.html"
    assert "Inequality in death" in report.read_text(encoding="utf-8")
