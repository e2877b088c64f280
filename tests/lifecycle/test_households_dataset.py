"""`Results.households` against the series, which are added up by other code."""

import numpy as np
import pytest

import epimacro

SMALL = {"wage_states": 3, "wealth_points": 40, "vaccine_months": 9, "output_days": 200}
POLICY = {"subsidy": {"per_week": 300, "months": 4}, "lockdown": {"max_outside_hours": 15, "months": 2}}
CASES = {
    "the paper's": {},
    "a vaccine that surprises": {"vaccine_date_known": False, "vaccine_months": 3, "vaccine_comes_months": 5},
}


def solved(changes):
    return epimacro.run({"parameters": SMALL | changes, "policies": {"p": POLICY}})


def total(data):
    return data.sum([dim for dim in data.dims if dim != "date"]).values


@pytest.mark.parametrize("case", CASES)
def test_households_add_up_to_the_series(case):
    results = solved(CASES[case])
    households, series = results.households("p"), results.series.sel(policy="p")
    mass, usual = households["mass"], total(households["steady_mass"] * households["steady_consumption"])
    assert mass.dims[:4] == ("date", "age", "wage", "health")
    assert (total(mass)[0], total(households["steady_mass"])) == pytest.approx((1, 1))
    assert usual == pytest.approx(11_500_000 / 7475 / 2)
    np.testing.assert_allclose(100 * total(mass.sel(health="infected")), series["infected_pct"], atol=1e-4)
    np.testing.assert_allclose(100 * total(mass * households["consumption"]) / usual, series["consumption_index"], 1e-5)
    workers = mass.sel(wage=slice(1, None))
    np.testing.assert_allclose(total(workers * households["hours"]) / total(workers), series["hours"], 1e-5)
    np.testing.assert_allclose(
        100 * total(workers * households["take_up"]) / total(workers), series["take_up_pct"], atol=1e-3
    )


def test_wealth_wages_and_values_are_in_dollars():
    results = solved({})
    households = results.households()
    mass = households["steady_mass"]
    earnings = total(mass * households["steady_hours"] * households["hourly_wage"])
    assert total(mass * households["wealth"]) / (52 * earnings / 0.64) == pytest.approx(4.81)
    # A dollar more is worth a dollar, and its interest, to someone with mean consumption.
    old = households.sel(age="old", wage=0)
    slope = old["steady_value"].differentiate("wealth")
    assert np.interp(11_500_000 / 7475 / 2, old["steady_consumption"], slope) == pytest.approx(1, abs=0.15)
    assert (old["value"].isel(date=0) < old["steady_value"]).sel(health="susceptible").all()
    np.testing.assert_allclose(old["value"].isel(date=-1).sel(health="immune"), old["steady_value"], 1e-9)
    assert households["value"].sel(age="old", wage=1).isnull().all()


def test_an_unknown_date_gives_the_branch_without_a_vaccine_and_its_chance():
    results = solved({"vaccine_date_known": False, "vaccine_months": 3})
    households = results.households()
    infected = households["chance"] * households["mass"].sel(health="infected")
    assert 100 * total(infected)[0] == pytest.approx(0.1)
    assert households["chance"].values[[0, -1]] == pytest.approx([1, 0])


def test_saved_results_give_the_same_and_do_not_hold_them(tmp_path):
    results = solved({})
    results.save(tmp_path / "out")
    reopened = epimacro.load(tmp_path / "out")
    assert "wealth" not in reopened.series.dims
    assert reopened.households("p").identical(results.households("p"))
    with pytest.raises(epimacro.InputError, match="'q' is not in the scenario"):
        reopened.households("q")
