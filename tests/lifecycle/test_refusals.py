"""Hard cases give a right answer, or a refusal that names the cause."""

import re

import pytest

import epimacro
from epimacro import InputError, SolveError

COARSE = {"wealth_points": 32, "wage_states": 3}
LOCKDOWN = {"max_outside_hours": 10, "months": 3}


def run(policy=None, **parameters):
    return epimacro.run({"parameters": COARSE | parameters, "policies": {"p": policy} if policy else {}})


def test_deaths_rise_with_r0_and_a_refusal_s_remedy_works():
    deaths = []
    for r0 in (0.5, 1, 2, 4, 5, 7, 10):
        try:
            results = run(r0=r0)
        except SolveError as error:
            assert "chance of infection" in str(error)
            results = run(r0=r0, period_days=int(re.search(r"period_days to (\d+)", str(error))[1]))
        assert results.summary()["ever_infected_pct"]["none"] <= 100
        deaths.append(results.summary()["deaths_pct"]["none"])
    assert deaths == sorted(deaths)


def test_a_cap_of_zero_hours_needs_an_income():
    lockdown = LOCKDOWN | {"max_outside_hours": 0}
    with pytest.raises(SolveError, match="no income"):
        run({"lockdown": lockdown})
    paid = run({"lockdown": lockdown, "subsidy": {"per_week": 200, "months": 3}})
    assert paid.series["hours"].sel(policy="p")[:6].max() == 0


@pytest.mark.parametrize(("amount", "funding"), [(25_000, "consumption"), (900, "labour")])
def test_an_unaffordable_subsidy(amount, funding):
    with pytest.raises(SolveError, match=r"policy 'p'.*unaffordable"):
        run({"subsidy": {"per_week": amount, "months": 18}, "funding": funding})


def test_a_tax_on_earnings_is_found_beyond_a_bump_in_its_laffer_curve():
    def tax(amount, **subsidy):
        policy = {"subsidy": {"per_week": amount, "fade_months": 2, **subsidy}, "funding": "labour"}
        return epimacro.run({"policies": {"p": policy}}).summary()["tax_pct"]["p"]

    assert tax(190, months=3, max_hours=10) < 20 < 45 < tax(200, months=3, max_hours=10)
    with pytest.raises(SolveError, match="unaffordable"):
        tax(310, months=12)


def test_a_huge_tax_is_pointed_out():
    assert "far beyond experience" in run({"subsidy": {"per_week": 2500, "months": 18}}).to_dict()["notes"][0]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"max_iterations": 2}, "did not converge in 2 sweeps.*max_iterations"),
        ({"value_of_life": 11.5}, "dollars, not millions"),
        ({"wealth_top_years": 30}, "wealth_top_years"),
        ({"vaccine_rollout": {"efficacy": 0}, "horizon_years": 4}, "horizon of 4 years is too short"),
    ],
)
def test_no_solution(parameters, message):
    with pytest.raises(SolveError, match=message):
        run(**parameters)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"infection_days": 5}, "period_days to 5 or less"),
        ({"work_transmission_share": 0.9}, "add up to"),
        ({"untreated_fatality_ratio": 20}, "above 1"),
        ({"wealth_points": 10_000, "period_days": 1}, "limit"),
        ({"ages": [{"name": name, "years": 20, "wage": 1, "fatality": 0} for name in "ab"]}, "retired"),
        ({"contacts": [[1, 2], [3, 4]]}, "3 rows of 3"),
        ({"vaccine_rollout": {}, "vaccine_date_known": False}, "needs a known date"),
        ({"vaccine_rollout": {"order": ["olds"]}}, "Did you mean 'old'"),
        ({"vaccine_rollout": {}, "horizon_years": 2}, "too short"),
        ({"vaccine_comes_months": 6}, "vaccine_date_known"),
        ({"horizon_years": 9}, "needs a vaccine_rollout"),
        ({"immunity_months": 0}, "above 0"),
    ],
)
def test_parameters_that_contradict_each_other(parameters, message):
    with pytest.raises(InputError, match=message):
        run(**parameters)


@pytest.mark.parametrize(
    ("lockdown", "message"),
    [
        ({"months": 3}, "needs max_outside_hours"),
        (LOCKDOWN | {"start": "2002-04-01"}, "never apply"),
        (LOCKDOWN | {"schedule": [{"date": "2020-04-01", "max_outside_hours": 5}]}, "one or the other"),
        ({"schedule": [{"date": "2020-04-01", "max_outside_hours": 5}] * 2}, "two entries for 2020-04-01"),
        (LOCKDOWN | {"groups": ["yong"]}, "Did you mean 'young'"),
        (LOCKDOWN | {"groups": ["old"]}, "reaches nobody"),
        (LOCKDOWN | {"wage_percentiles": [60, 40]}, "lowest value first"),
    ],
)
def test_policies_that_cannot_apply(lockdown, message):
    with pytest.raises(InputError, match=message):
        run({"lockdown": lockdown})


def test_a_policy_cut_short_by_the_vaccine_says_so():
    assert "after the vaccine ends all" in run({"lockdown": LOCKDOWN | {"months": 30}}).to_dict()["notes"][-1]


def notes(policy=None, **parameters):
    return " ".join(run(policy, **parameters).to_dict()["notes"])


def schedule(*dates):
    return [{"date": date, "multiplier": 0.8} for date in dates]


@pytest.mark.parametrize(
    ("policy", "parameters", "message"),
    [
        (None, {"value_of_life": 11.5, "period_days": 7}, "dollars, not millions"),
        (None, {"transmission_schedule": schedule("2030-01-01")}, "has no effect"),
        (None, {"transmission_schedule": schedule("2002-06-01", "2002-10-01")}, "holds throughout"),
        ({"lockdown": LOCKDOWN | {"months": 0.1}}, {}, "the lockdown comes to 250% more than written"),
    ],
)
def test_a_setting_that_may_not_mean_what_it_says_is_pointed_out(policy, parameters, message):
    assert message in notes(policy, **parameters)


def test_ordinary_settings_raise_no_note():
    assert notes({"transfer": {"per_week": 50, "months": 3}}, transmission_schedule=schedule("2020-06-01")) == ""


def test_a_wave_that_returns_from_a_fraction_of_a_person_is_pointed_out():
    rollout = {"share_per_month": 0.5, "efficacy": 1}
    assert "Under one person" in notes(vaccine_months=1, vaccine_rollout=rollout, immunity_months=36)


def test_a_subsidy_that_pays_nothing_leaves_sick_pay_as_it_is():
    sick_pay = {"sick_pay": {"per_week": 400, "months": 12}}
    idle = {"subsidy": {"per_week": 0, "months": 12, "max_hours": 20}}
    assert run(sick_pay | idle).summary().equals(run(sick_pay).summary())
