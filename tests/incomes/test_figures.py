"""The paper's figures, and reference values from a separate implementation. Pairs are (low, high) income."""

import numpy as np
import pytest
from pytest import approx

POINTS, RELATIVE = 0.02, 1e-3


def first_wave(outcome, variable):
    return outcome.variables[variable].values[:31]


def test_both_calibrations(ert):
    expected = {
        "work_disutility": 0.0013434582,
        "services_productivity": 87.330502,
        "goods_productivity": 87.330502,
        "subsistence": 292.89912,
        "services_price": 0.28879954,
        "low_income_hours": 29.011183,
        "high_income_hours": 23.393499,
        "services_transmission": 7.4039536e-9,
        "goods_transmission": 1.1457236e-7,
        "low_income_work_transmission": 5.2497772e-4,
        "high_income_work_transmission": 8.3778786e-4,
        "other_transmission": 0.37434324,
    }
    ours = ert.to_dict()["calibration"]
    assert {name: ours[name] for name in expected} == approx(expected, rel=1e-6, abs=0)
    assert ours["income_share_pct"] == approx(46.208, abs=5e-4)
    assert ours["value_of_life"] == approx(34.86e6, abs=5e3)


def test_the_baseline(evaluate):
    outcome = evaluate()
    infected, share = outcome.variables["infected_pct"].values, first_wave(outcome, "income_share_pct")
    assert first_wave(outcome, "group_spending_pct").min(axis=0) == approx([-30.49, -36.12], abs=POINTS)
    assert first_wave(outcome, "group_hours_pct").min(axis=0) == approx([-30.49, -10.48], abs=POINTS)
    assert (share.argmax(), infected[:31].argmax(), infected.argmax()) == (12, 15, 71)
    assert share[12:14] == approx([53.54, 53.47], abs=POINTS)
    assert infected[[15, 71]] == approx([1.3799, 2.1385], rel=RELATIVE)
    assert first_wave(outcome, "group_cumulative_deaths_pct")[30] == approx([0.038554, 0.022466], rel=RELATIVE)
    assert outcome.details["first_wave_deaths"] == approx(356.6 * 331, rel=RELATIVE)
    assert 1e4 * outcome.measures.deaths_pct == approx(2078.5, rel=RELATIVE)
    assert outcome.details["debt_per_person"] == approx(838.82, rel=RELATIVE)
    fatality, exposure = outcome.variables["death_gap_pct"].values[0]
    assert 100 * fatality / (fatality + exposure) == approx(68.5, abs=0.1)


def test_the_policy_experiments(ert):
    mortality = ert.series["span_deaths_pct"].sel(span="first wave")
    change = 100 * (mortality / mortality.sel(policy="baseline") - 1)
    assert change.sel(policy="no-containment").values == approx([33.6, 25.6], abs=0.1)
    assert 100 * (1 / (1 + change.sel(policy="no-transfers").values / 100) - 1) == approx([2.3, 1.1], abs=0.1)
    assert ert.series["income_share_pct"].sel(policy="no-containment").min() == approx(43.18, abs=POINTS)
    assert 1e4 * ert.summary()["deaths_pct"]["no-containment"] == approx(2053, rel=RELATIVE)


def test_no_subsistence(evaluate):
    outcome = evaluate(subsistence_per_week=0)
    assert first_wave(outcome, "group_spending_pct").min(axis=0) == approx([-37.06, -37.26], abs=POINTS)
    assert first_wave(outcome, "group_hours_pct")[:, 0].min() == approx(-37.06, abs=POINTS)


def test_flexible_wages(evaluate):
    price = first_wave(evaluate(flexible_wages=True), "services_price_pct")
    assert (price.argmax(), price.max()) == (15, approx(26.15, abs=POINTS))


def test_equal_fatality(evaluate):
    outcome = evaluate(low_income_fatality=0.00357)
    low, high = first_wave(outcome, "group_cumulative_deaths_pct")[30]
    assert (100 * (1 - low / 0.038554), 100 * (low / high - 1)) == approx((28.6, 22.6), abs=0.1)
    assert outcome.variables["death_gap_pct"].values[:, 0] == approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("share", "gini", "productivity", "deaths"),
    [(0.10, 0.3426, 52.297, (2240.3, 128.3)), (0.26, 0.2118, 130.37, (1608.8, 380.3))],
)
def test_the_sweep_over_the_gini(prepare, share, gini, productivity, deaths):
    economy, policy = prepare(high_income_share=share, population=1e6)
    facts = economy.overview.calibration
    assert facts["gini"].value == approx(gini, abs=5e-5)
    assert facts["services_productivity"].value == approx(productivity, rel=5e-5)
    assert [group.deaths for group in economy.evaluate(policy).groups.values()] == approx(deaths, rel=RELATIVE)


def test_the_stated_value_of_life(prepare):
    economy, policy = prepare(value_of_life=3.5e6)
    assert economy.overview.calibration["life_utility"].value == approx(-5.319, abs=5e-4)
    assert first_wave(economy.evaluate(policy), "group_hours_pct")[:, 1].min() == approx(-1.3, abs=0.05)


def test_the_stated_wealth(prepare):
    assert 100 * prepare(wealth_per_person=68_000)[0].steady.income_share == approx(39.5, abs=0.05)


def test_balanced_books_barely_move_the_troughs(evaluate):
    quirky, balanced = evaluate(), evaluate(balanced_books=True)
    for variable in ("group_spending_pct", "group_hours_pct"):
        moved = first_wave(quirky, variable).min(axis=0) - first_wave(balanced, variable).min(axis=0)
        assert 0 < np.abs(moved).max() < 0.15
    assert balanced.details["debt_per_person"] > 990 > quirky.details["debt_per_person"]
