"""Who pays, the model's households beside the data, and the answer for employees alone."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epimacro
from epimacro.data.countries import countries
from epimacro.models.lifecycle.outcomes.incidence import FIFTHS
from epimacro.numerics.weighted import equal_slices

LOCKDOWN = {"max_outside_hours": 15, "months": 3, "fade_months": 3}
SUBSIDY = 300 * countries()["IND"].consumption_per_head / countries()["USA"].consumption_per_head
POLICIES = {
    "subsidy": {"subsidy": {"per_week": SUBSIDY, "months": 12, "fade_months": 6}},
    "lockdown": {"lockdown": LOCKDOWN},
    "furlough": {"lockdown": LOCKDOWN, "furlough": {"share": 0.8}, "funding": "debt"},
    "late": {"lockdown": LOCKDOWN | {"start": "2030-06-01"}},
}


@pytest.fixture(scope="module")
def india():
    return epimacro.run(
        {"preset": "lifecycle", "country": "IND", "parameters": {"own_economy": True}, "policies": POLICIES}
    )


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 5), st.floats(0.01, 1)), min_size=1, max_size=12), st.integers(1, 10))
def test_slices_are_equal_ordered_and_leave_nobody_out(points, count):
    values, weights = np.array(points, dtype=float).T
    slices = equal_slices(values, weights, count)
    assert slices.sum(axis=0) == pytest.approx(weights)
    assert slices.sum(axis=1) == pytest.approx(np.full(count, weights.sum() / count))
    assert (np.diff(slices @ values) > -1e-9).all()


def test_the_sharp_cut_is_the_reference_figure_and_falls_on_those_with_no_savings(india):
    cuts = india.series["segment_sharp_cut_pct"].to_pandas()
    assert india.to_dict()["policies"]["lockdown"]["details"]["sharp_cut_pct"] == pytest.approx(46, abs=2)
    assert cuts.loc["lockdown", "No savings"] > 75
    assert cuts.loc["lockdown", list(FIFTHS)].mean() == pytest.approx(cuts.loc["lockdown", "All workers"])
    assert (cuts.loc["none"] == 0).all()
    assert cuts.loc["furlough", "All workers"] < 2
    assert cuts.loc["late", "All workers"] > 20


def test_the_sharp_cut_agrees_with_the_households_themselves(india):
    free, locked = (india.households(name).isel(date=0).sel(health="susceptible") for name in ("none", "lockdown"))
    workers = free["steady_mass"].where(free["wage"] > 0, 0)
    share = workers.where(locked["consumption"] < 0.75 * free["consumption"]).sum() / workers.sum()
    assert 100 * float(share) == pytest.approx(india.to_dict()["policies"]["lockdown"]["details"]["sharp_cut_pct"])
    assert float(free["steady_mass"].sel(saves=False).sum()) == pytest.approx(0.49, abs=0.02)


def test_the_model_is_shown_beside_the_data(india):
    table = india.tables["households-beside-data"]
    assert list(table["Data"]) == pytest.approx([28.78, 51.9, 68.9])
    assert list(table["Model"][:2]) == pytest.approx([28.78, 51.9], abs=1)
    shares = india.series["decile_share_pct"].sel(policy="none").values / 100
    lorenz = np.cumsum([0, *shares])
    assert 1 - (lorenz[1:] + lorenz[:-1]).sum() / 10 == pytest.approx(india.to_dict()["calibration"]["gini"], abs=0.012)


def test_the_answer_for_employees_alone_stands_beside_that_for_everyone(india):
    summary = india.to_dict()
    subsidy = summary["policies"]["subsidy"]
    assert (subsidy["gain_pct"], subsidy["details"]["employees_gain_pct"]) == pytest.approx((0.81, 0.03), abs=0.05)
    assert subsidy["details"]["employees_support_pct"] == pytest.approx(40, abs=2)
    assert any(note.startswith("subsidy: 77% of workers are self-employed") for note in summary["notes"])
    assert set(india.tables["employees-alone"]["Policy"]) == {"subsidy", "furlough"}


def test_the_debt_is_charted_until_it_is_repaid_and_its_share_on_later_generations_is_stated(india):
    summary, (row,) = india.to_dict(), india.tables["debt-and-who-repays"].to_dict("records")
    details = summary["policies"]["furlough"]["details"]
    # It peaks at what was paid out, with two years' interest.
    assert 1 < row["Peak debt (% of GDP)"] / details["fiscal_cost_pct_gdp"] < 1.12
    assert row["On later generations (%)"] == details["later_entrants_pct"]
    assert f"furlough: {details['later_entrants_pct']:.0f}% of the tax that repays" in " ".join(summary["notes"])
    assert "debt" in india.charts


def test_a_paper_preset_is_compared_with_no_survey_and_has_its_caveats():
    results = epimacro.run({"preset": "hur-october", "parameters": {"wage_states": 3, "wealth_points": 32}})
    assert not {"households-beside-data", "employees-alone"} & set(results.tables)
    assert "lockdown, us-policy: A lockdown here caps only work" in " ".join(results.to_dict()["notes"])
